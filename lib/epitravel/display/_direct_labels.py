"""Labels that stand by their lines and points in a matplotlib figure, in place of a legend."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from matplotlib.textpath import text_to_path

from epitravel.display import _labels

DIRECT, _LEADER = "direct label", "leader"
# The placing is measured for text 12 pixels high.
_FONT_SIZE, _PIXELS_PER_POINT = 9, 12 / 9
_ALIGNMENTS = {-1: "right", 0: "center", 1: "left"}


def label_lines(axes: Axes) -> None:
    """Move the name of each line from the legend to a label of its own."""
    for line in axes.lines:
        name = str(line.get_label())
        if not name.startswith("_") and line.get_linestyle() != "None":
            label = axes.annotate(
                name, (0, 0), (0, 0), "axes fraction", "offset points", gid=DIRECT
            )
            label.set(label=f"_{id(line)}", color=line.get_color(), weight="bold", in_layout=False)
            line.set_label(f"_{id(line)}")


def settle_labels(axes: Axes) -> None:
    """Find room for each direct label, in a figure that has been laid out."""
    texts = [t for t in axes.texts if isinstance(t, Annotation) and t.get_gid() == DIRECT]
    if not texts:
        return
    for leader in [line for line in axes.lines if line.get_gid() == _LEADER]:
        leader.remove()
    axes.apply_aspect()
    size = np.multiply(axes.bbox.size, _PIXELS_PER_POINT * 72 / axes.figure.dpi)
    lines = {line.get_label(): number for number, line in enumerate(axes.lines)}
    labels = []
    for text in texts:
        text.set(fontsize=_FONT_SIZE, verticalalignment="center", zorder=5)
        font = text.get_fontproperties()
        width = text_to_path.get_text_width_height_descent(text.get_text(), font, ismath=False)[0]
        line, anchor = lines.get(text.get_label()), None
        if line is None:
            at = [axes.convert_xunits(text.xy[0]), axes.convert_yunits(text.xy[1])]
            anchor = _shares(axes, axes.transData.transform(np.array(at, dtype=float)))
        labels.append(_labels.Label(width * _PIXELS_PER_POINT, line, anchor))
    spots = _labels.place(labels, _shapes(axes), [_labels.Frame(*size)])
    for text, label, spot in zip(texts, labels, spots, strict=True):
        text.set_visible(spot is not None)
        if spot is None:
            continue
        if label.shape is not None:
            text.xy = tuple(spot.anchor)
        across, up = _labels.side(spot.direction)
        offset = spot.direction * (spot.radius + spot.reach) + [0, up * _labels.HEIGHT / 2]
        text.set(position=offset / _PIXELS_PER_POINT, horizontalalignment=_ALIGNMENTS[across])
        if spot.has_leader:
            _draw_leader(axes, text, spot, size)


def _shares(axes: Axes, on_screen: np.ndarray) -> np.ndarray:
    return (np.ma.filled(on_screen, np.nan).reshape(-1, 2) - axes.bbox.min) / axes.bbox.size


def _shapes(axes: Axes) -> list[_labels.Shape]:
    """Return a shape for each of the axes' lines, in order, and then for each scatter."""
    shapes = []
    for line in axes.lines:
        points = _shares(axes, line.get_transform().transform(line.get_path().vertices))
        if line.get_linestyle() == "None":
            radius = line.get_markersize() / 2 * _PIXELS_PER_POINT
            shapes.append(_labels.Shape("dots", points, radius))
        else:
            shapes.append(_labels.Shape("line", points))
    for scatter in axes.collections:
        if isinstance(scatter, PathCollection):
            points = _shares(axes, axes.transData.transform(scatter.get_offsets()))
            radii = np.resize(np.sqrt(scatter.get_sizes()), len(points)) / 2 * _PIXELS_PER_POINT
            shapes.append(_labels.Shape("dots", points, radii))
    return shapes


def _draw_leader(axes: Axes, text: Annotation, spot: _labels.Spot, size: np.ndarray) -> None:
    ring = spot.radius + _labels.RING if spot.radius else 0
    ends = spot.anchor + np.outer([ring, spot.radius + spot.reach - 1], spot.direction) / size
    parts = [Line2D(*ends.T, linewidth=0.8, linestyle="-")]
    if ring:
        circle = Line2D(*spot.anchor[:, None], marker="o", fillstyle="none", markeredgewidth=0.8)
        circle.set_markersize(2 * ring / _PIXELS_PER_POINT)
        parts.append(circle)
    for part in parts:
        part.set(color=text.get_color(), transform=axes.transAxes, gid=_LEADER, zorder=4)
        part.set(in_layout=False, clip_on=False)
        axes.add_artist(part)
