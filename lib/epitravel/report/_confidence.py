"""When a forecast has earned confidence."""

import numpy as np

from epitravel.report._situation import Situation

UNTESTED = "The counts are too few to test it on, so we cannot say how good it is here."
_FEWEST_TESTS = 3


def general_doubts(situation: Situation, tests: int) -> list[str]:
    """Return the reasons for low confidence that hold for either forecast."""
    doubts = []
    if situation.reports_in_doubt:
        doubts.append("The latest reports look incomplete.")
    if 0 < tests < _FEWEST_TESTS:
        doubts.append("So short a test says little.")
    return doubts


def against_rival(ratio: float, lower: float, upper: float) -> str:
    """Say how a score compares with the rival's, given the 95% interval of their ratio."""
    if upper < 1:
        return "better than"
    if lower > 1:
        return "worse than"
    return "not clearly better than" if ratio < 1 else "no better than"


def ratio_text(ratio: float, lower: float, upper: float) -> str:
    interval = "" if np.isnan(upper) else f" (95% interval {lower:.2f} to {upper:.2f})"
    return f"{ratio:.2f} times that rule's{interval}"
