"""The latest complete weeks, and when their counts may be said to rise or fall."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitravel.errors import InputError
from epitravel.models._forecasting.series import Reports
from epitravel.tidy.names import largest_first

_WEEKS, _FEWEST_MORE = 4, 5
# A change is clear if it is this large, and this many standard errors of a count.
_CLEAR, _LAST_STEP, _ERRORS = 1.2, 1.1, 2
# After a week with so many cases, a week with none is more likely a missing report.
_BUSY = 20
# A share of a week's cases: trends this large matter to the total, and days this quiet do not.
_LARGE_SHARE, _QUIET_SHARE = 0.1, 0.05


@dataclass(frozen=True)
class Weeks:
    """New `counts`, with a row per place and a column per week, headed by its last day.

    `gaps` are the places that seem to have missed a report, so that their weeks do not compare.
    The total's latest change is `swayed` if it depends on the day at which the weeks are cut.
    """

    counts: pd.DataFrame
    gaps: pd.Index
    swayed: bool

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
        """The places that clearly rise and are a fifth up in a week, least like chance first.

        In the `long_view`, they are those that rose over four weeks, by the most cases first.
        """
        if self.long_view:
            return largest_first(self._moved(1))
        counts = self.counts.drop(self.gaps)
        names = counts.index[directions(counts.to_numpy()) > 0]
        now, before = self.latest[names], self.before[names]
        large = (now >= _CLEAR * before) & (now >= before + _FEWEST_MORE)
        surprise = ((now - before) / np.sqrt(now + before))[large]
        return surprise.sort_values(ascending=False, kind="stable").index

    @property
    def falling(self) -> pd.Index:
        """The places that fell over four weeks, by the most cases first."""
        return largest_first(self._moved(-1))

    @property
    def opposed(self) -> bool:
        """Whether some places rose and others fell over four weeks, both enough to matter."""
        if self.counts.shape[1] < _WEEKS:
            return False
        size = self.counts.drop(self.gaps).iloc[:, [0, -1]].sum().max()
        return min(self._moved(1).sum(), self._moved(-1).sum()) > _LARGE_SHARE * size

    @property
    def long_view(self) -> bool:
        """Whether four weeks say more of the places than the latest change does."""
        return self.opposed or (self.swayed and self.counts.shape[1] == _WEEKS)

    def _moved(self, way: int) -> pd.Series:
        """Return the size of each clear rise (1) or fall (-1) from the first week to the last."""
        counts = self.counts.drop(self.gaps)
        first, second, before, last = (counts.iloc[:, week] for week in (0, 1, -2, -1))
        low, high = (first, last)[::way]
        # The fortnights must agree, or one odd week would make a trend.
        low_fortnight, high_fortnight = (first + second, before + last)[::way]
        lasting = _clearly_above(high_fortnight, low_fortnight)
        # Nor may the first week alone make it: the trend must show from the second week too.
        lower, higher = (second, last)[::way]
        lasting &= higher >= _LAST_STEP * lower
        return (high - low)[_clearly_above(high, low) & lasting]


def usually_quiet(reports: Reports, days: int) -> bool:
    """Whether the last `days`, such as a Sunday, held too little a week ago to sway a total."""
    if reports.step != 1 or not days:
        return False
    week_before = reports.counts.sum().iloc[-14:-7]
    return week_before.iloc[-days:].sum() < _QUIET_SHARE * week_before.sum()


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
    gaps = sizes.sort_values(ascending=False, kind="stable").index
    return Weeks(counts, gaps, reports.step == 1 and _swayed(reports.counts.sum().iloc[:end]))


def _swayed(daily: pd.Series) -> bool:
    """Whether weeks that end a day or two sooner give a clearly different change."""
    weekly = daily.rolling(7).sum()
    before = weekly.shift(7)
    changes = (weekly / before.where(before >= _BUSY)).iloc[-3:]
    return changes.max() > _CLEAR * changes.min()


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
