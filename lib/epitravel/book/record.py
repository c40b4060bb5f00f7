"""The committed record of a real-data run. Renew it with `python -m epitravel.book.record`."""

import pandas as pd

from epitravel._paths import BOOK
from epitravel.datasets.sources import fetch_sources
from epitravel.papers import claims
from epitravel.papers.scorecard import RECORD, scorecard, verdict_counts

REPORT = BOOK / "docs" / "reproduction.md"
_EXAMPLES_PER_GAP = 6
_PREFACE = """# Reproduction

Generated from a run on the real data by `python -m epitravel.book.record`; do not edit. Every row
is in [`data/reproduction.csv`](../data/reproduction.csv), and the book's scorecard page defines
the verdicts. The tests fail when any of these is out of date.
"""
_ABOUT_CLAIMS = """## Main claims

*Calibration* marks a number that we used to infer a setting, so that matching it proves nothing.
"""
_ABOUT_COUNTS = """## Counts

A count of cells is not a count of findings. Many cells repeat one another, as when six models share
their coefficients, or only restate the paper's inputs. Do not add them up over papers.
"""


def report(scores: pd.DataFrame, main_claims: pd.DataFrame) -> str:
    counts = verdict_counts(scores)
    parts = [_PREFACE, _ABOUT_CLAIMS]
    for paper, rows in main_claims.groupby("paper", sort=False):
        table = rows.drop(columns="paper").rename(columns={"claim": f"{paper.title()} claims"})
        parts.append(_markdown(table))
    parts += [_ABOUT_COUNTS, _markdown(counts.assign(total=counts.sum(axis=1)).reset_index())]
    for paper, rows in scores[scores["cause"] != ""].groupby("paper", sort=False):
        parts.append(f"## Gaps: {paper.title()}\n")
        gaps = [
            _gap(source, cause, gap)
            for (source, cause), gap in rows.groupby(["source", "cause"], sort=False)
        ]
        parts.append(_markdown(pd.DataFrame(gaps)))
    return "\n".join(parts)


def _gap(source: str, cause: str, rows: pd.DataFrame) -> dict[str, str]:
    computed = rows[rows["verdict"] != "no data"]
    pairs = [
        f"{row.claim}: {row.published} → {row.computed or 'none'}" for row in computed.itertuples()
    ]
    if len(pairs) > _EXAMPLES_PER_GAP:
        pairs[_EXAMPLES_PER_GAP:] = [f"and {len(pairs) - _EXAMPLES_PER_GAP} more"]
    tally = ", ".join(
        f"{count} {verdict}"
        for verdict, count in rows["verdict"].value_counts().sort_index().items()
    )
    return {
        "source": source,
        "verdicts": tally,
        "cause": cause,
        "published → computed": "<br>".join(pairs),
    }


def _markdown(table: pd.DataFrame) -> str:
    rows = [table.columns, ["---"] * table.shape[1], *table.to_numpy()]
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)


if __name__ == "__main__":
    fetch_sources()
    real_run = scorecard()
    real_run.to_csv(RECORD, index=False, lineterminator="\n")
    found = claims.main_claims(real_run)
    found.to_csv(claims.RECORD, index=False, lineterminator="\n")
    REPORT.write_text(report(real_run, found), encoding="utf-8", newline="\n")
