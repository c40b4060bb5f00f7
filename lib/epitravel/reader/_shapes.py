"""Recognise a table's shape, and turn it into records: one per date and place, or per route."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from epitravel.errors import Gravity, notify, option, without_notices
from epitravel.tidy.names import clean_name, listing, name_key

from ._columns import JHU_COUNTRY, JHU_KEY, JHU_PROVINCE, Found, time_unit
from ._dates import YEAR, days_covered, drop_times, parse_dates, split_date
from ._header import drop_non_data
from ._numbers import as_label, is_number
from ._options import LABELS
from ._table import Column, Records, Table, fold, is_missing, snake_case

COUNTS = {"cumulative": "cases", "daily": "new_cases"}
OTHER_COUNTS = "other_counts"  # a column of daily counts that competes with the one named
SAMPLE_ROWS = 200
WHOLE_YEAR = re.compile(r"all|annual|year(ly)?", re.IGNORECASE)
FROM = re.compile(r"(origin|from|source|depart).*|orig|od?|src")
TO = re.compile(r"(dest|target|arriv).*|to(from)?")
# Headings of quantities, which must not pass for the names of places.
QUANTITY = re.compile(
    r"(.*_)?(cases?|casi|deaths?|dead|confirmed|recovered|tests?|count|value|passengers|"
    r"travell?ers|flows?|trips|seats|flights|visitors|population|rate|cumulative)(_.*)?"
)


@dataclass
class Layout:
    """Where the records are. A wide table has one key `across` its headings."""

    columns: dict[str, tuple[int, ...]]
    across: str | None = None
    cells: list[int] = field(default_factory=list)  # the columns under those headings
    amount: str = ""  # what they hold
    origin: str | None = None  # for flows that name none
    jhu: bool = False  # the place is JHU's province and country
    spare: list[str] = field(default_factory=list)


def reshape(found: Found) -> Records:
    table = found.table
    recognise = {"cases": _cases, "flows": _flows, "places": _places}.get(found.kind, _plain)
    layout = recognise(found)
    table.labels = [i for name in LABELS for i in layout.columns.get(name, ())]
    for position in layout.columns.get("date", ()):
        drop_times(table, position)
    groups = layout.columns.get("group", ())
    drop_non_data(table, [i for i in table.labels if i not in groups] or table.labels)
    columns = {name: _joined(table, name, at, layout.jhu) for name, at in layout.columns.items()}
    rows = np.arange(len(table.rows))
    if layout.across:
        rows = rows.repeat(len(layout.cells))
        columns = {name: column.take(rows) for name, column in columns.items()}
        columns[layout.across] = _headings(found, layout)
        columns[layout.amount] = table.column(*layout.cells)
    if layout.origin:
        named = np.array([layout.origin], dtype=object)
        columns["origin"] = Column(np.zeros_like(rows), named, lambda _: table.file)
    ours = [positions for name, positions in layout.columns.items() if name not in layout.spare]
    used = {*layout.cells, *(i for positions in ours for i in positions)}
    return Records(table, columns, rows, used, layout.spare, wide=bool(layout.across))


def _plain(found: Found) -> Layout:
    jhu = _find_place(found)
    found.require("place", "date" if found.kind == "arrivals" else "imports")
    return Layout(found.at, jhu=jhu)


def _places(found: Found) -> Layout:
    jhu = _find_place(found)
    found.require("place", *found.options.covariates)
    spare = {
        name: (position,)
        for position, name in enumerate(map(snake_case, found.table.headings))
        if position not in found.taken and name not in ("", *LABELS, *found.at)
    }
    return Layout(found.at | spare, jhu=jhu, spare=list(spare))


def _cases(found: Found) -> Layout:
    table, counts = found.table, found.options.counts
    jhu = _find_place(found)
    if table.find(JHU_COUNTRY) is not None:
        found.adopt("date", "ObservationDate", "Last_Update")
        if not found.has("new_cases"):
            found.adopt("cases", "Confirmed", "Value")
    keys = {name: at for name, at in found.at.items() if name in LABELS}
    if counts == "rows":
        found.require("date", "place")
        for name in found.at.keys() - keys.keys():
            heading = table.headings[found.at[name][0]]
            notify(
                f"{table.file}: each row counts as one case, and column {heading!r} is unused.",
                Gravity.DOUBT,
            )
        return Layout(keys, jhu=jhu)
    amount, counted = COUNTS[counts or "cumulative"], found.has("cases", "new_cases")
    if not counted and not found.has("place") and (layout := _column_per_place(found, amount)):
        return layout
    if not (counted and found.has("date")) and (dated := _dated_columns(found)):
        found.require("place")
        return Layout({"place": keys["place"]}, "date", dated, amount, jhu=jhu)
    if counted:
        found.require("date", "place")
    else:
        found.require("date", "place", "cases")
    return Layout(keys | _count_columns(found), jhu=jhu)


def _count_columns(found: Found) -> dict[str, tuple[int, ...]]:
    at, options = found.at, found.options
    present = [name for name in COUNTS.values() if name in at]
    chosen = [name for name in present if name in found.given] or present
    if options.counts == "daily":
        rival = {OTHER_COUNTS: at["new_cases"]} if present[-1] != chosen[-1] else {}
        return {"new_cases": at[chosen[-1]]} | rival
    if options.counts == "cumulative":
        return {"cases": at[present[0]]}
    if len(chosen) == 2 and options.for_method and found.table.header_row is None:
        return {name: at[name] for name in chosen}  # Each method takes the kind that it needs.
    if len(chosen) == 2:
        notify(
            f"{found.table.file}: used the cumulative counts; "
            f"{option('counts', 'daily')} uses the others."
        )
    return {chosen[0]: at[chosen[0]]}


def _flows(found: Found) -> Layout:
    table, sources = found.table, found.options.source
    if not found.has("travellers") and (layout := _matrix(found)):
        return layout
    layout, required = Layout(found.at), ["destination", "travellers"]
    if not found.has("travellers", "destination") and len(sources) == 1:
        layout = _column_per_place(found, "travellers") or layout
    elif not found.has("travellers", "date") and (dated := _dated_columns(found)):
        layout = Layout(found.at, "date", dated, "travellers")
    required = [name for name in required if name not in (layout.across, layout.amount)]
    unnamed = [h for i, h in enumerate(table.headings) if i not in {*found.taken, *layout.cells}]
    if found.has("origin") or any(FROM.fullmatch(fold(heading)) for heading in unnamed):
        found.require("origin", *required)
    elif len(sources) != 1:
        advice = f" If all travel is from one place, give {option('source', 'NAME')}."
        found.require("origin", *required, advice=advice)
    else:
        found.require(*required)
        notify(
            f"{table.file} has no origin column: all its flows were taken as from {sources[0]!r}."
        )
        layout.origin = sources[0]
    return layout


def _matrix(found: Found) -> Layout | None:
    """A row per origin and a column per destination, or the other way round if the corner says."""
    table, at = found.table, found.at
    if found.absent or ("origin" in at and "destination" in at):
        return None
    free = [i for i in range(len(table.headings)) if i not in at.get("date", ())]
    side = at.get("origin") or at.get("destination") or tuple(free[:1])
    if not side or len(cells := _number_columns(found, [*side, *at.get("date", ())])) < 2:
        return None
    labels = [clean_name(cell) for cell in _joined(table, "origin", side, False).values]
    headings = {name_key(table.headings[i]) for i in cells}
    square = 2 * len(headings & set(map(name_key, labels))) >= min(len(labels), len(cells), 4)
    corner = fold(table.headings[side[0]])
    turned = "destination" in at or ("origin" not in at and bool(TO.fullmatch(corner)))
    if turned:
        announced = not headings.isdisjoint(map(name_key, found.options.source))
    else:
        announced = "origin" in at or not corner or bool(FROM.fullmatch(corner))
    # Edge lists of numeric codes look like matrices, but repeat their origins.
    distinct = "date" in at or found.options.sum_repeats or 2 * len(labels) > len(table.rows)
    if not (square or (announced and distinct and not all(map(is_number, labels)))):
        return None
    down, across = ("destination", "origin") if turned else ("origin", "destination")
    notify(
        f"{table.file} was read as a matrix, with a row per {down} and a column per {across}."
        + ("" if corner else " If it is the other way round, head its first column 'destination'.")
    )
    dated = {"date": at["date"]} if "date" in at else {}
    return Layout({down: side} | dated, across, cells, "travellers")


def _column_per_place(found: Found, amount: str) -> Layout | None:
    table = found.table
    dates = found.at.get("date", (0,))
    if "date" not in found.at:
        first = [split_date(cell) for cell in _sample(table, 0)]
        if 2 * sum(bool(parts and "serial" not in parts) for parts in first) <= len(first):
            return None
    cells = _number_columns(found, [*dates, *found.taken])
    # Dates that repeat belong to a long table whose other headings we do not know.
    once = 2 * len(_joined(table, "date", dates, False).values) > len(table.rows)
    if found.absent or len(cells) < 2 or not (once or found.options.sum_repeats):
        return None
    across = "destination" if amount == "travellers" else "place"
    notify(f"{table.file} was read as having a column per {across}.", Gravity.FORM)
    return Layout(found.at | {"date": dates}, across, cells, amount)


def _number_columns(found: Found, keys: list[int]) -> list[int]:
    """The other columns, if they can be places with a number in each row."""
    table = found.table
    filters = {table.find(heading) for heading in found.options.where}
    others = [
        i for i, heading in enumerate(table.headings) if heading and i not in {*keys, *filters}
    ]
    top = table.cells[others].iloc[:SAMPLE_ROWS].to_numpy().T
    samples = (Column.of(cells).values for cells in top)
    numeric = [any(map(is_number, cells)) or all(map(is_missing, cells)) for cells in samples]
    cells = [i for i, numbers in zip(others, numeric, strict=True) if numbers]
    headings = [table.headings[i] for i in cells]
    quantities = sum(
        bool(QUANTITY.fullmatch(snake_case(heading)) or TO.fullmatch(fold(heading)))
        or (bool(split_date(heading)) and not heading.isdecimal())
        for heading in headings
    )
    # New York is a place, so a few such headings among many prove nothing.
    doubtful = 2 * quantities >= len(cells) or 4 * len(cells) < 3 * len(others)
    return [] if doubtful else cells


def _dated_columns(found: Found) -> list[int]:
    """The columns headed by the shortest period, since longer ones only sum those up."""
    headings = found.table.headings
    days = {i: days_covered(parts) for i, parts in enumerate(map(split_date, headings)) if parts}
    if not days and found.kind == "flows":
        return [i for i, heading in enumerate(headings) if YEAR.fullmatch(heading)]
    shortest = min(days.values(), default=0)
    return [i for i in days if days[i] == shortest]


def _sample(table: Table, position: int) -> np.ndarray:
    return table.sample(position, slice(SAMPLE_ROWS)).values


def _find_place(found: Found) -> bool:
    """Look for the place in JHU's columns or R's row names. True if it is JHU's pair."""
    table = found.table
    if found.has("place"):
        return False
    province, country, county = map(table.find, (JHU_PROVINCE, JHU_COUNTRY, "Admin2"))
    if country is None or (county is not None and any(table.column(county).values)):
        found.adopt("place", JHU_KEY)
    if not found.has("place") and country is not None:
        found.at["place"] = (country,) if province is None else (province, country)
        return province is not None
    if not found.has("place") and not table.headings[0]:
        names = [cell for cell in _sample(table, 0) if not is_number(cell) and not split_date(cell)]
        if 2 * len(names) > len(_sample(table, 0)) and any(names):
            found.at["place"] = (0,)
    return False


