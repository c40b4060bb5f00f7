"""The exercises of lesson 9."""

import numpy as np
import pandas as pd
from scipy import optimize

from epitravel.display._exercises.marking import Exercise


def _size_effect(day: pd.Series, x: pd.Series, z: pd.Series, prior: float = 1) -> float:
    t, end = np.arange(day.min() + 1, 1), day.fillna(np.inf).to_numpy()[:, None]

    def misfit(values: np.ndarray) -> float:
        a, growth, beta, gamma = values
        h = np.exp(a + growth * t + (beta * x + gamma * z).to_numpy()[:, None])
        penalty = ((growth / 0.1) ** 2 + (beta - 1) ** 2) / 2
        return prior * penalty + h[t < end].sum() - np.log(-np.expm1(-h[t == end])).sum()

    return optimize.minimize(misfit, [-3, 0, 0.5, 0]).x[3]


_DAY, _X, _Z = (
    pd.Series(values, list("ABCDEFGHIJ"), dtype=float)
    for values in (
        [-20, -17, -4, None, -11, None, -2, None, -7, None],
        [2, 1.5, 1, 0.8, 0.2, -0.3, -0.7, -1, -1.5, -2],
        [0.5, 1, -1, -1.2, 0.9, 0.4, -0.3, -0.8, 1.5, -1],
    )
)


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
    "effect of size on the hazard": Exercise(
        [(_DAY, _X, _Z)],
        _size_effect,
        "Multiply the hazard by exp(gamma * z), and search for all four numbers.",
        [
            (lambda d, x, z: _size_effect(d, x, z, prior=0), "Keep the penalty."),
            (
                lambda d, x, z: _size_effect(d.dropna(), x[d.notna()], z[d.notna()]),
                "The places that are still waiting count too.",
            ),
        ],
        tolerance=0.01,
    ),
}
