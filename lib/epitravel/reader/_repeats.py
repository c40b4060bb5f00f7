"""Rows that share a key: add them up, count them, or say what tells them apart."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from epitravel.errors import Gravity, InputError, notify, option
from epitravel.tidy.names import listing

from ._doubles import ADDITIVE, Repeats
from ._limits import check_size
from ._numbers import is_number
from ._options import PLACE_KEYS, Options
from ._table import Records, snake_case

LONGEST_GAP = np.timedelta64(366, "D")
MOST_PASTED_ROWS = 50_000  # Longer lists are not put together by hand, and the search is slow.
CASE_ID = re.compile(r"((case|patient|record|row)_?)?(id|no|number)")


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
    found = Repeats(frame, repeats, records, kind, options)
    if found.were_pasted():
        notify(f"{found.describe_copy()} was left out ({found.copies.sum():,} in all).")
        return settle_repeats(frame[~found.copies], records, kind, keys, options)
    if not options.sum_repeats:
        if records.wide and (filled := _without_empty_repeats(found)) is not None:
            return filled
        raise InputError(_explain(found, keys))
    for objection in found.objections():
        if objection.certain:
            raise InputError(objection.reason)
        notify(f"{objection.reason} They were added all the same.", Gravity.DOUBT)
    groups = frame.groupby(np.cumsum(~repeats))
    merged = frame[~repeats].copy()
    for name in frame.columns.difference(keys):
        if name in ADDITIVE:
            merged[name] = _sums(frame, repeats, name).to_numpy()
        elif name == "date":
            merged[name] = groups[name].min().to_numpy()
        elif not (differs := groups[name].nunique().to_numpy() > 1).any():
            merged[name] = groups[name].first().array
        elif name in records.spare:
            del merged[name]
        else:
            raise InputError(
                f"{records.columns[name].where(merged.index[differs][0])}: the rows of "
                f"{merged['place'][differs].iloc[0]!r} differ here, and this cannot be added up."
            )
    rule = "kept the earliest date of" if kind == "arrivals" else "added up"
    notify(f"{records.table.file}: {rule} {len(frame):,} rows that share {len(merged):,} keys.")
    return merged


def _without_empty_repeats(found: Repeats) -> pd.DataFrame | None:
    """One row per key, if no key has two amounts. Eurostat's yearly rows are empty by month."""
    filled = found.frame[found.name].notna().to_numpy()
    amounts = np.bincount(found.group, filled)[found.group]
    if amounts.max() > 1:
        return None
    return found.frame[filled | ((amounts == 0) & ~found.again)]


def report_repeated_cases(frame: pd.DataFrame, records: Records, options: Options) -> None:
    """Rows of a line list may be pasted twice and files overlap, but cases may well look alike."""
    table = records.table
    if not table.pieces:
        if any(CASE_ID.fullmatch(snake_case(table.headings[i])) for i in records.other_positions):
            _report_pasted_cases(frame, records)
        return
    found = Repeats(*sort_rows(frame, ["date", "place"]), records, "cases", options)
    if (shared := found.in_earlier_file()).any():
        notify(
            f"{records.table.locate(found.rows[shared.argmax()])} is also in an earlier file "
            f"({shared.sum():,} in all). If the files overlap, these cases are counted twice.",
            Gravity.DOUBT,
        )


def _report_pasted_cases(frame: pd.DataFrame, records: Records) -> None:
    """With a column that numbers the cases, two rows alike in every cell are one case."""
    if len(frame) > MOST_PASTED_ROWS:
        return
    rows = records.rows[frame.index]
    copies = records.table.cells.iloc[rows].duplicated().to_numpy()
    if copies.any():
        notify(
            f"{records.table.locate(rows[copies.argmax()])} repeats an earlier row, number and all "
            f"({copies.sum():,} in all). If it was pasted in, remove it: it counts twice.",
            Gravity.DOUBT,
        )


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
        notify(
            f"{kept:,} sum(s) of {name} lack a part that is missing, so they are too low.",
            Gravity.DOUBT,
        )
    return sums


def _explain(found: Repeats, keys: Sequence[str]) -> str:
    frame, table, kind, options = found.frame, found.table, found.kind, found.options
    second = int(found.again.argmax())
    pair, key = found.rows[[second - 1, second]], frame.iloc[second]
    shared = " and ".join(
        f"{name} {str(key[name])[:10] if name == 'date' else repr(key[name])}" for name in keys
    )
    problem = f"{table.relate(pair[1], 'a duplicate of', pair[0])}, with the same {shared}."
    objections = [
        each.reason.replace(f"{table.file}: the", "The")
        for each in found.objections()
        if not each.slight
    ]
    action = "keep the earliest" if kind == "arrivals" else "add them up, if they are parts of one"
    fixes = [] if objections else [f"{option('sum_repeats', True)} to {action}"]
    one, other = map(table.row, pair)
    if differing := [i for i in found.differing if one[i] != other[i]]:
        # The best guess separates the most rows, and is a label with few values.
        def rank(position: int) -> tuple[int, bool, int]:
            labelled = pd.DataFrame({"key": found.group, "code": found.codes(position)})
            values = len(table.column(position).values)
            return labelled.duplicated().sum(), is_number(one[position]), values

        differing = sorted(differing[:20], key=rank)
        heading, value = table.headings[differing[0]], one[differing[0]]
        problem += f" They differ in {listing((table.headings[i] for i in differing), 4)}."
        if (keep := option("where", {heading: value})) not in "".join(objections[:1]):
            fixes.append(f"{keep} to keep one kind")
        name = [name for name in PLACE_KEYS if name in keys][-1]
        if (own := found.records.columns[name].heading) and not objections:
            joined = options.columns_option(kind, {name: f"{own}+{heading}"})
            fixes.append(f"{joined} if they are different places")
    if "place" in keys and frame["place"][found.again].nunique() == 1 < frame["place"].nunique():
        fixes.append(f"{option('drop', key['place'])} if it is no place")
    if kind == "cases" and not found.records.wide and not differing:
        fixes.append(f"{option('counts', 'rows')} if each row is one case")
    advice = [f"Remove one, or give {'; or '.join(fixes)}."] if fixes else []
    return " ".join([problem, *objections[:1], *advice])
