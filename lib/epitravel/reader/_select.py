"""Choose the rows that count: by the user's filters, and by whether they name a place."""

import re
from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np

from epitravel.errors import Gravity, InputError, notify, option
from epitravel.tidy.names import clean_name, listing, name_key, without_dots

from ._columns import Found
from ._header import NOT_DATA
from ._options import NAMES, PLACE_KEYS, Options
from ._table import Column, NoRows, Records

WHOLE = re.compile(
    r"(the |whole )?world(wide| total)?|global|all( (countries|regions|states|places|areas))?|sum|"
    r"overall|nationwide|national total|.* \(total\)|(ins)?gesamt|全国|全球",
    re.IGNORECASE,
)
# Our World in Data lists these among its countries.
REGION = re.compile(
    r"africa|asia|europe|oceania|(north|south) america|european union( \(\d+\))?|"
    r"(high|low|(upper|lower)[- ]middle)[- ]income( countries)?|(world|asia) excl\. .*",
    re.IGNORECASE,
)
PLACEHOLDER = re.compile(
    r"(unknown|unassigned|unallocated|not (stated|specified|reported)|pending|"
    r"in fase di definizione.*)(,.*)?",
    re.IGNORECASE,
)


def filter_rows(found: Found) -> None:
    """Apply `where`. A column may go by its heading or by our name for it."""
    table, options = found.table, found.options
    for heading, values in options.where.items():
        position = table.find(heading)
        if position is None and len(found.at.get(heading, ())) == 1:
            (position,) = found.at[heading]
        if position is None:
            continue
        options.used.add(("where", heading))
        column = table.column(position)
        cells = list(dict.fromkeys(map(clean_name, column.values)))
        matches = {value: _spelt(value, cells) for value in values}
        if unknown := [value for value in values if not matches[value]]:
            problem = (
                f"{table.file}: no row has {listing(unknown, known=cells)} in column "
                f"{column.heading!r}, for {option('where')}. It holds {listing(sorted(cells), 12)}."
            )
            if len(unknown) == len(values):
                raise NoRows(problem)
            notify(problem)
        table.keep(column.flag(_among(cell for found in matches.values() for cell in found)))


def select_records(records: Records, kind: str, options: Options, *, judged: bool) -> None:
    """Clean the names, apply `rename` and `drop`, and leave out what is not a place.

    A table that is already `judged` has been through this before, and keeps its places.
    """
    for name in NAMES:
        if name in records.columns:
            records.columns[name] = _renamed(_cleaned(records.columns[name]), options)
    for key in PLACE_KEYS:
        if key in records.columns:
            _drop_blanks(records, key, kind, options)
            _drop_chosen(records, key, options)
            if kind != "places" and not judged:
                _drop_wholes(records, key, options)
                _report_placeholders(records, key, options)


def report_unused(options: Options) -> None:
    """An option that no table had a use for is most likely mistyped."""
    if idle := [heading for heading in options.where if ("where", heading) not in options.used]:
        raise InputError(f"no table has the column {listing(idle)}, for {option('where')}.")
    for name in ("drop", "rename"):
        if idle := [each for each in getattr(options, name) if (name, each) not in options.used]:
            notify(
                f"no table has the place {listing(idle)}, so {option(name)} did nothing there.",
                Gravity.DOUBT,
            )


def _spelt(name: str, known: Iterable[str]) -> list[str]:
    """The name itself, or failing that its other spellings."""
    key, candidates = name_key(name), list(known)
    return [name] if name in candidates else [one for one in candidates if name_key(one) == key]


def _among(names: Iterable[str]) -> Callable[[object], bool]:
    chosen = set(names)
    return lambda cell: clean_name(cell) in chosen


