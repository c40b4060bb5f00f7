"""A file's cells, and the means to say where a bad one is."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from epitravel.errors import InputError
from epitravel.tidy.names import as_text, nearest_name

SYNONYMS = {"lat": "latitude", "lon": "longitude", "long": "longitude", "travelers": "travellers"}
NO_CELLS = pd.DataFrame()
UNSAVED = "[formula with no saved value]"
MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "none", "missing", "unknown"]
    + ["nd", "n.d.", "-", "--", "–", "—", ".", "..", "...", "…", ":"]
    + ["undated", "no date", "no data", "not known", "not available", "not reported"]
)


class NoRows(InputError):
    """No row is left. That is no fault in one piece of a table."""


def snake_case(heading: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", heading).casefold()))


def fold(heading: str) -> str:
    """What is left of a heading without its case, spacing and punctuation."""
    letters = snake_case(heading).replace("_", "")
    return SYNONYMS.get(letters, letters)


def is_missing(cell: object) -> bool:
    """Whether a cell that should hold a number or a date says that there is none."""
    return isinstance(cell, str) and cell.strip().casefold() in MISSING


def as_cell(value: object) -> str | float:
    """Text, except that a float stays one: as text, 1.234 would be open to doubt."""
    if isinstance(value, str):
        return value
    if pd.isna(value) is True:
        return ""
    if isinstance(value, float | np.floating):
        return float(value)
    return str(value.start_time if isinstance(value, pd.Period) else value)


@dataclass
class Column:
    """Cells as codes into their distinct values, so that each value is parsed only once."""

    codes: np.ndarray
    values: np.ndarray
    where: Callable[[int], str]
    heading: str = ""

    @classmethod
    def of(
        cls, cells: pd.Series | np.ndarray, where: Callable[[int], str] = str, heading: str = ""
    ) -> "Column":
        try:
            codes, distinct = pd.factorize(cells)
        except TypeError:  # A DataFrame may hold lists.
            codes, distinct = pd.factorize(np.array([str(cell) for cell in cells], dtype=object))
        values = np.asarray(distinct, dtype=object)
        if pd.api.types.infer_dtype(values, skipna=False) != "string":
            values = np.array([as_cell(value) for value in values], dtype=object)
        if (codes < 0).any():
            codes, order = pd.factorize(codes)
            values = np.append(values, "")[order]
        return cls(codes, values, where, heading)

    def flag(self, test: Callable[[object], object]) -> np.ndarray:
        """Which cells pass the test."""
        return np.fromiter(map(test, self.values), bool, len(self.values))[self.codes]

    def with_values(self, values: Iterable[object]) -> "Column":
        """The column with each distinct value replaced."""
        codes, distinct = pd.factorize(np.array(list(values), dtype=object))
        return Column(codes[self.codes], distinct, self.where, self.heading)

    def take(self, cells: np.ndarray) -> "Column":
        codes, kept = pd.factorize(self.codes[cells])
        where = self.where
        return Column(codes, self.values[kept], lambda cell: where(cells[cell]), self.heading)

    def describe(self, value: int) -> str:
        """The first cell that holds the distinct value of this index, and what it holds."""
        return self.describe_cell(int(np.argmax(self.codes == value)))

    def describe_cell(self, cell: int) -> str:
        text = as_text(self.values[self.codes[cell]]).strip()
        return f"{self.where(cell)}: {repr(text[:60]) if text else 'an empty cell'}"

    def refuse(self, bad: Sequence[bool] | np.ndarray, cause: str) -> None:
        """Raise if any of the distinct values is flagged."""
        self.refuse_first(np.flatnonzero(bad), cause)

    def refuse_first(self, bad: Iterable[int], cause: str) -> None:
        for value in bad:
            raise InputError(f"{self.describe(value)} {cause}")

    def refuse_unsaved(self) -> None:
        for value in np.flatnonzero(self.values == UNSAVED):
            raise InputError(
                f"{self.where(int(np.argmax(self.codes == value)))} is a formula with no saved "
                "value. Open the workbook in a spreadsheet program and save it again."
            )


@dataclass
class Table:
    """The cells below a header, with the columns numbered from 0."""

    file: str
    headings: list[str]
    cells: pd.DataFrame
    rows: np.ndarray  # as numbered in a spreadsheet, or labelled in a DataFrame
    header_row: int | None = None
    separator: str | None = None  # of a text file
    labels: Sequence[int] = ()  # the columns of names and dates, where 1.5 is not a number
    coded: dict[int, Column] = field(default_factory=dict)  # the columns asked for so far
    pieces: Sequence["Table"] = ()  # if this is several files, end to end

    @property
    def starts(self) -> np.ndarray:
        """The position of each piece's first row, and then the number of rows."""
        return np.cumsum([0, *(len(piece.rows) for piece in self.pieces)])

    def piece_of(self, rows: np.ndarray) -> np.ndarray:
        """A number for the file of each of these rows."""
        return np.searchsorted(self.starts, rows, side="right")

    def locate(self, index: int) -> str:
        if not self.pieces:
            return f"{self.file}, row {self.rows[index]}"
        piece = self.pieces[int(np.searchsorted(self.starts, index, side="right")) - 1]
        return f"{piece.file}, row {self.rows[index]}"

    def relate(self, one: int, relation: str, other: int) -> str:
        """Say what one row is to another, and name their file once if they share it."""
        file = self.locate(one).rpartition("row ")[0]
        return f"{self.locate(one)}: {relation} {self.locate(other).removeprefix(file)}"

    def add_column(self, heading: str, cell: str) -> None:
        unheaded = self.cells.shape[1] - len(self.headings)
        self.headings = self.headings + [""] * unheaded
        self.cells[len(self.headings)] = pd.Series(cell, self.cells.index, dtype=object)
        self.headings.append(heading)

    @property
    def at_header(self) -> str:
        return f"{self.file}, row {self.header_row}" if self.header_row else self.file

    def keep(self, wanted: np.ndarray) -> None:
        if not wanted.any():
            below = f" below its header in row {self.header_row}" if self.header_row else ""
            raise NoRows(f"{self.file} has no data{below}.")
        if not wanted.all():
            self.rows, self.cells = self.rows[wanted], self.cells[wanted]
            kept = np.flatnonzero(wanted)
            self.coded = {position: column.take(kept) for position, column in self.coded.items()}

    def row(self, index: int) -> list[str]:
        return [as_text(as_cell(cell)).strip() for cell in self.cells.iloc[index].astype(object)]

    def blank_rows(self, start: int = 0) -> np.ndarray:
        """The rows with nothing in the columns from `start` on."""
        blank = np.ones(len(self.rows), dtype=bool)
        for position in reversed(range(start, self.cells.shape[1])):
            if blank.any():
                column = self.column(position) if blank.all() else self.sample(position, blank)
                blank[blank] = column.flag(lambda cell: not str(cell).strip())
        return blank

    def find(self, heading: str) -> int | None:
        wanted = fold(heading)
        found = [i for i, ours in enumerate(self.headings) if ours and fold(ours) == wanted]
        exact = [i for i in found if self.headings[i].casefold() == heading.casefold()]
        found = exact or found
        if len(found) > 1:
            raise InputError(
                f"{self.at_header}: columns {found[0] + 1} and {found[1] + 1} "
                f"are both headed {heading!r}. Rename or remove one."
            )
        return found[0] if found else None

    def nearest(self, heading: str, cutoff: float) -> str | None:
        ours = {fold(other): other for other in self.headings if other}
        return ours.get(nearest_name(fold(heading), ours, cutoff) or "")

    def column(self, *positions: int) -> Column:
        """The cells of one column, or of several taken row by row."""
        # The rows are those of now, whichever are kept later.
        locate = replace(self, cells=NO_CELLS, coded={}).locate
        headings = [self.headings[i] if i < len(self.headings) else "" for i in positions]

        def where(cell: int) -> str:
            row, column = divmod(cell, len(positions))
            label = repr(headings[column]) if headings[column] else positions[column] + 1
            return f"{locate(row)}, column {label}"

        if len(positions) > 1:
            return Column.of(self.cells[list(positions)].to_numpy().ravel(), where)
        if positions[0] not in self.coded:
            self.coded[positions[0]] = Column.of(self.cells[positions[0]], where, headings[0])
        return self.coded[positions[0]]

    def sample(self, position: int, rows: np.ndarray | slice) -> Column:
        return Column.of(self.cells[position].iloc[rows])

    def header(self, *positions: int) -> Column:
        values = np.array([self.headings[position] for position in positions], dtype=object)
        at = self.at_header
        return Column(np.arange(len(values)), values, lambda i: f"{at}, column {positions[i] + 1}")


