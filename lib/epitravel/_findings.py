"""Holding a passage of prose to the results that it quotes."""

import re
from collections.abc import Iterable

from epitravel.errors import EpitravelError

# The build puts a finding's text into the notebook under this name, just before its check.
PASSAGE = "__finding__"
_NUMBER = re.compile(r"(?<![\w.^{])-?\d+(?:[.,]\d+)*")
# Cross-references, addresses and markup hold numbers that are not results.
_NOT_RESULTS = re.compile(
    r"\b(?:Figure|Table|[Cc]hapter|[Ee]xercise|[Ss]cenario)s?\s+S?[\d.]*\d[a-dA-D]?"
    r"|[Ee]quations?\s+\(\d\.\d+\)|\]\([^)]*\)|</?\w+[^>]*>|COVID-19|^(?:\d\.|>) ",
    re.M,
)


class FindingError(EpitravelError):
    """The prose and the computation disagree."""


def verify_passage(passage: str, claims: Iterable[object]) -> None:
    """Require that the passage has each string among `claims` in turn, and no other number.

    Any other claim must be true. It stands for something that the passage says in words.
    """
    text = _plain(_NOT_RESULTS.sub(" ", passage))
    quoted, position = [], 0
    for number, claim in enumerate(claims, start=1):
        if not isinstance(claim, str):
            if not claim:
                raise FindingError(f"claim {number} of its check is false, in: {text}")
            continue
        whole = rf"(?<!\w)(?<!\d[.,]){re.escape(_plain(claim))}(?!\w|[.,]\d)"
        if not (found := re.compile(whole, re.I).search(text, position)):
            raise FindingError(f"the data give {claim!r}, which is not next in: {text[position:]}")
        quoted.append(found.span())
        position = found.end()
    for figure in _NUMBER.finditer(text):
        if not any(start <= figure.start() and figure.end() <= end for start, end in quoted):
            raise FindingError(f"nothing checks the number {figure[0]} in: {text}")


def _plain(text: str) -> str:
    return " ".join(re.sub(r"[*\[]", "", text).replace("\N{MINUS SIGN}", "-").split())
