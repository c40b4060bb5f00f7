"""Cells that are neither a number nor zero: how each is read, and how much is at stake."""

import re

import numpy as np
import pandas as pd

from epitravel.errors import Gravity, InputError, notify
from epitravel.tidy.names import largest_first, listing

from ._table import Column, Records, is_missing

AMOUNTS = ("cases", "new_cases", "travellers", "imports")
BELOW = re.compile(
    r"(?:n ?)?(?:<|＜|(?:less|fewer) than|under|(?P<or_equal><=|≤)) ?(?P<bound>[1-9]\d{0,2}) ?\**"
)
SMALL_RANGE = re.compile(r"(?P<low>[01]) ?(?:-|–|to) ?(?P<high>[2-9]|[12]\d)")
WITHHELD = re.compile(r"\*+|\[[cx]\]|n/r|suppressed|masked|redacted|withheld|confidential")
NO_COUNT = (-999, -9999)
# What spreadsheets and databases make of an empty date.
DAYS_ZERO = pd.to_datetime(["1899-12-30", "1899-12-31", "1900-01-01", "1970-01-01"])
FAR_APART = pd.Timedelta(days=3650)


def is_withheld(cell: object) -> bool:
    """Whether a count is missing, or hidden with no hint of its size."""
    return is_missing(cell) or bool(WITHHELD.fullmatch(str(cell).strip().casefold()))


def without_codes(column: Column, numbers: np.ndarray) -> np.ndarray:
    """NaN for each value of -999, unless other negative counts show that it may be a correction."""
    coded = np.isin(numbers, NO_COUNT)
    if not coded.any() or (numbers[~coded] < 0).any():
        return numbers
    notify(
        f"{column.describe(int(coded.argmax()))} was taken for the code of a missing count "
        f"({coded[column.codes].sum():,} in all)."
    )
    return np.where(coded, np.nan, numbers)


def with_middles(column: Column) -> tuple[Column, np.ndarray]:
    """Put the middle of its range for a count such as <5. Also gives how far each value may err."""
    values, margins = column.values.copy(), np.zeros(len(column.values))
    for index, value in enumerate(values):
        if isinstance(value, str) and not value.isdecimal() and (ends := _range(value)):
            values[index] = float((sum(ends) + 1) // 2)
            # NaN marks a range that holds one number only, as <1 does.
            margins[index] = values[index] - ends[0] if ends[1] > ends[0] else np.nan
    return Column(column.codes, values, column.where, column.heading), margins


def _range(cell: str) -> tuple[int, int] | None:
    text = cell.strip().casefold()
    if found := BELOW.fullmatch(text):
        bound = int(found["bound"])
        return (0, bound) if found["or_equal"] else (0, bound - 1)
    if found := SMALL_RANGE.fullmatch(text):
        return int(found["low"]), int(found["high"])
    return None


def report_bounded(
    column: Column, numbers: np.ndarray, margins: np.ndarray, *, totals: bool
) -> None:
    if not margins.any():
        return
    cells = np.flatnonzero(margins[column.codes])
    most, whole = np.nansum(margins[column.codes]), np.nansum(numbers)
    stake = f"their sum may be out by {most:,.0f}, of {whole:,.0f} in all"
    if totals:
        stake = f"each may be out by {np.nan_to_num(margins).max():.0f}"
    notify(
        f"{column.describe_cell(cells[0])} was read as {numbers[cells[0]]:.0f}, the middle of its "
        f"range. There are {len(cells):,} such counts, and {stake}."
    )


def describe_stake(frame: pd.DataFrame, rows: np.ndarray) -> str:
    """How many rows these are, and how much they hold."""
    text = f"{rows.sum():,} of {len(rows):,} rows"
    name = next((name for name in AMOUNTS if name in frame), None)
    if name is None:
        return text
    amounts = frame[name]
    if name == "cases":
        held, rest = (
            amounts[each].groupby(frame["place"], observed=True).max().sum()
            for each in (rows, ~rows)
        )
    else:
        held, rest = amounts[rows].sum(), amounts[~rows].sum()
    return f"{text}, with {held:,.0f} {name.removeprefix('new_')}; the others have {rest:,.0f}"


def drop_undated(frame: pd.DataFrame, records: Records, kind: str) -> pd.DataFrame:
    if "date" not in frame or not (undated := _undated(frame["date"])).any():
        return frame
    dates = records.columns["date"]
    first = dates.describe_cell(int(undated.argmax()))
    # The look of merged cells saved as text: each date is given once, and blanks follow it.
    once = (~undated).sum() == frame["date"].nunique() and frame["date"][undated.argmax() :].count()
    blank = dates.flag(lambda cell: not str(cell).strip())
    counted = any(name in frame for name in AMOUNTS)
    if counted and once and blank.mean() >= 0.5:
        raise InputError(f"{first} is not a date. If it means the same as above, fill them down.")
    what = "the row was left out" if counted else "the case was left out"
    if kind == "arrivals":
        what = "the place has no report yet"
    notify(f"{first} is no date, so {what} ({describe_stake(frame, undated)}).")
    return frame[~undated]


def _undated(dates: pd.Series) -> np.ndarray:
    """The empty dates, and a day zero that lies far before all the others."""
    undated, first = dates.isna(), dates.min()
    if first in DAYS_ZERO and dates[dates > first].min() - first > FAR_APART:
        undated |= dates == first
    return undated.to_numpy()


def drop_missing(frame: pd.DataFrame, records: Records, amount: str) -> pd.DataFrame:
    """Leave out the rows without their amount, which is not to say that it is zero."""
    empty = frame[amount].isna()
    if not empty.any():
        return frame
    column = records.columns[amount]
    told = empty
    if amount == "travellers":  # The diagonal of a matrix is often empty.
        told = empty & (frame["origin"].astype(object) != frame["destination"].astype(object))
    if empty.all():
        raise InputError(
            f"{column.describe_cell(frame.index.min())} is not a number. "
            "This count is empty, and so are all the others."
        )
    if told.any():
        what = "a missing day" if "cases" in amount else "unknown"
        notify(
            f"{column.where(frame.index[told].min())}: an empty count was left out as {what} "
            f"({told.sum():,} in all). That is {told.mean():.1%} of the counts."
        )
    known = frame[~empty]
    if "cases" in amount:
        _report_silent(known, frame[empty], amount, records.table.file)
    return known


def _report_silent(known: pd.DataFrame, empty: pd.DataFrame, amount: str, file: str) -> None:
    """Name the places whose latest reports are empty, while others' are not."""
    by_place = known.groupby("place", observed=True)
    last = by_place["date"].max()
    asked = empty.groupby("place", observed=True)["date"].max()
    if len(never := asked.index.difference(last.index)):
        notify(
            f"{file}: every report of {listing(never, 5)} is empty, which is not zero, so the "
            "table has no such place.",
            Gravity.DOUBT,
        )
    asked = asked.reindex(last.index)
    sizes = by_place[amount].agg("last" if amount == "cases" else "sum").clip(lower=0)
    silent = sizes[(asked > last) & (last < last.max())]
    if silent.sum():
        names = largest_first(silent)
        notify(
            f"{file}: the latest reports of {listing(names, 5)} are empty, which is not zero. "
            f"{names[0]!r} has none after {last[names[0]].date()}. Such places have "
            f"{silent.sum() / sizes.sum():.1%} of the cases.",
            Gravity.DOUBT,
        )
