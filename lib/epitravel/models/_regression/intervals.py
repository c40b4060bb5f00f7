"""The 95% margins of a count regression's slopes, and the reasons not to trust them.

docs/intervals.md has the coverage that these give, on either side of each limit.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special

LOG_ALPHA_RANGE = (-10, 4)
_FEWEST_CASES = 5
_FEWEST_CASES_FOR_SCATTER = 20
_FEWEST_CLUMPS = 2
_FEWEST_SPARE_ROWS = 10
_FEWEST_CLUSTER_FREEDOM = 2
_ROUNDING = 1e-7


@dataclass(frozen=True)
class Regression:
    """A finished fit. `variances` are those of the counts, as its family has them."""

    counts: np.ndarray
    means: np.ndarray
    variances: np.ndarray
    predictors: np.ndarray
    groups: np.ndarray

    @cached_property
    def freedom(self) -> int:
        return len(self.counts) - self.predictors.shape[1] - int(self.groups.max()) - 1

    @cached_property
    def residuals(self) -> np.ndarray:
        return (self.counts - self.means) / np.sqrt(self.variances)

    @cached_property
    def dispersion(self) -> float:
        return float(self.residuals @ self.residuals / self.freedom)

    def design(self, weights: np.ndarray) -> np.ndarray:
        """Return the weighted predictors, less what the group intercepts explain."""
        return within_groups(self.predictors, self.groups, weights) * np.sqrt(weights)[:, None]


def within_groups(predictors: np.ndarray, groups: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return the predictors less their weighted mean in each group."""
    mass = np.bincount(groups, weights)
    centres = np.array([np.bincount(groups, weights * column) / mass for column in predictors.T])
    return predictors - centres.T[groups]


def margins(fit: Regression, errors: str) -> tuple[np.ndarray, str | None]:
    """Return each slope's half-width, NaN where there is none, and any doubt about them."""
    # How far each slope (a row) moves per unit of each count's Poisson noise (a column).
    influence = np.linalg.pinv(fit.design(fit.means))
    error = np.linalg.norm(influence, axis=1)
    # The number of equally telling cases that would make the estimate as near to normal.
    cases = float(np.min(error**4 / (influence**4 @ (1 / fit.means))))
    freedom = np.full(len(error), np.inf if errors == "poisson" else fit.freedom)
    if errors == "quasi-poisson":
        error = error * np.sqrt(fit.dispersion)
    elif errors == "clustered":
        error, freedom = _clustered(fit)
    elif errors == "negative binomial":
        error = _negative_binomial(fit)
    margin = special.stdtrit(freedom, 0.975) * np.where(error > _ROUNDING, error, np.nan)
    if np.isnan(error).any():
        return margin, (
            "a predictor's effect rests on one place or group, which leaves none to compare it "
            "with, so the clustered interval is empty"
        )
    if np.isnan(margin).any():
        return margin, "an exact fit leaves no scatter to measure, so its interval is empty"
    return margin, _doubt(errors, cases, freedom.min(), fit.dispersion)


def _doubt(errors: str, cases: float, freedom: float, dispersion: float) -> str | None:
    """The messages hold no measured number, so that a scan can say each once for all its lags."""
    if errors == "clustered" and freedom < _FEWEST_CLUSTER_FREEDOM:
        return (
            f"the clustered interval rests on, in effect, fewer than {_FEWEST_CLUSTER_FREEDOM + 1} "
            "places or groups, so it is rough and often too wide; quasi-poisson errors need fewer"
        )
    measures_scatter = errors in ("quasi-poisson", "negative binomial")
    if measures_scatter and freedom < _FEWEST_SPARE_ROWS:
        return (
            f"fewer than {_FEWEST_SPARE_ROWS} rows are left over to measure the scatter, so the "
            f"{errors} interval may not cover 95%"
        )
    # Overdispersed cases come in clumps of about the dispersion, and a clump counts once.
    needed = max(_FEWEST_CASES_FOR_SCATTER, _FEWEST_CLUMPS * dispersion)
    if cases < (needed if measures_scatter else _FEWEST_CASES):
        return f"too few cases bear on the estimate, so the {errors} interval may not cover 95%"
    return None


def _clustered(fit: Regression) -> tuple[np.ndarray, np.ndarray]:
    """Return Bell and McCaffrey's bias-reduced (CR2) errors and their degrees of freedom.

    statsmodels has only the plain sandwich, which is too small when a few groups carry the fit.
    """
    basis, triangle = np.linalg.qr(fit.design(fit.means))
    groups, slopes = fit.groups.max() + 1, basis.shape[1]
    leverage, scores = np.zeros((groups, slopes, slopes)), np.zeros((groups, slopes))
    np.add.at(leverage, fit.groups, basis[:, :, None] * basis[:, None, :])
    np.add.at(scores, fit.groups, basis * fit.residuals[:, None])
    left_over, axes = np.linalg.eigh(np.eye(slopes) - leverage)
    if left_over.min() < _ROUNDING:
        return np.full(slopes, np.nan), np.full(slopes, np.nan)
    # A group pulls the fit towards itself, so its score is stretched back by its leverage.
    stretch = (axes / np.sqrt(left_over)[:, None, :]) @ axes.transpose(0, 2, 1)
    errors, freedoms = [], []
    for slope in np.linalg.inv(triangle):
        weights = stretch @ slope
        pull = np.einsum("gij,gj->gi", leverage, weights)
        covariance = np.diag(np.sum(weights * pull, axis=1)) - pull @ pull.T
        errors.append(np.linalg.norm(np.sum(weights * scores, axis=1)))
        freedoms.append(np.trace(covariance) ** 2 / np.sum(covariance**2))
    return np.array(errors), np.array(freedoms)


def _negative_binomial(fit: Regression) -> np.ndarray:
    """Return errors from the observed information, at Cox and Reid's estimate of the scatter.

    Maximum likelihood takes too little scatter, since each group's intercept absorbs some.
    """
    from statsmodels.genmod.families import NegativeBinomial

    def curvature(alpha: float) -> np.ndarray:
        return fit.means * (1 + alpha * fit.counts) / (1 + alpha * fit.means) ** 2

    def adjusted_likelihood(alpha: float) -> float:
        weights = curvature(alpha)
        design = fit.design(weights)
        log_information = np.log(np.bincount(fit.groups, weights)).sum()
        log_information += np.linalg.slogdet(design.T @ design)[1]
        return NegativeBinomial(alpha=alpha).loglike(fit.counts, fit.means) - log_information / 2

    best = optimize.minimize_scalar(
        lambda log_alpha: -adjusted_likelihood(np.exp(log_alpha)), bounds=LOG_ALPHA_RANGE
    )
    return np.linalg.norm(np.linalg.pinv(fit.design(curvature(np.exp(best.x)))), axis=1)
