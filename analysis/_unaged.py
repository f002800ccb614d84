"""Whether raw readings at time 0 lie on the curves of the published methods, each of which has its own start.

Where they do, they steady the fit. After a quick first change they do not, and would tilt the slowest curves most.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from analysis._arrays import Floats, Labels, count, first_by, label, mean_by, sum_by
from analysis._degradation import DegradationData
from analysis._kinetic import ALPHA_STEPS
from analysis.estimate import Caution
from analysis.messages import Message

_SIGNIFICANCE = 0.05
_ROUNDING = 1e-18


class Lines(NamedTuple):
    """The points through which a method draws its lines of level against t^α."""

    time_d: Floats
    level: Floats
    line: Labels  # of each aged point; any value at time 0
    start: Labels  # the same for a point at time 0 and for those of all the lines that it begins


def mean_lines(data: DegradationData) -> Lines:
    """Return a line for each temperature. All begin with the mean of the readings at time 0."""
    points = [
        (time_d, level, line)
        for line, curve in enumerate(data.curves)
        for time_d, level in zip(curve.time_d, curve.level, strict=True)
        if time_d > 0 or line == 0
    ]
    time_d, level, line = np.reshape(points, (-1, 3)).T
    return Lines(time_d, level, line.astype(np.intp), np.zeros(len(line), dtype=np.intp))


def specimen_lines(data: DegradationData) -> Lines:
    """Return a line for each specimen, which begins with its own reading at time 0."""
    return Lines(data.time_d, data.level, data.unit, data.unit)


def without_unaged_off_curve(data: DegradationData, lines_of: Callable[[DegradationData], Lines]) -> DegradationData:
    """Leave out the readings at time 0, with a warning, if the aged ones show that they lie off the lines."""
    if not data.fits_unaged or not _p_value(lines_of(data)) < _SIGNIFICANCE:
        return data
    caution = Caution.of("unaged-off-curve", Message("analysis.unaged-left-out"))
    return replace(data.where(data.time_d > 0), cautions=(*data.cautions, caution))


def _p_value(lines: Lines) -> float:
    """Compare, by an F test, lines that start at their points at time 0 with free lines through the aged points.

    Each takes its best α, so that the misfit of an α that was given is not laid to the readings at time 0.
    """
    aged = lines.time_d > 0
    visits = first_by(label(lines.line, lines.time_d))
    times = np.bincount(lines.line[visits], aged[visits], minlength=count(lines.line))
    aged &= (times[lines.line] >= 2) & np.isin(lines.start, lines.start[~aged])
    if not aged.any():
        return 1.0
    line = label(lines.line[aged])
    dof = int(aged.sum()) - 2 * count(line) - 1
    if dof < 1:
        return 1.0
    unaged = (lines.time_d == 0) & np.isin(lines.start, lines.start[aged])
    start = label(lines.start[aged])[first_by(line)]
    measured = mean_by(label(lines.start[unaged]), lines.level[unaged])[start]
    time_d, level = lines.time_d[aged], lines.level[aged]
    free, joined = np.min([_squares(time_d**alpha, level, line, start, measured) for alpha in ALPHA_STEPS], axis=0)
    return float(fdtrc(count(line), dof, (joined - free) / count(line) / max(free / dof, _ROUNDING)))


def _squares(age: Floats, level: Floats, line: Labels, start: Labels, measured: Floats) -> tuple[float, float]:
    """Return the squared errors of the free lines and of the joined ones. `start` and `measured` are by line."""
    mean_age, mean_level = mean_by(line, age), mean_by(line, level)
    age, level = age - mean_age[line], level - mean_level[line]
    spread = sum_by(line, age**2)
    slopes = sum_by(line, age * level) / spread
    free = float(np.sum((level - slopes[line] * age) ** 2))
    gaps = mean_level - slopes * mean_age - measured
    weights = 1 / (1 / np.bincount(line) + mean_age**2 / spread)
    # A point at time 0 has an error too, and it is the same for all the lines that share it.
    shared = sum_by(start, weights * gaps) ** 2 / (1 + sum_by(start, weights))
    return free, free + float(np.sum(weights * gaps**2) - shared.sum())
