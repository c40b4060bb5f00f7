"""The reporting delay: how far confirmed counts trail the predicted cases."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special, stats

from epitravel.errors import FitError, notify
from epitravel.models.arrival import Epidemic, cumulative_cases
from epitravel.tidy.checks import check_choice, check_range, require_names

__all__ = ["DelayFit", "expected_reports", "fit_reporting_delay"]

_STEP = 0.01
_PROFILE_DROP = special.chdtri(1, 0.05) / 2
_SMALLEST_K = 0.05
_FEWEST_COUNTS_FOR_K = 7


@dataclass(frozen=True)
class DelayFit:
    """A delay in days with its 95% profile interval, and the log-likelihood `profile` by delay.

    `k` is the negative binomial's dispersion (NaN for the binomial). `at_limit` says that the
    interval is cut off by the range searched.
    """

    delay: float
    lower: float
    upper: float
    k: float
    at_limit: bool
    profile: pd.Series


def expected_reports(
    epidemic: Epidemic, mobility: ArrayLike, day: ArrayLike, delay: ArrayLike
) -> np.ndarray:
    """Return imported plus secondary cases as they stood `delay` days before `day`."""
    earlier = np.maximum(np.subtract(day, delay), 0)
    return cumulative_cases(epidemic, mobility, earlier, wave=0) * (1 + epidemic.secondary_ratio)


def fit_reporting_delay(
    totals: pd.DataFrame,
    epidemic: Epidemic,
    mobility: pd.Series,
    *,
    errors: str = "binomial",
    max_delay: float = 20,
    max_k: float = 80,
    small_sample: bool = True,
) -> DelayFit:
    """Estimate one delay, by maximum likelihood, for all the places in `totals`.

    `totals` holds cumulative counts, a row per place and a column per day number. As in Hossain
    et al. they are treated as independent, so the interval is too narrow. `errors` is "binomial"
    (drawn from the source's infected) or "negative binomial" (variance mean + mean^2 / k).

    The negative binomial's interval allows for k being estimated from the same few counts. With
    `small_sample=False` it has the plain chi-squared cut-off, as the binomial's always does.

    Examples
    --------
    >>> epidemic, days = Epidemic(2.92, 200), np.arange(22, 29)
    >>> totals = pd.DataFrame([expected_reports(epidemic, 0.001, days, 6).round()], ["A"], days)
    >>> round(fit_reporting_delay(totals, epidemic, pd.Series({"A": 0.001})).delay, 1)
    6.0
    """
    check_choice("errors", errors, ("binomial", "negative binomial"))
    check_range("max_delay", max_delay, 1)
    check_range("max_k", max_k, 1)
    require_names(totals.index, mobility.index, "places without a mobility")
    counts = check_range("totals", totals, 0).ravel()
    if not counts.any():
        raise FitError("there are no cases, so any long delay fits")
    days = np.tile(totals.columns.to_numpy(dtype=float), len(totals))
    shares = np.repeat(mobility[totals.index].to_numpy(), totals.shape[1])
    delays = np.arange(0, max_delay + _STEP / 2, _STEP)[:, None]
    means = np.maximum(expected_reports(epidemic, shares, days, delays), 1e-300)

    if errors == "binomial":
        size = np.maximum(epidemic.source_cases(days - delays).round(), 1)
        profile = stats.binom.logpmf(counts, size, np.minimum(means / size, 1)).sum(axis=1)
        k = np.nan
    else:
        candidates = np.geomspace(_SMALLEST_K, max_k, 150)
        profile = np.max([_negative_binomial(counts, means, k) for k in candidates], axis=0)
        best_means = means[profile.argmax()]
        k = optimize.minimize_scalar(
            lambda k: -_negative_binomial(counts, best_means, k), bounds=(_SMALLEST_K, max_k)
        ).x
    if not np.isfinite(profile.max()):
        raise FitError("the counts exceed the source's infections at every delay")
    grid = delays.ravel()
    drop = _PROFILE_DROP
    if errors == "negative binomial":
        if small_sample and len(counts) > 1:
            drop = _drop_with_unknown_scatter(len(counts))
        if len(counts) < _FEWEST_COUNTS_FOR_K:
            notify(f"{len(counts)} count(s) are too few to estimate k, so the interval is rough")
    plausible = np.flatnonzero(profile >= profile.max() - drop)
    # Half a step each way covers the unsearched ground, so the interval always has a width.
    return DelayFit(
        delay=float(grid[profile.argmax()]),
        lower=max(float(grid[plausible[0]]) - _STEP / 2, 0.0),
        upper=min(float(grid[plausible[-1]]) + _STEP / 2, float(max_delay)),
        k=float(k),
        at_limit=bool(plausible[0] == 0 or plausible[-1] == len(grid) - 1),
        profile=pd.Series(profile, pd.Index(grid, name="delay")),
    )


def _drop_with_unknown_scatter(size: int) -> float:
    """Return the fall in log-likelihood at which a normal mean's profile gives the t interval."""
    return float(size / 2 * np.log1p(special.stdtrit(size - 1, 0.975) ** 2 / (size - 1)))


def _negative_binomial(counts: np.ndarray, means: np.ndarray, k: float) -> np.ndarray:
    """Written out because the gamma terms then cost nothing per delay."""
    ways = special.gammaln(counts + k) - special.gammaln(k) - special.gammaln(counts + 1)
    odds = means / k
    return ways.sum() + np.log(odds) @ counts - np.log1p(odds) @ (counts + k)
