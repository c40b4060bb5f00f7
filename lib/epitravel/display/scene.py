"""An explorer's chart on fixed axes, drawn from lines, dots and bars that label themselves."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epitravel.datasets.outlines import Outlines
from epitravel.display import _labels
from epitravel.display._scene_chart import Ruler, layered, map_zoom
from epitravel.display.figures import BLUE, GREY, INK, label_colour
from epitravel.display.maps import map_extent, outline_rows

__all__ = ["Scene"]

# Labels are placed to suit both a phone and the full column, and so the widths between.
_WIDTHS, _MAP_WIDTHS, _HEIGHT = (250, 660), (300, 700), 320
# A label's width is a guess, since the reader's browser chooses the font.
_LETTER, _CAPITAL = 6.6, 6.0
_BLANK: dict[str, Any] = {
    "x2": np.nan, "y2": np.nan, "size": 0.0, "name": "", "opacity": 1.0, "dashed": False,
    "ghost": False, "dx": 0.0, "dy": 0.0, "reach": 0.0,
}  # fmt: skip


class _Name(NamedTuple):
    text: str
    colour: str
    anchors: np.ndarray | None = None


@dataclass(frozen=True)
class Mark:
    kind: str
    columns: dict[str, Any]
    shape: _labels.Shape = field(default=_labels.Shape("fill", np.empty((0, 2))))
    names: list[_Name] = field(default_factory=list)


class Scene:
    """Axes that stay put while the controls move.

    `x` and `y` are each a title, a lowest and a highest value; `x` may run over dates. `log` is
    "x", "y" or "xy". Give a scene to `Page.explore` as its chart, with a view that returns a list
    of marks from the methods below, and a readout.
    """

    def __init__(self, x: tuple[str, Any, Any], y: tuple[str, Any, Any], log: str = "") -> None:
        self._x, self._y = Ruler(*x, "x" in log), Ruler(*y, "y" in log)
        self._aspect = 0.0
        self._land: pd.DataFrame | None = None

    @classmethod
    def map(cls, outlines: Outlines, longitude: ArrayLike, latitude: ArrayLike) -> "Scene":
        """Return a map without axes, cropped to these points' land. Marks take degrees."""
        across, up, aspect = map_extent(outlines, longitude, latitude)
        scene = cls(("Longitude", *across), ("Latitude", *up))
        scene._aspect, scene._land = aspect, outline_rows(outlines)
        return scene

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        label: str = "",
        colour: str = BLUE,
        *,
        ghost: bool = False,
        dashed: bool = False,
        width: float = 2.5,
    ) -> Mark:
        """A line with its `label` beside it. With `ghost`, its starting shape stays in view."""
        columns = self._at(x, y) | {"colour": colour, "name": label, "size": width}
        shape = _labels.Shape("line", self._shares(columns))
        names = [_Name(label, colour)] if label else []
        return Mark("line", columns | {"ghost": ghost, "dashed": dashed}, shape, names)

    def level(self, y: float, label: str = "", colour: str = INK) -> Mark:
        """A dashed line across the chart, for a threshold or a published value."""
        return self.line([self._x.high, self._x.low], [y, y], label, colour, dashed=True, width=1)

    def moment(self, x: Any, label: str = "", colour: str = INK) -> Mark:
        """A dashed upright line, for a date such as the lockdown."""
        return self.line([x, x], [self._y.low, self._y.high], label, colour, dashed=True, width=1)

    def dots(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str | ArrayLike = BLUE,
        *,
        area: ArrayLike = 50,
        names: Iterable[str] | str = "",
        label: Collection[str] = (),
        ghost: bool = False,
    ) -> Mark:
        """Dots, whose `names` show on hovering. Those named in `label` are labelled for good."""
        columns = self._at(x, y)
        points, count = self._shares(columns), len(columns["x"])
        called = [names] * count if isinstance(names, str) else list(names)
        areas = np.broadcast_to(np.asarray(area, float).round(1), count)
        rows = [called.index(name) for name in dict.fromkeys(label) if name in called]
        labels = [_Name(called[row], INK, points[[row]]) for row in rows]
        look = {"colour": colour, "size": areas, "name": called, "opacity": 0.75, "ghost": ghost}
        return Mark("dot", columns | look, _labels.Shape("dots", points, areas**0.5 / 2), labels)

    def bars(
        self, x: ArrayLike, y: ArrayLike, label: str = "", colour: str = GREY, *, width: float = 0.8
    ) -> Mark:
        """Bars that rise from the foot of the chart. The `label` stands by the tallest."""
        tops = self._at(x, y)
        columns = tops | {"x": tops["x"] - width / 2, "x2": tops["x"] + width / 2}
        points = self._shares(tops)
        tallest = points[np.argsort(-points[:, 1])[:4]].clip(0, 1)
        names = [_Name(label, INK, tallest)] if label else []
        look = {"y2": self._y.low, "colour": colour, "name": label, "opacity": 0.6}
        body = np.vstack([points * [1, share] for share in np.linspace(0.1, 1, 10)])
        return Mark("bar", columns | look, _labels.Shape("fill", body), names)

    def band(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str = BLUE) -> Mark:
        """A pale area between two lines. Bands laid over one another make a fan."""
        look = {"y2": self._y.numbers(low), "colour": colour, "opacity": 0.22}
        return Mark("band", self._at(x, high) | look)

    def links(
        self,
        start: tuple[ArrayLike, ArrayLike],
        end: tuple[ArrayLike, ArrayLike],
        colour: str = GREY,
        *,
        width: ArrayLike = 1.5,
    ) -> Mark:
        """Straight strokes from each (x, y) of `start` to that of `end`: routes, or residuals."""
        first, last = self._at(*start), self._at(*end)
        ends = {"x": last["x"], "y": last["y"], "x2": first["x"], "y2": first["y"]}
        return Mark(
            "link",
            ends | {"colour": colour, "size": np.asarray(width, float).round(2), "opacity": 0.55},
        )

    def _spec(self, height: int = _HEIGHT) -> dict[str, Any]:
        spec = layered(self._x, self._y, self._land) | {"height": height}
        return spec | {"usermeta": {"aspect": self._aspect}} if self._aspect else spec

    def _frames(self, height: int) -> list[_labels.Frame]:
        if self._aspect:
            return [_labels.Frame(w, w * self._aspect, map_zoom(w)) for w in _MAP_WIDTHS]
        return [_labels.Frame(width, height) for width in _WIDTHS]

    def _texts(self, marks: list[Mark], height: int) -> list[Mark]:
        names = [name for mark in marks for name in mark.names]
        labels = [
            _labels.Label(
                _LETTER * len(name.text) + _CAPITAL,
                None if mark.kind == "dot" else number,
                name.anchors,
            )
            for number, mark in enumerate(marks)
            for name in mark.names
        ]
        spots = _labels.place(labels, [mark.shape for mark in marks], self._frames(height))
        return [
            Mark(
                "text",
                {
                    "x": [self._x.value(spot.anchor[0])],
                    "y": [self._y.value(spot.anchor[1])],
                    "name": name.text,
                    "colour": label_colour(name.colour),
                    "size": (2 * spot.radius) ** 2,
                    "dx": spot.direction[0],
                    "dy": -spot.direction[1],
                    "reach": spot.reach,
                },
            )
            for name, spot in zip(names, spots, strict=True)
            if spot is not None
        ]

    def _rows(self, marks: list[Mark], height: int = _HEIGHT) -> pd.DataFrame:
        parts: list[dict[str, Any]] = [
            _BLANK | mark.columns | {"kind": mark.kind, "mark": number}
            for number, mark in enumerate([*marks, *self._texts(marks, height)])
        ]
        rows = {
            name: np.concatenate([np.full(len(part["x"]), part[name]) for part in parts])
            for name in sorted(parts[0])
        }
        rows["colour"] = np.where(rows["colour"] == INK, "currentColor", rows["colour"])
        return pd.DataFrame({"row": np.arange(len(rows["x"]))} | rows)

    def _at(self, x: ArrayLike, y: ArrayLike) -> dict[str, Any]:
        across, up = np.broadcast_arrays(self._x.numbers(x), self._y.numbers(y))
        return {"x": across, "y": up}

    def _shares(self, columns: dict[str, Any]) -> np.ndarray:
        return np.column_stack([self._x.share(columns["x"]), self._y.share(columns["y"])])
