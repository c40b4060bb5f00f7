"""When a forecast has earned confidence."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epitravel.models.scores import score_ratio
from epitravel.report._situation import Situation

UNTESTED = "The counts are too few to test it on, so we cannot say how good it is here."
_FEWEST_TESTS = 3
# The ratios to a rival's error that are worth acting on.
_CLEAR_GAIN, _CLEAR_LOSS = 0.9, 1.1
_BEST_FIRST = (
    "better than",
    "only a little better than",
    "not clearly better than",
    "no better than",
    "probably worse than",
    "worse than",
)


def general_doubts(situation: Situation, tests: int) -> list[str]:
    """Return the reasons for low confidence that hold for either forecast."""
    doubts = []
    if situation.reports_in_doubt:
        doubts.append("The latest reports look incomplete.")
    if 0 < tests < _FEWEST_TESTS:
        doubts.append("So short a test says little.")
    return doubts


class Comparison(NamedTuple):
    """Our error as a `ratio` of that of a simple `rule`, with its 95% interval."""

    rule: str
    ratio: float
    lower: float
    upper: float

    @property
    def verdict(self) -> str:
        if self.upper < 1:
            return "better than" if self.ratio < _CLEAR_GAIN else "only a little better than"
        if self.lower > 1:
            return "worse than"
        if self.ratio > _CLEAR_LOSS:
            return "probably worse than"
        return "not clearly better than" if self.ratio < 1 else "no better than"

    @property
    def won(self) -> bool:
        return self.verdict == _BEST_FIRST[0]


def compare(rule: str, ours: ArrayLike, theirs: ArrayLike, past: pd.DataFrame) -> Comparison:
    """`ours` and `theirs` are errors, one for each row of the `past` forecasts."""
    found = score_ratio(ours, theirs, past["place"], past["origin"])
    return Comparison(rule, found["ratio"], found["lower"], found["upper"])


def hardest(comparisons: list[Comparison]) -> Comparison:
    """Return the comparison in which the forecast did worst, which is the one to be judged by."""
    return max(comparisons, key=lambda each: (_BEST_FIRST.index(each.verdict), each.ratio))


def ratios_text(comparisons: list[Comparison]) -> str:
    parts = []
    for rule, ratio, lower, upper in comparisons:
        interval = "" if np.isnan(upper) else f" (95% interval {lower:.2f} to {upper:.2f})"
        parts.append(f"{ratio:.2f} times that of {rule}{interval}")
    return f"Our error was {', and '.join(parts)}. Less than 1 is better."
