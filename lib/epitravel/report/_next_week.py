"""How many cases to plan for, and how that forecast has done on these files."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from epitravel.errors import FitError, InputError, without_notices
from epitravel.models._forecasting.outlook import affordable, quantiles_of, rival_quantiles
from epitravel.models.count_model import FORECAST_MODEL
from epitravel.models.forecast import log_scores, past_forecasts
from epitravel.models.scores import interval_score
from epitravel.report._confidence import (
    UNTESTED,
    Comparison,
    compare,
    general_doubts,
    hardest,
    ratios_text,
)
from epitravel.report._section import Section, paragraph, table
from epitravel.report._situation import Situation
from epitravel.report._words import count, days_ending, in_words, rough, sentence

_NAMED, _TESTS = 3, 8
_RANGE = {"low": 0.025, "middle": 0.5, "high": 0.975}
_LOWEST_COVER, _MOST = 0.85, 0.75
# A forecast that is fewer cases than this out of line would not change a plan.
_LEAP = 10
# Negative binomial sizes for the rule of no change, which gets whichever suits these counts.
_NO_CHANGE_SIZES = (2, 5)
_PAST_MODEL = replace(FORECAST_MODEL, paths=400)
_TRAVEL = {
    "measured": "The forecast uses recent cases and the travel in the files.",
    "estimated": "The forecast uses recent cases and estimated travel.",
    "": "The forecast uses recent cases alone.",
}


def next_week(situation: Situation) -> Section:
    days = situation.settings.forecast_days
    by_place = situation.paths.groupby("place").sum()
    rows = pd.DataFrame(
        quantiles_of(by_place.to_numpy(), list(_RANGE.values())), by_place.index, list(_RANGE)
    )
    rows = rows.sort_values(["middle", "high"], ascending=False, kind="stable")
    # The model cannot tell a place that the disease has yet to reach from one that it never will.
    waiting = situation.totals.reindex(rows.index) <= 0
    rows, total = rows[~waiting], by_place.sum()
    low, middle, high = _range_of(total)
    period = days_ending(situation.today + pd.Timedelta(days=days), days)
    answer = (
        f"Plan for {rough(low)} to {rough(high)} new cases from {period}. The middle forecast is "
        f"{rough(middle)}."
    )
    with suppress(InputError):
        rows.insert(0, "latest week", situation.weeks.latest)
        if not situation.weeks.many_missing:
            latest = "the latest week" if days == 7 else "the latest week's pace"
            answer += " " + _against(latest, total * 7 / days, rows["latest week"].sum())
    leading = rows[rows["middle"] > 0][:_NAMED]
    ranges = [
        f"{n} (between {rough(r['low'])} and {rough(r['high'])})" for n, r in leading.iterrows()
    ]
    facts = {"Most expected in": in_words(ranges)} if ranges else {}
    about = (
        f"{_TRAVEL[situation.travel]} Each range, from low to high, is meant to hold the count 19 "
        "times in 20. The places' ranges do not add up to the total's, since they will not all "
        "run high or low together, and their middles add up to less than its middle."
    )
    if len(leaps := _leaps(rows, days)):
        about += (
            f" Doubt the forecast for {in_words(leaps, 2 * _NAMED)}. The middle there rises over "
            "twice as steeply as in all the places together, perhaps because it counts on cases "
            "from elsewhere."
        )
    if waiting.any():
        about += " Places that have never reported a case count in the total, but are not listed."
    body = [paragraph(about), table(rows.astype(float), f"Forecast of new cases, {period}")]
    grade, trust, evidence = _tested(situation)
    trust += (
        " It cannot foresee a peak, or a change in testing or control. For a place that is "
        "rising, plan on the upper half of its range."
    )
    return Section(answer, grade, trust, body + evidence, facts)


def _leaps(rows: pd.DataFrame, days: int) -> pd.Index:
    """Return the places whose middle forecast is far above what the common trend would give."""
    if "latest week" not in rows:
        return rows.index[:0]
    latest = rows["latest week"]
    growth = max(rows["middle"].sum() / max(latest.sum(), 1), days / 7)
    return rows.index[rows["middle"] > 2 * growth * latest + _LEAP]


def _range_of(totals: pd.Series) -> list[float]:
    return list(quantiles_of(totals.to_numpy(), list(_RANGE.values())).astype(float))


def _against(name: str, weekly: pd.Series, latest: float) -> str:
    """A middle forecast a little below the latest count is no sign that an outbreak is receding."""
    low, high = weekly.quantile([_RANGE["low"], _RANGE["high"]])
    if low > latest:
        return f"Even the low end would be a rise on {name}."
    if high < latest:
        return f"Even the high end would be a fall from {name}."
    if (weekly > latest).mean() >= _MOST:
        return f"A rise on {name} is likelier than a fall."
    if weekly.median() < latest:
        return f"That is below {name}, but cases may yet rise: do not count on a fall."
    return "The range allows both a rise and a fall."


def _tested(situation: Situation) -> tuple[str, str, list[str]]:
    """Return the grade, its reasons, and the evidence."""
    try:
        with without_notices():
            past, totals = _past(situation)
    except (InputError, FitError) as error:
        doubts = general_doubts(situation, 0)
        evidence = [paragraph(f"It has not been tested. {sentence(str(error))}")]
        return "weak" if doubts else "untested", " ".join([*doubts, UNTESTED]), evidence
    tests, held = len(totals), totals["held"].sum()
    doubts = general_doubts(situation, tests)
    kind = "overlapping test" if situation.reports.step == 1 else "test"
    reasons = [f"The total fell inside its range in {held} of {count(tests, kind)} on past dates."]
    above, below = ((sign * (totals["came"] - totals["middle"]) > 0).sum() for sign in (1, -1))
    if tests > 3 and above >= _MOST * tests:
        reasons.append(f"In {above}, more cases came than the middle forecast, so lean high.")
    elif tests > 3 and below >= _MOST * tests:
        reasons.append(f"In {below}, fewer cases came than the middle forecast.")
    about = "To test the forecast, we made it again from past dates with the later counts hidden."
    earned = False
    if len(active := past[past["active"]]):
        comparisons = _against_rules(active, situation.settings.forecast_days)
        worst = hardest(comparisons)
        cover = active["seen"].between(active["q025"], active["q975"]).mean()
        earned = worst.won and cover >= _LOWEST_COVER and held >= _MOST * tests
        reasons.append(f"Place by place, the forecast was {worst.verdict} {worst.rule}.")
        if cover < _LOWEST_COVER:
            reasons.append(f"The places' ranges held only {cover:.0%} of the time.")
        about += (
            " Places with no cases are easy to forecast, so only busy ones count: those with five "
            f"cases or more in the week before. That gave {count(len(active), 'forecast')} "
            f"for {count(active['place'].nunique(), 'place')}, and the ranges held {cover:.0%} of "
            f"them. {ratios_text(comparisons)}"
        )
    else:
        reasons.append("No place had enough cases for a real test.")
    evidence = [paragraph(about), table(totals, "Past forecasts of the total, and what came")]
    return "fair" if earned and not doubts else "weak", " ".join(reasons + doubts), evidence


def _against_rules(past: pd.DataFrame, days: int) -> list[Comparison]:
    mean, seen = (past["last_week"].to_numpy() + 0.5) * days / 7, np.log1p(past["seen"])
    same = [interval_score(np.log1p(rival_quantiles(mean, k)), seen) for k in _NO_CHANGE_SIZES]
    errors = {
        "assuming no change": min(same, key=np.sum),
        "assuming that each place follows the total's trend": log_scores(past, "rival"),
    }
    ours = log_scores(past)
    return [compare(rule, ours, theirs, past) for rule, theirs in errors.items()]


def _past(situation: Situation) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the latest past forecasts by place, and those of the total."""
    days, reports = situation.settings.forecast_days, situation.reports
    model = affordable(_PAST_MODEL, _TESTS * len(reports.counts) * days // reports.step)
    settings: dict[str, Any] = {
        "days": days,
        "incomplete": situation.settings.incomplete,
        "model": model,
    }
    past = past_forecasts(
        situation.cases, situation.flows, situation.places, latest=_TESTS, **settings
    )
    if past.empty:
        raise InputError("no place has reported throughout")
    rows = []
    for origin, scored in past.groupby("origin"):
        paths = situation.forecast(until=origin, **settings)
        total = paths[paths.index.isin(scored["place"], level="place")].sum()
        rows.append([origin, *_range_of(total), scored["seen"].sum()])
    totals = pd.DataFrame(rows[::-1], columns=["made on", *_RANGE, "came"])
    return past, totals.assign(held=totals["came"].between(totals["low"], totals["high"]))
