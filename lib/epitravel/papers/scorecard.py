"""Every published number of the four papers, set against its recomputed value."""

import pandas as pd

from epitravel._building import once_per_build
from epitravel._paths import DATA
from epitravel.papers.hossain._scores import scores as hossain_scores
from epitravel.papers.jia._scores import scores as jia_scores
from epitravel.papers.menkir._scores import scores as menkir_scores
from epitravel.papers.sheet import FILES_MISSING, VERDICTS
from epitravel.papers.zhao._scores import scores as zhao_scores
from epitravel.tidy.checks import check_choice

__all__ = [
    "PAPERS",
    "headlines",
    "is_complete",
    "recorded_scorecard",
    "scorecard",
    "verdict_counts",
]

RECORD = DATA / "reproduction.csv"
_SCORES = {
    "zhao": zhao_scores,
    "hossain": hossain_scores,
    "jia": jia_scores,
    "menkir": menkir_scores,
}
PAPERS = tuple(_SCORES)
_HEADLINES = {
    ("zhao", "Text", "Delta, %"): "Rise in cases per 10,000 traveller-cases, %",
    ("zhao", "Text", "best lag, days"): "Best lag, days",
    ("hossain", "Text", "R0 2.92: Beijing on day 28"): "Secondary cases in Beijing on day 28",
    (
        "hossain",
        "Figure 6",
        "R0 2.92: border control",
    ): "Days gained by stopping 90% of travel, R0 2.92",
    (
        "hossain",
        "Figure 6",
        "R0 1.4: border control",
    ): "Days gained by stopping 90% of travel, R0 1.4",
    ("hossain", "Figure 6", "R0 1.4: quarantine"): "Days gained by one-day quarantine, R0 1.4",
    (
        "jia",
        "Text",
        "r of outflow with cases, 19 Feb",
    ): "Correlation of outflow with cases, 19 February",
    ("jia", "Text", "dynamic R², all three"): "R² of the dynamic model",
    ("jia", "Table 11", "Wenzhou: risk index"): "Risk index of Wenzhou",
    ("menkir", "Preprint, counts", "Africa: central"): "Imports to Africa, preprint",
    ("menkir", "Journal", "Africa: central"): "Imports to Africa, journal",
}


def scorecard(*papers: str) -> pd.DataFrame:
    """Recompute the published numbers of these papers (by default, all four).

    The columns are `paper`, `source`, `claim`, `published`, `computed`, `tolerance`, `verdict`,
    `note`, and `cause`: the note without the size of the gap. Simulated data are never scored:
    a number whose source files are missing gets the verdict "no data".
    """
    for paper in papers:
        check_choice("paper", paper, PAPERS)
    sheets = [once_per_build(_SCORES[paper])() for paper in papers or PAPERS]
    return pd.concat(sheets, ignore_index=True)


def recorded_scorecard(*papers: str) -> pd.DataFrame:
    """Return the scorecard as it was recorded from a run on the real data."""
    record = pd.read_csv(RECORD, dtype=str, keep_default_na=False, encoding="utf-8")
    return record[record["paper"].isin(papers or PAPERS)].reset_index(drop=True)


def is_complete(scores: pd.DataFrame) -> bool:
    """Say whether every source file needed for these scores was there."""
    return not scores["note"].eq(FILES_MISSING).any()


def verdict_counts(scores: pd.DataFrame, by: str = "paper") -> pd.DataFrame:
    """Count the verdicts for each value of the column `by`, in order of appearance."""
    counts = pd.crosstab(scores[by], scores["verdict"])
    return counts.reindex(scores[by].unique(), columns=list(VERDICTS), fill_value=0)


def headlines(scores: pd.DataFrame) -> pd.DataFrame:
    """Return the few rows of a full scorecard on which the papers' conclusions rest."""
    rows = scores.set_index(["paper", "source", "claim"]).loc[list(_HEADLINES)].reset_index()
    return rows.assign(claim=list(_HEADLINES.values()))[
        ["paper", "claim", "published", "computed", "verdict"]
    ]
