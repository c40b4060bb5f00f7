"""From an analyst's flows and places, or the lack of them, to the network of a forecast."""

import numpy as np
import pandas as pd
from scipy import sparse

from epitravel.errors import InputError, notify, option
from epitravel.models.count_model import Network
from epitravel.models.travel import estimated_with_notice, has_coordinates, population_of
from epitravel.tidy.cutoff import known_by
from epitravel.tidy.names import largest_first, listing
from epitravel.tidy.tables import checked_flows

_RECENT_FLOWS = pd.Timedelta(days=14)
# Of each place's estimated routes. The model's third term stands for the long tail of the rest.
_BUSIEST_ROUTES = 30


def network_of(
    flows: pd.DataFrame | None, places: pd.DataFrame | None, names: pd.Index, today: pd.Timestamp
) -> Network:
    """Return the network among `names`. Dated flows are averaged over their last fortnight.

    Without `flows`, travel is estimated if the places have coordinates, and otherwise left out.
    Without `places`, the populations are equal. A notice says so.
    """
    population = population_or_equal(places, names)
    ours = None if places is None else places[places["place"].isin(names)]
    if flows is not None:
        mixing = measured_mixing(flows, population, today, "cases")
    elif ours is not None and has_coordinates(ours):
        trips = estimated_with_notice(ours)
        mixing = _busiest(trips.loc[names, names].to_numpy(), population.to_numpy())
    else:
        notify(
            f"travel was left out; give {option('flows')}, or {option('places')} with a latitude "
            "and a longitude to estimate it from"
        )
        mixing = sparse.csr_array((len(names), len(names)))
    return Network(mixing, population.to_numpy())


def population_or_equal(places: pd.DataFrame | None, names: pd.Index) -> pd.Series:
    if places is None:
        notify(f"the populations were taken as equal; give {option('places')} if you have them")
    return population_of(places, names)


def measured_mixing(
    flows: pd.DataFrame, population: pd.Series, today: pd.Timestamp, table: str
) -> sparse.csr_array:
    """Return `Network.mixing` for the places of `population`, which came from that `table`."""
    names = population.index
    flows = checked_flows(known_by(flows, "flows", today)[0] if "date" in flows else flows)
    if "date" in flows:
        flows = flows[flows["date"] > flows["date"].max() - _RECENT_FLOWS]
        flows = flows.assign(travellers=flows["travellers"] / flows["date"].nunique())
    flows = flows[flows["origin"] != flows["destination"]]
    start, end = names.get_indexer(flows["origin"]), names.get_indexer(flows["destination"])
    travellers, inside = flows["travellers"].to_numpy(float), (start >= 0) & (end >= 0)
    loose = [
        flows[start < 0].set_index("origin")["travellers"],
        flows[end < 0].set_index("destination")["travellers"],
    ]
    strays = list(largest_first(pd.concat(loose).groupby(level=0).sum()))
    if not travellers[inside].any():
        raise InputError(
            f"no traveller goes between two places in the {table}"
            + (f"; the flows have {listing(strays, known=names)}" if strays else "")
        )
    if strays:
        notify(
            f"{1 - travellers[inside].sum() / travellers.sum():.0%} of the travellers are left "
            f"out, because {len(strays)} place(s) have no row in the {table}: "
            + listing(strays, known=names)
        )
    shares = travellers[inside] / population.to_numpy()[start[inside]]
    return sparse.csr_array((shares, (end[inside], start[inside])), (len(names), len(names)))


def _busiest(trips: np.ndarray, population: np.ndarray) -> sparse.csr_array:
    """Return `Network.mixing` for each place's busiest routes out and in, and any that tie."""
    rank = -min(_BUSIEST_ROUTES, len(trips))
    least_out, least_in = (
        np.array([np.partition(routes, rank)[rank] for routes in side]) for side in (trips, trips.T)
    )
    start, end = np.nonzero(((trips >= least_out[:, None]) | (trips >= least_in)) & (trips > 0))
    return sparse.csr_array((trips[start, end] / population[start], (end, start)), trips.shape)
