"""Rows that share a key: add them up, count them, or say what tells them apart."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from epitravel.errors import InputError, notify, option
from epitravel.models._names import clean_name, listing

from ._dates import split_date
from ._limits import check_size
from ._numbers import is_number
from ._options import PLACE_KEYS, Options
from ._shapes import OTHER_COUNTS
from ._table import Records

ADDITIVE = ("cases", "new_cases", OTHER_COUNTS, "travellers", "imports", "population")
EVERYONE = re.compile(
    r"(grand |sub)?total[es]?|all([ _]\w+){0,2}|both([ _]sexes)?|overall|(ins)?gesamt|00\+", re.I
)
LONGEST_GAP = np.timedelta64(366, "D")


def sort_rows(frame: pd.DataFrame, keys: Sequence[str]) -> tuple[pd.DataFrame, np.ndarray]:
    """The rows in the order of their keys, and which of them repeat the key before."""
    sortable = [np.asarray(getattr(frame[key].array, "codes", frame[key])) for key in keys]
    order = np.lexsort(sortable[::-1])
    same = np.logical_and.reduce([key[order[1:]] == key[order[:-1]] for key in sortable])
    return frame.take(order), np.append(False, same)


def settle_repeats(
    frame: pd.DataFrame, records: Records, kind: str, keys: Sequence[str], options: Options
) -> pd.DataFrame:
    """One row per key, in order. Each keeps the index of its first record."""
    frame, repeats = sort_rows(frame, keys)
    if not repeats.any():
        return frame
    if not options.sum_repeats:
        raise InputError(_explain(frame, repeats, records, kind, keys, options))
    _refuse_subtotals(frame, repeats, records)
    groups = frame.groupby(np.cumsum(~repeats))
    merged = frame[~repeats]
    for name in frame.columns.difference(keys):
        if name in ADDITIVE:
            merged[name] = _sums(frame, repeats, name).to_numpy()
        elif name == "date":
            merged[name] = groups[name].min().to_numpy()
        elif not (differs := groups[name].nunique().to_numpy() > 1).any():
            merged[name] = groups[name].first().array
        else:
            problem = (
                f"{records.columns[name].where(merged.index[differs][0])}: the rows of "
                f"{merged['place'][differs].iloc[0]!r} differ here, and this cannot be added up."
            )
            if name not in records.spare:
                raise InputError(problem)
            notify(f"{problem} The column was left out.")
            del merged[name]
    rule = "kept the earliest date of" if kind == "arrivals" else "added up"
    notify(f"{records.table.file}: {rule} {len(frame):,} rows that share {len(merged):,} keys.")
    return merged


def count_rows(frame: pd.DataFrame, records: Records) -> pd.DataFrame:
    """The new cases of a line list, with 0 for each day on which a place has no row."""
    dates, places = frame["date"].to_numpy(), frame["place"].array
    known = np.sort(pd.unique(dates))
    gaps = np.diff(known)
    if (gaps > LONGEST_GAP).any():
        before, after = known[gaps.argmax() :][:2]
        stray = before if (dates <= before).mean() < 0.5 else after
        raise InputError(
            f"{records.columns['date'].describe_cell(int(np.argmax(dates == stray)))} is more than "
            "a year from the other dates. Is its year mistyped?"
        )
    week = np.timedelta64(7, "D")
    step = week if len(gaps) > 1 and not (gaps % week).any() else np.timedelta64(1, "D")
    days, names = np.arange(known[0], known[-1] + step, step), places.categories
    check_size(records.table.file, cells=len(days) * len(names))
    cells = (dates - known[0]) // step * len(names) + places.codes
    return pd.DataFrame(
        {
            "date": days.repeat(len(names)),
            "place": pd.Categorical.from_codes(np.tile(np.arange(len(names)), len(days)), names),
            "new_cases": np.bincount(cells, minlength=len(days) * len(names)).astype(float),
        }
    )


def _sums(frame: pd.DataFrame, repeats: np.ndarray, name: str) -> pd.Series:
    group = np.cumsum(~repeats)
    sums, unknown = frame[name].groupby(group).sum(min_count=1), frame[name].isna()
    partial = unknown.groupby(group).any() & sums.notna()
    if name == "cases":
        # A total that lacks a part would seem to fall, unless the place always lacks one.
        complete = ~partial & sums.notna()
        usual = complete.groupby(frame["place"].array.codes[~repeats]).transform("any")
        sums = sums.mask(partial & usual)
    if kept := (partial & sums.notna()).sum():
        notify(f"{kept:,} sum(s) of {name} lack a part that is missing, so they are too low.")
    return sums


def _other_columns(records: Records) -> list[int]:
    headings = records.table.headings
    return [i for i, heading in enumerate(headings) if heading and i not in records.positions]


def _refuse_subtotals(frame: pd.DataFrame, repeats: np.ndarray, records: Records) -> None:
    """A row for all ages, added to the rows for each age, would double the sum."""
    table, rows, later = records.table, records.rows[frame.index], np.flatnonzero(repeats)
    alike = np.ones(len(later), dtype=bool)
    for position in _other_columns(records):
        column = table.column(position)
        total = column.flag(lambda cell: bool(EVERYONE.fullmatch(str(cell).strip())))[rows]
        if (mixed := total[later] != total[later - 1]).any():
            row = next(rows[i] for i in later[mixed.argmax()] - np.arange(2) if total[i])
            value = clean_name(column.values[column.codes[row]])
            raise InputError(
                f"{column.describe_cell(row)} seems to be the sum of other rows, which "
                f"{option('sum_repeats')} would count twice. Keep only such rows with "
                f"{option('where', {column.heading: value})}."
            )
        alike &= column.codes[rows[later]] == column.codes[rows[later - 1]]
    for position in records.positions if len(records.positions) < 10 else ():
        codes = table.column(position).codes
        alike &= codes[rows[later]] == codes[rows[later - 1]]
    if alike.any() and not records.wide:
        notify(
            f"{table.file}, row {table.rows[rows[later[alike.argmax()]]]}: an exact copy of "
            f"another row was added to it ({alike.sum():,} in all)."
        )


def _explain(
    frame: pd.DataFrame,
    repeats: np.ndarray,
    records: Records,
    kind: str,
    keys: Sequence[str],
    options: Options,
) -> str:
    table, second = records.table, int(repeats.argmax())
    pair = records.rows[frame.index[[second - 1, second]]]
    key = frame.iloc[second]
    shared = " and ".join(
        f"{name} {str(key[name])[:10] if name == 'date' else repr(key[name])}" for name in keys
    )
    problem = (
        f"{table.file}, row {table.rows[pair[1]]}: a duplicate of row {table.rows[pair[0]]}, "
        f"with the same {shared}."
    )
    action = "keep the earliest" if kind == "arrivals" else "add them up"
    fixes = [f"{option('sum_repeats', True)} to {action}"]
    one, other = map(table.row, pair)
    if differing := [i for i in _other_columns(records) if one[i] != other[i]]:
        # The best guess separates the most rows, and is a label with few values.
        def rank(position: int) -> tuple[int, bool, int]:
            column = table.column(position)
            codes = column.codes[records.rows[frame.index]]
            left = pd.DataFrame({"key": np.cumsum(~repeats), "code": codes}).duplicated().sum()
            return left, is_number(one[position]), len(column.values)

        differing = sorted(differing[:20], key=rank)
        heading, value = table.headings[differing[0]], one[differing[0]]
        problem += f" They differ in {listing((table.headings[i] for i in differing), 4)}."
        fixes.append(f"{option('where', {heading: value})} to keep one kind")
        name = [name for name in PLACE_KEYS if name in keys][-1]
        if kind == "flows" and "date" not in keys and split_date(value):
            fixes.append(f"{options.columns_option(kind, {'date': heading})} to date them")
        elif own := records.columns[name].heading:
            joined = options.columns_option(kind, {name: f"{own}+{heading}"})
            fixes.append(f"{joined} if they are different places")
    if "place" in keys and frame["place"][repeats].nunique() == 1 < frame["place"].nunique():
        fixes.append(f"{option('drop', key['place'])} if it is no place")
    if kind == "cases" and not records.wide and not differing:
        fixes.append(f"{option('counts', 'rows')} if each row is one case")
    return f"{problem} Remove one, or give {'; or '.join(fixes)}."
