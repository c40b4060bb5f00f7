"""The chance version of the metapopulation model, advanced for all places at once."""

from dataclasses import dataclass

import numpy as np
from scipy import special

_STEPS_PER_DAY = 4
_IMPORTED, _SECONDARY, _LATER = range(3)


@dataclass(frozen=True)
class Course:
    """Daily events, each with a row per day.

    `arrivals` is by origin and destination. `onsets` counts people leaving incubation for any
    reason, in the place where they then are: every infection has exactly one.
    """

    infections: np.ndarray
    secondary: np.ndarray
    onsets: np.ndarray
    arrivals: np.ndarray


def run_epidemic(
    rng: np.random.Generator,
    population: np.ndarray,
    initial: np.ndarray,
    reproduction: np.ndarray,
    community: np.ndarray,
    mobility: np.ndarray,
    generation_time: float,
    incubation: float,
    quarantine: float,
) -> Course:
    """Simulate the compartments of `solve_metapopulation` with whole people.

    `reproduction` is by day and place, and `community` scales it by place for all but imported
    cases. `mobility` is by day, origin and destination: the origins are the first places, and
    destinations past the last place are abroad, where people are only counted. `initial` cases
    start in the community; those still incubating can travel.
    """
    days, origins, destinations = mobility.shape
    places, step = len(population), 1 / _STEPS_PER_DAY
    recovery = 1 / generation_time
    isolation = np.array([[1 / quarantine], [1 / quarantine], [0.0]])
    removed, falls_ill = -np.expm1(-(recovery + isolation) * step), -np.expm1(-step / incubation)
    leaves = removed + (1 - removed) * falls_ill

    incubating, ill = np.zeros((2, 3, places), dtype=np.int64)
    start_rate = reproduction[0] * recovery
    incubating[_LATER] = rng.binomial(initial, start_rate / (start_rate + 1 / incubation))
    ill[_LATER] = initial - incubating[_LATER]
    susceptible = population - initial
    by_wave = np.stack([np.ones(places), community, community])
    infections, secondary, onsets = np.zeros((3, days, places), dtype=np.int64)
    arrivals = np.zeros(mobility.shape, dtype=np.int64)
    for day in range(days):
        routes = mobility[day] * step
        routes = np.column_stack([routes, 1 - routes.sum(axis=1)])
        for _ in range(_STEPS_PER_DAY):
            rate = by_wave * (reproduction[day] * recovery * susceptible / population)
            # Scaled so that growth and the ratio between waves do not depend on the step.
            per_case = rate * step * (1 - removed) * special.exprel((rate + isolation) * step)
            caused = (incubating + ill) * per_case
            born = rng.poisson([caused[_IMPORTED], caused[_SECONDARY:].sum(axis=0)])
            born[0] = np.minimum(born[0], susceptible)
            born[1] = np.minimum(born[1], susceptible - born[0])

            journeys = rng.multinomial(incubating[_LATER, :origins], routes)[:, :destinations]
            incubating[_LATER, :origins] -= journeys.sum(axis=1)
            leaving = rng.binomial(incubating, leaves)
            ill += rng.binomial(leaving, 1 - removed / leaves) - rng.binomial(ill, removed)
            incubating -= leaving
            incubating[_IMPORTED] += journeys[:, :places].sum(axis=0)
            # The newly infected have been incubating for half a step, on average.
            quick = rng.binomial(born, falls_ill / 2)
            incubating[_SECONDARY:] += born - quick
            ill[_SECONDARY:] += quick

            new = born.sum(axis=0)
            susceptible = susceptible - new
            infections[day] += new
            secondary[day] += born[0]
            onsets[day] += leaving.sum(axis=0) + quick.sum(axis=0)
            arrivals[day] += journeys
    return Course(infections, secondary, onsets, arrivals)


def gamma_delay(mean: float, shape: float = 4.0) -> np.ndarray:
    """Return the chance of each whole number of days under a rounded gamma distribution."""
    edges = np.maximum(np.arange(np.ceil(4 * mean) + 2) - 0.5, 0)
    chances = np.diff(special.gammainc(shape, edges * shape / max(mean, 1e-9)))
    return chances / chances.sum()


def report_cases(
    rng: np.random.Generator, onsets: np.ndarray, found: np.ndarray, delay: np.ndarray
) -> np.ndarray:
    """Find each case with its place's chance `found`, and report it after a random delay."""
    waits = rng.multinomial(rng.binomial(onsets, found), delay)
    reports = np.zeros_like(onsets)
    for wait in range(min(len(delay), len(onsets))):
        reports[wait:] += waits[: len(onsets) - wait, :, wait]
    return reports
