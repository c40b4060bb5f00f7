"""Tencent's journeys from Wuhan before the New Year of 2017, matched to Jia's prefectures."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitravel.datasets._study import Study
from epitravel.datasets.prefectures import Prefectures
from epitravel.datasets.sources import missing_sources, source_path, sources_named

__all__ = ["EarlierTravel", "load_tencent"]

_FILE = "tencent_2017_wuhan.tsv"
# The file's names were translated by machine. These are its names for the panel's.
_ALIASES = {
    "Baicheng": "White", "Bayannur": "Bayannaoer", "Erdos": "Ordos", "Hulunbuir": "Hulunbeir",
    "Lasa": "Lhasa", "Linzhi": "Nyingchi", "Lvliang": "Luliang", "Naqu": "Nagqu",
    "Puyang": "Liyang", "Qamdo": "Changdu", "Songyuan": "Matsubara", "Ulanqab": "Wulanchabu",
    "Xigaze": "Shigatse", "Yantai": "City of Yantai", "Zhanjiang": "Zhangjiang",
}  # fmt: skip


@dataclass(frozen=True)
class EarlierTravel(Study):
    """An earlier year's travellers from the source: `outflow` by place, and 0 if `unmatched`."""

    outflow: pd.Series
    unmatched: list[str]


def load_tencent(data: Prefectures) -> EarlierTravel:
    """Return Tencent's flows to the places of `data`, or a stand-in: its own flows with noise.

    The file gives no provinces, so places that share a name all take the first row with it.
    """
    own = data.flows.set_index("destination")["travellers"].rename_axis("place")
    if data.simulated or missing_sources(sources_named(_FILE)):
        noise = np.random.default_rng(0).lognormal(0, 0.5, len(own))
        return EarlierTravel(True, data.source, data.source_group, own * noise, [])
    rows = pd.read_csv(source_path(_FILE), sep="\t")
    journeys = rows.groupby(_letters(rows["City"]))["From Wuhan"].first()
    found = _letters(own.index.to_series().replace(_ALIASES)).map(journeys).rename("travellers")
    unmatched = found.index[found.isna()].tolist()
    return EarlierTravel(False, data.source, data.source_group, found.fillna(0), unmatched)


def _letters(names: pd.Series) -> pd.Series:
    """Drop case, spaces, apostrophes and a province in brackets."""
    return names.str.replace(r" \(.*|\W", "", regex=True).str.lower()
