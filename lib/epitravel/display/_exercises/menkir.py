"""The exercises of lesson 4."""

import numpy as np
import pandas as pd

from epitravel.display._exercises.marking import Exercise


def _faded(infections: pd.DataFrame, tau: float, ages: range, before: float = 0) -> object:
    return sum(infections.shift(age, fill_value=before) * np.exp(-age / tau) for age in ages)


_INFECTIONS = pd.DataFrame({"A": np.arange(1.0, 21.0) ** 2})
EXERCISES = {
    "countries reached": Exercise(
        [(pd.Series([0.7, 4.0, 0.05]),), (pd.Series([0.0, 1.0]),)],
        lambda expected: (1 - np.exp(-expected)).sum(),
        "The Poisson chance of no case is exp(-mean). Return one number, the sum over countries.",
        [
            (lambda m: np.exp(-m).sum(), "That counts the countries that escaped."),
            (lambda m: 1 - np.exp(-m), "Those are the chances. Now add them up."),
            (lambda m: 1 - np.exp(-m.sum()), "That is the chance that any country was reached."),
        ],
    ),
    "fading ability to fly": Exercise(
        [(_INFECTIONS, 5.0), (_INFECTIONS, 9.0)],
        lambda infections, tau: _faded(infections, tau, range(14)),
        "Add up 14 copies of the table, each shifted by a days and multiplied by exp(-a / tau).",
        [
            (lambda i, t: _faded(i, t, range(13)), "Include a = 13: range(14)."),
            (lambda i, t: _faded(i, t, range(1, 14)), "Include a = 0, the day of infection."),
            (lambda i, t: _faded(i, t, range(14), np.nan), "Give shift a fill_value of 0."),
        ],
    ),
}
