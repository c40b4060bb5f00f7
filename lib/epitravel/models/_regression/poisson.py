"""Poisson regression with one intercept per group, by Newton's method on the slopes alone.

Given the slopes, each intercept has a closed form: it makes its group's means add up to its
cases. That is some twenty times as fast as statsmodels, against which the tests hold it.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from epitravel.models._regression.intervals import within_groups

_STEPS, _HALVINGS = 100, 50
# The last step, as a change in the logarithm of a typical case's mean.
_SETTLED = 1e-10
_ROUNDING = 1e-12


class Estimate(NamedTuple):
    slopes: np.ndarray
    slope_variances: np.ndarray
    means: np.ndarray


def log_chances(counts: np.ndarray, means: np.ndarray | float) -> np.ndarray:
    return special.xlogy(counts, means) - means - special.gammaln(counts + 1)


def fit_poisson(counts: np.ndarray, predictors: np.ndarray, groups: np.ndarray) -> Estimate | None:
    """Return the maximum-likelihood fit, or None if it is not reached. Every group has a case."""
    totals = np.bincount(groups, counts)

    def log_means(slopes: np.ndarray) -> np.ndarray:
        linear, highest = predictors @ slopes, np.full(len(totals), -np.inf)
        np.maximum.at(highest, groups, linear)
        linear -= highest[groups]
        return linear + np.log(totals / np.bincount(groups, np.exp(linear)))[groups]

    slopes = np.zeros(predictors.shape[1])
    logs = log_means(slopes)
    for _ in range(_STEPS):
        means = np.exp(logs)
        centred = within_groups(predictors, groups, means)
        try:
            covariance = np.linalg.inv(centred.T * means @ centred)
        except np.linalg.LinAlgError:
            return None
        gradient = (counts - means) @ centred
        step = covariance @ gradient
        if abs(step @ gradient) < _SETTLED**2 * totals.sum():
            return Estimate(slopes, np.diag(covariance), means)
        # The means always add up to the cases, so this is all of the likelihood that can change.
        floor = counts @ logs - _ROUNDING * (counts @ (1 + np.abs(logs)))
        for _ in range(_HALVINGS):
            logs = log_means(slopes + step)
            if counts @ logs >= floor:
                break
            step /= 2
        else:
            return None
        slopes = slopes + step
    return None
