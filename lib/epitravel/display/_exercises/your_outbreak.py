"""The exercises of lesson 6."""

import numpy as np
import pandas as pd

from epitravel.display._exercises.marking import Exercise

EXERCISES = {
    "cases per traveller": Exercise(
        [(pd.Series([10.0, 3, 40], list("ABC")), pd.Series([100.0, 0, 50], list("ABC")))],
        lambda cases, travel: (cases / travel)[travel > 0].sort_values(ascending=False),
        "Divide, keep the places with some travel, and sort with the highest first.",
        [
            (lambda y, v: (y / v).sort_values(ascending=False), "Leave out places with no travel."),
            (lambda y, v: (y / v)[v > 0], "Now sort them, highest first."),
        ],
        ranking=True,
    ),
    "reproduction number": Exercise(
        [(np.array([10.0, 20, 40, 80]), 5.0), (np.array([50.0, 90, 96, 100, 110]), 3.0)],
        lambda totals, tg: 1 + tg * np.polyfit(np.arange(len(totals)), np.log(totals), 1)[0],
        "Fit a line to the logarithms with np.polyfit, and turn its slope round as in chapter 2.",
        [
            (
                lambda y, tg: tg * np.polyfit(np.arange(len(y)), np.log(y), 1)[0],
                "Cases that only replace themselves do not grow, so add 1.",
            )
        ],
    ),
}
