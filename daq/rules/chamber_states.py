"""The part of a timeline that follows each chamber's events."""

from collections import defaultdict
from datetime import datetime

from config.plan import Plan
from daq.rules.stay import Stay
from daq.store.kinds import EventType
from daq.store.records import Event

_NOT_GETTING_READY = (EventType.STABLE, EventType.CYCLING, EventType.STANDBY, EventType.SHUT_DOWN)


class ChamberStates:
    """Where each chamber stands, by its name: its phase, its faults, and what is in doubt about it."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.stays_in: defaultdict[str, list[Stay]] = defaultdict(list)
        self.phases: dict[str, Event] = {}  # what was last asked of it, or found
        self.turn_since: dict[str, datetime] = {}  # when it was first set for its present group
        self.unready_since: dict[str, datetime] = {}
        self.taken_over: set[str] = set()  # those that have taken our setpoint
        self.requests: dict[str, Event] = {}  # until the runner has acted
        self.restored_at: dict[str, datetime] = {}
        self.stop_answers: dict[str, Event] = {}  # whether it confirmed its latest stop
        self.identities: dict[str, Event] = {}
        self.faults: dict[str, Event] = {}  # while they last
        self.faulty_since: dict[str, datetime] = {}  # the first of a run of faults
        self.sensor_doubts: dict[str, Event] = {}  # while they last
        self.doubted_spans: dict[str, list[tuple[datetime, datetime | None]]] = {}
        self.sensor_tests: dict[str, Event] = {}  # the latest beginning or end
        self.uncertain_ageing: dict[str, list[Event]] = {}  # about ageing times, until acknowledged
        self.all_uncertain_ageing: list[Event] = []
        self.unlogged_s: dict[str, float] = {}  # in gaps since the last doubt
        self.room_readings: list[Event] = []  # as typed for the reference groups

    def awaits_check_after_restore(self, chamber: str) -> bool:
        """Whether its records were restored, and nobody has acknowledged that yet."""
        restored_at = self.restored_at.get(chamber)
        return restored_at is not None and any(
            doubt.at <= restored_at for doubt in self.uncertain_ageing.get(chamber, ())
        )

    def is_doubted(self, chamber: str, at: datetime) -> bool:
        """Whether its sensor was not believed at that time."""
        for since, until in reversed(self.doubted_spans.get(chamber, ())):
            if since <= at:
                return until is None or at < until
        return False

    def _add_chamber_event(self, chamber: str, event: Event) -> None:
        match event.event_type:
            case EventType.GAP:
                unlogged_s = (event.at - (event.since or event.at)).total_seconds()
                self.unlogged_s[chamber] = self.unlogged_s.get(chamber, 0.0) + unlogged_s
            case EventType.AGEING_UNCERTAIN:
                self.uncertain_ageing = {
                    **self.uncertain_ageing,
                    chamber: [*self.uncertain_ageing.get(chamber, ()), event],
                }
                self.all_uncertain_ageing.append(event)
                self.unlogged_s[chamber] = 0.0
            case EventType.FAULT:
                self.faults = {**self.faults, chamber: event}
                self.faulty_since.setdefault(chamber, event.at)
            case EventType.FAULT_CLEARED:
                self.faults = {other: fault for other, fault in self.faults.items() if other != chamber}
                self.faulty_since.pop(chamber, None)
            case EventType.PAUSE_ASKED | EventType.RESUME_ASKED:
                self.requests[chamber] = event
            case EventType.CHECK_ASKED:
                self.requests[chamber] = event
                self.restored_at[chamber] = event.at
            case EventType.REQUEST_MET:
                self.requests.pop(chamber, None)
            case EventType.STOP_CONFIRMED | EventType.STOP_UNCONFIRMED:
                self.stop_answers[chamber] = event
            case EventType.IDENTIFIED | EventType.IDENTITY_ACCEPTED:
                self.identities = {**self.identities, chamber: event}
            case EventType.SENSOR_TEST_BEGUN | EventType.SENSOR_TEST_ENDED:
                self.sensor_tests[chamber] = event
            case EventType.SENSOR_DOUBTED | EventType.SENSOR_TRUSTED:
                self._add_sensor_event(chamber, event)
            case EventType.ROOM_READ:
                self.room_readings.append(event)
            case _:
                self._add_phase(chamber, event)

    def _add_sensor_event(self, chamber: str, event: Event) -> None:
        spans = self.doubted_spans.setdefault(chamber, [])
        if event.event_type is EventType.SENSOR_TRUSTED:
            if self.sensor_doubts.pop(chamber, None):
                spans[-1] = spans[-1][0], event.at
            return
        since = event.since or event.at
        if chamber not in self.sensor_doubts:
            spans.append((since, None))
        self.sensor_doubts[chamber] = event
        for stay in self.stays_in[chamber]:
            stay.corrections += since < event.at and stay.overlaps(since, event.at)

    def _add_phase(self, chamber: str, event: Event) -> None:
        before = self.phases.get(chamber)
        if before is None or not self._share_a_turn(before.group_name, event.group_name):
            self.turn_since[chamber] = self.unready_since[chamber] = event.at
        if event.event_type in _NOT_GETTING_READY:
            self.unready_since.pop(chamber, None)
        else:
            self.unready_since.setdefault(chamber, event.at)
        self.stop_answers.pop(chamber, None)
        self.phases[chamber] = event
        if event.event_type in (EventType.CYCLES_ENDED, EventType.SHUT_DOWN):
            self.requests.pop(chamber, None)
        elif event.event_type is EventType.SET:
            self.taken_over.add(chamber)
        elif event.event_type is EventType.STANDBY:
            self.taken_over.discard(chamber)

    def _share_a_turn(self, one: str | None, other: str | None) -> bool:
        if one == other or one is None or other is None:
            return one == other
        return any(group.name == one for group in self.plan.turn_of(self.plan.group(other)))
