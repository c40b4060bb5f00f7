"""One part of the page, and the pieces that it is made of. All text is escaped here."""

from dataclasses import dataclass, field
from html import escape

import pandas as pd
from matplotlib.axes import Axes

from epitravel.display._tables import table_html
from epitravel.display.figures import inline_svg

_ROWS_IN_VIEW = 10


@dataclass
class Section:
    """`answer` and `trust` are plain text for the summary, and `body` is HTML.

    `grade` is "fair", "weak" or "untested", or empty if there is nothing to judge.
    """

    answer: str
    grade: str = ""
    trust: str = ""
    body: list[str] = field(default_factory=list)


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def figure(axes: Axes, title: str, note: str) -> str:
    return (
        f'<figure><div class="panels">{inline_svg(axes, title)}</div>'
        f"<figcaption><strong>{escape(title)}.</strong> {escape(note)}</figcaption></figure>"
    )


def table(rows: pd.DataFrame, title: str, decimals: int | dict[str, int] = 2) -> str:
    """A long table shows its first rows until asked for more."""
    long = " long" if len(rows) > _ROWS_IN_VIEW else ""
    dated = " backtest" if "origin" in rows else ""
    return (
        f'<div class="sortable{long}{dated}">'
        f'<p class="table-caption"><strong>{escape(title)}</strong></p>'
        f"{table_html(rows, title, decimals)}</div>"
    )


def in_words(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def count(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if round(number) == 1 else 's'}"


def date_text(date: pd.Timestamp) -> str:
    return f"{date.day} {date:%B %Y}"
