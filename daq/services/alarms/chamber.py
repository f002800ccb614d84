"""The alarms of one wired chamber."""

from datetime import datetime, timedelta

from config.bench import Bench
from config.group import Group
from daq.rules import procedure
from daq.rules.plausibility import SensorDoubt
from daq.rules.timeline import Timeline
from daq.services.alarms.board import AlarmBoard
from daq.services.alarms.waits import TIME_TO_SETTLE
from daq.services.chambers.identity import WrongChamber
from daq.store.kinds import AlarmType, EventType
from daq.text import formats
from drivers.errors import InstrumentError
from drivers.roles import ChamberState

_PAUSED = "its profile is paused. `sealbench chamber resume` lets it go on."
_CALM = timedelta(minutes=1)
NEED_A_CABLE = (
    *(AlarmType.OVER_TEMPERATURE, AlarmType.STOPPED, AlarmType.CONTROLLER),
    *(AlarmType.LOST_LINK, AlarmType.SENSOR, AlarmType.WRONG_CHAMBER),
)


class ChamberAlarms:
    """Turns each look at a chamber into reports to the alarm board."""

    def __init__(self, board: AlarmBoard, bench: Bench, timeline: Timeline, name: str) -> None:
        self._board = board
        self._settings = bench.alarms
        self._timeline = timeline
        self._name = name
        self._table = bench.chambers[name]
        self._title = f'Chamber "{name}"'
        self._coolest_c = self._table.max_c
        self.was_too_hot = False  # at its last reading

    def judge_heat(self, now: datetime, temperature_c: float, group: Group | None) -> str | None:
        """Gives why the chamber must be stopped, if it must."""
        occupied = self._timeline.present_stay(self._name) is not None
        if not (occupied or self._name in self._timeline.taken_over):
            return None  # whatever it is doing is not our doing
        # An empty chamber may be on its way down from a hotter setpoint, but must not turn back up.
        wanted_c = group.high_c if group else self._table.standby_c
        self._coolest_c = wanted_c if occupied else max(min(self._coolest_c, temperature_c), wanted_c)
        margin_k = self._settings.over_temperature_k
        limit_c = self._coolest_c + margin_k
        self.was_too_hot = temperature_c > limit_c
        why = f"it showed {temperature_c:.1f} °C, above its limit of {limit_c:g} °C" if self.was_too_hot else None
        tripped = self._board.report(
            AlarmType.OVER_TEMPERATURE,
            self._name,
            now,
            why and f"{self._title} is too hot: at {formats.local_time(now)} {why}. Go and look.",
            clear=temperature_c <= limit_c - margin_k / 2,
            hold=self._settings.over_temperature_for,
            calm=_CALM,
        )
        return why if tripped else None

    def judge_stop(self, now: datetime, reason: str | None, failure: str | None) -> None:
        """`reason` is None unless it has been stopped, and `failure` None once it has confirmed that."""
        cure = "release" if procedure.assigned_group(self._timeline, self._name) else "retire"
        later = f'When you have seen to it, run: sealbench chamber {cure} "{self._name}" --why "..."'
        trouble = None
        if reason and failure:
            trouble = f"{self._title} must stop ({reason}), but has NOT confirmed it. Switch it off by hand. {later}"
        elif reason:
            trouble = f"{self._title} was stopped ({reason}), and has confirmed it. {later}"
        self._board.report(AlarmType.STOPPED, self._name, now, trouble, grave=True)

    def judge_sensor(self, now: datetime, doubt: SensorDoubt | None) -> None:
        trouble = None
        if doubt:
            trouble = (
                f'The sensor of chamber "{self._name}" is not believed: {doubt.why}. Its time from '
                f"{formats.local_time(doubt.since)} on counts as no ageing. Check it with another thermometer."
            )
        self._board.report(AlarmType.SENSOR, self._name, now, trouble, calm=_CALM)

    def judge_state(self, now: datetime, state: ChamberState, target_c: float | None) -> None:
        """`target_c` is None while the chamber is not meant to be steady."""
        board = self._board
        name = self._name
        timeline = self._timeline
        own = state.alarm or (_PAUSED if state.profile and state.profile.paused else None)
        hold = self._settings.controller_alarm_for
        reported = own and f"{self._title} reports: {own}"
        board.report(AlarmType.CONTROLLER, name, now, reported, hold=hold, calm=_CALM, grave=True)

        tolerance_k = timeline.plan.stability.tolerance_k
        off_k = 0.0 if target_c is None else round(abs(state.temperature_c - target_c), 6)
        off = (
            f"{self._title} was at {state.temperature_c:.1f} °C at {formats.local_time(now)}, "
            f"not {target_c or 0:g} ± {tolerance_k:g} °C."
        )
        phase = timeline.phases.get(name)
        passing_through = phase is not None and phase.event_type in (EventType.SET, EventType.UNSTABLE)  # as it hunts
        hold = self._settings.out_of_tolerance_for
        board.report(
            AlarmType.OUT_OF_TOLERANCE,
            name,
            now,
            off if off_k > tolerance_k else None,
            clear=target_c is not None and off_k <= 0.75 * tolerance_k and not passing_through,
            hold=hold if timeline.present_stay(name) else max(hold, TIME_TO_SETTLE),
        )

    def judge_link(self, now: datetime, fault: InstrumentError | None) -> None:
        board = self._board
        name = self._name
        if isinstance(fault, WrongChamber):
            cure = f' If it is the right one after all, run: sealbench chamber accept "{name}" --why "..."'
            wrong = f"{self._title} is not being watched or set. {fault} Check the cables.{'' if fault.other else cure}"
            board.report(AlarmType.WRONG_CHAMBER, name, now, wrong)
        elif fault is None:
            board.report(AlarmType.WRONG_CHAMBER, name, now, None)
        trouble = None
        if fault and not isinstance(fault, WrongChamber):
            trouble = f"{self._title} is not being watched. {fault}"
        if trouble and procedure.assigned_group(self._timeline, name) is None:
            trouble += f' If it cannot be mended, run: sealbench chamber retire "{name}" --why "..."'
        board.report(AlarmType.LOST_LINK, name, now, trouble, hold=self._settings.lost_link_for, calm=_CALM)

    def clear_all(self, now: datetime) -> None:
        self._board.clear_all(
            now, [(alarm_type, self._name) for alarm_type in (*NEED_A_CABLE, AlarmType.OUT_OF_TOLERANCE)]
        )
