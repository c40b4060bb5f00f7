"""Explorer charts that more than one chapter draws."""

import altair as alt
import pandas as pd

from epitravel.display.figures import GREY

__all__ = ["against_diagonal"]


def against_diagonal(
    points: alt.Chart, x: tuple[str, str], y: tuple[str, str], top: float
) -> alt.LayerChart:
    """Put `points` on equal log axes from 1 to `top`, with the line on which the two agree.

    `x` and `y` are each a column and its axis title.
    """
    scale = alt.Scale(type="log", domain=[1, top], nice=False, clamp=True)
    ticks = alt.Axis(values=[1, 10, 100, 1000, 10000])
    (across, x_title), (up, y_title) = x, y
    # With a key, Vega moves the points that it has drawn instead of making them anew.
    placed = points.transform_window(_position="row_number()").encode(
        key="_position:Q",
        x=alt.X(f"{across}:Q", title=x_title, scale=scale, axis=ticks),
        y=alt.Y(f"{up}:Q", title=y_title, scale=scale, axis=ticks),
    )
    line = alt.Chart(pd.DataFrame({"n": [1, top]})).mark_line(color=GREY)
    return alt.LayerChart(
        layer=[placed, line.encode(x=alt.X("n:Q", title=x_title), y=alt.Y("n:Q", title=y_title))]
    )
