"""The opening section: the curve, the latest week, and where cases are rising or new."""

from contextlib import suppress

import numpy as np
import pandas as pd

from epitravel.errors import InputError, notify, option
from epitravel.report._curves import whole_curve
from epitravel.report._maps import present_map
from epitravel.report._section import Section, table
from epitravel.report._situation import Situation
from epitravel.report._weeks import Weeks, directions
from epitravel.report._words import count, days_ending, in_words, sentence
from epitravel.tidy.names import largest_first
from epitravel.tidy.spacing import period_of

_NAMED, _NEW_DAYS = 4, 14
_DIRECTIONS = {
    1: "reported cases are rising",
    0: "reported cases show no clear rise or fall",
    -1: "reported cases are falling",
}


def present(situation: Situation) -> Section:
    try:
        weeks = situation.weeks
    except InputError as error:
        notify(f"the report has no weekly trend: {error}")
        return _totals_alone(situation, sentence(str(error)))
    latest, before, new = weeks.latest, weeks.before, _newly_affected(situation)
    active = largest_first(latest[latest > 0])
    facts = {}
    if len(active):
        facts[f"Most cases, {days_ending(weeks.end, 7)}"] = in_words(
            f"{n} ({latest[n]:,.0f})" for n in active[:_NAMED]
        )
    if weeks.long_view:
        first = weeks.counts.iloc[:, 0]
        facts["Rising over the last four weeks"] = _changes(weeks.rising, first, latest)
        if weeks.opposed:
            facts["Falling over the last four weeks"] = _changes(weeks.falling, first, latest)
    elif before.notna().any():
        facts["Clearest rises, week on week"] = _changes(weeks.rising, before, latest)
    facts[f"First cases in these counts, {days_ending(situation.today, _NEW_DAYS)}"] = (
        in_words(new.index, _NAMED + 2) or "no new place"
    )
    body = [present_map(situation)]
    if not body[0]:
        notify(f"the report has no map; give {option('places')} with a latitude and a longitude")
    rows = weeks.counts.rename(columns=lambda day: f"week to {day.day} {day:%b}")
    rows = rows.assign(**{"all so far": situation.totals}).loc[largest_first(latest)]
    rows["trend"] = np.where(rows.index.isin(weeks.rising), "rising", "")
    if weeks.opposed:
        rows.loc[weeks.falling, "trend"] = "falling"
    body.append(table(rows[rows["all so far"] > 0], "New cases by place"))
    if len(new):
        body.append(table(new, "Places newly affected"))
    return Section(_trend(situation), "", _doubts(situation), body, facts, whole_curve(situation))


def _changes(names: pd.Index, then: pd.Series, now: pd.Series) -> str:
    changes = (f"{n} (from {then[n]:,.0f} to {now[n]:,.0f})" for n in names)
    return in_words(changes, _NAMED) or "no place shows a clear rise"


def _totals_alone(situation: Situation, reason: str) -> Section:
    totals = situation.totals[largest_first(situation.totals[situation.totals > 0])]
    section = Section(f"No trend can be given. {reason}")
    if len(totals):
        most = in_words(f"{name} ({cases:,.0f})" for name, cases in totals[:_NAMED].items())
        section.facts["Most cases so far"] = most
        section.body.append(table(totals.to_frame("cases so far"), "Cases by place"))
    if period_of(situation.cases).days in (1, 7):
        with suppress(InputError):
            section.picture = whole_curve(situation)
    return section


def _direction(weeks: Weeks) -> int:
    return directions(weeks.counts.drop(weeks.gaps).sum().to_numpy()[None])[0]


def _trend(situation: Situation) -> str:
    weeks = situation.weeks
    totals = weeks.counts.sum().to_numpy()
    which = "latest complete week" if situation.incomplete else "latest week"
    text = f"The {which}, {days_ending(weeks.end, 7)}, had {count(totals[-1], 'new case')}"
    if len(totals) == 1:
        return f"It is too early to give a trend. {text}."
    now, before = totals[-1], totals[-2]
    if now == before:
        text += ", the same as the week before."
    elif weeks.swayed or before < 20 or now > 3 * before or abs(now / before - 1) < 0.01:
        text += f", after {before:,.0f} the week before."
    else:
        more = "more" if now > before else "fewer"
        text += f", {abs(now / before - 1):.0%} {more} than the week before."
    if len(totals) > 2:
        text += f" The last {len(totals)} weeks ran {in_words(f'{n:,.0f}' for n in totals)}."
    if weeks.share_in_gaps > 0.5:
        return f"Too many reports may be missing to give a trend. {text}"
    lead = _DIRECTIONS[_direction(weeks)] if now else "no new case was reported"
    if weeks.opposed and _direction(weeks):
        lead += " overall, but the total hides opposite trends"
    elif weeks.opposed:
        lead = "reported cases are rising in some places and falling in others"
    if weeks.many_missing:
        lead = f"where reports came in, {lead.removeprefix('reported ')}"
    if situation.incomplete:
        lead = f"up to {days_ending(weeks.end, 1)}, {lead}"
    return f"{sentence(lead)} {text}"


def _doubts(situation: Situation) -> str:
    weeks, reports, doubts = situation.weeks, situation.reports, []
    if short := situation.incomplete:
        so_far = count(reports.counts.iloc[:, -short:].sum().sum(), "case")
        period = days_ending(situation.today, short * reports.step)
        if situation.settings.incomplete is None:
            doubts.append(
                f"The count for {period} ({so_far}) looks incomplete, and is left out of these "
                "comparisons. A real drop would look the same."
            )
        else:
            doubts.append(
                f"The analyst marked the count for {period} ({so_far}) as incomplete, so it is "
                "left out of these comparisons."
            )
    if len(weeks.gaps):
        doubts.append(
            f"Reports seem to be missing from {in_words(weeks.gaps, _NAMED)}, so the weekly totals "
            "may mislead. The trend is judged on the other places."
        )
    totals = weeks.counts.sum().to_numpy()
    changes = np.diff(np.log1p(totals))
    swings = (changes[1:] * changes[:-1] < 0).all() and (abs(changes) > 0.2).all()
    if weeks.swayed:
        doubts.append(
            "One week's change says little here: it depends on the day that the week ends, as when "
            "reports come in batches."
        )
    elif len(changes) == 3 and swings:
        doubts.append("The totals swing from week to week, so one week's change says little.")
    elif len(changes) and changes[-1] < 0:
        doubts.append("Late reports may yet raise the latest week.")
    return " ".join(doubts)


def _newly_affected(situation: Situation) -> pd.DataFrame:
    """Return the places whose first case is recent, largest first.

    A running total on the file's first date may have begun at any time, and so is not new.
    """
    reached = situation.running_totals[situation.totals > 0] > 0
    if "new_cases" not in situation.cases:
        reached = reached[~reached.iloc[:, 0]]
    first = reached.idxmax(axis=1).map(period_of(situation.cases).last_day)
    recent = [day > situation.today - pd.Timedelta(days=_NEW_DAYS) for day in first]
    names = largest_first(situation.totals[first.index[np.array(recent, bool)]])
    when = "first case" if situation.reports.step == 1 else "first case, week to"
    return pd.DataFrame({when: first[names], "cases so far": situation.totals[names]})
