"""Open a path, a buffer or a DataFrame, unpack it, and hand it to the reader of its format."""

import bz2
import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd

from epitravel.errors import InputError, without_notices

from ._encoding import NOT_TEXT, to_utf8
from ._frames import frame_table, parquet_table
from ._header import Wanted, choose_sheet
from ._limits import check_size, read_within_limit
from ._options import Options, Source
from ._table import Table
from ._text import text_table
from ._workbooks import workbook_table

COMPRESSED: dict[tuple[bytes, ...], Callable[[io.BytesIO], Any]] = {
    (b"\x1f\x8b",): gzip.open,
    tuple(b"BZh%d1AY" % level for level in range(1, 10)): bz2.open,
    (b"\xfd7zXZ\0",): lzma.open,
}
ZIP, XLS, PARQUET = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0", b"PAR1"
WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
OTHER_FORMATS = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"7z\xbc\xaf", b"Rar!\x1a")
MOST_LAYERS = 3


def label(source: object, kind: str) -> str:
    """What messages call an input."""
    if isinstance(source, list | tuple) and source:
        first = label(source[0], kind)
        return first if len(source) == 1 else f"{first} with {len(source) - 1:,} more"
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source)
    name = None if isinstance(source, pd.DataFrame) else getattr(source, "name", None)
    return name if isinstance(name, str) else f"the {kind} table"


def open_table(source: Source, kind: str, wanted: Wanted, options: Options) -> Table:
    file = label(source, kind)
    if isinstance(source, pd.DataFrame):
        return frame_table(source, file)
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise InputError(
            f"the {kind} must be a path, an open file or a DataFrame, not {type(source).__name__}."
        )
    return _table_in(_read(source, file), file, wanted, options, MOST_LAYERS)


def _read(source: Any, file: str) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            path = Path(os.path.expanduser(file))  # noqa: PTH111, as Path fails on ~$book.xlsx
            check_size(file, path.stat().st_size)
            with path.open("rb") as stream:
                return _read(stream, file)
        return read_within_limit(source, file)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error).rstrip(".")
        raise InputError(f"{file[:200]} cannot be read: {cause.lower()}.") from None


def _table_in(data: bytes, file: str, wanted: Wanted, options: Options, layers: int) -> Table:
    if layers < 0:
        raise InputError(f"{file} is packed more than {MOST_LAYERS} times over. Unpack it first.")
    for marks, unpack in COMPRESSED.items():
        if data.startswith(marks):
            with _unpacking(file), unpack(io.BytesIO(data)) as stream:
                data = read_within_limit(stream, file)
            return _table_in(data, file, wanted, options, layers - 1)
    if data.startswith(ZIP):
        with _unpacking(file):
            archive = zipfile.ZipFile(io.BytesIO(data))
        check_size(file, sum(member.file_size for member in archive.infolist()))
        if WORKBOOK_PARTS.isdisjoint(archive.namelist()):
            return _table_in_archive(archive, file, wanted, options, layers - 1)
    if data.startswith((*ZIP, XLS)):
        return workbook_table(data, file, wanted, options.sheet)
    if data.startswith(PARQUET) and b"\0" in data:
        return parquet_table(data, file)
    if data.startswith(OTHER_FORMATS) or data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(f"{file} {NOT_TEXT}")
    return text_table(to_utf8(data, file, options.encoding), file, wanted)


def _table_in_archive(
    archive: zipfile.ZipFile, file: str, wanted: Wanted, options: Options, layers: int
) -> Table:
    members = [
        member.filename
        for member in archive.infolist()
        if not member.is_dir() and not PurePosixPath(member.filename).name.startswith(".")
    ]
    if not members:
        raise InputError(f"{file} is an empty archive.")

    def load(index: int) -> Table:
        with _unpacking(file):
            data = archive.read(members[index])
        return _table_in(data, f"{file}, {members[index]}", wanted, options, layers)

    def fit(index: int) -> int:
        try:
            with without_notices():
                return wanted.named_in(load(index).headings)
        except InputError:  # An archive may hold a licence or a picture too.
            return -1

    return load(choose_sheet(members, fit, file, options.sheet))


@contextmanager
def _unpacking(file: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, EOFError, ValueError, zipfile.BadZipFile, zlib.error, lzma.LZMAError):
        raise InputError(f"{file} is damaged or cut short. Download or save it again.") from None
    except RuntimeError:
        raise InputError(
            f"{file} has a password, or is packed in an unusual way. Unpack it first."
        ) from None
