"""The exercises of lesson 7."""

import numpy as np
import pandas as pd

from epitravel.display._exercises.marking import Exercise


def _hits(guess: pd.Series, outcome: pd.Series, k: int) -> int:
    return len(set(guess.nlargest(k).index) & set(outcome.nlargest(k).index))


def _slope(day: pd.Series, *logs: pd.Series) -> float:
    return np.linalg.lstsq(np.column_stack([*logs, np.ones(len(day))]), day)[0][0]


_DAY, _TRAVEL, _BUSY = (
    pd.Series(values, list("ABCDEFG"), dtype=float)
    for values in (
        [3, 9, 14, 12, 30, 41, 22],
        [900, 120, 300, 40, 8, 2, 500],
        [9000, 7000, 600, 5000, 300, 200, 100],
    )
)
EXERCISES = {
    "hits at the top": Exercise(
        [(_TRAVEL, -_DAY, 2), (_TRAVEL, -_DAY, 3), (_BUSY, -_DAY, 3), (_TRAVEL, -_DAY, 6)],
        _hits,
        "Take the names of each Series' k largest values, and count those in both.",
        [
            (lambda g, y, k: _hits(g, y, k) / k, "Return a count, not a share."),
            (
                lambda g, y, k: _hits(g, -y, k),
                "A high outcome is an early one, so take the largest.",
            ),
        ],
    ),
    "doubling time beside busyness": Exercise(
        [(_DAY, _TRAVEL, _BUSY), (_DAY, _BUSY, _TRAVEL)],
        lambda day, v, busy: -_slope(day, np.log2(v), np.log2(busy)),
        "Fit the days to a constant and both logarithms, and take the coefficient of travel.",
        [
            (lambda d, v, b: _slope(d, np.log2(v), np.log2(b)), "T is minus the coefficient."),
            (lambda d, v, b: -_slope(d, np.log(v), np.log(b)), "Use logarithms to base 2."),
            (lambda d, v, b: -_slope(d, np.log2(v)), "That leaves busyness out."),
        ],
    ),
}
