"""The small simulated files in `data/examples`, which the command-line examples use."""

from pathlib import Path

import pandas as pd

from epitravel._paths import DATA
from epitravel.datasets._study import between
from epitravel.datasets.simulation import simulate_outbreak

__all__ = ["EXAMPLES", "example_tables"]

EXAMPLES: Path = DATA / "examples"


def example_tables() -> dict[str, pd.DataFrame]:
    """Return the simulated tables that the example files hold, by file name without `.csv`."""
    outbreak = simulate_outbreak(seed=1, places=30, days=80, hubs=2, countries=14, hot_spots=1)
    period = ("2019-12-20", "2020-02-18")
    leaving = between(
        outbreak.flows[outbreak.flows["origin"] == outbreak.source], period[0], "2020-01-23"
    )
    usual = leaving.groupby(["origin", "destination"], as_index=False)["travellers"].mean()
    tables = {
        "cases": between(outbreak.cases, *period),
        "flows": leaving,
        "average_flows": usual,
        "flights": between(outbreak.flights, "2019-12-21", "2020-02-06"),
        "places": outbreak.places,
        "observed": outbreak.observed,
    }
    return {name: table.round({"travellers": 0}).convert_dtypes() for name, table in tables.items()}


if __name__ == "__main__":
    for file_name, example in example_tables().items():
        example.to_csv(EXAMPLES / f"{file_name}.csv", index=False, lineterminator="\n")
