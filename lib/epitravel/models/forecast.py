"""How many next week: the count model on an analyst's tables, and its backtest."""

import numpy as np
import pandas as pd

from epitravel.errors import InputError, option
from epitravel.models._forecasting.count_backtest import (
    backtest_forecast,
    fair_scores,
    forecast_scores,
    log_scores,
    past_forecasts,
)
from epitravel.models._forecasting.network import network_of
from epitravel.models._forecasting.outlook import (
    affordable,
    days_in,
    futures,
    history_of,
    incomplete_in,
    quantiles_of,
    reports_in,
)
from epitravel.models._forecasting.series import reports_until
from epitravel.models.count_model import FORECAST_MODEL, CountModel
from epitravel.models.scores import QUANTILES
from epitravel.tidy.checks import as_date, check_range

__all__ = [
    "as_hubverse",
    "backtest_forecast",
    "fair_scores",
    "forecast_cases",
    "forecast_for_hub",
    "forecast_paths",
    "forecast_scores",
    "incomplete_dates",
    "log_scores",
    "network_of",
    "past_forecasts",
]

_HUB_LEVELS = [0.01, 0.025, *(twentieths / 20 for twentieths in range(1, 20)), 0.975, 0.99]
_WEEKLY_TARGET = "wk inc case"


def forecast_cases(
    cases: pd.DataFrame,
    flows: pd.DataFrame | None = None,
    places: pd.DataFrame | None = None,
    *,
    until: str | pd.Timestamp | None = None,
    days: int = 7,
    seed: int = 0,
    model: CountModel | None = None,
    weeks: int | None = None,
    incomplete: int | None = None,
) -> pd.DataFrame:
    """Return seven quantiles of each place's new cases in the `days` after `until`.

    Parameters
    ----------
    cases
        Daily or weekly counts, new or cumulative. A fall counts as no new cases.
    flows
        Any network, dated or not, in any one unit. Without it, travel is estimated if the places
        have a `latitude` and a `longitude`, and is otherwise left out.
    places
        The `population` of every place in the cases. Without it, they are taken as equal.
    until
        Nothing dated later is used. By default, the last date of the cases.
    days
        How far to look ahead; whole weeks, for weekly counts.
    seed
        The same seed gives the same forecast.
    model
        Other settings than `FORECAST_MODEL`'s.
    weeks
        Instead of `days`, forecast each of so many weeks alone.
    incomplete
        How many of the latest reports are still filling in. The forecast is made from those before
        them, for the same dates. By default they are the `incomplete_dates`, or none for a `model`
        without `clumps`.

    Returns
    -------
    DataFrame
        `place`, with `weeks` also `week_ending`, then `q025`, `q10`, `q25`, `q50`, `q75`, `q90`
        and `q975`. The highest median comes first.

    Examples
    --------
    >>> from epitravel import simulate_outbreak
    >>> o = simulate_outbreak(places=30)
    >>> table = forecast_cases(o.cases, o.flows, o.places, until="2020-01-20")
    >>> table.set_index("place").head(2)[["q50"]].round(-3)
                 q50
    place
    Plovuzmoor  9000
    Ulmiquell   4000
    """
    if weeks is not None and days != 7:
        raise InputError(f"give either {option('days')} or {option('weeks')}")
    if weeks is not None:
        days = days_in(weeks)
    paths = forecast_paths(
        cases, flows, places, until=until, days=days, seed=seed, model=model, incomplete=incomplete
    )
    if weeks is None:
        totals = _totals(paths, 1).droplevel("week_ending")
    else:
        totals = _totals(paths, days // 7)
    table = _quantile_table(totals, QUANTILES).reset_index()
    first_median = table.groupby("place", observed=True)["q50"].transform("first")
    table = table.iloc[np.argsort(-first_median.to_numpy(), kind="stable")].reset_index(drop=True)
    # As text, since Parquet keeps these as JSON.
    table.attrs = {"until": paths.attrs["until"], "days": days}
    return table


def forecast_paths(
    cases: pd.DataFrame,
    flows: pd.DataFrame | None = None,
    places: pd.DataFrame | None = None,
    *,
    until: str | pd.Timestamp | None = None,
    days: int = 7,
    seed: int = 0,
    model: CountModel | None = None,
    incomplete: int | None = None,
) -> pd.DataFrame:
    """Return the simulated futures behind `forecast_cases`, whose arguments these are.

    There is a column per path, and a row per `date` and `place`. A date is the last day of a daily
    or weekly report. Quantiles cannot be added up, but paths can: `paths.sum().quantile(0.9)`
    speaks of all places together, and `paths.groupby("date").sum()` gives the fan of their curve.
    """
    check_range("seed", seed, 0)
    reports = reports_until(cases, until)
    ahead = reports_in(days, reports.step)
    if incomplete is None and model and not model.clumps:
        incomplete = 0
    history = history_of(reports, incomplete)
    names = history.counts.index
    network = network_of(flows, places, names, reports.today)
    model = model or affordable(FORECAST_MODEL, len(names) * (history.behind + ahead))
    drawn = futures(history, network, ahead, seed, model)
    dates = pd.date_range(reports.today, periods=ahead + 1, freq=f"{reports.step}D")[1:]
    rows = pd.MultiIndex.from_product([dates, names], names=["date", "place"])
    table = pd.DataFrame(drawn.reshape(len(rows), -1), rows, copy=False)
    table.attrs = {"until": str(reports.today.date())}
    return table


def incomplete_dates(
    cases: pd.DataFrame, *, until: str | pd.Timestamp | None = None
) -> pd.DatetimeIndex:
    """Return the last days of the latest reports that look as if they are still filling in.

    A report's total is expected to equal that of a week before, less any decline in the week before
    that. If the last is expected to have 20 cases (100 for a week) and has under half, it is
    incomplete, and so is each day before it with under 80%, for a week at most. A fall in one
    place alone does not count, if the others are enough to judge by. A real collapse in cases
    looks the same.
    """
    reports = reports_until(cases, until)
    dates = reports.counts.columns
    return dates[len(dates) - incomplete_in(reports, None) :]


def forecast_for_hub(
    cases: pd.DataFrame,
    flows: pd.DataFrame | None = None,
    places: pd.DataFrame | None = None,
    *,
    weeks: int = 4,
    target: str | None = None,
    until: str | pd.Timestamp | None = None,
    seed: int = 0,
    incomplete: int | None = None,
) -> pd.DataFrame:
    """Return a forecast hub's submission: 23 quantiles, for horizons 0 to `weeks` - 1.

    The round, or `reference_date`, is the last day of the first week to be forecast. `target` is
    the hub's name for the counts, by default "wk inc case". The rest is as for `forecast_cases`.
    """
    days = days_in(weeks)
    paths = forecast_paths(
        cases, flows, places, until=until, days=days, seed=seed, incomplete=incomplete
    )
    table = _quantile_table(_totals(paths, days // 7), {level: level for level in _HUB_LEVELS})
    return _long(table, table.index.get_level_values("week_ending").min(), target or _WEEKLY_TARGET)


def as_hubverse(
    forecast: pd.DataFrame,
    *,
    target: str | None = None,
    until: str | pd.Timestamp | None = None,
    days: int | None = None,
) -> pd.DataFrame:
    """Return the seven quantiles of `forecast_cases` in the hubs' long layout.

    Weeks are dated as by `forecast_for_hub`, which has the 23 quantiles that hubs ask for. A single
    period is horizon 1. Its dates are in the table's `attrs`, which a merge or a CSV file loses;
    then give `until`, the last day before the period, and its `days`.
    """
    if missing := [name for name in ("place", *QUANTILES) if name not in forecast]:
        raise InputError(f"the forecast has no column {', '.join(missing)}")
    if "week_ending" in forecast:
        ends = pd.to_datetime(forecast["week_ending"])
        start, days = ends.min(), 7
    else:
        until, days = until or forecast.attrs.get("until"), days or forecast.attrs.get("days")
        if until is None or days is None:
            raise InputError(
                "this forecast has lost its dates, as a merge or a CSV file does; give until, the "
                "last day before the period, and days, its length"
            )
        start = as_date("until", until)
        ends = start + pd.Timedelta(days=days)
    table = forecast.assign(week_ending=ends).set_index(["place", "week_ending"])
    target = target or (_WEEKLY_TARGET if days == 7 else f"{days} day inc case")
    return _long(table[list(QUANTILES)].rename(columns=QUANTILES), start, target, days)


def _totals(paths: pd.DataFrame, periods: int) -> pd.DataFrame:
    """Add the paths up over equal periods, giving a row per place and period."""
    dates, names = (paths.index.unique(level) for level in ("date", "place"))
    reports = len(dates) // periods
    totals = paths.to_numpy().reshape(periods, reports, len(names), -1).sum(axis=1)
    rows = pd.MultiIndex.from_product(
        [names, dates[reports - 1 :: reports]], names=["place", "week_ending"]
    )
    return pd.DataFrame(totals.swapaxes(0, 1).reshape(len(rows), -1), rows)


def _quantile_table(totals: pd.DataFrame, levels: dict) -> pd.DataFrame:
    values = quantiles_of(totals.to_numpy(), list(levels.values()))
    return pd.DataFrame(values, totals.index, list(levels))


def _long(table: pd.DataFrame, reference: pd.Timestamp, target: str, days: int = 7) -> pd.DataFrame:
    """`table` has a row per place and last day, and a column per level."""
    values = table.stack()
    place, end, level = map(values.index.get_level_values, range(3))
    return pd.DataFrame(
        {
            "reference_date": str(reference.date()),
            "target": target,
            "horizon": (end - reference).days // days,
            "location": place,
            "target_end_date": end.strftime("%Y-%m-%d"),
            "output_type": "quantile",
            "output_type_id": level,
            "value": values.to_numpy(),
        }
    )
