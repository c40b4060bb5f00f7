"""From monthly passenger totals to daily flows, by the number of departures each day."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.interpolate import make_smoothing_spline

from epitravel.errors import InputError
from epitravel.tidy.checks import check_range, check_table, require_names

__all__ = ["forward_chaining_errors", "share_airports", "smooth_departures", "spread_over_days"]

_PENALTIES = tuple(10.0 ** np.arange(-2, 5))


def spread_over_days(monthly: pd.DataFrame, departures: pd.DataFrame) -> pd.DataFrame:
    """Divide each route's monthly passengers among the days, in step with its origin's departures.

    `monthly` has `month` (any date in it), `origin`, `destination` and `travellers`. `departures`
    has a row per day and a column per origin. Every monthly total is conserved.

    Examples
    --------
    >>> route = {"month": ["2020-01"], "origin": "A", "destination": "B", "travellers": 400}
    >>> departures = pd.DataFrame({"A": [1, 3]}, pd.date_range("2020-01-01", periods=2))
    >>> spread_over_days(pd.DataFrame(route), departures)["travellers"].tolist()
    [100.0, 300.0]
    """
    check_table(monthly, "monthly", ["month", "origin", "destination"], ["travellers"])
    check_range("departures", departures, 0)
    require_names(monthly["origin"], departures.columns, "no departures for the origins")
    flights = departures.astype(float).rename_axis(index="date", columns="origin").stack()
    flights = flights.rename("flights").reset_index()
    flights["month"] = flights["date"].dt.to_period("M")
    flights["share"] = flights["flights"] / flights.groupby(["month", "origin"])[
        "flights"
    ].transform("sum")
    routes = monthly.assign(month=pd.to_datetime(monthly["month"]).dt.to_period("M"))
    daily = routes[routes["travellers"] > 0].merge(flights, how="left", on=["month", "origin"])
    if len(grounded := daily[daily["share"].isna()]):
        origin, month = grounded.iloc[0][["origin", "month"]]
        raise InputError(f"{origin!r} has passengers in {month} but no departures to carry them")
    daily["travellers"] *= daily["share"]
    return daily[["date", "origin", "destination", "travellers"]]


def share_airports(flows: pd.DataFrame, served: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """Split the passengers of each airport in `served` evenly among the cities that use it.

    Examples
    --------
    >>> flows = pd.DataFrame({"origin": ["A"], "destination": "X", "travellers": 10})
    >>> share_airports(flows, {"A": ["A", "B"]})["travellers"].tolist()
    [5.0, 5.0]
    """
    require_names(served, flows["origin"], "shared airports that are not origins")
    cities = flows["origin"].map(lambda airport: list(served.get(airport, [airport])))
    split = flows.assign(origin=cities, travellers=flows["travellers"] / cities.map(len))
    keys = [column for column in flows if column != "travellers"]
    return split.explode("origin").groupby(keys, as_index=False)["travellers"].sum()


def forward_chaining_errors(
    departures: pd.Series, penalties: Sequence[float] = _PENALTIES, window: int = 7
) -> pd.Series:
    """Score each spline penalty by its mean squared error on days it has not seen.

    The spline is fitted to the first `window` days and predicts the next `window`; those days
    join the training set, and so on.
    """
    check_range("window", window, 5)
    counts, days = check_range("departures", departures, 0), np.arange(len(departures), dtype=float)
    if len(counts) <= window:
        raise InputError(f"cross-validation needs more than {window} days; there are {len(counts)}")

    def error(penalty: float) -> float:
        misses = []
        for end in range(window, len(counts), window):
            spline, last = make_smoothing_spline(days[:end], counts[:end], lam=penalty), end - 1
            # A natural spline continues as a straight line.
            ahead = spline(last) + spline(last, 1) * (days[end : end + window] - last)
            misses.append(np.maximum(ahead, 0) - counts[end : end + window])
        return float(np.mean(np.concatenate(misses) ** 2))

    return pd.Series({penalty: error(penalty) for penalty in penalties}).rename_axis("penalty")


def smooth_departures(departures: pd.Series, penalty: float | None = None) -> pd.Series:
    """Return a smoothing spline through daily departures, floored at 0.

    Without a `penalty`, the best one by `forward_chaining_errors` is used.
    """
    if penalty is None:
        penalty = forward_chaining_errors(departures).idxmin()
    days = np.arange(len(departures), dtype=float)
    spline = make_smoothing_spline(days, check_range("departures", departures, 0), lam=penalty)
    return pd.Series(np.maximum(spline(days), 0), departures.index, name=departures.name)
