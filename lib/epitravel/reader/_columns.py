"""Find our columns among a table's headings, and say which are missing."""

from dataclasses import dataclass, field

from epitravel.errors import InputError, notify, option
from epitravel.models._names import listing

from ._header import Wanted, lacks_header
from ._options import COLUMNS, LABELS, Options
from ._table import Table, fold

JHU_PROVINCE, JHU_COUNTRY, JHU_KEY = "Province/State", "Country/Region", "Combined_Key"
REQUIRED = {
    "cases": [["place", JHU_COUNTRY, JHU_KEY], ["date"], ["cases", "new_cases"]],
    "arrivals": [["place"], ["date"]],
    "flows": [["origin"], ["destination"], ["travellers"]],
    "places": [["place", JHU_KEY]],
    "observed": [["place"], ["imports"]],
}


def wanted_headings(kind: str, options: Options) -> Wanted:
    given = options.columns.get(kind, {})
    parts = {name: "+".join(headings).split("+") for name, headings in given.items()}
    choices = [
        {
            fold(heading)
            for name in names
            for heading in [*given.get(name, [name]), *parts.get(name, [])]
        }
        - {""}
        for names in REQUIRED[kind]
    ]
    numbered = [
        part.isdecimal() and len(part) <= 3 for headings in parts.values() for part in headings
    ]
    return Wanted(choices, by_number=any(name in LABELS for name in given) and all(numbered))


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
        positions = {heading: self.table.find(heading) for heading in headings}
        if unknown := [heading for heading, position in positions.items() if position is None]:
            self.absent[name] = unknown[0]
        elif len(positions) > 1 and name not in LABELS:
            raise InputError(
                f"{self.options.columns_option(self.kind)} can join columns of names or dates, "
                f"but {name!r} is a number."
            )
        else:
            self.at[name] = tuple(i for i in positions.values() if i is not None)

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
        fix = options.columns_option(self.kind, dict.fromkeys(missing, "HEADER"))
        if self.kind == "cases" and "cases" in missing and "cases" not in self.absent:
            advice = f" If each row is one case, give {option('counts', 'rows')}."
        return (
            f"{table.at_header}: no column {' or '.join(map(repr, missing.values()))} among "
            f"{headings}. {hints}Name the right one{'s' * (len(missing) > 1)} with {fix}.{advice}"
        )
