"""The full differential equations behind the closed forms of Hossain et al."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from epitravel.errors import FitError, InputError
from epitravel.models.arrival import Epidemic
from epitravel.tidy.checks import check_range

__all__ = ["solve_metapopulation"]


def solve_metapopulation(
    epidemic: Epidemic,
    mobility: ArrayLike,
    days: int,
    source_population: ArrayLike,
    destination_population: ArrayLike,
) -> pd.DataFrame:
    """Integrate the SIR metapopulation model with no early-growth approximation.

    Unlike the closed forms, sources run out of susceptible people and lose those who travel,
    destinations start empty, and cases after the second wave spread without quarantine.

    Parameters
    ----------
    epidemic
        Single values, except that `r0` and `initial_cases` may hold one for each source.
        Destinations transmit at the mean R0.
    mobility
        Daily share travelling: a row per source, a column per destination.
    days
        The last day.
    source_population, destination_population
        One value, or one for each place.

    Returns
    -------
    DataFrame
        `day`, `destination` (its column number), the cumulative `imported`, `secondary` and
        `later` cases there, and `source_infected`, summed over the sources.

    Examples
    --------
    >>> course = solve_metapopulation(Epidemic(2.92, 200), [0.001], 18, 11e6, 20e6)
    >>> round(float(course["secondary"].iloc[-1]), 1)
    13.7
    """
    routes = np.atleast_2d(check_range("mobility", mobility, 0, 1, "[]"))
    routes = routes * np.subtract(1, epidemic.border_control)
    sources, destinations = routes.shape
    at_source = check_range("source_population", source_population, 0, ends="()")
    at_destination = check_range("destination_population", destination_population, 0, ends="()")
    check_range("days", days, 1)
    if np.any(np.asarray(epidemic.initial_cases) > at_source):
        raise InputError("initial_cases must lie in [0, source_population]")
    rate = epidemic.transmission_rate
    recovery, onset = np.divide(1, epidemic.generation_time), np.divide(1, epidemic.incubation)
    removal = recovery + np.divide(1, epidemic.quarantine)

    def change(_: float, state: np.ndarray) -> np.ndarray:
        susceptible, infected, incubating = state[: 3 * sources].reshape(3, -1)
        imported, secondary, later, _, ever_secondary, ever_later = state[3 * sources :].reshape(
            6, -1
        )
        infections = rate * infected * susceptible / at_source
        leaving, arriving = incubating * routes.sum(axis=1), incubating @ routes
        local_rate = rate.mean() * (1 - (ever_secondary + ever_later) / at_destination)
        second_wave, later_waves = local_rate * imported, local_rate * (secondary + later)
        return np.concatenate(
            [
                -infections,
                infections - recovery * infected - leaving,
                infections - (recovery + onset) * incubating - leaving,
                arriving - removal * imported,
                second_wave - removal * secondary,
                later_waves - recovery * later,
                arriving,
                second_wave,
                later_waves,
            ]
        )

    seeds = np.broadcast_to(np.asarray(epidemic.initial_cases, dtype=float), sources)
    start = [
        at_source - seeds,
        seeds,
        seeds * epidemic.travelling_share,
        np.zeros(6 * destinations),
    ]
    grid = np.arange(days + 1)
    solved = solve_ivp(
        change, (0, days), np.concatenate(start), "LSODA", t_eval=grid, rtol=1e-8, atol=1e-10
    )
    if not solved.success:
        raise FitError(f"the equations could not be integrated: {solved.message}")
    imported, secondary, later = solved.y[-3 * destinations :].reshape(3, -1)
    return pd.DataFrame(
        {
            "day": np.tile(grid, destinations),
            "destination": np.repeat(np.arange(destinations), len(grid)),
            "imported": imported,
            "secondary": secondary,
            "later": later,
            "source_infected": np.tile(solved.y[sources : 2 * sources].sum(axis=0), destinations),
        }
    )
