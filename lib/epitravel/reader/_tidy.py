"""The four tidy tables: which columns each has, and what they may hold."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from epitravel.errors import InputError, notify

from ._dates import split_date
from ._layout import (
    COLUMNS,
    COUNTS,
    JHU_COUNTRY,
    assemble,
    check_choices,
    count_column,
    open_table,
    parse_keys,
    parse_wide_keys,
    require,
)
from ._numbers import has_numbers, parse_numbers
from ._table import clean_name, parse_names, snake_case


def read_cases(
    path: str | os.PathLike[str],
    *,
    columns: Mapping[str, str] | None = None,
    counts: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    r"""Read case counts by day and place.

    Parameters
    ----------
    path
        A CSV, TSV or xlsx file. Long: `date`, `place`, and `cases` (cumulative) or `new_cases`.
        Wide: `place` (or JHU's `Province/State` and `Country/Region`) and one column per date.
    columns
        Our name to the file's heading, such as ``{"cases": "totale_casi"}``.
    counts : {"cumulative", "daily"}, optional
        What the counts are. By default `cases` and wide files are cumulative.
    encoding
        For a text file that has no byte-order mark and is not UTF-8.
    date_order : {"dmy", "mdy"}, optional
        For a file whose dates all read both ways, as 01/02/2020 does.
    decimal : {"point", "comma"}, optional
        The decimal mark, for a file whose numbers all read both ways, as 1.234 does.
    sheet
        For a workbook with several sheets.

    Returns
    -------
    pandas.DataFrame
        `date`, `place`, and `cases` or `new_cases`, sorted by date and place. An empty count is
        a missing day: it is left out with a notice.

    Raises
    ------
    InputError
        If the file cannot be read as it is. The message names the row, column and cause.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "cases.csv")
    ...     _ = path.write_text("Date;Town;Cases\n25.02.2020;Lodi;1.250,0\n24.02.2020;Lodi;980")
    ...     read_cases(path, columns={"place": "Town"})
            date place   cases
    0 2020-02-24  Lodi   980.0
    1 2020-02-25  Lodi  1250.0
    """
    check_choices(counts=counts, date_order=date_order, decimal=decimal)
    required = [["place", JHU_COUNTRY], ["date"], ["cases", "new_cases"]]
    table, at = open_table(path, "cases", required, columns, encoding, sheet)
    dated = [i for i, heading in enumerate(table.headings) if split_date(heading)]
    wide = dated and not ("date" in at and ("cases" in at or "new_cases" in at))
    if wide:
        name = COUNTS[counts or "cumulative"]
        keys = parse_wide_keys(table, at, dated, date_order)
        column = table.column(*dated)
    else:
        require(table, at, "cases", "date", "place")
        name, position = count_column(table, at, counts, columns or {})
        keys = parse_keys(table, at, ["date", "place"], date_order)
        column = table.column(position)
    numbers = parse_numbers(table, column, name, decimal, allow_empty=True)
    empty = np.flatnonzero(np.isnan(numbers))
    if len(empty) == len(numbers):
        raise InputError(f"{column.where(0)}: this count is empty, and so are all the others.")
    frame = assemble(table, keys, {name: numbers})
    if wide and counts is None:
        notify(
            f"{table.file} has one column per date. The counts were taken as cumulative; "
            "if they are not, give --counts daily."
        )
    if len(empty):
        notify(
            f"{column.where(empty[0])}: an empty count was left out as a missing day "
            f"({len(empty):,} in all)."
        )
        return frame.dropna(ignore_index=True)
    return frame


def read_flows(
    path: str | os.PathLike[str],
    *,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    r"""Read the numbers of travellers between places.

    Parameters
    ----------
    path
        A CSV, TSV or xlsx file with `origin`, `destination`, `travellers` and optionally `date`.
    columns, encoding, date_order, decimal, sheet
        As for `read_cases`.

    Returns
    -------
    pandas.DataFrame
        Those columns, sorted by origin, destination and date. `travellers` is never negative.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "flows.csv")
    ...     _ = path.write_text("Origin;Destination;Travellers\nLodi;Milano;1.234")
    ...     read_flows(path, decimal="comma")
      origin destination  travellers
    0   Lodi      Milano      1234.0
    """
    check_choices(date_order=date_order, decimal=decimal)
    required = ["origin", "destination", "travellers"]
    table, at = open_table(path, "flows", [[name] for name in required], columns, encoding, sheet)
    require(table, at, "flows", *required)
    keys = parse_keys(table, at, ["origin", "destination", "date"], date_order)
    travellers = parse_numbers(table, table.column(at["travellers"]), "travellers", decimal)
    frame = assemble(table, keys, {"travellers": travellers})
    return frame[[name for name in COLUMNS["flows"] if name in at]]


def read_places(
    path: str | os.PathLike[str],
    *,
    columns: Mapping[str, str] | None = None,
    covariates: Sequence[str] = (),
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    r"""Read what is known about each place.

    Parameters
    ----------
    path
        A CSV, TSV or xlsx file with `place` and optionally `group`, `population`, `latitude`,
        `longitude` and numeric covariates.
    covariates
        Columns that must exist and be numeric. Other columns are kept if they are numeric, and
        are otherwise ignored. An empty cell is NaN, which a method refuses if it needs the value.
    columns, encoding, decimal, sheet
        As for `read_cases`. `columns` may also rename a covariate.

    Returns
    -------
    pandas.DataFrame
        Our columns, then the covariates by name, sorted by place. A covariate's name is its
        heading in snake case: `GDP per head` becomes `gdp_per_head`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "places.csv")
    ...     _ = path.write_text("Place,GDP,Capital\nNA,61.5,Napoli\nLO,5.9,Lodi")
    ...     read_places(path, covariates=["gdp"])
      place   gdp
    0    LO   5.9
    1    NA  61.5
    """
    check_choices(decimal=decimal)
    needed = [snake_case(name) for name in covariates]
    table, at = open_table(path, "places", [["place"]], columns, encoding, sheet, needed)
    require(table, at, "places", "place", *needed)
    keys = parse_keys(table, at, ["place"])
    extra = {
        snake_case(heading): position
        for position, heading in enumerate(table.headings)
        if position not in at.values() and snake_case(heading) not in ("", *at)
    }
    values: dict[str, Any] = {}
    ours = [name for name in COLUMNS["places"][1:] if name in at]
    for name in ours + sorted({*at, *extra} - {"place", *ours}):
        column = table.column((at | extra)[name])
        if name in extra and not has_numbers(column):
            continue
        if name not in needed and not any(map(clean_name, column.values)):
            notify(f"{table.file}: column {table.headings[at[name]]!r} is empty and was left out.")
        elif name == "group":
            values[name] = parse_names(column, allow_empty=True)
        else:
            try:
                values[name] = parse_numbers(table, column, name, decimal, allow_empty=True)
            except InputError as error:
                if name in at:
                    raise
                notify(f"{error} The column was left out.")
                continue
        if name in values and len(empty := np.flatnonzero(pd.isna(values[name]))):
            notify(f"{column.where(empty[0])}: an empty cell is unknown ({len(empty)} in all).")
    return assemble(table, keys, values)


def read_observed(
    path: str | os.PathLike[str],
    *,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    r"""Read the imported cases that each destination detected.

    Parameters
    ----------
    path
        A CSV, TSV or xlsx file with `place`, `imports` and optionally `detection_factor`.
    columns, encoding, decimal, sheet
        As for `read_cases`.

    Returns
    -------
    pandas.DataFrame
        Those columns, sorted by place. The numbers are never negative.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "observed.tsv")
    ...     _ = path.write_text("Country\tImports\nSingapore\t18\nCanada\t3")
    ...     read_observed(path, columns={"place": "Country"})
           place  imports
    0     Canada      3.0
    1  Singapore     18.0
    """
    check_choices(decimal=decimal)
    table, at = open_table(path, "observed", [["place"], ["imports"]], columns, encoding, sheet)
    require(table, at, "observed", "place", "imports")
    keys = parse_keys(table, at, ["place"])
    names = [name for name in COLUMNS["observed"][1:] if name in at]
    values = {name: parse_numbers(table, table.column(at[name]), name, decimal) for name in names}
    return assemble(table, keys, values)
