"""A situation report: an analyst's files as one page for someone who decides."""

import os
from collections.abc import Callable, Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from epitravel.errors import InputError, collected_notices, option
from epitravel.models.imports import Scenario
from epitravel.reader._methods import method_options, opened_tables, reading_options
from epitravel.reader._options import Options, Source
from epitravel.report._situation import Situation, describe_input
from epitravel.report._target import check_target, save
from epitravel.tidy.checks import as_date, require_names
from epitravel.tidy.cutoff import known_by

__all__ = ["write_report"]


def write_report(
    cases: Source,
    flows: Source,
    source: str,
    out: str | os.PathLike[str],
    *,
    places: Source | None = None,
    observed: Source | None = None,
    until: str | pd.Timestamp | None = None,
    calibrate_until: str | pd.Timestamp | None = None,
    scenario: Scenario | None = None,
    borders: bool = True,
    **reading: Any,
) -> Path:
    """Write the checks, the risk index and both forecasts as one HTML page, and return its path.

    Needs the `book` extra. A method that cannot run says why on the page, and the rest go on.

    Parameters
    ----------
    cases, flows, places, observed
        DataFrames, paths or open files. The checks and the forecast of counts need `places` with
        a `population`; with `latitude` and `longitude` too, there is a map.
    source
        The place where the outbreak began.
    out
        A new file, or an earlier report to replace.
    until
        Report as of this date. By default, the last date of the cases.
    calibrate_until, scenario
        For `observed`, as in `estimate_imports`. By default, the imports were observed up to the
        report's date.
    borders
        Draw countries on a large map, if the book's data folder has them.
    reading
        How to read the tables, as for `read_cases` and `read_flows`.
    """
    given = {"cases": cases, "flows": flows, "places": places, "observed": observed}
    inputs = {kind: each for kind, each in given.items() if each is not None}
    if unknown := reading.keys() - set(reading_options(given)):
        raise InputError(f"write_report has no argument {', '.join(sorted(unknown))}")
    settings = {"source": source, "until": until, "calibrate_until": calibrate_until, **reading}
    options = method_options(inputs, settings, cut_at_until=True)
    shown = {name: each for name, each in settings.items() if each is not None}
    shown |= {"scenario": scenario} if scenario else {}
    arguments = ", ".join(f"{name}={value!r}" for name, value in shown.items())
    report_on(
        inputs,
        options,
        Path(out),
        calibrate_until=calibrate_until,
        scenario=scenario or Scenario(),
        command=f"epitravel.write_report({', '.join(inputs)}, {arguments})",
        borders=borders,
    )
    return Path(out)


def report_on(
    inputs: Mapping[str, Source],
    options: Options,
    out: Path,
    *,
    calibrate_until: str | pd.Timestamp | None,
    scenario: Scenario,
    command: str,
    progress: Callable[[str], None] = lambda _: None,
    borders: bool = True,
) -> None:
    if not all(map(find_spec, ("matplotlib", "altair"))):
        raise InputError(
            "a report needs the book extra: install again with [book] after the path, "
            'as in pip install ".[book]"'
        )
    if len(options.source) != 1:
        raise InputError(f"a report needs one {option('source')}; got {options.source}")
    check_target(out)
    progress("Reading the files")
    with (
        collected_notices(again=True) as notices,
        opened_tables(inputs, options, needs_rate=False) as tables,
    ):
        tables["cases"], today = known_by(tables["cases"], "cases", options.until)
        origins = tables["flows"]["origin"].unique()
        require_names(options.source, origins, "the source is not an origin in the flows")
        if "date" in tables["flows"]:
            tables["flows"], _ = known_by(tables["flows"], "flows", today)
    situation = Situation(
        tables,
        options.source[0],
        today,
        as_date(option("calibrate_until"), calibrate_until) if calibrate_until else None,
        scenario,
        borders,
    )
    files = [describe_input(kind, each, tables[kind]) for kind, each in inputs.items()]

    from epitravel.report._document import document

    save(out, document(situation, pd.DataFrame(files), notices, command, progress))
