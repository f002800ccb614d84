"""Controlling one chamber: its safety first, then its log, then its setpoint."""

import math
import time
from datetime import datetime, timedelta

from config.group import Group
from daq.rules import procedure
from daq.rules.exposure import matters_to
from daq.rules.plausibility import ChamberSample
from daq.rules.same_message import record_says
from daq.services.alarms.board import AlarmBoard
from daq.services.alarms.chamber import ChamberAlarms
from daq.services.chambers.claims import claim_chamber, release_chamber
from daq.services.chambers.identity import WrongChamber, describe_fault
from daq.services.runner.chamber.context import ChamberContext
from daq.services.runner.chamber.cycling import CycleControl, MustStop
from daq.services.runner.chamber.humidity import HumidityControl
from daq.services.runner.chamber.identity import IdentityCheck
from daq.services.runner.chamber.interlock import SafetyInterlock
from daq.services.runner.chamber.sensor import SensorCheck, sample_of
from daq.services.runner.chamber.sensor_test import SensorTest
from daq.services.runner.chamber.setpoint import SetpointControl
from daq.services.runner.chamber.temperature_logger import TemperatureLogger
from daq.services.runner.chamber.thaw import ThawCheck
from daq.store.kinds import EventType
from daq.store.store import StoreError
from daq.text.message import Message
from drivers.controller import NO_NUMBER, sensor_fault
from drivers.errors import InstrumentError, SensorFault
from drivers.roles import ChamberState

_CLOSE_WATCH = timedelta(minutes=1)
_SPARSE_WATCH = timedelta(minutes=10)
_CLAIM_EVERY_S = 86400.0