def _headings(found: Found, layout: Layout) -> Column:
    """The key that runs across a wide table, once for each of its rows."""
    table = found.table
    header = table.header(*layout.cells)
    used = {*layout.cells, *table.labels, *map(table.find, found.options.where)}
    others = {i: heading for i, heading in enumerate(table.headings) if heading and i not in used}
    if layout.across == "date":
        with without_notices():  # They are parsed again, with those of any other files.
            days = parse_dates(header, found.options, years=True).days
        header.refuse(pd.Index(days).duplicated(), "repeats the date of an earlier column.")
        # Only a heading among the dates, with a digit, may be a mistyped one.
        others = {i: h for i, h in others.items() if i > layout.cells[0] and re.search(r"\d", h)}
    if others:
        what = "dates like the others" if layout.across == "date" else "numbers"
        names = listing(others.values(), 12)
        notify(f"{table.file}: ignored the columns {names}, which are not {what}.")
    values = header.values
    codes = np.tile(header.codes, len(table.rows))
    return Column(codes, values, lambda cell: header.where(cell % len(values)))


def _joined(table: Table, name: str, positions: tuple[int, ...], jhu: bool) -> Column:
    """One column, or the filled cells of several joined."""
    first, *others = parts = [table.column(position) for position in positions]
    if not others:
        return first
    codes = first.codes
    for part in others:
        codes = pd.factorize(codes * len(part.values) + part.codes)[0]
    for part in parts:
        part.refuse_unsaved()
    examples = np.unique(codes, return_index=True)[1]
    cleaned = [np.array(list(map(clean_name, part.values)), dtype=object) for part in parts]
    columns = [texts[part.codes[examples]] for texts, part in zip(cleaned, parts, strict=True)]
    rows = list(zip(*columns, strict=True))
    if jhu and name == "place":
        # The province, or failing that the country, or both where a name would be shared.
        uses = Counter(province or country for province, country in set(rows))
        rows = [row if uses[row[0]] > 1 else (row[0] or row[1],) for row in rows]
    elif name == "place":
        _report_parents(table, rows)
    if name == "date":
        rows = list(map(_date_parts, rows))
    if name == "date" and time_unit(parts[-1].heading) == "quarter":
        rows = [(*row[:-1], re.sub(r"^(?=\d)", "Q", row[-1])) for row in rows]
    names = [("-" if name == "date" else ", ").join(filter(None, row)) for row in rows]
    heading = "+".join(part.heading for part in parts)
    return Column(codes, examples, first.where, heading).with_values(names)


def _date_parts(row: tuple[str, ...]) -> tuple[str, ...]:
    """A week of NA leaves no date, and a month of Annual leaves the year alone."""
    if any(part and is_missing(part) for part in row):
        return tuple("" for _ in row)
    return tuple("" if WHOLE_YEAR.fullmatch(part) else as_label(part) for part in row)


def _report_parents(table: Table, rows: list[tuple[str, ...]]) -> None:
    """A row for a state with no county, among rows for its counties, is often their total."""
    with_a_gap = {
        (*row[:i], "", *row[i + 1 :]) for row in rows for i, part in enumerate(row) if part
    }
    if parents := [", ".join(filter(None, row)) for row in rows if any(row) and row in with_a_gap]:
        notify(
            f"{table.file}: kept {listing(parents, 3)}, which may add up the places within. "
            f"If so, give {option('drop', parents[0])}.",
            Gravity.DOUBT,
        )
