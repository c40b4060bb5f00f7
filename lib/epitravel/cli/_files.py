"""The options that name an analyst's files and say how to read them, and the `read` command."""

import argparse
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import pandas as pd

from epitravel.errors import Gravity, InputError, notify
from epitravel.reader._methods import method_options, opened_tables
from epitravel.reader._open import label
from epitravel.reader._options import CHOICES, Options, Source
from epitravel.reader._table import snake_case
from epitravel.tidy.spacing import PERIOD, date_step, describe_step, period_of

_TABLES = {
    "cases": "date, place, and cases (cumulative) or new_cases",
    "arrivals": "place, date of its first report",
    "flows": "origin, destination, travellers; optional date",
    "places": "place; optional group, population and covariates",
    "observed": "place, imports; optional detection_factor",
}


def add_files(
    command: argparse.ArgumentParser,
    required: tuple[str, ...],
    optional: tuple[str, ...] = (),
    *,
    needs_rate: bool = False,
    cut_at_until: bool = False,
) -> None:
    """Add the tables and the options for reading them. The flags are those of `taking_files`."""
    names = (*required, *optional)
    command.set_defaults(needs_rate=needs_rate, cut_at_until=cut_at_until)
    reading = command.add_argument_group(
        "reading the files (text, workbooks or Parquet, packed or not; try `epitravel read`)",
        "A table's option may repeat, or name a folder: the files are read as one table.",
    )
    for name in names:
        command.add_argument(
            f"--{name}",
            type=_path,
            action="append",
            required=name in required,
            metavar="FILE",
            help=_TABLES[name],
        )
        reading.add_argument(
            f"--{name}-columns",
            type=_column_map,
            action="extend",
            metavar="OURS=YOURS,...",
            help=f"your headers for the columns of --{name}; A+B joins two",
        )
    if "cases" in names:
        reading.add_argument(
            "--counts",
            choices=CHOICES["counts"],
            help="what the case counts are; rows: each row is one case",
        )
        reading.add_argument(
            "--dated-by",
            choices=CHOICES["dated_by"],
            help="which day of its week or month the date of a row of cases is",
        )
    if not {"cases", "arrivals", "flows"}.isdisjoint(names):
        reading.add_argument(
            "--week-numbers",
            choices=CHOICES["week_numbers"],
            help="numbered weeks run from Monday (iso) or Sunday (mmwr, or epidemiological)",
        )
    if "flows" in names:
        reading.add_argument(
            "--flows-per",
            metavar="day|week|month|year|N",
            help="the days that one row of flows covers",
        )
    reading.add_argument(
        "--where",
        type=_pair("COLUMN=VALUE, such as sex=all", empty=True),
        action="append",
        metavar="COLUMN=VALUE",
        help="keep those rows, in each file that has the column; may repeat",
    )
    reading.add_argument(
        "--sum-repeats", action="store_true", help="add up rows that share a key, such as ages"
    )
    reading.add_argument(
        "--drop", action="append", metavar="NAME", help="leave a place out of all files; may repeat"
    )
    reading.add_argument(
        "--rename",
        type=_pair("OLD=NEW, such as UK=Britain"),
        action="append",
        metavar="OLD=NEW",
        help="rename a place in all files; may repeat",
    )
    reading.add_argument("--encoding", help="such as cp1252 or gb18030, if a file does not show it")
    reading.add_argument(
        "--date-order", choices=CHOICES["date_order"], help="settles dates such as 01/02/2020"
    )
    reading.add_argument(
        "--decimal", choices=CHOICES["decimal"], help="settles numbers such as 1,234"
    )
    reading.add_argument("--sheet", help="the sheet of a workbook, or the file in a zip, to read")


def add_covariates(command: argparse.ArgumentParser, meaning: str) -> None:
    command.add_argument(
        "--covariates", type=_headers, action="extend", default=[], metavar="A,B", help=meaning
    )


def tables_from(options: argparse.Namespace) -> AbstractContextManager[dict[str, pd.DataFrame]]:
    """Read the files given. An error raised in the block, which knows only tables, names them."""
    return opened_tables(*files_and_options(options), needs_rate=options.needs_rate)


def files_and_options(options: argparse.Namespace) -> tuple[dict[str, Source], Options]:
    paths: dict[str, Source] = {}
    for name in _TABLES:
        if files := getattr(options, name, None):
            paths[name] = files[0] if len(files) == 1 else files
    given: dict[str, Any] = vars(options) | {"where": {}}
    for name in ("rename", *(f"{table}_columns" for table in paths)):
        given[name] = _merged(name, given[name] or [])
    for column, value in options.where or []:
        given["where"].setdefault(column, []).append(value)
    return paths, method_options(paths, given, cut_at_until=options.cut_at_until)


def add_commands(commands: argparse._SubParsersAction) -> None:
    summary = "Show a file as the methods will understand it."
    read = commands.add_parser(
        "read", help=summary, description=f"{summary} Give one table; prints it tidy."
    )
    add_files(read, (), tuple(_TABLES))
    read.add_argument(
        "--source", action="append", metavar="NAME", help="the origin of flows that name none"
    )
    add_covariates(read, "columns of --places that must be numbers")
    read.set_defaults(run=_read)


def _read(options: argparse.Namespace) -> pd.DataFrame:
    if sum(bool(getattr(options, name)) for name in _TABLES) != 1:
        raise InputError(f"give exactly one of {', '.join(f'--{name}' for name in _TABLES)}")
    with tables_from(options) as tables:
        ((name, table),) = tables.items()
    notify(f"{label(getattr(options, name), name)} gives {_summary(table)}.", Gravity.FORM)
    return table


def _summary(table: pd.DataFrame) -> str:
    """The figures that a user can hold against what the publisher says."""
    parts = [f"{len(table):,} row(s)"]
    names = [name for name in ("place", "group", "origin", "destination") if name in table]
    parts += [f"{table[name].nunique():,} {name}(s)" for name in names]
    if "date" in table:
        step = date_step(table["date"])
        span = f"dates from {table['date'].min().date()} to {table['date'].max().date()}"
        parts.append(f"{span}, {describe_step(step)}" if step else span)
    if PERIOD in table.attrs and (period := period_of(table)).days > 1:
        parts.append(f"the last row ends on {period.last_day(table['date'].max()).date()}")
    if "cases" in table:
        parts.append(f"{table.groupby('place')['cases'].last().sum():,.0f} cases at the last count")
    sums = [name for name in ("new_cases", "travellers", "imports", "population") if name in table]
    parts += [f"{table[name].sum():,.0f} {name.replace('_', ' ')} in all" for name in sums]
    return "; ".join(parts)


def _merged(name: str, pairs: list[tuple[str, str]]) -> dict[str, str]:
    merged = dict(pairs)
    for key in {key for key, value in pairs if merged[key] != value}:
        notify(
            f"--{name.replace('_', '-')} gives {key!r} twice; the last, {merged[key]!r}, counts."
        )
    return merged


def _path(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("the file name is empty")
    return text


def _pair(expected: str, *, empty: bool = False) -> Callable[[str], tuple[str, str]]:
    def split(text: str) -> tuple[str, str]:
        left, equals, right = (part.strip() for part in text.partition("="))
        if not (left and equals and (right or empty)):
            raise argparse.ArgumentTypeError(f"expected {expected}; got {text!r}")
        return left, right

    return split


def _column_map(text: str) -> list[tuple[str, str]]:
    return list(map(_pair("pairs such as place=Province,cases=Total"), text.split(",")))


def _headers(text: str) -> list[str]:
    return [snake_case(name) for name in text.split(",") if name.strip()]
