"""95% intervals for the gap between two scores that were earned on the same units."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from epitravel.errors import FitError, notify

LEVEL = 0.95
_RESAMPLES = 2000
_FEW_UNITS = 30


def percentile_interval(draws: ArrayLike) -> np.ndarray:
    return np.quantile(np.asarray(draws), [(1 - LEVEL) / 2, (1 + LEVEL) / 2])


def bootstrap_gap(gap: Callable[[np.ndarray], np.ndarray], units: int) -> pd.Series:
    """For many units. `gap` takes rows of unit numbers, and returns a value for each row."""
    if units < _FEW_UNITS:
        notify(f"resampling only {units} places gives an interval that is too narrow")
    draws = gap(np.random.default_rng(0).integers(units, size=(_RESAMPLES, units)))
    return _described(gap(np.arange(units)[None])[0], *percentile_interval(draws))


def jackknife_gap(whole: float, each_left_out: ArrayLike) -> pd.Series:
    """For a handful of units, where the bootstrap's percentiles lie too close together."""
    parts = np.asarray(each_left_out, dtype=float)
    if len(parts) < 2:
        raise FitError("an interval for a gap needs at least two units to compare on")
    margin = stats.t.ppf((1 + LEVEL) / 2, len(parts) - 1) * parts.std() * np.sqrt(len(parts) - 1)
    return _described(whole, whole - margin, whole + margin)


def mean_gap(differences: pd.Series) -> pd.Series:
    """The paired t interval, which is the jackknife of a mean."""
    values = differences.dropna()
    return jackknife_gap(values.mean(), (values.sum() - values) / max(len(values) - 1, 1))


def _described(gap: float, lower: float, upper: float) -> pd.Series:
    # Units that all agree leave no scatter to measure, which is not the same as certainty.
    ends = (np.nan, np.nan) if np.isclose(lower, upper, atol=1e-12, rtol=0) else (lower, upper)
    return pd.Series([gap, *ends], ["gap", "lower", "upper"], dtype=float)
