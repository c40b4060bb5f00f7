"""Find our columns and keys in a long or wide table, and put its rows in order."""

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from epitravel.errors import InputError, notify

from ._dates import parse_dates
from ._files import load
from ._table import Column, Table, clean_name, fold, listing, parse_names, snake_case

COLUMNS = {
    "cases": ["date", "place", "cases", "new_cases"],
    "flows": ["origin", "destination", "travellers", "date"],
    "places": ["place", "group", "population", "latitude", "longitude"],
    "observed": ["place", "imports", "detection_factor"],
}
LABELS = ["date", "place", "origin", "destination", "group"]
COUNTS = {"cumulative": "cases", "daily": "new_cases"}
CHOICES = {"counts": list(COUNTS), "date_order": ["dmy", "mdy"], "decimal": ["point", "comma"]}
JHU_PROVINCE, JHU_COUNTRY = "Province/State", "Country/Region"
NOT_DATA = re.compile(r"(grand )?total[es]?:?|合计|总计|(source|note)s?:.*|```", re.IGNORECASE)


def check_choices(**options: str | None) -> None:
    for name, value in options.items():
        if value is not None and value not in CHOICES[name]:
            choices = " or ".join(CHOICES[name])
            raise InputError(f"--{name.replace('_', '-')} must be {choices}, not {value!r}.")


def open_table(
    path: str | os.PathLike[str],
    kind: str,
    required: list[list[str]],
    columns: Mapping[str, str] | None,
    encoding: str | None,
    sheet: str | None,
    covariates: Sequence[str] = (),
) -> tuple[Table, dict[str, int]]:
    """The file's table, and the position in it of each of our columns that it has."""
    columns = {snake_case(name): heading for name, heading in (columns or {}).items()}
    if kind != "places" and (unknown := columns.keys() - COLUMNS[kind]):
        raise InputError(
            f"--{kind}-columns takes OURS=HEADER, where OURS is one of "
            f"{listing(COLUMNS[kind])}, not {listing(sorted(unknown))}."
        )
    wanted = [{fold(columns.get(name, name)) for name in choices} for choices in required]
    table = load(Path(path), wanted, encoding, sheet)
    at = table.locate([*COLUMNS[kind], *covariates], columns, kind)
    table.labels = [at[name] for name in LABELS if name in at]
    return table, at


def require(table: Table, at: dict[str, int], kind: str, *names: str) -> None:
    for name in names:
        if name not in at:
            table.fail_missing(name, kind)
    used = [table.headings[position] for position in at.values()]
    for name in COLUMNS[kind]:
        nearest = None if name in at else table.nearest(name, cutoff=0.75)
        if kind != "cases" and nearest and nearest not in used:
            notify(
                f"{table.file}: column {nearest!r} was not taken for {name!r}. "
                f"If it should be, give --{kind}-columns {name}=HEADER."
            )


def count_column(
    table: Table, at: dict[str, int], counts: str | None, columns: Mapping[str, str]
) -> tuple[str, int]:
    """Our name for the counts of a long file, and their position."""
    present = [name for name in COUNTS.values() if name in at]
    present = [name for name in present if name in columns] or present
    if not present:
        table.fail_missing(COUNTS[counts or "cumulative"], "cases")
    if counts is None:
        if len(present) == 2:
            notify(f"{table.file}: used the cumulative counts; --counts daily uses the others.")
        return present[0], at[present[0]]
    if counts == "cumulative" and "cases" not in present:
        heading = table.headings[at["new_cases"]]
        raise InputError(
            f"{table.file}: column {heading!r} holds daily counts, against --counts cumulative. "
            "If they are cumulative, name it with --cases-columns cases=HEADER."
        )
    return COUNTS[counts], at[present[-1 if counts == "daily" else 0]]


