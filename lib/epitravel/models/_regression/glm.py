"""Count regression with one intercept per group."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize

from epitravel.errors import FitError, InputError
from epitravel.models._regression.intervals import (
    LOG_ALPHA_RANGE,
    Regression,
    margins,
    within_groups,
)
from epitravel.models._regression.poisson import Estimate, fit_poisson, log_chances
from epitravel.models._regression.separation import is_separated
from epitravel.tidy.checks import check_choice

ERROR_MODELS = ("poisson", "quasi-poisson", "clustered", "negative binomial")
_BOUNDS = pd.Index(["estimate", "lower", "upper"])
_LARGEST_DESIGN = 50_000_000
_LARGEST_VARIANCE = 1e3
_SMALLEST_MEAN = 1e-100
_UNSETTLED = "the fit did not converge: the cases are too few or too uneven for this error model"
_RUNS_OFF = (
    "the fit did not converge: the cases all fall at one extreme of a predictor, so its "
    "coefficient runs off to infinity"
)


@dataclass(frozen=True)
class RegressionFit:
    """A log-linear fit to counts.

    `coefficients` has `estimate`, and a 95% `lower` and `upper`, for each predictor. `dispersion`
    is Pearson's statistic per degree of freedom: 1 if the counts vary as the model assumes.
    `pseudo_r2` is McFadden's, against one common mean in the same family: negative binomial for
    those errors, and Poisson for the others. Scores from the two families are not comparable.
    """

    coefficients: pd.DataFrame
    expected: pd.Series
    pearson_residuals: pd.Series
    log_likelihood: float
    pseudo_r2: float
    dispersion: float


def fit_counts(
    counts: pd.Series, predictors: pd.DataFrame, groups: np.ndarray, errors: str
) -> tuple[RegressionFit, str | None]:
    """Return the fit, and any doubt about its intervals for the caller to raise as a notice."""
    check_choice("errors", errors, ERROR_MODELS)
    all_counts = counts.to_numpy(dtype=float)
    used, codes, scaled, spread, result, family = _solve(
        all_counts, predictors.to_numpy(dtype=float), predictors.columns, groups, errors
    )
    observed = all_counts[used]
    means = np.maximum(result.means, _SMALLEST_MEAN)
    variances = family.variance(means) if family else means
    regression = Regression(observed, means, variances, scaled, codes)
    estimate, (margin, doubt) = result.slopes, margins(regression, errors)
    bounds = np.array([estimate, estimate - margin, estimate + margin]) / spread
    expected, residuals = np.zeros((2, len(counts)))
    expected[used], residuals[used] = result.means, regression.residuals
    likelihood = np.sum((family.loglike if family else log_chances)(observed, result.means))
    fit = RegressionFit(
        coefficients=pd.DataFrame(bounds.T, predictors.columns, _BOUNDS.view()),
        expected=pd.Series(expected, counts.index),
        pearson_residuals=pd.Series(residuals, counts.index),
        log_likelihood=float(likelihood),
        pseudo_r2=float(1 - likelihood / _null_likelihood(all_counts, errors)),
        dispersion=regression.dispersion,
    )
    return fit, doubt


def poisson_means(counts: np.ndarray, predictor: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """Return only the `expected` of `fit_counts`, for a caller that makes thousands of fits."""
    solved = _solve(counts, predictor[:, None], ["the predictor"], groups, "poisson")
    expected = np.zeros(len(counts))
    expected[solved.used] = solved.estimate.means
    return expected


class _Solved(NamedTuple):
    """`groups` and `scaled`, the predictors over their `spread`, have the `used` rows only."""

    used: np.ndarray
    groups: np.ndarray
    scaled: np.ndarray
    spread: np.ndarray
    estimate: Estimate
    family: Any


def _solve(
    counts: np.ndarray,
    predictors: np.ndarray,
    names: Sequence[str],
    groups: np.ndarray,
    errors: str,
) -> _Solved:
    if not (counts >= 0).all():
        raise InputError("a count model cannot be fitted to empty or negative counts")
    # A group without cases has an intercept of minus infinity and says nothing about slopes.
    codes = pd.factorize(groups)[0]
    used = np.isin(codes, codes[(counts > 0) & (codes >= 0)])
    if not used.any():
        raise FitError("there are no cases to fit")
    codes, labels = pd.factorize(codes[used])
    if used.sum() * len(labels) > _LARGEST_DESIGN:
        raise InputError(
            f"{used.sum():,} rows with {len(labels):,} intercepts are too many for this "
            "regression; keep the busiest destinations only"
        )
    slopes, observed = predictors[used], counts[used]
    if not np.isfinite(slopes).all():
        raise InputError("a count model cannot be fitted to empty or infinite predictors")
    centred = within_groups(slopes, codes, np.ones(len(codes)))
    spread = centred.std(axis=0)
    if (constant := spread <= 1e-12 * np.abs(slopes).max(axis=0)).any():
        raise FitError(
            f"{names[constant.argmax()]} is constant within each place or group, so the "
            "intercepts absorb it"
        )
    scaled = centred / spread
    if len(scaled) <= len(spread) + len(labels) or np.linalg.matrix_rank(scaled) < len(spread):
        raise FitError("the model is not identified: too few rows, or predictors that repeat")
    if errors == "clustered" and len(labels) == 1:
        raise FitError("clustered errors need cases in at least two places or groups")
    if is_separated(observed, scaled, codes):
        raise FitError(_RUNS_OFF)

    if errors == "negative binomial":
        result, family = _fit_negative_binomial(observed, scaled, codes)
    else:
        result, family = fit_poisson(observed, scaled, codes), None
    if result is None:
        raise FitError(_UNSETTLED)
    # Cases that lie very near one extreme have a finite estimate, but as meaningless a one.
    if not np.all(np.abs(result.slope_variances) < _LARGEST_VARIANCE):
        raise FitError(_RUNS_OFF)
    return _Solved(used, codes, scaled, spread, result, family)


def _fit_negative_binomial(
    counts: np.ndarray, predictors: np.ndarray, groups: np.ndarray
) -> tuple[Estimate | None, Any]:
    """Return the fit, if it converges, and its statsmodels family."""
    # Imported here because it takes a second to load and most commands do not need it.
    from statsmodels.genmod.families import NegativeBinomial
    from statsmodels.genmod.generalized_linear_model import GLM

    design = np.column_stack([predictors, np.eye(groups.max() + 1)[groups]])

    def fit_at(log_alpha: float) -> Any:
        return GLM(counts, design, NegativeBinomial(alpha=np.exp(log_alpha))).fit(maxiter=300)

    # The caller turns what these warnings mean into a FitError.
    with warnings.catch_warnings(action="ignore"):
        try:
            best = optimize.minimize_scalar(
                lambda log_alpha: -fit_at(log_alpha).llf,
                bounds=LOG_ALPHA_RANGE,
                options={"xatol": 1e-3},
            )
            result = fit_at(best.x)
        except ValueError:  # How statsmodels reports that its steps have overflowed.
            return None, None
    slopes = slice(predictors.shape[1])
    found = Estimate(
        result.params[slopes], np.diag(result.normalized_cov_params)[slopes], result.mu
    )
    return found if result.converged else None, result.family


def _null_likelihood(counts: np.ndarray, errors: str) -> float:
    """Return the best log-likelihood of one common mean, which in either family is the average."""
    mean = counts.mean()
    if errors != "negative binomial":
        return float(log_chances(counts, mean).sum())

    from statsmodels.genmod.families import NegativeBinomial

    best = optimize.minimize_scalar(
        lambda log_alpha: -NegativeBinomial(alpha=np.exp(log_alpha)).loglike(counts, mean),
        bounds=LOG_ALPHA_RANGE,
    )
    return float(-best.fun)
