"""H1N1 in 2009, and three variants of SARS-CoV-2, as they crossed borders."""

import json

import pandas as pd

from epitravel.datasets.outbreaks._countries import LOOKUP, MOBILITY, as_places, world
from epitravel.datasets.outbreaks._spread import Spread, routes, running_totals
from epitravel.datasets.outlines import load_outlines
from epitravel.datasets.sources import source_path

_FIRST_CASES, _WHO_TOTALS, _SEQUENCES = (
    "h1n1_first_cases.csv",
    "h1n1_who_cases.csv",
    "grinch_data.json",
)
_UNMATCHED = "not in the travel network"
_LOST_A_MONTH = pd.Timedelta(days=20)
# Lineage, source, passengers, the period that they cover, and the earliest believable sequence.
_VARIANTS = {
    "Alpha": ("B.1.1.7", "United Kingdom", "UK_passengers_b117_period.csv",
              ("2020-09-01", "2021-03-31"), "2020-09-20"),
    "Delta": ("B.1.617.2", "India", "India_passengers_delta_period.csv",
              ("2020-09-01", "2021-09-30"), "2021-03-01"),
    "Omicron": ("B.1.1.529", "South Africa", "SA_passengers_omicron_period.csv",
                ("2021-11-01", "2022-03-31"), "2021-11-01"),
}  # fmt: skip
FILES = [MOBILITY, LOOKUP, _FIRST_CASES, _WHO_TOTALS, _SEQUENCES]
FILES += [variant[2] for variant in _VARIANTS.values()]


def h1n1() -> Spread:
    places, travellers = world()
    # Neither file has a row for these two, whose cases are in China's.
    merged = dict.fromkeys(["Hong Kong", "Macao"], "China")
    places, travellers = places[~places["place"].isin(merged)], travellers.rename(merged)
    first = pd.read_csv(
        source_path(_FIRST_CASES),
        encoding="cp1252",
        names=["order", "name", "date"],
        usecols=[1, 3, 4],
        header=None,
    )
    first = first.dropna().sort_values("order")
    dates = pd.to_datetime(first["date"], format="%m/%d/%Y")
    behind = dates.cummax() - dates >= _LOST_A_MONTH
    first["date"] = dates.mask(behind, dates + pd.DateOffset(months=1))
    arrivals, unmatched = _by_place(first, "name")

    reports = pd.read_csv(source_path(_WHO_TOTALS), encoding="cp1252")
    reports["date"] = pd.to_datetime(reports["Update Time"], format="%m/%d/%y %H:%M").dt.normalize()
    reports, uncounted = _by_place(reports, "Country")
    totals = reports.pivot_table("Cases", "date", "place", "max").reindex(columns=places["place"])
    flows = routes(travellers, places["place"], "Mexico")
    return Spread(
        "H1N1",
        "Mexico",
        places.reset_index(drop=True),
        flows,
        flows,
        arrivals[["place", "date"]],
        running_totals(totals.asfreq("D").ffill().fillna(0)),
        outlines=load_outlines("World"),
        dropped={_UNMATCHED: sorted({*unmatched, *uncounted}), "counted with China": list(merged)},
    )


def variant(name: str) -> Spread:
    lineage, source, passenger_file, period, earliest = _VARIANTS[name]
    lineages = json.loads(source_path(_SEQUENCES).read_text(encoding="utf-8"))
    sequences, unmatched = _by_place(pd.DataFrame(lineages[lineage]["aggregate_data"]), "Country")
    first = pd.to_datetime(sequences["Earliest sequence"]).groupby(sequences["place"]).min()
    misdated = first.index[(first < earliest) & (first.index != source)]
    places, travellers = world()
    places = places[~places["place"].isin(misdated)].reset_index(drop=True)

    passengers, _ = _by_place(pd.read_csv(source_path(passenger_file)), "destCtryName")
    daily = passengers.set_index("place").iloc[:, 2] / len(pd.date_range(*period))
    return Spread(
        name,
        source,
        places,
        routes(pd.concat({source: daily}), places["place"], source),
        routes(travellers, places["place"], source),
        first[first >= earliest].rename("date").sort_values(kind="stable").reset_index(),
        outlines=load_outlines("World"),
        dropped={_UNMATCHED: unmatched, "dated too early to believe": list(misdated)},
    )


def _by_place(table: pd.DataFrame, column: str) -> tuple[pd.DataFrame, list[str]]:
    """Add `place`. Return the rows that have one, and the names of those that do not."""
    place = as_places(table[column])
    known = table.assign(place=place)[place.notna()].reset_index(drop=True)
    return known, sorted(set(table[column][place.isna()]))
