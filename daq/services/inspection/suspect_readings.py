"""Noticing a likely mistake while the specimen is still in hand. The margins are far wider than honest scatter."""

from statistics import median

from config.plan import Plan, Quantity
from daq.rules.procedure import BASELINE, NextStep
from daq.rules.results import MeasurementKey
from daq.rules.timeline import Timeline
from daq.services.campaign.measurements import Measurements
from daq.services.inspection.prompts import SuspectReading
from daq.text.message import Message

_UNITS = {"thickness": "mm", "force": "N"}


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
    if reading is None or reading.reading_id in timeline.kept_readings:
        return None
    quantity: Quantity = "thickness" if key.quantity == "thickness" else "force"
    # Whoever has kept one odd point of a ring is not asked about each of the others.
    has_kept_one = any(point.reading_id in timeline.kept_readings for point in points.values())
    if not has_kept_one and (message := _implausible(plan, measurements, key, reading.value)):
        return SuspectReading(step.group, step.inspection, key, (reading.reading_id,), message)
    if key not in measurements.values:
        return None
    peers = [
        MeasurementKey(name, key.inspection, quantity) for name in plan.specimens_of(step.group) if name != key.specimen
    ]
    message = _disagreement(plan, key, {number: point.value for number, point in points.items()})
    if message is None and not has_kept_one:
        message = _outlier(plan, measurements, key, peers)
    if message:
        return SuspectReading(
            step.group, step.inspection, key, tuple(sorted(p.reading_id for p in points.values())), message
        )
    return None


def _squeeze_mm(plan: Plan, key: MeasurementKey) -> float:
    return plan.material_of(key.specimen).cord_mm - plan.material_of(key.specimen).spacer_mm


def _implausible(plan: Plan, measurements: Measurements, key: MeasurementKey, value: float) -> Message | None:
    new = measurements.values.get(key._replace(inspection=BASELINE)) if key.inspection else None
    before = measurements.values.get(key._replace(inspection=key.inspection - 1))
    if key.quantity == "force":
        if new and value > 1.25 * new + 0.5:
            return Message("suspect.force-above-new", value=value, new=new)
        if before and value < 0.4 * before - 0.5:
            return Message("suspect.force-halved", value=value, before=before)
        return None
    slack_mm = max(0.05, 0.1 * _squeeze_mm(plan, key))
    cord_mm = plan.material_of(key.specimen).cord_mm
    if new is None:
        off = abs(value - cord_mm) > max(0.15, 0.06 * cord_mm)
        return Message("suspect.far-from-cord", value=value, cord_mm=cord_mm) if off else None
    if value > new + slack_mm:
        return Message("suspect.thicker-than-new", value=value, new=new)
    if value < plan.material_of(key.specimen).spacer_mm - slack_mm:
        return Message("suspect.thinner-than-spacer", value=value, spacer_mm=plan.material_of(key.specimen).spacer_mm)
    return None


def _disagreement(plan: Plan, key: MeasurementKey, points: dict[int, float]) -> Message | None:
    middle = median(points.values())
    allowed = max(0.05, 0.08 * _squeeze_mm(plan, key)) if key.quantity == "thickness" else max(0.5, 0.12 * middle)
    number = max(points, key=lambda number: abs(points[number] - middle))
    if abs(points[number] - middle) <= allowed + 1e-9:
        return None
    unit = _UNITS[key.quantity]
    return Message("suspect.points-disagree", point=number, value=points[number], median=middle, unit=unit)


def _outlier(
    plan: Plan, measurements: Measurements, key: MeasurementKey, peers: list[MeasurementKey]
) -> Message | None:
    def change(each: MeasurementKey) -> float | None:
        value = measurements.values.get(each)
        new = measurements.values.get(each._replace(inspection=BASELINE))
        if value is None or new is None:
            return None
        return value if each.inspection == BASELINE else value - new

    own = change(key)
    others = [value for peer in peers if (value := change(peer)) is not None]
    if own is None or len(others) < 2:
        return None
    middle = median(others)
    unit = _UNITS[key.quantity]
    scale = (
        _squeeze_mm(plan, key)
        if key.quantity == "thickness"
        else measurements.values[key._replace(inspection=BASELINE)]
    )
    least = (0.2 if key.inspection == BASELINE else 0.12) * scale
    spread = median(abs(other - middle) for other in others)
    if abs(own - middle) <= max(least, 8 * spread):
        return None
    if key.inspection == BASELINE:
        return Message("suspect.value-unlike-others", specimen=key.specimen, value=own, median=middle, unit=unit)
    return Message("suspect.change-unlike-others", specimen=key.specimen, change=own, median=middle, unit=unit)
