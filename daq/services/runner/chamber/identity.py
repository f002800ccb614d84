"""Making sure that it is the same chamber, before its reading is logged or its setpoint put back."""

from contextlib import suppress

from config.group import Group
from daq.rules import procedure
from daq.services.chambers.identity import (
    WrongChamber,
    has_unique_serial_number,
    known_identity,
    refuse_another_identity,
)
from daq.services.runner.chamber.context import AT_THE_SETPOINT, ChamberContext
from daq.store.kinds import EventType
from daq.text.message import Message
from drivers.controller import same_setpoint
from drivers.errors import InstrumentError
from drivers.roles import ChamberState

_HOLD_SLACK_K = 0.5


class IdentityCheck:
    """Checks a controller by its serial number or, if it has none, by whether it is as this chamber was left."""

    def __init__(self, context: ChamberContext) -> None:
        self._context = context
        self._asked: object = None  # a controller that will not say is asked once for each opening of its port

    def verify(self, group: Group | None, state: ChamberState | None, last_c: float | None) -> None:
        """Raises WrongChamber if it seems to be another. `last_c` is the chamber's last known temperature."""
        context = self._context
        refuse_another_identity(context.timeline, context.name, context.chamber)
        if state is None or self._is_vouched_for():
            return
        if sign := self._foreign_setpoint(state, last_c) or self._foreign_cycle(group, state):
            raise WrongChamber(Message("identity.no-serial-number", sign=sign))

    def learn(self) -> None:
        """Puts the controller's identity on record, if there is none yet."""
        context = self._context
        event = context.timeline.identities.get(context.name)
        occasion = context.chamber.link.openings, event and event.id
        if known_identity(context.timeline, context.name) or occasion == self._asked:
            return
        identity = None
        with suppress(InstrumentError):
            first = context.chamber.identify()
            identity = first if first == context.chamber.identify() else None
        if identity or (event and event.event_type is EventType.IDENTITY_ACCEPTED):
            context.record(EventType.IDENTIFIED, None, detail=identity)
        self._asked = occasion

    def _is_vouched_for(self) -> bool:
        timeline = self._context.timeline
        name = self._context.name
        event = timeline.identities.get(name)
        request = timeline.requests.get(name)
        accepted = event is not None and event.event_type is EventType.IDENTITY_ACCEPTED
        restored = request is not None and request.event_type is EventType.CHECK_ASKED  # which has a check of its own
        return accepted or restored or has_unique_serial_number(timeline, name, self._context.chamber)

    def _foreign_setpoint(self, state: ChamberState, last_c: float | None) -> Message | None:
        timeline = self._context.timeline
        ours_c = self._setpoints_left_in(self._context.name)
        if not ours_c or state.profile or any(same_setpoint(state.setpoint_c, each) for each in ours_c):
            return None
        for other in list(timeline.phases):
            if any(same_setpoint(state.setpoint_c, each) for each in self._setpoints_left_in(other)[:1]):
                return Message("identity.others-setpoint", chamber=other)
        # A setpoint that was changed on the panel a moment ago has not yet moved the temperature.
        moved_k = 0.0 if last_c is None else abs(state.temperature_c - last_c)
        if moved_k > max(abs(state.temperature_c - state.setpoint_c), timeline.plan.stability.tolerance_k):
            return Message("identity.settled-elsewhere", setpoint_c=state.setpoint_c, left_c=ours_c[0])
        return None

    def _setpoints_left_in(self, chamber: str) -> list[float]:
        """Gives its constant setpoint, and that of a sensor test under way. There is none while it is changed."""
        timeline = self._context.timeline
        phase = timeline.phases.get(chamber)
        test = timeline.sensor_tests.get(chamber)
        if phase is None or phase.event_type not in AT_THE_SETPOINT or phase.group_name is None:
            return []
        group = timeline.plan.group(phase.group_name)
        testing = [test.value] if test and test.value and test.event_type is EventType.SENSOR_TEST_BEGUN else []
        return [] if group.cycle else [group.high_c, *testing]

    def _foreign_cycle(self, group: Group | None, state: ChamberState) -> Message | None:
        context = self._context
        profile = state.profile
        if not (group and group.cycle and profile and profile.ours and profile.step in (2, 4)):
            return None
        if procedure.is_shut_down(context.timeline, context.name):
            return None
        if all(abs(state.setpoint_c - held_c) > _HOLD_SLACK_K for held_c in (group.cycle.low_c, group.high_c)):
            return Message("identity.not-in-cycle", setpoint_c=state.setpoint_c)
        return None
