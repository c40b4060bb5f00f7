"""Parse dates, taking the order of day and month from the column as a whole."""

import re
import unicodedata
from datetime import date, timedelta

import numpy as np

from epitravel.errors import notify

from ._table import Column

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
    )
]
EXCEL_DAY_ZERO = date(1899, 12, 30)


def split_date(cell: object) -> dict[str, str] | None:
    """The named parts of a cell that is spelt like a date."""
    text = " ".join(unicodedata.normalize("NFKC", str(cell)).lower().split())
    text = re.sub(TIME, "", re.sub(WEEKDAY, "", text))
    found = next(filter(None, (spelling.fullmatch(text) for spelling in SPELLINGS)), None)
    return found.groupdict() if found else None


def parse_dates(column: Column, date_order: str | None) -> np.ndarray:
    """One midnight per cell. Times and time zones are dropped."""
    parts = [split_date(value) or {} for value in column.values]
    dmy, mdy = (_days(parts, order) for order in ("dmy", "mdy"))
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
            "may have the day or the month first. Give --date-order dmy or --date-order mdy.",
        )
    days = mdy if date_order == "mdy" else dmy

    # 20-02-24 and 20-02-25 are neighbouring days, not one day in each of two years.
    ymd = _days(parts, "ymd")
    if not np.isnat(ymd).any() and np.ptp(ymd) < np.ptp(days):
        column.refuse(ymd != days, "may have the year first. Write the year with four digits.")
    if serials := [i for i, part in enumerate(parts) if "serial" in part]:
        notify(f"{column.describe(serials[0])} was read as the Excel date {days[serials[0]]}.")
    return days.astype("datetime64[ns]")[column.codes]


def _days(parts: list[dict[str, str]], order: str) -> np.ndarray:
    return np.array([_day(part, order) for part in parts], dtype="datetime64[D]")


def _day(part: dict[str, str], order: str) -> date | None:
    if not part:
        return None
    if "serial" in part:
        return EXCEL_DAY_ZERO + timedelta(days=int(part["serial"]))
    if "first" in part:
        part = dict(zip(order, (part["first"], part["second"], part["y"]), strict=True))
    named = [i for i, name in enumerate(MONTHS.split(), 1) if name.startswith(part["m"])]
    year = int(part["y"])
    if len(part["y"]) == 2:
        year += 2000 if year < 69 else 1900
    try:
        day = date(year, named[0] if len(named) == 1 else int(part["m"]), int(part["d"]))
    except ValueError:
        return None
    return day if 1800 <= year <= 2200 else None
