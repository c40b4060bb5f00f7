"""How forecasts are scored."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

__all__ = ["QUANTILES", "area_under_curve", "interval_score"]

QUANTILES = {
    "q025": 0.025, "q10": 0.1, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q90": 0.9, "q975": 0.975
}  # fmt: skip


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


def by_origin(
    rows: pd.DataFrame, scores: Callable[[pd.DataFrame], dict[str, float]]
) -> pd.DataFrame:
    """Return the scores at each `origin`, and then over "all" the rows."""
    parts = {str(origin.date()): part for origin, part in rows.groupby("origin")} | {"all": rows}
    return pd.DataFrame([{"origin": name, **scores(part)} for name, part in parts.items()])
