"""Epidemic curves, with the forecast's fan beyond them."""

import math
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from epitravel.display.figures import BLUE, GREY, INK, RED, panel, short_number
from epitravel.errors import FitError, InputError
from epitravel.report._section import figure
from epitravel.report._situation import Situation
from epitravel.report._words import label

# The most reports to draw, by the days from one to the next.
_WHOLE, _SMALL = {1: 120, 7: 52}, {1: 28, 7: 8}
_DATED_BY = {1: "Date", 7: "Week ending"}
_LEVELS = [0.025, 0.25, 0.5, 0.75, 0.975]
# A range's far end may not squash the counts to under this share of the height.
_LEAST_HEIGHT = 0.3


def whole_curve(situation: Situation) -> str:
    counts, step = situation.reports.counts.sum(), situation.reports.step
    paths = None
    # The forecast's own section says why there is none.
    with suppress(InputError, FitError):
        paths = situation.paths.groupby("date").sum()
    unit = "day" if step == 1 else "week"
    axes = panel(_DATED_BY[step], f"New cases a {unit}", size="wide")
    axes.figure.set_figheight(2.5)  # type: ignore[union-attr]
    _draw(axes, counts, _WHOLE[step], situation, paths, legend=True)
    notes = []
    if len(counts) > _WHOLE[step]:
        notes.append(f"Only the last {_WHOLE[step]} {unit}s are shown.")
    if step == 1 and len(counts) >= 7:
        notes.append("The thin line is the average over seven days.")
    if paths is not None:
        notes.append(
            "The forecast's outer band is meant to hold the count 19 times in 20, and its inner "
            "band half the time."
        )
        if step == 1:
            notes.append("Days with no report, or a batch, can fall outside.")
    return figure(axes, f"New cases each {unit}, in all places", " ".join(notes))


def small_curves(situation: Situation, names: list[str]) -> str:
    counts, step = situation.reports.counts, situation.reports.step
    panels = []
    for name in names:
        axes = panel(_DATED_BY[step], "Cases a day" if step == 1 else "Cases a week", size="small")
        axes.set_title(label(name), fontsize=9)
        paths = None
        with suppress(InputError, FitError, KeyError):
            paths = situation.paths.xs(name, level="place")
        _draw(axes, counts.loc[name], _SMALL[step], situation, paths, legend=False)
        panels.append(axes)
    note = (
        "The colours are those of the first figure. Each place has its own scale. A forecast does "
        "not follow its place's own rise, so do not count on a fall there."
    )
    return figure(panels, "The leading places, each with its forecast", note)


def _draw(
    axes: Axes,
    counts: pd.Series,
    most: int,
    situation: Situation,
    paths: pd.DataFrame | None,
    *,
    legend: bool,
) -> None:
    step, complete = situation.reports.step, len(counts) - situation.incomplete
    first = max(len(counts) - most, 0)

    def named(text: str) -> str:
        return text if legend else "_"

    def edges(last_days: pd.Index) -> pd.DatetimeIndex:
        """A report spans the days that it covers, with each day centred on its tick."""
        return last_days.insert(0, last_days[0] - pd.Timedelta(days=step)) + pd.Timedelta(hours=12)

    shown, filling_in = counts.iloc[first:], counts.iloc[complete:]
    starts, width = edges(shown.index)[:-1], pd.Timedelta(days=0.88 * step)
    colours = np.where(shown.index.isin(filling_in.index), GREY, BLUE)
    axes.bar(starts, shown, width, align="edge", color=colours, label=named("reported"))
    if step == 1:
        average = counts.iloc[:complete].rolling(7, center=True).mean().iloc[first:]
        axes.plot(average.index, average, color=INK, linewidth=1.2, linestyle="-")
    top = max(shown.max(), 1)
    if paths is not None:
        low, lower, middle, upper, high = np.quantile(paths.to_numpy(), _LEVELS, axis=1)
        at = edges(paths.index)
        band: dict[str, Any] = {"fill": True, "color": RED, "linewidth": 0}
        axes.stairs(high, at, baseline=low, alpha=0.25, **band)
        axes.stairs(upper, at, baseline=lower, alpha=0.45, label=named("forecast"), **band)
        axes.stairs(middle, at, baseline=None, color=RED, linewidth=1.5, linestyle="-")
        top = max(top, min(high.max(), max(top, upper.max()) / _LEAST_HEIGHT))
    if len(filling_in):
        middles, above = starts[-len(filling_in) :] + width / 2, filling_in + 0.07 * top
        axes.plot(middles, above, "v", color=INK, clip_on=False, label=named("incomplete"))
    axes.set_ylim(0, 1.05 * top)
    axes.margins(x=0.01)
    # Counted back from the latest report, which is the date that a reader looks for.
    marked = slice(None, None, -math.ceil(len(shown) / (4 if legend else 2)))
    days = [f"{day.day} {day:%b}" for day in shown.index[marked]]
    axes.set_xticks((starts + width / 2)[marked], days)
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], integer=True))
    axes.yaxis.set_major_formatter(
        lambda value, _: f"{value:,.0f}" if legend else short_number(value)
    )
