"""The risk-source model of Jia et al.: the cases that travel explains, and the excess."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import special

from epitravel.errors import FitError, InputError, notify
from epitravel.models._risk_fit.curves import CURVES, printed_parameters
from epitravel.models._risk_fit.projection import Problem, Solution
from epitravel.tidy.checks import check_choice, check_range, list_names, require_names

__all__ = ["RiskFit", "bootstrap_risk", "fit_risk_model", "scale_predictors"]

_FEWEST_DAYS = 4
_FEWEST_TELLING_PLACES = 10
_NORMAL_FREEDOM = 30
_FLAT = 0.9
_NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class RiskFit:
    """A fitted risk-source model.

    `observed` and `expected` have a row per place and a column per day. `standard_errors` assume
    independent errors of one size, which running totals do not have: prefer `bootstrap_risk`.
    They are NaN where they cannot be estimated, never zero. Below 30 degrees of freedom they are
    widened by Student's t, so that 1.96 of them either way is still a 95% interval.
    """

    coefficients: pd.Series
    standard_errors: pd.Series
    curve_parameters: pd.Series
    r_squared: float
    observed: pd.DataFrame
    expected: pd.DataFrame
    _problem: Problem = field(repr=False)
    _values: np.ndarray = field(repr=False)

    def risk_index(self) -> pd.Series:
        """Return each place's excess, summed over days, as a z-score: highest first."""
        excess = (self.observed - self.expected).sum(axis=1)
        return self._z_scores(excess).sort_values(ascending=False, kind="stable")

    def risk_index_by_day(self, *, running: bool = False) -> pd.DataFrame:
        """Return the index of each day alone or, if `running`, of all days up to it."""
        excess = self.observed - self.expected
        return self._z_scores(excess.cumsum(axis=1) if running else excess)

    def forecast(self, days: int) -> pd.DataFrame:
        """Return expected counts for the `days` days after the last one fitted."""
        if self._problem.curve is None:
            raise InputError("a fit to a single day has no growth curve to forecast with")
        ahead = np.arange(int(check_range("days", days, 1)) + 1)
        logs = self._problem.log_shape(self._values, self._problem.days[-1] + ahead)
        dates = self.observed.columns[-1] + pd.to_timedelta(ahead[1:], unit="D")
        growth = np.exp(logs[1:] - logs[0])
        return pd.DataFrame(np.outer(self.expected.iloc[:, -1], growth), self.expected.index, dates)

    def _z_scores(self, excess: pd.DataFrame) -> pd.DataFrame:
        spread = excess.std(ddof=1)
        if np.all(spread <= _NEGLIGIBLE * self.observed.to_numpy().max()):
            raise FitError("the model fits every place exactly, so there is no excess to rank")
        return (excess - excess.mean()) / spread


def scale_predictors(predictors: pd.DataFrame, form: str = "exponential") -> pd.DataFrame:
    """Return the x of the model: standardised ln(v + 1), or ln(v / mean v) for the power form.

    Examples
    --------
    >>> scale_predictors(pd.DataFrame({"outflow": [9, 99, 999]})).round(6)["outflow"].tolist()
    [-1.0, 0.0, 1.0]
    """
    check_choice("form", form, ("exponential", "power"))
    values = predictors.to_numpy(dtype=float)
    for name, column in zip(predictors.columns, values.T, strict=True):
        if (unusable := ~(np.isfinite(column) & (column >= 0))).any():
            raise InputError(
                f"{name} enters as a logarithm, so it must be 0 or more; it is negative or empty "
                f"for {list_names(predictors.index[unusable])}"
            )
        if np.ptp(column) == 0:
            raise FitError(
                f"{name} is {column[0]:g} in every place, so its effect is not identified"
            )
    if form == "power":
        with np.errstate(divide="ignore"):
            scaled = np.log(values / values.mean(axis=0))
    else:
        logs = np.log1p(values)
        scaled = (logs - logs.mean(axis=0)) / logs.std(axis=0, ddof=1)
    return pd.DataFrame(scaled, predictors.index, predictors.columns)


