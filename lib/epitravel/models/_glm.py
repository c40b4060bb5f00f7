"""Count regression with one intercept per group, through statsmodels."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special

from epitravel.errors import FitError, InputError
from epitravel.models._checks import check_choice

ERROR_MODELS = ("poisson", "quasi-poisson", "clustered", "negative binomial")
_LARGEST_DESIGN = 50_000_000
_LARGEST_VARIANCE = 1e3


@dataclass(frozen=True)
class CountFit:
    """A log-linear fit to counts.

    `coefficients` has `estimate`, `lower` and `upper` (95%, Wald) for each predictor. `dispersion`
    is Pearson's statistic per degree of freedom: 1 if the counts vary as the model assumes.
    `pseudo_r2` is McFadden's, against one common Poisson mean.
    """

    coefficients: pd.DataFrame
    expected: pd.Series
    pearson_residuals: pd.Series
    log_likelihood: float
    pseudo_r2: float
    dispersion: float


def fit_counts(
    counts: pd.Series, predictors: pd.DataFrame, groups: np.ndarray, errors: str
) -> CountFit:
    check_choice("errors", errors, ERROR_MODELS)
    if (counts < 0).any():
        raise InputError("a count model cannot be fitted to negative counts")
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
    slopes, observed = predictors[used].astype(float), counts[used].to_numpy(dtype=float)
    spread = (slopes - slopes.groupby(codes).transform("mean")).std(ddof=0)
    constant = spread.index[spread <= 1e-12 * slopes.abs().max()]
    if len(constant):
        raise FitError(
            f"{constant[0]} is constant within each place or group, so the intercepts absorb it"
        )
    design = np.column_stack([slopes / spread, np.eye(len(labels))[codes]])
    if len(design) <= design.shape[1] or np.linalg.matrix_rank(design) < design.shape[1]:
        raise FitError("the model is not identified: too few rows, or predictors that repeat")

    result = _regress(observed, design, codes, errors)
    estimate, error = result.params[: len(spread)], result.bse[: len(spread)]
    dispersion = float(result.pearson_chi2 / result.df_resid)
    if errors == "quasi-poisson":
        error = error * np.sqrt(dispersion)
    # Unlike the standard errors, this does not shrink to nothing when the fit is perfect.
    variances = np.diag(result.normalized_cov_params)[: len(spread)]
    if not result.converged or not np.all(variances < _LARGEST_VARIANCE):
        raise FitError(
            "the fit did not converge: the cases all fall at one extreme of a predictor, so its "
            "coefficient runs off to infinity"
        )
    margin = special.ndtri(0.975) * np.where(error > 1e-7, error, np.nan)
    bounds = {"estimate": estimate, "lower": estimate - margin, "upper": estimate + margin}
    expected, residuals = pd.Series(0.0, counts.index), pd.Series(0.0, counts.index)
    expected[used], residuals[used] = result.mu, result.resid_pearson
    likelihood = result.family.loglike(observed, result.mu)
    null_likelihood = np.sum(special.xlogy(counts, counts.mean()) - special.gammaln(counts + 1))
    null_likelihood -= counts.sum()
    return CountFit(
        coefficients=pd.DataFrame(bounds, spread.index).div(spread, axis=0),
        expected=expected,
        pearson_residuals=residuals,
        log_likelihood=float(likelihood),
        pseudo_r2=float(1 - likelihood / null_likelihood),
        dispersion=dispersion,
    )


def _regress(counts: np.ndarray, design: np.ndarray, groups: np.ndarray, errors: str) -> Any:
    # Imported here because it takes a second to load and most commands do not need it.
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    def negative_binomial(log_alpha: float) -> Any:
        family = families.NegativeBinomial(alpha=np.exp(log_alpha))
        return GLM(counts, design, family).fit(maxiter=300)

    # The caller turns what these warnings mean into a FitError.
    with warnings.catch_warnings(action="ignore"):
        if errors == "negative binomial":
            best = optimize.minimize_scalar(
                lambda log_alpha: -negative_binomial(log_alpha).llf,
                bounds=(-10, 4),
                options={"xatol": 1e-3},
            )
            return negative_binomial(best.x)
        model = GLM(counts, design, families.Poisson())
        if errors == "clustered":
            if groups.max() == 0:
                raise FitError("clustered errors need cases in at least two places")
            result = model.fit(cov_type="cluster", cov_kwds={"groups": groups})
        else:
            result = model.fit()
        result.bse  # noqa: B018 - cached now, since the intercepts' variances can round below 0
        return result
