"""From an analyst's tables to the arrays that the count model works on."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from epitravel.errors import InputError, notify
from epitravel.models._checks import check_table, list_names, require_names
from epitravel.models._cutoff import known_by
from epitravel.models.count_model import Network
from epitravel.models.tables import checked_flows, new_counts

_WEEK = 7
_RECENT_FLOWS = pd.Timedelta(days=14)
# Where a usual day has this many cases, a day with none anywhere is a day without a report.
_TOO_MANY_FOR_SILENCE = 10


@dataclass(frozen=True)
class Reports:
    """New `counts`, with a row per place and a column per `step` days, as known `today`."""

    counts: pd.DataFrame
    step: int
    today: pd.Timestamp


def reports_until(cases: pd.DataFrame, until: str | pd.Timestamp | None) -> Reports:
    known, today = known_by(cases, "cases", until)
    gaps = np.diff(np.sort(known["date"].dropna().unique())) // np.timedelta64(1, "D")
    step = _WEEK if len(gaps) and math.gcd(*gaps) % _WEEK == 0 else 1
    if len(gaps) and gaps.min() > 2 * _WEEK:
        raise InputError(
            f"the cases are {gaps.min()} or more days apart; they must be daily or weekly"
        )
    return Reports(new_counts(known, step), step, today)


def evened_out(counts: np.ndarray) -> np.ndarray:
    """Spread each daily count back over the silent days before it, and drop those at the end."""
    totals = counts.sum(axis=0)
    spoke = np.flatnonzero(totals)
    even = counts.copy()
    for last, day in zip(spoke, spoke[1:], strict=False):
        if 1 < day - last <= _WEEK and totals[day] >= _TOO_MANY_FOR_SILENCE * (day - last):
            even[:, last + 1 : day + 1] = counts[:, [day]] / (day - last)
    end = spoke[-1] + 1 if len(spoke) else len(totals)
    overdue = len(totals) - end < _WEEK and even[:, end - 1].sum() >= _TOO_MANY_FOR_SILENCE
    return even[:, :end] if overdue else even


def network_of(
    flows: pd.DataFrame, places: pd.DataFrame, names: pd.Index, today: pd.Timestamp
) -> Network:
    """Return the network among `names`. Dated flows are averaged over their last fortnight."""
    check_table(places, "places", ["place"])
    require_names(names, places["place"], "the places table has no row for")
    ours = places[places["place"].isin(names)]
    check_table(ours, "places", ["place"], ["population"])
    population = ours.set_index("place")["population"].reindex(names).astype(float)
    if (population == 0).any():
        raise InputError(f"the population is 0 in {list_names(names[population == 0])}")

    flows = checked_flows(known_by(flows, "flows", today)[0] if "date" in flows else flows)
    if "date" in flows:
        flows = flows[flows["date"] > flows["date"].max() - _RECENT_FLOWS]
        flows = flows.assign(travellers=flows["travellers"] / flows["date"].nunique())
    flows = flows[flows["origin"] != flows["destination"]]
    start, end = (names.get_indexer(flows[side]) for side in ("origin", "destination"))
    travellers, inside = flows["travellers"].to_numpy(float), (start >= 0) & (end >= 0)
    strays = {*flows["origin"][start < 0], *flows["destination"][end < 0]}
    if not travellers[inside].any():
        raise InputError(
            "no traveller goes between two places in the cases"
            + (f"; the flows have {list_names(strays, names)}" if strays else "")
        )
    if strays:
        notify(
            f"{1 - travellers[inside].sum() / travellers.sum():.0%} of the travellers are left "
            f"out, because {len(strays)} place(s) have no row in the cases: "
            + list_names(strays, names)
        )
    shares = travellers[inside] / population.to_numpy()[start[inside]]
    mixing = sparse.csr_array((shares, (end[inside], start[inside])), (len(names), len(names)))
    return Network(mixing, population.to_numpy())
