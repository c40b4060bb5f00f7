"""COVID-19 within England, the US, Italy and China."""

import pandas as pd

from epitravel.datasets import _china, lodi
from epitravel.datasets.outbreaks._countries import LOOKUP, lookup_table
from epitravel.datasets.outbreaks._spread import Spread, routes, running_totals
from epitravel.datasets.prefectures import FILES as CHINA_FILES
from epitravel.datasets.prefectures import load_prefectures
from epitravel.datasets.sources import source_path

_S_GENE, _COUNTIES = "aggregate_sgtf.csv", "LAD_UTLA_adm2.csv"
_COMMUTERS, _PEOPLE = "uk_mergedflows.csv", "uk_c2019modagepop.csv"
_AUTHORITIES = "uk_local_authorities_future.csv"
_PHONES = [f"daily_state2state_2020_03_{day:02}.csv" for day in range(2, 9)]
_US_CASES = "jhu_time_series_covid19_confirmed_US.csv"
FILES = [_S_GENE, _COUNTIES, _COMMUTERS, _PEOPLE, _AUTHORITIES, *_PHONES, _US_CASES, LOOKUP]
FILES += [*lodi.FILES, *CHINA_FILES, _china.REPORTS]

_MERGED = {"KENT": "Kent", "GREATER_LONDON": "London"}
_POSITION = {"lat": "latitude", "long": "longitude"}
_LAST_STATE = 56
_WUHAN_CODE, _DAYS_OF_WUHAN_FLOWS = 420100, 24


def england() -> Spread:
    districts = _english_districts()

    def place_of(codes: pd.Series) -> pd.Series:
        # Two pairs of districts share a row, as "code,code"; the first stands for both.
        return codes.str.partition(",")[0].map(districts["place"])

    by_age = pd.read_csv(source_path(_PEOPLE))
    people = by_age.iloc[:, 1:].sum(axis=1).groupby(place_of(by_age["lad19cd"])).sum()
    places = districts.groupby("place").mean().assign(population=people).dropna().reset_index()
    trips = pd.read_csv(source_path(_COMMUTERS))
    commuters = trips["Flow"].set_axis([place_of(trips["From"]), place_of(trips["To"])])
    flows = routes(_there_and_back(commuters), places["place"], "Kent")

    tests = pd.read_csv(source_path(_S_GENE), parse_dates=["specimen_date.x"])
    new = tests.assign(place=place_of(tests["LTLA_code"])).pivot_table(
        "count", "specimen_date.x", "place", "sum"
    )
    new = new.reindex(pd.date_range("2020-11-01", "2020-12-31")).fillna(0)
    cases = running_totals(new.cumsum())
    return Spread("England", "Kent", places, flows, flows, cases=cases, ranked_on="2020-12-05")


def united_states() -> Spread:
    states = lookup_table().query(f"iso3 == 'USA' and FIPS <= {_LAST_STATE}").set_index("FIPS")
    states = states.rename(columns={"Province_State": "place"})
    places = states[["place", "population", "latitude", "longitude"]].reset_index(drop=True)
    trips = pd.concat(pd.read_csv(source_path(name)) for name in _PHONES)
    ends = [trips[end].map(states["place"]) for end in ("geoid_o", "geoid_d")]
    flows = routes(trips["pop_flows"].set_axis(ends) / len(_PHONES), places["place"], "New York")
    counties = pd.read_csv(source_path(_US_CASES), index_col="Province_State")
    totals = counties.loc[places["place"], "3/1/20":"4/30/20"].groupby(level=0).sum().T
    cases = running_totals(totals.set_axis(pd.to_datetime(totals.index, format="%m/%d/%y")))
    return Spread("US", "New York", places, flows, flows, cases=cases, ranked_on="2020-03-16")


def italy() -> Spread:
    cases, places, commuters = lodi.italy_tables()
    flows = routes(_there_and_back(commuters), places["place"], "Lodi")
    return Spread("Italy", "Lodi", places, flows, flows, cases=cases, ranked_on="2020-03-08")


def china() -> Spread:
    """Jia's panel lacks Wuhan, whose official totals we have up to 10 February."""
    panel = load_prefectures()
    totals = panel.cases.pivot(index="date", columns="place", values="cases")
    official = _china.official_totals().query(f"code == {_WUHAN_CODE}")
    totals["Wuhan"] = official.groupby("date")["cases"].max()
    wuhan = ["Wuhan", panel.source_population, *panel.source_position]
    columns = ["place", "population", "longitude", "latitude"]
    places = pd.concat(
        [pd.DataFrame([wuhan], columns=columns), panel.places[columns]], ignore_index=True
    )
    flows = panel.flows.assign(travellers=panel.flows["travellers"] / _DAYS_OF_WUHAN_FLOWS)
    cases = running_totals(totals.ffill())
    return Spread("China", "Wuhan", places, flows, flows, cases=cases, ranked_on="2020-02-05")


def _there_and_back(commuters: pd.Series) -> pd.Series:
    return pd.concat([commuters, commuters.swaplevel()])


def _english_districts() -> pd.DataFrame:
    """Return each district's place and position, by code. Kent and London are one place each."""
    counties = pd.read_csv(source_path(_COUNTIES), index_col="LAD_code")["adm2"]
    every = pd.read_csv(source_path(_AUTHORITIES), index_col="local-authority-code")
    every = every.rename(columns=_POSITION)
    position = every[list(_POSITION.values())]
    # An abolished district has no position, so it takes its successor's.
    position = position.fillna(position.reindex(every["replaced-by"]).set_axis(every.index))
    place = every["gss-code"].map(counties).map(_MERGED).fillna(every["nice-name"])
    districts = position.assign(place=place).set_axis(every["gss-code"])
    return districts.loc[counties.index[counties.index.str.startswith("E")]]
