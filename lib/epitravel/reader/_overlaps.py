"""Places that hold each other's cases: a whole beside its parts, or one place under two names.

The cases come sorted by date, with one row per date and place.
"""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from epitravel.errors import Gravity, notify, option
from epitravel.tidy.names import clean_name, listing

from ._options import Options
from ._spellings import describe_changes, respelt
from ._table import Records

# Smaller counts, or fewer dates, agree by chance.
TELLING_COUNT, FEWEST_DATES = 20, 5
MOST_TIERS, FEWEST_PARTS = 6, 4
SUMMED = {
    "flows": ("destination", "travellers"),
    "places": ("place", "population"),
    "observed": ("place", "imports"),
}
# The search for regions takes this many of the largest places, and of the dates.
MOST_REGIONS, MOST_PARTS, MOST_DATES = 20, 400, 150
LONGEST_HANDOVER = 3  # in dates, from the last under the old name to the first under the new


@dataclass
class Counts:
    """The columns of the cases as arrays, with places and dates numbered."""

    frame: pd.DataFrame
    name: str

    def __post_init__(self) -> None:
        self.totals = self.name == "cases"
        self.values = self.frame[self.name].to_numpy()
        self.place = self.frame["place"].array.codes
        self.names = self.frame["place"].array.categories
        dates = self.frame["date"].to_numpy()
        self.starts = np.append(0, np.flatnonzero(dates[1:] != dates[:-1]) + 1)
        self.date = np.arange(len(self.starts)).repeat(np.diff(self.starts, append=len(dates)))

    def ends(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each place's first and last of these rows, or -1."""
        first, last = np.full(len(self.names), len(self.values)), np.full(len(self.names), -1)
        np.minimum.at(first, self.place[rows], rows)
        np.maximum.at(last, self.place[rows], rows)
        return np.where(last < 0, -1, first), last

    @cached_property
    def listed(self) -> tuple[np.ndarray, np.ndarray]:
        return self.ends(np.arange(len(self.values)))

    @cached_property
    def by_place(self) -> np.ndarray:
        return np.bincount(self.place, self.values, len(self.names))

    def by_date(self, places: np.ndarray) -> np.ndarray:
        """A column for each of these places, and a row for each of some evenly spread dates."""
        step = math.ceil(len(self.starts) / MOST_DATES)
        column = np.full(len(self.names), -1)
        column[places] = np.arange(len(places))
        rows = np.flatnonzero((column >= 0)[self.place])
        rows = rows[self.date[rows] % step == 0]
        table = np.zeros((len(self.starts[::step]), len(places)))
        table[self.date[rows] // step, column[self.place[rows]]] = self.values[rows]
        return table

    def compare(self, one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The sums of two sets of rows, on each date that the first has."""
        dates = np.unique(self.date[one])
        return self._sums(one)[dates], self._sums(other)[dates]

    def _sums(self, rows: np.ndarray) -> np.ndarray:
        return np.add.reduceat(np.where(rows, self.values, 0), self.starts)


def settle_overlaps(
    frame: pd.DataFrame, records: Records, name: str, options: Options
) -> pd.DataFrame:
    counts = Counts(frame, name)
    file = records.table.file
    if (whole := _whole(counts, file, options)) is not None:
        counts = Counts(frame[counts.place != whole], name)
    # One notice will do, and each of these says less than the one before.
    doubt = (
        _tiers(counts, records) or _regions(counts, options) or _twice_the_whole(counts, options)
    )
    if doubt:
        notify(f"{file}: {doubt}", Gravity.DOUBT)
    if changes := _new_names(counts, file, options):
        return respelt(counts.frame, ["place"], changes).sort_values(["date", "place"])
    return counts.frame


def report_total_row(frame: pd.DataFrame, file: str, kind: str, options: Options) -> None:
    """In a table other than cases, name a place whose amount is the sum of all the others'."""
    key, amount = SUMMED[kind]
    if amount not in frame:
        return
    sums = frame.groupby(key, observed=True)[amount].sum()
    name, rest = sums.idxmax(), sums.sum() - sums.max()
    # With one number a place, only a close match tells.
    close = rest >= TELLING_COUNT and 0.999 * rest <= sums.max() <= 1.005 * rest
    if close and np.count_nonzero(sums) > FEWEST_PARTS and not options.is_named(name):
        notify(
            f"{file}: kept {name!r}, which has as much in {amount!r} as all the other places "
            f"together. If it is their total, give {option('drop', name)}.",
            Gravity.DOUBT,
        )


def _agreement(own: np.ndarray, others: np.ndarray, *, totals: bool) -> Gravity | None:
    """CHANGE if one series is surely the other over again, and DOUBT if it may be."""

    def share(a: np.ndarray, b: np.ndarray, low: float, high: float, fewest: int) -> float:
        ratios = a[b >= TELLING_COUNT] / b[b >= TELLING_COUNT]
        return ((low <= ratios) & (ratios <= high)).mean() if len(ratios) >= fewest else 0

    if own.sum() < TELLING_COUNT or not 0.8 <= others.sum() / own.sum() <= 1.2:
        return None
    # Half the cases may lie in one place by chance, but not day after day.
    if np.allclose(others, own, rtol=0.01 if len(np.unique(own)) >= FEWEST_DATES else 0):
        return Gravity.CHANGE
    new, rest = (np.diff(each, prepend=0) if totals else each for each in (own, others))
    # A whole may add cases of no known place. A mere equal is as often below as above.
    if share(new, rest, 0.99, 1.01, FEWEST_DATES) >= 0.6 or share(new, rest, 0.999, 1.1, 8) >= 0.9:
        return Gravity.CHANGE
    active = (new > 0) | (rest > 0)
    may_be = (
        share(new, rest, 0.87, 1.15, FEWEST_DATES) >= 0.75
        or share(own, others, 0.95, 1.1, FEWEST_DATES) >= 0.9
        or (len(own) < FEWEST_DATES and share(own, others, 0.999, 1.05, 2) == 1)
        # Small counts tell only by being equal time after time.
        or (active.sum() >= 8 and (new == rest)[active].mean() >= 0.75)
    )
    return Gravity.DOUBT if may_be else None


def _largest(counts: Counts, options: Options) -> int | None:
    """The place with the most cases, if there are enough others for it to be their sum."""
    largest = int(counts.by_place.argmax())
    parts = np.count_nonzero(counts.values[counts.place != largest])
    enough = np.count_nonzero(counts.by_place) >= 3 and parts >= FEWEST_DATES
    return largest if enough and not options.is_named(counts.names[largest]) else None


def _whole(counts: Counts, file: str, options: Options) -> int | None:
    """Find a place, such as the whole country, that adds up all the others."""
    largest = _largest(counts, options)
    if largest is None:
        return None
    name, inside = counts.names[largest], counts.place == largest
    own, others = counts.compare(inside, ~inside)
    found = _agreement(own, others, totals=counts.totals)
    if found == Gravity.CHANGE:
        notify(
            f"{file}: left out {name!r}, whose counts are {'about ' if any(own != others) else ''}"
            f"the sum of all the other places'. To keep it, give {option('rename', {name: name})}."
        )
        return largest
    if found:
        notify(
            f"{file}: kept {name!r}, whose counts are near the sum of all the other places'. If it "
            f"is their total, every case is counted twice: give {option('drop', name)}.",
            Gravity.DOUBT,
        )
    return None


def _tiers(counts: Counts, records: Records) -> str | None:
    """Name a column that sorts the places into sets with the same cases between them."""
    for position in records.other_positions:
        rows = records.rows[counts.frame.index[counts.listed[1]]]
        tiers = records.table.sample(position, rows)
        if not 2 <= len(tiers.values) <= min(MOST_TIERS, len(rows) - 2):
            continue
        tier = tiers.codes[counts.place]
        one, other = np.argsort(np.bincount(tier, counts.values, len(tiers.values)))[-2:]
        sums = counts.compare(tier == one, tier == other)
        if _agreement(*sums, totals=counts.totals) == Gravity.CHANGE:
            heading = records.table.headings[position]
            kinds = [clean_name(tiers.values[each]) for each in (one, other)]
            sizes = np.bincount(tiers.codes)
            finer = kinds[1] if sizes[other] > sizes[one] else kinds[0]
            return (
                f"the tiers {listing(kinds)} of column {heading!r} add up "
                f"alike, so cases seem to be counted twice. Keep one with "
                f"{option('where', {heading: finer})}."
            )
    return None


def _regions(counts: Counts, options: Options) -> str | None:
    """Name the places whose counts are exactly another's, or the sum of a few others'."""
    if np.count_nonzero(counts.by_place) <= FEWEST_PARTS:
        return None
    largest = np.argsort(-counts.by_place, kind="stable")[:MOST_PARTS]
    series = counts.by_date(largest)
    regions = {}
    for rank, place in enumerate(largest[:-1][:MOST_REGIONS]):
        parts = largest[rank + 1 :][_parts_of(series[:, rank], series[:, rank + 1 :])]
        if len(parts) and not options.is_named(counts.names[place]):
            regions[counts.names[place]] = counts.names[parts]
    if not regions:
        return None
    first = next(iter(regions))
    return (
        f"kept {listing(regions, 5)}, whose counts repeat other places': {first!r} equals "
        f"{listing(regions[first], 5)} in all. If these cases are counted twice, give "
        f"{option('drop', first)}, and likewise for any others."
    )


def _twice_the_whole(counts: Counts, options: Options) -> str | None:
    """Name a place that is half of the others' sum, as a country beside two tiers is."""
    largest = _largest(counts, options)
    if largest is None:
        return None
    own, others = counts.compare(counts.place == largest, counts.place != largest)
    if _agreement(2 * own, others, totals=counts.totals) != Gravity.CHANGE:
        return None
    return (
        f"the other places add up to twice {counts.names[largest]!r}, as regions and their "
        f"districts would. If so, keep one tier with {option('where')} or {option('drop')}."
    )


def _parts_of(whole: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The positions of the columns that add up to `whole` on every date, if some do."""
    none = np.array([], dtype=int)
    fitting = np.flatnonzero((others <= whole[:, None]).all(axis=0) & others.any(axis=0))
    if not len(fitting) or len(np.unique(whole[whole >= TELLING_COUNT])) < FEWEST_DATES:
        return none
    try:
        weights, _ = nnls(others[:, fitting], whole)
    except RuntimeError:  # It did not converge.
        return none
    parts = fitting[weights > 0.5]
    return parts if np.array_equal(others[:, parts].sum(axis=1), whole) else none


def _new_names(counts: Counts, file: str, options: Options) -> dict[str, str]:
    """Old name to new, where one series surely goes on as another. Other pairs get a notice."""
    pairs = _handovers(counts) + _stand_ins(counts)
    uses = Counter(name for old, new, _ in pairs for name in (old, new))
    edits = Counter(_words(old) ^ _words(new) for old, new, _ in pairs)
    sure = {
        old: new
        for old, new, seamless in pairs
        # New cases do not show where the last left off, so one pair alone proves nothing.
        if seamless and (counts.totals or edits[_words(old) ^ _words(new)] > 1)
        if uses[old] == uses[new] == 1 and not options.is_named(old)
    }
    if sure:
        old = next(iter(sure))
        notify(
            f"{file}: joined series whose name changes part-way: {describe_changes(sure)}. "
            f"To keep one apart, give {option('rename', {old: old})}."
        )
    unsure = {old: new for old, new, _ in pairs if old not in sure and not options.is_named(old)}
    if unsure:
        old = next(iter(unsure))
        harm = "its earlier cases are counted twice" if counts.totals else "it is split in two"
        notify(
            f"{file}: one series stops as another starts, so perhaps {describe_changes(unsure)}. "
            f"If a place was renamed, {harm}: give {option('rename', {old: unsure[old]})}.",
            Gravity.DOUBT,
        )
    return sure


def _handovers(counts: Counts) -> list[tuple[str, str, bool]]:
    """Each place that stops, the likeliest that then starts, and whether nothing speaks against."""
    latest = counts.values[counts.starts[-1] :]
    if len(latest) == len(counts.names) and (latest.all() or not counts.totals):
        return []
    # A wide table has a total of 0 under a name that is not in use.
    first, last = counts.ends(np.flatnonzero(counts.values)) if counts.totals else counts.listed
    opened, closed = (counts.date[rows] for rows in counts.listed)
    begins, ends = counts.date[first], counts.date[last]
    rows = np.bincount(counts.place, minlength=len(first))
    span = ends - begins + 1
    # Where days without cases have no row, places come and go all the time.
    lasting = (rows >= 3) | ((ends == counts.date[-1]) & (begins > 0))
    steady = last >= 0
    if not counts.totals:
        steady &= (rows >= 0.9 * span) & lasting
    starting = np.flatnonzero(steady & (begins > 0))
    words = {new: _words(counts.names[new]) for new in starting}
    pairs = []
    for old in np.flatnonzero(steady & (ends < counts.date[-1])):
        wait = begins[starting] - ends[old]
        heirs = starting[(wait >= 0) & (wait <= LONGEST_HANDOVER) & (starting != old)]
        before, after = counts.values[last[old]], counts.values[first[heirs]]
        low, high = (0.95, 1.5) if counts.totals else (0.5, 2)
        level = (after >= low * before) & (after <= high * before + TELLING_COUNT)
        own = _words(counts.names[old])
        akin = np.array([own <= words[new] or own >= words[new] for new in heirs], dtype=bool)
        gone = closed[old] == ends[old] and before >= TELLING_COUNT
        likely = akin if akin.any() else level & gone
        if likely.any():
            best = np.argmin(np.where(likely, np.abs(after - before), np.inf))
            new = heirs[best]
            apart = closed[old] < opened[new]
            seamless = akin.sum() == 1 and apart and (level[best] or not counts.totals)
            pairs.append((counts.names[old], counts.names[new], bool(seamless)))
    return pairs


def _stand_ins(counts: Counts) -> list[tuple[str, str, bool]]:
    """As `_handovers`, for a name that fills the whole of a break in a like name's series."""
    opened, closed = (counts.date[rows] for rows in counts.listed)
    rows = np.bincount(counts.place, minlength=len(opened))
    absent = closed - opened + 1 - rows
    brief = np.flatnonzero((opened > 0) & (closed < counts.date[-1]) & (absent == 0))
    pairs = []
    for old in brief:
        around = (opened < opened[old]) & (closed > closed[old]) & (absent == rows[old])
        own = _words(counts.names[old])
        for new in np.flatnonzero(around):
            other = _words(counts.names[new])
            if own <= other or own >= other:
                dates = counts.date[counts.place == new]
                if not ((dates >= opened[old]) & (dates <= closed[old])).any():
                    pairs.append((counts.names[old], counts.names[new], False))
    return pairs


@lru_cache(maxsize=10_000)
def _words(name: str) -> frozenset[str]:
    unaccented = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFD", name.casefold()))
    return frozenset(re.findall(r"[\u4e00-\u9fff]|[^\W_]+", unaccented))
