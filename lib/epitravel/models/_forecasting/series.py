"""From an analyst's cases to the counts that the forecasts work on."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from epitravel.errors import Gravity, InputError, collected_notices, notify, option
from epitravel.models._forecasting.incomplete import silent_reports, with_skipped_weeks
from epitravel.tidy.checks import as_date
from epitravel.tidy.cutoff import known_by
from epitravel.tidy.spacing import period_of
from epitravel.tidy.tables import new_counts

_WEEK = 7
# Where a usual day has this many cases, a day with none is a day without a report.
_TOO_MANY_FOR_SILENCE = 10


@dataclass(frozen=True)
class Reports:
    """New `counts`, with a row per place and a column per `step` days, as known `today`.

    A column is headed by the last day that it covers, and `today` is the last day of a report,
    made or due. `listed` is true where the cases had a row; for running totals it has one more
    column, at the start.
    """

    counts: pd.DataFrame
    step: int
    today: pd.Timestamp
    listed: pd.DataFrame

    @cached_property
    def silent(self) -> pd.Series:
        """By place, how many of the latest reports it has failed to make."""
        counts = self.counts.reindex(columns=self.listed.columns).to_numpy()
        return pd.Series(silent_reports(counts, self.listed.to_numpy()), self.counts.index)

    @cached_property
    def mended(self) -> pd.DataFrame:
        """The counts, with a guess at the weeks that busy places skipped."""
        return with_skipped_weeks(self.counts, self.listed) if self.step == _WEEK else self.counts

    def as_on(self, date: pd.Timestamp) -> "Reports":
        """Return what had been reported by an earlier date."""
        listed = self.listed.loc[:, :date]
        listed = listed.loc[listed.any(axis=1), : listed.columns[listed.any()][-1]]
        counts = self.counts.loc[listed.index, : listed.columns[-1]]
        return replace(self, counts=counts, today=date, listed=listed)


def reports_until(cases: pd.DataFrame, until: str | pd.Timestamp | None) -> Reports:
    known, _ = known_by(cases, "cases", until)
    gaps = np.diff(np.sort(known["date"].dropna().unique())) // np.timedelta64(1, "D")
    step = _WEEK if len(gaps) and math.gcd(*gaps) % _WEEK == 0 else 1
    if len(gaps) and gaps.min() > 2 * _WEEK:
        raise InputError(
            f"the cases are {gaps.min()} or more days apart; they must be daily or weekly"
        )
    with collected_notices() as notices:
        counts = new_counts(known, step)
    dates = pd.date_range(known["date"].min(), known["date"].max(), freq=f"{step}D", name="date")
    listed = rows_listed(known, counts.index, dates)
    shift, today = last_days(known, until)
    reports = Reports(
        counts.set_axis(counts.columns + shift, axis=1),
        step,
        today,
        pd.DataFrame(listed, counts.index, dates + shift),
    )
    if reports.silent.any():
        # The grid would say that their missing rows count as no cases, which is not so here.
        new_counts(_padded(known, reports.silent, dates), step)
    else:
        for notice in notices:
            notify(notice)
    return reports


def rows_listed(known: pd.DataFrame, names: pd.Index, dates: pd.DatetimeIndex) -> np.ndarray:
    """Return whether the cases have a row, by place and date."""
    listed = np.zeros((len(names), len(dates)), bool)
    listed[names.get_indexer(known["place"]), dates.get_indexer(known["date"])] = True
    return listed


def last_days(
    known: pd.DataFrame, until: str | pd.Timestamp | None
) -> tuple[pd.Timedelta, pd.Timestamp]:
    """Return the time from a row's date to its last day, and the last day of the latest report.

    That is the latest report made or, if `until` is later, the latest that was due.
    """
    period, latest = period_of(known), known["date"].max()
    cutoff = latest if until is None else as_date("until", until)
    if period.days != _WEEK:
        return pd.Timedelta(0), cutoff
    shift = pd.Timedelta(days=period.days_after)
    end = latest + shift
    # Sunday opens an MMWR week and closes an ISO one, and a wrong guess moves every date.
    if period.days_after and latest.day_name() == "Sunday":
        notify(
            f"each week of the cases is taken to begin on its Sunday, so the last ends on "
            f"{end.date()}; if the Sunday is its last day, give {option('dated_by', 'last')}",
            Gravity.DOUBT,
        )
    today = end + pd.Timedelta(weeks=max((cutoff - end).days, 0) // _WEEK)
    if until is not None and today != cutoff:
        message = f"the counts are weekly, so the forecast runs from {today.date()}"
        if today > cutoff:
            message += f", and uses all of the week that began on {latest.date()}"
        notify(message)
    return shift, today


def _padded(known: pd.DataFrame, silent: pd.Series, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """Return the cases with rows of no new cases for the reports that places failed to make."""
    stopped = known[known["place"].isin(silent.index[silent > 0])]
    last = stopped.sort_values("date").drop_duplicates("place", keep="last")
    rows = last.merge(pd.DataFrame({"date": dates}), how="cross", suffixes=("_last", ""))
    if "new_cases" in rows:
        rows["new_cases"] = 0
    return pd.concat([known, rows[rows["date"] > rows["date_last"]][known.columns]])


def evened_out(counts: np.ndarray) -> np.ndarray:
    """Undo reporting in batches, by each place on its own or else by all places together.

    Silent days at the end are dropped if they are everyone's, and otherwise repeat the last rate.
    """
    # Both start from the reports: in turn, the second would spread only a part of each batch.
    together, _, overdue = _unbatched(counts, counts.sum(axis=0, keepdims=True))
    counts, together = counts[:, ~overdue[0]], together[:, ~overdue[0]]
    alone, spread, overdue = _unbatched(counts, counts)
    even = np.where(spread, alone, together)
    latest = even[np.arange(len(even)), -1 - overdue.sum(axis=1)]
    return np.where(overdue, latest[:, None], even)


def _unbatched(counts: np.ndarray, evidence: np.ndarray) -> tuple[np.ndarray, ...]:
    """Spread each batch back over the silent days before it.

    Returns the counts, and flags for the days that were spread and for those that await a batch.
    """
    days = np.arange(counts.shape[1])
    spoke = evidence > 0
    latest = np.maximum.accumulate(np.where(spoke, days, -1), axis=1)
    before = np.pad(latest[:, :-1], ((0, 0), (1, 0)), constant_values=-1)
    after = np.minimum.accumulate(np.where(spoke, days, days[-1])[:, ::-1], axis=1)[:, ::-1]
    gap = after - before
    rate = np.take_along_axis(evidence, after, 1) / gap
    busy = (gap <= _WEEK) & (rate >= _TOO_MANY_FOR_SILENCE)
    spread = busy & (before >= 0)
    even = np.where(spread, np.take_along_axis(counts, after, 1) / gap, counts)
    end = latest[:, -1:]
    awaited = np.take_along_axis(busy, end.clip(0), 1) & (days[-1] - end < _WEEK)
    return even, spread, awaited & (days > end)
