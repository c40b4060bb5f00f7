"""Numbered weeks: ISO's run from Monday, and epidemiological (MMWR) weeks from Sunday."""

import re
from collections import Counter
from datetime import date

from epitravel.errors import Gravity, notify, option

from ._table import Column, snake_case

WEEK_HEADING = re.compile(r"week|woche|semaine|semana|settimana|mmwr|(^|_)(wk|kw|se|sem|ew)(_|$)")
# Under such a heading, as in the ECDC's files.
BARE_WEEKS = [
    re.compile(r"(?P<y>(19|20)\d\d)[-/_ ]?(?P<week>\d\d?)"),
    re.compile(r"(?P<week>\d\d?)[-/_ ](?P<y>(19|20)\d\d)"),
]
HEADED = {"iso": re.compile(r"(^|_)iso"), "mmwr": re.compile(r"mmwr|cdc")}
# Countries that count from Monday use this word too.
EPIDEMIOLOGICAL = re.compile(r"(^|_)(epi|(se|ew)(_|$))")
NAMES = {"iso": "ISO weeks, Monday to Sunday", "mmwr": "MMWR weeks, Sunday to Saturday"}


def numbered_weeks(heading: str, texts: list[str], *, asked: bool) -> list[dict[str, str]]:
    """The year and week of every text, if the user, heading or values say that they are weeks."""
    for spelling in BARE_WEEKS:
        if all(map(spelling.fullmatch, texts)):
            weeks = [found.groupdict() for found in map(spelling.fullmatch, texts) if found]
            # Without a separator, 200314 may be 14 March 2020.
            shown = _beyond_months(weeks) and not any(map(str.isdecimal, texts))
            if asked or shown or WEEK_HEADING.search(snake_case(heading)):
                return weeks
    return []


def _beyond_months(weeks: list[dict[str, str]]) -> bool:
    """Whether a year has two numbers above 12. One may be a slip, or a season such as 2019-20."""
    high = Counter(week["y"] for week in weeks if int(week["week"]) > 12)
    return max(high.values(), default=0) > 1


def week_start(year: int, week: int, calendar: str) -> date:
    """Raises ValueError if the calendar has no such week."""
    if calendar == "iso":
        return date.fromisocalendar(year, week, 1)
    from epiweeks import Week

    return Week(year, week, "cdc").startdate()


def choose_calendar(column: Column, parts: list[dict[str, str]], asked: str | None) -> str:
    """The calendar asked for, or named by the heading, or that alone has all the weeks."""
    weeks = {
        i: (int(part["y"]), int(part["week"])) for i, part in enumerate(parts) if "week" in part
    }
    if not weeks:
        return "iso"
    heading, first = snake_case(column.heading), next(iter(weeks))
    stated = asked or next((name for name in HEADED if HEADED[name].search(heading)), None)
    # 2020-W09 is ISO's own notation, unless we put it together from two columns.
    notation = parts[first].get("mark") in ("w", "kw") and "+" not in column.heading
    hinted = parts[first].get("mark") == "ew" or EPIDEMIOLOGICAL.search(heading)
    usual, other = ("mmwr", "iso") if hinted and not notation else ("iso", "mmwr")
    chosen = stated or usual
    lacking = _lacking(weeks, chosen)
    if lacking and not stated and not _lacking(weeks, other):
        notify(f"{column.describe(lacking[0])} shows that these are {NAMES[other]}.", Gravity.FORM)
        return other
    if not (stated or lacking or notation) and (turn := _skips_week_53(weeks, chosen, other)):
        notify(
            f"{column.describe(turn[0])} follows week 52, so these were read as {NAMES[other]}. "
            f"If week 53 is only missing, give {option('week_numbers', chosen)}."
        )
        return other
    if lacking:
        fix = option("week_numbers", "mmwr" if chosen == "iso" else "iso")
        advice = f" For the other calendar, give {fix}." if weeks[lacking[0]][1] == 53 else ""
        column.refuse_first(lacking, f"is not a date in {NAMES[chosen]}.{advice}")
    if not stated and (hinted or not notation):
        notify(
            f"{column.describe(first)} was dated {week_start(*weeks[first], chosen)}, as one of "
            f"the {NAMES[chosen]}. For {NAMES[other]}, give {option('week_numbers', other)}."
        )
    return chosen


def _skips_week_53(weeks: dict[int, tuple[int, int]], calendar: str, other: str) -> list[int]:
    """The first weeks of a year that follow on in the other calendar, but not in this."""
    if _lacking(weeks, other):
        return []
    present = set(weeks.values())
    turns = {
        index: (year - 1, 53)
        for index, (year, week) in weeks.items()
        if week == 1 and (year - 1, 52) in present and (year - 1, 53) not in present
    }
    here, there = set(_lacking(turns, calendar)), set(_lacking(turns, other))
    return sorted(there - here) if here <= there else []


def _lacking(weeks: dict[int, tuple[int, int]], calendar: str) -> list[int]:
    lacking = []
    for index, week in weeks.items():
        try:
            week_start(*week, calendar)
        except ValueError:
            lacking.append(index)
    return lacking
