"""The two forecasts, and the report that gathers every method."""

import argparse
import shlex
import sys
from pathlib import Path

import pandas as pd

from epitravel.cli._files import add_files, files_and_options, tables_from
from epitravel.cli._shared import add_with_example, single_source
from epitravel.errors import InputError, notify
from epitravel.models import first_reports, forecast
from epitravel.models.imports import Scenario
from epitravel.report import report_on
from epitravel.report._situation import Settings


def add_commands(commands: argparse._SubParsersAction) -> None:
    files = "--cases cases.csv --flows flows.csv"
    where = add_with_example(
        commands,
        "next",
        "Where will it be reported next?",
        "Prints place,probability of a first report, for each place without one; highest first.\n"
        "Give either --arrivals or --cases. Without --source, every affected place pushes on the\n"
        "rest. Without --flows, travel is estimated from the coordinates in --places",
        f"{files} --source Ulmiquell --until 2020-01-05",
    )
    add_files(where, (), ("arrivals", "cases", "flows", "places"), cut_at_until=True)
    where.add_argument(
        "--source", action="append", metavar="NAME", help="the one place that seeds the others"
    )
    _add_period(where, days=14)
    where.add_argument(
        "--threshold",
        type=int,
        default=1,
        metavar="N",
        help="with --cases, a place has reported once it has so many (default: 1)",
    )
    where.set_defaults(run=_next)

    counts = add_with_example(
        commands,
        "forecast",
        "How many new cases next week?",
        "Prints place,q025,q10,q25,q50,q75,q90,q975 of the new cases in those days, from daily or\n"
        "weekly counts. Without --flows, travel is estimated if --places has coordinates, and is\n"
        "otherwise left out",
        f"{files} --places places.csv --until 2020-01-20",
    )
    add_files(counts, ("cases",), ("flows", "places"), cut_at_until=True)
    _add_period(counts, days=7)
    counts.add_argument(
        "--weeks", type=int, metavar="N", help="instead of --days, each of the next N weeks alone"
    )
    _add_incomplete(counts)
    counts.add_argument(
        "--format",
        choices=("wide", "hubverse"),
        default="wide",
        help="hubverse, with --weeks, is a forecast hub's submission (default: wide)",
    )
    counts.add_argument(
        "--target", metavar="NAME", help="the hub's name for the counts (default: wk inc case)"
    )
    counts.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    counts.add_argument(
        "--source", action="append", metavar="NAME", help="only for flows that name no origin"
    )
    counts.set_defaults(run=_forecast)

    report = add_with_example(
        commands,
        "report",
        "Put the situation, where to look first and both forecasts on one page.",
        "Writes one HTML file that opens offline, and replaces only an earlier report. The cases\n"
        "are enough; it says more given --places, --flows and --source",
        f"{files} --places places.csv --source Ulmiquell --out report.html",
    )
    add_files(report, ("cases",), ("flows", "places", "observed"), cut_at_until=True)
    report.add_argument(
        "--source", action="append", metavar="NAME", help="where you assume that it began"
    )
    report.add_argument("--out", required=True, type=Path, metavar="FILE.html")
    report.add_argument("--title", metavar="TEXT", help='such as "Ebola in West Africa"')
    report.add_argument("--until", metavar="YYYY-MM-DD", help="use no row dated later")
    for name, what in (("forecast_days", "new cases"), ("next_days", "first reports")):
        report.add_argument(
            f"--{name.replace('_', '-')}",
            type=int,
            default=getattr(Settings, name),
            metavar="N",
            help=f"days to look ahead for {what} (default: %(default)s)",
        )
    _add_incomplete(report)
    imports = report.add_argument_group("with --observed, as for `epitravel imports`")
    imports.add_argument("--calibrate-until", metavar="YYYY-MM-DD", help="default: the last date")
    imports.add_argument(
        "--ascertainment-ratio", type=float, default=Scenario.ascertainment_ratio, metavar="X"
    )
    imports.add_argument("--delay", type=int, default=Scenario.delay, metavar="DAYS")
    report.set_defaults(run=_report)


def _add_incomplete(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--incomplete",
        type=int,
        metavar="N",
        help="the latest days, or weeks, that are still filling in (default: those that look so)",
    )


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
        help="print instead the scores at past origins, beside those of two simpler forecasts",
    )
    command.add_argument(
        "--origins",
        type=int,
        metavar="N",
        help="with --backtest, score up to N rolling origins, evenly spread",
    )


def _next(options: argparse.Namespace) -> pd.DataFrame:
    _require_backtest_for_origins(options)
    settings = {"until": options.until, "days": options.days, "threshold": options.threshold}
    settings["source"] = single_source(options) if options.source else None
    with tables_from(options) as tables:
        if not options.backtest:
            return first_reports.where_next(**tables, **settings)
        scores = first_reports.backtest_next(**tables, **settings, origins=options.origins)
    first_reports.warn_of_easy_test(scores, options.days)
    return scores


def _forecast(options: argparse.Namespace) -> pd.DataFrame:
    _require_backtest_for_origins(options)
    for_hub = options.format == "hubverse"
    if options.backtest and for_hub:
        raise InputError("--backtest prints scores, which --format hubverse cannot hold")
    if options.weeks is not None and options.backtest:
        raise InputError("--backtest scores one period; give its length as --days, not --weeks")
    if options.weeks is not None and options.days != 7:
        raise InputError("give either --days or --weeks")
    if options.target is not None and not for_hub:
        raise InputError("--target names the counts for a hub, so it needs --format hubverse")
    settings = {"until": options.until, "seed": options.seed, "incomplete": options.incomplete}
    with tables_from(options) as tables:
        given = tables | settings
        if options.backtest:
            return forecast.backtest_forecast(**given, days=options.days, origins=options.origins)
        if for_hub and options.weeks is not None:
            return forecast.forecast_for_hub(**given, weeks=options.weeks, target=options.target)
        table = forecast.forecast_cases(**given, days=options.days, weeks=options.weeks)
    if not for_hub:
        return table
    notify("this is one period with seven quantiles; for a table that a hub accepts, give --weeks")
    return forecast.as_hubverse(table, target=options.target)


def _require_backtest_for_origins(options: argparse.Namespace) -> None:
    if options.origins is not None and not options.backtest:
        raise InputError("--origins says how many past dates to score, so it needs --backtest")


def _report(options: argparse.Namespace) -> None:
    settings = Settings(
        options.title,
        options.forecast_days,
        options.next_days,
        options.incomplete,
        options.calibrate_until,
        Scenario(options.ascertainment_ratio, delay=options.delay),
    )
    report_on(
        *files_and_options(options),
        options.out,
        settings,
        shlex.join(["epitravel", *options.arguments]),
        progress=lambda step: print(step, file=sys.stderr, flush=True),
    )
    print(f"Open {options.out}", file=sys.stderr)
