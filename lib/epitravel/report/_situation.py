"""What a report is about."""

import hashlib
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from epitravel.errors import InputError, without_notices
from epitravel.models.imports import Scenario
from epitravel.models.tables import cumulative_counts
from epitravel.reader._options import Source


@dataclass(frozen=True)
class Situation:
    """The tidy `tables`, by name, with nothing dated after `today`."""

    tables: dict[str, pd.DataFrame]
    source: str
    today: pd.Timestamp
    calibrate_until: pd.Timestamp | None
    scenario: Scenario
    borders: bool

    @property
    def cases(self) -> pd.DataFrame:
        return self.tables["cases"]

    @property
    def flows(self) -> pd.DataFrame:
        return self.tables["flows"]

    @cached_property
    def totals(self) -> pd.Series:
        with without_notices():
            return cumulative_counts(self.cases).iloc[:, -1]

    def populated_places(self) -> pd.DataFrame:
        if "population" not in self.tables.get("places", ()):
            raise InputError("it needs a places file with the columns place and population")
        return self.tables["places"]


def describe_input(kind: str, given: Source, table: pd.DataFrame) -> dict[str, object]:
    """A file goes by its name alone, since the page will be sent to others."""
    path = Path(given) if isinstance(given, str | os.PathLike) else None
    checksum = "–"
    if path and path.is_file():
        with path.open("rb") as file:
            checksum = hashlib.file_digest(file, "sha256").hexdigest()
    name = path.name if path else "given in Python"
    return {"table": kind, "file": name, "rows used": len(table), "SHA-256": checksum}
