"""Noticing that a whole group is out of line with its own history or with the other ovens.

Rubber does not heal, ages faster when hotter, and ages no faster than in proportion to time. So each inspection on
record puts a floor and a ceiling on what this one can show.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from statistics import median

from config.group import Group
from config.plan import Plan, Quantity
from config.properties import THICKNESS
from daq.rules import descriptions, procedure
from daq.rules.ageing import age_at
from daq.rules.exposure import acceleration_factor
from daq.rules.procedure import BASELINE, NextStep
from daq.rules.results import MeasurementKey
from daq.rules.timeline import Timeline
from daq.services.campaign.measurements import Measurements
from daq.services.inspection.prompts import SuspectGroup
from daq.store.kinds import NoteType
from daq.text.message import Message

_FEWEST_SPECIMENS = 3
_ENERGIES_KJ_PER_MOL = (30.0, 200.0)  # between which any rubber's lies
_HUMIDITY_EXPONENTS = (0.0, 4.0)  # likewise
_BETWEEN_GROUPS = 1.3  # how far the damage of two groups' specimens can differ at one condition
_MARGIN = 0.02  # of set or retention, on either inspection
_GAUGE_ERROR_MM = 0.01
_MOST_LOST = 0.95


@dataclass(frozen=True)
class _Result:
    group: Group
    inspection: int
    age_s: float
    lost: float  # the median compression set, or share of force lost


def suspect_group(timeline: Timeline, measurements: Measurements, step: NextStep) -> SuspectGroup | None:
    """Questions the specimens measured so far if they are out of line, unless an operator has kept them."""
    plan = timeline.plan
    group = step.group
    inspection = step.inspection
    # No such rule holds for other properties: a strength may rise before it falls, or fall all at once.
    quantities = [name for name, measured in plan.properties.items() if measured.result != "level"]
    for quantity, material in product(quantities if inspection != BASELINE else (), plan.materials_of(group)):
        specimens = _specimens(timeline, group, material, inspection)
        measured = [
            name for name in specimens if measurements.change(MeasurementKey(name, inspection, quantity)) is not None
        ]
        kept = (group.name, inspection, NoteType.OUT_OF_LINE, quantity) in timeline.explanations
        if kept or not measured or len(measured) < min(_FEWEST_SPECIMENS, len(specimens)):
            continue
        own = _result(timeline, measurements, quantity, group, measured, inspection)
        assert own
        for other in _comparisons(timeline, measurements, quantity, material, own, measured):
            low, high = _bounds(plan, quantity, material, own, other)
            if not low <= own.lost <= high:
                message = _message(quantity, material if len(plan.materials) > 1 else None, own, other)
                return SuspectGroup(group, inspection, quantity, message, (other.group.name, other.inspection))
    return None


def _specimens(timeline: Timeline, group: Group, material: str, inspection: int) -> list[str]:
    specimens = timeline.plan.specimens_in(group)
    left = procedure.specimens_left(timeline, group, inspection)
    return [name for name in left if specimens[name].material == material]


def _comparisons(
    timeline: Timeline,
    measurements: Measurements,
    quantity: Quantity,
    material: str,
    own: _Result,
    measured: Sequence[str],
) -> Iterator[_Result]:
    """Yields the results to compare with: the same group's last time, then the other groups' latest."""
    for inspection in range(own.inspection - 1, 0, -1):
        specimens = _specimens(timeline, own.group, material, inspection) if timeline.plan.fresh else measured
        if earlier := _result(timeline, measurements, quantity, own.group, specimens, inspection):
            yield earlier
            break
    for group in timeline.plan.groups:
        if group.name != own.group.name and group.cycle is None:
            done = range(1, procedure.inspections_done(timeline, group) + 1)
            # One that was out of line itself is not used to judge another group.
            sound = [n for n in done if (group.name, n, NoteType.OUT_OF_LINE, quantity) not in timeline.explanations]
            for inspection in sound[-_FEWEST_SPECIMENS:]:
                specimens = _specimens(timeline, group, material, inspection)[: 3 * _FEWEST_SPECIMENS]
                if other := _result(timeline, measurements, quantity, group, specimens, inspection):
                    yield other


def _result(
    timeline: Timeline,
    measurements: Measurements,
    quantity: Quantity,
    group: Group,
    specimens: Sequence[str],
    inspection: int,
) -> _Result | None:
    changes = (measurements.change(MeasurementKey(name, inspection, quantity)) for name in specimens)
    lost = [change if quantity == THICKNESS else 1 - change for change in changes if change is not None]
    if not lost:
        return None
    return _Result(group, inspection, age_at(timeline, group, inspection).total_seconds(), median(lost))


def _bounds(plan: Plan, quantity: Quantity, material: str, own: _Result, other: _Result) -> tuple[float, float]:
    """Returns the least and the most that `own` can have lost, if `other` is right."""
    squeeze_mm = plan.materials[material].cord_mm - plan.materials[material].spacer_mm
    margin = _MARGIN + (_GAUGE_ERROR_MM / squeeze_mm if quantity == THICKNESS else 0.01)
    factors = [acceleration_factor(own.group.high_c, other.group.high_c, energy) for energy in _ENERGIES_KJ_PER_MOL]
    damper = (own.group.humidity or 1.0) / (other.group.humidity or 1.0)
    ratios = [
        factor * damper**exponent * own.age_s / max(other.age_s, 1.0)
        for factor, exponent in product(factors, _HUMIDITY_EXPONENTS)
    ]
    scatter = 1.0 if own.group.name == other.group.name and not plan.fresh else _BETWEEN_GROUPS
    low = _scaled(other.lost - margin, min(1.0, *ratios) / scatter) - margin
    high = _scaled(other.lost + margin, max(1.0, *ratios) * scatter) + margin
    least = low if other.lost > margin else -math.inf
    most = high if other.lost + margin < _MOST_LOST else math.inf
    return least, most


def _scaled(lost: float, factor: float) -> float:
    """Returns what is lost after this many times the damage."""
    return 1 - math.exp(factor * math.log(1 - min(max(lost, 0.0), _MOST_LOST)))


def _message(quantity: Quantity, material: str | None, own: _Result, other: _Result) -> Message:
    if quantity == THICKNESS:
        result = Message("suspect.its-set", value=own.lost)
        other_value = other.lost
    else:
        result = Message("suspect.its-retention", value=1 - own.lost)
        other_value = 1 - other.lost
    if material:
        result = Message("suspect.for-material", material=material, result=result)
    stage = descriptions.inspection_name(other.inspection)
    if other.group.name == own.group.name:
        return Message("suspect.group-against-itself", result=result, other=other_value, stage=stage)
    return Message(
        "suspect.group-against-another",
        result=result,
        group=other.group.name,
        condition=other.group.condition_message,
        other=other_value,
        stage=stage,
    )
