"""Finding room for a label beside the thing that it names. Positions are in pixels, y upwards."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

_HEIGHT, _LETTER, _GAP = 14.0, 6.9, 5.0
# Left or right, then down or up, in order of preference.
_SIDES = np.array([(-1, 1), (1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)])
_ALIGNMENTS = {-1: "right", 0: "center", 1: "left"}
_ALONG = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.0)
_CLASH = 100


class Label(NamedTuple):
    """`anchors` are the points that it may stand by, best first, and `clearance` their radius."""

    text: str
    anchors: np.ndarray
    clearance: float = 0.0


class Spot(NamedTuple):
    anchor: np.ndarray
    dx: float
    dy: float
    align: str


def traced(points: np.ndarray, size: Sequence[float]) -> np.ndarray:
    """Return points a few pixels apart along the part of a line that is in view."""
    points = points[np.isfinite(points).all(axis=1)].clip(-3 * max(size), 4 * max(size))
    if len(points) > 1:
        covered = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
        steps = np.linspace(0, covered[-1], int(covered[-1] / 4) + 2)
        points = np.column_stack([np.interp(steps, covered, each) for each in points.T])
    return points[((points >= -0.5) & (points <= np.add(size, 0.5))).all(axis=1)]


def along(line: np.ndarray) -> np.ndarray:
    """Return anchors from the end of a traced line back to its start."""
    return line[(np.array(_ALONG) * (len(line) - 1)).astype(int)]


def place(labels: Sequence[Label], ink: np.ndarray, size: Sequence[float]) -> Iterator[Spot]:
    """Give each label in turn the spot that is in view and hides least `ink` and no other label."""
    taken, (across, up) = np.empty((0, 4)), np.ascontiguousarray(ink.T)
    for label in labels:
        half = np.array([_LETTER * len(label.text), _HEIGHT]) / 2
        corner = np.where(_SIDES.all(axis=1, keepdims=True), 0.7, 1.0)
        offsets = _SIDES * corner * (_GAP + label.clearance)
        centres = (label.anchors[:, None] + offsets + _SIDES * half).reshape(-1, 2)
        low, high = centres - half, centres + half
        outside = (np.maximum(-low, 0) + np.maximum(high - size, 0)).sum(axis=1)
        overlaps = ((low[:, None] < taken[:, 2:]) & (high[:, None] > taken[:, :2])).all(axis=2)
        (left, bottom), (right, top) = low.T[..., None] - 1, high.T[..., None] + 1
        hidden = (left < across) & (across < right) & (bottom < up) & (up < top)
        cost = _CLASH * (overlaps.sum(axis=1) + outside / 5) + hidden.sum(axis=1)
        best = int(np.argmin(cost + 0.02 * np.arange(len(cost))))
        taken = np.vstack([taken, [*low[best], *high[best]]])
        anchor, side = divmod(best, len(_SIDES))
        dx, dy = offsets[side] + [0, _SIDES[side, 1] * half[1]]
        yield Spot(label.anchors[anchor], dx, dy, _ALIGNMENTS[_SIDES[side, 0]])
