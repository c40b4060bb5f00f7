"""Maps in plain longitude and latitude."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.path import Path
from numpy.typing import ArrayLike

from epitravel.datasets.outlines import Outlines
from epitravel.display.figures import GREY, INK, panel, short_number

__all__ = ["map_panel", "outline_rows", "shade_places", "wide_map"]

_MARGIN, _TALLEST = 0.1, 0.8
# Land that reaches further beyond the points, as a share of their span, is shown in close-up.
_OVERHANG, _COAST = 0.5, 0.01


def map_panel(outlines: Outlines, title: str = "", *, size: str = "normal") -> Axes:
    """Return axes with the outlines drawn, stretched so that shapes look right."""
    axes = panel("Longitude (°E)", "Latitude (°N)", size=size, title=title)
    rings = [ring for parts in outlines.values() for ring in parts]
    for ring in rings:
        axes.plot(*ring.T, color=GREY, linewidth=0.6, linestyle="-", zorder=1.5)
    middle = np.concatenate(rings)[:, 1].mean() if rings else 0.0
    axes.set_aspect(1 / np.cos(np.radians(middle)), adjustable="datalim")
    return axes


def wide_map(outlines: Outlines, longitude: ArrayLike, latitude: ArrayLike) -> Axes:
    """Return a map without axes that fills the column, cropped to these points' land."""
    across, up, aspect = map_extent(outlines, longitude, latitude)
    axes = panel(size="wide", xlim=across, ylim=up)
    axes.set_axis_off()
    axes.figure.set_figheight(aspect * axes.figure.get_figwidth())  # type: ignore[union-attr]
    for ring in (ring for parts in outlines.values() for ring in parts):
        axes.fill(*ring.T, facecolor=(GREY, 0.1), edgecolor=GREY, linewidth=0.6)
    axes.set_aspect(aspect * (across[1] - across[0]) / (up[1] - up[0]))
    return axes


def map_extent(
    outlines: Outlines, longitude: ArrayLike, latitude: ArrayLike
) -> tuple[tuple[float, float], tuple[float, float], float]:
    """Return limits around the points, and the height over the width at which shapes look right.

    The land that a point lies on is kept whole, unless it is far larger than the points' span.
    """
    points = np.array([longitude, latitude], dtype=float).T
    first, last = points.min(axis=0), points.max(axis=0)
    reach = max((last - first).max(), 1)
    corners = [first - _MARGIN / 2 * reach, last + _MARGIN / 2 * reach]
    for ring in (ring for parts in outlines.values() for ring in parts):
        overhang = max((first - ring).max(), (ring - last).max())
        if overhang <= _OVERHANG * reach and Path(ring).contains_points(points).any():
            corners += [ring.min(axis=0) - _COAST * reach, ring.max(axis=0) + _COAST * reach]
    middle = (np.min(corners, axis=0) + np.max(corners, axis=0)) / 2
    width, height = np.ptp(corners, axis=0)
    squeeze = np.cos(np.radians(middle[1]))
    # A tall map is widened, so that it fits on a screen.
    width = max(width, height / squeeze / _TALLEST)
    (west, south), (east, north) = (
        middle + side * np.array([width, height]) for side in (-0.5, 0.5)
    )
    return (west, east), (south, north), height / (width * squeeze)


def shade_places(
    axes: Axes,
    values: pd.Series,
    outlines: Outlines,
    points: Mapping[str, tuple[float, float]],
    label: str,
) -> None:
    """Colour each place on a log scale: its outline if it has one, otherwise a dot at its point."""
    scale = ScalarMappable(LogNorm(values[values > 0].min(), values.max(), clip=True), "viridis")
    for place, value in values.items():
        colour = scale.to_rgba(value)
        for ring in outlines.get(place, []):
            axes.fill(*ring.T, facecolor=colour)
        if place in points:
            axes.scatter(*points[place], s=70, color=colour, edgecolors=INK, linewidths=0.6)
    bar = axes.figure.colorbar(scale, ax=axes, label=label, location="bottom", shrink=0.8)
    bar.ax.xaxis.set_major_formatter(lambda value, _: short_number(value))
    bar.minorticks_off()


def outline_rows(outlines: Outlines) -> pd.DataFrame:
    """Return the outlines as `longitude`, `latitude`, `ring` and `step`, for a line chart."""
    rings = [ring for parts in outlines.values() for ring in parts]
    rows = [
        (*point, number, step)
        for number, ring in enumerate(rings)
        for step, point in enumerate(ring)
    ]
    return pd.DataFrame(rows, columns=["longitude", "latitude", "ring", "step"], dtype=float).round(
        2
    )