class ChamberLoop:
    """Reads, checks, logs and sets a chamber whenever that is due, or its situation has changed."""

    def __init__(self, context: ChamberContext, board: AlarmBoard) -> None:
        self._context = context
        self._timeline = context.timeline
        self._name = context.name
        self._logger = TemperatureLogger(context.campaign, context.timeline, context.name)
        self._alarms = ChamberAlarms(board, context.campaign.bench, context.timeline, context.name)
        self._humidity = HumidityControl(context)
        self._setpoint = SetpointControl(context, self._humidity)
        self._cycles = CycleControl(context, self._setpoint) if context.timeline.plan.cycles else None
        self._interlock = SafetyInterlock(context)
        self._identity = IdentityCheck(context)
        self._sensor_test = SensorTest(context, self._setpoint)
        self._thaw = ThawCheck(context)
        self._resume_sensor_check()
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
        """Visits the chamber if that is due. Gives the time of the next visit."""
        if procedure.is_free(self._timeline, self._name):
            self._release()
            return None
        self.claim()
        now = self._context.campaign.clock.now()
        group = procedure.assigned_group(self._timeline, self._name)
        situation = self._situation(group)
        if situation != self._seen or now < self._last_visit or self._interlock.is_asked:
            self._next_visit = self._next_sample = now
        if now >= self._next_visit:
            bench = self._context.campaign.bench
            speed = self._context.campaign.clock.speed
            # However rarely it is logged, it is read once in each real minute.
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
        return (
            group,
            stay and (stay.group_name, stay.number),
            stop,
            name in timeline.requests,
            accepted or None,
            timeline.reloads,
        )

    def _resume_sensor_check(self) -> None:
        campaign = self._context.campaign
        sensor = SensorCheck(self._context.table, self._timeline.plan)
        sensor.resume(campaign.store, self._name, self._timeline.sensor_doubts.get(self._name))
        self._sensor = sensor
        self._redated_by = campaign.store.redating.total

    def _release(self) -> None:
        if self._name in self._timeline.phases and self._seen is not EventType.STANDBY:
            self._alarms.clear_all(self._context.campaign.clock.now())
            self._context.chamber.link.close()
            release_chamber(self._context.campaign, self._name)
            self._claimed_s = -math.inf
            self._seen = EventType.STANDBY

    def _visit(self, group: Group | None) -> timedelta:
        """Reads the chamber and acts on what is found. Gives the time until the next visit."""
        context = self._context
        fault = self._timeline.faults.get(self._name)
        try:
            state = self._read(group)
        except InstrumentError as error:
            self._handle_no_reading(group, error)
            return _CLOSE_WATCH
        try:
            wait = self._handle_reading(group, state)
        except InstrumentError as error:
            self._record_fault(group, error)
            return _CLOSE_WATCH
        except StoreError:
            self._alarms.check_link(context.campaign.clock.now(), None)
            raise
        self._alarms.check_link(context.campaign.clock.now(), None)
        if fault:
            context.record(EventType.FAULT_CLEARED, group)
        return wait

    def _read(self, group: Group | None) -> ChamberState:
        """Reads the chamber. Raises WrongChamber rather than give another's reading or sensor fault."""
        last = self._sensor.last
        try:
            state = self._context.chamber.read()
            if not (math.isfinite(state.temperature_c) and math.isfinite(state.setpoint_c)):
                raise sensor_fault(NO_NUMBER)
        except SensorFault:
            self._identity.verify(group, None, None)
            raise
        self._identity.verify(group, state, last.temperature_c if last else None)
        return state

    def _handle_no_reading(self, group: Group | None, error: InstrumentError) -> None:
        """Stops the chamber if that is needed, which takes no reading, and records the fault."""
        interlock = self._interlock
        doubted_c = self._doubted_c
        if isinstance(error, SensorFault) and error.shown_c is not None:
            interlock.trip(Message("stop-reason.sensor-fault", celsius=error.shown_c))
            doubted_c = error.shown_c
        elif self._alarms.was_too_hot and not isinstance(error, WrongChamber):
            interlock.trip(Message("stop-reason.too-hot-then-silent"))
        interlock.enforce(error, doubted_c)
        self._alarms.check_stop(self._context.campaign.clock.now(), interlock.reason, interlock.failure)
        self._record_fault(group, error)
        interlock.record(group, None)

    def _handle_reading(self, group: Group | None, state: ChamberState) -> timedelta:
        """Sees to safety, the log and the setpoint, in that order. Gives the time until the next visit."""
        context = self._context
        cycles = self._cycles
        interlock = self._interlock
        now, steady_s = context.campaign.clock.read()
        since_last_s = (now - self._last_answer).total_seconds() if self._last_answer else math.inf
        unbroken = since_last_s <= self._logger.pace.longest_s
        self._last_answer = now
        target_c = group.high_c if group and not cycles else context.standby_c

        sample = self._sample(now, group, state)
        doubt_before = self._sensor.doubt
        self._stop_if_unsafe(group, state, sample, target_c, unbroken=unbroken)

        doubt = self._sensor.doubt
        humidity = self._humidity
        humidity.read()
        off_target = context.off_by_k(state, target_c) > self._timeline.plan.stability.tolerance_k
        if now >= self._next_sample or off_target or not humidity.is_in_tolerance(group) or doubt or doubt_before:
            position_s = cycles.counter.note_position(state) if cycles else None
            self._logger.add(now, steady_s, state, humidity.percent, position_s, doubt)
            self._next_sample = self._last_visit + context.campaign.bench.log_every
        self._alarms.check_stop(now, interlock.reason, interlock.failure)
        self._alarms.check_sensor(now, doubt)
        self._alarms.check_controller(now, state)
        steady_c = self._steady_target_c(state, target_c)
        self._alarms.check_tolerance(now, state.temperature_c, steady_c)
        if self._timeline.plan.is_humid:
            target_percent = group.humidity_percent if group and steady_c is not None else None
            self._alarms.check_humidity(now, humidity.percent, target_percent, humidity.error)

        self._logger.save(cycles.counter.derive if cycles else None)  # the first that needs the database
        interlock.record(group, state.temperature_c)
        self._answer_check_after_restore(group)
        self._thaw.check(sample, None if doubt else self._sensor.liveness.thawed_from)
        wait = _CLOSE_WATCH
        if not interlock.is_tripped:
            wait = self._control(group, state, sample, target_c, unbroken=unbroken)
        self._identity.learn()
        needs_close_watch = doubt or self._sensor.liveness.needs_closer_samples or self._thaw.is_undecided
        return min(wait, _CLOSE_WATCH) if needs_close_watch else wait

    def _stop_if_unsafe(
        self, group: Group | None, state: ChamberState, sample: ChamberSample, target_c: float, *, unbroken: bool
    ) -> None:
        """Trips the interlock if there is any reason to, and has it shut the chamber down. It needs no database."""
        interlock = self._interlock
        too_hot = self._alarms.check_heat(sample.at, sample.temperature_c, group)
        if too_hot:
            interlock.trip(too_hot)
        bad_sensor = self._sensor.check(sample, stopped=interlock.is_tripped)
        if bad_sensor:
            interlock.trip(bad_sensor)
        test = self._sensor_test.under_way
        at_test_setpoint = test is not None and state.holds(test.value or 0.0)
        expected_c = state.setpoint_c if at_test_setpoint else target_c
        interlock.trip_if_not_as_left(group, state, expected_c, unbroken=unbroken)
        interlock.enforce(state, self._doubted_c)

    def _steady_target_c(self, state: ChamberState, target_c: float) -> float | None:
        """Gives the temperature that the chamber should be holding, or None if it is not meant to be steady."""
        if self._interlock.is_tripped or self._sensor.doubt or self._sensor_test.under_way:
            return None
        if self._cycles and not self._cycles.is_holding(state):
            return None
        return state.setpoint_c if state.profile else target_c

    def _sample(self, now: datetime, group: Group | None, state: ChamberState) -> ChamberSample:
        if self._redated_by != self._context.campaign.store.redating.total:
            self._resume_sensor_check()
        planned_c = group.high_c if group else self._context.standby_c
        return sample_of(state, now, planned_c)

    @property
    def _doubted_c(self) -> float | None:
        return self._sensor.doubt.shown_c if self._sensor.doubt else None

    def _answer_check_after_restore(self, group: Group | None) -> None:
        request = self._timeline.requests.get(self._name)
        if request and request.event_type is EventType.CHECK_ASKED:
            stopped = self._interlock.is_tripped
            found = Message("control.checked-and-stopped") if stopped else Message("control.checked-and-right")
            self._context.record(EventType.REQUEST_MET, group, message=found)

    def _control(
        self, group: Group | None, state: ChamberState, sample: ChamberSample, target_c: float, *, unbroken: bool
    ) -> timedelta:
        """Keeps the chamber at its setpoint or on its profile. Gives the time until the next visit."""
        liveness = self._sensor.liveness
        if self._cycles is None:
            is_testing = self._sensor_test.run(group, state, sample, liveness)
            if is_testing:
                return _CLOSE_WATCH
            believed = not (self._sensor.doubt or liveness.awaits_response)
            self._setpoint.update(group, state, target_c, believed=believed)
        else:
            try:
                has_acted = self._cycles.update(group, state, unbroken=unbroken, believed=self._sensor.doubt is None)
            except MustStop as stop:
                self._interlock.trip(stop.why)
                return timedelta()
            if has_acted:
                return timedelta()
            if wait := self._cycles.time_to_next_sample(state):
                return wait
        if self._context.phase_for(group) is EventType.STABLE:
            return timedelta.max
        return _SPARSE_WATCH if self._logger.pace.is_sparse else _CLOSE_WATCH

    def _record_fault(self, group: Group | None, error: InstrumentError) -> None:
        context = self._context
        timeline = self._timeline
        now = context.campaign.clock.now()
        fault = timeline.faults.get(self._name)
        self._last_answer = None
        self._setpoint.restart_settling()
        self._sensor.liveness.interrupt()
        self._alarms.check_link(now, error)
        message = describe_fault(error)
        if fault is None or not record_says(fault, message):
            context.record(EventType.FAULT, group, message=message)
        ended = (stay for stay in timeline.recent_stays(self._name) if stay.ended)
        stay = max(ended, key=lambda stay: stay.ended or stay.began, default=None)
        if stay is None or stay.ended is None:
            return
        unseen = stay.ended - timeline.faulty_since[self._name]
        is_recorded = any(e.chamber == self._name and e.at >= stay.ended for e in timeline.all_uncertain_ageing)
        if matters_to(timeline, stay, unseen.total_seconds()) and not is_recorded:
            context.record(EventType.AGEING_UNCERTAIN, None, message=Message("uncertain-time.silent"))
