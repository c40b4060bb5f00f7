"""What a report is about, and the results that several of its sections share."""

import hashlib
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from epitravel.errors import InputError, notify, option, without_notices
from epitravel.models._forecasting.outlook import incomplete_in
from epitravel.models._forecasting.series import Reports, reports_until
from epitravel.models.forecast import forecast_paths
from epitravel.models.imports import Scenario
from epitravel.models.tables import cumulative_counts
from epitravel.models.travel import has_coordinates
from epitravel.reader._options import Source
from epitravel.report._joins import Stray, populated, strays
from epitravel.report._weeks import Weeks, latest_weeks, usually_quiet
from epitravel.report._words import in_words
from epitravel.tidy.spacing import period_of


@dataclass(frozen=True)
class Settings:
    """As in `write_report`. If `simulated`, the page and each figure say so."""

    title: str | None = None
    forecast_days: int = 7
    next_days: int = 14
    incomplete: int | None = None
    calibrate_until: str | pd.Timestamp | None = None
    scenario: Scenario | None = None
    borders: bool = True
    simulated: bool = False


@dataclass(frozen=True)
class Situation:
    """The tidy `tables`, by name, with nothing dated after the report."""

    tables: dict[str, pd.DataFrame]
    source: str | None
    settings: Settings

    @property
    def cases(self) -> pd.DataFrame:
        return self.tables["cases"]

    @property
    def flows(self) -> pd.DataFrame | None:
        return self.tables.get("flows")

    @cached_property
    def today(self) -> pd.Timestamp:
        """The last day that the counts cover."""
        return period_of(self.cases).last_day(self.cases["date"].max())

    @cached_property
    def running_totals(self) -> pd.DataFrame:
        with without_notices():
            return cumulative_counts(self.cases)

    @property
    def totals(self) -> pd.Series:
        return self.running_totals.iloc[:, -1]

    @cached_property
    def strays(self) -> list[Stray]:
        return strays(self.totals, self.tables.get("places"), self.flows)

    @cached_property
    def places(self) -> pd.DataFrame | None:
        """A row with a population for every place in the cases, or None if none has one."""
        return populated(self.tables.get("places"), self.totals.index)

    @property
    def travel(self) -> str:
        """What the forecasts know of travel: "measured", "estimated", or nothing."""
        if self.flows is not None:
            return "measured"
        return "estimated" if self.places is not None and has_coordinates(self.places) else ""

    @cached_property
    def reports(self) -> Reports:
        return reports_until(self.cases, None)

    @cached_property
    def incomplete(self) -> int:
        """How many of the latest reports are still filling in."""
        short = incomplete_in(self.reports, self.settings.incomplete)
        if self.settings.incomplete is None and usually_quiet(self.reports, short):
            notify(
                f"the last {short} day(s) are low, but were quiet a week earlier too, so the "
                "report's weekly totals keep them; only the forecast sets them aside"
            )
            return 0
        return short

    @cached_property
    def weeks(self) -> Weeks:
        if (days := period_of(self.cases).days) not in (1, 7):
            raise InputError(f"it needs daily or weekly counts, and these are {days} days apart")
        return latest_weeks(self.reports, self.incomplete)

    @property
    def reports_in_doubt(self) -> bool:
        """Whether the latest are incomplete, or missing from places with a tenth of the cases."""
        try:
            return self.incomplete > 0 or self.weeks.many_missing
        except InputError:
            return False

    @cached_property
    def paths(self) -> pd.DataFrame:
        return self.forecast(days=self.settings.forecast_days, incomplete=self.settings.incomplete)

    def forecast(self, **settings: Any) -> pd.DataFrame:
        return forecast_paths(self.cases, self.flows, self.places, **settings)

    def require(self, *needs: str) -> None:
        """Refuse unless the "flows", "source", "places" or "observed" that are named were given."""
        wanted = {
            "flows": (self.flows, "counts of travellers"),
            "source": (self.source, "an assumed source"),
            "places": (self.places, "each place's population"),
            "observed": (self.tables.get("observed"), "traced imports"),
        }
        missing = [
            f"{wanted[name][1]} ({option(name)})" for name in needs if wanted[name][0] is None
        ]
        if missing:
            raise InputError(f"it needs {in_words(missing)}")


def describe_input(kind: str, given: Source, table: pd.DataFrame) -> list[dict[str, object]]:
    """Return a row per file. It goes by its name alone, since the page will be sent to others."""
    rows: list[dict[str, object]] = []
    for each in given if isinstance(given, list | tuple) else [given]:
        path = Path(each) if isinstance(each, str | os.PathLike) else None
        checksum = "–"
        if path and path.is_file():
            with path.open("rb") as file:
                checksum = hashlib.file_digest(file, "sha256").hexdigest()
        name, used = path.name if path else "given in Python", None if rows else len(table)
        rows.append({"table": kind, "file": name, "rows used": used, "SHA-256": checksum})
    return rows
