"""The report that the site shows: Ebola in August 2014, from its cases and places alone."""

import shutil
from pathlib import Path

from epitravel.datasets.outbreaks import load_outbreak
from epitravel.errors import without_notices
from epitravel.reader._methods import method_options
from epitravel.report import report_on
from epitravel.report._situation import Settings

_TITLE, _UNTIL = "Ebola in West Africa", "2014-08-10"
# Early enough that some of the stand-in's places are still waiting.
_STAND_IN_WEEKS = 4


def add_example_report(cache: Path, static: Path) -> None:
    """The `cache` must be one that changes when source files come or go."""
    if not (out := cache / "example-report.html").exists():
        cache.mkdir(parents=True, exist_ok=True)
        _write(out)
    shutil.copy2(out, static)


def _write(out: Path) -> None:
    outbreak = load_outbreak("Ebola")
    assert outbreak.cases is not None
    settings, until = Settings(_TITLE), _UNTIL
    if outbreak.simulated:
        # Invented places belong on no real map.
        settings = Settings("A simulated outbreak", borders=False, simulated=True)
        until = str(outbreak.cases["date"].unique()[_STAND_IN_WEEKS].date())
    inputs = {"cases": outbreak.cases, "places": outbreak.places}
    options = method_options(inputs, {"until": until}, cut_at_until=True)
    command = (
        f"epitravel.write_report(cases, places=places, until={until!r}, title={settings.title!r})"
    )
    # The page lists the notices.
    with without_notices():
        report_on(inputs, options, out, settings, command)
