"""Maps in plain longitude and latitude."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm

from epitravel.datasets.outlines import Outlines
from epitravel.display.figures import GREY, INK, panel, short_number

__all__ = ["map_panel", "outline_rows", "shade_places"]


def map_panel(outlines: Outlines, title: str = "", *, size: str = "normal") -> Axes:
    """Return axes with the outlines drawn, stretched so that shapes look right."""
    axes = panel("Longitude (°E)", "Latitude (°N)", size=size, title=title)
    rings = [ring for parts in outlines.values() for ring in parts]
    for ring in rings:
        axes.plot(*ring.T, color=GREY, linewidth=0.6, linestyle="-", zorder=1.5)
    middle = np.concatenate(rings)[:, 1].mean() if rings else 0.0
    axes.set_aspect(1 / np.cos(np.radians(middle)), adjustable="datalim")
    return axes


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
