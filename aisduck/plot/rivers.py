"""Fits rough rivers to a close map, whose shores are far more exact."""

import numpy as np
from matplotlib.path import Path

from aisduck.engine.arrays import Flags, Floats, Integers, changes
from aisduck.plot.frame import Frame

# About how far off the rivers are. They keep one to two cells of this size from a shore.
_CELL_DEG = 0.012
_CELLS_PER_ROW = 2**20
_NEIGHBOURS = np.array([x + y * _CELLS_PER_ROW for x in (-1, 0, 1) for y in (-1, 0, 1)])


def inland(rivers: list[Floats], rings: list[Floats], frame: Frame) -> list[Floats]:
    """The stretches of the rivers that lie in the frame, on land and away from its shores.

    The shores have the estuaries already, and a rough line beside one would be a second river.
    """
    if not rings:
        return []
    outlines = np.vstack([_filled(ring, frame)[0] for ring in rings])
    # Where a ring runs along the frame's edge, it was only cut there.
    shore = np.unique(_cells(outlines[_is_inside(outlines, frame)], frame))
    wet = np.unique(shore[:, None] + _NEIGHBOURS)
    boxes = np.array([[ring.min(axis=0), ring.max(axis=0)] for ring in rings])
    stretches = []
    for river in rivers:
        points, is_vertex = _filled(river, frame)
        is_clear = _is_inside(points, frame) & ~np.isin(_cells(points, frame), wet)
        for run in np.split(np.arange(len(points)), np.flatnonzero(changes(is_clear))[1:]):
            if len(run) > 1 and is_clear[run[0]] and _is_land(points[run[0]], rings, boxes):
                is_vertex[run[[0, -1]]] = True
                stretches.append(points[run[is_vertex[run]]])
    return stretches


def _filled(line: Floats, frame: Frame) -> tuple[Floats, Flags]:
    """The line with points all along it, and which of them are its own vertices."""
    lengths = np.hypot(*np.diff(line, axis=0).T)
    step = min(_CELL_DEG / 2, frame.span_deg / 100)
    own = np.append(0, np.maximum(np.ceil(lengths / step), 1).cumsum())
    places = np.arange(own[-1] + 1)
    points = np.column_stack([np.interp(places, own, values) for values in line.T])
    return points, np.isin(places, own)


def _cells(points: Floats, frame: Frame) -> Integers:
    x, y = np.floor(points * [frame.squeeze, 1] / _CELL_DEG).astype(np.int64).T
    return np.asarray(x + y * _CELLS_PER_ROW)


def _is_inside(points: Floats, frame: Frame) -> Flags:
    low, high = np.array([[frame.west, frame.south], [frame.east, frame.north]])
    return np.asarray(((points > low + 1e-7) & (points < high - 1e-7)).all(axis=1))


def _is_land(point: Floats, rings: list[Floats], boxes: Floats) -> bool:
    """Rings nest as land, lake, island, so land lies within an odd number."""
    near = np.flatnonzero(((boxes[:, 0] <= point) & (point <= boxes[:, 1])).all(axis=1))
    return sum(Path(rings[n]).contains_point((point[0], point[1])) for n in near) % 2 == 1
