"""Join the spellings of one name, within a table and between tables."""

from collections.abc import Mapping, Sequence

import pandas as pd

from epitravel.errors import notify
from epitravel.tidy.names import listing, name_key, spellings

from ._options import NAMES, PLACE_KEYS
from ._table import Records, snake_case

WHY = "differ only in case, spacing or how a number was saved"


def join_within(
    frame: pd.DataFrame, records: Records, keys: Sequence[str], *, repeats_expected: bool
) -> pd.DataFrame:
    """Two spellings are one place, unless one file gives each a row for the same key."""
    sets_of_names = [[name for name in PLACE_KEYS if name in frame]]
    if "group" in frame:
        sets_of_names.append(["group"])
    for columns in sets_of_names:
        uses = pd.concat([frame[name].value_counts() for name in columns])
        uses = uses.groupby(level=0, observed=True).sum()
        changes = {
            name: max(alike, key=lambda one: (uses[one], one.istitle(), len(one), one))
            for alike in spellings(uses.index).values()
            if len(alike) > 1
            for name in alike
        }
        if changes and not repeats_expected and columns != ["group"]:
            files = records.table.piece_of(records.rows[frame.index])
            by_file = frame[list(keys)].assign(file=files)
            apart = _clashing(by_file.drop_duplicates(), columns, changes)
            changes = {old: new for old, new in changes.items() if new not in apart}
        if changes := {old: new for old, new in changes.items() if old != new}:
            notify(f"{records.table.file}: joined names that {WHY}: {describe_changes(changes)}.")
            frame = respelt(frame, columns, changes)
        for name in columns:
            _report_lookalikes(records, name, changes)
    return frame


def join_between(
    tables: dict[str, pd.DataFrame], files: Mapping[str, str], sources: Sequence[str]
) -> None:
    """Give each name the spelling of the source, or else of the first table that has it."""
    columns = {kind: [name for name in PLACE_KEYS if name in tables[kind]] for kind in tables}
    found = {
        kind: spellings(name for column in columns[kind] for name in table[column].unique())
        for kind, table in tables.items()
    }
    everywhere = [spellings(sources), *found.values()]
    doubtful = {key for each in everywhere for key, alike in each.items() if len(alike) > 1}
    chosen = {key: alike[0] for each in reversed(everywhere) for key, alike in each.items()}

    def respell(kind: str, names: Sequence[str], written: Mapping[str, list[str]]) -> None:
        changes = {
            old: chosen[key]
            for key, (old, *others) in written.items()
            if not others and key not in doubtful and old != chosen[key]
        }
        if changes:
            notify(f"{files[kind]}: matched names that {WHY}: {describe_changes(changes)}.")
            tables[kind] = respelt(tables[kind], names, changes)

    for kind in found:
        respell(kind, columns[kind], found[kind])
    if "cases" in tables and "group" in tables.get("places", ()):
        # Cases may be reported under a group's name. Group 01 is not place 1, though.
        reporting = found["cases"].keys() - found["places"].keys()
        groups = spellings(tables["places"]["group"].dropna())
        respell("places", ["group"], {key: groups[key] for key in groups if key in reporting})


def names_as_text(frame: pd.DataFrame) -> pd.DataFrame:
    names = [name for name in NAMES if name in frame]
    # pandas 2 would turn a missing name into the text "nan".
    return frame.assign(
        **{name: frame[name].astype("str").where(frame[name].notna()) for name in names}
    )


def _clashing(keys: pd.DataFrame, columns: list[str], changes: Mapping[str, str]) -> set[str]:
    """The joined names that would make two different keys the same."""
    joined = respelt(keys, columns, changes)
    clash = joined.duplicated(keep=False)
    groups = keys[clash].groupby([joined[name][clash] for name in joined], observed=True)
    return {
        name
        for column in columns
        for name in joined[column][clash][groups[column].transform("nunique") > 1].unique()
    }


def respelt(
    frame: pd.DataFrame, columns: Sequence[str], changes: Mapping[str, str]
) -> pd.DataFrame:
    def respell(names: pd.Series) -> pd.Categorical:
        old = names.astype("category").cat
        new = pd.Categorical([changes.get(name, name) for name in old.categories])
        return new.take(old.codes.to_numpy(), allow_fill=True)

    return frame.assign(**{column: respell(frame[column]) for column in columns})


def describe_changes(changes: Mapping[str, str]) -> str:
    shown = [f"{old!r} is {new!r}" for old, new in list(changes.items())[:5]]
    return ", ".join(shown) + (f" and {len(changes) - 5:,} more" if len(changes) > 5 else "")


def _report_lookalikes(records: Records, name: str, changes: Mapping[str, str]) -> None:
    column = records.columns[name]
    first: dict[str, str] = {}
    twins = {
        index: twin
        for index, value in enumerate(column.values)
        if value and value not in changes
        for key in (snake_case(value), name_key(value))
        if (twin := first.setdefault(key, value)) != value
    }
    if twins:
        index, twin = next(iter(twins.items()))
        notify(
            f"{column.describe(index)} differs from {twin!r} only in case, punctuation or zeros. "
            f"Such names are kept apart: {listing(column.values[list(twins)], 12)}."
        )
