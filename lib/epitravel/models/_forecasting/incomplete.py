"""Counts that are not all in yet: the latest reports everywhere, and places whose rows stop."""

import numpy as np
import pandas as pd

# By the days from one report to the next: the least that a report must be expected to hold, for
# a shortfall to mean anything.
_FEWEST_EXPECTED = {1: 20, 7: 100}
_LAST_IS_SHORT, _EARLIER_IS_SHORT = 0.5, 0.8
_BUSY_REPORTS, _BUSY_COUNT, _STEADY_COUNT = 3, 20, 5


def short_reports(counts: np.ndarray, step: int) -> int:
    """Return how many of the last week's reports look incomplete. `counts` has a row per place."""
    week = 7 // step
    if counts.shape[1] <= week or not (short := _short_totals(counts.sum(axis=0), step)):
        return 0
    # One large place that reports late is no reason to set aside the counts of all the others.
    steepest = (counts[:, -1 - week] - counts[:, -1]).argmax()
    others = np.delete(counts, steepest, axis=0).sum(axis=0)
    return 0 if _short_totals(others, step) == 0 else short


def _short_totals(totals: np.ndarray, step: int) -> int | None:
    """Return the number of short reports, or None if the counts are too few to tell.

    A report is expected to equal that of a week before, less any decline in the week before that.
    If the last has under half of that, it is short, and so is each before it with under 80%.
    """
    week, latest_first = 7 // step, totals[::-1]
    before, earlier = latest_first[week : 2 * week], latest_first[2 * week : 3 * week]
    decline = min(before[: len(earlier)].sum() / earlier.sum(), 1) if earlier.any() else 1
    expected = before * decline
    if expected[0] < _FEWEST_EXPECTED[step]:
        return None
    if latest_first[0] >= _LAST_IS_SHORT * expected[0]:
        return 0
    short = latest_first[: len(expected)] < _EARLIER_IS_SHORT * expected
    return len(short) if short.all() else int(short.argmin())


def silent_reports(counts: np.ndarray, listed: np.ndarray) -> np.ndarray:
    """Return, by place, how many of the latest reports it has failed to make.

    `listed` says which `counts` had a row. Some files have rows only where there were cases. In
    those, rows that stop mean no cases, unless the place was too busy for that to be believed.
    """
    absent_since = listed[:, ::-1].argmax(axis=1)
    if not absent_since.any() or not _omits_zeros(counts, listed):
        return absent_since
    least = _least_before(counts, absent_since)
    busy = (least >= _STEADY_COUNT) & (least * absent_since >= _BUSY_COUNT)
    return np.where(busy, absent_since, 0)


def stalled(counts: np.ndarray, step: int) -> np.ndarray:
    """Flag the places that went straight from many cases to none, for the last week or longer."""
    quiet_since = (counts[:, ::-1] > 0).argmax(axis=1)
    return (quiet_since * step >= 7) & (_least_before(counts, quiet_since) >= _BUSY_COUNT)


def _least_before(counts: np.ndarray, since: np.ndarray) -> np.ndarray:
    """Return each place's lowest count in the few reports before its last `since` reports."""
    last = counts.shape[1] - 1 - since
    latest = (last[:, None] - np.arange(_BUSY_REPORTS)).clip(0)
    return np.take_along_axis(counts, latest, 1).min(axis=1)


def with_skipped_weeks(counts: pd.DataFrame, listed: pd.DataFrame) -> pd.DataFrame:
    """Interpolate the weeks that a busy place skipped, in which no cases is not to be believed.

    For running totals, `listed` has one more column than `counts`, and a skipped week's cases are
    shared out from the next report's.
    """
    if listed.all(axis=None):
        return counts
    if listed.shape[1] > counts.shape[1]:
        totals = counts.cumsum(axis=1).reindex(columns=listed.columns, fill_value=0)
        even = totals.where(listed).interpolate(axis=1, limit_area="inside")
        guess = least = even.diff(axis=1).iloc[:, 1:]
    else:
        known = counts.where(listed)
        guess = known.interpolate(axis=1, limit_area="inside")
        least = np.minimum(known.ffill(axis=1), known.bfill(axis=1))
    return counts.mask(least >= _BUSY_COUNT, guess)


def _omits_zeros(counts: np.ndarray, listed: np.ndarray) -> bool:
    """Whether a quiet report more often has no row than a row with no new cases."""
    begun = np.maximum.accumulate(listed, axis=1)
    goes_on = np.maximum.accumulate(listed[:, ::-1], axis=1)[:, ::-1]
    # A date with no row for anyone, such as a Sunday, says nothing of how zeros are written.
    absent = ~listed & listed.any(axis=0)
    if zeros := (listed & (counts == 0)).sum():
        return (absent & begun & goes_on).sum() > zeros
    return bool((absent & goes_on).any())
