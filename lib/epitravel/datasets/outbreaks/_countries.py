"""The world's countries and the travel between them. Names are joined on their ISO codes."""

from functools import cache

import pandas as pd
import pycountry
import rdata

from epitravel.datasets.sources import source_path

MOBILITY = "gtm_country_data.rds"
LOOKUP = "jhu_UID_ISO_FIPS_LookUp_Table.csv"
# The spellings in our files that neither ISO nor JHU's table knows.
_SPELLINGS = {
    "ATG": ["Antigua-Barbuda"],
    "BHS": ["The Bahamas"],
    "BIH": ["Bosnia and Hezegovina", "Bosnia-Herzegovina"],
    "CAF": ["Central African Rep"],
    "CIV": ["Ivory Coast"],
    "COD": ["Congo, Dem. Rep.", "Democratic Republic Of The Congo"],
    "COG": ["Congo, Rep.", "Republic Of Congo"],
    "CPV": ["Cape Verde", "Cap Verde"],
    "COK": ["Cook Island"],
    "DOM": ["Dominican Rep"],
    "EGY": ["Egypt, Arab Rep."],
    "FSM": ["Micronesia, Fed. States of"],
    "HKG": ["Hong Kong (SAR)"],
    "KNA": ["St. Kitts and Nevis", "St Kitts-Nevis"],
    "KOR": ["Korea, Rep.", "Korea (South)"],
    "LAO": ["Lao PDR"],
    "LCA": ["St. Lucia", "St Lucia"],
    "MAC": ["Macao (SAR)"],
    "MKD": ["Macedonia"],
    "PRK": ["Korea, Dem. Rep."],
    "PSE": ["Palestine", "West Bank and Gaza Strip"],
    "STP": ["São Tomé and Principe", "São Tomé and Príncipe", "Sao Tome-Principe"],
    "SWZ": ["Swaziland"],
    "TCA": ["Turks-Caicos"],
    "TLS": ["East Timor"],
    "TTO": ["Trinidad-Tobago"],
    "VCT": ["St. Vincent and Grenadines", "St Vincent-Grenad", "Saint Vincent and the Grenadine"],
    "VGB": ["Virgin Islands (GB)"],
}
_SHORT_NAMES = {
    "BRN": "Brunei", "COD": "DR Congo", "FSM": "Micronesia", "PSE": "Palestine", "RUS": "Russia",
    "VGB": "British Virgin Islands",
}  # fmt: skip


@cache
def lookup_table() -> pd.DataFrame:
    """Return JHU's rows for countries and for their states or territories."""
    # Namibia's code, NA, is not a missing value.
    rows = pd.read_csv(source_path(LOOKUP), keep_default_na=False, na_values=[""])
    names = {"Lat": "latitude", "Long_": "longitude", "Population": "population"}
    return rows[rows["Admin2"].isna()].rename(columns=names)


@cache
def _codes() -> dict[str, str]:
    whole = lookup_table().query("Province_State.isna()").dropna(subset="iso3")
    codes = dict(zip(whole["Country_Region"], whole["iso3"], strict=True))
    codes |= {name: code for code, names in _SPELLINGS.items() for name in names}
    return {name.casefold(): code for name, code in codes.items()}


@cache
def iso_code(name: str) -> str | None:
    try:
        return pycountry.countries.lookup(name.strip()).alpha_3
    except LookupError:
        return _codes().get(name.strip().casefold())


@cache
def world() -> tuple[pd.DataFrame, pd.Series]:
    """Return the places by ISO code, and travellers a day by origin and destination."""
    countries, _, _, shares = rdata.read_rds(source_path(MOBILITY))
    codes = pd.Index(countries["Country"].map(iso_code), dtype=str)
    # A country's own row comes before those of its states, and a territory has only one.
    positions = lookup_table().sort_values("Province_State", na_position="first")
    places = positions.drop_duplicates("iso3").set_index("iso3")[["latitude", "longitude"]]
    places = places.reindex(codes).assign(
        place=list(map(_short_name, codes)), population=countries["Population"].to_numpy(float)
    )
    # JHU lists only the countries that had reported COVID-19.
    own = countries[["Lat", "Lon"]].set_axis(codes).set_axis(["latitude", "longitude"], axis=1)
    places = places.fillna(own.astype(float))[["place", "population", "latitude", "longitude"]]
    # Cell (i, j) is the daily share of j's people who go to i.
    people = shares.to_numpy(float) * places["population"].to_numpy()
    return places, pd.DataFrame(people.T, places["place"], places["place"]).stack().dropna()


def as_places(names: pd.Series) -> pd.Series:
    """Return our name for each country, or a missing value if the network lacks it."""
    return names.map(iso_code).map(world()[0]["place"])


def _short_name(code: str) -> str:
    country = pycountry.countries.lookup(code)
    return _SHORT_NAMES.get(code) or getattr(country, "common_name", None) or country.name
