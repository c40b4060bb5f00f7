"""Labels that stand by their lines and points in a matplotlib figure, in place of a legend."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.lines import Line2D
from matplotlib.text import Annotation

from epitravel.display import _labels

DIRECT = "direct label"
# The placing is measured for text 12 pixels high.
_FONT_SIZE, _PIXELS_PER_POINT = 9, 12 / 9


def label_lines(axes: Axes, colour_for: Callable[[str], str]) -> None:
    """Move the name of each line from the legend to a label of its own."""
    for line in axes.lines:
        name = str(line.get_label())
        if not name.startswith("_") and line.get_linestyle() != "None":
            colour = colour_for(str(line.get_color()))
            label = axes.annotate(
                name, (0, 0), (0, 0), "axes fraction", "offset points", gid=DIRECT, color=colour
            )
            label.set(label=f"_{id(line)}", fontweight="bold", in_layout=False)
            line.set_label(f"_{id(line)}")


def settle_labels(axes: Axes) -> None:
    """Find room for each direct label, in a figure that has been laid out."""
    texts = [t for t in axes.texts if isinstance(t, Annotation) and t.get_gid() == DIRECT]
    if not texts:
        return
    for text in texts:
        text.set(fontsize=_FONT_SIZE, verticalalignment="center", zorder=5)
    axes.apply_aspect()
    zoom = _PIXELS_PER_POINT * 72 / axes.figure.dpi
    corner, size = axes.bbox.min, tuple(np.multiply(axes.bbox.size, zoom))

    def pixels(on_screen: np.ndarray) -> np.ndarray:
        return (np.reshape(on_screen, (-1, 2)) - corner) * zoom

    def ink_of(line: Line2D) -> np.ndarray:
        points = pixels(line.get_transform().transform(line.get_xydata()))
        return points if line.get_linestyle() == "None" else _labels.traced(points, size)

    lines = {line.get_label(): ink_of(line) for line in axes.lines}
    dots = [
        pixels(axes.transData.transform(each.get_offsets()))
        for each in axes.collections
        if isinstance(each, PathCollection)
    ]
    wanted = {}
    for text in texts:
        if text.get_label() not in lines:
            at = [axes.convert_xunits(text.xy[0]), axes.convert_yunits(text.xy[1])]
            anchors = pixels(axes.transData.transform(np.array(at, dtype=float)))
        else:
            traced = lines[text.get_label()]
            anchors = _labels.along(traced) if len(traced) else traced
        text.set_visible(len(anchors) > 0 and bool(np.isfinite(anchors).all()))
        if text.get_visible():
            wanted[text] = _labels.Label(text.get_text(), anchors, 1.0)
    ink = np.vstack([np.empty((0, 2)), *lines.values(), *dots])
    for text, spot in zip(wanted, _labels.place(list(wanted.values()), ink, size), strict=True):
        if text.get_label() in lines:
            text.xy = tuple(spot.anchor / size)
        text.set_position((spot.dx / _PIXELS_PER_POINT, spot.dy / _PIXELS_PER_POINT))
        text.set(horizontalalignment=spot.align)
