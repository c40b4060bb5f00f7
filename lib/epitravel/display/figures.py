"""Figures that stay legible on a phone, in both themes and in print.

Each panel is a small figure of its own, so that panels sit side by side on a wide screen and
stack on a narrow one without their text shrinking. A wide panel fills the column, and so is drawn
a second time for phones.
"""

import html
import io
import re
from collections.abc import Iterable
from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import is_color_like, to_hex, to_rgb
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from epitravel.display._direct_labels import DIRECT, label_lines, settle_labels

__all__ = [
    "BLUE",
    "COLOURS",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "RED",
    "name_points",
    "panel",
    "panels",
]

# Okabe and Ito's palette, which survives colour blindness, less its yellow and its black.
BLUE, ORANGE, GREEN, RED, PINK, SKY = (
    "#2a85c4",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
)
GREY = "#8a8f98"
COLOURS = (BLUE, ORANGE, GREEN, RED, PINK, SKY, GREY)
# Whatever is drawn in this colour takes the colour of the page's text.
INK = "#1f2329"
# The site's text and background in each theme, and the contrast that small text needs.
_THEMES, _LEGIBLE = (("#222832", "#ffffff"), ("#ced6dd", "#14181e")), 4.5

_DASHES = ("-", "--", "-.", ":", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 1)))
_INCHES = {"normal": (4.0, 2.8), "tall": (4.0, 4.2), "small": (2.0, 1.8), "wide": (7.4, 3.5)}
_PHONE_INCHES = (3.7, 3.2)
_LEGEND_ROW_INCHES = 0.2
_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=_DASHES),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "font.size": 10,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 4,
    "svg.fonttype": "none",
    "svg.hashsalt": "epitravel",
    # Place names are text, even if they hold dollar signs.
    "text.parse_math": False,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
} | dict.fromkeys(
    ("axes.edgecolor", "axes.labelcolor", "text.color", "xtick.color", "ytick.color"), INK
)


def panel(x: str = "", y: str = "", *, size: str = "normal", **settings: object) -> Axes:
    """Return new axes labelled `x` and `y`, of size "normal", "tall", "small" or "wide".

    Other keywords go to `Axes.set`. Whatever is plotted with a label gets a legend entry, except
    that in a wide panel lines are solid and are labelled where they run.
    """
    mpl.rcParams.update(_STYLE)
    axes = Figure(figsize=_INCHES[size], layout="constrained").add_subplot()
    axes.set(xlabel=x, ylabel=y, **settings)
    if size == "wide":
        axes.set_prop_cycle(color=COLOURS)
    return axes


def panels(
    titles: list[str], x: str, y: str, *, size: str = "normal", **settings: object
) -> list[Axes]:
    """Return one `panel` for each title."""
    return [panel(x, y, size=size, title=title, **settings) for title in titles]


def name_points(axes: Axes, x: Iterable[Any], y: ArrayLike, names: Iterable[str]) -> None:
    """Write each name beside its point or, if other dots are near, on a leader from it."""
    for across, up, name in zip(x, np.asarray(y), names, strict=True):
        axes.annotate(
            name, (across, up), (0, 0), textcoords="offset points", gid=DIRECT, in_layout=False
        )


@cache
def label_colour(colour: str) -> str:
    """Return the CSS colour of a mark's label: its own, with enough of the page's ink to be read.

    No one colour can be read on both white and black, but the ink changes with the theme.
    """
    if colour == INK:
        return "currentColor"
    if not is_color_like(colour):
        return colour
    own = np.array(to_rgb(colour))
    for percent in range(100, 0, -5):
        share = percent / 100
        if all(
            _contrast(share * own + (1 - share) * np.array(to_rgb(ink)), paper) >= _LEGIBLE
            for ink, paper in _THEMES
        ):
            return f"color-mix(in srgb, {to_hex(colour)} {percent}%, currentColor)"
    return "currentColor"


def _contrast(text: np.ndarray, paper: str) -> float:
    """Return the contrast ratio of WCAG 2."""
    both = np.array([text, to_rgb(paper)])
    linear = np.where(both <= 0.04045, both / 12.92, ((both + 0.055) / 1.055) ** 2.4)
    darker, lighter = np.sort(linear @ [0.2126, 0.7152, 0.0722]) + 0.05
    return float(lighter / darker)


