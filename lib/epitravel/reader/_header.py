"""Find the table: the sheet that holds it, its header, and the rows that are not data."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from epitravel.errors import InputError, notify, option
from epitravel.models._names import as_text, clean_name, listing

from ._dates import split_date
from ._numbers import is_number
from ._table import Column, Table, fold

HEADER_SEARCH_ROWS = 50
NOT_DATA = re.compile(r"(grand )?total[es]?:?|合计|总计|(source|note)s?:.*|```", re.IGNORECASE)

Rows = Sequence[Sequence[Any]]


@dataclass
class Wanted:
    """What the header should hold."""

    headings: list[set[str]]  # for each required column, the folded headings that would do
    by_number: bool = False  # the user numbered the columns, so there need be no header

    def named_in(self, row: Sequence[Any]) -> int:
        present = {fold(as_text(cell)) for cell in row}
        return sum(bool(present & choices) for choices in self.headings)


def find_header(rows: Rows, wanted: Wanted) -> tuple[tuple[int, int], int]:
    """The best score and its row: by the required columns that a row names, then by its width."""

    def score(row: Sequence[Any]) -> tuple[int, int]:
        filled = [bool(str(cell).strip()) for cell in row]
        # R's row names and the corner of a matrix have an empty heading.
        corner = filled[:3] == [False, True, True]
        return 0 if wanted.by_number else wanted.named_in(row), sum(filled) + corner

    scores = [score(row) for row in rows[:HEADER_SEARCH_ROWS]] or [(0, 0)]
    return max(scores), scores.index(max(scores))


def read_header(rows: Rows, wanted: Wanted, file: str) -> tuple[list[str], int]:
    """The headings, and the number of rows down to and including them."""
    _, header = find_header(rows, wanted)
    if not rows or not any(map(clean_name, rows[header])):
        raise InputError(f"{file} is empty, or has no header in {HEADER_SEARCH_ROWS} rows.")
    if wanted.by_number:
        return _numbered_columns(rows)
    titles = [clean_name(" ".join(map(as_text, row))) for row in rows[:header]]
    if titles := [title for title in titles if title not in ("", "sep=")]:
        notify(f"{file}: skipped {listing(titles, 3)} above the header in row {header + 1}.")
    return [clean_name(cell) for cell in rows[header]], header + 1


def _numbered_columns(rows: Rows) -> tuple[list[str], int]:
    top = next(i for i, row in enumerate(rows) if any(map(clean_name, row)))
    first = [clean_name(cell) for cell in rows[top]]
    numbers = [str(number) for number in range(max(map(len, rows[:HEADER_SEARCH_ROWS])) + 1)]
    if first in (numbers[1 : len(first) + 1], numbers[: len(first)]):
        return first, top + 1
    return numbers[1:], top + (not any(map(is_datum, first)))


def is_datum(cell: object) -> bool:
    return is_number(cell) or bool(split_date(cell))


def lacks_header(table: Table) -> bool:
    """Whether the row taken for the header has numbers and dates where the next row has."""

    def pattern(row: list[str]) -> list[tuple[bool, bool]]:
        return [(is_number(cell), is_datum(cell)) for cell in row]

    pairs = [pair for pair in zip(table.headings, table.row(0), strict=False) if all(pair)]
    above, below = (pattern([pair[side] for pair in pairs]) for side in (0, 1))
    return bool(table.header_row) and above == below and any(datum for _, datum in above)


def choose_sheet(titles: list[str], fit: Callable[[int], int], file: str, name: str | None) -> int:
    """Choose among a workbook's sheets or an archive's files by how many columns each has."""
    if len(titles) == 1:
        return 0
    asked = (name or "").casefold()
    named = [i for i, title in enumerate(titles) if title.casefold() == asked] or [
        i for i, title in enumerate(titles) if title.casefold().endswith(f"/{asked}")
    ]
    if name and not named:
        raise InputError(
            f"{file} has no sheet {name!r} for {option('sheet')}. It holds {listing(titles)}."
        )
    fits = [fit(i) for i in range(len(titles))]
    best = [i for i, found in enumerate(fits) if found == max(fits)]
    # One workbook may hold all the tables of a command, which has only one --sheet.
    if len(best) == 1 and best != named:
        notify(f"{file}: read sheet {titles[best[0]]!r}, the best match for the columns needed.")
        return best[0]
    if not named:
        raise InputError(
            f"{file} holds {listing(titles)}. Choose one with {option('sheet', 'NAME')}."
        )
    return named[0]


def trim(table: Table) -> None:
    """Remove empty rows and repeats of the header, and look for cells beyond the headings."""
    table.keep(~table.blank_rows())
    if not any(table.headings):
        raise InputError(f"{table.file} has no headings.")
    _drop_repeated_headers(table)
    width = max(i for i, heading in enumerate(table.headings) if heading) + 1
    rows = table.rows[~table.blank_rows(width)]
    if len(rows):
        problem = f"{table.file}, row {rows[0]}: there are cells to the right of the last heading"
        if table.separator == ",":  # An unquoted 1,234 must not be read as 1.
            raise InputError(f"{problem}. Put quotes around values that contain a comma.")
        notify(f"{problem}. They were ignored.")


def _drop_repeated_headers(table: Table) -> None:
    """Files joined end to end repeat their header."""
    headed = [(i, heading) for i, heading in enumerate(table.headings) if heading]
    if len(headed) < 2:
        return
    repeats = np.arange(len(table.rows))
    # From the right, because the first column is often an identifier, with many values to clean.
    for position, heading in reversed(headed):
        column = Column.of(table.cells[position].iloc[repeats])
        repeats = repeats[column.flag(partial(_is_heading, heading))]
        if not len(repeats):
            return
    notify(
        f"{table.file}, row {table.rows[repeats[0]]}: a repeat of the header was left out "
        f"({len(repeats):,} in all)."
    )
    table.keep(~np.isin(np.arange(len(table.rows)), repeats))


def _is_heading(heading: str, cell: object) -> bool:
    # A byte-order mark at the start of a row keeps the parser from removing the quotes.
    return heading[0] in str(cell) and clean_name(cell).strip('"') == heading


def drop_non_data(table: Table, keys: Sequence[int]) -> None:
    """Remove units, tags, totals and notes, which show in the key columns."""
    first = table.row(0)
    units = not any(first[i] for i in keys) and not re.search(r"\d", "".join(first))
    tags = sum(cell.startswith("#") for cell in first) == sum(map(bool, first)) > 1
    if units or tags:
        notify(
            f"{table.file}, row {table.rows[0]}: skipped {listing(filter(None, first), 12)} as "
            f"{'tags' if tags else 'units'}."
        )
        table.keep(np.arange(len(table.rows)) > 0)
    for position in keys:
        column = table.column(position)
        rows = column.flag(_marks_non_data)
        if rows.any():
            notify(
                f"{column.describe_cell(int(rows.argmax()))} marks a total or a note, "
                f"so the row was left out ({rows.sum():,} in all)."
            )
            table.keep(~rows)


def _marks_non_data(cell: object) -> bool:
    return not str(cell)[:1].isdigit() and bool(NOT_DATA.fullmatch(clean_name(cell)))
