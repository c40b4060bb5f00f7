"""The daily hazard that a place still waiting makes its first report.

With one source it is exp(a + b t + c ln V), with V the travellers from the source. That is
Hossain's shape, an exponential times the travel, calibrated on the reports so far as Menkir's is.

With none, every affected place pushes on the rest. For new cases y, flows F and populations N::

    R_j(t)    = y_j(t) + 0.5^(1/14) R_j(t - 1)
    P_i(t)    = sum_j F_ji sqrt(R_j(t) / N_j), plus 1% of that day's median positive P
    ln h_i(t) = a + b t + c ln N_i + g ln P_i(t - 1)
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import minimize

from epitravel.errors import FitError, InputError
from epitravel.tidy.checks import as_date

__all__ = ["NetworkHazard", "fit_network_hazard", "travel_pressure"]

FEWEST_REPORTS = 3
# Mean and standard deviation of the normal priors.
_GROWTH_PRIOR, _TRAVEL_PRIOR = (0.0, 0.1), (1.0, 1.0)
_PRESSURE_PRIOR, _POPULATION_PRIOR, _POPULATION_ALONE_PRIOR = (0.75, 0.5), (0.0, 0.5), (0.75, 0.5)
_FADE, _HALF_LIFE, _FLOOR = 0.9, 14, 0.01


@dataclass(frozen=True)
class Hazard:
    """A fit. Day 0 is today, and `log_travel` is ln V less its mean, for each place waiting."""

    a: float
    b: float
    c: float
    log_travel: pd.Series

    def chances(self, days: int = 14) -> pd.Series:
        """Return each waiting place's chance of a report within `days`. The growth fades."""
        return _chances(self.a + self.c * self.log_travel, self.b, days)


@dataclass(frozen=True)
class NetworkHazard:
    """A fit. `log_hazard` is ln h for each place waiting, with today's pressure and t = 0."""

    b: float
    c: float
    g: float
    log_hazard: pd.Series

    def chances(self, days: int = 14) -> pd.Series:
        """Return each waiting place's chance of a report within `days`. The pressure is held."""
        return _chances(self.log_hazard, self.b, days)


def fit_hazard(
    first: pd.Series, travellers: pd.Series, until: str | pd.Timestamp, *, travel: bool = True
) -> Hazard:
    """Fit the hazard to the `first` reports, a date by place, that were made by `until`.

    Every place in `travellers` is at risk. The earliest day with a report only starts the clock,
    since nothing says how long the world had waited for it. Without `travel`, c is 0.
    """
    day = _report_days(first, travellers.index, until)
    if not (travellers > 0).any():
        raise InputError("no traveller leaves the source")
    x = np.log(travellers + travellers[travellers > 0].min() / 2)
    x -= x.mean()
    if travel:
        a, b, c = _fit(day, [(x.to_numpy()[:, None], _TRAVEL_PRIOR)])
    else:
        (a, b), c = _fit(day, []), 0.0
    return Hazard(a, b, c, x[day.isna()])


def travel_pressure(
    new: pd.DataFrame, travellers: pd.DataFrame | np.ndarray | sparse.sparray, population: pd.Series
) -> pd.DataFrame:
    """Return P, laid out as the `new` cases are: a row per place, and a column for every day.

    `travellers` has a row per origin and a column per destination, in any unit. A DataFrame is
    matched to the places by name, and an array must be in their order.
    """
    if isinstance(travellers, pd.DataFrame):
        travellers = travellers.reindex(index=new.index, columns=new.index, fill_value=0).to_numpy()
    recent = new.to_numpy(float, copy=True)
    for day in range(1, recent.shape[1]):
        recent[:, day] += 0.5 ** (1 / _HALF_LIFE) * recent[:, day - 1]
    pressure = travellers.T @ np.sqrt(recent / population[new.index].to_numpy()[:, None])
    usual = pd.Series([np.median(day[day > 0]) if day.any() else np.nan for day in pressure.T])
    # A day with no pressure anywhere takes the floor of the first day that has some.
    floor = _FLOOR * usual.bfill().fillna(1).to_numpy()
    return pd.DataFrame(pressure + floor, new.index, new.columns)


