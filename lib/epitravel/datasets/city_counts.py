"""Confirmed cases in the ten cities of Hossain et al."""

from dataclasses import dataclass

import pandas as pd

from epitravel.datasets import _china
from epitravel.datasets._study import Study, between, real_or_simulated, simulated_identity
from epitravel.datasets.simulation import Outbreak

__all__ = ["CityCounts", "load_city_counts"]

_CODES = {
    110000: "Beijing",
    310000: "Shanghai",
    440100: "Guangzhou",
    510100: "Chengdu",
    530100: "Kunming",
    350200: "Xiamen",
    440300: "Shenzhen",
    450100: "Nanning",
    370200: "Qingdao",
    210100: "Shenyang",
}
_DAYS = ("2020-01-10", "2020-02-08")
_BUSIEST_ROUTE = 0.001


@dataclass(frozen=True)
class CityCounts(Study):
    """Ten `cities`, from the best connected down, with two tidy tables of their cases.

    `cases` are the official end-of-day totals, gaps included; `compiled` are those of Li et al.
    """

    cities: list[str]
    cases: pd.DataFrame
    compiled: pd.DataFrame


def load_city_counts() -> CityCounts:
    """Return the ten cities' counts from 10 January to 8 February, or a simulated stand-in."""
    return real_or_simulated([_china.REPORTS, _china.LI_INCIDENCE], _real, _stand_in)


def _real() -> CityCounts:
    totals, cities = _china.official_totals(), list(_CODES.values())
    official = totals.assign(place=totals["code"].map(_CODES))[["date", "place", "cases"]].dropna()
    compiled = _china.li_new_cases()[cities].cumsum().reset_index()
    return CityCounts(
        *_china.WUHAN,
        cities=cities,
        cases=between(official, *_DAYS),
        compiled=compiled.melt("date", var_name="place", value_name="cases"),
    )


def _stand_in(outbreak: Outbreak) -> CityCounts:
    """Take the ten places whose links to the source are most like the paper's."""
    flows = between(
        outbreak.flows[outbreak.flows["origin"] == outbreak.source], "2020-01-01", "2020-01-20"
    )
    mobility = (
        flows.groupby("destination")["travellers"].mean() / outbreak.places["population"].iloc[0]
    )
    cities = mobility[mobility <= _BUSIEST_ROUTE].nlargest(len(_CODES)).index.tolist()
    cases = between(outbreak.cases[outbreak.cases["place"].isin(cities)], *_DAYS)
    return CityCounts(*simulated_identity(outbreak), cities=cities, cases=cases, compiled=cases)
