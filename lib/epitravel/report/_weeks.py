"""The latest complete weeks, and when their counts may be said to rise or fall."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitravel.errors import InputError
from epitravel.models._forecasting.series import Reports

_WEEKS, _FEWEST_MORE = 4, 5
# A change is clear if it is this large, and this many standard errors of a count.
_CLEAR, _LAST_STEP, _ERRORS = 1.2, 1.1, 2
# After a week with so many cases, a week with none is more likely a missing report.
_BUSY = 20


@dataclass(frozen=True)
class Weeks:
    """New `counts`, with a row per place and a column per week, headed by its last day.

    `gaps` are the places that seem to have missed a report, so that their weeks do not compare.
    """

    counts: pd.DataFrame
    gaps: pd.Index

    @property
    def end(self) -> pd.Timestamp:
        return self.counts.columns[-1]

    @property
    def latest(self) -> pd.Series:
        return self.counts.iloc[:, -1]

    @property
    def before(self) -> pd.Series:
        """Missing if there is only one week."""
        return self.counts.shift(axis=1).iloc[:, -1]

    @property
    def share_in_gaps(self) -> float:
        return self.counts.loc[self.gaps].sum().sum() / max(self.counts.sum().sum(), 1)

    @property
    def many_missing(self) -> bool:
        return self.share_in_gaps > 0.1

    @property
    def rising(self) -> pd.Index:
        """The places that clearly rise and are a fifth up in a week, least like chance first."""
        counts = self.counts.drop(self.gaps)
        names = counts.index[directions(counts.to_numpy()) > 0]
        now, before = self.latest[names], self.before[names]
        large = (now >= _CLEAR * before) & (now >= before + _FEWEST_MORE)
        surprise = ((now - before) / np.sqrt(now + before))[large]
        return surprise.sort_values(ascending=False, kind="stable").index


def latest_weeks(reports: Reports, incomplete: int) -> Weeks:
    """Return up to four weeks, which end before the `incomplete` reports."""
    per_week, end = 7 // reports.step, reports.counts.shape[1] - incomplete
    if not (weeks := min(end // per_week, _WEEKS)):
        raise InputError(f"it needs a whole week of counts, and there are {end} day(s)")
    recent = reports.counts.iloc[:, end - weeks * per_week : end]
    counts = pd.DataFrame(
        recent.to_numpy().reshape(len(recent), weeks, per_week).sum(axis=2),
        recent.index,
        recent.columns[per_week - 1 :: per_week],
    )
    skipped = (reports.mended[recent.columns] != recent).iloc[:, -2:].any(axis=1)
    stopped = (reports.silent > incomplete) & counts.any(axis=1)
    quiet = (counts.iloc[:, -1] == 0) & (counts.iloc[:, -2:].sum(axis=1) >= _BUSY)
    sizes = counts.sum(axis=1)[skipped | stopped | quiet]
    return Weeks(counts, sizes.sort_values(ascending=False, kind="stable").index)


def directions(weekly: np.ndarray) -> np.ndarray:
    """Return 1 for each row of weekly counts that clearly rises, -1 if it falls, and otherwise 0.

    One week's change is often noise. So the latest must also be a fifth from the mean of the weeks
    before, or else end a steady run that adds up to a fifth.
    """
    if weekly.shape[1] < 2:
        return np.zeros(len(weekly), int)
    first, before, now = weekly[:, 0], weekly[:, -2], weekly[:, -1]
    usual, steps = weekly[:, :-1].mean(axis=1), np.diff(weekly, axis=1)
    up = _clearly_above(now, usual) & (now >= _LAST_STEP * before)
    up |= _clearly_above(now, first) & (steps > 0).all(axis=1)
    down = _clearly_above(usual, now) & (before >= _LAST_STEP * now)
    down |= _clearly_above(first, now) & (steps < 0).all(axis=1)
    return up.astype(int) - down


def _clearly_above(high: np.ndarray, low: np.ndarray) -> np.ndarray:
    return (high >= _CLEAR * low) & (high - low > _ERRORS * np.sqrt(high + low))
