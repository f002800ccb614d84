"""Noticing a likely mistake while the specimen is still in hand. The margins are far wider than honest scatter."""

from statistics import median

from config.plan import Plan
from config.properties import FORCE, SPACER, THICKNESS
from daq.rules.procedure import BASELINE, NextStep
from daq.rules.results import MeasurementKey, Values, original_of, spacer_of
from daq.rules.timeline import Timeline
from daq.services.campaign.measurements import Measurements
from daq.services.inspection.prompts import SuspectReading
from daq.text.message import Message

_SQUEEZE_SLACK = 0.03  # of the thickness
_SLIPPED_POINT = 4.0  # a factor that lies between any honest change and a misplaced decimal point
_WRONG_WAY = 1.4  # post-curing can raise a strength by a fifth


def suspect_reading(
    timeline: Timeline, measurements: Measurements, step: NextStep, operator: str
) -> SuspectReading | None:
    """Questions this operator's latest reading of the group if it looks wrong, unless they have kept it."""
    plan = timeline.plan
    latest = measurements.latest.get((step.group.name, operator))
    if latest is None or latest.key.inspection != step.inspection or latest.key.specimen in timeline.withdrawn:
        return None
    key = latest.key
    points = measurements.points[latest.key]
    reading = points.get(latest.number)
    if reading is None:
        return None
    if reading.reading_id in timeline.kept_readings:
        return _odd_original(timeline, measurements, step, key)
    # Whoever has kept one odd point of a specimen is not asked about each of the others.
    has_kept_one = any(point.reading_id in timeline.kept_readings for point in points.values())
    if not has_kept_one and (message := _why_implausible(plan, measurements.values, key, reading.value)):
        return SuspectReading(step.group, step.inspection, key, (reading.reading_id,), message)
    if key not in measurements.values:
        return None
    message = _disagreement(plan, key, {number: point.value for number, point in points.items()})
    if message is None and not has_kept_one:
        message = _outlier(plan, measurements.values, key)
    if message:
        return SuspectReading(
            step.group, step.inspection, key, tuple(sorted(p.reading_id for p in points.values())), message
        )
    return _odd_original(timeline, measurements, step, key)


def _odd_original(
    timeline: Timeline, measurements: Measurements, step: NextStep, latest: MeasurementKey
) -> SuspectReading | None:
    """Looks at a baseline again once it is complete, since its first specimens had none to be compared with."""
    if latest.inspection != BASELINE:
        return None
    wanted = {name for name, each in timeline.plan.measured_at(step.group, BASELINE) if each.name == latest.quantity}
    wanted -= timeline.withdrawn.keys()
    keys = [key for key in _alike(timeline.plan, latest) if key.specimen in wanted]
    if not all(key in measurements.values for key in keys):
        return None
    for key in keys[:2]:
        reading_ids = tuple(sorted(point.reading_id for point in measurements.points[key].values()))
        message = _outlier(timeline.plan, measurements.values, key)
        if message and timeline.kept_readings.isdisjoint(reading_ids):
            return SuspectReading(step.group, step.inspection, key, reading_ids, message)
    return None


def why_suspect(plan: Plan, values: Values, key: MeasurementKey, points: dict[int, float]) -> Message | None:
    """Gives the first question that the console would have asked about a complete measurement."""
    of_points = (_why_implausible(plan, values, key, value) for value in points.values())
    return next(filter(None, of_points), None) or _disagreement(plan, key, points) or _outlier(plan, values, key)


def _squeeze_mm(plan: Plan, key: MeasurementKey) -> float:
    return plan.material_of(key.specimen).cord_mm - plan.material_of(key.specimen).spacer_mm


def _alike(plan: Plan, key: MeasurementKey) -> list[MeasurementKey]:
    """Gives the same measurement of each specimen of the same group and material."""
    own = plan.specimen(key.specimen)
    specimens = plan.specimens_in(plan.group(own.group_name)).values()
    return [key._replace(specimen=each.name) for each in specimens if each.material == own.material]


def _why_implausible(plan: Plan, values: Values, key: MeasurementKey, value: float) -> Message | None:
    new = original_of(plan, values, key) if key.inspection else None
    if key.quantity == THICKNESS:
        return _implausible_thickness(plan, values, key, value, new)
    if key.quantity == SPACER:
        return _implausible_spacer(plan, values, key, value)
    if key.quantity == FORCE:
        return _implausible_force(value, new, values.get(key._replace(inspection=key.inspection - 1)))
    return _implausible_level(plan, values, key, value, new)


def _implausible_force(value: float, new: float | None, before: float | None) -> Message | None:
    if new and value > 1.25 * new + 0.5:
        return Message("suspect.force-above-new", value=value, new=new)
    if before and value < 0.4 * before - 0.5:
        return Message("suspect.force-halved", value=value, before=before)
    return None


