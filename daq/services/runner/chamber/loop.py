"""Looking after one chamber: its safety first, then its log, then its setpoint."""

import math
import time
from datetime import datetime, timedelta

from config.group import Group
from daq.rules import procedure
from daq.rules.exposure import matters_to
from daq.rules.plausibility import ChamberSample
from daq.services.alarms.board import AlarmBoard
from daq.services.alarms.chamber import ChamberAlarms
from daq.services.chambers.claims import claim_chamber, release_chamber
from daq.services.chambers.identity import WrongChamber
from daq.services.runner.chamber.context import ChamberContext
from daq.services.runner.chamber.cycling import CycleFollower, MustStop
from daq.services.runner.chamber.identity import IdentityCheck
from daq.services.runner.chamber.interlock import SafetyInterlock
from daq.services.runner.chamber.sensor import SensorCheck
from daq.services.runner.chamber.sensor_test import SensorTest
from daq.services.runner.chamber.setpoint import SetpointControl
from daq.services.runner.chamber.temperature_logger import TemperatureLogger
from daq.services.runner.chamber.thaw import ThawCheck
from daq.store.kinds import EventType
from daq.store.store import StoreError
from drivers.controller import sensor_fault
from drivers.errors import InstrumentError, SensorFault
from drivers.roles import ChamberState

_CLOSE_WATCH = timedelta(minutes=1)
_CLAIM_EVERY_S = 86400.0


