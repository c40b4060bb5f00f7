"""CSV that a spreadsheet opens without running anything."""

import re

import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?\d*\.?\d+")


def to_csv(table: pd.DataFrame) -> str:
    """Return the columns as CSV, with an apostrophe before any text that looks like a formula."""
    safe = table.apply(_guard).rename(columns=_as_text)
    return safe.to_csv(index=False, lineterminator="\n", float_format="%.10g")


def _guard(column: pd.Series) -> pd.Series:
    return column if column.dtype.kind in "biufM" else column.map(_as_text)


def _as_text(value: object) -> object:
    if isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value):
        return f"'{value}"
    return value
