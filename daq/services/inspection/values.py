"""Values at the bench: parsing what was typed, and making a record of it."""

import re
from datetime import datetime
from typing import Any

from config import quantities
from config.bench import Instrument
from config.plan import Plan
from config.properties import label_of
from daq.services.inspection.prompts import Measure
from daq.store.records import Reading
from daq.text.message import Message
from drivers.roles import Gauge, Measurement

_CLIMATE = {"temperature": quantities.TEMPERATURE_C, "humidity": quantities.FRACTION}
_TWO_VALUES = re.compile(
    r"(.*?\d[^\d\s]*(?:\s*[^\d\s,;/]+)?)(?:[,;/，；]?\s+|\s*[;/；]\s*)(\d.*?)(?:\s*r\.?h\.?)?", re.IGNORECASE
)


class NotAccepted(Exception):
    """An answer that does not count. The message tells the operator why."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def parse_typed(plan: Plan, text: str, quantity: str, display_unit: str) -> Measurement:
    """Parses a typed value into its property's unit, °C or per cent. A bare number is in the unit of the display."""
    dimension = _CLIMATE.get(quantity) or plan.properties[quantity].dimension
    # No gauge shows thousands, so a comma is a decimal mark. A Chinese keyboard types its own marks.
    written = re.sub("[,，。]", ".", text.strip())
    is_bare = re.fullmatch(r"[\d.e+-]*\d", quantities.fold(written))
    try:
        value = dimension.parse(f"{written} {display_unit}" if is_bare else written)
    except ValueError:
        message = Message("answer.not-a-number", text=text.strip()[:40], quantity=label_of(quantity), unit=display_unit)
        raise NotAccepted(message) from None
    return Measurement(round(value * 100, 6) if quantity == "humidity" else value, text.encode(errors="replace"))


def parse_climate(plan: Plan, text: str) -> tuple[float, float] | None:
    """Parses a temperature followed by a relative humidity. Returns None if the text is not of two values."""
    both = _TWO_VALUES.fullmatch(text.strip()[:80])
    if not both:
        return None
    temperature = parse_typed(plan, both[1].rstrip(",;/，；"), "temperature", "°C")
    return temperature.value, parse_typed(plan, both[2], "humidity", "%").value


def reading_of(
    prompt: Measure,
    measurement: Measurement,
    unit: str,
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
        unit=unit,
        raw=measurement.raw,
        typed=typed,
        instrument=f"{gauge.name} on {gauge.link.address}" if gauge.wired else gauge.name,
        serial=table.serial,
        calibrated_on=table.calibrated,
        operator=operator,
    )
