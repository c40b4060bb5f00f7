"""The four methods as commands."""

import argparse
import re
from dataclasses import fields

import pandas as pd

from epitravel.cli._files import add_covariates, add_files, tables_from
from epitravel.cli._shared import add_with_example, single_source, with_reason_for_flows
from epitravel.datasets.air_travel import FILES, load_air_travel
from epitravel.datasets.sources import fetch_sources, sources_named
from epitravel.errors import InputError
from epitravel.models._regression.glm import ERROR_MODELS
from epitravel.models._risk_fit.curves import CURVES
from epitravel.models.arrival import Epidemic, predict_arrival
from epitravel.models.imports import Scenario, estimate_imports, standard_scenarios
from epitravel.models.lag import scan_lags
from epitravel.models.ranking import rank_risk
from epitravel.papers import menkir

_OWN_IMPORTS = ("cases", "flows", "places", "observed", "source", "calibrate_until")


def add_commands(commands: argparse._SubParsersAction) -> None:
    def add(name: str, summary: str, prints: str, example: str) -> argparse.ArgumentParser:
        example += " --source Ulmiquell"
        return add_with_example(commands, name, summary, f"Prints {prints}", example)

    risk = add(
        "risk",
        "Where is it worse than travel explains? (Jia et al.)",
        "place,observed,expected,risk_index, highest first",
        "--cases cases.csv --flows flows.csv --places places.csv --covariates population",
    )
    add_files(risk, ("cases", "flows"), ("places",))
    risk.add_argument("--source", required=True, action="append", metavar="NAME", help="may repeat")
    add_covariates(risk, "columns of --places; not negative")
    risk.add_argument("--curve", choices=CURVES, default="logistic", help="default: logistic")
    risk.add_argument("--until", metavar="YYYY-MM-DD", help="ignore later cases and flows")
    risk.set_defaults(run=_risk)

    arrival = add(
        "arrival",
        "When will it arrive? (Hossain et al.)",
        "place,arrival_day, earliest first; inf means never",
        "--flows average_flows.csv --population 11000000 --r0 2.4 --initial-cases 10",
    )
    add_files(arrival, ("flows",), needs_rate=True)
    arrival.add_argument(
        "--source", required=True, action="append", metavar="NAME", help="may repeat"
    )
    for flag, meaning in {
        "population": "of the source",
        "initial-cases": "infected there on day 0",
    }.items():
        arrival.add_argument(
            f"--{flag}",
            required=True,
            action="append",
            type=float,
            metavar="N",
            help=f"{meaning}; once per source",
        )
    arrival.add_argument(
        "--r0", required=True, type=float, metavar="X", help="reproduction number at the source"
    )
    for flag, default, meaning in (
        ("generation-time", Epidemic.generation_time, "days"),
        ("incubation", Epidemic.incubation, "days"),
        ("quarantine", Epidemic.quarantine, "days until a case is isolated; inf for never"),
        ("border-control", Epidemic.border_control, "share of journeys stopped, 0 to 1"),
        ("threshold", 8, "secondary cases that count as arrival"),
    ):
        arrival.add_argument(
            f"--{flag}",
            type=float,
            default=default,
            metavar="X",
            help=f"{meaning} (default: {default})",
        )
    arrival.set_defaults(run=_arrival)

    lag = add(
        "lag",
        "Do cases follow travellers, and how many days later? (Zhao et al.)",
        "lag,delta_percent,lower,upper,pseudo_r2,dispersion",
        "--cases cases.csv --flows flows.csv",
    )
    add_files(lag, ("cases", "flows"), needs_rate=True)
    lag.add_argument("--source", required=True, action="append", metavar="NAME")
    lag.add_argument(
        "--lags",
        type=_lags,
        default=range(3, 8),
        metavar="3-7",
        help="a range, or a list such as 3,5",
    )
    lag.add_argument(
        "--errors",
        choices=ERROR_MODELS,
        default="poisson",
        help="'negative binomial' changes the estimate and the pseudo-R2 as well as the interval; "
        "the other three differ only in the interval (default: poisson)",
    )
    lag.set_defaults(run=_lag)

    imports = add(
        "imports",
        "How many cases arrived unseen? (Menkir et al.)",
        "destination,scenario,imports; scenario 1 is the central estimate.\n"
        "Give either --paper, or all four files with --source and --calibrate-until",
        "--cases cases.csv --flows flights.csv --places places.csv --observed observed.csv "
        "--calibrate-until 2020-01-23",
    )
    imports.add_argument(
        "--paper",
        choices=list(menkir.VERSIONS),
        help="rerun the paper for its 26 African countries",
    )
    add_files(imports, (), _OWN_IMPORTS[:4], needs_rate=True)
    imports.add_argument(
        "--source", action="append", metavar="NAME", help="where the observed imports came from"
    )
    imports.add_argument(
        "--calibrate-until", metavar="YYYY-MM-DD", help="last day of travel that they cover"
    )
    imports.add_argument(
        "--ascertainment-ratio",
        type=float,
        metavar="X",
        help="how much likelier a case is to be found outside the source "
        f"(default: {Scenario.ascertainment_ratio})",
    )
    imports.add_argument(
        "--delay",
        type=int,
        metavar="DAYS",
        help=f"from infection to report (default: {Scenario.delay})",
    )
    imports.set_defaults(run=_imports)


