"""Let a method on tidy tables take anything that the readers take."""

import functools
import inspect
import os
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

import pandas as pd

from epitravel.errors import FitError, Gravity, InputError, notify, option
from epitravel.tidy.spacing import UNIT_GIVEN, require_daily_flows

from ._open import label
from ._options import COLUMNS, Options, Source
from ._pipeline import read_tables

Result = TypeVar("Result")

SHARED = (
    "where",
    "drop",
    "rename",
    "sum_repeats",
    "encoding",
    "date_order",
    "week_numbers",
    "decimal",
    "sheet",
)
OWN = {"cases": ("counts", "dated_by"), "flows": ("flows_per",)}
WHY_MEASURED_FLOWS = (
    "The papers' methods need measured flows: travel estimated from a map has no unit, and misses "
    "links of trade or family"
)
_DOCUMENTATION = """Each table may be a DataFrame, a path, an open file or a list of them. Further
keywords say how to read them, as for `read_cases` and `read_flows`: {}.

"""


def reading_options(kinds: Collection[str]) -> list[str]:
    """The options that bear on these tables, by their names in Python."""
    own = [name for kind in kinds for name in (f"{kind}_columns", *OWN.get(kind, ()))]
    return [*own, *SHARED]


def method_options(
    kinds: Collection[str], given: Mapping[str, Any], *, cut_at_until: bool = False
) -> Options:
    """Pick the reading options, the source and the covariates from a method's arguments.

    With `cut_at_until`, cases dated after the method's `until` are dropped as they are read.
    """
    names = [*reading_options(kinds), "source", "covariates"]
    if cut_at_until:
        names.append("until")
    chosen = {name: given[name] for name in names if given.get(name) is not None}
    columns = {kind: chosen.pop(f"{kind}_columns", None) for kind in kinds}
    return Options(columns, **chosen, for_method=True)


@contextmanager
def opened_tables(
    inputs: Mapping[str, Source], options: Options, *, needs_rate: bool
) -> Iterator[dict[str, pd.DataFrame]]:
    """Read the inputs. An error raised in the block, which knows only tables, names the files."""
    tables = read_tables(inputs, options)
    try:
        if needs_rate and "flows" in tables and UNIT_GIVEN not in tables["flows"].attrs:
            require_daily_flows(tables["flows"])
            # In a DataFrame, `travellers` is per day by definition.
            if not isinstance(inputs["flows"], pd.DataFrame):
                notify(
                    f"{label(inputs['flows'], 'flows')}: the flows were taken as travellers per "
                    f"day. If a row covers longer, give {option('flows_per', 'week')}, month, "
                    "year or the number of days.",
                    Gravity.DOUBT,
                )
        yield tables
    except (InputError, FitError) as error:
        paths = {
            kind: label(each, kind)
            for kind, each in inputs.items()
            if isinstance(each, str | os.PathLike | list)
        }
        if not paths:
            raise
        files = "; ".join(f"{kind}: {path}" for kind, path in paths.items())
        raise type(error)(f"{error} [{files}]") from None


def taking_files(
    method: Callable[..., Result], *, needs_rate: bool = False, cut_at_until: bool = False
) -> Callable[..., Result]:
    """Return `method` for export from `epitravel`, with its tables read by the readers.

    The tables are its parameters named cases, arrivals, flows, places or observed. `source` and
    `covariates` are spelt as the tables will be. If it `needs_rate`, its flows must be per day.
    With `cut_at_until`, cases dated after its `until` are dropped as they are read.
    """
    signature = inspect.signature(method)
    parameters = signature.parameters
    kinds = [kind for kind in COLUMNS if kind in parameters]
    keywords = [name for name in reading_options(kinds) if name not in parameters]
    needs_flows = "flows" in parameters and _required(parameters["flows"])

    @functools.wraps(method)
    def read_and_run(*arguments: Any, **named: Any) -> Result:
        reading = {name: named.pop(name) for name in keywords if name in named}
        flows = signature.bind_partial(*arguments, **named).arguments.get("flows")
        if needs_flows and flows is None:
            raise InputError(
                f"{method.__name__} was given no flows. {WHY_MEASURED_FLOWS}. "
                "`forecast_cases` and `where_next` can do without"
            )
        call = signature.bind(*arguments, **named)
        given = call.arguments
        options = method_options(kinds, given | reading, cut_at_until=cut_at_until)
        if given.get("covariates") is not None:
            given["covariates"] = options.covariates
        if "source" in given and (given["source"] is not None or _required(parameters["source"])):
            given["source"] = _source(options.source, parameters["source"], method.__name__)
        inputs = {
            kind: given[kind]
            for kind in kinds
            if given.get(kind) is not None or _required(parameters[kind])
        }
        with opened_tables(inputs, options, needs_rate=needs_rate) as tables:
            given.update(tables)
            return method(*call.args, **call.kwargs)

    shown = list(parameters.values())
    if all(each.kind != each.VAR_KEYWORD for each in shown):
        shown.append(inspect.Parameter("reading", inspect.Parameter.VAR_KEYWORD))
    note = _DOCUMENTATION.format(", ".join(f"`{name}`" for name in keywords))
    summary, heading, rest = (inspect.getdoc(method) or "").partition("Parameters\n---")
    read_and_run.__doc__ = f"{summary.rstrip()}\n\n{note}{heading}{rest}"
    read_and_run.__module__ = "epitravel"  # where pickle looks for it
    vars(read_and_run)["__signature__"] = signature.replace(parameters=shown)
    return read_and_run


def _required(parameter: inspect.Parameter) -> bool:
    return parameter.default is parameter.empty and "None" not in str(parameter.annotation)


def _source(names: list[str], parameter: inspect.Parameter, method: str) -> str | list[str]:
    if not names or (len(names) > 1 and parameter.annotation is str):
        raise InputError(f"{method} needs one source; got {names or None}")
    return names[0] if len(names) == 1 else names
