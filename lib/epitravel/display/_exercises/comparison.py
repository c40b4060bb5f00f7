"""The exercises of lesson 5."""

import numpy as np
import pandas as pd

from epitravel.display._exercises.marking import Exercise


def _trend(daily: pd.Series, days: np.ndarray) -> np.ndarray:
    return np.exp(np.polyval(np.polyfit(np.arange(len(daily)), np.log(daily), 1), days))


_DAILY = pd.Series([10.0, 14, 13, 22, 25], pd.date_range("2020-02-01", periods=5))


_REPORTED, _EXPECTED = np.array([4.0, 90.0, 0.0, 2500.0]), np.array([9.0, 100.0, 1.0, 2000.0])
EXERCISES = {
    "error in ratios": Exercise(
        [(pd.Series(_EXPECTED), pd.Series(_REPORTED))],
        lambda forecast, actual: np.abs(np.log1p(forecast) - np.log1p(actual)).mean(),
        "Take ln(1 + count) of both, subtract, drop the signs, and average.",
        [
            (lambda f, y: np.abs(f - y).mean(), "That is the error in cases. Take logarithms."),
            (lambda f, y: (np.log1p(f) - np.log1p(y)).mean(), "Drop the signs, or misses cancel."),
        ],
    ),
    "fading growth": Exercise(
        [(100.0, 10.0, 5, 0.9), (0.0, 4.0, 20, 0.5)],
        lambda total, daily, days, fade: total + daily * (fade ** np.arange(1, days + 1)).sum(),
        "Add daily * fade, then daily * fade ** 2, and so on, to the total.",
        [
            (
                lambda n, d, k, f: n + d * (f ** np.arange(k)).sum(),
                "The first day ahead has already faded once.",
            ),
            (lambda n, d, k, f: d * (f ** np.arange(1, k + 1)).sum(), "Add the total so far."),
        ],
    ),
    "trend carried on": Exercise(
        [(_DAILY, 3), (100 / _DAILY, 14)],
        lambda daily, days: _trend(daily, len(daily) + np.arange(days)).sum(),
        "Fit np.log(daily) with np.polyfit, undo the logarithm on each day ahead, and add up.",
        [
            (
                lambda y, k: _trend(y, len(y) - 1 + np.arange(k)).sum(),
                "Start on the day after the last count.",
            ),
            (
                lambda y, k: _trend(y, np.array(len(y) - 1 + k)),
                "That is the last day alone. Add up all the days ahead.",
            ),
        ],
    ),
}
