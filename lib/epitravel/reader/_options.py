"""The tidy tables' columns, and what a user may say about how to read them."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO, Any

import pandas as pd

from epitravel.errors import InputError, option
from epitravel.tidy.checks import as_date
from epitravel.tidy.names import clean_name, listing, name_key

from ._table import snake_case

Source = str | os.PathLike[str] | IO[Any] | pd.DataFrame | list[Any] | tuple[Any, ...]
Headings = Mapping[str, str | Sequence[str]]

# In the order in which their spellings of a name are preferred.
COLUMNS = {
    "cases": ["date", "place", "cases", "new_cases"],
    "arrivals": ["place", "date"],
    "flows": ["origin", "destination", "travellers", "date"],
    "places": ["place", "group", "population", "latitude", "longitude"],
    "observed": ["place", "imports", "detection_factor"],
}
KEYS = {
    "cases": ["date", "place"],
    "arrivals": ["place"],
    "flows": ["origin", "destination", "date"],
    "places": ["place"],
    "observed": ["place"],
}
PLACE_KEYS = ("place", "origin", "destination")
NAMES = (*PLACE_KEYS, "group")
LABELS = (*NAMES, "date")
CHOICES = {
    "counts": ("cumulative", "daily", "rows"),
    "dated_by": ("first", "last"),
    "date_order": ("dmy", "mdy"),
    "decimal": ("point", "comma"),
    "week_numbers": ("iso", "mmwr"),
}
PERIODS = {"day": 1, "week": 7, "month": 365 / 12, "year": 365}


@dataclass
class Options:
    """How to read all the tables of one call. Creating it checks and normalises the values."""

    columns: Mapping[str, Any] = field(default_factory=dict)  # by table
    counts: str | None = None
    dated_by: str | None = None
    covariates: Any = ()
    source: Any = ()
    flows_per: str | float | None = None
    where: Any = None
    drop: Any = ()
    rename: Any = None
    sum_repeats: bool = False
    encoding: str | None = None
    date_order: str | None = None
    week_numbers: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    until: Any = None  # later cases are dropped before they can sway any check
    for_method: bool = False  # as opposed to a call of one reader
    # Which entries of `where`, `drop` and `rename` some table has had a use for.
    used: set[tuple[str, str]] = field(default_factory=set, init=False)

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) is not None and value not in choices:
                allowed = f"{', '.join(choices[:-1])} or {choices[-1]}"
                raise InputError(f"{option(name)} must be {allowed}, not {value!r}.")
        for name in ("encoding", "sheet"):
            if not isinstance(value := getattr(self, name), str | None):
                raise InputError(f"{option(name)} must be a name, not {value!r}.")
        self.columns = {kind: self._headings(kind, given) for kind, given in self.columns.items()}
        self.covariates = [snake_case(name) for name in as_list(self.covariates)]
        self.source, self.drop = as_list(self.source), as_list(self.drop)
        self.where = {
            heading: as_list("" if values is None else values)
            for heading, values in _pairs("where", self.where).items()
        }
        self.rename = {old: clean_name(new) for old, new in _pairs("rename", self.rename).items()}
        if self.until is not None:
            self.until = as_date(option("until"), self.until)
        if self.flows_per is not None:
            self.flows_per = _period(self.flows_per)

    def columns_option(self, kind: str, headings: Mapping[str, str] | None = None) -> str:
        return option(f"{kind}_columns" if self.for_method else "columns", headings)

    def is_named(self, place: str) -> bool:
        """Whether the user has spoken of this as a place."""
        return name_key(place) in map(name_key, [*self.source, *self.rename.values()])

    def _headings(self, kind: str, given: object) -> dict[str, list[str]]:
        pairs = _pairs(f"{kind}_columns" if self.for_method else "columns", given)
        headings = {snake_case(name): as_list(heading) for name, heading in pairs.items()}
        if kind != "places" and (unknown := headings.keys() - COLUMNS[kind]):
            raise InputError(
                f"{self.columns_option(kind)} gives your heading for one of "
                f"{listing(COLUMNS[kind])}, not {listing(sorted(unknown))}."
            )
        return {name: parts for name, parts in headings.items() if parts}


def as_list(given: object) -> list[str]:
    """One name or several, as text."""
    if given is None:
        return []
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return list(dict.fromkeys(map(clean_name, several)))


def _pairs(name: str, given: object) -> dict[str, Any]:
    if given is None:
        return {}
    if not isinstance(given, Mapping | pd.Series):
        raise InputError(f"{option(name)} must be a dict, not {given!r}.")
    return {clean_name(key): value for key, value in given.items()}


def _period(given: Any) -> str | float:
    if isinstance(given, str) and given in PERIODS:
        return given
    try:
        days = float(given)
    except (TypeError, ValueError):
        days = math.nan
    if not 0 < days < math.inf:
        raise InputError(
            f"{option('flows_per')} must be {', '.join(PERIODS)} or a number of days above 0, "
            f"not {given!r}."
        )
    return days
