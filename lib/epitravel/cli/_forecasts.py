"""The two forecasts, and the report that gathers every method."""

import argparse
import shlex
import sys
from pathlib import Path

import pandas as pd

from epitravel.cli._files import add_files, files_and_options, tables_from
from epitravel.cli._shared import add_with_example, single_source
from epitravel.errors import InputError
from epitravel.models import first_reports, forecast
from epitravel.models.imports import Scenario
from epitravel.report import report_on


def add_commands(commands: argparse._SubParsersAction) -> None:
    files = "--cases cases.csv --flows flows.csv"
    where = add_with_example(
        commands,
        "next",
        "Where will it be reported next?",
        "Prints place,probability of a first report, for each destination without one; highest\n"
        "first. Give either --arrivals or --cases",
        f"{files} --source Ulmiquell --until 2020-01-05",
    )
    add_files(where, ("flows",), ("arrivals", "cases"), blind=True)
    where.add_argument("--source", required=True, action="append", metavar="NAME")
    _add_period(where, days=14)
    where.set_defaults(run=_next)

    counts = add_with_example(
        commands,
        "forecast",
        "How many new cases next week?",
        "Prints place,q025,q10,q25,q50,q75,q90,q975 of the new cases in those days, from daily or\n"
        "weekly counts. The flows may have any origins",
        f"{files} --places places.csv --until 2020-01-20",
    )
    add_files(counts, ("cases", "flows", "places"), blind=True)
    _add_period(counts, days=7)
    counts.add_argument(
        "--format",
        choices=("wide", "hubverse"),
        default="wide",
        help="hubverse is the forecast hubs' long table (default: wide)",
    )
    counts.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    counts.add_argument(
        "--source", action="append", metavar="NAME", help="only for flows that name no origin"
    )
    counts.set_defaults(run=_forecast)

    report = add_with_example(
        commands,
        "report",
        "Put the checks, the risk index and both forecasts on one page.",
        "Writes one HTML file that opens offline. It replaces only an earlier report",
        f"{files} --places places.csv --source Ulmiquell --out report.html",
    )
    add_files(report, ("cases", "flows"), ("places", "observed"), blind=True)
    report.add_argument("--source", required=True, action="append", metavar="NAME")
    report.add_argument("--out", required=True, type=Path, metavar="FILE.html")
    report.add_argument("--until", metavar="YYYY-MM-DD", help="report as of this date")
    imports = report.add_argument_group("with --observed, as for `epitravel imports`")
    imports.add_argument("--calibrate-until", metavar="YYYY-MM-DD", help="default: the last date")
    imports.add_argument(
        "--ascertainment-ratio", type=float, default=Scenario.ascertainment_ratio, metavar="X"
    )
    imports.add_argument("--delay", type=int, default=Scenario.delay, metavar="DAYS")
    report.set_defaults(run=_report)


def _add_period(command: argparse.ArgumentParser, days: int) -> None:
    command.add_argument(
        "--until", metavar="YYYY-MM-DD", help="ignore all that is later (default: the last date)"
    )
    command.add_argument(
        "--days", type=int, default=days, metavar="N", help=f"to look ahead (default: {days})"
    )
    command.add_argument(
        "--backtest",
        action="store_true",
        help="print instead the scores at past origins, beside a baseline's",
    )


def _next(options: argparse.Namespace) -> pd.DataFrame:
    method = first_reports.backtest_next if options.backtest else first_reports.where_next
    source = single_source(options)
    with tables_from(options) as tables:
        return method(**tables, source=source, until=options.until, days=options.days)


def _forecast(options: argparse.Namespace) -> pd.DataFrame:
    if options.backtest and options.format == "hubverse":
        raise InputError("--backtest prints scores, which --format hubverse cannot hold")
    settings = {"until": options.until, "days": options.days, "seed": options.seed}
    with tables_from(options) as tables:
        if options.backtest:
            return forecast.backtest_forecast(**tables, **settings)
        table = forecast.forecast_cases(**tables, **settings)
    return forecast.as_hubverse(table) if options.format == "hubverse" else table


def _report(options: argparse.Namespace) -> None:
    single_source(options)
    report_on(
        *files_and_options(options),
        options.out,
        calibrate_until=options.calibrate_until,
        scenario=Scenario(options.ascertainment_ratio, delay=options.delay),
        command=shlex.join(["epitravel", *options.arguments]),
        progress=lambda step: print(step, file=sys.stderr, flush=True),
    )
    print(f"Open {options.out}", file=sys.stderr)
