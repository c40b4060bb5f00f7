"""The exercises of lesson 3."""

import numpy as np
import pandas as pd
from scipy import optimize

from epitravel.display._exercises.marking import Exercise


def _exponent(travellers: pd.Series, reported: pd.Series, root: float = 0.5) -> float:
    def misses(guess: np.ndarray) -> pd.Series:
        return reported**root - (np.exp(guess[0]) * (travellers + 1) ** guess[1]) ** root

    return optimize.least_squares(misses, [-2, 0.5]).x[1]


_TRAVELLERS = pd.Series([20.0, 150, 900, 4000, 30_000, 200_000], list("ABCDEF"))
_TOTALS = pd.Series([1.0, 9, 4, 60, 45, 400], list("ABCDEF"))


_REPORTED, _EXPECTED = np.array([4.0, 90.0, 0.0, 2500.0]), np.array([9.0, 100.0, 1.0, 2000.0])
EXERCISES = {
    "anchored forecast": Exercise(
        [(100.0, 10, 7, 0.3, 3.0), (40.0, 20, 3, 0.25, 4.0)],
        lambda count, day, ahead, gamma, omega: (
            count * (1 + np.exp(omega - gamma * day)) / (1 + np.exp(omega - gamma * (day + ahead)))
        ),
        "By what factor does the curve grow from this day to the later one? Apply it to the count.",
        [
            (
                lambda n, t, k, g, w: n / (1 + np.exp(w - g * (t + k))),
                "The count is not the final size. Divide by the curve's height on the first day.",
            ),
            (
                lambda n, t, k, g, w: n * (1 + np.exp(w - g * t)) / (1 + np.exp(w - g * k)),
                "The later day is day + ahead, not ahead.",
            ),
        ],
    ),
    "square-root misses": Exercise(
        [(pd.Series(_REPORTED, list("ABCD")), pd.Series(_EXPECTED, list("ABCD")))],
        lambda reported, expected: np.sqrt(reported) - np.sqrt(expected),
        "Return one number for each place: a difference of two square roots.",
        [
            (lambda y, m: np.sqrt(np.abs(y - m)), "Take each square root first, then subtract."),
            (lambda y, m: (np.sqrt(y) - np.sqrt(m)) ** 2, "lmfit does the squaring for you."),
            (lambda y, m: np.sqrt(m) - np.sqrt(y), "Keep the sign: reported, less expected."),
        ],
        former_examples=[(_REPORTED, _EXPECTED)],
    ),
    "exponent on square roots": Exercise(
        [(_TRAVELLERS, _TOTALS), (_TRAVELLERS[:5], _TOTALS[:5])],
        _exponent,
        "Copy one_line, return the difference of two square roots, and hand it to lmfit.",
        [
            (lambda v, y: _exponent(v, y, root=1), "That fits the counts. Take square roots."),
            (lambda v, y: _exponent(v, y) / 2, "Take the square root of the expected count too."),
        ],
        tolerance=0.01,
    ),
}
