"""Boxes and arrows."""

from collections.abc import Collection, Mapping

import numpy as np
from matplotlib.axes import Axes

from epitravel.display.figures import BLUE, INK, panel

__all__ = ["flow_diagram"]

_Arrow = tuple[str, str, str]


def flow_diagram(
    boxes: Mapping[str, tuple[float, float]],
    arrows: Collection[_Arrow],
    dashed: Collection[_Arrow] = (),
) -> Axes:
    """Draw each box's text at its position, and each (from, to, label) as an arrow."""
    positions = np.array(list(boxes.values()))
    (left, bottom), (right, top) = positions.min(axis=0) - 0.35, positions.max(axis=0) + 0.35
    axes = panel(xlim=(left, right), ylim=(bottom, top))
    axes.set_axis_off()
    frame = {"boxstyle": "round,pad=0.4", "facecolor": (BLUE, 0.15), "edgecolor": BLUE}
    drawn = {
        text: axes.text(*at, text, ha="center", va="center", bbox=frame)
        for text, at in boxes.items()
    }
    for start, end, label in arrows:
        style = {
            "arrowstyle": "-|>",
            "color": INK,
            "linestyle": "--" if (start, end, label) in dashed else "-",
            "patchA": drawn[start].get_bbox_patch(),
            "patchB": drawn[end].get_bbox_patch(),
        }
        axes.annotate("", boxes[end], boxes[start], arrowprops=style, zorder=4)
        level = boxes[start][1] == boxes[end][1]
        middle = tuple(np.mean([boxes[start], boxes[end]], axis=0))
        axes.annotate(
            label,
            middle,
            (0, 5) if level else (7, -7),
            textcoords="offset points",
            ha="center" if level else "left",
            fontsize=9,
        )
    return axes
