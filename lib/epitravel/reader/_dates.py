"""Parse dates, taking the order of day and month from the column as a whole."""

import re
import unicodedata
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from epitravel.errors import Gravity, notify, option
from epitravel.tidy.names import as_text

from ._options import Options
from ._table import Column, Table, is_missing
from ._weeks import choose_calendar, numbered_weeks, week_start

# Spelt out, because the standard library's names follow the locale.
MONTHS = "january february march april may june july august september october november december"
WEEKDAY = r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? "
TIME = r"(t|,? )\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d(:?\d\d)?)?$"
SPELLINGS = [
    re.compile(spelling)
    for spelling in (
        r"x?(?P<y>\d{4})[-/.年] ?(?P<m>\d\d?|[a-z]+)[-/.月] ?(?P<d>\d\d?)[.日]?",
        r"(?P<y>(19|20)\d\d)(?P<m>\d\d)(?P<d>\d\d)",
        r"(?P<d>\d\d?)(st|nd|rd|th|\.)?[-/ ]?(?P<m>[a-z]{3,})[-/., ]*(?P<y>\d{4}|\d\d)",
        r"(?P<m>[a-z]{3,})[-/. ]+(?P<d>\d\d?)(st|nd|rd|th)?[-/, ]+(?P<y>\d{4}|\d\d)",
        # R puts an X before a heading that starts with a digit.
        r"x?(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?(?P<y>\d{4}|\d\d)",
        r"(?P<serial>[2-6]\d{4})([.,]\d+)?",  # 1954 to 2091
        r"x?(?P<y>\d{4})[-_. ]{0,2}(?P<mark>e?w|wk|week|kw)[-_ ]?(?P<week>\d\d?)"
        r"(-(?P<weekday>[1-7]))?",
        r"(?P<mark>e?w|wk|week|kw) ?(?P<week>\d\d?)[-/, ]+(?P<y>\d{4})",
        r"(?P<y>\d{4})[- ]?q(?P<quarter>[1-4])",
        r"(?P<y>\d{4})(-|/|m|-m|年)(?P<month>\d\d?|[a-z]{3,})月?",
        r"(?P<month>[a-z]{3,})[-/. ]+(?P<y>\d{4})",
        r"(?P<month>\d\d?)[-/](?P<y>(19|20)\d\d)",
    )
]
YEAR = re.compile(r"(19|20)\d\d")
PLAIN_MONTH = re.compile(r"(?P<y>(19|20)\d\d)(?P<month>0[1-9]|1[0-2])")
MONTH_HEADING = re.compile(r"month|monat|mois|period", re.IGNORECASE)
NO_DATE = re.compile(r"(date )?(unknown|missing|pending)( date)?|0000-00-00|9999-\d\d-\d\d", re.I)
MANY_ROWS = 5000
EXCEL_DAY_ZERO = date(1899, 12, 30)


class Dates(NamedTuple):
    """For each cell, a midnight or NaT, and the days that its spelling covers."""

    days: np.ndarray
    spans: np.ndarray


def split_date(cell: object) -> dict[str, str] | None:
    """The named parts of a cell that is spelt like a date."""
    text = " ".join(unicodedata.normalize("NFKC", as_text(cell)).lower().split())
    text = re.sub(TIME, "", re.sub(WEEKDAY, "", text))
    found = next(filter(None, (spelling.fullmatch(text) for spelling in SPELLINGS)), None)
    if not found or ("month" in found.groupdict() and _month(found["month"]) is None):
        return None
    return found.groupdict()


def days_covered(parts: dict[str, str]) -> int:
    if "week" in parts and not parts.get("weekday"):
        return 7
    lengths = {"month": 30, "quarter": 91, "year": 365}
    return next((days for unit, days in lengths.items() if unit in parts), 1)


