"""The sections that look ahead, each judged by its backtest on the same files."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from epitravel.display.figures import BLUE, RED, panel
from epitravel.errors import FitError, InputError, without_notices
from epitravel.models._forecasting.series import reports_until
from epitravel.models.first_reports import backtest_next, where_next
from epitravel.models.forecast import (
    forecast_cases,
    forecast_scores,
    incomplete_dates,
    past_forecasts,
)
from epitravel.models.scores import by_origin
from epitravel.report._section import (
    Section,
    count,
    date_text,
    figure,
    in_words,
    paragraph,
    table,
)
from epitravel.report._situation import Situation

_ORIGINS, _FEWEST_ORIGINS = 8, 3
_CLEAR_GAIN, _LOWEST_COVER = 0.9, 0.85
_NO_TEST = "These files are too short to test it on, so we cannot say how good it is here."


def next_reports(situation: Situation, checked: Section) -> Section:
    reached = situation.totals.index[situation.totals > 0]
    destinations = pd.Index(situation.flows["destination"].unique())
    if destinations.difference([*reached, situation.source]).empty:
        return Section("Every destination in the flows has already reported a case.")
    given = {"flows": situation.flows, "source": situation.source, "cases": situation.cases}
    chances = where_next(**given, until=situation.today).set_index("place")["probability"]
    likeliest = [f"{place} ({_percent(p)})" for place, p in chances[:3].items()]
    answer = (
        f"Of the {count(len(chances), 'place')} with no case yet, we expect about "
        f"{chances.sum():.0f} to report one within 14 days. Likeliest: {in_words(likeliest)}."
    )
    if unwatched := len(chances.index.difference(situation.totals.index)):
        answer += f" {unwatched:,} of them have no rows in the cases, and may not be reporting."
    top = 100 * chances[:10][::-1]
    axes = panel("Chance of a first report, %", "Place", size="wide", xlim=(0, 100))
    axes.barh(range(len(top)), top, color=BLUE, tick_label=[name[:24] for name in top.index])
    body = [
        figure(axes, "The likeliest places", "A place with no report may still have cases."),
        table((100 * chances).to_frame("chance, %"), "Chance of a first report in 14 days", 1),
    ]
    try:
        with without_notices():
            past = backtest_next(**given, until=situation.today)
    except (InputError, FitError) as error:
        return Section(answer, "untested", _NO_TEST, [*body, paragraph(f"No backtest: {error}.")])
    overall = past.iloc[-1]
    calibrated = 0.5 * overall["expected"] <= overall["seen"] <= 2 * overall["expected"]
    good = overall["ratio"] < _CLEAR_GAIN
    verdict = (
        "better than"
        if good
        else "no better than"
        if overall["ratio"] >= 1
        else "little better than"
    )
    trust = (
        f"On {count(len(past) - 1, 'past date')} it did {verdict} ignoring travel. It expected "
        f"{overall['expected']:.0f} first reports, and {overall['seen']:.0f} came."
    ) + " Do not rely on these chances." * (not (good and calibrated))
    trust += " It also assumes one source, which the checks doubt." * (checked.grade == "weak")
    about = (
        "The backtest repeats the forecast from past dates. The Brier score is its mean squared "
        "miss, and a ratio below 1 beats a baseline that ignores travel. The AUC is how often a "
        "place that reported was ranked above one that did not."
    )
    decimals = {"expected": 1, "brier": 3, "baseline": 3}
    body += [paragraph(about), table(past.loc[:, :"ratio"], "Backtest of first reports", decimals)]
    return Section(answer, *_graded(good and calibrated, len(past) - 1, trust), body)


def next_week(situation: Situation) -> Section:
    given = situation.cases, situation.flows, situation.populated_places()
    ahead = forecast_cases(*given, until=situation.today)
    start, ahead = pd.Timestamp(ahead.attrs["until"]), ahead.set_index("place")
    with without_notices():
        reports = reports_until(situation.cases, situation.today)
    latest = reports.counts.iloc[:, -7 // reports.step :].sum(axis=1)
    rows = (
        pd.DataFrame(
            {
                "last week": latest,
                "next week": ahead["q50"],
                "low": ahead["q025"],
                "high": ahead["q975"],
            }
        )
        .loc[ahead.index]
        .astype(float)
    )
    largest = [
        f"{place}, about {_rough(row['next week'])} ({_rough(row['low'])} to "
        f"{_rough(row['high'])}), after {row['last week']:,.0f} last week"
        for place, row in rows[:3].iterrows()
    ]
    end = date_text(start + pd.Timedelta(days=7))
    answer = f"Most new cases in the week to {end}: {'; '.join(largest)}."
    note = "The dot is the middle forecast, and the line should hold the outcome 19 times in 20."
    body = [figure(_ranges(rows[:10][::-1]), "The largest forecasts", note)]
    body.append(table(rows, "New cases next week, with 95% ranges", 0))
    with without_notices():
        if len(filling_in := incomplete_dates(situation.cases, until=situation.today)):
            answer += (
                f" The latest {count(len(filling_in), 'report')} may be incomplete, so the "
                "forecast starts from the counts before, and last week's figures may be too low."
            )
    try:
        with without_notices():
            past = past_forecasts(*given, until=situation.today, latest=_ORIGINS)
    except (InputError, FitError) as error:
        return Section(answer, "untested", _NO_TEST, [*body, paragraph(f"No backtest: {error}.")])
    scores = by_origin(past, forecast_scores)
    ratio, cover = scores.iloc[-1][["ratio", "cover_95"]]
    verdict = f"scored {1 - ratio:.0%} better than" if ratio < 1 else "did no better than"
    good = ratio < 1 and cover >= _LOWEST_COVER
    trust = (
        f"On {count(len(scores) - 1, 'past date')} it {verdict} repeating last week's count, and "
        f"its ranges held {cover:.0%} of the outcomes, against the 95% promised. "
    ) + ("It cannot foresee a change in testing or behaviour." if good else "Do not rely on it.")
    about = (
        "The backtest repeats the forecast from past dates, with the later counts hidden. The "
        "score charges for both width and misses, and a ratio below 1 beats last week's count. "
        "Held is the share of outcomes inside the 95% range."
    )
    shown = scores[["origin", "score", "baseline", "ratio"]].assign(held=scores["cover_95"])
    body += [paragraph(about), table(shown, "Backtest of the counts")]
    return Section(answer, *_graded(good, len(scores) - 1, trust), body)


def _graded(good: bool, origins: int, trust: str) -> tuple[str, str]:
    if good and origins < _FEWEST_ORIGINS:
        return "weak", f"{trust} So short a test may have gone well by luck."
    return "fair" if good else "weak", trust


def _ranges(rows: pd.DataFrame) -> Axes:
    axes = panel("New cases in a week", "Place", size="wide")
    axes.set_xscale("symlog", linthresh=1)
    at = np.arange(len(rows))
    axes.hlines(at, rows["low"], rows["high"], BLUE)
    axes.scatter(rows["next week"], at, 30, BLUE, label="next week")
    axes.scatter(rows["last week"], at, 60, RED, marker="|", label="last week")
    axes.set_yticks(at, [name[:24] for name in rows.index])
    return axes


def _percent(chance: float) -> str:
    return "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"


def _rough(number: float) -> str:
    """Two significant figures are all that a forecast can bear."""
    return f"{float(f'{number:.2g}'):,.0f}"
