"""The inputs of Menkir et al.: cases by province, and flights from 18 Chinese cities."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitravel.datasets import _china
from epitravel.datasets._study import Study, between, real_or_simulated, simulated_identity
from epitravel.datasets.outlines import Outlines, load_outlines
from epitravel.datasets.simulation import Outbreak
from epitravel.datasets.sources import source_path
from epitravel.tidy.checks import require_names

__all__ = ["AirTravel", "load_air_travel"]

FILES = {
    "reports": "midas_data_final.csv",
    "onsets": "tsang_predictions_apportioned.csv",
    "cities": "popn_estimates_cities_china.csv",
    "provinces": "provinces_popn_size_statista.csv",
    "flights": "flights_all_cities2.csv",
    "imports": "who_imports.csv",
    "ages": "digitize_verity.csv",
    "previous winter": "2019_flight_line.csv",
    "march": "table_getAreaStat_en_2020-03-13.csv",
}
_PROVINCE_OF = {
    "Wuhan": "Hubei", "Guangzhou": "Guangdong", "Shenzhen": "Guangdong", "Dongguan": "Guangdong",
    "Hangzhou": "Zhejiang", "Jiaxing": "Zhejiang", "Zhengzhou": "Henan", "Changsha": "Hunan",
    "Nanjing": "Jiangsu", "Nanchang": "Jiangxi", "Chengdu": "Sichuan", "Hefei": "Anhui",
    "Fuzhou": "Fujian", "Xi'an": "Shaanxi", "Beijing": "Beijing", "Shanghai": "Shanghai",
    "Tianjin": "Tianjin", "Chongqing": "Chongqing",
}  # fmt: skip
_WATCHFUL = [
    "Singapore", "United States", "Australia", "Canada", "Korea (South)", "United Kingdom",
    "Netherlands", "Sweden", "Germany", "Spain",
]  # fmt: skip
_AFRICA = [
    "Algeria", "Angola", "Congo (Kinshasa)", "Cote D'Ivoire", "Egypt", "Equatorial Guinea",
    "Ethiopia", "Gabon", "Ghana", "Guinea", "Kenya", "Madagascar", "Mauritania", "Mauritius",
    "Morocco", "Mozambique", "Nigeria", "Senegal", "Seychelles", "South Africa", "Sudan",
    "Tanzania", "Tunisia", "Uganda", "Zambia", "Zimbabwe",
]  # fmt: skip
_WORLDWIDE = [
    "New Zealand", "Australia", "United Kingdom", "Germany", "Russia", "Japan", "Thailand",
    "Korea (South)", "United States", "Canada", "Brazil", "Argentina", "Chile", "Egypt",
    "Ethiopia", "South Africa",
]  # fmt: skip
_SPELLINGS = {
    "US": "United States",
    "UK": "United Kingdom",
    "Rep  Korea": "Korea (South)",
    "Dem. Rep. Congo": "Congo (Kinshasa)",
    "Côte d'Ivoire": "Cote D'Ivoire",
    "Eq. Guinea": "Equatorial Guinea",
}
# Too small for the outlines to include.
_ISLANDS = {"Mauritius": (57.5, -20.3), "Seychelles": (55.5, -4.7)}
_FIRST_REPORTS = {"Egypt": "2020-02-15", "Algeria": "2020-02-26", "Nigeria": "2020-02-28"}
# Niehus et al.: Singapore found 2.5 times as many imports as other well-equipped countries.
_MISSED_OUTSIDE_SINGAPORE = 2.5
_DAYS = ("2019-12-01", "2020-02-29")


@dataclass(frozen=True)
class AirTravel(Study):
    """Tables for the force of importation.

    `reports` (confirmed) and `onsets` (modelled) have a row per day and a column per province.
    `cities` has `place`, `group`, `population`, `group_population` and `case_share`. `flights`
    and `observed` are tidy. `by_age` suits `ascertainment_ratio`. `region` lists the destinations
    to predict and `worldwide` those to compare with; `islands` are points, for those with no
    outline.
    """

    reports: pd.DataFrame
    onsets: pd.DataFrame
    cities: pd.DataFrame
    flights: pd.DataFrame
    observed: pd.DataFrame
    by_age: pd.DataFrame
    previous_winter: pd.Series
    region_name: str
    region: list[str]
    worldwide: list[str]
    first_reports: dict[str, pd.Timestamp]
    outlines: Outlines
    islands: dict[str, tuple[float, float]]


def load_air_travel() -> AirTravel:
    """Return the authors' public inputs, or a simulated stand-in."""
    return real_or_simulated(list(FILES.values()), _real, _stand_in)


def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(source_path(FILES[name]), encoding="utf-8-sig")


