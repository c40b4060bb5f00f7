"""Count regression with one intercept per group, through statsmodels."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special

from epitravel.errors import FitError, InputError
from epitravel.models._checks import check_choice
from epitravel.models._glm_intervals import LOG_ALPHA_RANGE, Regression, margins, within_groups
from epitravel.models._separation import is_separated

ERROR_MODELS = ("poisson", "quasi-poisson", "clustered", "negative binomial")
_LARGEST_DESIGN = 50_000_000
_LARGEST_VARIANCE = 1e3
_SMALLEST_MEAN = 1e-100
_UNSETTLED = "the fit did not converge: the cases are too few or too uneven for this error model"
_RUNS_OFF = (
    "the fit did not converge: the cases all fall at one extreme of a predictor, so its "
    "coefficient runs off to infinity"
)


@dataclass(frozen=True)
class CountFit:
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
) -> tuple[CountFit, str | None]:
    """Return the fit, and any doubt about its intervals for the caller to raise as a notice."""
    check_choice("errors", errors, ERROR_MODELS)
    all_counts = counts.to_numpy(dtype=float)
    if not (all_counts >= 0).all():
        raise InputError("a count model cannot be fitted to empty or negative counts")
    # A group without cases has an intercept of minus infinity and says nothing about slopes.
    used = (counts.groupby(groups).transform("sum") > 0).to_numpy()
    if not used.any():
        raise FitError("there are no cases to fit")
    codes, labels = pd.factorize(groups[used])
    if used.sum() * len(labels) > _LARGEST_DESIGN:
        raise InputError(
            f"{used.sum():,} rows with {len(labels):,} intercepts are too many for this "
            "regression; keep the busiest destinations only"
        )
    slopes, observed = predictors.to_numpy(dtype=float)[used], all_counts[used]
    if not np.isfinite(slopes).all():
        raise InputError("a count model cannot be fitted to empty or infinite predictors")
    centred = within_groups(slopes, codes, np.ones(len(codes)))
    spread = centred.std(axis=0)
    if len(constant := predictors.columns[spread <= 1e-12 * np.abs(slopes).max(axis=0)]):
        raise FitError(
            f"{constant[0]} is constant within each place or group, so the intercepts absorb it"
        )
    scaled = centred / spread
    design = np.column_stack([scaled, np.eye(len(labels))[codes]])
    if len(design) <= design.shape[1] or np.linalg.matrix_rank(design) < design.shape[1]:
        raise FitError("the model is not identified: too few rows, or predictors that repeat")
    if errors == "clustered" and len(labels) == 1:
        raise FitError("clustered errors need cases in at least two places or groups")
    if is_separated(observed, scaled, codes):
        raise FitError(_RUNS_OFF)

    try:
        result = _regress(observed, design, errors)
    except ValueError:  # How statsmodels reports that its steps have overflowed.
        raise FitError(_UNSETTLED) from None
    if not result.converged:
        raise FitError(_UNSETTLED)
    # Cases that lie very near one extreme have a finite estimate, but as meaningless a one.
    variances = np.diag(result.normalized_cov_params)[: len(spread)]
    if not np.all(variances < _LARGEST_VARIANCE):
        raise FitError(_RUNS_OFF)
    means = np.maximum(result.mu, _SMALLEST_MEAN)
    regression = Regression(observed, means, result.family.variance(means), scaled, codes)
    estimate, (margin, doubt) = result.params[: len(spread)], margins(regression, errors)
    bounds = np.array([estimate, estimate - margin, estimate + margin]) / spread
    expected, residuals = np.zeros((2, len(counts)))
    expected[used], residuals[used] = result.mu, regression.residuals
    likelihood = result.family.loglike(observed, result.mu)
    fit = CountFit(
        coefficients=pd.DataFrame(bounds.T, predictors.columns, ["estimate", "lower", "upper"]),
        expected=pd.Series(expected, counts.index),
        pearson_residuals=pd.Series(residuals, counts.index),
        log_likelihood=float(likelihood),
        pseudo_r2=float(1 - likelihood / _null_likelihood(all_counts, errors)),
        dispersion=regression.dispersion,
    )
    return fit, doubt


def _regress(counts: np.ndarray, design: np.ndarray, errors: str) -> Any:
    # Imported here because it takes a second to load and most commands do not need it.
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    def negative_binomial(log_alpha: float) -> Any:
        family = families.NegativeBinomial(alpha=np.exp(log_alpha))
        return GLM(counts, design, family).fit(maxiter=300)

    # The caller turns what these warnings mean into a FitError.
    with warnings.catch_warnings(action="ignore"):
        if errors != "negative binomial":
            return GLM(counts, design, families.Poisson()).fit()
        best = optimize.minimize_scalar(
            lambda log_alpha: -negative_binomial(log_alpha).llf,
            bounds=LOG_ALPHA_RANGE,
            options={"xatol": 1e-3},
        )
        return negative_binomial(best.x)


def _null_likelihood(counts: np.ndarray, errors: str) -> float:
    """Return the best log-likelihood of one common mean, which in either family is the average."""
    mean = counts.mean()
    if errors != "negative binomial":
        return float(np.sum(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1)))

    from statsmodels.genmod.families import NegativeBinomial

    best = optimize.minimize_scalar(
        lambda log_alpha: -NegativeBinomial(alpha=np.exp(log_alpha)).loglike(counts, mean),
        bounds=LOG_ALPHA_RANGE,
    )
    return float(-best.fun)
