"""Noticing a likely mistake while the specimen is still in hand. The margins are far wider than honest scatter."""

from statistics import median

from config.plan import Plan, Quantity
from daq.rules.procedure import BASELINE, NextStep
from daq.rules.timeline import Timeline
from daq.services.campaign.measurements import MeasurementKey, Measurements
from daq.services.inspection.prompts import SuspectReading

_UNITS = {"thickness": "mm", "force": "N"}


def suspect_reading(
    timeline: Timeline, measurements: Measurements, step: NextStep, operator: str
) -> SuspectReading | None:
    """About this operator's latest reading of the group, unless they have chosen to keep it."""
    plan = timeline.plan
    latest = measurements.latest.get((step.group.name, operator))
    if latest is None or latest.key.inspection != step.inspection or latest.key.specimen in timeline.withdrawn:
        return None
    key = latest.key
    points = measurements.points[latest.key]
    standing = points.get(latest.number)
    if standing is None or standing.reading_id in timeline.kept_readings:
        return None
    quantity: Quantity = "thickness" if key.quantity == "thickness" else "force"
    # Whoever has kept one odd point of a ring is not asked about each of the others.
    forewarned = any(point.reading_id in timeline.kept_readings for point in points.values())
    if not forewarned and (message := _implausible(plan, measurements, key, standing.value)):
        return SuspectReading(step.group, step.inspection, key, (standing.reading_id,), message)
    if key not in measurements.values:
        return None
    peers = [
        MeasurementKey(name, key.inspection, quantity) for name in plan.specimens_of(step.group) if name != key.specimen
    ]
    message = _disagreement(plan, key, {number: point.value for number, point in points.items()})
    if message := message or (None if forewarned else _outlier(plan, measurements, key, peers)):
        return SuspectReading(
            step.group, step.inspection, key, tuple(sorted(p.reading_id for p in points.values())), message
        )
    return None


def _squeeze_mm(plan: Plan) -> float:
    return plan.seal.cord_mm - plan.seal.spacer_mm


def _implausible(plan: Plan, measurements: Measurements, key: MeasurementKey, value: float) -> str | None:
    new = measurements.values.get(key._replace(inspection=BASELINE)) if key.inspection else None
    before = measurements.values.get(key._replace(inspection=key.inspection - 1))
    if key.quantity == "force":
        if new and value > 1.25 * new + 0.5:
            return f"{value:g} N is more than this specimen pushed when new ({new:.1f} N)."
        if before and value < 0.4 * before - 0.5:
            return f"{value:g} N is less than half of last time's {before:.1f} N."
        return None
    slack_mm = max(0.05, 0.1 * _squeeze_mm(plan))
    cord_mm = plan.seal.cord_mm
    if new is None:
        off = abs(value - cord_mm) > max(0.15, 0.06 * cord_mm)
        return f"{value:g} mm is far from the cord's {cord_mm:g} mm." if off else None
    if value > new + slack_mm:
        return f"{value:g} mm is thicker than this specimen was when new ({new:.2f} mm)."
    if value < plan.seal.spacer_mm - slack_mm:
        return f"{value:g} mm is thinner than the {plan.seal.spacer_mm:g} mm spacer."
    return None


def _disagreement(plan: Plan, key: MeasurementKey, points: dict[int, float]) -> str | None:
    middle = median(points.values())
    allowed = max(0.05, 0.08 * _squeeze_mm(plan)) if key.quantity == "thickness" else max(0.5, 0.12 * middle)
    number = max(points, key=lambda number: abs(points[number] - middle))
    if abs(points[number] - middle) <= allowed + 1e-9:
        return None
    unit = _UNITS[key.quantity]
    return f"The points disagree: point {number} is {points[number]:g} {unit}, against a median of {middle:.4g} {unit}."


def _outlier(plan: Plan, measurements: Measurements, key: MeasurementKey, peers: list[MeasurementKey]) -> str | None:
    def change(each: MeasurementKey) -> float | None:
        value = measurements.values.get(each)
        new = measurements.values.get(each._replace(inspection=BASELINE))
        return None if value is None or new is None else value - new if each.inspection else value

    own = change(key)
    others = [value for peer in peers if (value := change(peer)) is not None]
    if own is None or len(others) < 2:
        return None
    middle = median(others)
    unit = _UNITS[key.quantity]
    scale = _squeeze_mm(plan) if key.quantity == "thickness" else measurements.values[key._replace(inspection=BASELINE)]
    least = (0.2 if key.inspection == BASELINE else 0.12) * scale
    spread = median(abs(other - middle) for other in others)
    if abs(own - middle) <= max(least, 8 * spread):
        return None
    verb = "is" if key.inspection == BASELINE else "has changed by"
    return f"{key.specimen} {verb} {own:.2f} {unit}, unlike the others ({middle:.2f} {unit}). Is it the right specimen?"
