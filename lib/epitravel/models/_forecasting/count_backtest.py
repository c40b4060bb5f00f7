"""The forecast of counts, made again from past dates and scored against two rivals."""

from dataclasses import replace

import numpy as np
import pandas as pd

from epitravel.errors import InputError, notify, option, without_notices
from epitravel.models._forecasting.network import network_of
from epitravel.models._forecasting.outlook import (
    FEWEST_COUNTS,
    affordable,
    flat_baseline,
    futures,
    growth_rival,
    history_of,
    incomplete_in,
    quantiles_of,
    reports_in,
    too_few,
)
from epitravel.models._forecasting.series import Reports, reports_until
from epitravel.models.count_model import FORECAST_MODEL, CountModel
from epitravel.models.scores import QUANTILES, by_origin, interval_score, score_ratio, spread_evenly
from epitravel.tidy.checks import check_range, whole_number

# By the days from one report to the next.
_BETWEEN_ORIGINS = {1: 3, 7: 1}
_MODEL = replace(FORECAST_MODEL, paths=400)
_ACTIVE = 5
# Places times reports ahead times origins: a few seconds' work.
_MOST_WORK = 110_000
_COLUMNS = {
    "ours": list(QUANTILES),
    "baseline": [f"baseline_{name}" for name in QUANTILES],
    "rival": [f"rival_{name}" for name in QUANTILES],
}


def past_forecasts(
    cases: pd.DataFrame,
    flows: pd.DataFrame | None = None,
    places: pd.DataFrame | None = None,
    *,
    until: str | pd.Timestamp | None = None,
    days: int = 7,
    seed: int = 0,
    model: CountModel | None = None,
    latest: int | None = None,
    incomplete: int | None = None,
    origins: int | None = None,
) -> pd.DataFrame:
    """Forecast again from the fifth daily count and every third after, or from every week.

    The arguments are those of `forecast_cases`. A row has the `origin`, the `place`, its total
    `so_far`, the count then `seen`, and our quantiles. Then come those of a baseline that expects
    the latest week's rate to go on (`baseline_q50` and so on), and of the fair rival (`rival_q50`),
    which is the place's `last_week` times the growth of the total. A place is `active` if that
    week had five cases or more.

    `latest` keeps only so many of the last origins, and `origins` only so many, evenly spread.
    Reports that are incomplete or were never made are not scored.
    """
    model = model or _MODEL
    if incomplete is None and not model.clumps:
        incomplete = 0
    whole = reports_until(cases, until)
    dates = _origins(whole, days, incomplete)
    chosen = spread_evenly(dates[-latest:] if latest else dates, _checked(origins))
    return _rows(whole, flows, places, chosen, days, seed, model, incomplete)