def _risk(options: argparse.Namespace) -> pd.DataFrame:
    with tables_from(options) as tables:
        return rank_risk(
            **tables,
            source=options.source,
            covariates=options.covariates,
            curve=options.curve,
            until=options.until,
        )


def _arrival(options: argparse.Namespace) -> pd.DataFrame:
    epidemic = Epidemic(**{field.name: getattr(options, field.name) for field in fields(Epidemic)})
    with tables_from(options) as tables:
        return predict_arrival(
            tables["flows"],
            options.source,
            options.population,
            epidemic,
            threshold=options.threshold,
        )


def _lag(options: argparse.Namespace) -> pd.DataFrame:
    source = single_source(options)
    with tables_from(options) as tables:
        return scan_lags(**tables, source=source, lags=options.lags, errors=options.errors)


def _imports(options: argparse.Namespace) -> pd.DataFrame:
    def flags(names: list[str]) -> str:
        return ", ".join(f"--{name.replace('_', '-')}" for name in names)

    given = {name: value for name, value in vars(options).items() if value is not None}
    changes = {name: given[name] for name in ("ascertainment_ratio", "delay") if name in given}
    if options.paper:
        if extra := [name for name in (*_OWN_IMPORTS, *changes) if name in given]:
            raise InputError(f"--paper brings its own data and settings; leave out {flags(extra)}")
        # Never the simulated stand-in: these rows carry real countries' names.
        fetch_sources(sources_named(*FILES.values()))
        data = load_air_travel()
        return (
            menkir.country_table(data, menkir.run_all(data, options.paper))
            .stack()
            .rename("imports")
            .reset_index()
        )
    if absent := [name for name in _OWN_IMPORTS if name not in given]:
        message = f"without --paper, these are required: {flags(absent)}"
        raise InputError(with_reason_for_flows(message))
    source, scenarios = single_source(options), standard_scenarios(Scenario(**changes))
    with tables_from(options) as tables:
        return estimate_imports(
            **tables, source=source, calibrate_until=options.calibrate_until, scenarios=scenarios
        )


def _lags(text: str) -> list[int]:
    lags: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,4})(?:\s*-\s*(\d{1,4}))?\s*", part)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise argparse.ArgumentTypeError(f"expected days such as 3-7, 5 or 3,5,7; got {text!r}")
        lags += range(int(match[1]), int(match[2] or match[1]) + 1)
    return sorted(set(lags))
