"""The papers' methods tried on other outbreaks, for lessons 7 to 9."""

from epitravel.papers.beyond._chances import auc_gap, backtest_chances
from epitravel.papers.beyond._counts import backtest, main_wave, weekly_counts
from epitravel.papers.beyond._rankings import (
    arrival_days,
    dating_misses,
    orderings,
    outcome,
    rank_contest,
    risk_fits,
    rivals,
    source_scores,
)
from epitravel.papers.beyond._trips import trips

__all__ = [
    "OUTBREAKS",
    "arrival_days",
    "auc_gap",
    "backtest",
    "backtest_chances",
    "dating_misses",
    "main_wave",
    "orderings",
    "outcome",
    "rank_contest",
    "risk_fits",
    "rivals",
    "source_scores",
    "trips",
    "weekly_counts",
]

OUTBREAKS = ("H1N1", "Alpha", "Delta", "Omicron", "Mpox", "England", "US", "Italy", "Ebola", "Zika")
