"""Daily travel out of Wuhan and cases by province, for rebuilding the panel of Zhao et al."""

from dataclasses import dataclass

import pandas as pd

from epitravel.datasets import _china
from epitravel.datasets._study import Study, between, real_or_simulated, simulated_identity
from epitravel.datasets.simulation import Outbreak
from epitravel.datasets.sources import source_path

__all__ = ["Migration", "load_migration"]

_PROVINCE_SHARES = "human_mobility_from_wuhan.csv"
_TRANSLATIONS = "region_translation.csv"
_NOT_MAINLAND = ["Hong Kong", "Macao", "Taiwan"]
_WUHAN_CODE, _HUBEI_CODE = 420100, 420000
_DAYS = ("2020-01-01", "2020-02-05")


@dataclass(frozen=True)
class Migration(Study):
    """Tidy tables from 1 January to 5 February.

    `cases` are cumulative by province, with the gaps of the original. `city_flows` carry the
    destination's `group`; `province_flows` lead to whole provinces. `source_cases` has two
    versions of the source's daily new cases by date: `compiled` later by researchers, and as
    `announced`. `departures` is the holiday total to which the travellers are scaled.
    """

    cases: pd.DataFrame
    city_flows: pd.DataFrame
    province_flows: pd.DataFrame
    source_cases: pd.DataFrame
    departures: float


def load_migration() -> Migration:
    """Return Baidu's flows with the official case counts, or a simulated stand-in."""
    shared = [_china.REPORTS, _china.LI_INCIDENCE, _china.OUTFLOW_INDEX, _china.CITY_SHARES]
    return real_or_simulated([_PROVINCE_SHARES, _TRANSLATIONS, *shared], _real, _stand_in)


def _real() -> Migration:
    english = pd.read_csv(source_path(_TRANSLATIONS)).set_index("ADM1_ZH")["province"]

    def translate(names: pd.Series) -> pd.Series:
        return names.map(
            {name: english[english.index.str.startswith(name)].item() for name in names.unique()}
        )

    totals = _china.official_totals()
    provinces = totals[totals["city"].isna()]
    provinces = provinces.assign(place=translate(provinces["province"]))
    provinces = provinces[~provinces["place"].isin(_NOT_MAINLAND)]
    cities = between(_china.baidu_city_flows(), *_DAYS)
    shares = pd.read_csv(source_path(_PROVINCE_SHARES), parse_dates=["date"])
    shares["travellers"] = (
        shares["percentage"] / 100 * shares["date"].map(_china.daily_departures())
    )

    wuhan, hubei = (
        totals[totals["code"] == code].set_index("date")["cases"]
        for code in (_WUHAN_CODE, _HUBEI_CODE)
    )
    # Wuhan has no rows for 20-22 January, and its figures before 10 January are not daily reports.
    announced = wuhan.combine_first(hubei).asfreq("D").ffill().loc["2020-01-10":].diff()
    versions = pd.DataFrame({"compiled": _china.li_new_cases()["Wuhan"], "announced": announced})
    return Migration(
        *_china.WUHAN,
        cases=between(provinces[["date", "place", "cases", "deaths", "discharges"]], *_DAYS),
        city_flows=cities.assign(group=translate(cities["province"])).drop(columns="province"),
        province_flows=shares.assign(origin="Wuhan", destination=shares["province"])[
            ["date", "origin", "destination", "travellers"]
        ],
        source_cases=versions.reindex(pd.date_range(*_DAYS, name="date")).fillna(0),
        departures=_china.DEPARTURES,
    )


def _stand_in(outbreak: Outbreak) -> Migration:
    group = outbreak.places.set_index("place")["group"]
    cases = outbreak.cases.assign(place=outbreak.cases["place"].map(group))
    flows = between(outbreak.flows[outbreak.flows["origin"] == outbreak.source], *_DAYS)
    flows["group"] = flows["destination"].map(group)
    by_group = flows.groupby(["date", "origin", "group"], as_index=False)["travellers"].sum()
    new = (
        outbreak.cases[outbreak.cases["place"] == outbreak.source].set_index("date")["cases"].diff()
    )
    return Migration(
        *simulated_identity(outbreak),
        cases=between(cases.groupby(["date", "place"], as_index=False)["cases"].sum(), *_DAYS),
        city_flows=flows,
        province_flows=by_group.rename(columns={"group": "destination"}),
        source_cases=pd.DataFrame({"compiled": new, "announced": new.shift()}).loc[slice(*_DAYS)],
        departures=_china.DEPARTURES,
    )
