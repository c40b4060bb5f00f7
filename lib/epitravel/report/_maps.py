"""Maps of the present and of where next."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epitravel.datasets.outlines import Outlines, cached_world
from epitravel.display.figures import BLUE, GREY, INK, RED, name_points
from epitravel.display.maps import wide_map
from epitravel.report._section import figure
from epitravel.report._situation import Situation
from epitravel.report._words import count, label, percent

# In degrees. Below the first span our outlines are too coarse, and above the second too fine.
_REGION, _WORLD = 3, 60
_KM_IN_A_DEGREE = 111.2
_NAMED, _FLATTEST = 4, 0.55
# Areas, in square points.
_LARGEST, _SMALLEST = 300, 8


class _Dots(NamedTuple):
    colour: str
    areas: pd.Series


def present_map(situation: Situation) -> str:
    """Return nothing if too few places have coordinates."""
    latest, rising = situation.weeks.latest, situation.weeks.rising
    active = latest[latest > 0].sort_values(ascending=False, kind="stable")
    areas = _LARGEST * active / active.max()
    dots = [
        _Dots(GREY, latest[latest == 0]),
        _Dots(BLUE, areas.drop(rising)),
        _Dots(RED, areas[rising]),
    ]
    labels = {name: f"{label(name)} {cases:,.0f}" for name, cases in active[:_NAMED].items()}
    note = (
        "The larger the dot, the more cases. Orange places are clearly rising, blue ones are not, "
        "and grey ones had no new case."
    )
    return _map(situation, dots, labels, "New cases in the latest week", note)


def next_map(situation: Situation, chances: pd.Series) -> str:
    """Return nothing if too few places have coordinates."""
    reached = situation.totals[situation.totals > 0]
    dots = [
        _Dots(GREY, 0 * reached),
        _Dots(RED, _LARGEST / 3 * chances / max(chances.max(), 0.5)),
    ]
    labels = {name: f"{label(name)} {percent(p)}" for name, p in chances[:_NAMED].items()}
    note = "The larger the orange dot, the likelier a first report. Grey places have had cases."
    if situation.travel == "estimated":
        note += " The chances rest on estimated travel."
    return _map(situation, dots, labels, "Where it may be reported next", note)


def _map(
    situation: Situation, dots: list[_Dots], labels: dict[str, str], title: str, note: str
) -> str:
    spots = _spots(situation)
    names = pd.Index([name for each in dots for name in each.areas.index])
    shown = names.intersection(spots.index)
    if len(shown) < max(len(names) / 2, 2):
        return ""
    span = np.ptp(spots.to_numpy(), axis=0).max()
    outlines = _outlines(spots, span) if situation.settings.borders and span >= _REGION else {}
    axes = wide_map(outlines, spots["longitude"], spots["latitude"])
    _heighten(axes)
    # A map of many places needs smaller dots, or they merge.
    shrink = 0.4 if len(shown) > 150 else 1
    for colour, areas in dots:
        areas = areas[areas.index.isin(shown)].sort_values(ascending=False)
        if len(areas):
            sizes = shrink * areas.clip(lower=_SMALLEST).round().to_numpy()
            # Dots of one size are saved as one shape, in a fraction of the space.
            size = sizes[0] if np.ptp(sizes) == 0 else sizes
            east, north = spots.loc[areas.index].T.to_numpy()
            axes.scatter(east, north, size, colour, alpha=0.7, linewidths=0, zorder=2)
    if situation.source in spots.index:
        axes.plot(*spots.loc[situation.source], "*", color=INK, markersize=8)
        note += " A star marks the assumed source."
    named = spots.loc[[name for name in labels if name in shown]]
    name_points(axes, named["longitude"], named["latitude"], map(labels.__getitem__, named.index))
    note += " A ring only shows which dot a name belongs to."
    _add_scale_bar(axes)
    if span > _WORLD / 2:
        note += " The scale holds halfway up the map."
    if unplaced := len(names) - len(shown):
        note += f" Left off for want of coordinates: {count(unplaced, 'place')}."
    return figure(axes, title, note)


def _spots(situation: Situation) -> pd.DataFrame:
    places = situation.tables.get("places", pd.DataFrame(columns=["place"])).set_index("place")
    spots = places.reindex(columns=["longitude", "latitude"]).dropna().astype(float)
    spots = spots[(spots["longitude"].abs() <= 360) & (spots["latitude"].abs() <= 90)]
    east = (spots["longitude"] + 180) % 360 - 180
    # Islands on both sides of the date line belong side by side.
    if len(east) and np.ptp((east % 360).to_numpy()) < np.ptp(east.to_numpy()) / 2:
        east %= 360
    return spots.assign(longitude=east)


def _outlines(spots: pd.DataFrame, span: float) -> Outlines:
    """Return the land near enough to show."""
    low, high = spots.min().to_numpy() - span, spots.max().to_numpy() + span
    rings = [ring for parts in cached_world(thinned=span > _WORLD).values() for ring in parts]
    if spots["longitude"].max() > 180:
        rings += [ring + np.array([360, 0]) for ring in rings]
    return {
        "land": [r for r in rings if (r.max(axis=0) > low).all() and (r.min(axis=0) < high).all()]
    }


def _heighten(axes: Axes) -> None:
    """Widen the latitudes of a flat map, whose labels would find no room on a phone."""
    page = axes.figure
    assert isinstance(page, Figure)
    if (stretch := _FLATTEST * page.get_figwidth() / page.get_figheight()) > 1:
        south, north = axes.get_ylim()
        extra = (north - south) * (stretch - 1) / 2
        axes.set_ylim(south - extra, north + extra)
        page.set_figheight(page.get_figheight() * stretch)


def _add_scale_bar(axes: Axes) -> None:
    """Draw a round distance, of a fifth of the width at most, in a strip below the map."""
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    width = (east - west) * _KM_IN_A_DEGREE * np.cos(np.radians((south + north) / 2))
    power = 10 ** np.floor(np.log10(width / 5))
    km = max(step * power for step in (1, 2, 5) if step * power <= width / 5)
    end = 0.02 + km / width
    below: dict[str, Any] = {"transform": axes.transAxes, "clip_on": False, "color": INK}
    axes.plot([0.02, end], [-0.03, -0.03], "|-", linewidth=1.2, markersize=5, **below)
    axes.text(end + 0.015, -0.03, f"{km:,g} km", fontsize=9, va="center", **below)
