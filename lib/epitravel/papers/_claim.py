"""A main claim, and the scorecard's cells from which its verdict comes."""

from typing import NamedTuple

import pandas as pd

_WORST_FIRST = ("differs", "no data", "calibration", "close", "reproduced")


class Claim(NamedTuple):
    claim: str
    published: str
    ours: str
    verdict: str
    reason: str


def holds(condition: object) -> str:
    """The verdict on a claim that the paper makes in words."""
    return "reproduced" if condition else "differs"


class Cells:
    """One paper's rows of the scorecard."""

    def __init__(self, scores: pd.DataFrame) -> None:
        self._rows = scores.set_index(["source", "claim"])

    def printed(self, source: str, claim: str) -> str:
        return self._rows["published"][source, claim]

    def ours(self, source: str, claim: str) -> str:
        """Return our value with as many decimals as the paper prints."""
        computed = self._rows["computed"][source, claim]
        decimals = len(self.printed(source, claim).partition(".")[2])
        # A final 5 may itself have been rounded up, so rounding it again could go the wrong way.
        if not computed or computed.partition(".")[2][decimals:] == "5":
            return computed
        return f"{float(computed):.{decimals}f}"

    def claim(self, words: str, source: str, cells: list[str], form: str, reason: str) -> Claim:
        """A claim made of printed numbers, laid out by `form`. It takes their worst verdict."""
        verdicts = {self._rows["verdict"][source, cell] for cell in cells}
        verdict = next(each for each in _WORST_FIRST if each in verdicts)
        ours = form.format(*(self.ours(source, cell) for cell in cells))
        published = form.format(*(self.printed(source, cell) for cell in cells))
        return Claim(words, published, "–" if verdict == "no data" else ours, verdict, reason)
