"""How large an input may be."""

from typing import Any

from epitravel.errors import InputError

MAX_BYTES = 250_000_000  # once unpacked
MAX_CELLS = 50_000_000  # short rows are padded, so a small file can hold a huge table


def check_size(file: str, size: int = 0, cells: float = 0) -> None:
    if size > MAX_BYTES or cells > MAX_CELLS:
        raise InputError(
            f"{file} is too large: the limits are {MAX_BYTES / 1e6:g} MB, once unpacked, and "
            f"{MAX_CELLS:,} cells. Keep only the rows and columns that you need."
        )


def read_within_limit(stream: Any, file: str) -> bytes:
    """Read a stream whose size cannot be known beforehand, such as a pipe or packed data."""
    data = stream.read(MAX_BYTES + 1)
    data = data.encode() if isinstance(data, str) else bytes(data)
    check_size(file, len(data))
    return data
