"""Take the cells of an xlsx, xls or ods workbook.

calamine reads them all, and quickly. It shows neither formats, errors nor formulas, so the few
xlsx files in which those matter are read by openpyxl.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from epitravel.errors import InputError, notify

from ._encoding import NOT_TEXT
from ._header import HEADER_SEARCH_ROWS, Wanted, choose_sheet, find_header, read_header
from ._limits import check_size
from ._table import UNSAVED, Table, as_cell

PADDED_FORMAT = re.compile(rb'formatCode="00+"')
NO_VALUE = rb"\s*(<(\w+:)?v ?/>|<(\w+:)?v></(\w+:)?v>)?\s*</(\w+:)?c>"
UNSAVED_FORMULAS = [re.compile(end + NO_VALUE) for end in (rb"f>", rb"<f [^<>]*/>")]
UNSAVED_IN_ODS = re.compile(rb"<table:table-cell(?![^>]*value-type)[^>]* table:formula=")

Cells = list[list[Any]]


def workbook_table(data: bytes, file: str, wanted: Wanted, name: str | None) -> Table:
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            sheets = book.sheets_metadata
            titles = [sheet.name for sheet in sheets if sheet.typ == SheetTypeEnum.WorkSheet]

            def fit(index: int) -> int:
                top = _values(book.get_sheet_by_name(titles[index]), file, HEADER_SEARCH_ROWS)
                return find_header(top, wanted)[0][0]

            title = titles[choose_sheet(titles, fit, file, name)]
            sheet = book.get_sheet_by_name(title)
            rows = _detailed_values(data, file, title) or _values(sheet, file)
            merged = sheet.merged_cell_ranges or []
    except (InputError, Warning, KeyboardInterrupt):
        raise
    except PasswordError:
        raise InputError(f"{file} has a password. Save it without one.") from None
    except BaseException as error:  # Damage fails in many ways, and a panic is no Exception.
        if "limit exceeded" in str(error):
            check_size(file, cells=np.inf)
        raise InputError(f"{file} is damaged, or {NOT_TEXT}") from error
    if len(titles) > 1:
        file = f"{file}, sheet {title!r}"
    headings, above = read_header(rows, wanted, file)
    cells = np.full((len(rows), max(map(len, rows))), "", dtype=object)
    for target, row in zip(cells, rows, strict=True):
        target[: len(row)] = row
    for (top, left), (bottom, right) in merged:
        # A label merged down a column belongs to each of its rows; a number would count twice.
        inside = above <= top < len(cells) and left == right < cells.shape[1]
        if inside and isinstance(cells[top, left], str):
            cells[top : bottom + 1, left] = cells[top, left]
    body = pd.DataFrame(cells[above:], dtype=object)
    table = Table(file, headings, body, np.arange(len(body)) + above + 1, above)
    table.header(*range(len(headings))).refuse_unsaved()
    return table


def _values(sheet: Any, file: str, most: int | None = None) -> Cells:
    if sheet.end is None:
        return []
    check_size(file, cells=(most or sheet.end[0] + 1) * (sheet.end[1] + 1))
    return [
        [cell if type(cell) is float else as_cell(cell) for cell in row]
        for row in sheet.to_python(skip_empty_area=False, nrows=most)
    ]


def _detailed_values(data: bytes, file: str, title: str) -> Cells | None:
    """The cells, if the workbook has padded codes, errors or formulas that were never run."""
    if not data.startswith(b"PK"):
        return None
    detailed = unsaved = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for part in archive.namelist():
            if part == "content.xml" and UNSAVED_IN_ODS.search(archive.read(part)):
                notify(f"{file} has a formula with no saved value, which was read as empty.")
            elif part == "xl/styles.xml":
                detailed |= bool(PADDED_FORMAT.search(archive.read(part)))
            elif part.startswith("xl/worksheets/") and part.endswith(".xml"):
                xml = archive.read(part)
                detailed |= b' t="e"' in xml
                unsaved |= any(formula.search(xml) for formula in UNSAVED_FORMULAS)
    if not (detailed or unsaved):
        return None
    rows: Cells = []
    width = 1
    for row in _openpyxl_rows(data, title, data_only=True):
        rows.append([_shown(cell) for cell in row])
        width = max(width, len(row))
        check_size(file, cells=len(rows) * width)
    if unsaved:
        for values, row in zip(rows, _openpyxl_rows(data, title, data_only=False), strict=True):
            for i, cell in enumerate(row):
                if cell.data_type == "f" and values[i] is None:
                    values[i] = UNSAVED
    return [[as_cell(value) for value in values] for values in rows]


def _openpyxl_rows(data: bytes, title: str, *, data_only: bool) -> Iterator[tuple[Any, ...]]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
        with closing(book):
            book[title].reset_dimensions()  # Some programs declare a size that cuts rows off.
            yield from book[title].iter_rows()


def _shown(cell: Any) -> object:
    value = cell.value
    if type(value) in (int, float) and value == int(value) and set(cell.number_format) == {"0"}:
        return str(int(value)).zfill(len(cell.number_format))  # The code 7, shown as 007.
    return "" if value is None and cell.data_type == "str" else value  # A formula that gave "".
