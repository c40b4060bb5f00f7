"""Turn records into names, dates and numbers."""

from typing import Any

import numpy as np
import pandas as pd

from epitravel.errors import InputError, notify, option

from ._dates import parse_dates
from ._numbers import is_number, parse_numbers
from ._options import COLUMNS, PLACE_KEYS, Options
from ._table import Column, Records, is_missing

TRUTH = {"true": "1", "false": "0"}


def parse_records(records: Records, kind: str, options: Options) -> pd.DataFrame:
    """A row per record, indexed by its number. Names are categorical, and NaN is missing."""
    parsed: dict[str, Any] = {}
    for name, column in records.columns.items():
        if name in PLACE_KEYS:
            parsed[name] = _names(column)
        elif name == "date":
            parsed[name] = parse_dates(column, options.date_order, years=kind == "flows")
        elif kind != "places":
            missing = _never if name == "detection_factor" else is_missing
            parsed[name] = parse_numbers(records.table, column, name, options.decimal, missing)
    if kind == "places":
        parsed |= _descriptions(records, options)
    return pd.DataFrame(parsed, copy=False)


def drop_missing(frame: pd.DataFrame, records: Records, amount: str) -> pd.DataFrame:
    """Leave out the rows without their amount."""
    empty = frame[amount].isna()
    if not empty.any():
        return frame
    column = records.columns[amount]
    told = empty
    if amount == "travellers":  # The diagonal of a matrix is often empty.
        told = empty & (frame["origin"].astype(object) != frame["destination"].astype(object))
    if empty.all():
        raise InputError(
            f"{column.describe_cell(frame.index.min())} is not a number. "
            "This count is empty, and so are all the others."
        )
    if told.any():
        what = "a missing day" if "cases" in amount else "unknown"
        notify(
            f"{column.where(frame.index[told].min())}: an empty count was left out as {what} "
            f"({told.sum():,} in all)."
        )
    return frame[~empty]


def _names(column: Column) -> pd.Categorical:
    return pd.Categorical([name or None for name in column.values]).take(column.codes)


def _never(cell: object) -> bool:
    return False


def _descriptions(records: Records, options: Options) -> dict[str, Any]:
    """The columns of a places table after the first: ours, then the covariates by name."""
    table, parsed = records.table, {}
    # A method says itself what it lacks, and a DataFrame's owner can see the rest.
    tell = _never if options.for_method and table.header_row is None else notify
    ours = [name for name in COLUMNS["places"][1:] if name in records.columns]
    for name in ours + sorted(records.columns.keys() - {"place", *ours}):
        column, needed = records.columns[name], name in options.covariates
        if name in records.spare and not any(map(is_number, column.values)):
            continue
        if not needed and not any(str(cell).strip() for cell in column.values):
            tell(f"{table.file}: column {column.heading!r} is empty and was left out.")
            continue
        if name == "group":
            parsed[name] = _names(column)
        elif name in records.spare:
            try:
                parsed[name] = parse_numbers(table, column, name, options.decimal, lambda x: not x)
            except InputError as error:
                hint = f" To read it all the same, give {option('covariates', name)}."
                hint *= all(is_number(cell) or is_missing(cell) for cell in column.values)
                tell(f"{error} The column was left out.{hint}")
                continue
        else:
            column = column.with_values(TRUTH.get(str(v).casefold(), v) for v in column.values)
            parsed[name] = parse_numbers(table, column, name, options.decimal)
        if len(empty := np.flatnonzero(pd.isna(parsed[name]))):
            tell(f"{column.where(empty[0])}: an empty cell is unknown ({len(empty)} in all).")
    return parsed
