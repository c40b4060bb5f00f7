"""A situation report: an analyst's files as one page for someone who decides."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from epitravel.errors import InputError, collected_notices, notify, option
from epitravel.models._forecasting.outlook import incomplete_in
from epitravel.models.imports import Scenario
from epitravel.reader._methods import method_options, opened_tables, reading_options
from epitravel.reader._options import Options, Source
from epitravel.report._situation import Settings, Situation, describe_input
from epitravel.report._target import check_target, save
from epitravel.tidy.checks import as_date, require_names, whole_number
from epitravel.tidy.cutoff import known_by
from epitravel.tidy.spacing import period_of

__all__ = ["write_report"]


def write_report(
    cases: Source,
    flows: Source | None = None,
    source: str | None = None,
    out: str | os.PathLike[str] = "report.html",
    *,
    places: Source | None = None,
    observed: Source | None = None,
    until: str | pd.Timestamp | None = None,
    title: str | None = None,
    forecast_days: int = 7,
    next_days: int = 14,
    incomplete: int | None = None,
    calibrate_until: str | pd.Timestamp | None = None,
    scenario: Scenario | None = None,
    borders: bool = True,
    **reading: Any,
) -> Path:
    """Write a situation report as one HTML page, and return its path.

    Needs the `book` extra. The cases alone give the curve, the trend, where to look first and the
    forecast. A section that cannot run says what to supply, on the page and in a `Notice`.

    Parameters
    ----------
    cases, flows, places, observed
        DataFrames, paths or open files. `places` with a `population`, a `latitude` and a
        `longitude` add the maps and where it may appear next, by estimated travel if there are no
        `flows`.
    source
        The place where you assume that the outbreak began. With `flows`, it adds the risk index
        and, given populations, the checks on travel.
    out
        A new file, or an earlier report to replace.
    until
        Use no row dated later. The report is dated by the last day that the counts cover.
    title
        What the outbreak is called, such as "Ebola in West Africa".
    forecast_days, next_days
        How far to look ahead for new cases, up to 56, and for first reports.
    incomplete
        How many of the latest reports are still filling in. By default, those that look so.
    calibrate_until, scenario
        For `observed`, as in `estimate_imports`. By default, the imports were observed up to the
        report's date.
    borders
        Draw countries on the maps, if the book's data folder has them.
    reading
        How to read the tables, as for `read_cases` and `read_flows`.
    """
    given = {"cases": cases, "flows": flows, "places": places, "observed": observed}
    inputs = {kind: each for kind, each in given.items() if each is not None or kind == "cases"}
    if unknown := reading.keys() - set(reading_options(given)):
        raise InputError(f"write_report has no argument {', '.join(sorted(unknown))}")
    settings = Settings(
        title, forecast_days, next_days, incomplete, calibrate_until, scenario, borders
    )
    choices = {"source": source, "until": until, **reading}
    changed = {
        name: each for name, each in vars(settings).items() if each != getattr(Settings, name)
    }
    arguments = [
        f"{name}={each!r}" for name, each in (choices | changed).items() if each is not None
    ]
    command = f"epitravel.write_report({', '.join([*inputs, *arguments])})"
    report_on(
        inputs, method_options(inputs, choices, cut_at_until=True), Path(out), settings, command
    )
    return Path(out)


def report_on(
    inputs: Mapping[str, Source],
    options: Options,
    out: Path,
    settings: Settings,
    command: str,
    progress: Callable[[str], None] = lambda _: None,
) -> None:
    if not all(map(find_spec, ("matplotlib", "altair"))):
        raise InputError(
            "a report needs the book extra: install again with [book] after the path, "
            'as in pip install ".[book]"'
        )
    if len(set(options.source)) > 1:
        raise InputError(f"a report takes one {option('source')}; got {options.source}")
    check_target(out)
    progress("Reading the files")
    with (
        collected_notices(again=True) as notices,
        opened_tables(inputs, options, needs_rate=False) as tables,
    ):
        situation = _situation(tables, options, settings)
    files = [
        row for kind, each in inputs.items() for row in describe_input(kind, each, tables[kind])
    ]

    from epitravel.report._document import document

    save(out, document(situation, pd.DataFrame(files), notices, command, progress))


def _situation(tables: dict[str, pd.DataFrame], options: Options, settings: Settings) -> Situation:
    """Cut the tables off at the report's date, and refuse what no section could use."""
    tables["cases"], until = known_by(tables["cases"], "cases", options.until)
    settings = replace(
        settings,
        forecast_days=whole_number(option("forecast_days"), settings.forecast_days, 1, 56),
        next_days=whole_number(option("next_days"), settings.next_days, 1, 366),
    )
    situation = Situation(tables, next(iter(options.source), None), settings)
    if period_of(situation.cases).days == 7 and settings.forecast_days % 7:
        raise InputError(
            f"the counts are weekly, so {option('forecast_days')} must be 7, 14 or more whole "
            f"weeks; got {settings.forecast_days}"
        )
    if settings.calibrate_until:
        as_date(option("calibrate_until"), settings.calibrate_until)
    if settings.incomplete:
        incomplete_in(situation.reports, settings.incomplete)
    names = situation.totals.index
    if "flows" in tables:
        origins = tables["flows"]["origin"].unique()
        require_names(options.source, origins, "the source is not an origin in the flows")
        if "date" in tables["flows"]:
            last = until if options.until is not None else situation.today
            tables["flows"], _ = known_by(tables["flows"], "flows", min(last, situation.today))
    else:
        known = [*names, *(tables["places"]["place"] if "places" in tables else [])]
        require_names(options.source, known, "the source is in neither the cases nor the places")
    if options.until is not None and until != situation.today:
        notify(f"the report is dated {situation.today.date()}, the last day that the counts cover")
    return situation
