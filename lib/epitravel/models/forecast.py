"""How many next week: the count model on an analyst's tables, and its backtest."""

from dataclasses import replace

import numpy as np
import pandas as pd

from epitravel.errors import InputError, notify, without_notices
from epitravel.models._checks import check_range
from epitravel.models._series import Reports, evened_out, network_of, reports_until
from epitravel.models.count_model import CountModel, Network
from epitravel.models.scores import QUANTILES, by_origin, interval_score

__all__ = [
    "as_hubverse",
    "backtest_forecast",
    "forecast_cases",
    "forecast_scores",
    "network_of",
    "past_forecasts",
]

# By the days from one report to the next.
_FEWEST_COUNTS, _BETWEEN_ORIGINS = {1: 5, 7: 3}, {1: 3, 7: 1}
_FURTHEST = 56
_BASELINE = [f"baseline_{name}" for name in QUANTILES]


def forecast_cases(
    cases: pd.DataFrame,
    flows: pd.DataFrame,
    places: pd.DataFrame,
    *,
    until: str | pd.Timestamp | None = None,
    days: int = 7,
    seed: int = 0,
    model: CountModel | None = None,
) -> pd.DataFrame:
    """Return seven quantiles of each place's new cases in the `days` after `until`.

    Parameters
    ----------
    cases
        Daily or weekly counts, new or cumulative. A fall counts as no new cases.
    flows
        Any network, dated or not, in any one unit.
    places
        The `population` of every place in the cases.
    until
        Nothing dated later is used. By default, the last date of the cases.
    days
        How far to look ahead; whole weeks, for weekly counts.
    seed
        The same seed gives the same forecast.
    model
        Other settings than the book's.

    Returns
    -------
    `place`, `q025`, `q10`, `q25`, `q50`, `q75`, `q90` and `q975`, highest median first.

    Examples
    --------
    >>> from epitravel import simulate_outbreak
    >>> o = simulate_outbreak(places=30)
    >>> table = forecast_cases(o.cases, o.flows, o.places, until="2020-01-20")
    >>> table.set_index("place").head(2)[["q50"]].round(-3)
                  q50
    place
    Plovuzmoor  10000
    Ulmiquell    5000
    """
    check_range("seed", seed, 0)
    reports = reports_until(cases, until)
    network = network_of(flows, places, reports.counts.index, reports.today)
    table = _forecast(reports, network, days, seed, model or CountModel())
    table = table.sort_values("q50", ascending=False, kind="stable").reset_index()
    # Weekly counts are forecast from the latest report.
    overdue = (reports.today - reports.counts.columns[-1]).days % reports.step
    table.attrs = {"until": reports.today - pd.Timedelta(days=overdue), "days": days}
    return table


def past_forecasts(
    cases: pd.DataFrame,
    flows: pd.DataFrame,
    places: pd.DataFrame,
    *,
    until: str | pd.Timestamp | None = None,
    days: int = 7,
    seed: int = 0,
    model: CountModel | None = None,
    latest: int | None = None,
) -> pd.DataFrame:
    """Forecast again from the fifth daily count and every third after, or from every week.

    The arguments are those of `forecast_cases`. A row has the `origin`, the `place`, its total
    `so_far`, the count then `seen`, our quantiles, and those of a baseline (`baseline_q50` and so
    on) that expects the latest week's rate to go on.
    `latest` keeps only so many of the last origins.
    """
    check_range("seed", seed, 0)
    whole = reports_until(cases, until)
    ahead, dates = _steps(days, whole.step), whole.counts.columns
    fewest, parts, failure = _FEWEST_COUNTS[whole.step], [], ""
    final = network_of(flows, places, whole.counts.index, whole.today)
    origins = range(fewest - 1, len(dates) - ahead, _BETWEEN_ORIGINS[whole.step])
    for position in origins[-latest:] if latest else origins:
        origin = dates[position]
        try:
            with without_notices():
                known = reports_until(cases, origin)
                names = known.counts.index
                same = "date" not in flows and names.equals(whole.counts.index)
                network = final if same else network_of(flows, places, names, origin)
                ours = _forecast(known, network, days, seed, model or CountModel(paths=400))
        except InputError as error:
            failure = f"{origin.date()}: {error}"
            continue
        ours[_BASELINE] = _baseline(known, days, seed)
        seen = whole.counts.iloc[:, position + 1 : position + 1 + ahead].sum(axis=1)
        parts.append(ours.assign(origin=origin, so_far=known.counts.sum(axis=1), seen=seen))
    if not parts:
        raise InputError(
            f"no past forecast could be made; the last was tried on {failure}"
            if failure
            else _too_few("a backtest", fewest + ahead, whole)
        )
    if failure:
        notify(f"the backtest passes over the origins with no forecast, such as {failure}")
    return pd.concat(parts).reset_index()[
        ["origin", "place", "so_far", "seen", *QUANTILES, *_BASELINE]
    ]


