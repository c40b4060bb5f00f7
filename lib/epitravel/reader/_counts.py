"""Hold a table of cases against its own numbers. It comes sorted by date, one row per key."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from epitravel.errors import Gravity, InputError, notify, option
from epitravel.tidy.names import largest_first, listing
from epitravel.tidy.spacing import reports_weekly

from ._options import Options
from ._shapes import OTHER_COUNTS
from ._table import Records

# Corrections make a few percent of the changes in real totals falls; daily counts have 30-50%.
RARE_FALLS, COMMON_FALLS = 0.05, 0.2
FEWEST_FALLS, FEWEST_RISES = 3, 12


class Changes(NamedTuple):
    rises: int
    falls: int
    most_places_fall: bool

    @property
    def rarely_fall(self) -> bool:
        return self.rises > 0 and self.falls <= RARE_FALLS * (self.rises + self.falls)

    @property
    def like_totals(self) -> bool:
        return self.rarely_fall and self.rises >= FEWEST_RISES

    @property
    def like_daily(self) -> bool:
        common = self.falls >= max(FEWEST_FALLS, COMMON_FALLS * (self.rises + self.falls))
        return common and self.most_places_fall

    def __str__(self) -> str:
        return f"from one date to the next they rise {self.rises:,} times and fall {self.falls:,}"


def changes_in(frame: pd.DataFrame, name: str) -> Changes:
    steps = frame.groupby("place", observed=True)[name].diff()
    falling, moving = (frame["place"][rows].nunique() for rows in (steps < 0, steps.abs() > 0))
    return Changes(int((steps > 0).sum()), int((steps < 0).sum()), 2 * falling > moving)


def choose_counts(frame: pd.DataFrame, records: Records) -> pd.DataFrame:
    """Asked for daily counts, prefer a column of them to a named column that holds totals."""
    if OTHER_COUNTS not in frame:
        return frame
    named, other = frame["new_cases"], frame.pop(OTHER_COUNTS)
    changes = changes_in(frame, "new_cases")
    explained = frame.groupby("place", observed=True)["new_cases"].diff().eq(other)[other > 0]
    if (
        changes.rarely_fall
        or explained.mean() > 0.5
        or (not changes.falls and (named > other).any())
    ):
        totals, daily = records.columns["new_cases"], records.columns[OTHER_COUNTS]
        notify(
            f"{records.table.file}: column {totals.heading!r} holds totals, so the daily counts "
            f"were taken from {daily.heading!r}."
        )
        records.columns["new_cases"] = daily
        return frame.assign(new_cases=other)
    return frame


def check_kind(
    frame: pd.DataFrame, records: Records, name: str, options: Options, *, headed_daily: bool
) -> None:
    """Refuse counts whose kind was assumed against the evidence. A stated kind stands."""
    file, changes = records.table.file, changes_in(frame, name)
    heading = records.columns[name].heading
    counts = f"the counts in column {heading!r}" if heading else "the counts"
    daily, cumulative = option("counts", "daily"), option("counts", "cumulative")
    if name == "cases" and headed_daily and not changes.rarely_fall:
        raise InputError(
            f"{file}: column {heading!r} holds daily counts, against {cumulative}. If they are "
            f"cumulative, name it with {options.columns_option('cases', {'cases': heading})}."
        )
    contradicted = changes.like_daily if name == "cases" else changes.like_totals
    if contradicted:
        seem = "daily counts, not totals" if name == "cases" else "totals, not daily counts"
        problem = f"{file}: {counts} look like {seem}: {changes}."
        if options.counts is None:
            likely, assumed = (daily, cumulative) if name == "cases" else (cumulative, daily)
            raise InputError(f"{problem} Give {likely}, or {assumed} to take them as they are.")
        notify(
            f"{problem} They were read as {option('counts', options.counts)} says.", Gravity.DOUBT
        )
    elif records.wide and options.counts is None:
        notify(f"{file}: the counts were taken as cumulative; if they are not, give {daily}.")


def report_weekly_batches(frame: pd.DataFrame, name: str, file: str) -> None:
    dates = frame["date"].to_numpy().astype("datetime64[D]").astype(int)
    if 1 not in np.diff(dates):
        return
    new = frame.groupby("place", observed=True)[name].diff() if name == "cases" else frame[name]
    codes, names = frame["place"].array.codes, frame["place"].array.categories
    rows = np.flatnonzero(new > 0)
    rows = rows[np.argsort(codes[rows], kind="stable")]
    place, counts = codes[rows], new.to_numpy()[rows]
    totals = pd.Series(np.bincount(place, counts, len(names)), names)
    weekly = totals[reports_weekly(place, dates[rows], counts, len(names))]
    if weekly.sum() > totals.sum() / 2 or 2 * len(weekly) > (totals > 0).sum():
        notify(
            f"{file} has a date for each day, but not daily counts: the cases of "
            f"{listing(largest_first(weekly), 5)} come in one batch a week.",
            Gravity.DOUBT,
        )