@dataclass
class Records:
    """A table in the long shape, under our names, and not yet parsed."""

    table: Table
    columns: dict[str, Column]
    rows: np.ndarray  # each record's position among the rows of the table
    positions: set[int]  # the columns of the table that were used
    spare: Sequence[str] = ()  # columns to keep only if they turn out to be numbers
    wide: bool = False

    def keep(self, wanted: np.ndarray) -> None:
        if not wanted.all():
            cells = np.flatnonzero(wanted)
            self.columns = {name: column.take(cells) for name, column in self.columns.items()}
            self.rows = self.rows[cells]

    @property
    def other_positions(self) -> list[int]:
        """The headed columns that give no key or amount."""
        headings = self.table.headings
        return [i for i, heading in enumerate(headings) if heading and i not in self.positions]

    def by_piece(self, column: Column) -> Iterator[tuple[Table, Column]]:
        """The column's cells, file by file."""
        if not self.table.pieces:
            yield self.table, column
        bounds = np.searchsorted(self.rows, self.table.starts)
        for piece, start, stop in zip(self.table.pieces, bounds, bounds[1:], strict=False):
            if start < stop:
                yield piece, column.take(np.arange(start, stop))

    def count_rows(self, chosen: np.ndarray) -> int:
        return len(pd.unique(self.rows[chosen]))
