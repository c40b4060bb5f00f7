"""Finding a spot where a label belongs to one dot or line beyond doubt.

A label stands right beside its mark if no rival is near: another dot for a dot, another line for a
line. Otherwise it moves to open space, and a leader joins the two. Points are shares of the frame's
width and height, y upwards; lengths are pixels, for text 12 pixels high.
"""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

HEIGHT, GAP = 12.0, 4.0
# A ring stands this far outside its dot.
RING = 2.5
# How far a rival must be from a label that has no leader, and from the point that a leader marks.
_CLEAR_OF_DOTS, _CLEAR_OF_LINES, _CLEAR_OF_ANCHOR = 18.0, 12.0, 6.0
_TRACE_STEP, _SAME_POINT = 6.0, 0.3
_ALONG = np.linspace(1, 0, 15)
# Directions in order of preference, and the lengths of leaders.
_BESIDE = np.radians([135, 45, 315, 225, 0, 180, 90, 270])
_AROUND = np.r_[_BESIDE, _BESIDE + np.pi / 8]
_DOT_LEADERS, _LINE_LEADERS = (16.0, 26.0, 38.0, 52.0, 70.0), (18.0, 36.0, 60.0)
# Any fault costs more than all the ink that a label could hide.
_DOUBT, _CLASH = 1e4, 1e6
_CROSSING = 3 * _DOUBT  # a leader that runs through a label
_NAMED_INK, _TANGLE, _ELBOW_ROOM = 25, 150, 12.0


class Frame(NamedTuple):
    """One size at which a chart is shown. `zoom` scales the radius of its dots."""

    width: float
    height: float
    zoom: float = 1.0


class Shape(NamedTuple):
    """A line through `points`, a dot at each, or a fill that they are spread over."""

    kind: Literal["line", "dots", "fill"]
    points: np.ndarray
    radii: np.ndarray | float = 0.0


class Label(NamedTuple):
    """Names the line or fill with the index `shape` or, if that is None, the dot at its anchor.

    `anchors` are the points that it may stand by, best first. A line needs none.
    """

    width: float
    shape: int | None
    anchors: np.ndarray | None = None


class Spot(NamedTuple):
    """The text begins `reach` beyond the edge of a dot of this `radius`, in a unit `direction`."""

    anchor: np.ndarray
    direction: np.ndarray
    radius: float
    reach: float

    @property
    def has_leader(self) -> bool:
        return self.reach > GAP


class _Ink(NamedTuple):
    """What is drawn, as points. Some are worth more, and cost more to hide."""

    points: np.ndarray
    radii: np.ndarray
    worth: np.ndarray


def side(direction: np.ndarray) -> np.ndarray:
    """Return -1, 0 or 1 for x and for y: the way that text extends from where it begins."""
    return np.where(np.abs(direction) > 0.5, np.sign(direction), 0.0)


def in_view(points: np.ndarray) -> np.ndarray:
    return np.asarray((np.abs(points - 0.5) <= 0.502).all(axis=1))


def place(
    labels: Sequence[Label], shapes: Sequence[Shape], frames: Sequence[Frame]
) -> Iterator[Spot | None]:
    """Give each label in turn a spot that suits every frame, or None if its mark is not in view."""
    if not labels:
        return
    inked = [_in_view(shape, max(frames)) for shape in shapes]
    counts = [len(shape.points) for shape in inked]
    points = np.vstack([np.empty((0, 2)), *(shape.points for shape in inked)])
    radii = np.concatenate([[], *(shape.radii for shape in inked)])
    kinds = np.repeat([shape.kind for shape in inked], counts).astype(str)
    owners = np.repeat(np.arange(len(inked)), counts)
    dots, lines = kinds == "dots", kinds == "line"

    wanted, worth = [], np.where(dots, 3.0, 1.0)
    for label in labels:
        if label.anchors is None:
            line = points[owners == label.shape]
            anchors = line[(_ALONG * (len(line) - 1)).astype(int)] if len(line) else line
        else:
            anchors = label.anchors[in_view(label.anchors)]
        if label.shape is None and len(anchors):
            apart = np.hypot(*((points - anchors[0]) * max(frames)[:2]).T)
            own = dots & (apart < _SAME_POINT)
            worth[own] = _NAMED_INK
            wanted.append((anchors, radii[own].max(initial=0), dots & ~own))
        else:
            wanted.append((anchors, 0.0, lines & (owners != label.shape)))

    sheet = _Sheet(_Ink(points, radii, worth), frames)
    for label, (anchors, radius, rivals) in zip(labels, wanted, strict=True):
        yield sheet.add(label, anchors, radius, rivals) if len(anchors) else None


