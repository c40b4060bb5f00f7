"""Ebola in West Africa and Zika in Colombia: weekly counts, and no measure of travel."""

import pandas as pd

from epitravel.datasets.outbreaks._spread import Spread, first_dates, running_totals
from epitravel.datasets.outlines import load_outlines
from epitravel.datasets.sources import source_path

_EBOLA_CASES, _DISTRICTS = "EBOV_maxCases.csv", "EBOV_Location_Data.csv"
_ZIKA_CASES, _TOWNS = "zika_admin2_time_series.txt", "colombia_lat_lon_complete.txt"
FILES = [_EBOLA_CASES, _DISTRICTS, _ZIKA_CASES, _TOWNS]

_COLUMNS = ["place", "population", "latitude", "longitude"]
_EBOLA_COUNTRIES = ("Guinea", "Liberia", "Sierra Leone")
_CUCUTA = "54001"


def ebola() -> Spread:
    new = pd.read_csv(source_path(_EBOLA_CASES), index_col="standard").iloc[:, 2:].T
    mondays = pd.to_datetime(new.index, format="%Y-%b-%d")
    cases = _totals(new.set_axis(mondays + pd.Timedelta(days=6)))
    districts = pd.read_csv(source_path(_DISTRICTS), encoding="latin-1")
    districts = districts[["Location", "Pop_Size", "Pop_Centroid_Y", "Pop_Centroid_X"]]
    districts = districts.set_axis(_COLUMNS, axis=1)
    counted = districts["place"].isin(new.columns)
    africa = load_outlines("Africa")
    return Spread(
        "Ebola",
        "Gueckedou",
        districts[counted].reset_index(drop=True),
        flows=None,
        network=None,
        arrivals=first_dates(cases),
        cases=cases,
        outlines={name: rings for name, rings in africa.items() if name in _EBOLA_COUNTRIES},
        dropped={"over the border, with no counts": sorted(districts["place"][~counted])},
    )


def zika() -> Spread:
    """Five towns reported in the first week, and Cúcuta had the most cases."""
    towns = pd.read_csv(source_path(_TOWNS), sep="\t", dtype={"admin2": str}).set_index("admin2")
    names = towns["admin2_name"].str.title()
    names = names.mask(names.duplicated(keep=False), names + ", " + towns["admin1_name"])
    places = towns.assign(place=names)[["place", "pop", "admin2_latitude", "admin2_longitude"]]
    rows = pd.read_csv(source_path(_ZIKA_CASES), dtype={"admin2": str})
    # A year's first epidemiological week is the one that holds 4 January. It ends on a Saturday.
    first_saturday = pd.to_datetime(rows["year"].astype(str) + "-01-03") + pd.offsets.Week(
        weekday=5
    )
    rows["date"] = first_saturday + pd.to_timedelta(7 * (rows["week"] - 1), unit="D")
    new = rows.pivot(index="date", columns="admin2", values="cases")
    cases = _totals(new.reindex(columns=names.index).rename(columns=names))
    return Spread(
        "Zika",
        names[_CUCUTA],
        places.set_axis(_COLUMNS, axis=1).reset_index(drop=True),
        flows=None,
        network=None,
        arrivals=first_dates(cases),
        cases=cases,
        outlines=load_outlines("Colombia"),
        source_assumed=True,
    )


def _totals(new: pd.DataFrame) -> pd.DataFrame:
    """An empty cell is a week with no cases. The totals open at 0, so that no week is lost."""
    weeks = pd.date_range(new.index.min() - pd.Timedelta(weeks=1), new.index.max(), freq="7D")
    return running_totals(new.reindex(weeks).fillna(0).cumsum())
