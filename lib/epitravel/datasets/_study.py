"""The one switch between a study's real files and its simulated stand-in."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

import pandas as pd

from epitravel._building import once_per_build
from epitravel.datasets.simulation import Outbreak, simulate_outbreak
from epitravel.datasets.sources import missing_sources, sources_named


@dataclass(frozen=True)
class Study:
    """Data for one chapter. If `simulated`, every name and number in it is invented."""

    simulated: bool
    source: str
    source_group: str


StudyT = TypeVar("StudyT", bound=Study)


def real_or_simulated(
    files: Sequence[str],
    real: Callable[[], StudyT],
    stand_in: Callable[[Outbreak], StudyT],
    *,
    shared: bool = True,
) -> StudyT:
    """Return the real study if its files are there. If `shared`, a build's pages load it once."""
    if missing_sources(sources_named(*files)):
        return stand_in(_default_outbreak())
    return once_per_build(real)() if shared else real()


def simulated_identity(outbreak: Outbreak) -> tuple[bool, str, str]:
    return True, outbreak.source, outbreak.places["group"].iloc[0]


def between(table: pd.DataFrame, first: str, last: str) -> pd.DataFrame:
    return table[table["date"].between(first, last)].reset_index(drop=True)


@cache
@once_per_build
def _default_outbreak() -> Outbreak:
    """It shares the real calendar, so the papers' dates apply to it unchanged."""
    return simulate_outbreak(days=95, reporting_delay=9)
