"""H1N1 in 2009, three variants of SARS-CoV-2, and mpox in 2022, as they crossed borders."""

import json

import pandas as pd

from epitravel.datasets.outbreaks._countries import LOOKUP, MOBILITY, as_places, world
from epitravel.datasets.outbreaks._spread import Spread, first_dates, routes, running_totals
from epitravel.datasets.outlines import load_outlines
from epitravel.datasets.sources import source_path
from epitravel.reader import read_cases, read_flows

_FIRST_CASES, _WHO_TOTALS, _SEQUENCES = (
    "h1n1_first_cases.csv",
    "h1n1_who_cases.csv",
    "grinch_data.json",
)
_MPOX = "owid-monkeypox-data.csv"
_UNMATCHED = "not in the travel network"
_LOST_A_MONTH = pd.Timedelta(days=20)
# Lineage, source, the passengers' file, column and period, and the earliest believable date.
_VARIANTS = {
    "Alpha": ("B.1.1.7", "United Kingdom", "UK_passengers_b117_period.csv", "TotalUKarrival",
              ("2020-09-01", "2021-03-31"), "2020-09-20"),
    "Delta": ("B.1.617.2", "India", "India_passengers_delta_period.csv", "TotalINDarrival",
              ("2020-09-01", "2021-09-30"), "2021-03-01"),
    "Omicron": ("B.1.1.529", "South Africa", "SA_passengers_omicron_period.csv", "TotalSAarrival",
                ("2021-11-01", "2022-03-31"), "2021-11-01"),
}  # fmt: skip
FILES = [MOBILITY, LOOKUP, _FIRST_CASES, _WHO_TOTALS, _SEQUENCES, _MPOX]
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

    headings = {"date": "Update Time", "place": "Country"}
    reports, uncounted = _by_place(read_cases(source_path(_WHO_TOTALS), columns=headings), "place")
    totals = reports.pivot_table("cases", "date", "place", "max").reindex(columns=places["place"])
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
    lineage, source, passenger_file, total, period, earliest = _VARIANTS[name]
    lineages = json.loads(source_path(_SEQUENCES).read_text(encoding="utf-8"))
    sequences, unmatched = _by_place(pd.DataFrame(lineages[lineage]["aggregate_data"]), "Country")
    first = pd.to_datetime(sequences["Earliest sequence"]).groupby(sequences["place"]).min()
    misdated = first.index[(first < earliest) & (first.index != source)]
    places, travellers = world()
    places = places[~places["place"].isin(misdated)].reset_index(drop=True)

    headings = {"destination": "destCtryName", "travellers": total}
    days = len(pd.date_range(*period))
    passengers = read_flows(
        source_path(passenger_file), columns=headings, source=source, flows_per=days
    )
    daily = _by_place(passengers, "destination")[0].set_index(["origin", "place"])["travellers"]
    return Spread(
        name,
        source,
        places,
        routes(daily, places["place"], source),
        routes(travellers, places["place"], source),
        first[first >= earliest].rename("date").sort_values(kind="stable").reset_index(),
        outlines=load_outlines("World"),
        dropped={_UNMATCHED: unmatched, "dated too early to believe": list(misdated)},
    )


def mpox() -> Spread:
    places, travellers = world()
    rows = pd.read_csv(source_path(_MPOX), parse_dates=["date"])
    rows = rows[~rows["iso_code"].str.startswith("OWID_") & (rows["date"] <= "2022-12-31")]
    rows["place"] = rows["iso_code"].map(places["place"])
    totals = rows.pivot_table("total_cases", "date", "place").reindex(columns=places["place"])
    totals = totals.asfreq("D").ffill().fillna(0)
    # Five African countries open with totals from before this outbreak.
    cases = running_totals(totals - totals.iloc[0])
    flows = routes(travellers, places["place"], "United Kingdom")
    return Spread(
        "Mpox",
        "United Kingdom",
        places.reset_index(drop=True),
        flows,
        flows,
        first_dates(cases),
        cases,
        outlines=load_outlines("World"),
        dropped={_UNMATCHED: sorted(set(rows["location"][rows["place"].isna()]))},
        source_assumed=True,
    )


def _by_place(table: pd.DataFrame, column: str) -> tuple[pd.DataFrame, list[str]]:
    """Add `place`. Return the rows that have one, and the names of those that do not."""
    place = as_places(table[column])
    known = table.assign(place=place)[place.notna()].reset_index(drop=True)
    return known, sorted(set(table[column][place.isna()]))
