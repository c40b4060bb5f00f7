"""What a row of counts or flows covers, and signs that it is more than a day."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from epitravel.errors import InputError, option

# The key in `DataFrame.attrs` by which the reader says that the user gave the unit of the flows.
UNIT_GIVEN = "flows_per"
# The key under which a table of cases keeps its `Period`, as in {"days": 7, "days_after": 6}.
PERIOD = "period"
DAYS_IN = {"day": 1, "week": 7, "month": 30, "year": 365}
_MONDAY, _SUNDAY = 0, 6
_SMALLEST_BATCH = 3


class Period(NamedTuple):
    """The `days` that a row covers, and those from its date to the last of them.

    A calendar month counts as 30 days and a year as 365; `last_day` is exact for them too.
    """

    days: int
    days_after: int

    def last_day(self, date: pd.Timestamp) -> pd.Timestamp:
        """Return the last day that a row with this date covers."""
        months = {DAYS_IN["month"]: 1, DAYS_IN["year"]: 12}.get(self.days)
        if months and self.days_after:
            return date + pd.DateOffset(months=months) - pd.Timedelta(days=1)
        return date + pd.Timedelta(days=self.days_after)


def period_of(cases: pd.DataFrame) -> Period:
    """Return what a row covers: as recorded in `attrs[PERIOD]`, or else as the dates show.

    Evenly spaced dates give the length, and any others are days. New cases that are dated by a
    Sunday or a Monday open their week, and by any other day close it. The first of a month opens
    the month or year. A running total stands at its date. A record that the dates no longer fit,
    as after resampling, is ignored.

    Examples
    --------
    >>> weekly = pd.DataFrame({"date": ["2024-01-01", "2024-01-08"], "new_cases": [3, 5]})
    >>> period_of(weekly)
    Period(days=7, days_after=6)
    >>> period_of(weekly.assign(date=["2024-01-06", "2024-01-13"]))
    Period(days=7, days_after=0)
    """
    dates = pd.to_datetime(cases["date"].unique(), format="ISO8601", errors="coerce")
    dates = dates.dropna().tz_localize(None).normalize().unique()
    step = date_step(dates) or 1
    days = DAYS_IN[step] if isinstance(step, str) else step
    if PERIOD in cases.attrs:
        recorded = Period(**cases.attrs[PERIOD])
        weeks_skipped = recorded.days == 7 and not ((dates - dates.min()).days % 7).any()
        if len(dates) < 2 or recorded.days == days or weeks_skipped:
            return recorded
    if days == 1 or "new_cases" not in cases:
        return Period(days, 0)
    opens = dates[0].weekday() in (_SUNDAY, _MONDAY) if days % 7 == 0 else (dates.day == 1).all()
    return Period(days, days - 1 if opens else 0)


def date_step(dates: pd.Series | pd.Index) -> str | int | None:
    """Return "week", "month", "year" or the days between evenly spaced dates that are not daily.

    Some of the dates may be missing.
    """
    days = pd.DatetimeIndex(dates.unique()).sort_values()
    gaps = np.diff(days).astype("timedelta64[D]").astype(int)
    if not len(gaps) or (step := int(gaps.min())) == 1:
        return None
    if days.day.nunique() == 1 or days.is_month_end.all():
        months = int(np.diff(days.year * 12 + days.month).min())
        return {1: "month", 12: "year"}.get(months, round(months * 365 / 12))
    if (gaps % step).any():
        return None
    if step == 7:
        return "week"
    return step if len(gaps) > 1 else None


def describe_step(step: str | int) -> str:
    return f"a {step} apart" if isinstance(step, str) else f"{step} days apart"


def require_daily_flows(flows: pd.DataFrame) -> None:
    """Refuse checked flows whose dates say that a row covers more than a day."""
    if "date" in flows and UNIT_GIVEN not in flows.attrs and (step := date_step(flows["date"])):
        raise InputError(
            f"the dates of the flows are {describe_step(step)}, but this method needs travellers "
            f"per day. If each row is the total for that time, give {option('flows_per', step)}; "
            f"if it is a single day's, give {option('flows_per', 'day')}"
        )


def reports_weekly(place: np.ndarray, day: np.ndarray, new: np.ndarray, places: int) -> np.ndarray:
    """Flag the places whose new cases come, most of the time, in one batch a week.

    The arrays hold the days with cases, as numbers, sorted by place and then by day.
    """
    same = place[1:] == place[:-1]
    place, gap, batch = place[1:][same], np.diff(day)[same], new[1:][same] >= _SMALLEST_BATCH

    def by_place(values: np.ndarray) -> np.ndarray:
        return np.bincount(place, values, places)

    # A holiday moves a report by a day.
    weekly = batch & ((gap % 7 == 0) | (gap == 6) | (gap == 8))
    return (by_place(batch & (gap == 7)) >= 2) & (by_place(gap * weekly) > by_place(gap) / 2)
