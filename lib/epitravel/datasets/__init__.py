"""Where tables come from: pinned sources, users' files and the simulator.

Each `load_*` function returns the real data if its files can be had, and otherwise a simulated
stand-in whose `simulated` field is true.
"""

from epitravel.datasets.air_travel import load_air_travel
from epitravel.datasets.city_counts import load_city_counts
from epitravel.datasets.lodi import lodi_files
from epitravel.datasets.migration import load_migration
from epitravel.datasets.outbreaks import load_outbreak
from epitravel.datasets.outlines import load_outlines
from epitravel.datasets.prefectures import load_prefectures
from epitravel.datasets.tencent import load_tencent
from epitravel.datasets.unidentified import load_shares_found

__all__ = [
    "load_air_travel",
    "load_city_counts",
    "load_migration",
    "load_outbreak",
    "load_outlines",
    "load_prefectures",
    "load_shares_found",
    "load_tencent",
    "lodi_files",
]
