"""A chart as SVG geometry.

Everything is placed in shares of the plot's width and height, and the browser draws the text. So a chart fits a phone
or a sheet of paper with its labels at full size, in whatever script they are written.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from daq.faces.report.axes import Axis, Floats

INK = "#1c2733"
BLUE = "#1f63a8"
RED = "#c2281d"
GREY = "#66727f"
_COOL_TO_HOT = ("#1f63a8", "#0f9488", "#6f9a1e", "#d98a00", "#c2281d", "#8a3fa8")
_SHAPES = (  # so that groups can be told apart on a grey print
    "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "M-3.6-3.6h7.2v7.2h-7.2z",
    "M0-5l4.8 8.4h-9.6z",
    "M0-5l5 5l-5 5l-5-5z",
    "M0 5l4.8-8.4h-9.6z",
)
_GRID = 2000  # units across the plot


class Pen(NamedTuple):
    colour: str
    shape: str = _SHAPES[0]


def pens(count: int) -> list[Pen]:
    """Gives a colour and a marker for each of `count` conditions, in order from the coolest."""
    spread = np.linspace(0, 4, count).round().astype(int) if count <= 5 else np.arange(count) % len(_COOL_TO_HOT)
    return [Pen(_COOL_TO_HOT[colour], _SHAPES[index % len(_SHAPES)]) for index, colour in enumerate(spread)]


class Trace(NamedTuple):
    style: str  # a class of the style sheet
    colour: str
    path: str


class Marker(NamedTuple):
    x: float  # per cent from the left
    y: float  # per cent from the top
    pen: Pen


class Key(NamedTuple):
    text: str
    style: str
    pen: Pen


@dataclass
class Chart:
    """A plot on two axes. Its methods add lines, bands and markers, with their keys."""

    title: str
    x: Axis
    y: Axis
    short: bool = False
    traces: list[Trace] = field(default_factory=list)
    markers: list[Marker] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, key: str = "", style: str = "line") -> None:
        """Draws a line, which a NaN breaks."""
        self._trace(style, colour, "".join(f"M{_joined(run)}" for run in self._runs(x, y)), key)

    def band(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, key: str = "", style: str = "band"
    ) -> None:
        outlines = (np.vstack([run[:, :2], run[::-1, ::2]]) for run in self._runs(x, low, high))
        self._trace(style, colour, "".join(f"M{_joined(outline)}h.1z" for outline in outlines), key)

    def spans(self, starts: ArrayLike, ends: ArrayLike, colour: str, key: str) -> None:
        """Shades stretches of the x axis."""
        edges = np.unique((np.column_stack([self.x.share(starts), self.x.share(ends)]) * _GRID).round(), axis=0)
        path = "".join(f"M{left:.0f} 0H{max(right, left + 4):.0f}V{_GRID}H{left:.0f}z" for left, right in edges)
        self._trace("band", colour, path, key)

    def dots(self, x: ArrayLike, y: ArrayLike, colour: str) -> None:
        """Draws any number of small points. Those that would lie on top of one another are drawn once."""
        places = {(left, top) for run in self._runs(x, y) for left, top in (run // 4 * 4 + 2).tolist()}
        self._trace("dots", colour, "".join(f"M{left:.0f} {top:.0f}h.1" for left, top in sorted(places)), "")

    def marks(self, x: ArrayLike, y: ArrayLike, pen: Pen, key: str = "") -> None:
        places = [place for run in self._runs(x, y) for place in (run / _GRID * 100).round(2).tolist()]
        shown = [Marker(left, top, pen) for left, top in places if 0 <= left <= 100 and 0 <= top <= 100]
        self.markers += shown
        if key and shown:
            self.keys.append(Key(key, "mark", pen))

    def level(self, y: float, key: str = "") -> None:
        self.line([self.x.low, self.x.high], [y, y], GREY, key, style="rule")

    def upright(self, x: float, key: str) -> None:
        self.line([x, x], [self.y.low, self.y.high], GREY, key, style="rule")

    def _trace(self, style: str, colour: str, path: str, key: str) -> None:
        if path:
            self.traces.append(Trace(style, colour, path))
            if key:
                self.keys.append(Key(key, style, Pen(colour)))

    def _runs(self, x: ArrayLike, *ys: ArrayLike) -> Iterator[Floats]:
        """Yields the unbroken stretches, with a row for each point, in whole units of the grid."""
        points = (np.column_stack([self.x.share(x), *(1 - self.y.share(y) for y in ys)]) * _GRID).round() + 0.0
        known = np.flatnonzero(~np.isnan(points).any(axis=1))
        return (points[rows] for rows in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if len(rows))


def _joined(points: Floats) -> str:
    moved = np.append(True, np.diff(points, axis=0).any(axis=1))
    return " ".join(f"{x:.0f} {y:.0f}" for x, y in points[moved].tolist())
