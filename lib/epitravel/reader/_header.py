"""Find the table: the sheet that holds it, its header, and the rows that are not data."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from epitravel.errors import Gravity, InputError, notify, option
from epitravel.tidy.names import as_text, clean_name, listing

from ._dates import YEAR, split_date
from ._numbers import as_label, is_number
from ._table import Table, fold

HEADER_SEARCH_ROWS = 50
NOT_DATA = re.compile(r"(grand )?total[es]?:?|合计|总计|(source|note)s?:.*|```", re.IGNORECASE)
# Eurostat's first heading, such as unit,partner,geo\time, and the letters that flag its numbers.
PACKED = re.compile(r"(\w+(?:,\w+)*)\\(?i:time)\w*")
FLAGS = r"(?<=[\d:]) +[a-z@|CNP ]*$"

Rows = Sequence[Sequence[Any]]


@dataclass
class Wanted:
    """What the header should hold."""

    headings: list[set[str]]  # for each required column, the folded headings that would do
    by_number: bool = False  # the user numbered the columns, so there need be no header

    def named_in(self, row: Sequence[Any]) -> int:
        present = {fold(as_text(cell)) for cell in _unpacked(row)}
        return sum(bool(present & choices) for choices in self.headings)


def _unpacked(row: Sequence[Any]) -> Sequence[Any]:
    packed = PACKED.fullmatch(str(row[0]).strip()) if len(row) else None
    return [*packed[1].split(","), *row[1:]] if packed else row


def find_header(rows: Rows, wanted: Wanted) -> tuple[tuple[int, int], int]:
    """The best score and its row: by the required columns that a row names, then by its width."""

    def score(row: Sequence[Any]) -> tuple[int, int]:
        filled = [bool(str(cell).strip()) for cell in _unpacked(row)]
        # R's row names and the corner of a matrix have an empty heading.
        if filled[:3] == [False, True, True]:
            filled[0] = True
        named = 0 if wanted.by_number else wanted.named_in(row)
        return named, sum(filled)

    scores = [score(row) for row in rows[:HEADER_SEARCH_ROWS]] or [(0, 0)]
    best = max(scores)
    # With no heading to go by, a later row that happens to be fuller is not the header.
    enough = best if best[0] else (0, min(best[1], 3))
    return best, next(i for i, found in enumerate(scores) if found >= enough)


def read_header(rows: Rows, wanted: Wanted, file: str) -> tuple[list[str], int]:
    """The headings, and the number of rows down to and including them."""
    _, header = find_header(rows, wanted)
    if not rows or not any(map(clean_name, rows[header])):
        raise InputError(f"{file} is empty, or has no header in {HEADER_SEARCH_ROWS} rows.")
    if wanted.by_number:
        return _numbered_columns(rows, file)
    top, headings = header, [clean_name(cell) for cell in rows[header]]
    filled = [i for i, row in enumerate(rows[: header + 6]) if any(map(clean_name, row))]
    at = filled.index(header)
    candidates = [filled[at : at + 3]]
    # Above an empty row stands a title.
    if header - 1 in filled:
        candidates.append(filled[at - 1 : at + 2])
    for three in candidates:
        if len(three) == 3 and (both := _two_rows([rows[i] for i in three], wanted)):
            top, header, headings = three[0], three[1], both
            notify(
                f"{file}: rows {top + 1} and {header + 1} were read as one header.", Gravity.FORM
            )
            break
    titles = [clean_name(" ".join(map(as_text, row))) for row in rows[:top]]
    if titles := [title for title in titles if title not in ("", "sep=")]:
        notify(
            f"{file}: skipped {listing(titles, 3)} above the header in row {top + 1}.", Gravity.FORM
        )
    return headings, header + 1


def _two_rows(rows: Rows, wanted: Wanted) -> list[str] | None:
    """The headings, if the first row has one that spans several in the second. The third is data.

    A spanned column goes by its lower heading, or by both if another has the same.
    """
    cells = [[clean_name(cell) for cell in column] for column in zip_longest(*rows, fillvalue="")]
    upper, lower, data = ([column[row] for column in cells] for row in range(3))
    lower, spans = list(map(as_label, lower)), upper[:1]
    for heading in upper[1:]:
        spans.append(heading or spans[-1])
    spanned = {
        each
        for i in range(1, len(spans))
        if spans[i] and spans[i] == spans[i - 1] and lower[i] and lower[i - 1]
        for each in (i - 1, i)
    }
    uses = Counter([*lower, *(set(upper) - set(lower))])
    named = [i for i, cell in enumerate(upper) if wanted.named_in([cell])]
    key = named[0] if named else next((i for i, cell in enumerate(upper) if cell), 0)
    # The first column has one heading for both rows, which may be written in the lower.
    key_above = spanned and key not in spanned and lower[key] in ("", upper[key]) and data[key]
    key_below = spanned and 0 not in spanned and not upper[0] and wanted.named_in(lower)
    if not key_above and not (key_below and any(uses[lower[i]] > 1 for i in spanned)):
        return None
    headings = [above or below for above, below in zip(upper, lower, strict=True)]
    for i in spanned:
        headings[i] = lower[i] if uses[lower[i]] == 1 else f"{spans[i]} {lower[i]}"
    for i, (year, part) in enumerate(zip(map(as_label, spans), lower, strict=True)):
        # A year above its months or weeks. A bare number could be either.
        if YEAR.fullmatch(year) and not part.isdecimal() and split_date(f"{year}-{part}"):
            headings[i] = f"{year}-{part}"
    return headings


def _numbered_columns(rows: Rows, file: str) -> tuple[list[str], int]:
    top = next(i for i, row in enumerate(rows) if any(map(clean_name, row)))
    first = [clean_name(cell) for cell in rows[top]]
    numbers = [str(number) for number in range(max(map(len, rows[:HEADER_SEARCH_ROWS])) + 1)]
    if first in (numbers[1 : len(first) + 1], numbers[: len(first)]):
        return first, top + 1
    if any(map(is_datum, first)):
        return numbers[1:], top
    notify(f"{file}, row {top + 1}: {listing(first, 3)} was taken for the header.")
    return first, top + 1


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
        notify(
            f"{file}: read sheet {titles[best[0]]!r}, the best match for the columns needed.",
            Gravity.FORM,
        )
        return best[0]
    if not named:
        raise InputError(
            f"{file} holds {listing(titles)}. Choose one with {option('sheet', 'NAME')}."
        )
    return named[0]


def trim(table: Table) -> None:
    """Remove empty rows and repeats of the header, unpack keys, and look beyond the headings."""
    table.keep(~table.blank_rows())
    if not any(table.headings):
        raise InputError(f"{table.file} has no headings.")
    _drop_repeated_headers(table)
    _unpack_keys(table)
    width = max(i for i, heading in enumerate(table.headings) if heading) + 1
    rows = table.rows[~table.blank_rows(width)]
    if len(rows):
        problem = f"{table.file}, row {rows[0]}: there are cells to the right of the last heading"
        if table.separator == ",":  # An unquoted 1,234 must not be read as 1.
            raise InputError(f"{problem}. Put quotes around values that contain a comma.")
        notify(f"{problem}. They were ignored.")


def _unpack_keys(table: Table) -> None:
    if not (packed := PACKED.fullmatch(table.headings[0])):
        return
    headings, keys = packed[1].split(","), table.column(0)
    parts = [
        [value] * len(headings) if _marks_non_data(value) else str(value).split(",")
        for value in keys.values
    ]
    keys.refuse([len(each) != len(headings) for each in parts], f"does not match {packed[1]!r}.")
    columns = list(np.array(parts, dtype=object)[keys.codes].T)
    for position in range(1, table.cells.shape[1]):
        column = table.column(position)
        cells = [re.sub(FLAGS, "", v) if isinstance(v, str) else v for v in column.values]
        columns.append(np.array(cells, dtype=object)[column.codes])
    table.cells = pd.DataFrame(dict(enumerate(columns)), dtype=object)
    table.headings, table.coded = [*headings, *table.headings[1:]], {}


def _drop_repeated_headers(table: Table) -> None:
    """Files joined end to end repeat their header."""
    headed = [(i, heading) for i, heading in enumerate(table.headings) if heading]
    if len(headed) < 2:
        return
    repeats = np.arange(len(table.rows))
    # From the right, because the first column is often an identifier, with many values to clean.
    for position, heading in reversed(headed):
        every = len(repeats) == len(table.rows)
        column = table.column(position) if every else table.sample(position, repeats)
        repeats = repeats[column.flag(partial(_is_heading, heading))]
        if not len(repeats):
            return
    notify(
        f"{table.file}, row {table.rows[repeats[0]]}: a repeat of the header was left out "
        f"({len(repeats):,} in all).",
        Gravity.FORM,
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
            f"{'tags' if tags else 'units'}.",
            Gravity.FORM,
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
