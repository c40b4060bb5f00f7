"""Eight outbreaks with their travel, for testing methods beyond Wuhan."""

from collections.abc import Callable
from functools import partial

from epitravel.datasets.outbreaks._spread import Spread
from epitravel.datasets.outbreaks._stand_in import stand_in
from epitravel.datasets.sources import missing_sources, sources_named
from epitravel.models._checks import check_choice

__all__ = ["Spread", "load_outbreak"]

_NAMES = ("H1N1", "Alpha", "Delta", "Omicron", "England", "US", "Italy", "China")


def load_outbreak(name: str) -> Spread:
    """Return "H1N1", "Alpha", "Delta", "Omicron", "England", "US", "Italy" or "China".

    Needs the `book` extra. If a file of any of them is missing, all are simulated stand-ins, so
    that real and invented outbreaks are never compared.
    """
    check_choice("the outbreak", name, _NAMES)
    # These load the readers of R files and country codes, which the commands do without.
    from epitravel.datasets.outbreaks import _between_countries as between
    from epitravel.datasets.outbreaks import _within_countries as within

    if missing_sources(sources_named(*between.FILES, *within.FILES)):
        return stand_in(1 + _NAMES.index(name))
    loaders: dict[str, Callable[[], Spread]] = {
        "H1N1": between.h1n1,
        "England": within.england,
        "US": within.united_states,
        "Italy": within.italy,
        "China": within.china,
    }
    return loaders.get(name, partial(between.variant, name))()