def _cleaned(column: Column) -> Column:
    column.refuse_unsaved()
    column.refuse(
        [bool(re.search(r"[,;\t].*\n|\n.*[,;\t]", str(value))) for value in column.values],
        "runs over several rows. Look for a stray quotation mark.",
    )
    column = column.with_values(map(clean_name, column.values))
    plain = list(map(without_dots, column.values))
    uses = Counter(plain)
    # Only its indent may tell the state of Georgia from the country.
    names = [new if uses[new] == 1 else old for old, new in zip(column.values, plain, strict=True)]
    if changed := np.flatnonzero(column.values != names).tolist():
        notify(
            f"{column.describe(changed[0])} was read without its dots ({len(changed):,} in all).",
            Gravity.FORM,
        )
    return column.with_values(names)


def _renamed(column: Column, options: Options) -> Column:
    changes = {}
    for old, new in options.rename.items():
        for spelling in _spelt(old, column.values):
            options.used.add(("rename", old))
            changes[spelling] = new
    return column.with_values(changes.get(name, name) for name in column.values)


def _drop_blanks(records: Records, key: str, kind: str, options: Options) -> None:
    column = records.columns[key]
    blank = column.flag(lambda name: not name)
    if not blank.any():
        return
    first, rows = column.describe_cell(int(blank.argmax())), records.count_rows(blank)
    if blank.all():
        raise InputError(f"{first} is not a name.")
    named = records.count_rows(~blank)
    # Mostly blank, with each name given once: the look of merged cells saved as text.
    ditto = kind in ("cases", "flows") and rows > named == len(column.values) - 1
    if "" in options.drop:
        options.used.add(("drop", ""))
    elif ditto and key != "destination":
        raise InputError(
            f"{first} is not a name. If it means the same as above, fill the names down; "
            f"if not, give {option('drop', '')} to leave such rows out."
        )
    notify(f"{first} names no place, so the row was left out ({rows:,} of {rows + named:,}).")
    records.keep(~blank)


def _drop_chosen(records: Records, key: str, options: Options) -> None:
    names = records.columns[key].values
    dropped: list[str] = []
    for name in filter(None, options.drop):
        # "Unassigned" also means "Unassigned, Ohio".
        start = name_key(name) + ","
        parts = [other for other in names if "," in other and name_key(other).startswith(start)]
        if not (whole := _spelt(name, names)) and parts:
            notify(f"{records.table.file}: {option('drop', name)} left out {listing(parts, 3)}.")
        if whole or parts:
            options.used.add(("drop", name))
            dropped += whole or parts
    if len(set(dropped)) == len(names):
        raise InputError(f"{records.table.file}: {option('drop')} leaves no {key} at all.")
    records.keep(~records.columns[key].flag(_among(dropped)))


def _drop_wholes(records: Records, key: str, options: Options) -> None:
    column = records.columns[key]
    # ALL and SUM are airports.
    names = [name for name in column.values if not (len(name) == 3 and name.isupper())]
    names = [name for name in names if _adds_up(name) and not options.is_named(name)]
    regions = [name for name in names if REGION.fullmatch(name)]
    wholes = [name for name in names if name not in regions]
    if wholes and 2 * len(regions) < len(column.values) - len(wholes):
        wholes += regions
    if 0 < len(wholes) < len(column.values):
        notify(
            f"{records.table.file}: left out {listing(wholes)}, as adding up other places. "
            f"To keep one, give {option('rename', {wholes[0]: wholes[0]})}."
        )
        records.keep(~column.flag(_among(wholes)))


def _adds_up(name: str) -> bool:
    return any(pattern.fullmatch(name) for pattern in (WHOLE, NOT_DATA, REGION))


def _report_placeholders(records: Records, key: str, options: Options) -> None:
    names = records.columns[key].values
    if vague := [n for n in names if PLACEHOLDER.fullmatch(n) and not options.is_named(n)]:
        notify(
            f"{records.table.file}: kept {listing(vague, 3)}, which may be no place. "
            f"If so, give {option('drop', vague[0].partition(',')[0])}."
        )
