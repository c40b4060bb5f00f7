"""A file's cells, and the means to say where a bad one is."""

import difflib
import re
import string
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
import pandas as pd

from epitravel.errors import InputError, notify

SYNONYMS = {"lat": "latitude", "lon": "longitude", "long": "longitude", "travelers": "travellers"}
FULL_WIDTH = {ord(plain) + 0xFEE0: ord(plain) for plain in string.ascii_letters + string.digits}
TYPOGRAPHY = {**FULL_WIDTH, **str.maketrans("‘’–", "''-", "\u200b\ufeff")}


def snake_case(heading: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", heading).casefold()))


def fold(heading: str) -> str:
    """What is left of a heading without its case, spacing and punctuation."""
    letters = snake_case(heading).replace("_", "")
    return SYNONYMS.get(letters, letters)


def listing(items: Iterable[object], most: int = 12) -> str:
    shown = [repr(str(item)[:40]) for item in items]
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


@dataclass
class Table:
    """The cells below a header: text, except for a workbook's fractional numbers."""

    file: str
    separator: str | None  # None for a workbook
    header_row: int
    headings: list[str]
    rows: np.ndarray  # as numbered in a spreadsheet
    cells: np.ndarray
    labels: Sequence[int] = ()  # the columns of names and dates, where 1.5 is not a number

    def keep(self, wanted: np.ndarray) -> None:
        if not wanted.any():
            raise InputError(f"{self.file} has no data below its header in row {self.header_row}.")
        if not wanted.all():
            self.rows, self.cells = self.rows[wanted], self.cells[wanted]

    def find(self, heading: str) -> int | None:
        found = [i for i, ours in enumerate(self.headings) if ours and fold(ours) == fold(heading)]
        exact = [i for i in found if self.headings[i].casefold() == heading.casefold()]
        found = exact or found
        if len(found) > 1:
            raise InputError(
                f"{self.file}, row {self.header_row}: columns {found[0] + 1} and {found[1] + 1} "
                f"are both headed {heading!r}. Rename or remove one."
            )
        return found[0] if found else None

    def locate(self, names: Iterable[str], columns: Mapping[str, str], kind: str) -> dict[str, int]:
        """Where those of our columns that exist are. `columns` gives the user's own headings."""
        positions = {}
        for name, heading in columns.items():
            position = self.find(heading)
            if position is None:
                self.fail_missing(name, kind, heading)
            positions[name] = position
        for name in names:
            position = None if name in columns else self.find(name)
            if position is not None and position not in positions.values():
                positions[name] = position
        return positions

    def nearest(self, heading: str, cutoff: float) -> str | None:
        ours = {fold(other): other for other in self.headings if other}
        close = difflib.get_close_matches(fold(heading), ours, n=1, cutoff=cutoff)
        return ours[close[0]] if close else None

    def fail_missing(self, name: str, kind: str, heading: str | None = None) -> NoReturn:
        nearest = self.nearest(heading or name, cutoff=0.5)
        raise InputError(
            f"{self.file}, row {self.header_row}: no column {heading or name!r} among "
            f"{listing(filter(None, self.headings))}. "
            + (f"The nearest is {nearest!r}. " if nearest else "")
            + f"Name the right one with --{kind}-columns {name}=HEADER."
        )

    def column(self, *positions: int) -> "Column":
        """The cells of one column, or of several taken row by row."""
        codes, values = pd.factorize(self.cells[:, positions].ravel())

        def where(cell: int) -> str:
            row, column = divmod(cell, len(positions))
            return f"{self.file}, row {self.rows[row]}, column {self.headings[positions[column]]!r}"

        return Column(codes, values, where)

    def header(self, *positions: int) -> "Column":
        values = np.array([self.headings[position] for position in positions], dtype=object)
        return Column(
            np.arange(len(values)),
            values,
            lambda cell: f"{self.file}, row {self.header_row}, column {positions[cell] + 1}",
        )


@dataclass
class Column:
    """Cells as codes into their distinct values, so that each value is parsed only once."""

    codes: np.ndarray
    values: np.ndarray
    where: Callable[[int], str]

    def describe(self, value: int) -> str:
        """The first cell that holds the distinct value of this index, and what it holds."""
        text = str(self.values[value]).strip()
        cell = int(np.argmax(self.codes == value))
        return f"{self.where(cell)}: {repr(text[:60]) if text else 'an empty cell'}"

    def refuse(self, bad: Sequence[bool] | np.ndarray, cause: str) -> None:
        """Raise if any of the distinct values is flagged."""
        self.refuse_first(np.flatnonzero(bad), cause)

    def refuse_first(self, bad: Iterable[int], cause: str) -> None:
        for value in bad:
            raise InputError(f"{self.describe(value)} {cause}")


def clean_name(cell: object) -> str:
    """Undo what editors and operating systems do to a name unasked."""
    return " ".join(unicodedata.normalize("NFC", str(cell)).translate(TYPOGRAPHY).split())


def parse_names(column: Column, *, allow_empty: bool = False) -> pd.Categorical:
    column.refuse(
        [bool(re.search(r"[,;\t].*\n|\n.*[,;\t]", str(value))) for value in column.values],
        "runs over several rows. Look for a stray quotation mark.",
    )
    names = [clean_name(value) for value in column.values]
    column.refuse([not (name or allow_empty) for name in names], "is not a name.")
    first: dict[str, str] = {}
    alike = [i for i, name in enumerate(names) if first.setdefault(snake_case(name), name) != name]
    if alike:
        twin = first[snake_case(names[alike[0]])]
        notify(
            f"{column.describe(alike[0])} differs from {twin!r} only in case or punctuation. "
            f"Such names are kept apart: {listing(names[i] for i in alike)}."
        )
    return pd.Categorical([name or None for name in names]).take(column.codes)
