"""The alarms of one wired chamber."""

from datetime import datetime, timedelta

from config.bench import Bench
from config.group import Group
from daq.rules import procedure
from daq.rules.plausibility import SensorDoubt
from daq.rules.timeline import Timeline
from daq.services.alarms.board import AlarmBoard
from daq.services.alarms.waits import TIME_TO_SETTLE
from daq.services.chambers.identity import WrongChamber, describe_fault
from daq.store.kinds import AlarmType, EventType
from daq.text.message import Message
from drivers.errors import InstrumentError
from drivers.roles import ChamberState

_CLEAR_AFTER = timedelta(minutes=1)
NEED_A_CABLE = (
    AlarmType.OVER_TEMPERATURE,
    AlarmType.HUMIDITY,
    AlarmType.STOPPED,
    AlarmType.CONTROLLER,
    AlarmType.LOST_LINK,
    AlarmType.SENSOR,
    AlarmType.WRONG_CHAMBER,
)


class ChamberAlarms:
    """Turns each sample of a chamber into reports to the alarm board."""

    def __init__(self, board: AlarmBoard, bench: Bench, timeline: Timeline, name: str) -> None:
        self._board = board
        self._settings = bench.alarms
        self._timeline = timeline
        self._name = name
        self._table = bench.chambers[name]
        self._coolest_c = self._table.max_c
        self.was_too_hot = False  # at its last reading

    def check_heat(self, now: datetime, temperature_c: float, group: Group | None) -> Message | None:
        """Reports over temperature. Gives why the chamber must be stopped, if it must."""
        occupied = self._timeline.present_stay(self._name) is not None
        if not (occupied or self._name in self._timeline.taken_over):
            return None  # whatever it is doing is not our doing
        # An empty chamber may be on its way down from a hotter setpoint, but must not turn back up.
        wanted_c = group.high_c if group else self._table.standby_c
        self._coolest_c = wanted_c if occupied else max(min(self._coolest_c, temperature_c), wanted_c)
        margin_k = self._settings.over_temperature_k
        limit_c = self._coolest_c + margin_k
        self.was_too_hot = temperature_c > limit_c
        why = Message("stop-reason.too-hot", celsius=temperature_c, limit_c=limit_c)
        alarm_is_on = self._board.report(
            AlarmType.OVER_TEMPERATURE,
            self._name,
            now,
            Message("alarm.too-hot", chamber=self._name, at=now, why=why) if self.was_too_hot else None,
            clear=temperature_c <= limit_c - margin_k / 2,
            raise_after=self._settings.over_temperature_for,
            clear_after=_CLEAR_AFTER,
        )
        return why if self.was_too_hot and alarm_is_on else None

    def check_stop(self, now: datetime, reason: Message | None, failure: Message | None) -> None:
        """Reports a stop. `reason` is None unless there is one, and `failure` is None once it is confirmed."""
        name = self._name
        if procedure.assigned_group(self._timeline, name):
            advice = Message("alarm.advice-release", chamber=name)
        else:
            advice = Message("alarm.advice-retire", chamber=name)
        problem = None
        if reason and failure:
            problem = Message("alarm.stop-unconfirmed", chamber=name, why=reason, advice=advice)
        elif reason:
            problem = Message("alarm.stopped", chamber=name, why=reason, advice=advice)
        self._board.report(AlarmType.STOPPED, name, now, problem, raise_on_change=True)

    def check_sensor(self, now: datetime, doubt: SensorDoubt | None) -> None:
        problem = None
        if doubt:
            problem = Message("alarm.sensor-doubted", chamber=self._name, why=doubt.why, since=doubt.since)
        self._board.report(AlarmType.SENSOR, self._name, now, problem, clear_after=_CLEAR_AFTER)

    def check_controller(self, now: datetime, state: ChamberState) -> None:
        """Reports the controller's own alarm, or that its profile is paused."""
        problem = None
        if state.alarm_message:
            problem = Message("alarm.controller", chamber=self._name, what=state.alarm_message)
        elif state.profile and state.profile.paused:
            problem = Message("alarm.paused", chamber=self._name)
        self._board.report(
            AlarmType.CONTROLLER,
            self._name,
            now,
            problem,
            raise_after=self._settings.controller_alarm_for,
            clear_after=_CLEAR_AFTER,
            raise_on_change=True,
        )

    def check_tolerance(self, now: datetime, temperature_c: float, target_c: float | None) -> None:
        """Reports a temperature out of tolerance. `target_c` is None while the chamber is not meant to be steady."""
        name = self._name
        timeline = self._timeline
        tolerance_k = timeline.plan.stability.tolerance_k
        off_k = 0.0 if target_c is None else round(abs(temperature_c - target_c), 6)
        problem = None
        if off_k > tolerance_k:
            problem = Message(
                "alarm.out-of-tolerance",
                chamber=name,
                celsius=temperature_c,
                at=now,
                target_c=target_c,
                tolerance_k=tolerance_k,
            )
        phase = timeline.phases.get(name)
        passing_through = phase is not None and phase.event_type in (EventType.SET, EventType.UNSTABLE)  # as it hunts
        delay = self._settings.out_of_tolerance_for
        self._board.report(
            AlarmType.OUT_OF_TOLERANCE,
            name,
            now,
            problem,
            clear=target_c is not None and off_k <= 0.75 * tolerance_k and not passing_through,
            raise_after=delay if timeline.present_stay(name) else max(delay, TIME_TO_SETTLE),
        )

    def check_humidity(
        self, now: datetime, percent: float | None, target_percent: float | None, error: Message | None
    ) -> None:
        """Reports a humidity that is out of tolerance or unknown. There is no target while none is to be held."""
        name = self._name
        stability = self._timeline.plan.stability
        problem = None
        if target_percent is not None and error:
            problem = Message("alarm.humidity-unknown", chamber=name, why=error)
        elif percent is not None and not stability.holds_humidity(percent, target_percent):
            problem = Message(
                "alarm.humidity",
                chamber=name,
                percent=percent,
                at=now,
                target=target_percent,
                tolerance=stability.tolerance_percent,
            )
        delay = self._settings.out_of_tolerance_for
        is_settling = not (error or self._timeline.present_stay(name))
        raise_after = max(delay, TIME_TO_SETTLE) if is_settling else delay
        self._board.report(AlarmType.HUMIDITY, name, now, problem, raise_after=raise_after, clear_after=_CLEAR_AFTER)

    def check_link(self, now: datetime, fault: InstrumentError | None) -> None:
        """Reports a chamber that cannot be read or set, or that seems to be another."""
        board = self._board
        name = self._name
        lost = None
        if fault is None:
            board.report(AlarmType.WRONG_CHAMBER, name, now, None)
        elif isinstance(fault, WrongChamber):
            board.report(AlarmType.WRONG_CHAMBER, name, now, self._describe_wrong_chamber(fault))
        elif procedure.assigned_group(self._timeline, name):
            lost = Message("alarm.lost-link", chamber=name, why=describe_fault(fault))
        else:
            lost = Message("alarm.lost-link-unneeded", chamber=name, why=describe_fault(fault))
        delay = self._settings.lost_link_for
        board.report(AlarmType.LOST_LINK, name, now, lost, raise_after=delay, clear_after=_CLEAR_AFTER)

    def clear_all(self, now: datetime) -> None:
        self._board.clear_all(
            now, [(alarm_type, self._name) for alarm_type in (*NEED_A_CABLE, AlarmType.OUT_OF_TOLERANCE)]
        )

    def _describe_wrong_chamber(self, fault: WrongChamber) -> Message:
        if fault.other:
            return Message("alarm.cables-swapped", chamber=self._name, why=fault.why)
        return Message("alarm.wrong-chamber", chamber=self._name, why=fault.why)
