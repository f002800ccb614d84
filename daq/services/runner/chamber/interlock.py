"""Shutting a chamber down, and keeping it so until an operator releases it."""

from config.group import Group
from daq.rules import procedure
from daq.services.chambers.identity import WrongChamber
from daq.services.chambers.stop_signal import StopSignal, StopState
from daq.services.chambers.stopping import stop_answer, stop_chamber, stop_setpoint_c
from daq.services.runner.chamber.context import AT_THE_SETPOINT, ChamberContext
from daq.store.kinds import EventType
from daq.text.message import Message
from drivers.errors import InstrumentError, SensorFault
from drivers.roles import SETPOINT_SLACK_K, ChamberState


class SafetyInterlock:
    """Shuts a chamber down. `trip` decides that it must stop, `enforce` stops it, and `record` stores both.

    Only `record` needs the database, and nothing needs the sensor. An operator's stop trips it too, whether that
    comes as a record or as a signal in the campaign's folder.
    """

    def __init__(self, context: ChamberContext) -> None:
        self._context = context
        self._signal = StopSignal(context.campaign.folder, context.name)
        self._unrecorded_reason: Message | None = None
        self._sent_for: int | None = None  # the stop that the latest attempt was for
        self._failure: Message | None = None  # of that attempt

    @property
    def is_tripped(self) -> bool:
        """Whether the chamber must be stopped, be that on record yet or not."""
        return self._unrecorded_reason is not None or self._is_recorded

    @property
    def is_asked(self) -> bool:
        """Whether someone at this PC has asked for a stop, and waits for the answer."""
        return self._signal.state is StopState.ASKED

    @property
    def reason(self) -> Message | None:
        """Why it has tripped, if it has."""
        phase = self._context.timeline.phases.get(self._context.name)
        return phase.details if phase and self._is_recorded else self._unrecorded_reason

    @property
    def failure(self) -> Message | None:
        """Why the stop is not confirmed, if it is not."""
        return self._failure if self.is_tripped else None

    def trip(self, why: Message) -> None:
        """Decides that the chamber must stop. The first reason stands, and a signalled stop came first."""
        if self.is_tripped:
            return
        self._unrecorded_reason = self._signalled_reason if self._signal.state else why

    def trip_if_not_as_left(self, group: Group | None, state: ChamberState, target_c: float, *, unbroken: bool) -> None:
        """Trips if the chamber was switched off, or differs from records that have just been restored.

        `unbroken` says that it has answered all along, so that what is found is not the work of a power cut.
        """
        context = self._context
        request = context.timeline.requests.get(context.name)
        phase = context.timeline.phases.get(context.name)
        was_left_on = phase is not None and phase.event_type in AT_THE_SETPOINT
        is_on = state.constant or state.profile is not None
        if request and request.event_type is EventType.CHECK_ASKED:
            if not self._is_as_recorded(group, state, target_c):
                self.trip(Message("stop-reason.not-as-restored"))
        elif unbroken and was_left_on and not is_on:
            self.trip(Message("stop-reason.switched-off"))

    def enforce(self, found: ChamberState | InstrumentError, doubted_c: float | None) -> None:
        """Shuts the chamber down if tripped, and again until it has confirmed that or whenever it may be heating."""
        signal = self._signal.state
        if signal:
            self.trip(self._signalled_reason)
        if not self.is_tripped:
            self._sent_for = None
            self._failure = None
            return

        is_new_stop = signal is StopState.ASKED or self._sent_for != self._stop_id
        is_unconfirmed = self._failure is not None
        if isinstance(found, WrongChamber):
            self._shut_down_unidentified(found, is_new_stop=is_new_stop)
        elif is_new_stop or is_unconfirmed or self._may_be_heating(found, doubted_c):
            self._shut_down(found, doubted_c)

        self._sent_for = self._stop_id
        if signal or not self._is_recorded:
            self._signal.set(StopState.UNCONFIRMED if self._failure else StopState.CONFIRMED)

    def record(self, group: Group | None, temperature_c: float | None) -> None:
        """Stores the stop and the chamber's answer, as far as they are not on record yet."""
        context = self._context
        if self._unrecorded_reason and not self._is_recorded:
            context.record(EventType.SHUT_DOWN, group, value=temperature_c, message=self._unrecorded_reason)
            if self._sent_for is not None:
                self._sent_for = self._stop_id
        self._unrecorded_reason = None
        if self._is_recorded and self._sent_for == self._stop_id:
            answer = context.timeline.stop_answers.get(context.name)
            if answer is None or answer.event_type is not stop_answer(self._failure):
                context.record(stop_answer(self._failure), group, message=self._failure)
            if not self.is_asked:
                self._signal.clear()

    def _shut_down(self, found: ChamberState | InstrumentError, doubted_c: float | None) -> None:
        state = found if isinstance(found, ChamberState) else None
        self._failure = stop_chamber(self._context.chamber, self._context.table, state, doubted_c)

    def _shut_down_unidentified(self, fault: WrongChamber, *, is_new_stop: bool) -> None:
        """Sends the stop once, unless the cable is known to lead to another chamber. It never counts as confirmed."""
        # A chamber that is stopped by mistake costs less than one that is not stopped.
        if is_new_stop and fault.other is None:
            stop_chamber(self._context.chamber, self._context.table)
        self._failure = fault.why

    def _may_be_heating(self, found: ChamberState | InstrumentError, doubted_c: float | None) -> bool:
        if isinstance(found, InstrumentError):
            return isinstance(found, SensorFault)
        if found.profile is not None:
            return True
        highest_c = stop_setpoint_c(self._context.table, None, doubted_c)
        return found.constant and found.setpoint_c > highest_c + SETPOINT_SLACK_K

    def _is_as_recorded(self, group: Group | None, state: ChamberState, target_c: float) -> bool:
        should_be_cycling = group and group.cycle and self._context.timeline.present_stay(self._context.name)
        if should_be_cycling:
            return state.profile is not None and state.profile.ours
        return state.holds(target_c)

    @property
    def _signalled_reason(self) -> Message:
        return self._signal.reason or Message("stop-reason.unknown")

    @property
    def _is_recorded(self) -> bool:
        return procedure.is_shut_down(self._context.timeline, self._context.name)

    @property
    def _stop_id(self) -> int:
        """The id of the stop's record, or 0 while it has none."""
        return self._context.timeline.phases[self._context.name].id if self._is_recorded else 0
