"""A campaign's groups, chambers and cycles as rows of text."""

from dataclasses import replace
from datetime import timedelta

from config.bench import ROOM
from daq.rules import descriptions, procedure
from daq.rules.ageing import schedule_age_now
from daq.rules.cycles import achieved
from daq.rules.timeline import Timeline
from daq.services.inspection import instructions
from daq.services.inspection.prompts import Prompt, Wait
from daq.services.status import LastReading, Status
from daq.text import formats

GROUP_HEADINGS = ["Group", "Held at", "Aged", "Inspections", "Next"]
CHAMBER_HEADINGS = ["Chamber", "Last reading", "State"]
CYCLE_HEADINGS = ["Group", "Cycles", "Reached, °C", "Up, down (plan), K/min", "Hot, cold, min"]
NOT_STORING = "THE RUNNER IS ACTIVE, BUT STORES NOTHING; all below may be out of date. See its window, and the disk"


def cycle_rows(timeline: Timeline) -> list[list[str]]:
    """Tabulates what the temperature log shows of each group's cycles."""

    def pair(first: float | None, second: float | None, form: str, per: float = 1.0) -> str:
        return ", ".join("-" if figure is None else format(figure / per, form) for figure in (first, second))

    rows = []
    for group in timeline.plan.groups:
        if group.cycle:
            made = achieved(timeline, group)
            counted = sum(stay.counted_cycles for stay in timeline.stays[group.name])
            rates = f"{pair(made.up_k_per_min, made.down_k_per_min, '.1f')} ({group.cycle.ramp_k_per_min:g})"
            holds = pair(made.hot_s, made.cold_s, ".0f", per=60)
            rows.append([group.name, str(counted), pair(made.low_c, made.high_c, ".1f"), rates, holds])
    return rows


def group_rows(status: Status) -> list[list[str]]:
    agenda = status.agenda
    timeline = status.timeline
    items: list[Prompt | Wait] = [*agenda.waits, *reversed(agenda.prompts)]
    outlooks = {item.group.name: str(instructions.outlook(item, agenda.now)) for item in items if item.group}
    return [
        [
            group.name,
            group.condition,
            formats.span(schedule_age_now(timeline, group, agenda.now)),
            f"{procedure.inspections_done(timeline, group)} of {len(group.inspections)}",
            outlooks.get(group.name, "finished"),
        ]
        for group in timeline.plan.groups
    ]


def chamber_rows(status: Status) -> list[list[str]]:
    rows = []
    timeline = status.timeline
    for name in {**timeline.plan.queues, **timeline.phases}:
        reading = status.temperatures.get(name)
        fault = timeline.faults.get(name)
        stopped = timeline.phases[name] if procedure.is_shut_down(timeline, name) else None
        events = (stopped, timeline.stop_answers.get(name), fault or timeline.sensor_doubts.get(name))
        state = "; ".join(str(descriptions.describe_chamber_event(event)) for event in events if event)
        if not state and (phase := timeline.phases.get(name)):
            is_unknown = reading and reading.is_old and not procedure.is_free(timeline, name)
            state = "NOT KNOWN" if is_unknown else str(descriptions.describe_chamber_event(phase))
        if name in status.unrecorded_stops:
            state = "STOP requested, which is not on record yet"
        rows.append([name, _last_reading(reading, status), state or "not set yet"])
    if any(group.inspections for group in timeline.plan.reference_groups):
        reading = status.temperatures.get(ROOM)
        # It is read only now and then, so an old reading is no fault.
        shown = _last_reading(reading and replace(reading, is_old=False), status)
        rows.append([ROOM, shown, "not controlled; for reference groups"])
    return rows


def _last_reading(reading: LastReading | None, status: Status) -> str:
    if reading is None:
        return "none yet"
    ago = formats.span(max(status.agenda.now - reading.at, timedelta()))
    if reading.is_old:
        return f"none for {ago}"
    if reading.is_doubted:
        return f"{reading.temperature_c:.1f} °C, DOUBTED"
    return f"{climate_of(reading)}, {ago} ago"


def climate_of(reading: LastReading) -> str:
    humidity = "" if reading.humidity_percent is None else f" {reading.humidity_percent:.0f} %"
    return f"{reading.temperature_c:.1f} °C{humidity}"