def backtest_forecast(
    cases: pd.DataFrame,
    flows: pd.DataFrame | None = None,
    places: pd.DataFrame | None = None,
    *,
    until: str | pd.Timestamp | None = None,
    days: int = 7,
    seed: int = 0,
    incomplete: int | None = None,
    origins: int | None = None,
) -> pd.DataFrame:
    """Return `forecast_scores` and `fair_scores` at each past `origin` and over "all" of them.

    `origins` is the most to score, evenly spread. By default that is all of them or, with a
    notice, as many as take a few seconds.
    """
    whole = reports_until(cases, until)
    dates = _origins(whole, days, incomplete)
    per_origin = len(whole.counts) * reports_in(days, whole.step)
    most = max(3, _MOST_WORK // per_origin)
    model = _MODEL
    if origins is None and len(dates) > most:
        origins, model = most, affordable(_MODEL, per_origin * most)
        notify(
            f"to save time, the backtest uses {origins} origins, evenly spread, with "
            f"{model.paths} paths; for all of them, give {option('origins', len(dates))}"
        )
    chosen = spread_evenly(dates, _checked(origins))
    past = _rows(whole, flows, places, chosen, days, seed, model, incomplete)
    return by_origin(past, lambda rows: forecast_scores(rows) | fair_scores(rows))


def log_scores(past: pd.DataFrame, of: str = "ours") -> np.ndarray:
    """Return each row's interval score on ln(1 + count): "ours", the "baseline" or the "rival"."""
    return interval_score(np.log1p(past[_COLUMNS[of]]), np.log1p(past["seen"]))


def forecast_scores(past: pd.DataFrame) -> dict[str, float]:
    """Score rows of `past_forecasts`, on ln(1 + count).

    Returns their number, our mean interval `score`, the flat `baseline`'s, the `ratio`, and the
    shares of outcomes that the 50% and 95% intervals held.
    """
    ours, baseline = log_scores(past).mean(), log_scores(past, "baseline").mean()
    return {
        "forecasts": len(past),
        "score": ours,
        "baseline": baseline,
        "ratio": ours / baseline if baseline else np.nan,
        "cover_50": past["seen"].between(past["q25"], past["q75"]).mean(),
        "cover_95": past["seen"].between(past["q025"], past["q975"]).mean(),
    }


def fair_scores(past: pd.DataFrame) -> dict[str, float]:
    """Score rows of `past_forecasts` against the growth rival, with `score_ratio`'s intervals.

    `ratio_lower` and `ratio_upper` bound the ratio to the flat baseline. Then come the `rival`'s
    mean score, `rival_ratio`, `rival_lower`, `rival_upper`, the share `above_median` (a tie counts
    half), and the numbers of `places` and `origins`. For the `active` forecasts alone, there are
    `active_score`, `active_ratio` to the rival, `active_lower`, `active_upper`,
    `active_above_median`, `active_cover_95`, `active_places` and `active_origins`.
    """

    def against(rows: pd.DataFrame, other: str) -> dict[str, float]:
        return score_ratio(log_scores(rows), log_scores(rows, other), rows["place"], rows["origin"])

    def above_median(rows: pd.DataFrame) -> float:
        return (np.sign(rows["seen"] - rows["q50"]).mean() + 1) / 2

    active = past[past["active"]]
    flat, fair, busy = against(past, "baseline"), against(past, "rival"), against(active, "rival")
    return {
        "ratio_lower": flat["lower"],
        "ratio_upper": flat["upper"],
        "rival": log_scores(past, "rival").mean(),
        **{f"rival_{name}": fair[name] for name in ("ratio", "lower", "upper")},
        "above_median": above_median(past),
        "places": fair["places"],
        "origins": fair["origins"],
        "active": len(active),
        "active_score": pd.Series(log_scores(active)).mean(),
        **{f"active_{name}": busy[name] for name in ("ratio", "lower", "upper")},
        "active_above_median": above_median(active),
        "active_cover_95": active["seen"].between(active["q025"], active["q975"]).mean(),
        "active_places": busy["places"],
        "active_origins": busy["origins"],
    }


def _checked(origins: int | None) -> int | None:
    return None if origins is None else whole_number("origins", origins, 1)


def _origins(whole: Reports, days: int, incomplete: int | None) -> list[pd.Timestamp]:
    ahead, fewest = reports_in(days, whole.step), FEWEST_COUNTS[whole.step]
    if short := incomplete_in(whole, incomplete):
        notify(
            f"the last {short} report(s) are taken as incomplete, and are not scored; if they "
            f"are complete, give {option('incomplete', 0)}"
        )
    first = fewest - 1 + int(incomplete or 0)
    dates = list(whole.counts.columns[first : -ahead - short : _BETWEEN_ORIGINS[whole.step]])
    if not dates:
        raise InputError(too_few("a backtest", first + 1 + ahead + short, whole))
    return dates


def _rows(
    whole: Reports,
    flows: pd.DataFrame | None,
    places: pd.DataFrame | None,
    origins: list[pd.Timestamp],
    days: int,
    seed: int,
    model: CountModel,
    incomplete: int | None,
) -> pd.DataFrame:
    check_range("seed", seed, 0)
    ahead = reports_in(days, whole.step)
    names = whole.counts.index
    dated = flows is not None and "date" in flows
    network = network_of(flows, places, names, whole.today)
    reports_ago = np.arange(whole.counts.shape[1])[::-1]
    never_made = reports_ago < whole.silent.to_numpy()[:, None]
    unknown = (whole.mended != whole.counts) | never_made
    parts, failure = [], ""
    for origin in origins:
        try:
            with without_notices():
                history = history_of(whole.as_on(origin), incomplete)
                if dated or not names.equals(history.counts.index):
                    network = network_of(flows, places, history.counts.index, origin)
                    names = history.counts.index
                paths = futures(history, network, ahead, seed, model)
        except InputError as error:
            failure = f"{origin.date()}: {error}"
            continue
        now = whole.counts.columns.get_loc(origin)
        rows = pd.DataFrame({"origin": origin}, names).assign(
            so_far=whole.counts.iloc[:, : now + 1].sum(axis=1),
            seen=whole.counts.iloc[:, now + 1 : now + 1 + ahead].sum(axis=1),
        )
        rows[_COLUMNS["ours"]] = quantiles_of(paths.sum(axis=0))
        rows[_COLUMNS["baseline"]] = flat_baseline(history, ahead, seed)
        rows[_COLUMNS["rival"]] = growth_rival(history, ahead)
        rows = rows.assign(
            last_week=history.last_week, active=history.last_week.round(6) >= _ACTIVE
        )
        parts.append(rows[~unknown.iloc[:, now + 1 : now + 1 + ahead].any(axis=1)[names]])
    if not parts:
        raise InputError(f"no past forecast could be made; the last was tried on {failure}")
    if failure:
        notify(f"the backtest passes over the origins with no forecast, such as {failure}")
    if stopped := (whole.silent > 0).sum():
        notify(f"{stopped} place(s) have stopped reporting, and are scored only until they did")
    past = pd.concat(parts).reset_index()
    return past[["origin", *past.columns.drop("origin")]]
