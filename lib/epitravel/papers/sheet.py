"""Setting a paper's printed numbers against recomputed ones. Verdicts are decided here alone."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitravel._paths import DATA

__all__ = ["VERDICTS", "Tolerance", "published", "published_table", "published_value"]

VERDICTS = ("reproduced", "close", "differs", "calibration", "no data")
COLUMNS = ["paper", "source", "claim", "published", "computed", "tolerance", "verdict", "note"]
FILES_MISSING = "The source files are missing, so this number was not recomputed."
INFERRED = "It rests on a reading that the paper's text leaves unstated:"
_CLOSE_SHARE = 0.05
_CLOSE_LAST_DIGITS = 3
_DATE = re.compile(r"\d{4}-\d\d-\d\d")


@dataclass(frozen=True)
class Tolerance:
    """A gap wider than the printed precision that still counts as reproduced, and why."""

    width: float
    reason: str


def published(paper: str) -> pd.DataFrame:
    """Return `source`, `claim` and the `published` number, as text with its printed digits."""
    return pd.read_csv(DATA / "published" / f"{paper}.csv", dtype=str, encoding="utf-8")


def published_value(paper: str, source: str, claim: str) -> float:
    """Return one printed number.

    Examples
    --------
    >>> published_value("zhao", "Text", "Delta, %")
    16.25
    """
    return float(published(paper).set_index(["source", "claim"])["published"][source, claim])


def published_table(paper: str, source: str) -> pd.DataFrame:
    """Return a printed table as text, from the claims named "row: column", in printed order."""
    rows = published(paper).query("source == @source")
    cells = rows["claim"].str.split(": ", expand=True).set_axis(["row", "column"], axis=1)
    table = cells.assign(value=rows["published"]).pivot(
        index="row", columns="column", values="value"
    )
    return table.loc[cells["row"].unique(), cells["column"].unique()].rename_axis(columns=None)


def rounds_to(value: float, printed: str) -> bool:
    return _judge(printed, value, None)["verdict"] == "reproduced"


class Sheet:
    """Collects a result for each of a paper's numbers. A later entry replaces an earlier one."""

    def __init__(self, paper: str) -> None:
        self._paper = paper
        self._printed = published(paper).set_index(["source", "claim"])["published"].to_dict()
        self._rows: dict[tuple[str, str], dict[str, object]] = {}

    def add(
        self,
        source: str,
        values: Mapping[str, object],
        cause: str = "",
        *,
        tolerance: Tolerance | None = None,
        calibration: str = "",
        inferred: str = "",
    ) -> None:
        """Score claims. `cause` explains a gap; `calibration` says what they were used to set.

        `inferred` names a reading of ours, unstated in the paper, on which a pass rests.
        """
        for claim, value in values.items():
            row = _judge(self._printed[source, claim], value, tolerance)
            if calibration:
                row |= {"verdict": "calibration", "note": f"{calibration} {row['note']}".strip()}
            elif row["verdict"] != "reproduced":
                reason = cause or "The cause is unknown."
                row |= {"note": f"{row['note']} {reason}".strip(), "cause": reason}
            if inferred and row["verdict"] in ("reproduced", "close"):
                row["note"] = f"{row['note']} {INFERRED} {inferred}.".strip()
            self._rows[source, claim] = row

    def add_table(
        self,
        source: str,
        table: pd.DataFrame,
        cause: str = "",
        *,
        tolerance: Tolerance | None = None,
        calibration: str = "",
        inferred: str = "",
    ) -> None:
        """Score those cells of `table` that the paper prints, as claims named "row: column"."""
        stacked = table.stack(future_stack=True)
        cells = {f"{row}: {column}": value for (row, column), value in stacked.items()}
        printed = {
            claim: value for claim, value in cells.items() if (source, claim) in self._printed
        }
        self.add(
            source, printed, cause, tolerance=tolerance, calibration=calibration, inferred=inferred
        )

    def no_data(self, note: str, *sources: str, containing: str = "") -> None:
        """Mark the unscored claims of `sources` (by default, all) that contain a text."""
        for source, claim in self._printed:
            if (source in sources or not sources) and containing in claim:
                self._rows.setdefault(
                    (source, claim), {"verdict": "no data", "note": note, "cause": note}
                )

    def unobtainable(self, note: str, source: str, claims: Iterable[str]) -> None:
        """Mark claims one by one, so that a forgotten neighbour is not swept up with them."""
        for claim in claims:
            self._rows[source, claim] = {"verdict": "no data", "note": note, "cause": note}

    def table(self) -> pd.DataFrame:
        """Return the rows in printed order. A claim left without a result raises `KeyError`."""
        if forgotten := [key for key in self._printed if key not in self._rows]:
            raise KeyError(f"{self._paper}: these published numbers have no result: {forgotten}")
        rows = [
            {"paper": self._paper, "source": source, "claim": claim, "published": printed}
            | self._rows[source, claim]
            for (source, claim), printed in self._printed.items()
        ]
        return pd.DataFrame(rows, columns=[*COLUMNS, "cause"], dtype="str").fillna("")


def _judge(printed: str, value: object, tolerance: Tolerance | None) -> dict[str, object]:
    if _DATE.fullmatch(printed):
        date = pd.Timestamp(value)
        gap = (date - pd.Timestamp(printed)) / pd.Timedelta(days=1)
        shown = f"{date:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
        return {"computed": shown} | _verdict(gap, 0.5, 1, tolerance, f"{gap:+g} days")
    number = float(np.asarray(value))
    if np.isnan(number):
        return {"verdict": "differs", "note": "No estimate."}
    decimals = len(printed.partition(".")[2])
    computed = "never" if np.isinf(number) else _trim(number, decimals + 2)
    if printed[0] in "<>":
        holds = number < float(printed[1:]) if printed[0] == "<" else number > float(printed[1:])
        return {"computed": computed, "verdict": "reproduced" if holds else "differs", "note": ""}
    gap, digit = number - float(printed), 10.0**-decimals
    near = _CLOSE_SHARE * abs(float(printed))
    if decimals >= 3:
        near = max(near, _CLOSE_LAST_DIGITS * digit)
    shown = ("+" if gap > 0 else "") + _trim(gap, decimals + 1)
    return {"computed": computed} | _verdict(gap, digit / 2, near, tolerance, shown)


def _verdict(
    gap: float, precision: float, near: float, tolerance: Tolerance | None, shown: str
) -> dict[str, object]:
    slack = 1 + 1e-9
    if abs(gap) <= precision * slack:
        return {"tolerance": _trim(precision), "verdict": "reproduced", "note": ""}
    allowed = _trim(max(precision, tolerance.width if tolerance else 0))
    if tolerance and abs(gap) <= tolerance.width * slack:
        return {"tolerance": allowed, "verdict": "reproduced", "note": tolerance.reason}
    verdict = "close" if abs(gap) <= near * slack else "differs"
    return {
        "tolerance": allowed,
        "verdict": verdict,
        "note": f"Gap {shown}." if np.isfinite(gap) else "",
    }


def _trim(number: float, decimals: int = 8) -> str:
    return np.format_float_positional(round(number, decimals) + 0.0, trim="-")