def inline_svg(axes: Axes, alt: str) -> str:
    figure = axes.figure
    assert isinstance(figure, Figure)
    if axes.axison and not (axes.get_xlabel() and axes.get_ylabel()):
        raise ValueError(f"both axes need a label in the figure described as {alt!r}")
    width, height = figure.get_size_inches()
    small, wide = (width == _INCHES[size][0] for size in ("small", "wide"))
    for axis in (axes.xaxis, axes.yaxis):
        _plain_ticks(axis, most=2 if small else 4)
    if wide:
        label_lines(axes)
    _add_legend(figure, axes)
    if small:
        size = "small"
    elif wide:
        size = "wide"
    else:
        size = "panel"
    svg = _svg(figure, axes, alt, size)
    if wide:
        usual = figure.get_size_inches()
        shape = height / width * _PHONE_INCHES[0] if axes.get_aspect() != "auto" else 0
        figure.set_size_inches(
            _PHONE_INCHES[0], shape or _PHONE_INCHES[1] + usual[1] - _INCHES["wide"][1]
        )
        svg += _svg(figure, axes, alt, "narrow")
        figure.set_size_inches(*usual)
    return svg


def _svg(figure: Figure, axes: Axes, alt: str, kind: str) -> str:
    if layout := figure.get_layout_engine():
        layout.execute(figure)
    settle_labels(axes)
    buffer = io.StringIO()
    # A figure that has a layout engine is laid out again, and drawn twice, on being saved.
    figure.set_layout_engine(None)
    figure.savefig(buffer, format="svg", transparent=True, dpi=160)
    figure.set_layout_engine(layout)
    svg = buffer.getvalue()
    # The style sheet and the group ids would leak into the page and clash between figures.
    svg = re.sub(
        r"<metadata>.*?</metadata>|<style.*?</style>", "", svg[svg.index("<svg") :], flags=re.S
    )
    label = rf'(<g id="{DIRECT}">\s*<text [^>]*?fill: )(#\w+)'
    svg = re.sub(label, lambda found: found[1] + label_colour(found[2]), svg)
    svg = re.sub(r'<g id="[^"]*"', "<g", svg).replace(f": {INK}", ": currentColor")
    svg = re.sub(r"(?: ?font-family: [^;\"]*;?)", "", re.sub(r"\s+", " ", svg))
    # A hundredth of a point is precise enough, and nearly halves the size.
    svg = re.sub(r' [dxy]="[^"]*"', lambda shape: re.sub(r"(\.\d\d)\d+", r"\1", shape[0]), svg)
    opening = f'<svg role="img" aria-label="{html.escape(alt)}" class="{kind}"'
    return svg.replace("<svg", opening, 1)


def _plain_ticks(axis: Axis, most: int) -> None:
    if isinstance(axis.get_major_formatter(), dates.AutoDateFormatter):
        first, last = axis.get_view_interval()
        step = (
            7 * np.ceil((last - first) / 7.5 / most)
            if last - first > 10
            else np.ceil((last - first) / most)
        )
        axis.set_ticks(np.arange(np.ceil(first + (last - first) * 0.04), last, step))
        axis.set_major_formatter(lambda day, _: f"{dates.num2date(day):%d %b}".lstrip("0"))
    elif axis.get_scale() in ("log", "symlog"):
        low, high = sorted(axis.get_view_interval())
        if axis.get_scale() == "log" and high / low < 60:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(lambda value, _: short_number(value))
        axis.set_minor_locator(ticker.NullLocator())


def short_number(value: float) -> str:
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"


def _add_legend(figure: Figure, axes: Axes) -> None:
    labels = axes.get_legend_handles_labels()[1]
    if labels and not figure.legends:
        columns = int(np.clip(52 // (max(map(len, labels)) + 5), 1, 5))
        figure.legend(
            loc="outside lower center", ncols=columns, columnspacing=0.8, handletextpad=0.5
        )
        figure.set_figheight(
            figure.get_figheight() + _LEGEND_ROW_INCHES * np.ceil(len(labels) / columns)
        )
