"""From tidy tables to the place-by-date grids that the models work on.

`models/tables.py` makes four of these functions public.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from epitravel.errors import InputError, notify, option
from epitravel.tidy.checks import as_names, check_table, require_names
from epitravel.tidy.names import largest_first, list_names, listing, same_place
from epitravel.tidy.spacing import DAYS_IN, period_of, require_daily_flows

_LONGEST_GAP = pd.Timedelta(days=366)
_MOST_COMPARISONS = 200_000
_FALLS = "fall(s) in the cumulative total"


def cumulative_counts(cases: pd.DataFrame) -> pd.DataFrame:
    """Return the running total of cases, one row per place and one column per day.

    `cases` has `date`, `place`, and `cases` (cumulative) or `new_cases`. A missing day adds no
    cases, and a total that falls is kept as reported. Both are counted in a `Notice`. The days
    between weekly or monthly reports are not missing.

    Examples
    --------
    >>> cases = pd.DataFrame(
    ...     {"date": ["2020-03-01", "2020-03-02"], "place": "A", "new_cases": [2, 3]}
    ... )
    >>> cumulative_counts(cases).loc["A"].tolist()
    [2.0, 5.0]
    """
    if "new_cases" in cases and "cases" not in cases:
        totals = _grid(cases, "new_cases").cumsum(axis=1)
    else:
        totals = _grid(cases, "cases")
    _report(totals.diff(axis=1) < 0, _FALLS, "kept as reported")
    return totals


def daily_counts(cases: pd.DataFrame, *, keep_negative: bool = False) -> pd.DataFrame:
    """Return new cases, one row per place and one column per day.

    A cumulative table loses its first day, whose total may have built up over any length of
    time. A fall in the total counts as no new cases, unless `keep_negative` is set.

    Examples
    --------
    >>> cases = pd.DataFrame(
    ...     {"date": pd.date_range("2020-03-01", periods=3), "place": "A", "cases": [2, 5, 9]}
    ... )
    >>> daily_counts(cases).loc["A"].tolist()
    [3.0, 4.0]
    """
    return new_counts(cases, 1, keep_negative=keep_negative)


def new_counts(cases: pd.DataFrame, step: int, *, keep_negative: bool = False) -> pd.DataFrame:
    """Return `daily_counts` for reports that come every `step` days."""
    if "new_cases" in cases:
        new = _grid(cases, "new_cases", step)
    else:
        new = _grid(cases, "cases", step).diff(axis=1).iloc[:, 1:]
        if new.empty:
            raise InputError("cumulative cases for a single date give no daily counts")
    if step == 1 and (days := period_of(cases).days) > 1:
        notify(f"a row of the cases covers {days} days, and all its cases are counted on its date")
    _report(
        new < 0, _FALLS, "kept as a negative count" if keep_negative else "counted as 0 new cases"
    )
    return new if keep_negative else new.clip(lower=0)


def total_outflow(flows: pd.DataFrame, source: str | Sequence[str]) -> pd.DataFrame:
    """Return travellers summed over all dates: a row per destination, a column per source.

    Examples
    --------
    >>> flows = pd.DataFrame({"origin": "S", "destination": ["A", "B"], "travellers": [5, 7]})
    >>> total_outflow(flows, "S")["S"].to_dict()
    {'A': 5.0, 'B': 7.0}
    """
    sources = as_names(source)
    leaving = flows_from(flows, sources)
    totals = leaving.groupby(["destination", "origin"])["travellers"].sum().unstack(fill_value=0)
    return totals.reindex(columns=sources, fill_value=0).astype(float).rename_axis("place")


def daily_outflow(flows: pd.DataFrame, source: str | Sequence[str]) -> pd.DataFrame:
    """Return travellers per day, laid out as in `total_outflow`.

    Dated flows are averaged over the dates on which their source has any row. Dates that are
    evenly spaced, such as a week apart, are refused unless `read_flows` was given `flows_per`.
    """
    travellers = total_outflow(flows, source)
    if "date" not in flows:
        return travellers
    flows = flows.assign(date=dates_of(flows, "flows"))
    require_daily_flows(flows[flows["origin"].isin(travellers.columns)])
    days = flows["date"].groupby(flows["origin"].to_numpy()).nunique()
    return travellers / days[travellers.columns]


def checked_flows(flows: pd.DataFrame) -> pd.DataFrame:
    """Return a valid flow table with real dates, in an order that no result then depends on."""
    keys = ["date", "origin", "destination"] if "date" in flows else ["origin", "destination"]
    if "date" in flows:
        flows = flows.assign(date=dates_of(flows, "flows"))
    check_table(flows, "flows", keys, ["travellers"])
    # Categories would bring their own order, and unused levels, into every later step.
    plain = {key: object for key in keys if isinstance(flows[key].dtype, pd.CategoricalDtype)}
    return flows.astype(plain).sort_values(keys, ignore_index=True)


def flows_from(flows: pd.DataFrame, sources: Sequence[str]) -> pd.DataFrame:
    """Return the rows that lead from a source to somewhere that is not a source."""
    flows = checked_flows(flows)
    origins = flows["origin"].unique()
    require_names(sources, origins, "the source is not an origin in the flows")
    if lookalikes := [name for name in set(origins) - set(sources) if same_place(name, sources)]:
        notify(f"flows from {list_names(lookalikes, sources)} are not counted as the source's")
    if inward := (flows["origin"].isin(sources) & flows["destination"].isin(sources)).sum():
        notify(f"{inward} flow(s) from a source to a source are left out")
    leaving = flows[flows["origin"].isin(sources) & ~flows["destination"].isin(sources)]
    if leaving.empty:
        raise InputError(f"no flow leads from {list_names(sources)} to another place")
    return leaving


def match_destinations(cases: pd.Series, travellers: pd.Series) -> None:
    """Report, largest first, the places that only one of the two totals by place knows.

    Such places are normal, since flow tables are often cut off at the busiest routes. Two
    leftovers that look alike, though, are most likely one place spelt in two ways.
    """
    if cases.empty:
        raise InputError("the cases hold no place but the source")
    unvisited = largest_first(cases.drop(travellers.index, errors="ignore"))
    silent = largest_first(travellers.drop(cases.index, errors="ignore"))
    if len(unvisited) == len(cases):
        raise InputError(
            "no place in the cases is a destination in the flows: "
            + listing(unvisited, known=silent)
        )
    # Comparing every pair would take minutes for thousands of leftovers.
    compared = unvisited[: _MOST_COMPARISONS // max(len(silent), 1) + 1]
    if twins := {name: twin for name in compared if (twin := same_place(name, silent))}:
        name, twin = next(iter(twins.items()))
        raise InputError(
            "places seem to be spelt differently in the cases and the flows: "
            f"{listing(twins, known=silent)}. If they are the same, give "
            f"{option('rename', {twin: name})}; if not, give {option('drop', twin)}, since a "
            "destination without cases is left out anyway"
        )
    if len(unvisited):
        notify(
            f"{len(unvisited)} place(s) with {_share(cases, unvisited)} of the cases outside the "
            "source have no flow from it and are given 0 travellers: "
            + listing(unvisited, known=silent)
        )
    if len(silent):
        notify(
            f"{len(silent)} destination(s) with {_share(travellers, silent)} of the travellers "
            f"have no row in the cases and are left out: {listing(silent, known=unvisited)}"
        )


def _share(sizes: pd.Series, names: pd.Index) -> str:
    part = sizes[names].clip(lower=0).sum()
    share = part / sizes.clip(lower=0).sum() if part else 0
    return "under 0.1%" if 0 < share < 0.001 else f"{share:.1%}"


def dates_of(table: pd.DataFrame, name: str) -> pd.Series:
    """Only ISO text is parsed here: the file reader settles day-first against month-first."""
    if pd.api.types.is_datetime64_dtype(table["date"]):
        return table["date"].dt.normalize()
    dates = pd.to_datetime(table["date"], format="ISO8601", errors="coerce")
    unreadable = table["date"][dates.isna() & table["date"].notna()]
    if len(unreadable):
        raise InputError(
            f"the {name} table: {unreadable.iloc[0]!r} in column date is not like 2020-01-23"
        )
    return dates.dt.tz_localize(None).dt.normalize()


def _grid(cases: pd.DataFrame, column: str, step: int = 1) -> pd.DataFrame:
    if "date" in cases:
        cases = cases.assign(date=dates_of(cases, "cases"))
    cumulative = column == "cases"
    check_table(cases, "cases", ["date", "place"], [column] if cumulative else [], [column])
    grid = cases.pivot(index="place", columns="date", values=column).astype(float)
    gaps = grid.columns.to_series().diff()
    if gaps.max() > _LONGEST_GAP:
        after = gaps.idxmax()
        raise InputError(
            f"the cases jump from {(after - gaps.max()).date()} to {after.date()}; "
            "is a year mistyped?"
        )
    dates = pd.date_range(grid.columns[0], grid.columns[-1], freq=f"{step}D", name="date")
    grid = grid.reindex(columns=dates)
    days = period_of(cases).days
    unit = {length: name for name, length in DAYS_IN.items()}.get(days, "report")
    absent = grid.loc[:, _due(dates, days)].isna()
    unstarted = absent.cummin(axis=1)
    rule = "counted as no cases" + (", so that its first total is all new" if cumulative else "")
    _report(unstarted, f"missing {unit}(s) before a place's first row", rule)
    rule = "the last total is carried forward" if cumulative else "counted as 0 new cases"
    _report(absent & ~unstarted, f"missing {unit}(s)", rule)
    return (grid.ffill(axis=1) if cumulative else grid).fillna(0)


def _due(dates: pd.DatetimeIndex, days: int) -> np.ndarray:
    """Flag the dates on which a report that covers so many days is to be expected."""
    first, months = dates[0], round(days / (365 / 12))
    if days % 7 == 0 or not months:
        return (dates - first).days % days == 0
    same_day = dates.is_month_end if first.is_month_end else dates.day == first.day
    return same_day & ((12 * (dates.year - first.year) + dates.month - first.month) % months == 0)


def _report(cells: pd.DataFrame, what: str, rule: str) -> None:
    affected = cells.any(axis=1)
    if affected.any():
        place = affected.idxmax()
        notify(
            f"{cells.to_numpy().sum()} {what} in {affected.sum()} place(s), such as {place!r} on "
            f"{cells.loc[place].idxmax().date()}: {rule}"
        )
