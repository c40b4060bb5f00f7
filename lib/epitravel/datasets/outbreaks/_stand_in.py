"""Simulated outbreaks in place of the real ones."""

from dataclasses import replace

import pandas as pd

from epitravel._building import once_per_build
from epitravel.datasets._study import between
from epitravel.datasets.outbreaks._spread import Spread, first_dates, routes
from epitravel.datasets.simulation import simulate_outbreak

_PLACES = 70
_RECORD = pd.Timedelta(days=40)


@once_per_build
def stand_in(number: int, record: pd.Timedelta = _RECORD) -> Spread:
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
        outbreak.cases[outbreak.cases["date"].between(begun, begun + record)],
        simulated=True,
    )


def weekly_stand_in(number: int) -> Spread:
    """As for Ebola and Zika, the counts are weekly and nobody has counted the travellers."""
    daily = stand_in(number, 2 * _RECORD)
    assert daily.cases is not None
    cases = daily.cases[daily.cases["date"].dt.day_name() == "Sunday"].reset_index(drop=True)
    return replace(daily, flows=None, network=None, arrivals=first_dates(cases), cases=cases)