def fit_risk_model(
    counts: pd.DataFrame | pd.Series,
    predictors: pd.DataFrame,
    groups: pd.Series | None = None,
    *,
    form: str = "exponential",
    curve: str = "logistic",
    daily: bool = False,
    starts: int = 3,
) -> RiskFit:
    """Fit count(i, t) = h(t) exp(x(i) . beta) s(group of i) by least squares on the counts.

    Parameters
    ----------
    counts
        A series by place for the static model (h = 1), or a table with a row per place and a
        column for each consecutive day for the dynamic one.
    predictors
        A row per place: travellers from each source, and any covariates.
    groups
        Each place's group. Without it there is one common constant.
    form
        "exponential" or "power"; see `scale_predictors`.
    curve
        "logistic", "richards" or "gompertz".
    daily
        The counts are new cases, so h is the slope of the curve.
    starts
        How many starting points to try. The best converged fit is kept.

    Raises
    ------
    FitError
        If the fit does not converge or the counts do not determine the coefficients.

    Examples
    --------
    >>> outflow = pd.DataFrame({"outflow": [100, 400, 900, 1600]}, index=list("ABCD"))
    >>> cases = pd.Series([10, 20, 30, 40], index=list("ABCD"))
    >>> fit_risk_model(cases, outflow, form="power").coefficients.round(3).to_dict()
    {'outflow': 0.5}
    """
    check_choice("curve", curve, CURVES)
    check_range("starts", starts, 1)
    static = isinstance(counts, pd.Series)
    observed = (counts.to_frame() if static else counts).astype(float)
    design, codes = aligned_design(observed, predictors, groups, form)
    if not static and observed.shape[1] < _FEWEST_DAYS:
        raise FitError(
            f"a growth curve needs at least {_FEWEST_DAYS} days; there are {observed.shape[1]}"
        )
    finite = np.isfinite(design.to_numpy())
    problem = Problem(
        counts=np.ascontiguousarray(observed.to_numpy()),
        design=np.where(finite, design.to_numpy(), 0.0),
        reachable=finite.all(axis=1).astype(float),
        groups=codes,
        curve=None if static else curve,
        daily=daily,
    )
    _check_identified(problem, list(design.columns))
    return _describe(problem, problem.solve(problem.starts(starts)), observed, design.columns)


def bootstrap_risk(
    fit: RiskFit, resamples: int = 1000, *, level: float = 0.95, seed: int = 0
) -> pd.DataFrame:
    """Return `estimate`, `lower`, `upper` for each parameter, from resampling whole places.

    Resamples that cannot be fitted are counted in a `Notice`, and another says when the places or
    the resamples are too few for the intervals to hold. An interval that would have no width is
    NaN.
    """
    check_range("resamples", resamples, 20)
    check_range("level", level, 0, 1, "()")
    places, names = len(fit.observed), list(fit.coefficients.index)
    draws = []
    for rows in np.random.default_rng(seed).integers(places, size=(resamples, places)):
        try:
            values = fit._problem.resampled(rows).solve([fit._values]).values
        except FitError:
            continue
        draws.append([*values[: len(names)], *_curve_parameters(fit._problem, values).values()])
    failures = resamples - len(draws)
    if failures > resamples / 2:
        raise FitError(f"{failures} of {resamples} resamples could not be fitted: too few places")
    if failures:
        notify(f"{failures} of {resamples} resamples could not be fitted and are left out")
    estimate = pd.concat([fit.coefficients, fit.curve_parameters])
    tail = (1 - level) / 2
    # The default method draws the limits inwards, which shows when the resamples are few.
    bounds = np.quantile(draws, [tail, 1 - tail], axis=0, method="weibull")
    bounds[:, np.isclose(bounds[0], bounds[1], rtol=1e-6, atol=1e-9)] = np.nan
    if not np.isnan(bounds).all():
        if (len(draws) + 1) * tail < 1:
            notify(f"{len(draws)} resamples are too few to find the limits at level {level:g}")
        if (telling := _telling_places(fit)) < _FEWEST_TELLING_PLACES:
            notify(
                f"the fit rests on, in effect, {telling:.1f} of its {places} places, so intervals "
                "from resampling them may be too narrow"
            )
    return pd.DataFrame({"estimate": estimate, "lower": bounds[0], "upper": bounds[1]})


