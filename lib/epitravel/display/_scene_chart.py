"""The Vega-Lite layers that draw a scene's rows, one layer for each kind of mark."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from epitravel.display._labels import GAP, HEIGHT, RING
from epitravel.display.figures import GREY

_EPOCH, _DAY = np.datetime64("1970-01-01"), np.timedelta64(1, "D")
_AS_DATE = "utcFormat(round({}) * 864e5, '%-d %b')"
# Dots on a map shrink with the map.
_MAP_WIDTH, _MAP_POWER = 640, 0.75


@dataclass(frozen=True)
class Ruler:
    """One fixed axis. Dates become numbers of days, so that every mark is plain numbers."""

    title: str
    low: Any
    high: Any
    log: bool

    @cached_property
    def dated(self) -> bool:
        return isinstance(self.low, str | pd.Timestamp)

    @cached_property
    def ends(self) -> np.ndarray:
        return self.numbers([self.low, self.high])

    def numbers(self, values: Any) -> np.ndarray:
        if self.dated:
            return (np.atleast_1d(np.asarray(values, dtype="datetime64[s]")) - _EPOCH) / _DAY
        numbers = np.atleast_1d(np.asarray(values, dtype=float))
        return np.where(numbers > 0, numbers, np.nan) if self.log else numbers

    def share(self, numbers: np.ndarray) -> np.ndarray:
        """Return how far along the axis each number lies, from 0 to 1."""
        (low, high), at = (np.log(each) if self.log else each for each in (self.ends, numbers))
        return (at - low) / (high - low)

    def value(self, share: float) -> float:
        low, high = self.ends
        exact = low * (high / low) ** share if self.log else low + share * (high - low)
        return float(exact)

    def encoding(self, shown: bool) -> dict[str, Any]:
        low, high = self.ends.tolist()
        axis: dict[str, Any] = {"tickCount": 6, "format": ",~r"}
        if self.dated:
            step = 7 * np.ceil((high - low) / 49) if high - low > 14 else 2
            ticks = np.arange(np.ceil(low), high, step).tolist()
            axis = {"values": ticks, "labelExpr": _AS_DATE.format("datum.value")}
        elif self.log:
            powers = np.arange(np.ceil(np.log10(low)), np.floor(np.log10(high)) + 1)
            short = "datum.value < 1000 ? format(datum.value, '~g') : format(datum.value, '~s')"
            axis = {"values": (10**powers).tolist(), "labelExpr": short}
        scale = {"type": "log"} if self.log else {"zero": False}
        return {
            "type": "quantitative",
            "scale": scale | {"domain": [low, high], "nice": False},
            "axis": axis | {"title": self.title} if shown else None,
        }


def map_zoom(width: float) -> float:
    """Return what a dot's radius is multiplied by, on a map of this width."""
    return (width / _MAP_WIDTH) ** _MAP_POWER


