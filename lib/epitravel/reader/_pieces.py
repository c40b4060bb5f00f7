"""One table in several files: list them, and put their records end to end."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from epitravel.errors import Gravity, InputError, notify
from epitravel.tidy.names import listing

from ._dates import split_date
from ._open import label
from ._options import Options, Source
from ._table import Column, Records, Table, fold

TABLE_FILE = re.compile(
    r"(?!readme|licen[cs]e|~\$).*\.([ct]sv|txt|tab|dat|xlsx?|ods|parquet|gz|bz2|xz|zip)", re.I
)
DATE_IN_NAME = re.compile(
    r"(?<!\d)(\d{4}[-.]?\d\d[-.]?\d\d|\d\d?[-.]\d\d?[-.]\d{4}|\d{4}-?w\d\d?|\d{4}-\d\d|"
    r"\d\d?-?(jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*-?\d{4})(?!\d)",
    re.IGNORECASE,
)
FILE_NAME = "filename"  # the heading by which the user can ask for it as a column


def pieces_of(source: Source, kind: str) -> list[Source]:
    """The files of a list or a folder, each once."""
    given = source if isinstance(source, list | tuple) else [source]
    found: dict[object, Source] = {}
    for each in given:
        if not isinstance(each, str | os.PathLike):
            found[id(each)] = each
            continue
        path = os.path.expanduser(each)  # noqa: PTH111, as Path fails on ~$book.xlsx
        if os.path.isdir(path):  # noqa: PTH112, as Path fails on a name that is too long
            found |= {file.absolute(): file for file in _files_in(Path(path))}
        else:
            found[Path(path).absolute()] = each
    if not found:
        raise InputError(f"the list of files for the {kind} is empty.")
    return list(found.values())


def _files_in(folder: Path) -> list[Path]:
    files = [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not any(part[0] == "." for part in path.relative_to(folder).parts)
    ]
    tables = [path for path in files if TABLE_FILE.fullmatch(path.name)]
    if not tables:
        raise InputError(f"{folder} is a directory with no tables, such as .csv or .xlsx files.")
    if others := [path.name for path in files if not TABLE_FILE.fullmatch(path.name)]:
        notify(f"{folder}: skipped {listing(others, 5)}, not named like a table.", Gravity.FORM)
    return tables


def add_from_name(table: Table, piece: Source, kind: str, options: Options, *, alone: bool) -> None:
    """Give the table a column for what only its file's name says: the day, or what is asked."""
    path, given = Path(label(piece, kind)), options.columns.get(kind, {})
    if [FILE_NAME] in given.values() and table.find(FILE_NAME) is None:
        table.add_column(FILE_NAME, re.sub(r"(\.[a-z]\w{1,6})+$", "", path.name))
    # As in 2020-03-22/cases.csv and 2020/03/22.csv. Flows need no date, so they take no risk.
    names = [path.name]
    if kind == "cases":
        names += [path.parent.name, "-".join(path.parts[-3:])]
    day = next(filter(None, (DATE_IN_NAME.search(name.replace("_", "-")) for name in names)), None)
    if alone or not day or kind not in ("cases", "flows") or "date" in given:
        return
    # JHU's Last_Update does not count: it stays behind while a place has no news.
    if not any(fold(h) in ("date", "observationdate") or split_date(h) for h in table.headings):
        notify(f"{table.file}: its rows were dated {day[0]}, from its name.", Gravity.FORM)
        table.add_column("date", day[0])


def end_to_end(pieces: Sequence[Records], file: str) -> Records:
    """The records of all the pieces. Their table holds the columns that are not ours."""
    first = pieces[0]
    if len(pieces) == 1:
        return first
    names = dict.fromkeys(name for piece in pieces for name in piece.columns)
    for name in ("date", "cases", "new_cases"):
        having = [piece.table.file for piece in pieces if name in piece.columns]
        lacking = [piece.table.file for piece in pieces if name not in piece.columns]
        if having and lacking:
            raise InputError(
                f"{having[0]} has {name!r} and {lacking[0]} has not, so they cannot be "
                "read as one table."
            )
    headings: dict[str, str] = {}
    others = []
    for piece in pieces:
        at = {fold(piece.table.headings[i]): i for i in piece.other_positions}
        for key, position in at.items():
            headings.setdefault(key, piece.table.headings[position])
        others.append(piece.table.cells[list(at.values())].set_axis(list(at), axis=1))
    cells = pd.concat(others, ignore_index=True).set_axis(range(len(headings)), axis=1)
    rows = np.concatenate([piece.table.rows for piece in pieces])
    table = Table(file, list(headings.values()), cells, rows, first.table.header_row)
    table.pieces = [piece.table for piece in pieces]
    return Records(
        table,
        {name: _stacked(pieces, name) for name in names},
        np.concatenate([p.rows + start for p, start in zip(pieces, table.starts, strict=False)]),
        set(),
        [name for name in names if all(name in p.spare for p in pieces if name in p.columns)],
        wide=any(piece.wide for piece in pieces),
    )


def _stacked(pieces: Sequence[Records], name: str) -> Column:
    parts = [piece.columns.get(name) or _empty(piece, name) for piece in pieces]
    codes, values = pd.factorize(np.concatenate([part.values for part in parts]))
    offsets = np.cumsum([0, *(len(part.values) for part in parts)])
    starts = np.cumsum([0, *(len(part.codes) for part in parts)])

    def where(cell: int) -> str:
        index = int(np.searchsorted(starts, cell, side="right")) - 1
        return parts[index].where(cell - starts[index])

    cells = np.concatenate([part.codes + at for part, at in zip(parts, offsets, strict=False)])
    heading = next((part.heading for part in parts if part.heading), "")
    return Column(codes[cells], values, where, heading)


def _empty(piece: Records, name: str) -> Column:
    def where(cell: int) -> str:
        return f"{piece.table.locate(piece.rows[cell])}, absent column {name!r}"

    return Column(np.zeros_like(piece.rows), np.array([""], dtype=object), where)
