"""The closed forms of Hossain et al.: imported and secondary cases, and the arrival time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from epitravel.errors import InputError, notify
from epitravel.tidy.checks import as_names, check_range, list_names
from epitravel.tidy.tables import daily_outflow

__all__ = [
    "Epidemic",
    "arrival_interval",
    "arrival_time",
    "cumulative_cases",
    "gain_time",
    "observed_arrival",
    "outbreak_probability",
    "predict_arrival",
]

_RANGES = {
    "r0": (0, np.inf, "[)"),
    "initial_cases": (0, np.inf, "[)"),
    "generation_time": (0, np.inf, "()"),
    "incubation": (0, np.inf, "(]"),
    "quarantine": (0, np.inf, "(]"),
    "border_control": (0, 1, "[]"),
}
_SMALL_SHARE = 0.1


@dataclass(frozen=True)
class Epidemic:
    """An outbreak growing at its source, and the controls at the places it threatens.

    Any field may be an array; they broadcast. Times are in days, and the defaults are those of
    Hossain et al. (2020). `quarantine` is the mean time until a case is isolated (`inf` for
    never), and `border_control` the share of journeys stopped.

    Examples
    --------
    >>> round(float(Epidemic(r0=2.92, initial_cases=200).growth_rate), 3)
    0.229
    """

    r0: ArrayLike
    initial_cases: ArrayLike
    generation_time: ArrayLike = 8.4
    incubation: ArrayLike = 5.2
    quarantine: ArrayLike = 2.0
    border_control: ArrayLike = 0.0

    def __post_init__(self) -> None:
        for name, (low, high, ends) in _RANGES.items():
            check_range(name, getattr(self, name), low, high, ends)

    @property
    def transmission_rate(self) -> np.ndarray:
        """Infections caused per case per day, R0 / Tg."""
        return np.divide(self.r0, self.generation_time)

    @property
    def growth_rate(self) -> np.ndarray:
        """Exponential growth per day at the source, (R0 - 1) / Tg."""
        return np.divide(np.subtract(self.r0, 1), self.generation_time)

    @property
    def travelling_share(self) -> np.ndarray:
        """The share of the source's cases who are still incubating, and so can travel."""
        return self._share_before(self.incubation)

    @property
    def secondary_ratio(self) -> np.ndarray:
        """Cases in one wave per case in the wave before, while the source grows."""
        return self._share_before(self.quarantine)

    def source_cases(self, day: ArrayLike) -> np.ndarray:
        """Return the number infected at the source on `day`."""
        return np.multiply(self.initial_cases, np.exp(self.growth_rate * np.asarray(day)))

    def _share_before(self, duration: ArrayLike) -> np.ndarray:
        rate = self.transmission_rate
        return rate / np.maximum(rate + np.divide(1.0, duration), np.finfo(float).tiny)


def cumulative_cases(
    epidemic: Epidemic, mobility: ArrayLike, day: ArrayLike, wave: int = 1
) -> np.ndarray:
    """Return a destination's cases so far in one wave: 0 imported, 1 secondary, 2 tertiary...

    `mobility` is the share of the source's population that travels there each day.

    Examples
    --------
    >>> round(float(cumulative_cases(Epidemic(2.92, 200), mobility=0.001, day=18)), 1)
    13.9
    """
    days = check_range("day", day, 0)
    rate = _first_day_rate(epidemic, mobility, wave)
    # exprel(x) = (exp(x) - 1) / x stays exact as R0 passes through 1; the cap keeps 0 * inf out.
    return rate * days * special.exprel(np.minimum(epidemic.growth_rate * days, 600))


def arrival_time(epidemic: Epidemic, mobility: ArrayLike, threshold: ArrayLike = 8) -> np.ndarray:
    """Return the day on which secondary cases reach `threshold`, or `inf` if they never do.

    Examples
    --------
    >>> arrival_time(Epidemic(2.92, 200), mobility=[0.001, 0]).round(1).tolist()
    [15.6, inf]
    """
    target = check_range("threshold", threshold, 0, ends="()")
    growth = epidemic.growth_rate
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        without_growth = target / _first_day_rate(epidemic, mobility, wave=1)
        with_growth = np.log1p(without_growth * growth) / growth
    # The logarithm is undefined exactly where a shrinking source dies out too soon.
    days = np.where(growth == 0, without_growth, with_growth)
    return np.where(np.isnan(days), np.inf, days)


def arrival_interval(
    epidemic: Epidemic,
    mobility: ArrayLike,
    threshold: float = 8,
    *,
    r0_factor: float = 1.25,
    initial_factor: float = 3.0,
    draws: int = 4000,
    seed: int = 0,
) -> np.ndarray:
    """Return the lower and upper 95% limits of the arrival day when R0 and I0 are uncertain.

    Each is drawn independently from a log-normal distribution that lies, 95% of the time, within
    its factor of the value in `epidemic`. The luck of individual journeys is not included.

    Examples
    --------
    >>> arrival_interval(Epidemic(2.92, 200), 0.001).round().tolist()
    [10.0, 24.0]
    """
    factors = check_range("r0_factor and initial_factor", [r0_factor, initial_factor], 1)
    check_range("draws", draws, 100)
    shape = (draws,) + (1,) * np.ndim(mobility)
    rng = np.random.default_rng(seed)
    r0, initial = (rng.lognormal(0, np.log(each) / special.ndtri(0.975), shape) for each in factors)
    uncertain = replace(
        epidemic,
        r0=np.multiply(r0, epidemic.r0),
        initial_cases=np.multiply(initial, epidemic.initial_cases),
    )
    days = arrival_time(uncertain, mobility, threshold)
    return np.quantile(days, [0.025, 0.975], axis=0, method="inverted_cdf")


