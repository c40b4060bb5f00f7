"""From an analyst's tables to the arrays that the count model works on."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from epitravel.errors import InputError, notify
from epitravel.models._checks import check_table, require_names
from epitravel.models._cutoff import known_by
from epitravel.models._names import largest_first, list_names, listing
from epitravel.models.count_model import Network
from epitravel.models.tables import checked_flows, new_counts

_WEEK = 7
_RECENT_FLOWS = pd.Timedelta(days=14)
# Where a usual day has this many cases, a day with none is a day without a report.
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
    """Undo reporting in batches, first by all places together and then by each on its own.

    Silent days at the end are dropped if they are everyone's, and otherwise repeat the last rate.
    """
    even, overdue = _unbatched(counts, counts.sum(axis=0, keepdims=True))
    even = even[:, ~overdue[0]]
    even, overdue = _unbatched(even, even)
    latest = even[np.arange(len(even)), -1 - overdue.sum(axis=1)]
    return np.where(overdue, latest[:, None], even)


def _unbatched(counts: np.ndarray, evidence: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Spread each batch back over the silent days before it, and flag those that await one."""
    days = np.arange(counts.shape[1])
    spoke = evidence > 0
    latest = np.maximum.accumulate(np.where(spoke, days, -1), axis=1)
    before = np.pad(latest[:, :-1], ((0, 0), (1, 0)), constant_values=-1)
    after = np.minimum.accumulate(np.where(spoke, days, days[-1])[:, ::-1], axis=1)[:, ::-1]
    gap = after - before
    rate = np.take_along_axis(evidence, after, 1) / gap
    busy = (gap <= _WEEK) & (rate >= _TOO_MANY_FOR_SILENCE)
    even = np.where(busy & (before >= 0), np.take_along_axis(counts, after, 1) / gap, counts)
    end = latest[:, -1:]
    awaited = np.take_along_axis(busy, end.clip(0), 1) & (days[-1] - end < _WEEK)
    return even, awaited & (days > end)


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
    sides = {side: names.get_indexer(flows[side]) for side in ("origin", "destination")}
    start, end = sides.values()
    travellers, inside = flows["travellers"].to_numpy(float), (start >= 0) & (end >= 0)
    loose = [flows[at < 0].set_index(side)["travellers"] for side, at in sides.items()]
    strays = list(largest_first(pd.concat(loose).groupby(level=0).sum()))
    if not travellers[inside].any():
        raise InputError(
            "no traveller goes between two places in the cases"
            + (f"; the flows have {listing(strays, known=names)}" if strays else "")
        )
    if strays:
        notify(
            f"{1 - travellers[inside].sum() / travellers.sum():.0%} of the travellers are left "
            f"out, because {len(strays)} place(s) have no row in the cases: "
            + listing(strays, known=names)
        )
    shares = travellers[inside] / population.to_numpy()[start[inside]]
    mixing = sparse.csr_array((shares, (end[inside], start[inside])), (len(names), len(names)))
    return Network(mixing, population.to_numpy())
