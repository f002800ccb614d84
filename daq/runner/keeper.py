"""Looking after one chamber: its safety first, then its log, then its setpoint."""

import math
import time
from datetime import datetime, timedelta

from config.group import Group
from daq.alarms.board import AlarmBoard
from daq.alarms.chamber import ChamberAlarms
from daq.campaign import procedure
from daq.campaign.claims import claim_chamber, release_chamber
from daq.campaign.exposure import matters_to
from daq.campaign.identity import WrongChamber
from daq.campaign.plausibility import Look
from daq.runner.cycling import CycleFollower, MustStop
from daq.runner.guard import Guard
from daq.runner.holding import Holder
from daq.runner.identity import IdentityCheck
from daq.runner.logbook import Logbook
from daq.runner.sensor import SensorCheck
from daq.runner.sensor_test import SensorTest
from daq.runner.station import Station
from daq.runner.thaw import ThawCheck
from daq.store.kinds import Happening
from daq.store.store import StoreError
from drivers.controller import sensor_fault
from drivers.errors import InstrumentError, SensorFault
from drivers.roles import ChamberState

_CLOSE_WATCH = timedelta(minutes=1)
_CLAIM_EVERY_S = 86400.0


class ChamberKeeper:
    """Visits a chamber whenever a look is due, or its situation has changed."""

    def __init__(self, station: Station, board: AlarmBoard) -> None:
        self._station = station
        self._timeline = station.timeline
        self._name = station.name
        self._logbook = Logbook(station.campaign, station.timeline, station.name)
        self._alarms = ChamberAlarms(board, station.campaign.bench, station.timeline, station.name)
        self._holder = Holder(station)
        self._cycles = CycleFollower(station, self._holder) if station.timeline.plan.groups[0].cycle else None
        self._guard = Guard(station)
        self._identity = IdentityCheck(station)
        self._sensor_test = SensorTest(station, self._holder)
        self._thaw = ThawCheck(station)
        self._take_up_the_sensor()
        self._claimed_s = -math.inf
        self._last_answer: datetime | None = None  # None after a fault or a restart
        self._seen: object = None
        self._last_visit = self._next_visit = self._next_sample = station.campaign.clock.now()

    def claim(self) -> None:
        """Claims the chamber if it is needed, and again each day, since a claim can fail or be cleared out."""
        if time.monotonic() - self._claimed_s > _CLAIM_EVERY_S and not procedure.is_free(self._timeline, self._name):
            claim_chamber(self._station.campaign, self._name)
            self._claimed_s = time.monotonic()

    def tick(self) -> datetime | None:
        """Gives the time of the next visit."""
        if procedure.is_free(self._timeline, self._name):
            self._hand_back()
            return None
        self.claim()
        now, group = self._station.campaign.clock.now(), procedure.tenant(self._timeline, self._name)
        situation = self._situation(group)
        if situation != self._seen or now < self._last_visit or self._guard.is_asked:
            self._next_visit = self._next_sample = now
        if now >= self._next_visit:
            bench, speed = self._station.campaign.bench, self._station.campaign.clock.speed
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
        timeline, name = self._timeline, self._name
        stay, identity = timeline.present_stay(name), timeline.identities.get(name)
        stop = timeline.phases[name].id if procedure.is_shut_down(timeline, name) else None
        accepted = identity and identity.happening is Happening.IDENTITY_ACCEPTED and identity.id
        return group, stay and stay.number, stop, name in timeline.requests, accepted or None, timeline.reloads

    def _take_up_the_sensor(self) -> None:
        campaign = self._station.campaign
        sensor = SensorCheck(self._station.table, self._timeline.plan)
        sensor.resume(campaign.store, self._name, self._timeline.sensor_doubts.get(self._name))
        self._sensor = sensor
        self._redated_by = campaign.store.redating.total

    def _hand_back(self) -> None:
        if self._name in self._timeline.phases and self._seen is not Happening.STANDBY:
            self._alarms.clear_all(self._station.campaign.clock.now())
            self._station.chamber.link.close()
            release_chamber(self._station.campaign, self._name)
            self._claimed_s = -math.inf
            self._seen = Happening.STANDBY

    def _visit(self, group: Group | None) -> timedelta:
        """Gives the time until the next."""
        station, fault = self._station, self._timeline.faults.get(self._name)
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
            self._alarms.judge_link(station.campaign.clock.now(), None)
            raise
        self._alarms.judge_link(station.campaign.clock.now(), None)
        if fault:
            station.record(Happening.FAULT_CLEARED, group)
        return wait

    def _read(self, group: Group | None) -> ChamberState:
        """Raises WrongChamber rather than give the reading, or the sensor fault, of another chamber."""
        last = self._sensor.last
        try:
            state = self._station.chamber.read()
            if not (math.isfinite(state.temperature_c) and math.isfinite(state.setpoint_c)):
                raise sensor_fault("it shows no number")
        except SensorFault:
            self._identity.verify(group, None, None)
            raise
        self._identity.verify(group, state, last.temperature_c if last else None)
        return state

    def _guard_unseen(self, group: Group | None, error: InstrumentError) -> None:
        """With no reading there can still be a stop."""
        guard, doubted_c = self._guard, self._doubted_c
        if isinstance(error, SensorFault) and error.shown_c is not None:
            guard.stop(f"its sensor shows {error.shown_c:g} °C, and its controller may act on that")
            doubted_c = error.shown_c
        elif self._alarms.was_too_hot and not isinstance(error, WrongChamber):
            guard.stop("it was too hot at its last reading, and gives no more")
        guard.enforce(error, doubted_c)
        self._alarms.judge_stop(self._station.campaign.clock.now(), guard.reason, guard.failure)
        self._note_fault(group, error)
        guard.record(group, None)

    def _judge_and_act(self, group: Group | None, state: ChamberState) -> timedelta:
        station, cycles, guard = self._station, self._cycles, self._guard
        now, steady_s = station.campaign.clock.read()
        since_last_s = (now - self._last_answer).total_seconds() if self._last_answer else math.inf
        unbroken = since_last_s <= self._logbook.pace.longest_s
        self._last_answer = now
        target_c = group.high_c if group and not cycles else station.standby_c

        look = self._look(now, group, state)
        doubt_before = self._sensor.doubt
        guard.stop(self._alarms.judge_heat(now, state.temperature_c, group))
        guard.stop(self._sensor.weigh(look, stopped=guard.has_stopped))
        test = self._sensor_test.under_way
        at_test_setpoint = test is not None and state.holds(test.value or 0.0)
        guard.judge(group, state, state.setpoint_c if at_test_setpoint else target_c, unbroken=unbroken)
        guard.enforce(state, self._doubted_c)

        doubt = self._sensor.doubt
        off_target = station.off_by_k(state, target_c) > self._timeline.plan.stability.tolerance_k
        if now >= self._next_sample or off_target or doubt or doubt_before:
            self._logbook.note(now, steady_s, state, cycles.position_s(state) if cycles else None, doubt)
            self._next_sample = self._last_visit + station.campaign.bench.log_every
        steady = not (guard.has_stopped or doubt or test) and (cycles is None or cycles.is_holding(state))
        self._alarms.judge_stop(now, guard.reason, guard.failure)
        self._alarms.judge_sensor(now, doubt)
        self._alarms.judge_state(now, state, (state.setpoint_c if state.profile else target_c) if steady else None)

        self._logbook.save(cycles.derive if cycles else None)  # the first that needs the database
        guard.record(group, state.temperature_c)
        self._meet_a_check(group)
        self._thaw.weigh(look, None if doubt else self._sensor.liveness.thawed_from)
        wait = _CLOSE_WATCH if guard.has_stopped else self._steer(group, state, look, target_c, unbroken)
        self._identity.learn()
        needs_close_watch = doubt or self._sensor.liveness.needs_closer_looks or self._thaw.is_undecided
        return min(wait, _CLOSE_WATCH) if needs_close_watch else wait

    def _look(self, now: datetime, group: Group | None, state: ChamberState) -> Look:
        if self._redated_by != self._station.campaign.store.redating.total:
            self._take_up_the_sensor()
        cycling = state.profile is not None and not state.profile.paused
        planned_c = group.high_c if group else self._station.standby_c
        controlling = state.constant or state.profile is not None
        return Look(now, state.temperature_c, state.setpoint_c, planned_c, controlling, cycling)

    @property
    def _doubted_c(self) -> float | None:
        return self._sensor.doubt.shown_c if self._sensor.doubt else None

    def _meet_a_check(self, group: Group | None) -> None:
        request = self._timeline.requests.get(self._name)
        if request and request.happening is Happening.CHECK_ASKED:
            found = "is stopped" if self._guard.has_stopped else "has the setpoint that the restored records say"
            self._station.record(Happening.REQUEST_MET, group, detail=f"it {found}")

    def _steer(
        self, group: Group | None, state: ChamberState, look: Look, target_c: float, unbroken: bool
    ) -> timedelta:
        liveness = self._sensor.liveness
        if self._cycles is None:
            if self._sensor_test.run(group, state, look, liveness):
                return _CLOSE_WATCH
            self._holder.keep(group, state, target_c, believed=not (self._sensor.doubt or liveness.awaits_response))
        else:
            try:
                if self._cycles.keep(group, state, unbroken=unbroken, believed=self._sensor.doubt is None):
                    return timedelta()
            except MustStop as trouble:
                self._guard.stop(str(trouble))
                return timedelta()
            if next_look := self._cycles.next_look(state):
                return next_look
        return timedelta.max if self._station.phase_for(group) is Happening.STABLE else _CLOSE_WATCH

    def _note_fault(self, group: Group | None, error: InstrumentError) -> None:
        station, timeline = self._station, self._timeline
        now, fault = station.campaign.clock.now(), timeline.faults.get(self._name)
        self._last_answer = None
        self._holder.start_afresh()
        self._sensor.liveness.interrupt()
        self._alarms.judge_link(now, error)
        if fault is None or fault.detail != str(error):
            station.record(Happening.FAULT, group, detail=str(error))
        stay = timeline.last_stay(self._name)
        if stay is None or stay.ended is None:
            return
        unseen = stay.ended - timeline.faulty_since[self._name]
        told = any(doubt.chamber == self._name and doubt.at >= stay.ended for doubt in timeline.all_doubts)
        if matters_to(timeline, stay, unseen.total_seconds()) and not told:
            why = "it was silent when its specimens were taken out, and is taken to have held its temperature"
            station.record(Happening.DOUBTFUL, None, detail=why)
