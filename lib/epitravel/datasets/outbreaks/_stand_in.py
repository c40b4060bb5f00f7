"""Simulated outbreaks in place of the real ones."""

import pandas as pd

from epitravel.datasets._study import between
from epitravel.datasets.outbreaks._spread import Spread, routes
from epitravel.datasets.simulation import simulate_outbreak

_PLACES = 70
_RECORD = pd.Timedelta(days=40)


def stand_in(number: int) -> Spread:
    """Nearly every place sends travellers, and there is no lockdown."""
    outbreak = simulate_outbreak(
        seed=number,
        places=_PLACES,
        hubs=_PLACES - 3,
        countries=1,
        hot_spots=0,
        days=110,
        lockdown_day=200,
        r0=2.0,
        reporting_spread=0.4,
        flow_noise=0.5,
    )
    places = outbreak.places[["place", "population", "latitude", "longitude"]]
    usual = between(outbreak.flows, "2019-12-01", "2019-12-07")
    travellers = usual.groupby(["origin", "destination"])["travellers"].mean()
    flows = routes(travellers, places["place"], outbreak.source)
    first = outbreak.cases.query("cases > 0").drop_duplicates("place")
    begun = first["date"].iloc[16]
    return Spread(
        f"Simulation {number}",
        outbreak.source,
        places,
        flows,
        flows,
        first[["place", "date"]].reset_index(drop=True),
        outbreak.cases[outbreak.cases["date"].between(begun, begun + _RECORD)],
        simulated=True,
    )
