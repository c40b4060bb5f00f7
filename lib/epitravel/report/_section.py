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
    """`answer`, `facts` and `trust` are plain text for the summary. The rest is HTML.

    `grade` is "fair", "weak" or "untested", or empty if there is nothing to judge. The `picture`
    follows the answer, and the `body` comes after the summary.
    """

    answer: str
    grade: str = ""
    trust: str = ""
    body: list[str] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)
    picture: str = ""


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def figure(panels: Axes | list[Axes], title: str, note: str) -> str:
    drawn = "".join(
        inline_svg(axes, ": ".join(filter(None, [title, axes.get_title("left")])))
        for axes in (panels if isinstance(panels, list) else [panels])
    )
    return (
        f'<figure><div class="panels">{drawn}</div>'
        f"<figcaption><strong>{escape(title)}.</strong> {escape(note)}</figcaption></figure>"
    )


def table(rows: pd.DataFrame, title: str, decimals: int | dict[str, int] = 0) -> str:
    """A long table shows its first rows until asked for more."""
    long = " long" if len(rows) > _ROWS_IN_VIEW else ""
    return (
        f'<div class="sortable{long}">'
        f'<p class="table-caption"><strong>{escape(title)}</strong></p>'
        f"{table_html(rows, title, decimals)}</div>"
    )
