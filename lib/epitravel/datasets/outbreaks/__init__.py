"""Eleven outbreaks, most with their travel, for testing methods beyond Wuhan."""

from epitravel.datasets.outbreaks._spread import Spread
from epitravel.datasets.outbreaks._stand_in import stand_in, weekly_stand_in
from epitravel.datasets.sources import missing_sources, sources_named
from epitravel.tidy.checks import check_choice

__all__ = ["Spread", "load_outbreak"]

_NAMES = (
    "H1N1", "Alpha", "Delta", "Omicron", "England", "US", "Italy", "China", "Ebola", "Zika", "Mpox"
)  # fmt: skip
_WEEKLY_WITHOUT_FLOWS = ("Ebola", "Zika")


def load_outbreak(name: str) -> Spread:
    """Return an outbreak by its name.

    Between countries there are "H1N1", "Alpha", "Delta", "Omicron" and "Mpox". Within them there
    are "Ebola", "Zika", and COVID-19 in "England", the "US", "Italy" and "China".

    Needs the `book` extra. If a file of any of them is missing, all are simulated stand-ins, so
    that real and invented outbreaks are never compared.
    """
    check_choice("the outbreak", name, _NAMES)
    # This loads the readers of R files and country codes, which the commands do without.
    from epitravel.datasets.outbreaks._real import FILES, real_outbreak

    if missing_sources(sources_named(*FILES)):
        simulate = weekly_stand_in if name in _WEEKLY_WITHOUT_FLOWS else stand_in
        return simulate(1 + _NAMES.index(name))
    return real_outbreak(name)
