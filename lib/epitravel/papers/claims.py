"""What each paper mainly says, in words, with what we find and why."""

import pandas as pd

from epitravel._paths import DATA
from epitravel.papers._claim import Cells, Claim
from epitravel.papers.hossain._claims import claims as hossain_claims
from epitravel.papers.jia._claims import claims as jia_claims
from epitravel.papers.menkir._claims import claims as menkir_claims
from epitravel.papers.scorecard import is_complete, scorecard
from epitravel.papers.zhao._claims import claims as zhao_claims

__all__ = ["main_claims"]

RECORD = DATA / "claims.csv"
_CLAIMS = {
    "zhao": zhao_claims,
    "hossain": hossain_claims,
    "jia": jia_claims,
    "menkir": menkir_claims,
}


def main_claims(scores: pd.DataFrame | None = None) -> pd.DataFrame:
    """Return `paper`, `claim`, `published`, `ours`, `verdict` and `reason`.

    `scores` is a `scorecard`, by default of all four papers; only its papers are listed. If the
    real data are missing, the result is the project's record, and has a `recorded` column.
    """
    scores = scorecard() if scores is None else scores
    if "recorded" in scores or not is_complete(scores):
        record = recorded_claims()
        kept = record[record["paper"].isin(scores["paper"])]
        return kept.reset_index(drop=True).assign(recorded=True)
    rows = [
        (paper, *claim)
        for paper, cells in scores.groupby("paper", sort=False)
        for claim in _CLAIMS[paper](Cells(cells))
    ]
    return pd.DataFrame(rows, columns=["paper", *Claim._fields])


def recorded_claims() -> pd.DataFrame:
    return pd.read_csv(RECORD, dtype=str, keep_default_na=False, encoding="utf-8")