def _drop_non_data(table: Table, positions: list[int]) -> list[Column]:
    """Remove units, totals and notes, which show in the key columns; return those columns."""
    first = [clean_name(cell) for cell in table.cells[0]]
    if not any(first[i] for i in positions) and not re.search(r"\d", "".join(first)):
        notify(
            f"{table.file}, row {table.rows[0]}: skipped {listing(filter(None, first))} as units."
        )
        table.keep(table.rows != table.rows[0])
    columns = [table.column(position) for position in positions]
    for column in columns:
        flagged = np.array([bool(NOT_DATA.fullmatch(clean_name(v))) for v in column.values])
        if flagged.any():
            rows = flagged[column.codes]
            notify(
                f"{column.describe(int(flagged.argmax()))} marks a total or a note, "
                f"so the row was left out ({rows.sum():,} in all)."
            )
            table.keep(~rows)
            return _drop_non_data(table, positions)
    return columns


def parse_keys(
    table: Table, at: dict[str, int], names: list[str], date_order: str | None = None
) -> dict[str, Any]:
    names = [name for name in names if name in at]
    columns = _drop_non_data(table, [at[name] for name in names])
    return {
        name: parse_dates(column, date_order) if name == "date" else parse_names(column)
        for name, column in zip(names, columns, strict=True)
    }


def parse_wide_keys(
    table: Table, at: dict[str, int], dated: list[int], date_order: str | None
) -> dict[str, Any]:
    """The date and place of each cell under the date headings, row by row."""
    header = table.header(*dated)
    dates = parse_dates(header, date_order)
    header.refuse(pd.Index(dates).duplicated(), "repeats the date of an earlier column.")
    province, country = table.find(JHU_PROVINCE), table.find(JHU_COUNTRY)
    if "place" in at or country is None:
        require(table, at, "cases", "place")
        places = parse_keys(table, at, ["place"])["place"]
    else:
        places = _jhu_places(table, province, country)
    used = {*dated, at.get("place"), province, country}
    if others := [h for i, h in enumerate(table.headings) if h and i > dated[0] and i not in used]:
        notify(f"{table.file}: ignored the columns {listing(others)}, which are not dates.")
    return {"date": np.tile(dates, len(places)), "place": places.repeat(len(dates))}


def _jhu_places(table: Table, province: int | None, country: int) -> pd.Categorical:
    """The province, or failing that the country, or both where a name would be shared."""
    *_, column = _drop_non_data(table, [country] if province is None else [province, country])
    countries = parse_names(column)
    if province is None:
        return countries
    pairs = list(zip(map(clean_name, table.cells[:, province]), countries, strict=True))
    uses = Counter(part or whole for part, whole in pairs)
    return pd.Categorical(
        [f"{part}, {whole}" if part and uses[part] > 1 else part or whole for part, whole in pairs]
    )


def assemble(table: Table, keys: dict[str, Any], values: dict[str, Any]) -> pd.DataFrame:
    """The finished table, in the order of its keys. Refuses keys that repeat."""
    sortable = [getattr(key, "codes", key) for key in keys.values()]
    order = np.lexsort(sortable[::-1])
    repeats = np.logical_and.reduce([key[order[1:]] == key[order[:-1]] for key in sortable])
    if repeats.any():
        first, second = order[repeats.argmax() :][:2]
        per_row = len(order) // len(table.rows)  # A row of a wide file gives many.
        shared = " and ".join(
            f"{name} {str(key[first])[:10] if name == 'date' else repr(key[first])}"
            for name, key in keys.items()
        )
        raise InputError(
            f"{table.file}, row {table.rows[second // per_row]}: a duplicate of row "
            f"{table.rows[first // per_row]}, with the same {shared}. Remove or merge one."
        )
    columns = {name: column[order] for name, column in (keys | values).items()}
    names = [name for name, column in columns.items() if isinstance(column, pd.Categorical)]
    return pd.DataFrame(columns, copy=False).astype(dict.fromkeys(names, "str"))
