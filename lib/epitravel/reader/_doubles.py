"""Why rows that share a key may not be parts of one count, which is all that can be added up."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from epitravel.errors import option
from epitravel.tidy.names import clean_name, listing

from ._columns import date_headings, time_unit
from ._dates import split_date
from ._options import PLACE_KEYS, Options
from ._shapes import OTHER_COUNTS
from ._table import Records, snake_case

ADDITIVE = ("cases", "new_cases", OTHER_COUNTS, "travellers", "imports", "population")
EVERYONE = re.compile(
    r"(grand |sub)?total[es]?|all([ _]\w+){0,2}|both([ _]sexes)?|overall|(ins)?gesamt|00\+", re.I
)
MEASURE = re.compile(r"(.*_)?(units?|meas(ure)?|indicator|metric|variable)(_name)?")
CASES = re.compile(r"(.*_)?(cases?|confirmed|new|daily|weekly)(_.*)?")
NOT_CASES = re.compile(r"(.*_)?(deaths|tests|hospitali[sz]ations|admissions|cumulative|rate)(_.*)?")
PERIOD_HEADING = re.compile(r"(time_)?period|time|season|semester")
AGE_BAND = re.compile(r"\D*(?P<low>\d\d?)(\D{1,5}(?P<high>\d\d?)\D*|\+)")
OLDEST = 150
# Smaller counts agree by chance.
TELLING_SUM = 20
FEWEST_WEEKS = 5


class Objection(NamedTuple):
    reason: str
    certain: bool
    slight: bool = False  # Adding up is still likely to be right.


@dataclass
class Repeats:
    """Rows in the order of their keys. `again` flags those with the key of the row before."""

    frame: pd.DataFrame
    again: np.ndarray
    records: Records
    kind: str
    options: Options

    def __post_init__(self) -> None:
        self.table, self.rows = self.records.table, self.records.rows[self.frame.index]
        self.group = np.cumsum(~self.again) - 1
        self.name = next((name for name in ADDITIVE if name in self.frame), None)
        unknown = np.zeros(len(self.rows))
        self.amounts = self.frame[self.name].fillna(0).to_numpy() if self.name else unknown
        self.sums = np.bincount(self.group, self.amounts)

    def codes(self, position: int) -> np.ndarray:
        return self.table.column(position).codes[self.rows]

    @cached_property
    def differing(self) -> list[int]:
        """The other columns in which rows with one key differ."""
        others = self.records.other_positions
        return [i for i in others if np.diff(self.codes(i))[self.again[1:]].any()]

    @cached_property
    def labels(self) -> np.ndarray:
        """A number for each row, shared by those that no key or other column tells apart."""
        labels = self.group
        for position in self.differing:
            codes = self.codes(position)
            labels = pd.factorize(labels * (codes.max() + 1) + codes)[0]
        return labels

    @cached_property
    def copies(self) -> np.ndarray:
        return self.frame.assign(_label=self.labels).duplicated().to_numpy()

    def were_pasted(self) -> bool:
        """Whether the copies are surely mistakes, in a table that has otherwise one row a label."""
        if not self.copies.any() or len(np.unique(self.labels)) < (~self.copies).sum():
            return False
        one_case_a_row = self.name != "population" and (self.amounts == 1).mean() > 0.5
        # If there is nothing else to add up, the user has asked for the copies to be added.
        asked = self.options.sum_repeats and (self.copies == self.again).all()
        files_overlap = self.in_earlier_file()[self.copies].all()
        return not one_case_a_row and (files_overlap or not asked)

    def in_earlier_file(self) -> np.ndarray:
        """Which rows have the labels of a row in an earlier piece of the table."""
        piece = pd.Series(self.table.piece_of(self.rows))
        return (piece != piece.groupby(self.labels).transform("first")).to_numpy()

    def describe_copy(self) -> str:
        copy = int(self.copies.argmax())
        original = int(np.argmax(self.labels == self.labels[copy]))
        return self.table.relate(self.rows[copy], "an exact copy of", self.rows[original])

    def objections(self) -> list[Objection]:
        if self.name is None:
            return []
        return [
            *self._subtotals(),
            *self._nested_ages(),
            *self._measures(),
            *self._periods(),
            *self._year_totals(),
            *self._same_again(),
        ]

    def _subtotals(self) -> Iterator[Objection]:
        """A row for all ages, among the rows for each age."""
        group, amounts, rows = self.group, self.amounts, self.rows
        twice = "the sum of other rows, and adding it would count twice"
        for position in self.differing:
            column = self.table.column(position)
            total = column.flag(lambda cell: EVERYONE.fullmatch(str(cell).strip()))[rows]
            mixed = ((np.bincount(group, total) > 0) & (np.bincount(group, ~total) > 0))[group]
            if mixed.any():
                row = rows[np.argmax(mixed & total)]
                keep = {column.heading: clean_name(column.values[column.codes[row]])}
                parts = amounts[mixed & ~total].sum()
                yield Objection(
                    f"{column.describe_cell(row)} may be {twice}. "
                    f"If so, give {option('where', keep)}.",
                    certain=np.isclose(amounts[mixed & total].sum(), parts, rtol=0.2),
                )
                return
        # Without a label: one row is half of the sum, key after key.
        telling = (np.bincount(group, amounts > 0) > 2) & (self.sums >= TELLING_SUM)
        for tolerance, share in ((0, 0.5), (0.03, 0.9)):
            half = telling[group] & np.isclose(2 * amounts, self.sums[group], rtol=tolerance)
            if half.sum() >= max(5, share * telling.sum()):
                yield Objection(
                    f"{self.table.locate(rows[half.argmax()])}: this seems to be {twice}. "
                    f"Keep one kind of row with {option('where')}.",
                    certain=tolerance == 0,
                )
                return

    def _nested_ages(self) -> Iterator[Objection]:
        """A row for ages 0-59, beside that for 0-4."""
        for position in self.differing:
            column = self.table.column(position)
            if not re.search(r"(^|_)(age|alter|edad)", snake_case(column.heading)):
                continue
            # Bands may change over time, so they are compared within one key.
            key = self.group == np.bincount(self.group).argmax()
            labels = map(clean_name, column.values[np.unique(self.codes(position)[key])])
            bands = sorted(
                (int(band["low"]), int(band["high"] or OLDEST), band[0])
                for band in filter(None, map(AGE_BAND.fullmatch, labels))
            )
            for (_, high, one), (low, _, other) in pairwise(bands):
                if low < high:
                    yield Objection(
                        f"{self.table.file}: the ages {one!r} and {other!r} of column "
                        f"{column.heading!r} overlap, so their sum would count twice. Keep bands "
                        f"that do not, with {option('where')} for each.",
                        certain=False,
                    )
                    return

    def _measures(self) -> Iterator[Objection]:
        """Seats beside passengers, or deaths beside cases."""
        for position in self.differing:
            heading = self.table.headings[position]
            labels = [snake_case(str(cell)) for cell in self.table.column(position).values[:20]]
            others = set(filter(NOT_CASES.fullmatch, labels))
            mixed = others and any(map(CASES.fullmatch, set(labels) - others))
            if mixed or MEASURE.fullmatch(snake_case(heading)):
                yield Objection(
                    f"{self.table.file}: the rows of one key count different things, by column "
                    f"{heading!r}. Keep one with {self._keep(position)}.",
                    certain=False,
                )
                return

    def _keep(self, position: int) -> str:
        """The option that keeps the first of the rows that repeat."""
        value = self.table.row(self.rows[self.again.argmax() - 1])[position]
        return option("where", {self.table.headings[position]: value})

    def _periods(self) -> Iterator[Objection]:
        """Rows for several months or years, or several editions of one count."""
        table, options = self.table, self.options
        # The new cases of one date may well be split by another, such as that of onset.
        if self.kind == "observed" or (self.name == "new_cases" and not self._alike(0.1).any()):
            return
        units = {i: time_unit(table.headings[i]) or self._dated(i) for i in self.differing}
        if not (timed := {table.headings[i]: i for i, unit in units.items() if unit}):
            return
        heading, position = next(iter(timed.items()))
        fix = f"Keep one with {self._keep(position)}"
        if self.kind == "flows" and "date" not in self.frame:
            dates = {"date": date_headings(table.headings) or heading}
            fix = f"Give {options.columns_option(self.kind, dates)} to date them"
        yield Objection(
            f"{table.file}: the rows of one key differ in {listing(timed, 3)}, so their sum would "
            f"cover several periods. {fix}.",
            certain=self.kind == "places"
            or any(unit and unit == options.flows_per for unit in units.values()),
        )

    def _year_totals(self) -> Iterator[Objection]:
        """A week that starts on 1 January, beside the whole year's row."""
        if "date" not in self.frame or self.frame["date"].nunique() < FEWEST_WEEKS:
            return
        dates = self.frame["date"][self.again].dt
        if (dates.is_year_start | dates.is_year_end).all():
            yield Objection(
                f"{self.table.file}: the rows repeat only on the first or last day of a year, so "
                "one may be the year's total.",
                certain=False,
            )

    def _dated(self, position: int) -> str | None:
        if PERIOD_HEADING.fullmatch(snake_case(self.table.headings[position])):
            return "period"
        cells = filter(None, self.table.column(position).values[:20])
        parts = [split_date(cell) for cell in cells]
        return "day" if parts and all(part and "serial" not in part for part in parts) else None

    def _alike(self, tolerance: float) -> np.ndarray:
        """The keys whose rows hold the same amount, if that is so of nearly all that repeat."""
        starts = np.flatnonzero(~self.again)
        most, least = (ufunc.reduceat(self.amounts, starts) for ufunc in (np.maximum, np.minimum))
        telling = (np.bincount(self.group) > 1) & (self.sums >= TELLING_SUM)
        alike = telling & (least >= (1 - tolerance) * most)
        if alike.sum() < 0.8 * telling.sum():
            return np.zeros_like(alike)
        return alike

    def _copied_by_chance(self) -> bool:
        """Among many unlabelled parts, a few small ones are bound to be equal."""
        few = 2 * self.copies.sum() < self.again.sum()
        small = np.median(self.amounts[self.copies]) < TELLING_SUM
        return bool(few and small and not self.differing and not self.table.pieces)

    def _same_again(self) -> Iterator[Objection]:
        """A place listed in two tiers or two files, or a row that is given again."""
        places = self.frame[[name for name in PLACE_KEYS if name in self.frame][-1]]
        # Ages and sexes split every place, and may be about equal. Tiers share only some places.
        some = places[self.again].nunique() < places.nunique()
        exact = self._alike(0)
        alike = self._alike(0.05) if some else exact
        if alike.any():
            names = listing(places[alike[self.group]].unique(), 5)
            sizes = {i: len(self.table.column(i).values) for i in self.differing}
            # A column that numbers the rows is no tier.
            tiers = [i for i in sizes if sizes[i] < len(self.rows) or sizes[i] <= 2]
            tiers.sort(key=sizes.__getitem__)
            fix = f" Keep one tier, as with {self._keep(tiers[0])}." if tiers else ""
            yield Objection(
                f"{self.table.file}: the rows of {names} give the same counts over again, so "
                f"adding them would count twice.{fix}",
                certain=bool(tiers) and some and exact.sum() >= 3,
            )
        elif self.copies.any() and not self._copied_by_chance():
            yield Objection(
                f"{self.describe_copy()} ({self.copies.sum():,} in all), which would count twice "
                "if it was pasted in.",
                certain=False,
                slight=2 * self.copies.sum() < self.again.sum() and not self.table.pieces,
            )
        elif not self.differing and (self.table.pieces or (some and self.name == "cases")):
            yield Objection(
                f"{self.table.locate(self.rows[self.again.argmax()])}: nothing tells this row from "
                "the other, so it may be a revision or another period's.",
                certain=False,
            )
