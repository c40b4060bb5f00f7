"""What each row covers: leave out the totals of longer periods, and find the table's own."""

import re

import numpy as np
import pandas as pd

from epitravel.errors import Gravity, InputError, notify, option, without_notices
from epitravel.tidy.spacing import DAYS_IN, Period, date_step, period_of

from ._dates import parse_dates
from ._options import Options
from ._parse import SPAN
from ._table import Column, Records, snake_case
from ._unknowns import describe_stake

# The headings of a period's first day and of its last.
DATED_BY = {
    "first": re.compile(r"(^|_|week)(start|begin|commenc)|^(date_)?from(_date)?$"),
    "last": re.compile(r"(^|_|week)(end(ing|ed|date)?|until)(_|$)|^(date_)?to(_date)?$"),
}
LENGTHS = DAYS_IN | {"daily": 1, "weekly": 7, "monthly": 30, "quarter": 91, "quarterly": 91}
LENGTHS |= {"yearly": 365, "annual": 365}
SAMPLE_ROWS = 20
MONTH = 28
# A year has 52 weeks, and no real report is ten times any of those around it.
TOWERING, NEIGHBOURS, TELLING_COUNT = 10, 8, 20
STANDING_OUT = 3  # enough for a notice, where the date is not one of the weeks


def drop_longer_periods(
    frame: pd.DataFrame, records: Records, options: Options
) -> tuple[pd.DataFrame, Period | None]:
    """The rows of the usual length, and their period if the file states it."""
    spans = frame.pop(SPAN).to_numpy() if SPAN in frame else None
    opens: bool | None = True
    column = records.columns.get("date")
    if spans is None and column and (stated := _stated_spans(frame, records, options)):
        spans, column, opens = stated
    if spans is None or column is None:
        return _drop_unmarked_years(frame, records), None
    usual = int(np.bincount(spans).argmax())
    longer = (spans >= MONTH) & (spans > 2 * usual)
    unlike = ~longer & ((spans > 2 * usual) | (2 * spans < usual))
    if longer.any():
        notify(
            f"{column.describe_cell(frame.index[longer].min())} marks the total of a longer period "
            f"than the usual {usual} day(s), so it was left out ({describe_stake(frame, longer)}).",
            Gravity.DOUBT,
        )
    if unlike.any():
        notify(
            f"{column.describe_cell(frame.index[unlike].min())} marks another period than the "
            f"usual {usual} day(s) ({describe_stake(frame, unlike)}). They were kept as dated; "
            f"{option('where')} keeps one kind.",
            Gravity.DOUBT,
        )
    days = DAYS_IN["month"] if MONTH <= usual <= 31 else usual
    if opens is None or unlike.any():
        return frame[~longer], None
    return frame[~longer], Period(days, days - 1 if opens else 0)


def _stated_spans(
    frame: pd.DataFrame, records: Records, options: Options
) -> tuple[np.ndarray, Column, bool | None] | None:
    """Each row's days by a column of end dates or of words such as Week, and if its date opens."""
    table, found = records.table, None
    for position in records.other_positions:
        side = _side(table.headings[position])
        sample = table.sample(position, slice(SAMPLE_ROWS)).values
        if not side and not all(str(cell).strip().casefold() in LENGTHS for cell in sample):
            continue
        column = table.column(position).take(records.rows)
        if not side:
            lengths = np.array([LENGTHS.get(str(v).strip().casefold(), 0) for v in column.values])
            spans = lengths[column.codes][frame.index]
            if lengths.all() and _room_for(frame["date"][spans >= MONTH]):
                found = spans, column, None
            continue
        try:
            with without_notices():
                ends = parse_dates(column, options).days[frame.index]
        except InputError:
            continue
        days = (ends - frame["date"].to_numpy()) / np.timedelta64(1 if side == "last" else -1, "D")
        step = date_step(frame["date"][days == np.median(days)])
        # It must be the period's own end, and not that of an illness or a quarantine.
        slack = 2 if step == "month" else 1
        fits = abs(np.median(days) + 1 - LENGTHS.get(str(step), step or 1)) <= slack
        if (days >= 0).all() and fits:
            return days.astype(int) + 1, column, side == "last"
    return found


def _room_for(dates: pd.Series) -> bool:
    """Whether these can date months or years. Monthly may only say how often a place reports."""
    gaps = np.diff(np.unique(dates)) / np.timedelta64(1, "D")
    return len(gaps) < 2 or bool(np.median(gaps) >= MONTH)


def _side(heading: str) -> str | None:
    return next((side for side in DATED_BY if DATED_BY[side].search(snake_case(heading))), None)


def _drop_unmarked_years(frame: pd.DataFrame, records: Records) -> pd.DataFrame:
    """A year's total shows by its size, on the year's first or last day."""
    if "new_cases" not in frame or "cases" in frame:
        return frame
    sums = frame.groupby("date")["new_cases"].sum()
    ends = sums.index.is_year_start | sums.index.is_year_end
    others = sums.index[~ends]
    weekly = date_step(others) == "week"
    for day, total in sums[ends].items():
        at = others.searchsorted(day)
        near = others[max(at - NEIGHBOURS, 0) : at + NEIGHBOURS]
        if len(near) < 3 or total <= TELLING_COUNT:
            continue
        rows = (frame["date"] == day).to_numpy()
        stray = weekly and not _is_one_of_the_weeks(day, others)
        usual = sums[near].max()
        if stray:  # Only some places may have such a row.
            same = frame[frame["place"].isin(frame["place"][rows]) & frame["date"].isin(near)]
            usual = same.groupby("date")["new_cases"].sum().max() if len(same) else usual
        if total <= (STANDING_OUT if stray else TOWERING) * usual:
            continue
        problem = (
            f"{records.columns['date'].describe_cell(frame.index[rows].min())} has so many cases "
            f"that they seem to be a year's total ({describe_stake(frame, rows)})"
        )
        if stray and total > TOWERING * usual:
            notify(f"{problem}. It is not one of the weeks, and was left out.", Gravity.DOUBT)
            frame = frame[~rows]
        else:
            notify(f"{problem}. If so, remove those rows.", Gravity.DOUBT)
    return frame


def _is_one_of_the_weeks(day: pd.Timestamp, weeks: pd.DatetimeIndex) -> bool:
    return day.weekday() == weeks[0].weekday() and abs(weeks - day).min().days < MONTH


def period_read(cases: pd.DataFrame, records: Records, options: Options) -> Period:
    """The period of the cases, with the day that the user, or else the heading, dates it by."""
    period = period_of(cases)
    side = options.dated_by
    if side is None and not cases.attrs:
        side = _side(records.columns["date"].heading)
    if side is None:
        return period
    return Period(period.days, period.days - 1 if side == "first" else 0)
