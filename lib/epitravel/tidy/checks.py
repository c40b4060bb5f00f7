"""Checks on parameters and tables, with messages that say what to change."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epitravel.errors import InputError
from epitravel.tidy.names import list_names


def check_range(
    name: str, value: ArrayLike, low: float, high: float = np.inf, ends: str = "[)"
) -> np.ndarray:
    """Return `value` as floats if all of it lies in the interval; `ends` holds its brackets."""
    interval = f"{ends[0]}{low:g}, {high:g}{ends[1]}"
    try:
        numbers = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number in {interval}; got {value!r}") from None
    above = numbers >= low if ends[0] == "[" else numbers > low
    below = numbers <= high if ends[1] == "]" else numbers < high
    inside = above & below
    if not inside.all():
        raise InputError(f"{name} must lie in {interval}; got {numbers[~inside].flat[0]:g}")
    return numbers


def whole_number(name: str, value: int, low: int, high: float = np.inf) -> int:
    if check_range(name, value, low, high, "[]" if high < np.inf else "[)") % 1:
        raise InputError(f"{name} must be a whole number; got {value}")
    return int(value)


def check_choice(name: str, value: object, choices: Iterable[str]) -> None:
    options = list(choices)
    if value not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}; got {value!r}")


def check_table(
    table: pd.DataFrame,
    name: str,
    keys: Sequence[str],
    amounts: Sequence[str] = (),
    signed: Sequence[str] = (),
) -> None:
    """Require unique, complete `keys`, `amounts` of zero or more, and finite `signed` columns."""
    missing = [column for column in (*keys, *amounts, *signed) if column not in table]
    if missing:
        raise InputError(
            f"the {name} table has no column {', '.join(missing)}; "
            f"it has {', '.join(map(str, table.columns))}"
        )
    if table.empty:
        raise InputError(f"the {name} table has no rows")

    def refuse(rows: pd.Series, cause: str) -> None:
        if rows.any():
            row = table[rows.to_numpy()].iloc[0]
            where = ", ".join(f"{key} {row[key]}".removesuffix(" 00:00:00") for key in keys)
            raise InputError(f"the {name} table, at {where}: {cause}")

    for key in keys:
        refuse(table[key].isna(), f"{key} is empty")
    refuse(table.duplicated(list(keys)), "this row occurs twice")
    for column in (*amounts, *signed):
        if not pd.api.types.is_numeric_dtype(table[column]):
            raise InputError(f"the {name} table: column {column} holds text, not numbers")
        refuse(~np.isfinite(table[column].astype(float)), f"{column} is empty or infinite")
        if column in amounts:
            refuse(table[column] < 0, f"{column} is negative")


def require_names(names: Iterable[object], known: Iterable[object], problem: str) -> None:
    """Refuse a join that would leave some of `names` without a partner."""
    candidates = set(known)
    unmatched = set(names) - candidates
    if unmatched:
        raise InputError(f"{problem}: {list_names(unmatched, sorted(map(str, candidates)))}")


def as_names(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(dict.fromkeys(names))


def as_date(name: str, value: object) -> pd.Timestamp:
    try:
        date = pd.to_datetime(value, format="ISO8601")
    except (TypeError, ValueError):
        date = pd.NaT
    if pd.isna(date):
        raise InputError(f"{name} must be a date such as 2020-01-23; got {value!r}")
    return date.tz_localize(None).normalize()
