"""What is typed for the room of the reference groups: when it is asked for, and the records that follow."""

from datetime import datetime, timedelta

from config.bench import ROOM, Bench
from config.plan import Plan
from daq.rules.procedure import BASELINE, NextStep
from daq.rules.room import typed_temperatures_c
from daq.rules.timeline import Timeline
from daq.services.inspection.prompts import ReadRoom
from daq.services.inspection.values import NotAccepted, parse_climate, parse_typed
from daq.store.kinds import TAKES_OUT, Action, AlarmType, EventType
from daq.store.records import Event, Record, Temperature
from daq.text.message import Message

_STILL_HOLDS = timedelta(hours=1)  # so that groups which are due together ask once
_POSSIBLE_C = (-90.0, 50.0)
_USUAL_WITHIN_K = 5.0
_USUAL_WITHIN_PERCENT = 25.0


def room_prompt(timeline: Timeline, bench: Bench, step: NextStep) -> ReadRoom | None:
    """Asks for the room's temperature as a reference group first goes onto its shelf, and whenever it is fetched."""
    begins = step.action is Action.PUT_IN and step.inspection == BASELINE
    if not (step.group.reference and step.due_at and (begins or step.action in TAKES_OUT)):
        return None
    is_logged = bench.room.thermometer and (AlarmType.LOST_LINK, ROOM) not in timeline.alarms
    if is_logged or any(event.at >= step.due_at - _STILL_HOLDS for event in timeline.room_readings):
        return None
    return ReadRoom(step.group, step.inspection)


def parse_room(plan: Plan, text: str) -> tuple[float, float | None]:
    """Parses a typed temperature, and a relative humidity after it if the plan has use for one."""
    both = parse_climate(plan, text) if plan.is_humid else None
    celsius, percent = both or (parse_typed(plan, text, "temperature", "°C").value, None)
    if not _POSSIBLE_C[0] <= celsius <= _POSSIBLE_C[1]:
        raise NotAccepted(Message("room.no-such-temperature", celsius=celsius))
    if percent is not None and not 0 < percent <= 100:
        raise NotAccepted(Message("answer.not-a-humidity", percent=percent))
    return round(celsius, 2), percent


def doubt_of(timeline: Timeline, prompt: ReadRoom, celsius: float, percent: float | None) -> Message | None:
    """Says why a typed value looks like a slip: it is near neither the planned one nor the one last typed."""
    usual_c = [prompt.group.high_c, *typed_temperatures_c(timeline)[-1:]]
    if min(abs(celsius - each) for each in usual_c) > _USUAL_WITHIN_K:
        return Message("room.temperature-doubted", celsius=celsius, nominal_c=prompt.group.high_c)
    planned = prompt.group.humidity_percent
    if percent is not None and planned is not None and abs(percent - planned) > _USUAL_WITHIN_PERCENT:
        return Message("room.humidity-doubted", percent=percent, planned=planned)
    return None


def room_records(
    prompt: ReadRoom, celsius: float | None, percent: float | None, at: datetime, operator: str
) -> list[Record]:
    """Returns the records of a reading, or with no temperature those of there being none."""
    event = Event(
        at=at,
        event_type=EventType.ROOM_READ,
        chamber=ROOM,
        group_name=prompt.group.name,
        value=celsius,
        operator=operator,
    )
    if celsius is None:
        return [event]
    sample = Temperature(
        at=at,
        chamber=ROOM,
        temperature_c=celsius,
        setpoint_c=prompt.group.high_c,
        humidity_percent=percent,
        operator=operator,
    )
    return [sample, event]
