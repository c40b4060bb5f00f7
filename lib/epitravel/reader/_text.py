"""Split UTF-8 text into cells."""

import csv
import io
import re
from contextlib import suppress
from itertools import islice

import numpy as np
import pandas as pd

from epitravel.errors import Gravity, InputError, notify

from ._header import HEADER_SEARCH_ROWS, Wanted, find_header, read_header
from ._limits import check_size
from ._numbers import is_number
from ._table import Table, is_missing

SEPARATORS = ",;\t"
MARKUP = re.compile(rb'\s*(<!doctype|<html|<\?xml|\[?\s*\{\s*")', re.IGNORECASE)


def text_table(data: bytes, file: str, wanted: Wanted) -> Table:
    if MARKUP.match(data):
        raise InputError(f"{file} is a web page, XML or JSON, not a table. Download it as CSV.")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    separator = _separator(data, wanted)
    records, starts = _first_records(data, separator)
    headings, above = read_header(records, wanted, file)
    if above and _has_row_names(records[above - 1 :], data[starts[above] :][:1] == b'"'):
        notify(
            f"{file}: every row has one cell more than the header, as R writes its row names.",
            Gravity.FORM,
        )
        headings = ["", *headings]
    top = max(above - 1, 0)  # The header is parsed too, so that there is always a row.
    width = max(map(len, [headings, *records[top:]])) + 1  # The spare catches overflowing rows.
    check_size(file, cells=width * data.count(b"\n"))
    stream = io.BytesIO(data)
    stream.seek(starts[top])
    try:
        cells = pd.read_csv(
            stream,
            sep=separator,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        ).iloc[above - top :]
    except pd.errors.ParserError as error:
        if found := re.search(r"in line (\d+)", str(error)):
            row, cause = top + int(found[1]), "there are more cells than headings"
        elif found := re.search(r"starting at row (\d+)", str(error)):
            row, cause = top + int(found[1]) + 1, "a quotation mark is never closed"
        else:
            raise InputError(f"{file} cannot be read as a table: {error}") from None
        raise InputError(f"{file}, row {row}: {cause}.") from None
    return Table(file, headings, cells, np.arange(len(cells)) + above + 1, above, separator)


def _separator(data: bytes, wanted: Wanted) -> str:
    def score(separator: str) -> tuple[int, int]:
        return find_header(_first_records(data, separator)[0], wanted)[0]

    # Bars and spaces occur in names, so they separate only on better evidence.
    quoted_with_spaces = re.match(rb'"[^"\n]*" "', data)
    best = max(SEPARATORS + " " if quoted_with_spaces else SEPARATORS, key=score)
    return "|" if score("|")[0] > score(best)[0] else best


def _first_records(data: bytes, separator: str) -> tuple[list[list[str]], list[int]]:
    """The first records, and the byte at which each starts."""
    stream = io.BytesIO(data[:1_000_000])
    lines = (line.decode(errors="replace") for line in stream)
    records, starts = [], [0]
    # A field too long for the csv module: the header, if any, is above it.
    with suppress(csv.Error):
        for record in islice(
            csv.reader(lines, delimiter=separator, skipinitialspace=separator != " "),
            HEADER_SEARCH_ROWS,
        ):
            records.append(record)
            starts.append(stream.tell())
    return records, starts


def _has_row_names(records: list[list[str]], quoted: bool) -> bool:
    """R's write.table gives no heading at all to the names that start its rows."""
    header, *body = filter(None, records)
    if not body or any(len(row) != len(header) + 1 for row in body):
        return False
    names = [row[0] for row in body]
    if not any(row[-1] for row in body) or len(set(names)) < len(names):
        return False
    if quoted:
        numeric = all(is_number(row[-1]) or is_missing(row[-1]) for row in body)
        return numeric or all(map(str.isdecimal, names))
    return len(names) > 2 and names == [str(number + 1) for number in range(len(names))]