def _by_province(table: pd.DataFrame, date: str, count: str) -> pd.DataFrame:
    table = table.assign(date=pd.to_datetime(table[date]))
    return table.pivot(index="date", columns="province_raw", values=count).astype(float)


def _real_cities() -> pd.DataFrame:
    cities = pd.Series(_PROVINCE_OF, name="group").rename_axis("place").reset_index()
    people = _read("cities").drop_duplicates("asciiname").set_index("asciiname")["population"]
    provinces = _read("provinces").set_index("province")["popn_size_province"]
    march = _read("march")
    # A row without a city is the province's total, which is also that of a city-province.
    march["cityName"] = march["cityName"].fillna(march["provinceShortName"])
    confirmed = march.set_index(["provinceShortName", "cityName"])["confirmedCount"].to_dict()
    return cities.assign(
        population=people[cities["place"]].to_numpy(),
        group_population=provinces[cities["group"]].to_numpy(),
        case_share=[
            confirmed[group, city] / confirmed[group, group] for city, group in _PROVINCE_OF.items()
        ],
    )


def _real() -> AirTravel:
    flights = _read("flights").set_axis(["date", "origin", "destination", "travellers"], axis=1)
    flights["date"] = pd.to_datetime(flights["date"], format="%m/%d/%y")
    require_names(_AFRICA + _WORLDWIDE, flights["destination"].unique(), "no flights to")
    imports = _read("imports").set_index("Country").rename(index=_SPELLINGS)["Cases_lm"]
    observed = imports[_WATCHFUL].rename_axis("place").rename("imports").reset_index()
    observed["detection_factor"] = np.where(
        observed["place"] == "Singapore", 1, _MISSED_OUTSIDE_SINGAPORE
    )
    winter, age_columns = (
        _read("previous winter"),
        ["age", "outside", "inside", "outside_weight", "inside_weight"],
    )
    return AirTravel(
        *_china.WUHAN,
        reports=_by_province(_read("reports"), "date_full", "n"),
        onsets=_by_province(_read("onsets").query("ver == 'Overall'"), "date", "n_predict"),
        cities=_real_cities(),
        flights=_compact(flights),
        observed=observed,
        by_age=_read("ages").set_axis(age_columns, axis=1),
        previous_winter=winter["sum"].set_axis(pd.to_datetime(winter["flight_date_2020"])),
        region_name="Africa",
        region=_AFRICA,
        worldwide=_WORLDWIDE,
        first_reports={country: pd.Timestamp(day) for country, day in _FIRST_REPORTS.items()},
        outlines={
            _SPELLINGS.get(name, name): rings for name, rings in load_outlines("Africa").items()
        },
        islands=_ISLANDS,
    )


def _compact(flights: pd.DataFrame) -> pd.DataFrame:
    """Names as categories make each scenario's joins several times faster."""
    return flights.astype({"origin": "category", "destination": "category"})


def _stand_in(outbreak: Outbreak) -> AirTravel:
    places = outbreak.places.set_index("place")
    totals = outbreak.cases.pivot(index="date", columns="place", values="cases")
    flights = between(outbreak.flights, *_DAYS)
    cities = places.loc[flights["origin"].unique(), ["group", "population"]]
    cities["group_population"] = cities["group"].map(places.groupby("group")["population"].sum())
    final = totals.iloc[-1]
    cities["case_share"] = final / final.groupby(places["group"]).transform("sum")
    countries = outbreak.truth.imports.index.tolist()
    region = countries[-len(_AFRICA) :]
    ordinary_day = flights["travellers"][flights["date"] < "2020-01-01"].sum() / 31
    turns = np.arange(len(region))
    spiral = np.sqrt(turns) * np.exp(2.4j * turns) * 5
    return AirTravel(
        *simulated_identity(outbreak),
        reports=totals.diff().fillna(0).T.groupby(places["group"]).sum().T,
        onsets=outbreak.truth.onsets.T.groupby(places["group"]).sum().T.astype(float),
        cities=cities.rename_axis("place").reset_index(),
        flights=_compact(flights),
        observed=outbreak.observed,
        by_age=pd.DataFrame({"age": ["all"], "outside": 0.5, "inside": 0.25}).assign(
            outside_weight=1.0, inside_weight=1.0
        ),
        previous_winter=pd.Series(ordinary_day, pd.date_range(*_DAYS)),
        region_name="the Far Isles",
        region=region,
        worldwide=countries[: len(_WORLDWIDE)],
        first_reports={region[0]: pd.Timestamp("2020-02-15")},
        outlines={},
        islands={
            name: (point.real, point.imag) for name, point in zip(region, spiral, strict=True)
        },
    )