def drop_times(table: Table, position: int) -> None:
    """Set a long column's times to midnight, or every one of its cells would be parsed apart."""
    cells = table.cells[position]
    if len(cells) < MANY_ROWS:
        return
    if cells.dtype.kind == "M":
        days = cells.dt.tz_localize(None).dt.normalize()
    elif any(":" in str(cell) for cell in cells.iloc[:: len(cells) // 100]):
        days = pd.Series(list(map(_at_midnight, cells.to_numpy())), cells.index, dtype=object)
    else:
        return
    table.cells[position] = days
    table.coded.pop(position, None)


def _at_midnight(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    head, colon, _ = cell.partition(":")
    return head.rstrip("0123456789") + "0:00" if colon and head[-1:].isdigit() else cell


def parse_dates(column: Column, options: Options, *, years: bool = False) -> Dates:
    """Parse without times and zones. A week or a longer period gives its first day.

    A bare year is a date among other dates, or with `years`.
    """
    column.refuse_unsaved()
    known = np.array([not _is_undated(value) for value in column.values])
    if known.any() and not known.all():
        cells = np.flatnonzero(known[column.codes])
        days, spans = np.full(len(column.codes), "NaT", "M8[ns]"), np.ones_like(column.codes)
        days[cells], spans[cells] = parse_dates(column.take(cells), options, years=years)
        return Dates(days, spans)
    parts, date_order = _split_all(column, options, years), options.date_order
    calendar = choose_calendar(column, parts, options.week_numbers)
    dmy, mdy = (_days(parts, order, calendar) for order in ("dmy", "mdy"))
    column.refuse(np.isnat(dmy) & np.isnat(mdy), "is not a date. Write it like 2020-02-24.")
    if np.isnat(dmy).any() and np.isnat(mdy).any():
        one, other = sorted([np.isnat(dmy).argmax(), np.isnat(mdy).argmax()])
        column.refuse_first(
            [int(other)], f"and {column.values[one]!r} put day and month in different orders."
        )
    if np.isnat(dmy).any():
        date_order = "mdy"
    elif np.isnat(mdy).any():
        date_order = "dmy"
    elif date_order is None:
        column.refuse(
            dmy != mdy,
            "may have the day or the month first. "
            f"Give {option('date_order', 'dmy')} or {option('date_order', 'mdy')}.",
        )
    days = mdy if date_order == "mdy" else dmy

    # 20-02-24 and 20-02-25 are neighbouring days, not one day in each of two years.
    ymd = _days(parts, "ymd", calendar)
    if not np.isnat(ymd).any() and np.ptp(ymd) < np.ptp(days):
        column.refuse(ymd != days, "may have the year first. Write the year with four digits.")
    if serials := [i for i, part in enumerate(parts) if "serial" in part]:
        notify(
            f"{column.describe(serials[0])} was read as the Excel date {days[serials[0]]}.",
            Gravity.FORM,
        )
    if months := [i for i, part in enumerate(parts) if "month" in part]:
        notify(
            f"{column.describe(months[0])} was read as a month, dated {days[months[0]]}. "
            "A week is written like 2020-W09.",
            Gravity.FORM,
        )
    spans = np.array(list(map(days_covered, parts)), dtype=np.int16)
    return Dates(days.astype("datetime64[ns]")[column.codes], spans[column.codes])


def _is_undated(cell: object) -> bool:
    return is_missing(cell) or bool(NO_DATE.fullmatch(str(cell).strip()))


def _split_all(column: Column, options: Options, years: bool) -> list[dict[str, str]]:
    texts = [as_text(value).strip() for value in column.values]
    whole_years = {
        text: {"y": text, "m": "1", "year": text} for text in filter(YEAR.fullmatch, texts)
    }
    others = [text for text in texts if text not in whole_years]
    # The option holds for all files, and flows by month often go with cases by week.
    asked = bool(options.week_numbers) and not years and not MONTH_HEADING.search(column.heading)
    parts = numbered_weeks(column.heading, others, asked=asked) or [
        split_date(text) or _plain_month(column.heading, text) for text in others
    ]
    found = dict(zip(others, parts, strict=True))
    if years or others:
        found |= whole_years
    return [found.get(text, {}) for text in texts]


def _plain_month(heading: str, text: str) -> dict[str, str]:
    found = PLAIN_MONTH.fullmatch(text) if MONTH_HEADING.search(heading) else None
    return found.groupdict() if found else {}


def _days(parts: list[dict[str, str]], order: str, calendar: str) -> np.ndarray:
    return np.array([_day(part, order, calendar) for part in parts], dtype="datetime64[D]")


def _day(part: dict[str, str], order: str, calendar: str) -> date | None:
    if not part:
        return None
    if "serial" in part:
        return EXCEL_DAY_ZERO + timedelta(days=int(part["serial"]))
    if "first" in part:
        part = dict(zip(order, (part["first"], part["second"], part["y"]), strict=True))
    year = int(part["y"])
    if len(part["y"]) == 2:
        year += 2000 if year < 69 else 1900
    try:
        if "week" in part:
            start = week_start(year, int(part["week"]), calendar)
            day = start + timedelta(days=int(part.get("weekday") or 1) - 1)
        elif "quarter" in part:
            day = date(year, 3 * int(part["quarter"]) - 2, 1)
        else:
            day = date(year, _month(part.get("month") or part["m"]) or 0, int(part.get("d", 1)))
    except ValueError:
        return None
    return day if 1800 <= year <= 2200 else None


def _month(text: str) -> int | None:
    if text.isdecimal():
        return int(text)
    named = [i for i, name in enumerate(MONTHS.split(), 1) if name.startswith(text)]
    return named[0] if len(named) == 1 else None
