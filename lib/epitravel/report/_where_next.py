"""Which places may report their first case, and how that forecast has done on these files."""

import pandas as pd

from epitravel.display.figures import RED, panel
from epitravel.errors import FitError, InputError, option, without_notices
from epitravel.models._forecasting.waiting import seen_until
from epitravel.models.first_reports import past_chances, recent_rate, where_next
from epitravel.report._confidence import (
    UNTESTED,
    Comparison,
    compare,
    general_doubts,
    hardest,
    ratios_text,
)
from epitravel.report._maps import next_map
from epitravel.report._section import Section, figure, paragraph, table
from epitravel.report._situation import Situation
from epitravel.report._words import (
    count,
    date_text,
    days_ending,
    in_words,
    label,
    percent,
    rough,
    sentence,
)

_NAMED, _TESTS = 3, 12
# A place that has stayed silent after this chance, on so many dates, is not like the others.
_NEAR_CERTAIN, _OVERDUE = 0.9, 3


def next_reports(situation: Situation, checked: Section) -> Section:
    if not situation.travel:
        raise InputError(
            f"it needs each place's population, latitude and longitude ({option('places')}), or "
            f"counts of travellers ({option('flows')})"
        )
    days, source = situation.settings.next_days, _source(situation, checked)
    if situation.flows is not None and (source or situation.places is None):
        at_risk = pd.Index(situation.flows["destination"].unique())
    else:
        assert situation.places is not None
        at_risk = pd.Index(situation.places["place"])
    twins = [stray.twin for stray in situation.strays if stray.twin]
    reached = situation.totals.index[situation.totals > 0]
    if at_risk.difference([*reached, *twins, *filter(None, [source])]).empty:
        return Section("Every place in the files has already reported a case.")
    given = {"cases": situation.cases, "places": situation.places, "days": days}
    chances = where_next(situation.flows, source, **given).set_index("place")["probability"]
    chances = chances.drop(twins, errors="ignore")
    try:
        with without_notices():
            past = past_chances(situation.flows, source, **given, origins=_TESTS)
    except (InputError, FitError) as error:
        doubts, overdue = general_doubts(situation, 0), chances.index[:0]
        grade, trust = "weak" if doubts else "untested", " ".join([*doubts, UNTESTED])
        evidence = [paragraph(f"It has not been tested. {sentence(str(error))}")]
    else:
        misses = past["place"][past["probability"] >= _NEAR_CERTAIN].value_counts()
        overdue = chances.index[chances.index.isin(misses.index[misses >= _OVERDUE])]
        grade, trust, evidence = _tested(situation, past[~past["place"].isin(twins)])
    if doubtful := source is not None and checked.grade == "weak":
        grade = "weak"

    likely, end = chances.drop(overdue), situation.today + pd.Timedelta(days=days)
    basis = f"travel from {source or 'places with cases'}"
    if situation.travel == "estimated":
        basis = f"estimated {basis}"
    answer = (
        f"{count(len(chances), 'place')} {'has' if len(chances) == 1 else 'have'} reported no case."
    )
    if len(likely):
        named = in_words(f"{name} ({percent(p)})" for name, p in likely[:_NAMED].items())
        if (expected := likely.sum()) >= 2:
            answer += (
                f" About {rough(expected)} are expected to report one by {days_ending(end, 1)}. "
                f"The likeliest: {named}."
            )
        else:
            answer += f" The likeliest to report one by {days_ending(end, 1)}: {named}."
        if len(likely) > 1 and likely.iloc[0] < 0.5:
            answer += " Each has less than an even chance, so keep watch elsewhere too."
    trust += f" It rests on {basis}{', which fails a check' if doubtful else ''}."
    trust += " Places that are not in the files are not covered."
    facts = {}
    if len(overdue):
        facts["Long expected, yet silent"] = (
            f"{in_words(overdue, _NAMED)}. Ask whether cases go unreported there, or something "
            "keeps the disease out"
        )
    about = (
        f"These chances come from {basis}, and from how soon other places reported. Trust the "
        "order more than the chances. A place with no report may already have cases."
    )
    rows = (100 * likely).clip(upper=99).reindex(chances.index).to_frame("chance, %")
    if len(overdue):
        rows["long expected"] = rows.index.isin(overdue)
        about += " No chance is given for a place that was long expected and has stayed silent."
    drawn = likely if len(likely) else chances
    body = [paragraph(about), next_map(situation, drawn) or _bars(drawn)]
    body.append(table(rows, f"Chance of a first report by {date_text(end)}"))
    return Section(answer, grade, trust, body + evidence, facts)


def _source(situation: Situation, checked: Section) -> str | None:
    """Return the source if its routes are the better guide, and None for the whole network."""
    flows = situation.flows
    if flows is None or (checked.grade == "weak" and flows["origin"].nunique() > 1):
        return None
    return situation.source


def _tested(situation: Situation, past: pd.DataFrame) -> tuple[str, str, list[str]]:
    """Return the grade, its reasons, and the evidence."""
    by_date = past.groupby("origin")
    doubts = general_doubts(situation, by_date.ngroups)
    top = (
        past.sort_values("probability", ascending=False, kind="stable")
        .groupby("origin")
        .head(_NAMED)
    )
    reasons = [
        f"In {count(by_date.ngroups, 'test')} on past dates, {top['reported'].sum()} of its "
        f"{len(top)} top picks reported in time."
    ]
    if too_bold := top["reported"].sum() < top["probability"].sum() / 2:
        reasons.append("The chances that it gave them were too high.")
    about = "To test the forecast, we made it again from past dates with the later reports hidden."
    comparisons = _against_rules(situation, past)
    worst = hardest(comparisons)
    reasons.append(f"Overall it was {worst.verdict} {worst.rule}.")
    about += f" {ratios_text(comparisons)}"
    if len(comparisons) == 1:
        doubts.append("Without populations, it could not be compared with picking large places.")
    expected, seen = past["probability"].sum(), past["reported"].sum()
    if not expected / 2 <= seen <= 2 * expected:
        doubts.append(
            f"It expected {count(expected, 'first report')} in all, and {seen:,.0f} came."
        )
    rows = by_date.agg(
        waiting=("place", "size"), expected=("probability", "sum"), came=("reported", "sum")
    )
    evidence = [
        paragraph(about),
        table(
            rows.rename_axis("made on")[::-1], "Past forecasts of first reports, and how many came"
        ),
    ]
    grade = "fair" if worst.won and not too_bold and not doubts else "weak"
    return grade, " ".join(reasons + doubts), evidence


def _against_rules(situation: Situation, past: pd.DataFrame) -> list[Comparison]:
    with without_notices():
        first = seen_until(None, situation.cases, None, 1).first
    recent = recent_rate(past, first, situation.settings.next_days)
    rules = {"giving every place the recent rate of first reports": recent}
    if past["rival"].notna().all():
        rules["going by population alone"] = past["rival"]
    ours = (past["probability"] - past["reported"]) ** 2
    return [
        compare(rule, ours, (chances - past["reported"]) ** 2, past)
        for rule, chances in rules.items()
    ]


def _bars(chances: pd.Series) -> str:
    top = 100 * chances[:10][::-1]
    axes = panel("Chance of a first report, %", "Place", size="wide", xlim=(0, 100))
    axes.barh(range(len(top)), top, color=RED, tick_label=list(map(label, top.index)))
    return figure(axes, "Where it may be reported next", "The likeliest places.")
