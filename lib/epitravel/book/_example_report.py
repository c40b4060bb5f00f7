"""The report on the example files, to which the site links."""

import shutil
from pathlib import Path

from epitravel.datasets.examples import EXAMPLES
from epitravel.errors import without_notices
from epitravel.report import write_report


def add_example_report(cache: Path, static: Path) -> None:
    if not (out := cache / "example-report.html").exists():
        # The places are invented, so they belong on no real map. The page lists the notices.
        with without_notices():
            write_report(
                EXAMPLES / "cases.csv",
                EXAMPLES / "flows.csv",
                "Ulmiquell",
                out,
                places=EXAMPLES / "places.csv",
                until="2020-01-16",
                borders=False,
            )
    shutil.copy2(out, static)
