"""How forecasts are scored."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

__all__ = ["QUANTILES", "area_under_curve", "interval_score", "score_ratio"]

QUANTILES = {
    "q025": 0.025, "q10": 0.1, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q90": 0.9, "q975": 0.975
}  # fmt: skip
_RESAMPLES, _FEWEST_GROUPS = 1000, 3


def area_under_curve(chances: pd.Series, happened: pd.Series) -> float:
    """Return how often an event that happened was ranked above one that did not. Ties count half.

    Examples
    --------
    >>> area_under_curve(pd.Series([0.9, 0.5, 0.5]), pd.Series([True, True, False]))
    0.75
    """
    hits, misses = int(happened.sum()), int((~happened).sum())
    wins = chances.rank()[happened].sum() - hits * (hits + 1) / 2
    return float(wins / (hits * misses)) if hits and misses else np.nan


def interval_score(quantiles: ArrayLike, outcome: ArrayLike) -> np.ndarray:
    """Return the weighted interval score of each row of the seven `QUANTILES`. Lower is better.

    Examples
    --------
    >>> interval_score([[10] * 7], [13]).round(2).tolist()
    [3.0]
    """
    levels = np.array(list(QUANTILES.values()))
    miss = np.asarray(outcome, dtype=float)[..., None] - np.asarray(quantiles, dtype=float)
    return 2 * np.maximum(levels * miss, (levels - 1) * miss).mean(axis=-1)


def score_ratio(
    ours: ArrayLike, theirs: ArrayLike, places: ArrayLike, origins: ArrayLike
) -> dict[str, float]:
    """Return the `ratio` of two forecasts' total scores, and its 95% interval.

    Each argument has one value per forecast. Misses come together, in a place and on a date, so
    whole places and whole origins are both resampled. The result has `ratio`, `lower`, `upper`,
    and the numbers of `places` and `origins`. Under three of either are held as they are, and the
    interval then speaks of those alone. With under three of both there is none.

    Examples
    --------
    >>> found = score_ratio([1, 2, 3, 2], [2, 4, 6, 4], list("ABCD"), ["May"] * 4)
    >>> {name: float(value) for name, value in found.items()}
    {'ratio': 0.5, 'lower': 0.5, 'upper': 0.5, 'places': 4.0, 'origins': 1.0}
    """
    (row, names), (column, dates) = (pd.Index(by).factorize(sort=True) for by in (places, origins))
    totals = np.zeros((2, len(names), len(dates)))
    for total, scores in zip(totals, (ours, theirs), strict=True):
        np.add.at(total, (row, column), np.asarray(scores, dtype=float))
    ratio = lower = upper = np.nan
    if totals[1].sum() > 0:
        ratio = totals[0].sum() / totals[1].sum()
        if max(len(names), len(dates)) >= _FEWEST_GROUPS:
            by_place, by_date = _times_drawn(len(names), 0), _times_drawn(len(dates), 1)
            mine, other = (by_place @ totals * by_date).sum(axis=2)
            lower, upper = np.quantile(mine[other > 0] / other[other > 0], [0.025, 0.975])
    counts = {"places": len(names), "origins": len(dates)}
    return {"ratio": ratio, "lower": lower, "upper": upper, **counts}


@lru_cache(maxsize=4)
def _times_drawn(groups: int, seed: int) -> np.ndarray:
    """Return how often each group is drawn, with a row per resample."""
    if groups < _FEWEST_GROUPS:
        return np.ones((_RESAMPLES, groups))
    picks = np.random.default_rng(seed).integers(groups, size=(_RESAMPLES, groups))
    return np.array([np.bincount(row, minlength=groups) for row in picks], dtype=float)


def spread_evenly(origins: list[pd.Timestamp], most: int | None) -> list[pd.Timestamp]:
    """Return `most` of the origins, evenly spread and with the last among them."""
    if most is None or len(origins) <= most:
        return origins
    return [origins[round(at)] for at in np.linspace(len(origins) - 1, 0, most)[::-1]]


def by_origin(
    rows: pd.DataFrame, scores: Callable[[pd.DataFrame], dict[str, float]]
) -> pd.DataFrame:
    """Return the scores at each `origin`, and then over "all" the rows."""
    parts = {str(origin.date()): part for origin, part in rows.groupby("origin")} | {"all": rows}
    return pd.DataFrame([{"origin": name, **scores(part)} for name, part in parts.items()])
