"""Values at the bench: parsing what was typed, checking its range, and making records of it."""

import re
from datetime import datetime
from typing import Any

from config import quantities
from config.bench import Instrument
from config.plan import Plan
from daq.rules.procedure import BASELINE, phase_for
from daq.rules.timeline import Timeline
from daq.services.inspection.prompts import Measure, ReadOven
from daq.store.kinds import EventType
from daq.store.records import Event, Reading, Record, Temperature
from daq.text.message import Message
from drivers.roles import Gauge, Measurement

_DIMENSIONS = {
    "thickness": quantities.LENGTH_MM,
    "force": quantities.FORCE_N,
    "temperature": quantities.TEMPERATURE_C,
    "humidity": quantities.FRACTION,
}
_MAX_FORCE_N = 100_000


class NotAccepted(Exception):
    """An answer that does not count. The message tells the operator why."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def parse_typed(text: str, quantity: str, display_unit: str) -> Measurement:
    """Parses a typed value into mm, N, °C or per cent. A bare number is in the unit of the display."""
    # No gauge shows thousands, so a comma is a decimal mark. A Chinese keyboard types its own marks.
    written = re.sub("[,，。]", ".", text.strip())
    try:
        value = _DIMENSIONS[quantity].parse(f"{written} {display_unit}" if written[-1:].isdigit() else written)
    except ValueError:
        message = Message("answer.not-a-number", text=text.strip()[:40], quantity=quantity, unit=display_unit)
        raise NotAccepted(message) from None
    return Measurement(round(value * 100, 6) if quantity == "humidity" else value, text.encode(errors="replace"))


def reading_of(
    prompt: Measure,
    measurement: Measurement,
    gauge: Gauge[Any],
    table: Instrument,
    at: datetime,
    operator: str,
    *,
    typed: bool = False,
) -> Reading:
    return Reading(
        at=at,
        group_name=prompt.group.name,
        inspection=prompt.inspection,
        specimen=prompt.specimen,
        quantity=prompt.quantity,
        point=prompt.point,
        attempt=prompt.attempt,
        value=measurement.value,
        unit=gauge.unit,
        raw=measurement.raw,
        typed=typed,
        instrument=f"{gauge.name} on {gauge.link.address}" if gauge.wired else gauge.name,
        serial=table.serial,
        calibrated_on=table.calibrated,
        operator=operator,
    )


def oven_records(
    timeline: Timeline, prompt: ReadOven, temperature_c: float, at: datetime, operator: str
) -> tuple[list[Record], bool]:
    """Returns the records for a typed oven temperature, and whether the oven is stable or in standby."""
    if not -100 <= temperature_c <= 500:
        raise NotAccepted(Message("answer.not-an-oven-temperature", celsius=temperature_c))
    group = prompt.group
    chamber = prompt.chamber
    if group is None:
        event_type = EventType.STANDBY
    elif round(abs(temperature_c - prompt.target_c), 6) <= timeline.plan.stability.tolerance_k:
        event_type = EventType.STABLE
    else:
        was_there = phase_for(timeline, chamber, group) in (EventType.STABLE, EventType.UNSTABLE)
        event_type = EventType.UNSTABLE if was_there else EventType.SET
    value = temperature_c if event_type in (EventType.STABLE, EventType.UNSTABLE) else prompt.target_c
    name = group.name if group else None
    records: list[Record] = [
        Temperature(at=at, chamber=chamber, temperature_c=temperature_c, setpoint_c=prompt.target_c, operator=operator),
        Event(at=at, event_type=event_type, chamber=chamber, group_name=name, value=value, operator=operator),
    ]
    if event_type is EventType.UNSTABLE and timeline.present_stay(chamber):
        why = Message("inspection.oven-out-of-tolerance", celsius=temperature_c, target_c=prompt.target_c)
        records.append(
            Event(at=at, event_type=EventType.AGEING_UNCERTAIN, chamber=chamber, message=why, operator=operator)
        )
    return records, event_type in (EventType.STABLE, EventType.STANDBY)


def range_error(plan: Plan, prompt: Measure, value: float) -> Message | None:
    """Says why the value cannot be the specimen's, or returns None. The limits are wide: a surprising value counts."""
    if prompt.quantity == "force":
        if value < 0:
            return Message("range.pull", value=value)
        if value > _MAX_FORCE_N or (value == 0 and prompt.inspection == BASELINE):
            return Message("range.force", value=value)
        return None
    cord_mm = plan.material_of(prompt.specimen).cord_mm
    spacer_mm = plan.material_of(prompt.specimen).spacer_mm
    if not spacer_mm / 2 <= value <= 1.5 * cord_mm:
        return Message("range.cord", value=value, cord_mm=cord_mm)
    if prompt.inspection == BASELINE and value <= spacer_mm:
        return Message("range.not-squeezed", value=value, spacer_mm=spacer_mm)
    return None
