"""The runner's jobs. Starting a campaign and resuming one are the same thing."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from functools import partial

from config.bench import ROOM
from config.errors import InputError
from daq.rules import procedure
from daq.services.alarms.board import AlarmBoard
from daq.services.alarms.campaign import CampaignAlarms
from daq.services.alarms.heartbeat import HEARTBEAT, Heartbeat
from daq.services.alarms.notifier import Notifier
from daq.services.alarms.outbox import Outbox
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.instruments import Instruments
from daq.services.campaign.recount import recount
from daq.services.chambers.claims import release_chamber
from daq.services.runner.backup import BackupJob
from daq.services.runner.chamber.context import ChamberContext
from daq.services.runner.chamber.loop import ChamberLoop
from daq.services.runner.clock_watch import ClockWatch
from daq.services.runner.estimator import Estimator
from daq.services.runner.keep_awake import kept_awake
from daq.services.runner.openings import open_what_is_due
from daq.services.runner.rig import RigReader
from daq.services.runner.room import RoomJob
from daq.services.runner.schedule import Job, Schedule
from daq.services.runner.watchdog import Watchdog
from daq.store.kinds import AlarmType, EventType
from daq.store.presence import HEARTBEAT_S, show_runner
from daq.store.records import Event
from daq.store.store import StoreError

_log = logging.getLogger(__name__)


class Runner:
    """Owns the chambers and the load cells, and does all that needs no operator."""

    def __init__(self, campaign: Campaign, is_sole: Callable[[], bool] = lambda: True) -> None:
        self._campaign = campaign
        self._is_sole = is_sole
        bench = campaign.bench
        timeline = campaign.timeline()
        self._timeline = timeline
        self._instruments = Instruments(bench)
        self._outbox = Outbox(campaign)
        self._notifier = Notifier(campaign, timeline, self._outbox)
        self.board = AlarmBoard(campaign.store, timeline, self._notifier.announce_alarm)
        self._campaign_alarms = CampaignAlarms(campaign, timeline, self.board, self._notifier)
        self._estimator = Estimator(campaign)
        self._backup_job = BackupJob(campaign, timeline)
        self._loops = {
            name: ChamberLoop(ChamberContext(campaign, timeline, name, self._instruments.chamber(name)), self.board)
            for name, table in bench.chambers.items()
            if not table.by_hand
        }
        self._room = RoomJob(campaign, timeline, self._instruments, self.board)
        self.finished = threading.Event()
        self.displaced = False  # by a runner on another PC
        self._store_is_away = False
        self._is_signed_on = False
        self.estimate_job = Job("estimate", self._estimator.update, poll_s=2)
        self.schedule = Schedule(self._jobs(), campaign.clock.speed)
        self.watchdog = Watchdog(campaign, self.schedule, self.board)

    def claim_chambers(self) -> None:
        """Claims every chamber that is needed. Raises InputError, and keeps no new claim, if one is taken."""
        try:
            for loop in self._loops.values():
                loop.claim()
        except InputError:
            for name in self._loops.keys() - self._timeline.phases.keys():
                release_chamber(self._campaign, name)
            raise

    def sign_on(self) -> None:
        """Puts the start on record. Raises StoreError if nothing can be stored."""
        campaign = self._campaign
        with campaign.recording(self._timeline) as (writer, now):
            if campaign.clock.is_on_record:  # else it has just been recorded
                writer.append(campaign.clock.check_record(at_a_start=True))
            writer.append(Event(at=now, event_type=EventType.RUNNER_STARTED))
        self._timeline.refresh()
        self._is_signed_on = True

    @contextmanager
    def running(self) -> Iterator[None]:
        """Runs the jobs. Leaving the block stops them, and leaves the chambers as they are."""
        campaign = self._campaign
        if not self._is_signed_on:
            self.sign_on()
        self._clear_orphans()
        with ExitStack() as stack:
            stack.callback(self._sign_off)
            stack.enter_context(kept_awake())
            self.schedule.start()
            stack.callback(self.schedule.stop)
            if campaign.clock.speed:
                stack.enter_context(self.watchdog.running())
            yield

    def _jobs(self) -> list[Job]:
        campaign = self._campaign
        timeline = self._timeline
        # One that is missing from the bench has its inspections opened all the same.
        chambers = dict.fromkeys([*campaign.bench.chambers, *procedure.chambers_needed(timeline)])
        jobs = [Job(f"chamber {name}", partial(self._serve_chamber, name), poll_s=5) for name in chambers]
        if not (timeline.plan.rig or timeline.plan.cycles):  # an amendment may yet add a reference group
            jobs.append(Job(ROOM, self._serve_room, poll_s=5))
        if timeline.plan.rig:
            jobs.append(Job("load cells", RigReader(campaign, timeline, self._instruments, self.board).tick, poll_s=5))
        real_time_job = partial(Job, by_real_clock=True)
        jobs += [
            self.estimate_job,
            Job("clock", ClockWatch(campaign, timeline, self.board).tick, poll_s=5),
            Job("alarms", self._campaign_alarms.tick, poll_s=10),
            real_time_job("presence", self._show_presence, poll_s=HEARTBEAT_S),
            real_time_job("backup", self._backup_job.tick, poll_s=10, alarm_type=AlarmType.NOT_BACKED_UP),
        ]
        if campaign.bench.notify.channels:
            jobs.append(real_time_job("messages", self._outbox.deliver, poll_s=2, alarm_type=AlarmType.NOT_NOTIFYING))
        if campaign.bench.notify.heartbeat:
            heartbeat = Heartbeat(campaign.bench.notify, self.board, self._notifier.has_undelivered_alarm)
            jobs.append(real_time_job(HEARTBEAT, heartbeat.tick, poll_s=2, alarm_type=AlarmType.NOT_NOTIFYING))
        return [*jobs, Job("finish", self._finish_if_done, poll_s=5)]

    def _serve_chamber(self, chamber: str) -> datetime | None:
        """Visits a chamber, and then opens what its log shows to be due. Gives when it next has work."""
        loop = self._loops.get(chamber)
        if self.displaced:
            return None
        try:
            if not self._store_is_away:  # else each chamber would wait its turn for a server that does not answer
                self._catch_up()
        finally:
            next_visit = loop.tick() if loop else None  # whatever has become of the database
        recount(self._campaign, self._timeline, chamber)
        next_opening = open_what_is_due(self._campaign, self._timeline, chamber)
        self.board.save()
        return min(filter(None, (next_visit, next_opening)), default=None)

    def _serve_room(self) -> datetime | None:
        return None if self.displaced or self._store_is_away else self._room.tick()

    def _catch_up(self) -> None:
        try:
            self._timeline.refresh()
        except StoreError:
            self._store_is_away = True
            raise
        self._store_is_away = False

    def _show_presence(self) -> None:
        self.displaced = self.displaced or not self._is_sole()
        if not self.displaced:
            show_runner(self._campaign.store)

    def _clear_orphans(self) -> None:
        """Clears the alarms about what is no longer on the bench, which nothing else would ever clear."""
        bench = self._campaign.bench
        subjects = {"disk", "database", "scheduler", *bench.chambers, *bench.load_cells}
        subjects |= {*procedure.chambers_needed(self._timeline), *self._timeline.uncertain_ageing}
        subjects |= {*map(".".join, bench.instruments), *(each.name for each in self.schedule.jobs)}
        subjects |= {group.name for group in self._timeline.plan.groups}
        self.board.clear_all(self._campaign.clock.now(), [key for key in self.board.active if key[1] not in subjects])

    def _finish_if_done(self) -> None:
        self._catch_up()
        timeline = self._timeline
        campaign = self._campaign
        in_standby = all(phase.event_type is EventType.STANDBY for phase in list(timeline.phases.values()))
        if not in_standby or procedure.next_steps(timeline):
            return
        if timeline.finished_at is None:
            self._campaign_alarms.tick()  # for uncertain ageing that came of the last samples
            self._room.count_exposure()
            self._estimator.update()
            with campaign.recording(timeline) as (writer, now):
                if procedure.next_steps(timeline):  # a step has just been undone
                    return
                writer.append(Event(at=now, event_type=EventType.FINISHED))
            timeline.refresh()
        self.finished.set()

    def _sign_off(self) -> None:
        with suppress(StoreError):
            show_runner(self._campaign.store, alive=False)
        if finished_at := self._timeline.finished_at:
            # An uncertain ageing time outlasts the campaign.
            self.board.clear_all(
                finished_at, [key for key in self.board.active if key[0] is not AlarmType.AGEING_UNCERTAIN]
            )
            self._notifier.announce_the_end()
            last_visits = [loop.tick for loop in self._loops.values()]
            for last_task in (*last_visits, self._backup_job.back_up, self._outbox.deliver):
                try:
                    last_task()
                except InputError as error:
                    _log.warning("%s", error)
        self._instruments.close()
