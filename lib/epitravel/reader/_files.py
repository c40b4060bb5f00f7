"""Open a text file or a workbook, find its header, and return the cells below it."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from epitravel.errors import InputError, notify

from ._encoding import NOT_TEXT, to_utf8
from ._table import Table, clean_name, fold, listing

MAX_BYTES = 250_000_000  # of a text file, or of a workbook once unpacked
MAX_CELLS = 50_000_000  # short rows are padded, so a small file can hold a huge table
HEADER_SEARCH_ROWS = 50
OTHER_FORMATS = (b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"PAR1")

Wanted = list[set[str]]  # for each required column, the folded headings that would do


def load(path: Path, wanted: Wanted, encoding: str | None, sheet: str | None) -> Table:
    file = str(path)
    try:
        _check_size(file, path.stat().st_size)
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)  # A pipe has no size to check beforehand.
    except OSError as error:
        cause = "it is a directory" if isinstance(error, IsADirectoryError) else error.strerror
        raise InputError(f"{file} cannot be read: {str(cause).lower()}.") from None
    _check_size(file, len(data))
    if data.startswith(OTHER_FORMATS):
        raise InputError(f"{file} {NOT_TEXT}")
    if data.startswith(b"PK\x03\x04"):
        table = _load_workbook(data, file, wanted, sheet)
    else:
        table = _load_text(to_utf8(data, file, encoding), file, wanted)
    table.keep(~_blank_rows(table.cells))
    _check_overflow(table)
    return table


def _check_size(file: str, size: int = 0, cells: int = 0) -> None:
    if size > MAX_BYTES or cells > MAX_CELLS:
        raise InputError(
            f"{file} is too large: the limits are {MAX_BYTES / 1e6:g} MB (unpacked, for xlsx) and "
            f"{MAX_CELLS:,} cells. Keep only the rows and columns that you need."
        )


def _blank_rows(cells: np.ndarray) -> np.ndarray:
    blank = np.ones(len(cells), dtype=bool)
    for column in cells.T:
        codes, values = pd.factorize(column[blank])
        blank[blank] = np.array([not str(value).strip() for value in values], dtype=bool)[codes]
    return blank


def _check_overflow(table: Table) -> None:
    width = max(i for i, heading in enumerate(table.headings) if heading) + 1
    rows = table.rows[~_blank_rows(table.cells[:, width:])]
    if len(rows):
        problem = f"{table.file}, row {rows[0]}: there are cells to the right of the last heading"
        if table.separator == ",":  # An unquoted 1,234 must not be read as 1.
            raise InputError(f"{problem}. Put quotes around values that contain a comma.")
        notify(f"{problem}. They were ignored.")


def _score(row: list[Any], wanted: Wanted) -> tuple[int, int]:
    """How much a row looks like the header: the required columns it names, then its width."""
    filled = [str(cell) for cell in row if str(cell).strip()]
    headings = set(map(fold, filled))
    return sum(bool(headings & choices) for choices in wanted), len(filled)


def _find_header(rows: list[list[Any]], wanted: Wanted) -> tuple[tuple[int, int], int]:
    scores = [_score(row, wanted) for row in rows[:HEADER_SEARCH_ROWS]] or [(0, 0)]
    return max(scores), scores.index(max(scores))


def _headings(rows: list[list[Any]], header: int, file: str) -> list[str]:
    if not rows or not any(map(clean_name, rows[header])):
        raise InputError(f"{file} is empty, or has no header in {HEADER_SEARCH_ROWS} rows.")
    titles = [clean_name(" ".join(map(str, row))) for row in rows[:header]]
    if titles := [title for title in titles if title not in ("", "sep=")]:
        notify(f"{file}: skipped {listing(titles, 3)} above the header in row {header + 1}.")
    return [clean_name(cell) for cell in rows[header]]


def _first_records(data: bytes, separator: str) -> tuple[list[list[str]], list[int]]:
    """The first records, and the byte at which each starts."""
    stream = io.BytesIO(data[:1_000_000])
    lines = (line.decode(errors="replace") for line in stream)
    records, starts = [], [0]
    # A field too long for the csv module: the header, if any, is above it.
    with suppress(csv.Error):
        for record in islice(
            csv.reader(lines, delimiter=separator, skipinitialspace=True), HEADER_SEARCH_ROWS
        ):
            records.append(record)
            starts.append(stream.tell())
    return records, starts


def _load_text(data: bytes, file: str, wanted: Wanted) -> Table:
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    heads = {separator: _first_records(data, separator) for separator in ",;\t"}
    separator = max(heads, key=lambda separator: _find_header(heads[separator][0], wanted)[0])
    records, starts = heads[separator]
    _, header = _find_header(records, wanted)
    headings = _headings(records, header, file)
    width = max(map(len, records[header:])) + 1  # The spare column catches overflowing rows.
    _check_size(file, cells=width * data.count(b"\n"))
    stream = io.BytesIO(data)
    stream.seek(starts[header])
    try:
        cells = pd.read_csv(
            stream,
            sep=separator,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        ).to_numpy()[1:]
    except pd.errors.ParserError as error:
        if found := re.search(r"in line (\d+)", str(error)):
            row, cause = header + int(found[1]), "there are more cells than headings"
        elif found := re.search(r"starting at row (\d+)", str(error)):
            row, cause = header + int(found[1]) + 1, "a quotation mark is never closed"
        else:
            raise InputError(f"{file} cannot be read as a table: {error}") from None
        raise InputError(f"{file}, row {row}: {cause}.") from None
    return Table(file, separator, header + 1, headings, np.arange(len(cells)) + header + 2, cells)


def _load_workbook(data: bytes, file: str, wanted: Wanted, sheet: str | None) -> Table:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_size(file, sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            with closing(book):
                chosen = _choose_sheet(book.worksheets, file, wanted, sheet)
                rows, width = [], 0
                for row in _sheet_rows(chosen):
                    rows.append(row)
                    width = max(width, len(row))
                    _check_size(file, cells=len(rows) * max(width, 1))
    except (InputError, Warning):
        raise
    except Exception as error:  # A damaged archive fails in openpyxl in many different ways.
        raise InputError(f"{file} is damaged, or {NOT_TEXT}") from error
    if len(book.worksheets) > 1:
        file = f"{file}, sheet {chosen.title!r}"
    _, header = _find_header(rows, wanted)
    headings = _headings(rows, header, file)
    cells = np.full((len(rows) - header - 1, width), "", dtype=object)
    for target, row in zip(cells, rows[header + 1 :], strict=True):
        target[: len(row)] = row
    return Table(file, None, header + 1, headings, np.arange(len(cells)) + header + 2, cells)


def _choose_sheet(sheets: list[Any], file: str, wanted: Wanted, name: str | None) -> Any:
    if len(sheets) == 1:
        return sheets[0]
    titles = listing(sheet.title for sheet in sheets)
    named = [sheet for sheet in sheets if sheet.title.casefold() == (name or "").casefold()]
    if name and not named:
        raise InputError(f"{file} has no sheet {name!r} for --sheet. Its sheets are {titles}.")

    def fit(sheet: Any) -> int:
        (found, _), _ = _find_header(list(islice(_sheet_rows(sheet), HEADER_SEARCH_ROWS)), wanted)
        return found

    fits = [fit(sheet) for sheet in sheets]
    best = [sheet for sheet, found in zip(sheets, fits, strict=True) if found == max(fits)]
    # One workbook may hold all the tables of a command, which has only one --sheet.
    if len(best) == 1 and best != named:
        notify(f"{file}: read sheet {best[0].title!r}, the best match for the columns needed.")
        return best[0]
    if not named:
        raise InputError(f"{file} has the sheets {titles}. Choose one with --sheet NAME.")
    return named[0]


def _sheet_rows(sheet: Any) -> Iterator[list[str | float]]:
    sheet.reset_dimensions()  # Some programs declare a wrong size, which would cut rows off.
    for row in sheet.iter_rows():
        yield [_cell_value(cell) for cell in row]


def _cell_value(cell: Any) -> str | float:
    value = cell.value
    if isinstance(value, float) and not value.is_integer():
        return value  # As text, 1.234 would be open to doubt.
    if type(value) in (int, float):
        padded = set(cell.number_format) == {"0"}  # The code 7, shown as 007.
        return str(int(value)).zfill(len(cell.number_format) if padded else 0)
    return "" if value is None else str(value)
