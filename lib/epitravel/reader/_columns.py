"""Find our columns among a table's headings, and say which are missing."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from epitravel.errors import InputError, notify, option
from epitravel.tidy.names import listing

from ._header import Wanted, lacks_header
from ._options import COLUMNS, LABELS, Options
from ._table import Table, fold, snake_case

JHU_PROVINCE, JHU_COUNTRY, JHU_KEY = "Province/State", "Country/Region", "Combined_Key"
COLUMN_NUMBER = re.compile(r"\d{1,3}")
TIME_WORDS = {
    "year": "year|yr|jahr|ann[eé]e|anno|a[nñ]o",
    "quarter": "quarter|qtr",
    "month": "month|monat|mois|mese?",
    "week": "week|wk|woche|kw|semaine|semana|settimana",
    "day": "day|tag|jour|giorno|d[ií]a",
}
REQUIRED = {
    "cases": [["place", JHU_COUNTRY, JHU_KEY], ["date"], ["cases", "new_cases"]],
    "arrivals": [["place"], ["date"]],
    "flows": [["origin"], ["destination"], ["travellers"]],
    "places": [["place", JHU_KEY]],
    "observed": [["place"], ["imports"]],
}


def time_unit(heading: str) -> str | None:
    """The unit of time that a heading such as Month or MMWR_YEAR names."""
    for unit, words in reversed(TIME_WORDS.items()):
        if re.fullmatch(
            rf"(.*_|epi|iso|mmwr)?({words})(_?(no|num|number|name))?", snake_case(heading)
        ):
            return unit
    return None


def date_headings(headings: Iterable[str]) -> str | None:
    """The headings that make up a date between them, as in Year+Month."""
    by_unit = {time_unit(heading): heading for heading in headings}
    for units in ("year month day", "year week", "year month", "year quarter", "year"):
        if by_unit.keys() >= set(units.split()):
            return "+".join(by_unit[unit] for unit in units.split())
    return None


def wanted_headings(kind: str, options: Options) -> Wanted:
    given = options.columns.get(kind, {})
    parts = {name: "+".join(headings).split("+") for name, headings in given.items()}
    numbered = {name for name in given if all(map(COLUMN_NUMBER.fullmatch, parts[name]))}
    # A column's number is no sign of the header: any row of data may hold it.
    spelt = {name: [*given[name], *parts[name]] for name in given.keys() - numbered}
    choices = [
        {fold(heading) for name in names for heading in spelt.get(name, [name])} - {""}
        for names in REQUIRED[kind]
    ]
    enough = len(numbered) >= min(2, len(choices)) and not numbered.isdisjoint(LABELS)
    return Wanted(choices, by_number=enough and not spelt)


@dataclass
class Found:
    """The positions of our columns in a table. A name or a date may be spread over several."""

    table: Table
    kind: str
    options: Options
    at: dict[str, tuple[int, ...]] = field(default_factory=dict)
    absent: dict[str, str] = field(default_factory=dict)  # headings that the user named in vain

    def __post_init__(self) -> None:
        for name, headings in self.given.items():
            self._place_given(name, headings)
        covariates = self.options.covariates if self.kind == "places" else []
        for name in [*COLUMNS[self.kind], *covariates]:
            self.adopt(name, name)
        # A column that gives the population may be a covariate too, under its own heading.
        for name in covariates:
            if not self.has(name) and (self.table.find(name),) == self.at.get("population"):
                self.at[name] = self.at["population"]

    @property
    def given(self) -> dict[str, list[str]]:
        return self.options.columns.get(self.kind, {})

    @property
    def taken(self) -> set[int]:
        return {position for positions in self.at.values() for position in positions}

    def has(self, *names: str) -> bool:
        """Whether the table, or the user, speaks of any of these columns."""
        return any(name in self.at or name in self.absent for name in names)

    def adopt(self, name: str, *headings: str) -> None:
        """Take the first free column with one of these headings, if we have none for `name`."""
        for heading in headings:
            position = None if self.has(name) else self.table.find(heading)
            if position is not None and position not in self.taken:
                self.at[name] = (position,)

    def require(self, *names: str, advice: str = "") -> None:
        missing = {name: name for name in names if name not in self.at} | self.absent
        if missing:
            raise InputError(self._explain(missing, advice))
        used = [self.table.headings[position] for position in self.taken]
        for name in COLUMNS[self.kind] if self.kind != "cases" else ():
            nearest = None if name in self.at else self.table.nearest(name, cutoff=0.75)
            if nearest and nearest not in used:
                notify(
                    f"{self.table.file}: column {nearest!r} was not taken for {name!r}. If it "
                    f"should be, give {self.options.columns_option(self.kind, {name: nearest})}."
                )

    def _place_given(self, name: str, headings: list[str]) -> None:
        if len(headings) == 1 and self.table.find(headings[0]) is None:
            headings = [part.strip() for part in headings[0].split("+") if part] or headings
        positions = {heading: self._position(heading) for heading in headings}
        if unknown := [heading for heading, position in positions.items() if position is None]:
            self.absent[name] = unknown[0]
        elif len(positions) > 1 and name not in LABELS:
            raise InputError(
                f"{self.options.columns_option(self.kind)} can join columns of names or dates, "
                f"but {name!r} is a number."
            )
        else:
            self.at[name] = tuple(i for i in positions.values() if i is not None)

    def _position(self, heading: str) -> int | None:
        """The column with this heading, or failing that with this number."""
        position = self.table.find(heading)
        if (
            position is None
            and heading.isdecimal()
            and 0 < int(heading) <= len(self.table.headings)
        ):
            return int(heading) - 1
        return position

    def _explain(self, missing: dict[str, str], advice: str) -> str:
        table, options = self.table, self.options
        headings = listing(filter(None, table.headings), 12)
        if not self.at and lacks_header(table):
            fix = options.columns_option(self.kind, dict.fromkeys(missing, "NUMBER"))
            return (
                f"{table.file} seems to have no header: row {table.header_row} holds {headings}. "
                f"Add one, or count the columns from 1: {fix}."
            )
        hints = "".join(
            f"The nearest {f'to {heading!r} ' if len(missing) > 1 else ''}is {nearest!r}. "
            for heading in missing.values()
            if (nearest := table.nearest(heading, cutoff=0.5))
        )
        guesses = dict.fromkeys(missing, "HEADER")
        if "date" in missing:
            guesses["date"] = date_headings(table.headings) or "HEADER"
        fix = options.columns_option(self.kind, guesses)
        if self.kind == "cases" and "cases" in missing and "cases" not in self.absent:
            advice = f" If each row is one case, give {option('counts', 'rows')}."
        ones = "ones" if len(missing) > 1 else "one"
        return (
            f"{table.at_header}: no column {' or '.join(map(repr, missing.values()))} among "
            f"{headings}. {hints}Name the right {ones} with {fix}.{advice}"
        )
