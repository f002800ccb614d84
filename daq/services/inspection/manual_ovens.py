"""What is typed for an oven without a cable, and the records that follow from it."""

from datetime import datetime

from config.plan import Plan
from daq.rules.exposure import uncertain_ageing_event
from daq.rules.procedure import phase_for
from daq.rules.timeline import Timeline
from daq.services.inspection.prompts import ReadOven
from daq.services.inspection.values import NotAccepted, parse_climate, parse_typed
from daq.store.kinds import EventType
from daq.store.records import Event, Record, Temperature
from daq.text.message import Message


def parse_oven(plan: Plan, prompt: ReadOven, text: str) -> tuple[float, float | None]:
    """Parses a typed temperature, and after it the relative humidity if the group has one."""
    if prompt.target_percent is None:
        return parse_typed(plan, text, "temperature", "°C").value, None
    both = parse_climate(plan, text)
    if not both:
        raise NotAccepted(Message("answer.needs-humidity", celsius=prompt.target_c, percent=prompt.target_percent))
    return both


def oven_records(
    timeline: Timeline,
    prompt: ReadOven,
    temperature_c: float,
    humidity_percent: float | None,
    at: datetime,
    operator: str,
) -> tuple[list[Record], bool]:
    """Returns the records for what an oven shows, and whether the oven is stable or in standby."""
    if not -100 <= temperature_c <= 500:
        raise NotAccepted(Message("answer.not-an-oven-temperature", celsius=temperature_c))
    if not 0 <= (humidity_percent or 0) <= 100:
        raise NotAccepted(Message("answer.not-a-humidity", percent=humidity_percent))
    group = prompt.group
    chamber = prompt.chamber
    deviation = _deviation(timeline.plan, prompt, temperature_c, humidity_percent)
    if group is None:
        event_type = EventType.STANDBY
    elif deviation is None:
        event_type = EventType.STABLE
    else:
        was_there = phase_for(timeline, chamber, group) in (EventType.STABLE, EventType.UNSTABLE)
        event_type = EventType.UNSTABLE if was_there else EventType.SET
    value = temperature_c if event_type in (EventType.STABLE, EventType.UNSTABLE) else prompt.target_c
    name = group.name if group else None
    is_held = _holds_temperature(timeline.plan, prompt, temperature_c)
    cause = deviation if is_held and event_type is EventType.UNSTABLE else None  # its value cannot tell of a humidity
    records: list[Record] = [
        Temperature(
            at=at,
            chamber=chamber,
            temperature_c=temperature_c,
            setpoint_c=prompt.target_c,
            humidity_percent=humidity_percent,
            operator=operator,
        ),
        Event(
            at=at,
            event_type=event_type,
            chamber=chamber,
            group_name=name,
            value=value,
            operator=operator,
            message=cause,
        ),
    ]
    if deviation and event_type is EventType.UNSTABLE and timeline.present_stay(chamber):
        records.append(uncertain_ageing_event(chamber, at, deviation, operator))
    return records, event_type in (EventType.STABLE, EventType.STANDBY)


def _holds_temperature(plan: Plan, prompt: ReadOven, temperature_c: float) -> bool:
    return round(abs(temperature_c - prompt.target_c), 6) <= plan.stability.tolerance_k


def _deviation(plan: Plan, prompt: ReadOven, temperature_c: float, humidity_percent: float | None) -> Message | None:
    if not _holds_temperature(plan, prompt, temperature_c):
        return Message("inspection.oven-out-of-tolerance", celsius=temperature_c, target_c=prompt.target_c)
    if not plan.stability.holds_humidity(humidity_percent, prompt.target_percent):
        return Message("inspection.humidity-out-of-tolerance", percent=humidity_percent, target=prompt.target_percent)
    return None
