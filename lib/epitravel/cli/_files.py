"""The options that name an analyst's files and say how to read them."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd

import epitravel.reader as reader
from epitravel.errors import FitError, InputError

_TABLES = {
    "cases": "date, place, and cases (cumulative) or new_cases",
    "flows": "origin, destination, travellers; optional date",
    "places": "place; optional group, population and covariates",
    "observed": "place, imports; optional detection_factor",
}


def add_files(
    command: argparse.ArgumentParser, required: tuple[str, ...], optional: tuple[str, ...] = ()
) -> None:
    reading = command.add_argument_group("reading the files (CSV, TSV or xlsx)")
    for name in (*required, *optional):
        command.add_argument(
            f"--{name}", type=_path, required=name in required, metavar="FILE", help=_TABLES[name]
        )
        reading.add_argument(
            f"--{name}-columns",
            type=_column_map,
            metavar="OURS=YOURS,...",
            help=f"your headers for the columns of --{name}",
        )
    if "cases" in (*required, *optional):
        reading.add_argument(
            "--counts", choices=("cumulative", "daily"), help="what the case counts are"
        )
    reading.add_argument("--encoding", help="such as cp1252 or gb18030, if a file does not show it")
    reading.add_argument(
        "--date-order", choices=("dmy", "mdy"), help="settles dates such as 01/02/2020"
    )
    reading.add_argument(
        "--decimal", choices=("point", "comma"), help="settles numbers such as 1,234"
    )
    reading.add_argument("--sheet", help="the sheet to read in a workbook that has several")


@contextmanager
def tables_from(options: argparse.Namespace) -> Iterator[dict[str, pd.DataFrame]]:
    """Read the files given. An error raised in the block, which knows only tables, names them."""
    own: dict[str, dict[str, Any]] = {
        "cases": {"date_order": options.date_order, "counts": getattr(options, "counts", None)},
        "flows": {"date_order": options.date_order},
        "places": {"covariates": getattr(options, "covariates", ())},
        "observed": {},
    }
    shared = {name: getattr(options, name) for name in ("encoding", "decimal", "sheet")}
    paths = {name: path for name in _TABLES if (path := getattr(options, name, None))}
    tables = {
        name: getattr(reader, f"read_{name}")(
            path, columns=getattr(options, f"{name}_columns"), **shared, **own[name]
        )
        for name, path in paths.items()
    }
    try:
        yield tables
    except (InputError, FitError) as error:
        files = "; ".join(f"{name}: {path}" for name, path in paths.items())
        raise type(error)(f"{error} [{files}]") from None


def _path(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("the file name is empty")
    return text


def _column_map(text: str) -> dict[str, str]:
    pairs = [part.partition("=") for part in text.split(",")]
    if not all(ours.strip() and yours.strip() for ours, _, yours in pairs):
        raise argparse.ArgumentTypeError(
            f"expected pairs such as place=Province,cases=Total; got {text!r}"
        )
    return {ours.strip(): yours.strip() for ours, _, yours in pairs}
