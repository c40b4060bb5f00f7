"""The panel of Jia et al.: 296 prefectures over 27 days."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitravel.datasets import _china
from epitravel.datasets._study import Study, between, real_or_simulated, simulated_identity
from epitravel.datasets.outlines import Outlines, load_outlines
from epitravel.datasets.simulation import Outbreak
from epitravel.datasets.sources import source_path

__all__ = ["Prefectures", "load_prefectures"]

_PANEL = "jia_panel_296_cities.csv"
FILES = [_PANEL, _china.CITY_SHARES, _china.OUTFLOW_INDEX, _china.LI_INCIDENCE]
_TRAVEL_DAYS = ("2020-01-01", "2020-01-24")
_CASE_DAYS = ("2020-01-24", "2020-02-19")
_WUHAN_POSITION = (114.30, 30.59)
_WUHAN_POPULATION = 11_080_000


@dataclass(frozen=True)
class Prefectures(Study):
    """Tidy tables for the risk-source model.

    `cases` has both `cases` and `new_cases`. `flows` are totals for 1-24 January, and
    `daily_flows` a second, dated measurement that covers the busier destinations only. `places`
    has `group`, `population`, `gdp`, `distance` (km), `latitude` and `longitude`. `searches` has
    `date`, `place` and a column of daily volume per search term. `source_cases` are the source's
    own new cases by date. `example_place` has more cases than its travel explains.
    """

    cases: pd.DataFrame
    flows: pd.DataFrame
    daily_flows: pd.DataFrame
    places: pd.DataFrame
    searches: pd.DataFrame
    source_cases: pd.Series
    source_population: float
    source_position: tuple[float, float]
    outlines: Outlines
    example_place: str = ""


def load_prefectures() -> Prefectures:
    """Return the authors' panel with Baidu's daily flows, or a simulated stand-in."""
    return real_or_simulated(FILES, _real, _stand_in)


def _real() -> Prefectures:
    panel = pd.read_csv(source_path(_PANEL), encoding="utf-8-sig", parse_dates=["date"])
    panel = panel.rename(
        columns={"province_en": "group", "distance_to_wuhan(km)": "distance", "confirmed": "cases"}
    )
    shared_name = panel.groupby("city_en")["city_code"].transform("nunique") > 1
    panel["place"] = panel["city_en"].mask(
        shared_name, panel["city_en"] + " (" + panel["group"] + ")"
    )
    panel["new_cases"] = panel["cases"] - panel["confirmed_pre"]
    places = panel.drop_duplicates("place").reset_index(drop=True)
    baidu = between(_china.baidu_city_flows(), *_TRAVEL_DAYS).drop(columns="province")
    # Baidu also lists seven small Hubei and Guizhou districts that the panel leaves out.
    baidu["destination"] = baidu["destination"].map(places.set_index("city_cn")["place"])
    terms = {
        name: name.removesuffix("_search").replace("_", " ")
        for name in panel
        if name.endswith("_search")
    }
    return Prefectures(
        *_china.WUHAN,
        cases=panel[["date", "place", "cases", "new_cases"]],
        flows=pd.DataFrame(
            {
                "origin": "Wuhan",
                "destination": places["place"],
                "travellers": places["wuhan_outflow"],
            }
        ),
        daily_flows=baidu.dropna(),
        places=places[["place", "group", "population", "gdp", "distance", "latitude", "longitude"]],
        searches=panel[["date", "place", *terms]].rename(columns=terms),
        source_cases=_china.li_new_cases()["Wuhan"],
        source_population=_WUHAN_POPULATION,
        source_position=_WUHAN_POSITION,
        outlines=load_outlines("China"),
        example_place="Wenzhou",
    )


def _stand_in(outbreak: Outbreak) -> Prefectures:
    rng = np.random.default_rng(0)
    cases = outbreak.cases.assign(new_cases=outbreak.cases.groupby("place")["cases"].diff())
    at_source = cases["place"] == outbreak.source
    elsewhere = between(cases[~at_source], *_CASE_DAYS)
    flows = between(outbreak.flows[outbreak.flows["origin"] == outbreak.source], *_TRAVEL_DAYS)
    busiest = flows[flows.groupby("date")["travellers"].rank(ascending=False) <= 100]
    error = rng.lognormal(0, 0.3, len(busiest))
    people = elsewhere["place"].map(outbreak.places.set_index("place")["population"])
    interest = people / 1e4 + 5 * np.sqrt(elsewhere["cases"])
    searches = {
        term: rng.poisson(interest * weight) for term, weight in (("fever", 2), ("mask", 1))
    }
    return Prefectures(
        *simulated_identity(outbreak),
        cases=elsewhere,
        flows=flows.groupby(["origin", "destination"], as_index=False)["travellers"].sum(),
        daily_flows=busiest.assign(travellers=busiest["travellers"] * error),
        places=outbreak.places.iloc[1:],
        searches=elsewhere[["date", "place"]].assign(**searches),
        source_cases=cases[at_source].set_index("date")["new_cases"].dropna(),
        source_population=outbreak.places["population"].iloc[0],
        source_position=(0.0, 0.0),
        outlines={},
        example_place=elsewhere.groupby("place")["cases"].max()[outbreak.truth.hot_spots].idxmax(),
    )
