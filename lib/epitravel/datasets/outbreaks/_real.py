"""The real outbreaks by name, each read once, since a page asks for one several times."""

from collections.abc import Callable
from copy import deepcopy
from functools import cache, partial
from pathlib import Path

from epitravel._building import once_per_build
from epitravel.datasets.outbreaks import _between_countries as between
from epitravel.datasets.outbreaks import _weekly as weekly
from epitravel.datasets.outbreaks import _within_countries as within
from epitravel.datasets.outbreaks._spread import Spread
from epitravel.datasets.sources import data_folder
from epitravel.errors import without_notices

FILES = [*between.FILES, *within.FILES, *weekly.FILES]
_LOADERS: dict[str, Callable[[], Spread]] = {
    "H1N1": between.h1n1,
    "England": within.england,
    "US": within.united_states,
    "Italy": within.italy,
    "China": within.china,
    "Ebola": weekly.ebola,
    "Zika": weekly.zika,
    "Mpox": between.mpox,
}


def real_outbreak(name: str) -> Spread:
    """Return a copy, so that one caller's changes do not reach the next."""
    return deepcopy(_read(name, data_folder()))


@cache
@once_per_build
def _read(name: str, folder: Path) -> Spread:
    """`folder` only keeps the outbreaks of different data folders apart in the cache."""
    # The data page records what the reader would say of these files.
    with without_notices():
        return _LOADERS.get(name, partial(between.variant, name))()