def layered(x: Ruler, y: Ruler, land: pd.DataFrame | None) -> dict[str, Any]:
    axes = land is None
    position = {"x": x.encoding(axes) | {"field": "x"}, "y": y.encoding(axes) | {"field": "y"}}
    paint = {"opacity": _as_given("opacity"), "color": _as_given("colour")}
    far_end = {"x2": {"field": "x2"}, "y2": {"field": "y2"}}
    stroke = {"strokeWidth": _as_given("size"), "detail": {"field": "mark"}}
    name = {"field": "name", "title": "Name"}
    values = [
        {"field": "when", "title": x.title} if x.dated else _tip("x", x.title),
        _tip("y", y.title),
    ]
    zoom = "1" if axes else f"pow(width / {_MAP_WIDTH}, {_MAP_POWER})"
    radius = f"sqrt(datum.size) / 2 * {zoom}"
    formulas = {
        "area": f"datum.size * pow({zoom}, 2)",
        "when": _AS_DATE.format("datum.x"),
    }

    def layer(test: str, mark: dict[str, Any], encoding: dict[str, Any]) -> dict[str, Any]:
        # A layer that calculates anything copies every row of the scene on each redraw.
        used = [
            each["field"]
            for each in [*encoding.values(), *encoding.get("tooltip", [])]
            if "field" in each
        ]
        steps = [{"filter": test}]
        steps += [
            {"calculate": formulas[field], "as": field} for field in used if field in formulas
        ]
        return {
            "transform": steps,
            "mark": {"clip": True, "aria": False} | mark,
            "encoding": position | encoding,
        }

    def kind(called: str, also: str = "true") -> str:
        return f"datum.kind == '{called}' && {also}"

    # With a key, Vega moves the shapes that it has drawn instead of making them anew. A line takes
    # none, since its points would then keep their old order.
    shapes = paint | {"key": {"field": "row"}}
    start, line = {"data": {"name": "start"}}, {"type": "line", "order": False}
    faint = {"color": GREY, "opacity": 0.45}
    text = {"type": "text", "clip": False, "fontSize": 12, "fontWeight": 600, "baseline": "middle"}
    # A label's row holds its dot's size, a direction (dx, dy) and a reach, as in `_labels.Spot`.
    tip, rim = f"({radius} + datum.reach)", f"(datum.size ? {radius} + {RING} : 0)"
    text |= _expressions(
        dx=f"datum.dx * {tip}",
        dy=f"datum.dy * {tip} + round(datum.dy) * {HEIGHT / 2}",
        align="['right', 'center', 'left'][round(datum.dx) + 1]",
    )
    leader = {"type": "rule", "clip": False} | _expressions(
        xOffset=f"datum.dx * {rim}",
        yOffset=f"datum.dy * {rim}",
        x2Offset=f"datum.dx * ({tip} - 1)",
        y2Offset=f"datum.dy * ({tip} - 1)",
    )
    ring = {"type": "point", "clip": False, "strokeWidth": 1, "opacity": 1}
    ring |= _expressions(size=f"pow(2 * {rim}, 2)")
    led, colour = f"datum.reach > {GAP}", {"color": paint["color"]}
    dot = {
        "size": _as_given("size" if axes else "area"),
        "tooltip": [name, *values] if axes else [name],
    }
    area = paint | {"y2": far_end["y2"], "detail": stroke["detail"]}
    layers = [
        layer(kind("band"), {"type": "area"}, area),
        layer(kind("bar"), {"type": "rect"}, shapes | far_end | {"tooltip": [name, *values]}),
        layer(kind("line", "datum.ghost"), line | faint, stroke) | start,
        layer(kind("dot", "datum.ghost"), {"type": "circle"} | faint, {"size": dot["size"]})
        | start,
        layer(
            kind("link"), {"type": "rule"}, shapes | far_end | {"strokeWidth": _as_given("size")}
        ),
        layer(kind("line", "datum.dashed"), line | {"strokeDash": [5, 4]}, paint | stroke),
        layer(kind("line", "!datum.dashed"), line, paint | stroke | {"tooltip": [name]}),
        layer(kind("dot"), {"type": "circle"}, shapes | dot),
        layer(led, leader, colour | {"x2": {"field": "x"}, "y2": {"field": "y"}}),
        layer(f"{led} && datum.size", ring, colour),
        layer(kind("text"), text, colour | {"text": {"field": "name"}}),
    ]
    # The rows are numbers already, and parsing them would copy them.
    rows = {"name": "rows", "format": {"parse": None}}
    if land is not None:
        shape = line | {"fill": GREY, "fillOpacity": 0.1, "stroke": GREY, "strokeWidth": 0.7}
        borders = land.rename(columns={"longitude": "x", "latitude": "y"}).assign(size=0)
        ground = layer("true", shape, {"detail": {"field": "ring"}})
        layers.insert(0, ground | {"data": {"values": borders.to_dict("records")}})
    return {"data": rows, "layer": layers}


def _expressions(**properties: str) -> dict[str, Any]:
    return {name: {"expr": formula} for name, formula in properties.items()}


def _as_given(column: str) -> dict[str, Any]:
    kind = "nominal" if column == "colour" else "quantitative"
    return {"field": column, "type": kind, "scale": None, "legend": None}


def _tip(column: str, title: str) -> dict[str, Any]:
    return {"field": column, "type": "quantitative", "title": title, "format": ",.4~r"}
