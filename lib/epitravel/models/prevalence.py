"""From reported cases to the prevalence of infected people who can still travel.

Tables here have a row per day and a column per place.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import linalg, optimize

from epitravel.errors import InputError
from epitravel.tidy.checks import check_choice, check_range, check_table, require_names

__all__ = [
    "allocate_to_cities",
    "ascertainment_ratio",
    "city_shares",
    "deconvolve",
    "shift_back",
    "travelling_infected",
]


def shift_back(counts: pd.DataFrame, days: int) -> pd.DataFrame:
    """Date each count `days` earlier. The series keeps its first day and ends `days` sooner.

    Examples
    --------
    >>> reports = pd.DataFrame({"A": [0, 0, 4, 9]}, pd.date_range("2020-01-01", periods=4))
    >>> shift_back(reports, 2)["A"].tolist()
    [4, 9]
    """
    check_range("the shift in days", days, 0)
    if days >= len(counts):
        raise InputError(f"a shift of {days} days is longer than the {len(counts)}-day series")
    return counts.iloc[days:].set_axis(counts.index[: len(counts) - days])


def deconvolve(counts: pd.DataFrame, delay: ArrayLike, smoothing: float = 1.0) -> pd.DataFrame:
    """Undo a delay that varies from case to case; `delay[d]` is the chance that it is d days.

    Non-negative least squares, with a penalty of `smoothing` on second differences. As with
    `shift_back`, the last days (the mean delay) are dropped: few of their cases are in yet.
    """
    chances = check_range("delay", delay, 0, 1, "[]")
    if not np.isclose(chances.sum(), 1):
        raise InputError(f"the chances in delay must sum to 1; they sum to {chances.sum():g}")
    check_range("smoothing", smoothing, 0)
    days = len(counts)
    blur = linalg.toeplitz(np.pad(chances, (0, days))[:days], np.zeros(days))
    system = np.vstack([blur, smoothing * np.diff(np.eye(days), n=2, axis=0)])
    infections = counts.apply(lambda seen: optimize.nnls(system, np.pad(seen, (0, days - 2)))[0])
    return infections.iloc[: days - round(chances @ np.arange(len(chances)))]


def ascertainment_ratio(by_age: pd.DataFrame) -> float:
    """Return how many times likelier a case is to be found outside the source than inside it.

    `by_age` has a row per age group: the share of cases found, `outside` and `inside`, and the
    population shares `outside_weight` and `inside_weight`.

    Examples
    --------
    >>> ages = {"outside": [0.2, 0.8], "inside": [0.1, 0.4]}
    >>> ascertainment_ratio(pd.DataFrame(ages).assign(outside_weight=0.5, inside_weight=0.5))
    2.0
    """
    outside = by_age["outside"] @ by_age["outside_weight"]
    return float(outside / (by_age["inside"] @ by_age["inside_weight"]))


def travelling_infected(infections: pd.DataFrame, ages: Iterable[int]) -> pd.DataFrame:
    """Count, each day, those infected any of `ages` days before (0 is the same day).

    Examples
    --------
    >>> travelling_infected(pd.DataFrame({"A": [1, 2, 4]}), ages=range(2))["A"].tolist()
    [1.0, 3.0, 6.0]
    """
    daily = infections.to_numpy(dtype=float)
    total = np.zeros_like(daily)
    for age in check_range("ages", list(ages), 0).astype(int):
        total[age:] += daily[: max(len(daily) - age, 0)]
    return pd.DataFrame(total, infections.index, infections.columns)


def city_shares(cities: pd.DataFrame, rule: str = "equal") -> pd.Series:
    """Return the share of its group's infections that each city is given.

    `cities` has `place` and `group`. The rule "equal" splits a group evenly among its cities;
    "population" needs `population` and `group_population`; "cases" needs `case_share`.
    """
    needs = {"equal": [], "population": ["population", "group_population"], "cases": ["case_share"]}
    check_choice("the share rule", rule, needs)
    check_table(cities, "cities", ["place"], needs[rule])
    table = cities.set_index("place")
    if rule == "equal":
        return 1 / table["group"].map(table["group"].value_counts())
    return (
        table["case_share"] if rule == "cases" else table["population"] / table["group_population"]
    )


def allocate_to_cities(
    by_group: pd.DataFrame, cities: pd.DataFrame, shares: pd.Series
) -> pd.DataFrame:
    """Turn counts by group into counts per head by city: count x share / city population."""
    require_names(cities["group"], by_group.columns, "no case counts for")
    people = check_range("population", cities["population"], 0, ends="()")
    counts = by_group[cities["group"]].to_numpy() * shares[cities["place"]].to_numpy()
    return pd.DataFrame(counts / people, by_group.index, pd.Index(cities["place"]))
