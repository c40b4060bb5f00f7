"""The scorecard: bars for a glance, and tables to drill into."""

import html

import pandas as pd

from epitravel.display._tables import csv_link, table_html, verdict_badge
from epitravel.display.page import show_html
from epitravel.papers.claims import main_claims
from epitravel.papers.scorecard import (
    is_complete,
    recorded_scorecard,
    scorecard,
    verdict_counts,
)
from epitravel.papers.sheet import COLUMNS

__all__ = ["real_scores", "show_claims", "show_score_bars", "show_score_tables"]

_RECORDED = (
    '<p class="data-note"><strong>Recorded.</strong> This build lacks some source files, so these '
    "results come from the project's record of a run on the real data. They were not computed "
    "now.</p>"
)


def real_scores(*papers: str) -> pd.DataFrame:
    """Return the real-data scorecard: computed now if the files are here, otherwise the record.

    A recorded table has a `recorded` column, so that whatever shows it also says so.
    """
    scores = scorecard(*papers)
    return scores if is_complete(scores) else recorded_scorecard(*papers).assign(recorded=True)


def show_claims(scores: pd.DataFrame) -> None:
    """Show the main claims of the papers in `scores`, each with our verdict and its reason."""
    claims = main_claims(scores)
    claims["ours"] = claims["ours"].mask(claims["verdict"] == "no data", "not computed")
    items = "".join(
        f"<li><p>{verdict_badge(row.verdict)} <strong>{html.escape(row.claim)}.</strong></p>"
        f"<p><span>Published: {html.escape(row.published)}.</span> "
        f"<span>Ours: {html.escape(row.ours)}.</span></p>"
        f"<p>{html.escape(row.reason)}</p></li>"
        for row in claims.itertuples()
    )
    show_html(f'{_origin(claims)}<ul class="claims">{items}</ul>')


def show_score_bars(scores: pd.DataFrame) -> None:
    """Show one bar of verdicts for each paper."""
    rows = []
    for paper, counts in verdict_counts(scores).iterrows():
        parts = "".join(
            f'<span class="{verdict.replace(" ", "-")}" style="flex-grow:{count}"></span>'
            for verdict, count in counts.items()
        )
        rows.append(
            f'<div class="score"><strong>{paper.title()}</strong> '
            f"<span>{counts.sum():,} numbers</span>"
            f'<div class="score-bar" aria-hidden="true">{parts}</div>'
            f"<div>{_badges(counts)}</div></div>"
        )
    show_html(_origin(scores) + "".join(rows))


def show_score_tables(scores: pd.DataFrame) -> None:
    """Show every row, folded under the table or section of the paper that prints it."""
    parts = [_origin(scores)]
    for paper, rows in scores.groupby("paper", sort=False):
        label = f"{'recorded ' if 'recorded' in scores else ''}{paper} "
        for source, counts in verdict_counts(rows, "source").iterrows():
            part = rows[rows["source"] == source]
            parts.append(
                f'<details class="fold"><summary>{html.escape(source)} {_badges(counts)}</summary>'
                f"{_with_shared_notes(part, source, label)}</details>"
            )
        parts.append(csv_link(rows[COLUMNS], label + "scorecard", "Download all these rows as CSV"))
    show_html("".join(parts))


def _with_shared_notes(rows: pd.DataFrame, source: str, label: str) -> str:
    """A long note that many rows share is printed once, above them, under a letter."""
    general = rows["note"].str.replace(r"\s*Gap [+-]?[\d.]+( days)?\.\s*", "", regex=True)
    letters = {
        note: chr(ord("a") + number) for number, note in enumerate(general[general != ""].unique())
    }
    notes = "".join(f"<p>({letter}) {html.escape(note)}</p>" for note, letter in letters.items())
    short = [
        full.replace(note, f"({letters[note]})") if note else full
        for full, note in zip(rows["note"], general, strict=True)
    ]
    return notes + table_html(rows[COLUMNS[2:]].assign(note=short), source, csv_label=label)


def _badges(counts: pd.Series) -> str:
    return " ".join(verdict_badge(verdict, count) for verdict, count in counts.items() if count)


def _origin(scores: pd.DataFrame) -> str:
    return _RECORDED if "recorded" in scores else ""
