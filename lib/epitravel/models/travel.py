"""Travel from a map, by the radiation model of Simini, González, Maritan and Barabási (2012).

The people of j go to i in proportion to N_i / ((N_j + s) (N_j + s + N_i)), where N is population
and s is that of the other places nearer to j than i is. There is nothing to fit.
"""

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from epitravel.errors import InputError, notify, option
from epitravel.tidy.checks import check_table, require_names
from epitravel.tidy.names import list_names

__all__ = ["estimated_travel"]

# The estimate has a number for every pair of places.
MOST_PLACES = 5000
_COORDINATES = {"latitude": 90, "longitude": 360}


def estimated_travel(places: pd.DataFrame) -> pd.DataFrame:
    """Return estimated trips, with a row per origin and a column per destination.

    `places` has `place`, `population`, `latitude` and `longitude`, for 5,000 places at most. Every
    place sends the same share of its people, so a row adds up to its population. That is no number
    of travellers: the result can rank and forecast, but cannot serve the papers' four methods. A
    place without coordinates sends and gets none.

    Examples
    --------
    >>> places = pd.DataFrame({"place": list("ABC"), "population": 100, "latitude": 0})
    >>> estimated_travel(places.assign(longitude=[0, 1, 3])).loc["A"].round().tolist()
    [0.0, 75.0, 25.0]
    """
    population = population_of(places)
    if not has_coordinates(places):
        raise InputError(
            "travel cannot be estimated unless two or more places have a latitude and a "
            f"longitude; add those columns to the places, or give {option('flows')}"
        )
    if len(population) > MOST_PLACES:
        raise InputError(
            f"travel can be estimated for {MOST_PLACES:,} places at most, and there are "
            f"{len(population):,}; merge them into larger ones, or give {option('flows')}"
        )
    points = _on_the_globe(places).reindex(population.index).to_numpy()
    located = np.flatnonzero(~np.isnan(points[:, 0]))
    points, people = points[located], population.to_numpy()[located]
    trips = np.zeros((len(population), len(population)))
    for here, origin in enumerate(located):
        # The straight line through the globe puts places in the same order as the way over it.
        distance = cdist(points[[here]], points)[0].round(12)
        distance[here] = -1
        others = np.argsort(distance)[1:]
        # Places that are equally far count as one, and share its trips by their populations.
        ring = np.cumsum(np.diff(distance[others], prepend=-1) > 0) - 1
        in_ring = np.bincount(ring, people[others])
        reached = people[here] + in_ring.cumsum()
        pull = people[others] / ((reached - in_ring) * reached)[ring]
        trips[origin, located[others]] = people[here] * pull / pull.sum()
    names = population.index
    return pd.DataFrame(trips, names.rename("origin"), names.rename("destination"), copy=False)


def estimated_with_notice(places: pd.DataFrame) -> pd.DataFrame:
    trips = estimated_travel(places)
    notify(
        "travel was estimated from the places' populations and coordinates, by the radiation "
        f"model; give {option('flows')} if you have measured it"
    )
    if len(lost := trips.index[trips.sum(axis=1) == 0]):
        notify(f"{len(lost)} place(s) have no coordinates, and so no travel: {list_names(lost)}")
    return trips


def has_coordinates(places: pd.DataFrame) -> bool:
    return len(places.reindex(columns=list(_COORDINATES)).dropna()) > 1


def population_of(places: pd.DataFrame | None, names: pd.Index | None = None) -> pd.Series:
    """Return the checked population of `names`, or of every place. Without places, all have 1."""
    if places is None:
        return pd.Series(1.0, names)
    check_table(places, "places", ["place"])
    if names is None:
        names = pd.Index(list(places["place"]), name="place").sort_values()
    require_names(names, places["place"], "the places table has no row for")
    ours = places[places["place"].isin(names)]
    check_table(ours, "places", ["place"], ["population"])
    population = ours.set_index("place")["population"].reindex(names).astype(float)
    if (population == 0).any():
        raise InputError(f"the population is 0 in {list_names(names[population == 0])}")
    return population


def _on_the_globe(places: pd.DataFrame) -> pd.DataFrame:
    """Return a point on the unit sphere for each place that has coordinates."""
    located = places.dropna(subset=list(_COORDINATES))
    check_table(located, "places", ["place"], signed=list(_COORDINATES))
    for axis, limit in _COORDINATES.items():
        if len(outside := located["place"][located[axis].abs() > limit]):
            raise InputError(
                f"the {axis} of {list_names(outside)} is not in degrees, from -{limit} to {limit}"
            )
    north, east = (np.radians(located[axis].to_numpy(float)) for axis in _COORDINATES)
    points = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return pd.DataFrame(np.column_stack(points), list(located["place"]))
