"""The exercises of lesson 8."""

import numpy as np
import pandas as pd
from scipy import optimize

from epitravel.display._exercises.marking import Exercise


def _rates(before: pd.Series, pressure: pd.Series, after: pd.Series) -> np.ndarray:
    def misfit(logs: np.ndarray) -> float:
        mu = np.exp(logs[0]) * before + np.exp(logs[1]) * pressure
        return (mu - after * np.log(mu)).sum()

    return np.exp(optimize.minimize(misfit, [0, -1]).x)


_BEFORE, _PRESSURE, _AFTER = (
    pd.Series(values, list("ABCDEF"), dtype=float)
    for values in ([40, 0, 12, 3, 0, 90], [10, 8, 30, 2, 20, 15], [61, 2, 20, 7, 9, 95])
)


_FEW_DAYS, _MORE_DAYS = np.arange(24).reshape(2, 3, 4) % 7, np.arange(30).reshape(3, 2, 5) % 11
EXERCISES = {
    "coverage": Exercise(
        [
            (np.array([1, 5, 0, 9, 2]), np.array([4, 8, 0, 20, 3]), np.array([4, 2, 0, 30, 2.5])),
            (np.array([3, 3, 6]), np.array([9, 7, 8]), np.array([3, 1, 2])),
        ],
        lambda low, high, seen: ((low <= seen) & (seen <= high)).mean(),
        "Compare each outcome with both ends, join the two tests with &, and take the mean.",
        [
            (lambda a, b, y: ((a < y) & (y < b)).mean(), "An outcome on an end counts as inside."),
            (lambda a, b, y: ((a <= y) & (y <= b)).sum(), "Return a share, not a count."),
        ],
    ),
    "chance of passing a limit": Exercise(
        [(_FEW_DAYS, 6.0), (_MORE_DAYS, 15.0)],
        lambda futures, limit: (futures.sum(axis=0) > limit).mean(axis=1),
        "Add up the days (axis 0), compare with the limit, and average over the paths.",
        [
            (
                lambda f, n: (f.sum(axis=0) >= n).mean(axis=1),
                "A total at the limit has not passed it.",
            ),
            (lambda f, n: (f.sum(axis=0) > n).mean(), "Give each place a chance of its own."),
        ],
        former_examples=[(_FEW_DAYS, 6), (_MORE_DAYS, 15)],
    ),
    "rate of a second term": Exercise(
        [(_BEFORE, _PRESSURE, _AFTER), (_BEFORE, _PRESSURE / 4, _AFTER + 1)],
        lambda *given: _rates(*given)[1],
        "Minimise minus the Poisson log-likelihood. Keep both rates positive, as `fit` does.",
        [
            (lambda *given: _rates(*given)[0], "That is the local rate. Return the second."),
            (lambda *given: np.log(_rates(*given)[1]), "Undo the logarithm of the rate."),
        ],
        tolerance=0.01,
    ),
}
