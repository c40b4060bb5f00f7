"""The exercises of lesson 1."""

import numpy as np
import pandas as pd
from scipy import optimize

from epitravel.display._exercises.marking import Exercise


def _best_slope(x: pd.DataFrame, y: pd.DataFrame, *, levels: bool = True) -> float:
    def misfit(beta: float) -> float:
        rise = np.exp(beta * x)
        share = rise / (rise.sum() if levels else rise.to_numpy().sum())
        return -(y * np.log(share)).to_numpy().sum()

    return optimize.minimize_scalar(misfit, bracket=(0, 0.01)).x


_REPORTED, _EXPECTED = np.array([4.0, 90.0, 0.0, 2500.0]), np.array([9.0, 100.0, 1.0, 2000.0])
_EXPOSURE = pd.DataFrame({"A": [0.0, 0.5, 2.0], "B": [0.0, 0.1, 0.3]})
_CASES = pd.DataFrame({"A": [1.0, 4.0, 9.0], "B": [0.0, 2.0, 1.0]})
EXERCISES = {
    "dispersion": Exercise(
        [(_REPORTED, _EXPECTED, 1), (_REPORTED[:3], _EXPECTED[:3], 2)],
        lambda y, mu, unknowns: ((y - mu) ** 2 / mu).sum() / (len(y) - unknowns),
        "Work out (y - mu) ** 2 / mu for every row, add those up, and then divide once.",
        [
            (lambda y, m, k: ((y - m) ** 2 / m).mean(), "Divide by the rows less the unknowns."),
            (
                lambda y, m, k: ((y - m) ** 2).sum() / (len(y) - k),
                "Divide each squared miss by its own expected count.",
            ),
        ],
    ),
    "power of exposure": Exercise(
        [(0.5, _EXPOSURE, _CASES), (1.2, _EXPOSURE, _CASES)],
        lambda beta, x, y: (rise := (1 + 1e4 * x) ** beta) * y.sum() / rise.sum(),
        "Copy the function expected, and change only the line that works out the rise.",
        [
            (lambda b, x, y: (1 + 1e4 * x) ** b, "That is the rise. Now give it each level."),
            (
                lambda b, x, y: (1 + x) ** b * y.sum() / ((1 + x) ** b).sum(),
                "Remember that x is in units of 10,000.",
            ),
        ],
    ),
    "best power": Exercise(
        [(_EXPOSURE, _CASES), (_EXPOSURE, _CASES**2)],
        lambda x, y: _best_slope(np.log(1 + 1e4 * x), y),
        "Write the log-likelihood with the new rise, and search for its top as best_slope does.",
        [
            (_best_slope, "That is the paper's slope. Change the rise to a power."),
            (lambda x, y: _best_slope(np.log(1 + x), y), "Remember that x is in units of 10,000."),
            (
                lambda x, y: _best_slope(np.log(1 + 1e4 * x), y, levels=False),
                "Give each province a level of its own.",
            ),
        ],
        tolerance=0.01,
    ),
}
