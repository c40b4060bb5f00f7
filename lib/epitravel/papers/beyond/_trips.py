"""An outbreak's travel as a grid of origins and destinations."""

import pandas as pd

from epitravel.datasets.outbreaks import Spread
from epitravel.models.travel import estimated_travel


def trips(spread: Spread) -> pd.DataFrame:
    """Return the whole network, by origin and destination. Unmeasured travel is estimated."""
    return travel_matrix(spread.network, spread.places)


def travel_matrix(flows: pd.DataFrame | None, places: pd.DataFrame) -> pd.DataFrame:
    if flows is None:
        grid = estimated_travel(places)
    else:
        grid = flows.pivot(index="origin", columns="destination", values="travellers")
    names = pd.Index(places["place"])
    return grid.reindex(index=names, columns=names).fillna(0)
