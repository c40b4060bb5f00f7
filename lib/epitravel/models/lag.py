"""The lagged Poisson regression of Zhao et al.: do cases follow infected travellers?"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from epitravel.errors import FitError, InputError, notify
from epitravel.models._regression.glm import RegressionFit, fit_counts
from epitravel.tidy.checks import check_range, list_names, require_names
from epitravel.tidy.names import largest_first, listing
from epitravel.tidy.spacing import reports_weekly, require_daily_flows
from epitravel.tidy.tables import daily_counts, flows_from, match_destinations

__all__ = ["delta_percent", "fit_lag_model", "lag_panels", "scan_lags"]

_DELTA_UNIT = 100 * 100
_OVERDISPERSED = 2.0
_FEW_DAYS = 10
_NOTABLE_SHARE = 0.05
_ALL_BUT_NONE = -99.99


def lag_panels(
    cases: pd.DataFrame, flows: pd.DataFrame, source: str, lags: Iterable[int] = range(3, 8)
) -> dict[int, pd.DataFrame]:
    """Pair each day's travel with the cases reported a lag later; one table per lag.

    The columns are `place`, `date` and `day` (of travel), `travellers`, `source_cases`, their
    product `exposure`, and the lagged `new_cases`. Every lag uses the same days of travel: those
    in the flows that have counts on the day itself and after the longest lag. Flows without dates
    are taken as travellers per day.
    """
    lags = list(lags)
    if not lags or np.any(check_range("lags", lags, 0) % 1):
        raise InputError(f"lags must be one or more whole numbers of days; got {lags}")
    new = daily_counts(cases)
    if cases["date"].nunique() <= new.shape[1] / 2:
        raise InputError(
            f"a lag in days needs daily counts, but only {cases['date'].nunique()} of "
            f"{new.shape[1]} days have any"
        )
    require_names([source], new.index, "the source needs rows in the cases, but has none")
    _refuse_weekly_batches(new, source)
    leaving = flows_from(flows, [source])
    require_daily_flows(leaving)
    travel = _daily_travel(leaving, new.columns)
    match_destinations(new.drop(source).sum(axis=1), travel.sum(axis=1))
    travel = travel.reindex(new.index.drop(source), fill_value=0)
    days = _usable_days(travel.columns, new.columns, int(max(lags)))
    panel = travel[days].rename_axis(index="place", columns="date").stack()
    panel = panel.rename("travellers").reset_index()
    panel["day"] = (panel["date"] - days[0]).dt.days
    panel["source_cases"] = panel["date"].map(new.loc[source])
    panel["exposure"] = panel["travellers"] * panel["source_cases"]
    return {
        int(lag): panel.assign(
            new_cases=new.loc[travel.index, days + pd.Timedelta(days=lag)].to_numpy().ravel()
        )
        for lag in lags
    }


def fit_lag_model(
    panel: pd.DataFrame, predictors: Sequence[str] = ("exposure",), *, errors: str = "poisson"
) -> RegressionFit:
    """Fit log E new_cases = alpha(place) + beta . predictors to a table from `lag_panels`.

    The paper's full model uses `exposure` and its baseline `travellers`. `errors` is "poisson",
    "quasi-poisson", "clustered" (by place) or "negative binomial". The first three share one
    estimate and differ in the interval. The negative binomial gives large counts less weight, so
    its estimate and `pseudo_r2` differ too. A `Notice` says when the data are too few for the
    intervals to hold.

    Raises
    ------
    FitError
        If there are no cases, a predictor is constant, or the fit does not converge, as when the
        cases all fall at one extreme of a predictor.
    """
    fit, doubt = _fit_panel(panel, predictors, errors)
    if doubt:
        notify(doubt)
    return fit


def delta_percent(fit: RegressionFit) -> pd.Series:
    """Return 100 (exp(10,000 beta) - 1) for exposure, as `estimate`, `lower` and `upper`.

    This is the rise in daily cases per 10,000 traveller-cases: 100 travellers times 100 cases.
    Far beyond the data both limits can round to -100 or to infinity; they are then NaN.
    """
    with np.errstate(over="ignore"):
        delta = 100 * np.expm1(_DELTA_UNIT * fit.coefficients.loc["exposure"])
    if delta["upper"] < _ALL_BUT_NONE or delta["lower"] == np.inf:
        delta[["lower", "upper"]] = np.nan
    return delta


def scan_lags(
    cases: pd.DataFrame,
    flows: pd.DataFrame,
    source: str,
    lags: Iterable[int] = range(3, 8),
    *,
    errors: str = "poisson",
) -> pd.DataFrame:
    """Fit the model of Zhao et al. (2020) at each lag.

    Parameters
    ----------
    cases
        `date`, `place`, and `cases` or `new_cases`, for the source and its destinations.
    flows
        `origin`, `destination`, `travellers` per day; optional `date`. Any means of transport.
    source
        The place where the outbreak began.
    lags
        Days from travel to report.
    errors
        The error model. It sets the interval and, if negative binomial, changes the estimate and
        `pseudo_r2` too; see `fit_lag_model`.

    Returns
    -------
    DataFrame
        `lag`, `delta_percent` with its 95% `lower` and `upper`, `pseudo_r2` and `dispersion`.
        A lag that cannot be fitted has an empty row, and a `Notice` says why.

    Raises
    ------
    FitError
        If no lag can be fitted.

    Examples
    --------
    >>> from epitravel import simulate_outbreak
    >>> outbreak = simulate_outbreak(places=20, seed=1)
    >>> tables = outbreak.cases, outbreak.flows, outbreak.source
    >>> scan_lags(*tables, lags=[4, 5, 6], errors="quasi-poisson").round(2)
       lag  delta_percent  lower  upper  pseudo_r2  dispersion
    0    4           0.09   0.08    0.1       0.79       16.97
    1    5           0.09   0.09    0.1       0.80       14.59
    2    6           0.10   0.09    0.1       0.81       13.46
    """
    panels = lag_panels(cases, flows, source, lags)
    rows = []
    failures: dict[str, list[int]] = defaultdict(list)
    doubts: dict[str, list[int]] = defaultdict(list)
    for lag, panel in panels.items():
        try:
            fit, doubt = _fit_panel(panel, ["exposure"], errors)
        except FitError as error:
            failures[f"{error} (exposure is travellers times the source's new cases)"].append(lag)
            continue
        delta = delta_percent(fit)
        if doubt:
            doubts[doubt].append(lag)
        if delta.hasnans and not fit.coefficients["lower"].hasnans:
            doubts["delta is too extreme for its limits to differ, so they are empty"].append(lag)
        rows.append([lag, *delta, fit.pseudo_r2, fit.dispersion])
    if not rows:
        raise FitError("; ".join(_by_lag(failures)))
    columns = ["lag", "delta_percent", "lower", "upper", "pseudo_r2", "dispersion"]
    scan = pd.DataFrame(rows, columns=columns).set_index("lag").reindex(list(panels)).reset_index()
    _report_limits(scan, panels[max(panels)], errors)
    for message in _by_lag(failures):
        notify(f"{message}: left empty")
    for message in _by_lag(doubts):
        notify(message)
    return scan


def _fit_panel(
    panel: pd.DataFrame, predictors: Sequence[str], errors: str
) -> tuple[RegressionFit, str | None]:
    require_names([*predictors, "place", "new_cases"], panel.columns, "the panel lacks columns")
    places = panel["place"].to_numpy()
    return fit_counts(panel["new_cases"], panel[list(predictors)], places, errors)


def _by_lag(lags_of: dict[str, list[int]]) -> list[str]:
    """Say each thing once, with the lags that it concerns."""
    return [
        f"at lag{'s' if len(lags) > 1 else ''} {', '.join(map(str, lags))}, {message}"
        for message, lags in lags_of.items()
    ]


def _report_limits(scan: pd.DataFrame, panel: pd.DataFrame, errors: str) -> None:
    if (days := panel["date"].nunique()) < _FEW_DAYS:
        notify(f"only {days} days of travel have case counts on the day and a lag later")
    totals = panel.groupby("place")["new_cases"].sum()
    if len(silent := totals.index[totals == 0]):
        notify(f"places without cases raise pseudo_r2 only: {list_names(silent)}")
    if (largest := panel["exposure"].max()) < _DELTA_UNIT:
        notify(
            f"delta is per {_DELTA_UNIT:,} traveller-cases, but the data stop at {largest:,.0f}, "
            "so it is an extrapolation; check that the flows count people"
        )
    if errors == "poisson" and (dispersion := scan["dispersion"].median()) > _OVERDISPERSED:
        notify(
            f"the counts vary {dispersion:.0f} times as much as a Poisson model allows, so these "
            f"intervals are about {dispersion**0.5:.1f} times too narrow; quasi-poisson errors "
            "correct for that"
        )


def _refuse_weekly_batches(new: pd.DataFrame, source: str) -> None:
    place, day = np.nonzero(new.to_numpy())
    totals = new.sum(axis=1)
    weekly = totals[reports_weekly(place, day, new.to_numpy()[place, day], len(new))]
    if weekly.empty:
        return
    problem = (
        f"the cases of {listing(largest_first(weekly))} come in one batch a week, so the lag "
        "reflects the weekday of their reports"
    )
    share = 1 if source in weekly.index else weekly.sum() / totals.drop(source).sum()
    if share > 0.5:
        raise InputError(f"a lag in days needs daily counts, but {problem}")
    if share > _NOTABLE_SHARE:
        notify(f"{problem}; they hold {share:.0%} of the cases outside the source")


def _daily_travel(leaving: pd.DataFrame, case_days: pd.DatetimeIndex) -> pd.DataFrame:
    if "date" not in leaving:
        steady = leaving.set_index("destination")["travellers"].astype(float)
        return pd.DataFrame(dict.fromkeys(case_days, steady))
    travel = leaving.pivot(index="destination", columns="date", values="travellers")
    if gaps := travel.isna().to_numpy().sum():
        notify(f"{gaps} destination-day(s) have no flow row: counted as 0 travellers")
    if skipped := (travel.columns[-1] - travel.columns[0]).days + 1 - travel.shape[1]:
        notify(f"{skipped} day(s) have no flow from the source at all: left out")
    return travel.fillna(0).astype(float)


def _usable_days(
    travel_days: pd.DatetimeIndex, case_days: pd.DatetimeIndex, longest: int
) -> pd.DatetimeIndex:
    if longest >= len(case_days):
        raise FitError(f"a lag of {longest} days is longer than the {len(case_days)}-day series")
    days = travel_days.intersection(case_days[: len(case_days) - longest])
    if len(days) < 2:
        raise FitError(
            f"a lag of {longest} days leaves {len(days)} day(s) of travel to fit: the flows run "
            f"from {travel_days[0].date()} to {travel_days[-1].date()} and the daily counts from "
            f"{case_days[0].date()} to {case_days[-1].date()}"
        )
    return days
