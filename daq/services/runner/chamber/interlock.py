"""When a chamber must be stopped, and keeping it so until an operator releases it."""

from config.group import Group
from daq.rules import procedure
from daq.services.chambers.identity import WrongChamber
from daq.services.chambers.stop_signal import StopSignal, StopState
from daq.services.chambers.stopping import stop_answer, stop_chamber, stop_setpoint_c
from daq.services.runner.chamber.context import AT_THE_SETPOINT, ChamberContext
from daq.store.kinds import EventType
from drivers.errors import InstrumentError, SensorFault
from drivers.roles import SETPOINT_SLACK_K, ChamberState

_SIGNALLED = "the stop came while nothing could be stored"


class SafetyInterlock:
    """Stops a chamber. Only `record` needs the database, and nothing needs the sensor."""

    def __init__(self, context: ChamberContext) -> None:
        self._context = context
        self._signal = StopSignal(context.campaign.folder, context.name)
        self._unrecorded_reason: str | None = None
        self._sent_for: int | None = None  # the stop that the latest attempt was for
        self._failure: str | None = None  # of that attempt

    @property
    def has_stopped(self) -> bool:
        return self._unrecorded_reason is not None or self._is_recorded

    @property
    def is_asked(self) -> bool:
        """Whether someone at this PC waits for an answer."""
        return self._signal.state is StopState.ASKED

    @property
    def reason(self) -> str | None:
        phase = self._context.timeline.phases.get(self._context.name)
        return phase.detail if phase and self._is_recorded else self._unrecorded_reason

    @property
    def failure(self) -> str | None:
        """Why the stop is not confirmed, if it is not."""
        return self._failure if self.has_stopped else None

    def stop(self, why: str | None) -> None:
        if not self.has_stopped:
            self._unrecorded_reason = (self._signal.reason or _SIGNALLED) if why and self._signal.state else why

    def judge(self, group: Group | None, state: ChamberState, target_c: float, *, unbroken: bool) -> None:
        """`unbroken`: it has answered all along, so that what is found is not the work of a power cut."""
        context = self._context
        request = context.timeline.requests.get(context.name)
        phase = context.timeline.phases.get(context.name)
        if request and request.event_type is EventType.CHECK_ASKED:
            cycling = group and group.cycle and context.timeline.present_stay(context.name)
            if not (state.profile and state.profile.ours if cycling else state.holds(target_c)):
                self.stop("it was not as the restored records say")
        elif unbroken and phase and phase.event_type in AT_THE_SETPOINT and not (state.constant or state.profile):
            self.stop("it was switched off on its panel, or by its controller")

    def enforce(self, found: ChamberState | InstrumentError, doubted_c: float | None) -> None:
        """Sends the stop if one is in force, unless the chamber has confirmed it and is not seen to heat again."""
        signal = self._signal.state
        if signal:
            self.stop(_SIGNALLED)
        if not self.has_stopped:
            self._sent_for = self._failure = None
            return
        is_new = signal is StopState.ASKED or self._sent_for != self._stop_id
        if isinstance(found, WrongChamber):
            # A chamber that is stopped by mistake costs less than one that is not stopped.
            if is_new and found.other is None:
                stop_chamber(self._context.chamber, self._context.table)
            self._failure = str(found)
        elif is_new or self._failure or self._may_be_heating(found, doubted_c):
            state = found if isinstance(found, ChamberState) else None
            self._failure = stop_chamber(self._context.chamber, self._context.table, state, doubted_c)
        self._sent_for = self._stop_id
        if signal or not self._is_recorded:
            self._signal.set(StopState.UNCONFIRMED if self._failure else StopState.CONFIRMED)

    def record(self, group: Group | None, temperature_c: float | None) -> None:
        context = self._context
        if self._unrecorded_reason and not self._is_recorded:
            context.record(EventType.SHUT_DOWN, group, value=temperature_c, detail=self._unrecorded_reason)
            self._sent_for = self._stop_id if self._sent_for is not None else None
        self._unrecorded_reason = None
        if self._is_recorded and self._sent_for == self._stop_id:
            answer = context.timeline.stop_answers.get(context.name)
            if answer is None or answer.event_type is not stop_answer(self._failure):
                context.record(stop_answer(self._failure), group, detail=self._failure)
            if not self.is_asked:
                self._signal.clear()

    def _may_be_heating(self, found: ChamberState | InstrumentError, doubted_c: float | None) -> bool:
        if isinstance(found, InstrumentError):
            return isinstance(found, SensorFault)
        highest_c = stop_setpoint_c(self._context.table, None, doubted_c)
        return found.profile is not None or (found.constant and found.setpoint_c > highest_c + SETPOINT_SLACK_K)

    @property
    def _is_recorded(self) -> bool:
        return procedure.is_shut_down(self._context.timeline, self._context.name)

    @property
    def _stop_id(self) -> int:
        """Of the stop's record; 0 while it has none."""
        return self._context.timeline.phases[self._context.name].id if self._is_recorded else 0