class ChamberLoop:
    """Visits a chamber whenever a look is due, or its situation has changed."""

    def __init__(self, context: ChamberContext, board: AlarmBoard) -> None:
        self._context = context
        self._timeline = context.timeline
        self._name = context.name
        self._logger = TemperatureLogger(context.campaign, context.timeline, context.name)
        self._alarms = ChamberAlarms(board, context.campaign.bench, context.timeline, context.name)
        self._setpoint = SetpointControl(context)
        self._cycles = CycleFollower(context, self._setpoint) if context.timeline.plan.groups[0].cycle else None
        self._guard = SafetyInterlock(context)
        self._identity = IdentityCheck(context)
        self._sensor_test = SensorTest(context, self._setpoint)
        self._thaw = ThawCheck(context)
        self._take_up_the_sensor()
        self._claimed_s = -math.inf
        self._last_answer: datetime | None = None  # None after a fault or a restart
        self._seen: object = None
        self._last_visit = self._next_visit = self._next_sample = context.campaign.clock.now()

    def claim(self) -> None:
        """Claims the chamber if it is needed, and again each day, since a claim can fail or be cleared out."""
        if time.monotonic() - self._claimed_s > _CLAIM_EVERY_S and not procedure.is_free(self._timeline, self._name):
            claim_chamber(self._context.campaign, self._name)
            self._claimed_s = time.monotonic()

    def tick(self) -> datetime | None:
        """Gives the time of the next visit."""
        if procedure.is_free(self._timeline, self._name):
            self._hand_back()
            return None
        self.claim()
        now = self._context.campaign.clock.now()
        group = procedure.assigned_group(self._timeline, self._name)
        situation = self._situation(group)
        if situation != self._seen or now < self._last_visit or self._guard.is_asked:
            self._next_visit = self._next_sample = now
        if now >= self._next_visit:
            bench = self._context.campaign.bench
            speed = self._context.campaign.clock.speed
            # However rarely it is logged, it is looked at once in each real minute.
            at_most = min(bench.log_every, _CLOSE_WATCH * max(speed, 1)) if speed else bench.log_every
            # Set first, so that a visit that fails is tried again soon, but not at once.
            self._seen = situation
            self._last_visit = now
            self._next_visit = now + min(at_most, _CLOSE_WATCH)
            wait = self._visit(group)
            self._next_visit = now + min(at_most, wait)
            self._next_sample = min(self._next_sample, now + min(bench.log_every, wait))
        return self._next_visit

    def _situation(self, group: Group | None) -> object:
        timeline = self._timeline
        name = self._name
        stay = timeline.present_stay(name)
        identity = timeline.identities.get(name)
        stop = timeline.phases[name].id if procedure.is_shut_down(timeline, name) else None
        accepted = identity and identity.event_type is EventType.IDENTITY_ACCEPTED and identity.id
        return group, stay and stay.number, stop, name in timeline.requests, accepted or None, timeline.reloads

    def _take_up_the_sensor(self) -> None:
        campaign = self._context.campaign
        sensor = SensorCheck(self._context.table, self._timeline.plan)
        sensor.resume(campaign.store, self._name, self._timeline.sensor_doubts.get(self._name))
        self._sensor = sensor
        self._redated_by = campaign.store.redating.total

    def _hand_back(self) -> None:
        if self._name in self._timeline.phases and self._seen is not EventType.STANDBY:
            self._alarms.clear_all(self._context.campaign.clock.now())
            self._context.chamber.link.close()
            release_chamber(self._context.campaign, self._name)
            self._claimed_s = -math.inf
            self._seen = EventType.STANDBY

    def _visit(self, group: Group | None) -> timedelta:
        """Gives the time until the next."""
        context = self._context
        fault = self._timeline.faults.get(self._name)
        try:
            state = self._read(group)
        except InstrumentError as error:
            self._guard_unseen(group, error)
            return _CLOSE_WATCH
        try:
            wait = self._judge_and_act(group, state)
        except InstrumentError as error:
            self._note_fault(group, error)
            return _CLOSE_WATCH
        except StoreError:
            self._alarms.judge_link(context.campaign.clock.now(), None)
            raise
        self._alarms.judge_link(context.campaign.clock.now(), None)
        if fault:
            context.record(EventType.FAULT_CLEARED, group)
        return wait

    def _read(self, group: Group | None) -> ChamberState:
        """Raises WrongChamber rather than give the reading, or the sensor fault, of another chamber."""
        last = self._sensor.last
        try:
            state = self._context.chamber.read()
            if not (math.isfinite(state.temperature_c) and math.isfinite(state.setpoint_c)):
                raise sensor_fault("it shows no number")
        except SensorFault:
            self._identity.verify(group, None, None)
            raise
        self._identity.verify(group, state, last.temperature_c if last else None)
        return state

    def _guard_unseen(self, group: Group | None, error: InstrumentError) -> None:
        """With no reading there can still be a stop."""
        guard = self._guard
        doubted_c = self._doubted_c
        if isinstance(error, SensorFault) and error.shown_c is not None:
            guard.stop(f"its sensor shows {error.shown_c:g} °C, and its controller may act on that")
            doubted_c = error.shown_c
        elif self._alarms.was_too_hot and not isinstance(error, WrongChamber):
            guard.stop("it was too hot at its last reading, and gives no more")
        guard.enforce(error, doubted_c)
        self._alarms.judge_stop(self._context.campaign.clock.now(), guard.reason, guard.failure)
        self._note_fault(group, error)
        guard.record(group, None)

    def _judge_and_act(self, group: Group | None, state: ChamberState) -> timedelta:
        context = self._context
        cycles = self._cycles
        guard = self._guard
        now, steady_s = context.campaign.clock.read()
        since_last_s = (now - self._last_answer).total_seconds() if self._last_answer else math.inf
        unbroken = since_last_s <= self._logger.pace.longest_s
        self._last_answer = now
        target_c = group.high_c if group and not cycles else context.standby_c

        look = self._look(now, group, state)
        doubt_before = self._sensor.doubt
        guard.stop(self._alarms.judge_heat(now, state.temperature_c, group))
        guard.stop(self._sensor.weigh(look, stopped=guard.has_stopped))
        test = self._sensor_test.under_way
        at_test_setpoint = test is not None and state.holds(test.value or 0.0)
        guard.judge(group, state, state.setpoint_c if at_test_setpoint else target_c, unbroken=unbroken)
        guard.enforce(state, self._doubted_c)

        doubt = self._sensor.doubt
        off_target = context.off_by_k(state, target_c) > self._timeline.plan.stability.tolerance_k
        if now >= self._next_sample or off_target or doubt or doubt_before:
            self._logger.note(now, steady_s, state, cycles.position_s(state) if cycles else None, doubt)
            self._next_sample = self._last_visit + context.campaign.bench.log_every
        steady = not (guard.has_stopped or doubt or test) and (cycles is None or cycles.is_holding(state))
        self._alarms.judge_stop(now, guard.reason, guard.failure)
        self._alarms.judge_sensor(now, doubt)
        self._alarms.judge_state(now, state, (state.setpoint_c if state.profile else target_c) if steady else None)

        self._logger.save(cycles.derive if cycles else None)  # the first that needs the database
        guard.record(group, state.temperature_c)
        self._meet_a_check(group)
        self._thaw.weigh(look, None if doubt else self._sensor.liveness.thawed_from)
        wait = _CLOSE_WATCH if guard.has_stopped else self._steer(group, state, look, target_c, unbroken)
        self._identity.learn()
        needs_close_watch = doubt or self._sensor.liveness.needs_closer_looks or self._thaw.is_undecided
        return min(wait, _CLOSE_WATCH) if needs_close_watch else wait

    def _look(self, now: datetime, group: Group | None, state: ChamberState) -> ChamberSample:
        if self._redated_by != self._context.campaign.store.redating.total:
            self._take_up_the_sensor()
        cycling = state.profile is not None and not state.profile.paused
        planned_c = group.high_c if group else self._context.standby_c
        controlling = state.constant or state.profile is not None
        return ChamberSample(now, state.temperature_c, state.setpoint_c, planned_c, controlling, cycling)

    @property
    def _doubted_c(self) -> float | None:
        return self._sensor.doubt.shown_c if self._sensor.doubt else None

    def _meet_a_check(self, group: Group | None) -> None:
        request = self._timeline.requests.get(self._name)
        if request and request.event_type is EventType.CHECK_ASKED:
            found = "is stopped" if self._guard.has_stopped else "has the setpoint that the restored records say"
            self._context.record(EventType.REQUEST_MET, group, detail=f"it {found}")

    def _steer(
        self, group: Group | None, state: ChamberState, look: ChamberSample, target_c: float, unbroken: bool
    ) -> timedelta:
        liveness = self._sensor.liveness
        if self._cycles is None:
            if self._sensor_test.run(group, state, look, liveness):
                return _CLOSE_WATCH
            self._setpoint.keep(group, state, target_c, believed=not (self._sensor.doubt or liveness.awaits_response))
        else:
            try:
                if self._cycles.keep(group, state, unbroken=unbroken, believed=self._sensor.doubt is None):
                    return timedelta()
            except MustStop as trouble:
                self._guard.stop(str(trouble))
                return timedelta()
            if next_look := self._cycles.next_look(state):
                return next_look
        return timedelta.max if self._context.phase_for(group) is EventType.STABLE else _CLOSE_WATCH

    def _note_fault(self, group: Group | None, error: InstrumentError) -> None:
        context = self._context
        timeline = self._timeline
        now = context.campaign.clock.now()
        fault = timeline.faults.get(self._name)
        self._last_answer = None
        self._setpoint.start_afresh()
        self._sensor.liveness.interrupt()
        self._alarms.judge_link(now, error)
        if fault is None or fault.detail != str(error):
            context.record(EventType.FAULT, group, detail=str(error))
        stay = timeline.last_stay(self._name)
        if stay is None or stay.ended is None:
            return
        unseen = stay.ended - timeline.faulty_since[self._name]
        told = any(doubt.chamber == self._name and doubt.at >= stay.ended for doubt in timeline.all_uncertain_ageing)
        if matters_to(timeline, stay, unseen.total_seconds()) and not told:
            why = "it was silent when its specimens were taken out, and is taken to have held its temperature"
            context.record(EventType.AGEING_UNCERTAIN, None, detail=why)