def gain_time(
    epidemic: Epidemic, mobility: ArrayLike, threshold: ArrayLike = 8, **controls: ArrayLike
) -> np.ndarray:
    """Return the days gained by changing fields of `epidemic`, such as `border_control=0.9`.

    Nothing is gained where the outbreak never arrives in either case.

    Examples
    --------
    >>> round(float(gain_time(Epidemic(2.92, 200), 0.001, border_control=0.9)), 1)
    10.0
    """
    before = arrival_time(epidemic, mobility, threshold)
    after = arrival_time(replace(epidemic, **controls), mobility, threshold)
    never = np.isinf(before) & np.isinf(after)
    return np.where(never, 0, after) - np.where(never, 0, before)


def outbreak_probability(secondary_cases: ArrayLike, local_r: ArrayLike = 1.1) -> np.ndarray:
    """Return 1 - local_r^-cases: the chance that some chain of infection does not die out.

    Examples
    --------
    >>> outbreak_probability([0, 1, 2], local_r=2).tolist()
    [0.0, 0.5, 0.75]
    """
    cases = check_range("secondary_cases", secondary_cases, 0, ends="[]")
    return 1 - np.maximum(check_range("local_r", local_r, 0), 1) ** -cases


def observed_arrival(totals: pd.DataFrame, threshold: float = 8, new_cases: float = 5) -> pd.Series:
    """Return each place's first day with a total above `threshold` and more than `new_cases` new.

    `totals` has a row per place and a numbered column per day. The answer is `inf` for a place
    that never meets the rule.

    Examples
    --------
    >>> observed_arrival(pd.DataFrame({1: [2, 0], 2: [9, 1]}, index=["A", "B"])).to_dict()
    {'A': 2.0, 'B': inf}
    """
    met = (totals > threshold) & (totals.diff(axis=1).fillna(totals) > new_cases)
    return met.idxmax(axis=1).astype(float).where(met.any(axis=1), np.inf)


def predict_arrival(
    flows: pd.DataFrame,
    source: str | Sequence[str],
    population: ArrayLike,
    epidemic: Epidemic,
    *,
    threshold: float = 8,
) -> pd.DataFrame:
    """Predict when an outbreak takes hold in each destination, after Hossain et al. (2020).

    Parameters
    ----------
    flows
        `origin`, `destination`, `travellers` per day. Dated flows are averaged over their dates.
    source
        One place or several. Their imports add up.
    population
        The source's population, or one for each source.
    epidemic
        Single values, except that `initial_cases` may hold one for each source.
    threshold
        The number of secondary cases that counts as arrival.

    Returns
    -------
    DataFrame
        `place` and `arrival_day`, earliest first. Day 0 is the day of `initial_cases`; `inf`
        means never.

    Examples
    --------
    >>> import pandas as pd
    >>> flows = pd.DataFrame({"origin": "S", "destination": ["A", "B"], "travellers": [1e4, 1e3]})
    >>> predict_arrival(flows, "S", 1e7, Epidemic(r0=2.92, initial_cases=200)).round(1)
      place  arrival_day
    0     A         15.6
    1     B         25.6
    """
    sources = as_names(source)
    people = _per_source("population", check_range("population", population, 0, ends="()"), sources)
    infected = _per_source("initial_cases", epidemic.initial_cases, sources)
    check_range("initial_cases as a share of the population", infected / people, 0, 1, "[]")
    mobility = daily_outflow(flows, sources) / people
    if "date" in flows:
        notify("the flows are dated: using each route's mean over its source's dates")
    if (mobility > 1).any(axis=None):
        raise InputError(
            "more travellers leave each day than the source's population, for "
            + list_names(mobility.index[(mobility > 1).any(axis=1)])
        )
    # Sources that grow at one rate act as one source of their combined size.
    combined = replace(epidemic, initial_cases=infected.sum())
    weights = infected / infected.sum() if infected.any() else infected
    arrival = pd.Series(arrival_time(combined, mobility @ weights, threshold), mobility.index)
    _report_limits(arrival, combined, people.sum())
    return arrival.sort_values(kind="stable").rename("arrival_day").reset_index()


def _first_day_rate(epidemic: Epidemic, mobility: ArrayLike, wave: int) -> np.ndarray:
    check_range("wave", wave, 0)
    crossing = check_range("mobility", mobility, 0, 1, "[]") * np.subtract(
        1, epidemic.border_control
    )
    imports = crossing * epidemic.travelling_share * np.asarray(epidemic.initial_cases)
    return imports * epidemic.secondary_ratio**wave


def _per_source(name: str, values: ArrayLike, sources: list[str]) -> np.ndarray:
    if np.size(values) not in (1, len(sources)):
        raise InputError(f"{name} needs one value, or one for each of {len(sources)} source(s)")
    return np.broadcast_to(np.asarray(values, dtype=float), len(sources))


def _report_limits(arrival: pd.Series, epidemic: Epidemic, population: float) -> None:
    never = np.isinf(arrival)
    if never.any():
        notify(f"the outbreak never arrives (inf) in {list_names(arrival.index[never])}")
    days = arrival[~never].to_numpy()
    everyone = epidemic.transmission_rate * days * special.exprel(epidemic.growth_rate * days) + 1
    if late := int(
        np.sum(everyone * np.asarray(epidemic.initial_cases) > _SMALL_SHARE * population)
    ):
        notify(
            f"{late} arrival(s) fall after {_SMALL_SHARE:.0%} of the source would have been "
            "infected; growth slows by then, and the formula no longer holds"
        )
