"""The exercises of lesson 4."""

import numpy as np
import pandas as pd

from epitravel.display._exercises.marking import Exercise


def _calibrated(able: object, watchful: pd.Series, region: pd.Series, found: float) -> float:
    return found * (able * region).sum() / (able * watchful).sum()


_DAILY = pd.Series(np.arange(1.0, 31.0) ** 2, pd.date_range("2020-01-01", periods=30))
_FLOWN = (_DAILY, (900 - 3 * _DAILY).clip(lower=0), 40 + 0 * _DAILY, 50.0)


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
    "imports with fading ability to fly": Exercise(
        [(*_FLOWN, 5.0), (*_FLOWN, 9.0)],
        lambda i, w, r, n, tau: _calibrated(_faded(i, tau, range(14)), w, r, n),
        "Add up 14 copies of the infections, each shifted by a days and multiplied by "
        "exp(-a / tau). Then follow equations (4.3) to (4.5).",
        [
            (
                lambda i, w, r, n, t: (_faded(i, t, range(14)) * r).sum(),
                "That is the force. Now calibrate it.",
            ),
            (
                lambda i, w, r, n, t: _calibrated(_faded(i, t, range(13)), w, r, n),
                "Include a = 13: range(14).",
            ),
            (
                lambda i, w, r, n, t: _calibrated(_faded(i, t, range(14), np.nan), w, r, n),
                "Give shift a fill_value of 0.",
            ),
        ],
    ),
}
