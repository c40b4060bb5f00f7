"""The exercises of lesson 7."""

import numpy as np
import pandas as pd

from epitravel.display._exercises.marking import Exercise

EXERCISES = {
    "Brier score": Exercise(
        [
            (pd.Series([0.9, 0.2, 0.5], list("ABC")), pd.Series([True, True, False], list("ABC"))),
            (pd.Series({"A": 0.1}), pd.Series({"A": False})),
        ],
        lambda p, y: ((p - y) ** 2).mean(),
        "Subtract the outcomes from the chances, square each difference, and take the mean.",
        [
            (lambda p, y: np.abs(p - y).mean(), "Square each miss, instead of dropping its sign."),
            (lambda p, y: ((p - y) ** 2).sum(), "Take the mean, not the sum."),
        ],
        former_examples=[
            (np.array([0.9, 0.2, 0.5]), np.array([1, 1, 0])),
            (np.array([0.1]), np.array([0])),
        ],
    ),
    "chance with less travel": Exercise(
        [
            (pd.Series({"A": 0.9, "B": 0.3}), 0.5, 0.75),
            (pd.Series({"A": 0.05, "B": 0.99}), 0.9, 1.2),
        ],
        lambda p, stopped, c: 1 - (1 - p) ** ((1 - stopped) ** c),
        "Turn the chance into a summed hazard, -ln(1 - p). Scale that, and turn it back.",
        [
            (lambda p, s, c: p * (1 - s) ** c, "It is the hazard that scales, not the chance."),
            (lambda p, s, c: 1 - (1 - p) ** (1 - s), "The hazard goes as travel to the power c."),
            (lambda p, s, c: 1 - (1 - p) ** (s**c), "Use the share of travel that remains."),
        ],
        former_examples=[(np.array([0.9, 0.3]), 0.5, 0.75), (np.array([0.05, 0.99]), 0.9, 1.2)],
    ),
}
