"""Turn records into names, dates and numbers."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from epitravel.errors import Gravity, InputError, notify, option, without_notices
from epitravel.tidy.names import listing

from ._dates import Dates, parse_dates
from ._numbers import is_number, parse_numbers
from ._options import COLUMNS, PLACE_KEYS, Options
from ._table import Column, Records, is_missing
from ._unknowns import is_withheld, report_bounded, with_middles

TRUTH = {"true": "1", "false": "0"}
SPAN = "span"  # the days that a row's date is spelt to cover, where any is more than one


def parse_records(records: Records, kind: str, options: Options) -> pd.DataFrame:
    """A row per record, indexed by its number. Names are categorical, and NaN is missing."""
    parsed: dict[str, Any] = {}
    for name, column in records.columns.items():
        if name in PLACE_KEYS:
            parsed[name] = _names(column)
        elif name == "date":
            parsed[name], spans = _dates(records, options, years=kind == "flows")
            if kind != "arrivals" and spans.max() > 1:
                parsed[SPAN] = spans
        elif name == "detection_factor":
            parsed[name] = _numbers(records, column, name, options, lambda _: False)
        elif kind != "places":
            middles, margins = with_middles(column)
            parsed[name] = _numbers(records, middles, name, options, is_withheld)
            report_bounded(column, parsed[name], margins, totals=name == "cases")
    if kind == "places":
        parsed |= _descriptions(records, options)
    return pd.DataFrame(parsed, copy=False)


def _dates(records: Records, options: Options, *, years: bool) -> Dates:
    column = records.columns["date"]
    try:
        return parse_dates(column, options, years=years)
    except InputError:
        if not records.table.pieces:
            raise
    # The files may spell their dates in different ways.
    parts = [parse_dates(part, options, years=years) for _, part in records.by_piece(column)]
    return Dates(*map(np.concatenate, zip(*parts, strict=True)))


def _numbers(
    records: Records, column: Column, name: str, options: Options, missing: Callable[[object], bool]
) -> np.ndarray:
    parts = [
        parse_numbers(table, part, name, options.decimal, missing)
        for table, part in records.by_piece(column)
    ]
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _names(column: Column) -> pd.Categorical:
    return pd.Categorical([name or None for name in column.values]).take(column.codes)


def _descriptions(records: Records, options: Options) -> dict[str, Any]:
    """The columns of a places table after the first: ours, then the covariates by name."""
    parsed: dict[str, Any] = {}
    unreadable = []
    ours = [name for name in COLUMNS["places"][1:] if name in records.columns]
    for name in ours + sorted(records.columns.keys() - {"place", *ours}):
        column = records.columns[name]
        if name not in options.covariates and not any(str(cell).strip() for cell in column.values):
            continue
        if name == "group":
            parsed[name] = _names(column)
        elif name not in records.spare:
            column = column.with_values(TRUTH.get(str(v).casefold(), v) for v in column.values)
            parsed[name] = _numbers(records, column, name, options, is_missing)
        elif any(map(is_number, column.values)):
            try:
                with without_notices():
                    parsed[name] = _numbers(records, column, name, options, lambda cell: not cell)
            except InputError as error:
                unreadable.append((name, error))
    # A method uses no spare column, whereas a reader returns them.
    if unreadable and not options.for_method:
        names = [name for name, _ in unreadable]
        notify(
            f"{unreadable[0][1]} Left out the column(s) {listing(names, 5)}. To read one in which "
            f"numbers are only missing, give {option('covariates', names[0])}.",
            Gravity.FORM,
        )
    _report_gaps(parsed, records, options)
    return parsed


def _report_gaps(parsed: dict[str, Any], records: Records, options: Options) -> None:
    unused = set(records.spare)
    if options.for_method:  # It says itself what it lacks.
        unused |= {"latitude", "longitude"} - options.columns.get("places", {}).keys()
        if records.table.header_row is None:  # A DataFrame's owner can see the rest.
            return
    gaps = {
        name: np.flatnonzero(pd.isna(parsed[name])) if name in parsed else np.arange(len(c.codes))
        for name, c in records.columns.items()
        if name != "place" and name not in unused
    }
    if gaps := {name: cells for name, cells in gaps.items() if len(cells)}:
        name = next(iter(gaps))
        sizes = ", ".join(f"{len(cells):,} in {each!r}" for each, cells in gaps.items())
        notify(f"{records.columns[name].where(gaps[name][0])}: an empty cell is unknown ({sizes}).")