def forecast_scores(past: pd.DataFrame) -> dict[str, float]:
    """Score rows of `past_forecasts`, on ln(1 + count).

    Returns their number, our mean interval `score`, the `baseline`'s, the `ratio`, and the shares
    of outcomes that the 50% and 95% intervals held.
    """
    ours, baseline = (
        interval_score(np.log1p(past[list(columns)]), np.log1p(past["seen"])).mean()
        for columns in (QUANTILES, _BASELINE)
    )
    return {
        "forecasts": len(past),
        "score": ours,
        "baseline": baseline,
        "ratio": ours / baseline if baseline else np.nan,
        "cover_50": past["seen"].between(past["q25"], past["q75"]).mean(),
        "cover_95": past["seen"].between(past["q025"], past["q975"]).mean(),
    }


def backtest_forecast(
    cases: pd.DataFrame,
    flows: pd.DataFrame,
    places: pd.DataFrame,
    *,
    until: str | pd.Timestamp | None = None,
    days: int = 7,
    seed: int = 0,
) -> pd.DataFrame:
    """Return the `forecast_scores` at each past `origin` and, last, over "all" of them."""
    past = past_forecasts(cases, flows, places, until=until, days=days, seed=seed)
    return by_origin(past, forecast_scores)


def as_hubverse(forecast: pd.DataFrame) -> pd.DataFrame:
    """Return a result of `forecast_cases` as the hubs' long table, with its days as horizon 1."""
    today, days = forecast.attrs["until"], forecast.attrs["days"]
    values = forecast.set_index("place").rename(columns=QUANTILES).stack()
    return pd.DataFrame(
        {
            "reference_date": str(today.date()),
            "target": "wk inc case" if days == 7 else f"{days} day inc case",
            "horizon": 1,
            "location": values.index.get_level_values(0),
            "target_end_date": str((today + pd.Timedelta(days=days)).date()),
            "output_type": "quantile",
            "output_type_id": values.index.get_level_values(1),
            "value": values.to_numpy(),
        }
    )


def _forecast(
    reports: Reports, network: Network, days: int, seed: int, model: CountModel
) -> pd.DataFrame:
    step, dates = reports.step, reports.counts.columns
    ahead = _steps(days, step)
    if len(dates) < _FEWEST_COUNTS[step]:
        raise InputError(_too_few("a forecast", _FEWEST_COUNTS[step], reports))
    counts = reports.counts.to_numpy()
    counts = evened_out(counts) if step == 1 else counts
    last = dates[counts.shape[1] - 1]
    if (late := (reports.today - last).days) > 14:
        raise InputError(f"the cases end on {last.date()}, {late} days before the forecast begins")
    if late % step:
        start = reports.today - pd.Timedelta(days=late % step)
        notify(f"the counts are weekly, so the forecast runs from {start.date()}")
    model = replace(model, step=step)
    futures = model.simulate(
        model.fit(counts, network), counts, network, late // step + ahead, seed
    )
    totals = _quantiles(futures[-ahead:].sum(axis=0)).astype(int)
    return pd.DataFrame(totals, reports.counts.index, list(QUANTILES))


def _baseline(reports: Reports, days: int, seed: int, paths: int = 200) -> np.ndarray:
    """Walk on from the latest week's rate, by the place's own past changes, with both signs."""
    counts, ahead = reports.counts.to_numpy(), days // reports.step
    changes = np.diff(counts, axis=1)
    picks = np.random.default_rng(seed).integers(changes.shape[1], size=(ahead, paths))
    signs = np.random.default_rng(seed + 1).choice([-1, 1], picks.shape)
    # A change on the first day lasts through all the days, and one on the last counts once.
    drift = sum(changes[:, picks[k]] * signs[k] * (ahead - k) for k in range(ahead))
    level = ahead * counts[:, -7 // reports.step :].mean(axis=1, keepdims=True)
    spread = np.quantile(np.hstack([drift, -drift]), list(QUANTILES.values()), axis=1).T
    return np.maximum(level + spread, 0)


def _quantiles(totals: np.ndarray) -> np.ndarray:
    return np.quantile(totals, list(QUANTILES.values()), axis=1, method="inverted_cdf").T


def _steps(days: int, step: int) -> int:
    check_range("days", days, 1, _FURTHEST, "[]")
    if days % step:
        unit = "whole days" if step == 1 else "7, 14 or more whole weeks, as the counts are weekly"
        raise InputError(f"days must be {unit}; got {days}")
    return int(days // step)


def _too_few(purpose: str, needed: int, reports: Reports) -> str:
    kind = "daily" if reports.step == 1 else "weekly"
    return (
        f"{purpose} needs {needed} {kind} counts, or {needed + 1} running totals; up to "
        f"{reports.today.date()} the cases give {reports.counts.shape[1]} count(s)"
    )