def _in_view(shape: Shape, frame: Frame) -> Shape:
    """Return the part of a shape that shows. A line becomes points a few pixels apart."""
    points = shape.points
    if shape.kind == "line":
        points = points[np.isfinite(points).all(axis=1)].clip(-30, 30)
        if len(points) > 1:
            covered = np.r_[0, np.hypot(*(np.diff(points, axis=0) * frame[:2]).T).cumsum()]
            steps = np.linspace(0, covered[-1], int(covered[-1] / _TRACE_STEP) + 2)
            points = np.column_stack([np.interp(steps, covered, each) for each in points.T])
    shown = in_view(points)
    return Shape(shape.kind, points[shown], np.broadcast_to(shape.radii, len(points))[shown])


class _Options(NamedTuple):
    """Spots for one label. Arrays of pixels run by x or y, then by frame, then by spot."""

    anchors: np.ndarray
    directions: np.ndarray
    reaches: np.ndarray
    at: np.ndarray
    edge: np.ndarray
    tip: np.ndarray
    centre: np.ndarray
    half: np.ndarray

    def leaders(self) -> np.ndarray:
        """Return points along each leader, on a last axis."""
        return self.edge[..., None] + (self.tip - self.edge)[..., None] * np.linspace(0.1, 1, 10)


class _Sheet:
    """A chart's ink in every frame, and the labels and leaders that it has been given so far."""

    def __init__(self, ink: _Ink, frames: Sequence[Frame]) -> None:
        measures = np.array(frames).T[..., None]
        self._size, self._zoom = measures[:2], measures[2]
        self._ink = _single(ink.points.T[:, None] * self._size)
        self._radii = _single(ink.radii * self._zoom)
        self._worth = _single(ink.worth)
        self._centres, self._halves, self._leaders = np.empty((3, 2, len(frames), 0))

    def add(self, label: Label, anchors: np.ndarray, radius: float, rivals: np.ndarray) -> Spot:
        options = self._options(label, anchors, radius, _BESIDE, [GAP])
        costs = self._cost_beside(options, rivals, dot=label.shape is None)
        if costs.min() >= _DOUBT:
            if label.shape is None:
                led = self._options(label, anchors, radius, _AROUND, _DOT_LEADERS)
                led_costs = self._cost_with_leader(led, rivals)
            else:
                led = self._options(label, anchors[::2], radius, _BESIDE, _LINE_LEADERS)
                led_costs = self._cost_with_leader(led, rivals) + self._doubt_at_anchor(led, rivals)
            if label.shape is None or led_costs.min(initial=np.inf) < costs.min():
                options, costs = led, led_costs
        best = int(costs.argmin())
        spot = Spot(options.anchors[best], options.directions[best], radius, options.reaches[best])
        self._centres = np.dstack([self._centres, options.centre[..., best]])
        self._halves = np.dstack([self._halves, options.half[..., best]])
        if spot.has_leader:
            self._leaders = np.dstack([self._leaders, options.leaders()[:, :, best]])
        return spot

    def _options(
        self,
        label: Label,
        anchors: np.ndarray,
        radius: float,
        angles: np.ndarray,
        reaches: Sequence[float],
    ) -> _Options:
        far, anchor, angle = np.indices((len(reaches), len(anchors), len(angles))).reshape(3, -1)
        directions = np.array([np.cos(angles), np.sin(angles)]).round(2)[:, None, angle]
        reach = np.asarray(reaches)[far]
        at = anchors.T[:, None, anchor] * self._size
        edge = at + directions * radius * self._zoom
        tip = edge + directions * reach
        half = np.zeros_like(at) + np.reshape([label.width / 2, HEIGHT / 2], (2, 1, 1))
        centre = tip + side(directions) * half
        return _Options(anchors[anchor], directions[:, 0].T, reach, at, edge, tip, centre, half)

    def _cost_beside(self, options: _Options, rivals: np.ndarray, *, dot: bool) -> np.ndarray:
        gaps = _gaps(options.centre, options.half, self._ink) - self._radii[:, None]
        nearest = gaps[..., rivals].min(axis=(0, 2), initial=np.inf)
        doubt = _doubt(nearest, _CLEAR_OF_DOTS if dot else _CLEAR_OF_LINES)
        if not dot:
            doubt += self._doubt_at_anchor(options, rivals)
        hidden = (gaps < 1).sum(axis=0) @ self._worth
        return self._clashes(options) + doubt + hidden + 0.02 * np.arange(len(hidden))

    def _cost_with_leader(self, options: _Options, rivals: np.ndarray) -> np.ndarray:
        gaps = _gaps(options.centre, options.half, self._ink) - self._radii[:, None]
        crowding = (1 - gaps / _ELBOW_ROOM).clip(0, 1).sum(axis=0) @ self._worth
        # Near another named dot, leader or text, a label or its leader could be read as theirs.
        path = options.leaders()
        points = path.reshape(*path.shape[:2], -1)
        named = rivals & (self._worth == _NAMED_INK)

        def passes(things: np.ndarray, within: np.ndarray | float) -> np.ndarray:
            near = _gaps(points, np.zeros_like(points), things) < within
            return near.any(axis=2).reshape(path.shape[1:]).sum(axis=(0, 2))

        tangles = passes(self._ink[..., named], self._radii[:, None, named] + RING + GAP)
        tangles += passes(self._leaders, GAP + 1)
        tangles += 2 * (gaps[..., named] < _CLEAR_OF_DOTS).any(axis=2).sum(axis=0)
        through_text = _gaps(self._centres, self._halves, points) < 2
        blocked = np.any(through_text.any(axis=1).reshape(path.shape[1:]), axis=(0, 2))
        untidy = crowding + _TANGLE * tangles + 0.15 * options.reaches
        return self._clashes(options) + np.where(blocked, _CROSSING, 0) + untidy

    def _doubt_at_anchor(self, options: _Options, rivals: np.ndarray) -> np.ndarray:
        """Where lines cross or run together, a label could name either."""
        # Options run through every direction before they move to the next anchor.
        at = options.at[..., :: len(_BESIDE)]
        gaps = _gaps(at, np.zeros_like(at), self._ink[..., rivals])
        return _doubt(gaps.min(axis=(0, 2), initial=np.inf), _CLEAR_OF_ANCHOR).repeat(len(_BESIDE))

    def _clashes(self, options: _Options) -> np.ndarray:
        """Return the cost of leaving the frame, or of covering another label or its leader."""
        centre, half = options.centre, options.half
        outside = (np.abs(centre - self._size / 2) + half - self._size / 2).clip(0).sum(axis=(0, 1))
        apart = np.abs(centre[..., None] - self._centres[:, :, None]) - self._halves[:, :, None]
        on_text = (apart < half[..., None] + 2).all(axis=0).any(axis=(0, 2))
        on_leader = (_gaps(centre, half, self._leaders) < 3).any(axis=(0, 2))
        clashes = np.ceil(outside) / 5 + np.where(on_text, 1, 0)
        return _CLASH * clashes + np.where(on_leader, _CROSSING, 0)


def _gaps(centres: np.ndarray, halves: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Return the distance from each box to each point, by frame, box and point."""
    # In place, since a build does this for every setting of an explorer.
    apart = _single(centres)[..., None] - _single(points)[:, :, None]
    np.abs(apart, out=apart)
    apart -= _single(halves)[..., None]
    np.maximum(apart, 0, out=apart)
    apart *= apart
    return np.sqrt(apart[0] + apart[1])


def _single(values: np.ndarray) -> np.ndarray:
    """Return the layout and the precision at which numpy is quickest."""
    return np.ascontiguousarray(values, np.float32)


def _doubt(distance: np.ndarray, enough: float) -> np.ndarray:
    return np.where(distance < enough, _DOUBT * (2 - distance.clip(0, enough) / enough), 0.0)
