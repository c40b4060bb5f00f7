"""An explorer's chart on fixed axes, drawn from lines, dots and bars that label themselves."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epitravel.datasets.outlines import Outlines
from epitravel.display import _labels
from epitravel.display._scene_chart import Ruler, layered
from epitravel.display.figures import BLUE, GREY, INK, label_colour
from epitravel.display.maps import map_extent, outline_rows

__all__ = ["Scene"]

# Labels are placed for a phone's width, so that they have room on any wider screen too.
_NARROWEST, _HEIGHT = 265, 320
_BLANK: dict[str, Any] = {
    "x2": np.nan, "y2": np.nan, "size": 0.0, "name": "", "opacity": 1.0, "dashed": False,
    "ghost": False, "dx": 0.0, "dy": 0.0, "align": "",
}  # fmt: skip


@dataclass(frozen=True)
class Mark:
    kind: str
    columns: dict[str, Any]
    labels: list[tuple[_labels.Label, str]] = field(default_factory=list)
    ink: np.ndarray = field(default_factory=lambda: np.empty((0, 2)))


class Scene:
    """Axes that stay put while the controls move.

    `x` and `y` are each a title, a lowest and a highest value; `x` may run over dates. `log` is
    "x", "y" or "xy". Give a scene to `Page.explore` as its chart, with a view that returns a list
    of marks from the methods below, and a readout.
    """

    def __init__(self, x: tuple[str, Any, Any], y: tuple[str, Any, Any], log: str = "") -> None:
        self._x, self._y = Ruler(*x, "x" in log), Ruler(*y, "y" in log)
        self._size = (_NARROWEST, float(_HEIGHT))
        self._land: pd.DataFrame | None = None

    @classmethod
    def map(cls, outlines: Outlines, longitude: ArrayLike, latitude: ArrayLike) -> "Scene":
        """Return a map without axes, cropped to these points' land. Marks take degrees."""
        across, up, aspect = map_extent(outlines, longitude, latitude)
        scene = cls(("Longitude", *across), ("Latitude", *up))
        scene._size, scene._land = (320, 320 * aspect), outline_rows(outlines)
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
        ink = _labels.traced(self._pixels(columns), self._size)
        named = label and len(ink)
        labels = [(_labels.Label(label, _labels.along(ink)), colour)] if named else []
        return Mark("line", columns | {"ghost": ghost, "dashed": dashed}, labels, ink)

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
        ink, count = self._pixels(columns), len(columns["x"])
        called = [names] * count if isinstance(names, str) else list(names)
        areas = np.broadcast_to(np.asarray(area, float).round(1), count)
        in_view = np.asarray(((ink >= 0) & (ink <= self._size)).all(axis=1))
        rows = [called.index(name) for name in dict.fromkeys(label) if name in called]
        labels = [
            (_labels.Label(called[row], ink[[row]], areas[row] ** 0.5 / 2), INK)
            for row in rows
            if in_view[row]
        ]
        look = {"colour": colour, "size": areas, "name": called, "opacity": 0.75, "ghost": ghost}
        return Mark("dot", columns | look, labels, ink[in_view])

    def bars(
        self, x: ArrayLike, y: ArrayLike, label: str = "", colour: str = GREY, *, width: float = 0.8
    ) -> Mark:
        """Bars that rise from the foot of the chart. The `label` stands by the tallest."""
        tops = self._at(x, y)
        columns = tops | {"x": tops["x"] - width / 2, "x2": tops["x"] + width / 2}
        ink = self._pixels(tops)
        tallest = ink[np.argsort(-ink[:, 1])[:4]].clip(0, self._size)
        labels = [(_labels.Label(label, tallest), INK)] if label else []
        look = {"y2": self._y.low, "colour": colour, "name": label, "opacity": 0.6}
        body = np.vstack([ink * [1, share] for share in np.linspace(0.1, 1, 10)])
        return Mark("bar", columns | look, labels, body)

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

    def _spec(self, height: float = _HEIGHT) -> dict[str, Any]:
        return layered(self._x, self._y, self._land, self._squeeze(height) * self._size)

    def _squeeze(self, height: float) -> np.ndarray:
        """A map keeps its shape."""
        return np.array([1, height / _HEIGHT if self._land is None else 1])

    def _rows(self, marks: list[Mark], height: float = _HEIGHT) -> pd.DataFrame:
        squeeze = self._squeeze(height)
        size = self._size * squeeze
        labels = [label for mark in marks for label in mark.labels]
        ink = np.vstack([mark.ink for mark in marks]) * squeeze
        wanted = [label._replace(anchors=label.anchors * squeeze) for label, _ in labels]
        spots = _labels.place(wanted, ink, size)
        texts = [
            Mark(
                "text",
                {
                    "x": [self._x.value(spot.anchor[0] / size[0])],
                    "y": [self._y.value(spot.anchor[1] / size[1])],
                    "name": label.text,
                    "colour": label_colour(colour),
                    "dx": round(spot.dx),
                    "dy": round(-spot.dy),
                    "align": spot.align,
                },
            )
            for (label, colour), spot in zip(labels, spots, strict=True)
        ]
        parts: list[dict[str, Any]] = [
            _BLANK | mark.columns | {"kind": mark.kind, "mark": number}
            for number, mark in enumerate([*marks, *texts])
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

    def _pixels(self, columns: dict[str, Any]) -> np.ndarray:
        shares = [self._x.share(columns["x"]), self._y.share(columns["y"])]
        return np.column_stack(shares) * self._size
