"""What a chapter shows, marked wherever its data are simulated."""

import html
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache

import pandas as pd
from IPython.display import HTML, Markdown, display
from matplotlib.axes import Axes

from epitravel._building import BUILDING
from epitravel._findings import PASSAGE, verify_passage
from epitravel._paths import STATIC
from epitravel.datasets.sources import HOW_TO_FETCH
from epitravel.display._exercises import mark_answer
from epitravel.display._tables import table_html
from epitravel.display.explorer import Chart, Control, Explorer, View
from epitravel.display.figures import inline_svg
from epitravel.display.scene import Scene
from epitravel.errors import FitError, InputError, collected_notices, without_notices

__all__ = ["Page"]

_SIMULATED = '<span class="simulated">Simulated data</span> '
_REAL = '<span class="real">About the real data</span>'


class Page:
    """Shows prose, figures, tables and explorers, the same in the site and in JupyterLab.

    If `simulated`, everything shown carries a label, and `finding` shows nothing. Turn `findings`
    off when a chapter runs on other real data than those it was written about.
    """

    def __init__(self, *, simulated: bool = False, findings: bool = True) -> None:
        self.simulated = simulated
        self._findings = findings and not simulated
        self._said: set[str] = set()
        self._label = _SIMULATED if simulated else ""

    def banner(self, extent: str = "This page runs") -> None:
        """Say that the real data are missing, if they are."""
        if self.simulated:
            advice = html.escape(HOW_TO_FETCH).replace(
                "`epitravel fetch`", "<code>epitravel fetch</code>"
            )
            show_html(
                f'<p class="data-note">{_SIMULATED}The source files are missing. {extent} on a '
                "simulated outbreak with invented names, and each such result is labelled. The "
                f"story, the takeaways and every passage marked {_REAL} describe the real "
                f"outbreak, not those results. {advice}</p>"
            )

    def say(self, markdown: str) -> None:
        """Show prose that is true of whatever data it was computed from."""
        label = "*Simulated data.* " if self.simulated else ""
        paragraphs = markdown.strip().split("\n\n")
        display(Markdown("\n\n".join(label + paragraph for paragraph in paragraphs)))

    def finding(self, markdown: str) -> None:
        """Show prose that interprets the real outbreak, unless this page has other data."""
        if self._findings:
            self.say(markdown)
        elif self.simulated:
            show_html('<p class="omitted">A passage on the real data is left out here.</p>')

    def print(self, *lines: str) -> None:
        """Print results, a line each, and say so if they are simulated."""
        if self.simulated:
            lines = ("Simulated data:", *lines)
        print(*lines, sep="\n")

    def verify(self, claims: Callable[[], Iterable[object]]) -> None:
        """Decorate the check of the Markdown finding above it; only a real-data build runs it.

        `claims` returns the passage's numbers and names as text, in order, among conditions that
        must be true. The build fails if they and the passage disagree.
        """
        passage = claims.__globals__.pop(PASSAGE, None)
        if self.simulated:
            where = "" if passage else " (the passage above)"
            show_html(f'<p class="real-note">{_REAL}{where}</p>')
        elif passage is not None and self._findings:
            with without_notices():
                verify_passage(passage, claims())

    def check(self, exercise: str, answer: Callable[..., object]) -> None:
        """Try a student's function on examples, and say that it is right or give a hint."""
        state, remark = mark_answer(exercise, answer)
        show_html(
            f'<p class="check {state.lower().replace(" ", "-")}">'
            f"<strong>{state}.</strong> {html.escape(remark)}</p>"
        )

    def figure(
        self,
        axes: Axes | Sequence[Axes],
        caption: str,
        alt: str,
        *,
        fold: bool = False,
        number: str = "",
    ) -> None:
        """Show panels under one caption. `alt` says what is drawn, for those who cannot see it."""
        caption = _numbered(caption, number)
        drawn = [axes] if isinstance(axes, Axes) else list(axes)
        prefix = "Simulated data. " if self.simulated else ""
        images = "".join(
            inline_svg(one, prefix + ". ".join(filter(None, [one.get_title("left"), alt])))
            for one in drawn
        )
        body = f'<div class="panels">{images}</div>'
        if fold:
            self._fold(caption, body)
        else:
            show_html(
                f'<figure class="plot">{body}'
                f"<figcaption>{self._caption(caption)}</figcaption></figure>"
            )

    def table(
        self,
        table: pd.DataFrame,
        caption: str,
        decimals: int | Mapping[str, int] = 2,
        *,
        fold: bool = False,
    ) -> None:
        """Show a table with a CSV download. If `fold`, only the caption shows at first."""
        body = table_html(table, caption, decimals, "simulated " if self.simulated else "")
        if fold:
            self._fold(caption, body)
        else:
            show_html(f'<p class="table-caption">{self._caption(caption)}</p>{body}')

    def explore(
        self,
        view: Callable[..., View],
        chart: Chart | Sequence[Scene],
        controls: Mapping[str, Control],
        caption: str,
        *,
        number: str = "",
    ) -> None:
        """Show `chart`, redrawn from `view` whenever a control moves.

        `view` takes the controls' values by name, and returns the chart's rows and a one-line
        readout. Layers with no data of their own draw those rows; for a `Scene`, return its
        marks. A list of scenes is stacked, and takes a list of marks for each. In JupyterLab
        `view` runs live; for the site it is run on every combination of values beforehand.
        """
        caption = _numbered(caption, number)
        explorer = Explorer(view, chart, controls)
        if os.environ.get(BUILDING):
            show_html(explorer.to_html(self._caption(caption), html.escape(caption)))
        else:
            display(explorer.to_widget(self._caption(caption)))

    @contextmanager
    def notices(self) -> Iterator[None]:
        """Show the notices raised inside the block as part of the page, each once."""
        with collected_notices() as notices:
            yield
        # The site says a thing once per page; a notebook's cell may be run again, and repeats it.
        said = self._said if os.environ.get(BUILDING) else set()
        for text in map(html.escape, notices):
            if text not in said:
                said.add(text)
                show_html(f'<p class="notice">{self._label}<strong>Notice:</strong> {text}.</p>')

    @contextmanager
    def attempt(self, method: str) -> Iterator[None]:
        """Show the block's notices and, if its data will not do, say why instead of stopping."""
        with self.notices():
            try:
                yield
            except (InputError, FitError) as error:
                cause = html.escape(str(error).rstrip("."))
                show_html(
                    f'<p class="data-note">{self._label}<strong>{html.escape(method)} cannot run '
                    f"on these files:</strong> {cause}. The page goes on without it.</p>"
                )

    def _fold(self, caption: str, body: str) -> None:
        show_html(
            f'<details class="fold"><summary>{self._caption(caption)}</summary>{body}</details>'
        )

    def _caption(self, text: str) -> str:
        title, stop, rest = html.escape(text).partition(". ")
        return f"{self._label}<strong>{title}{stop}</strong>{rest}"


def _numbered(caption: str, number: str) -> str:
    return f"Figure {number}: {caption}" if number else caption


def show_html(content: str) -> None:
    """The site links the style sheet once; a notebook has to carry it in each output."""
    style = "" if os.environ.get(BUILDING) else f"<style>{_style_sheet()}</style>"
    display(HTML(f'{style}<div class="epitravel mathjax_ignore">{content}</div>'))


@cache
def _style_sheet() -> str:
    return (STATIC / "outputs.css").read_text(encoding="utf-8")