def fit_network_hazard(
    first: pd.Series,
    population: pd.Series,
    pressure: pd.DataFrame | None,
    until: str | pd.Timestamp,
) -> NetworkHazard:
    """Fit the hazard to the `first` reports made by `until`, among the places of `population`.

    `pressure` comes from `travel_pressure`, and must reach `until`. With None, g is 0: that is the
    fair rival, which knows only the time and the population.
    """
    day = _report_days(first, population.index, until)
    size = np.log(population) - np.log(population).mean()
    if pressure is None:
        a, b, c = _fit(day, [(size.to_numpy()[:, None], _POPULATION_ALONE_PRIOR)])
        return NetworkHazard(b, c, 0.0, (a + c * size)[day.isna()])
    dates = pd.date_range(end=as_date("until", until), periods=1 - int(day.min()))
    push = np.log(pressure.loc[population.index, dates].to_numpy())
    push -= push[:, -1].mean()
    terms = [(size.to_numpy()[:, None], _POPULATION_PRIOR), (push[:, :-1], _PRESSURE_PRIOR)]
    a, b, c, g = _fit(day, terms)
    return NetworkHazard(b, c, g, (a + c * size + g * push[:, -1])[day.isna()])


def _report_days(first: pd.Series, names: pd.Index, until: str | pd.Timestamp) -> pd.Series:
    """Return each place's day of first report, with today as 0. It is missing while it waits."""
    today = as_date("until", until)
    since = pd.TimedeltaIndex(first.reindex(names).array - today).days.to_numpy(float)
    day = pd.Series(np.where(since <= 0, since, np.nan), names)
    if (count := (day.to_numpy() > day.min()).sum()) < FEWEST_REPORTS:
        raise InputError(
            f"by {today.date()}, {count} destination(s) had made a first report after the day of "
            f"the earliest one; the forecast needs {FEWEST_REPORTS}"
        )
    return day


def _fit(day: pd.Series, terms: list[tuple[np.ndarray, tuple[float, float]]]) -> np.ndarray:
    """Return a, b and a coefficient for each term, by the likelihood of every day of waiting.

    A term is its values, by place and perhaps by day since the earliest report, and its prior.
    """
    t, ended = np.arange(day.min() + 1, 1), day.fillna(np.inf).to_numpy()[:, None]
    at_risk = t <= ended
    reported = np.flatnonzero((t == ended)[at_risk])
    columns = [np.ones(1), t, *(values for values, _ in terms)]
    design = np.array([np.broadcast_to(values, at_risk.shape)[at_risk] for values in columns])
    centre, spread = np.array([(0, np.inf), _GROWTH_PRIOR, *(prior for _, prior in terms)]).T

    # The search asks for the cost and the curvature at the same point.
    @lru_cache(maxsize=1)
    def hazards(*values: float) -> np.ndarray:
        return np.exp(np.clip(np.array(values) @ design, -40, 5))

    def cost(values: np.ndarray) -> tuple[float, np.ndarray]:
        hazard = hazards(*values)
        hits = hazard[reported]
        chance = -np.expm1(-hits)
        # Every day counts as survived, and then the days with a report are put right.
        fit = (np.log(chance) + hits).sum() - hazard.sum()
        slopes = design[:, reported] @ (hits / chance) - design @ hazard
        pull = (values - centre) / spread
        return pull @ pull / 2 - fit, pull / spread - slopes

    def curvature(values: np.ndarray) -> np.ndarray:
        weight = hazards(*values).copy()
        hits = weight[reported]
        weight[reported] = hits / np.expm1(hits) * (hits / -np.expm1(-hits) - 1)
        return (design * weight) @ design.T + np.diag(spread**-2)

    start = np.zeros(len(design))
    start[0] = np.log(len(reported) / design.shape[1])
    found = minimize(cost, start, jac=True, hess=curvature, method="trust-exact")
    if np.abs(found.jac).max() > 0.1:
        raise FitError(f"the hazard did not converge on {day.count()} first reports")
    return found.x


def _chances(log_hazard: pd.Series, b: float, days: int) -> pd.Series:
    growth = np.exp(b * np.cumsum(_FADE ** np.arange(1, days + 1)))
    return -np.expm1(-np.exp(log_hazard) * growth.sum())
