"""Loaders for the Chinese sources that several chapters share."""

import zipfile

import pandas as pd

from epitravel.datasets.sources import source_path

REPORTS = "Wuhan-2019-nCoV.csv"
LI_INCIDENCE = "li2020_Data.zip"
OUTFLOW_INDEX = "migration_scale_from_wuhan.csv"
CITY_SHARES = "baidu_wuhan_out_city_rank.csv"
WUHAN = (False, "Wuhan", "Hubei")
# The mayor of Wuhan's figure for the holiday, which turns Baidu's index into people.
DEPARTURES = 5_000_000
_HOLIDAY = slice("2020-01-10", "2020-01-25")


def official_totals() -> pd.DataFrame:
    """Return cumulative counts by `date` and `code`. A row with no `city` is a province's total."""
    rows = pd.read_csv(source_path(REPORTS), parse_dates=["date"])
    rows = rows[(rows["countryCode"] == "CN") & rows["province"].notna()]
    code = rows["cityCode"].where(rows["city"].notna(), rows["provinceCode"])
    names = {"confirmed": "cases", "dead": "deaths", "cured": "discharges"}
    table = rows.assign(code=pd.to_numeric(code, errors="coerce")).rename(columns=names)
    return table[["date", "code", "province", "city", *names.values()]]


def li_new_cases() -> pd.DataFrame:
    """Return daily new cases, a column per city. The file's own Date column is corrupt."""
    with zipfile.ZipFile(source_path(LI_INCIDENCE)) as archive:
        counts = pd.read_csv(archive.open("data/Incidence.csv")).drop(columns="Date")
    dates = pd.date_range("2020-01-10", periods=len(counts), name="date")
    return counts.set_axis(dates).rename(columns={"Nannig": "Nanning"})


def daily_departures() -> pd.Series:
    """Return Baidu's index of travel out of Wuhan in 2020, scaled to people."""
    table = pd.read_csv(source_path(OUTFLOW_INDEX), parse_dates=["date"], index_col="date")
    index = table["scale"].sort_index().loc["2020":]
    return index * DEPARTURES / index.loc[_HOLIDAY].sum()


def baidu_city_flows() -> pd.DataFrame:
    """Return tidy flows to each day's top 100 cities, with the `province`; names are Chinese."""
    columns = ["date", "destination", "province", "share"]
    rows = pd.read_csv(source_path(CITY_SHARES), header=0, names=columns, parse_dates=["date"])
    rows = rows.assign(
        origin="Wuhan", travellers=rows["share"] * rows["date"].map(daily_departures())
    )
    return rows.dropna()[["date", "origin", "destination", "travellers", "province"]]