def _implausible_thickness(
    plan: Plan, values: Values, key: MeasurementKey, value: float, new: float | None
) -> Message | None:
    material = plan.material_of(key.specimen)
    if new is None:
        if abs(value - material.cord_mm) <= max(0.15, 0.06 * material.cord_mm):
            return None
        if material.shape == "ring":
            return Message("suspect.far-from-cord", value=value, cord_mm=material.cord_mm)
        return Message("suspect.far-from-nominal", value=value, nominal_mm=material.cord_mm)
    slack_mm = max(0.05, 0.1 * _squeeze_mm(plan, key))
    spacer_mm = spacer_of(plan, values, key.specimen) or material.spacer_mm
    if value > new + slack_mm:
        return Message("suspect.thicker-than-new", value=value, new=new)
    if value < spacer_mm - slack_mm:
        return Message("suspect.thinner-than-spacer", value=value, spacer_mm=spacer_mm)
    return None


def _implausible_spacer(plan: Plan, values: Values, key: MeasurementKey, value: float) -> Message | None:
    nominal_mm = plan.material_of(key.specimen).cord_mm
    squeeze = 1 - value / values.get(key._replace(quantity=THICKNESS), nominal_mm)
    planned = _squeeze_mm(plan, key) / nominal_mm
    if abs(squeeze - planned) <= _SQUEEZE_SLACK:
        return None
    return Message("suspect.squeeze", value=value, squeeze=squeeze, planned=planned)


def _implausible_level(
    plan: Plan, values: Values, key: MeasurementKey, value: float, new: float | None
) -> Message | None:
    measured = plan.properties[key.quantity]
    if new and measured.rises and value < new / _WRONG_WAY:
        return Message("suspect.below-original", value=value, unit=measured.unit, quantity=measured.label, new=new)
    if new and not measured.rises and value > new * _WRONG_WAY:
        return Message("suspect.above-original", value=value, unit=measured.unit, quantity=measured.label, new=new)
    if new and not measured.destructive and not new / _SLIPPED_POINT <= value <= new * _SLIPPED_POINT:
        return Message("suspect.far-from-original", value=value, unit=measured.unit, quantity=measured.label, new=new)
    others = [each for each in _alike(plan, key) if each != key]
    for inspection in range(key.inspection, -1, -1):
        keys = (
            each._replace(inspection=inspection)
            for each in (others if inspection == key.inspection else [key, *others])
        )
        if found := [values[each] for each in keys if each in values]:
            before = median(found)
            if before / _SLIPPED_POINT <= value <= before * _SLIPPED_POINT:
                return None
            return Message(
                "suspect.far-from-last", value=value, unit=measured.unit, quantity=measured.label, before=before
            )
    return None


def _disagreement(plan: Plan, key: MeasurementKey, points: dict[int, float]) -> Message | None:
    measured = plan.properties[key.quantity]
    middle = median(points.values())
    allowed = max(5 * measured.count, 0.08 * _squeeze_mm(plan, key) if measured.result == "set" else 0.12 * middle)
    number = max(points, key=lambda number: abs(points[number] - middle))
    if abs(points[number] - middle) <= allowed + 1e-9:
        return None
    return Message("suspect.points-disagree", point=number, value=points[number], median=middle, unit=measured.unit)


def _outlier(plan: Plan, values: Values, key: MeasurementKey) -> Message | None:
    """Questions a value, or a change since the baseline, that is unlike those of the specimens beside it."""
    measured = plan.properties[key.quantity]
    by_value = key.inspection == BASELINE or measured.destructive

    def compared(each: MeasurementKey) -> float | None:
        value = values.get(each)
        new = 0.0 if by_value else values.get(each._replace(inspection=BASELINE))
        return None if value is None or new is None else value - new

    own = compared(key)
    others = [value for peer in _alike(plan, key) if peer != key and (value := compared(peer)) is not None]
    if own is None or len(others) < 2:
        return None
    middle = median(others)
    spread = median(abs(other - middle) for other in others)
    if abs(own - middle) <= max(_least_difference(plan, values, key), 8 * spread):
        return None
    unit = measured.unit
    if by_value:
        return Message("suspect.value-unlike-others", specimen=key.specimen, value=own, median=middle, unit=unit)
    return Message("suspect.change-unlike-others", specimen=key.specimen, change=own, median=middle, unit=unit)


def _least_difference(plan: Plan, values: Values, key: MeasurementKey) -> float:
    """Gives how far a specimen may be from its neighbours, however well those agree."""
    measured = plan.properties[key.quantity]
    share = 0.2 if key.inspection == BASELINE else 0.12
    if measured.gauge == THICKNESS:
        return share * _squeeze_mm(plan, key)
    new = original_of(plan, values, key) or values[key]
    if measured.destructive:
        return 0.3 * new
    limit = plan.limits_of(plan.specimen(key.specimen).material).get(measured.name)
    if measured.result != "level" or limit is None or key.inspection == BASELINE:
        return share * new
    # A mass fails at a change of a few per cent, so a far smaller slip matters.
    return max(min(share * new, 0.75 * abs(limit.level(new) - new)), 5 * measured.count)
