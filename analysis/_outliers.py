"""Grubbs' test among the parallel specimens of each inspection. It flags, and never deletes."""

from typing import Any

import numpy as np
from scipy.special import stdtr

from analysis._arrays import Labels, mean_by, sum_by
from analysis._degradation import DegradationData
from analysis.estimate import Caution
from analysis.messages import Message

_SIGNIFICANCE = 0.05
_GROSS = 4.0  # times the scatter at the other inspections
_NAMED = 3


def flag_outliers(data: DegradationData) -> tuple[list[dict[str, Any]], list[Caution]]:
    """Return every reading that the two-sided test flags, and a warning about those that chance does not explain."""
    inspection = data.inspection
    sizes = np.bincount(inspection)
    distance = np.abs(data.value - mean_by(inspection, data.value)[inspection])
    squares = sum_by(inspection, distance**2)
    rows = np.lexsort((distance, inspection))[np.cumsum(sizes) - 1]
    explained = distance[rows] ** 2 * sizes / (sizes - 1)
    t = np.sqrt(explained * (sizes - 2) / np.maximum(squares - explained, 0))
    p_values = 2 * sizes * stdtr(sizes - 2, -t)
    flagged = (sizes >= 3) & (p_values < _SIGNIFICANCE) & (distance[rows] > 1e-9 * np.abs(data.value).max())

    # One inspection in twenty is flagged by chance, and more where a coarse gauge gives the other specimens one value.
    elsewhere = np.sqrt((squares.sum() - squares) / (np.sum(sizes - 1) - (sizes - 1)))
    rare = (p_values < _SIGNIFICANCE / len(sizes)) & (distance[rows] > 2 * elsewhere)
    striking = rows[flagged & (rare | (distance[rows] > _GROSS * elsewhere))]
    outliers = [
        {
            "temperature_c": data.temperature_c[row],
            "time_d": data.time_d[row],
            "specimen": None if data.specimen is None else data.specimen[row],
            "value": data.value[row],
            "p": p_value,
        }
        for row, p_value in zip(rows[flagged], p_values[flagged], strict=True)
    ]
    if not len(striking):
        return outliers, []
    return outliers, [
        Caution.of("outlier", Message("analysis.grubbs-outliers", readings=name_readings(data, striking)))
    ]


def name_readings(data: DegradationData, rows: Labels) -> Message:
    """Say where the first few of these readings were taken, and how many more there are."""
    named = _name_reading(data, rows[0])
    for row in rows[1:_NAMED]:
        named = Message("analysis.list-of-readings", earlier=named, last=_name_reading(data, row))
    if len(rows) > _NAMED:
        return Message("analysis.more-readings", named=named, more=len(rows) - _NAMED)
    return named


def _name_reading(data: DegradationData, row: int) -> Message:
    temperature_c = data.temperature_c[row]
    day = data.time_d[row]
    if data.specimen is None:
        return Message("analysis.reading", temperature_c=temperature_c, day=day)
    return Message("analysis.reading-of-specimen", specimen=data.specimen[row], temperature_c=temperature_c, day=day)
