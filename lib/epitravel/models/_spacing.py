"""Signs that flows or counts are not by the day, though a method needs them so."""

import numpy as np
import pandas as pd

from epitravel.errors import InputError, option

# The key in `DataFrame.attrs` by which the reader says that the user gave the unit of the flows.
UNIT_GIVEN = "flows_per"
_SMALLEST_BATCH = 3


def date_step(dates: pd.Series) -> str | int | None:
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
    return "week" if step == 7 else step if len(gaps) > 1 else None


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