def aligned_design(
    counts: pd.DataFrame | pd.Series, predictors: pd.DataFrame, groups: pd.Series | None, form: str
) -> tuple[pd.DataFrame, np.ndarray]:
    """Return scaled predictors and group codes in the order of the counts."""
    places, values = counts.index, counts.to_numpy()
    if not np.isfinite(values).all():
        raise InputError("the counts have empty cells; cumulative_counts fills missing days")
    if not (values > 0).any():
        raise FitError("there are no cases to fit")
    if not predictors.index.equals(places):
        require_names(places, predictors.index, "places without predictors")
        predictors = predictors.loc[places]
    if groups is None:
        return scale_predictors(predictors, form), np.zeros(len(places), dtype=int)
    if not groups.index.equals(places) or groups.hasnans:
        require_names(places, groups.dropna().index, "places without a group")
        groups = groups.loc[places]
    return scale_predictors(predictors, form), pd.factorize(groups)[0]


def _check_identified(problem: Problem, names: Sequence[str]) -> None:
    unknowns = len(names) + problem.groups.max() + 1
    if problem.reachable.sum() <= unknowns:
        raise FitError(
            f"the model is not identified: {problem.reachable.sum():.0f} places are too few for "
            f"{len(names)} coefficient(s) and {problem.groups.max() + 1} group effect(s)"
        )
    centred = problem.centred(problem.reachable) * problem.reachable[:, None]
    for name, own_part in zip(names, np.diag(np.linalg.qr(centred, mode="r")), strict=True):
        if abs(own_part) < _NEGLIGIBLE:
            raise FitError(
                f"the effect of {name} is not identified: within groups it is constant, or it "
                "repeats the predictors before it"
            )


def _telling_places(fit: RiskFit) -> float:
    """Return how many equal places would share the least well spread coefficient's variance."""
    fitted = fit._problem.factors(fit._values)[2]
    influence = np.linalg.pinv(fit._problem.centred(fitted**2) * fitted[:, None])
    # A count's variance grows with its mean, so the largest places weigh more still.
    variances = influence**2 * fitted
    return float(np.min(variances.sum(axis=1) ** 2 / np.sum(variances**2, axis=1)))


def _curve_parameters(problem: Problem, values: np.ndarray) -> dict[str, float]:
    if problem.curve is None:
        return {}
    return printed_parameters(problem.curve, values[problem.design.shape[1] :].tolist())


def _describe(
    problem: Problem, solution: Solution, observed: pd.DataFrame, names: pd.Index
) -> RiskFit:
    shape, _, fitted = problem.factors(solution.values)
    variation = problem.counts.var() * problem.counts.size
    if solution.squared_error > variation * (1 + _NEGLIGIBLE) > 0:
        raise FitError("the best fit is worse than a constant, so its coefficients mean nothing")
    errors = np.full(len(names), np.nan)
    exact = solution.squared_error <= _NEGLIGIBLE**2 * variation
    if solution.unscaled_covariance is not None and not exact:
        freedom = problem.counts.size - len(solution.values) - problem.groups.max() - 1
        variances = np.diag(solution.unscaled_covariance)[: len(names)]
        errors = np.sqrt(np.where(variances > 0, variances, np.nan))
        errors *= np.sqrt(solution.squared_error / freedom)
        if freedom < _NORMAL_FREEDOM:
            errors *= special.stdtrit(freedom, 0.975) / special.ndtri(0.975)
    if problem.curve:
        unturned = solution.values[len(names) + 1] > len(shape)
        if unturned or shape.min() > _FLAT * shape.max():
            notify(
                f"the growth curve {'has not turned yet' if unturned else 'is already flat'}, so "
                "its parameters are not identified: the ranking stands, but do not forecast from it"
            )
    return RiskFit(
        coefficients=pd.Series(solution.values[: len(names)], names),
        standard_errors=pd.Series(errors, names),
        curve_parameters=pd.Series(_curve_parameters(problem, solution.values), dtype=float),
        r_squared=1 - solution.squared_error / variation if variation else np.nan,
        observed=observed,
        expected=pd.DataFrame(np.outer(fitted, shape), observed.index, observed.columns),
        _problem=problem,
        _values=solution.values,
    )
