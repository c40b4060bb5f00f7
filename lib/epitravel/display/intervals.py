"""Estimates with their intervals, one to a row."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from epitravel.display.figures import BLUE, GREY, INK, RED, panel

__all__ = ["interval_panel"]

_ROW_INCHES, _MARGIN_INCHES = 0.26, 0.9


def interval_panel(
    table: pd.DataFrame, x: str, y: str, *, tie: float, good: str = "low", **settings: object
) -> Axes:
    """Draw each row's estimate, lower end and upper end, which are the table's first columns.

    A dashed line marks the `tie` with the rival. An interval wholly on its `good` side, "low" or
    "high", is blue. One wholly on the other side is orange, and the rest are grey.
    """
    estimate, lower, upper = table.iloc[:, :3].to_numpy(dtype=float).T
    below, above = (BLUE, RED) if good == "low" else (RED, BLUE)
    colours = np.select([upper < tie, lower > tie], [below, above], GREY)
    axes = panel(x, y, size="wide", **settings)
    axes.figure.set_figheight(_MARGIN_INCHES + _ROW_INCHES * len(table))  # type: ignore[union-attr]
    rows = np.arange(len(table))
    axes.axvline(tie, color=INK, linestyle="--", linewidth=1)
    axes.hlines(rows, lower, upper, colors=list(colours), linewidth=2)
    axes.scatter(estimate, rows, c=colours, s=36, zorder=3)
    axes.set_yticks(rows, table.index)
    axes.set_ylim(len(table) - 0.4, -0.6)
    return axes
