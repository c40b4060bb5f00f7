"""Second opinions on the risk-source model: count likelihoods, entropy and a backtest."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import special

from epitravel.errors import InputError, notify
from epitravel.models._regression.glm import RegressionFit, fit_counts
from epitravel.models.risk import aligned_design, fit_risk_model

__all__ = [
    "CountFit",
    "RegressionFit",
    "backtest_risk",
    "fit_count_model",
    "forecast_counts",
    "rate_entropy",
]

# Its released name, which `count_model` has for another class.
CountFit = RegressionFit

_TREND_DAYS = 3


def fit_count_model(
    counts: pd.Series,
    predictors: pd.DataFrame,
    groups: pd.Series | None = None,
    *,
    errors: str = "poisson",
) -> RegressionFit:
    """Fit the static exponential model by maximum likelihood instead of least squares.

    `errors` is "poisson", "quasi-poisson", "clustered" (by group) or "negative binomial". The first
    three share one estimate and differ in the interval; the negative binomial gives large counts
    less weight, so its estimate differs too. The Pearson residuals take the place of the risk
    index. A `Notice` says when the data are too few for the intervals to hold.

    Examples
    --------
    >>> outflow = pd.DataFrame({"outflow": [9, 99, 999]})
    >>> fit_count_model(pd.Series([1, 12, 98]), outflow).expected.round().tolist()
    [1.0, 11.0, 98.0]
    """
    design, codes = aligned_design(counts, predictors, groups, "exponential")
    fit, doubt = fit_counts(counts, design, codes, errors)
    if doubt:
        notify(doubt)
    return fit


def rate_entropy(counts: pd.DataFrame, denominator: pd.Series) -> pd.Series:
    """Return, for each day, the entropy of counts / denominator over places.

    It is ln(number of places) when the rate is the same everywhere. Places with a denominator of
    0 have no rate and are left out.

    Examples
    --------
    >>> counts = pd.DataFrame({"even": [1, 10], "lopsided": [0, 10]})
    >>> rate_entropy(counts, pd.Series([100, 1000])).round(3).to_dict()
    {'even': 0.693, 'lopsided': 0.0}
    """
    usable = denominator[denominator > 0]
    rates = counts.loc[usable.index].div(usable, axis=0)
    return special.entr(rates / rates.sum()).sum(min_count=1)


def forecast_counts(
    counts: pd.DataFrame, predictors: pd.DataFrame, groups: pd.Series | None, days: int
) -> dict[str, pd.DataFrame]:
    """Extend cumulative `counts` by `days` days in four ways, keyed by name.

    "Model" is the exponential-logistic fit. "Model, anchored" applies its growth to each place's
    last count. "No change" and "Linear trend" (of the last three days) are the baselines.
    """
    fit = fit_risk_model(counts, predictors, groups)
    model, last = fit.forecast(days), counts.iloc[:, -1].to_numpy()[:, None]
    growth = model.sum().to_numpy() / fit.expected.iloc[:, -1].sum()
    slope = (last - counts.iloc[:, [-1 - _TREND_DAYS]].to_numpy()) / _TREND_DAYS
    others = {
        "Model, anchored": last * growth,
        "No change": last * np.ones(days),
        "Linear trend": last + slope * np.arange(1, days + 1),
    }
    return {"Model": model} | {
        name: pd.DataFrame(values, model.index, model.columns) for name, values in others.items()
    }


def backtest_risk(
    counts: pd.DataFrame,
    predictors: pd.DataFrame,
    groups: pd.Series | None,
    origins: Iterable[int],
    horizon: int = 7,
) -> pd.DataFrame:
    """Return the mean absolute error `horizon` days ahead, for each method and origin.

    An origin n means that the forecasts of `forecast_counts` see the first n days only.
    """
    errors = {}
    for origin in origins:
        if origin + horizon > counts.shape[1]:
            raise InputError(
                f"origin {origin} plus horizon {horizon} passes the last of {counts.shape[1]} days"
            )
        forecasts = forecast_counts(counts.iloc[:, :origin], predictors, groups, horizon)
        actual = counts.iloc[:, origin + horizon - 1]
        errors[origin] = {
            name: (forecast.iloc[:, -1] - actual).abs().mean()
            for name, forecast in forecasts.items()
        }
    return pd.DataFrame(errors).T.rename_axis("days fitted")
