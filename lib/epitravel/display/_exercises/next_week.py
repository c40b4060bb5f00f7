"""The exercises of lesson 8."""

import numpy as np

from epitravel.display._exercises.marking import Exercise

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
}
