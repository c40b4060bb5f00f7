"""A second outbreak, as the files an analyst would have: Lodi, Italy, in 2020."""

import atexit
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from epitravel.datasets._study import Study, between, real_or_simulated, simulated_identity
from epitravel.datasets.simulation import Outbreak
from epitravel.datasets.sources import source_path

__all__ = ["OutbreakFiles", "lodi_files"]

_REPORTS = "dpc-covid19-ita-province.csv"
_COMMUTERS = "ProvincialCommutingGraph.csv"
_PROVINCES = "ItalianProvinces.csv"
FILES = [_REPORTS, _COMMUTERS, _PROVINCES]
_FIRST_UNASSIGNED_CODE = 900


@dataclass(frozen=True)
class OutbreakFiles(Study):
    """Paths of tidy CSV files, which last until Python exits."""

    cases: Path
    flows: Path
    places: Path


def lodi_files() -> OutbreakFiles:
    """Write Italy's cases by province and Lodi's commuters, or a simulated stand-in, as files."""
    # The files go when this process does, so no other may be given their paths.
    return real_or_simulated(FILES, _real, _stand_in, shared=False)


def italy_tables() -> tuple[pd.DataFrame, pd.DataFrame, pd.Series]:
    """Return the cases, the places, and the commuters by origin and destination."""
    # Naples's abbreviation, NA, is not a missing value.
    reports = pd.read_csv(source_path(_REPORTS), keep_default_na=False)
    reports = reports[reports["codice_provincia"] < _FIRST_UNASSIGNED_CODE]
    about = {"denominazione_regione": "group", "lat": "latitude", "long": "longitude"}
    places = pd.read_csv(source_path(_PROVINCES), keep_default_na=False, index_col="code")
    places = places.rename(columns={"name": "place"})[["place", "population"]].join(
        reports.groupby("codice_provincia")[list(about)].first().rename(columns=about)
    )
    cases = {
        "date": pd.to_datetime(reports["data"].str[:10]),
        "place": reports["codice_provincia"].map(places["place"]),
        "cases": reports["totale_casi"],
    }
    # Target 0 is abroad.
    trips = pd.read_csv(source_path(_COMMUTERS)).query("target != 0")
    ends = [trips[end].map(places["place"]) for end in ("source", "target")]
    return pd.DataFrame(cases), places.reset_index(drop=True), trips["weight"].set_axis(ends)


def _real() -> OutbreakFiles:
    cases, places, commuters = italy_tables()
    # Provinces that no commuter reaches get a row too, with 0 travellers.
    leaving = commuters["Lodi"].reindex(places["place"], fill_value=0).drop("Lodi")
    flows = {"origin": "Lodi", "destination": leaving.index, "travellers": leaving.to_numpy()}
    return _write(
        (False, "Lodi", places.set_index("place")["group"]["Lodi"]),
        cases,
        pd.DataFrame(flows),
        places[["place", "group", "population"]],
    )


def _stand_in(outbreak: Outbreak) -> OutbreakFiles:
    leaving = outbreak.flows[outbreak.flows["origin"] == outbreak.source]
    usual = between(leaving, "2020-01-01", "2020-01-20").groupby(["origin", "destination"])
    return _write(
        simulated_identity(outbreak),
        between(outbreak.cases, "2020-01-05", "2020-02-10"),
        usual["travellers"].mean().round().reset_index(),
        outbreak.places[["place", "group", "population"]],
    )


def _write(identity: tuple[bool, str, str], *tables: pd.DataFrame) -> OutbreakFiles:
    folder = Path(tempfile.mkdtemp(prefix="epitravel-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    paths = [folder / f"{name}.csv" for name in ("cases", "flows", "places")]
    for table, path in zip(tables, paths, strict=True):
        table.to_csv(path, index=False)
    return OutbreakFiles(*identity, *paths)
