"""The runner's jobs. Starting a campaign and resuming one are the same thing."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from functools import partial

from config.errors import InputError
from daq.alarms.board import AlarmBoard
from daq.alarms.lookout import Lookout
from daq.alarms.messages import Herald
from daq.alarms.post import HEARTBEAT, DeadMansSwitch, Post
from daq.campaign import procedure
from daq.campaign.campaign import Campaign
from daq.campaign.claims import release_chamber
from daq.campaign.instruments import Instruments
from daq.campaign.recount import recount
from daq.runner.archivist import Archivist
from daq.runner.clock_watch import ClockWatch
from daq.runner.estimator import Estimator
from daq.runner.keeper import ChamberKeeper
from daq.runner.openings import open_what_is_due
from daq.runner.rig import RigReader
from daq.runner.schedule import Job, Schedule
from daq.runner.station import Station
from daq.runner.supervisor import Supervisor
from daq.runner.windows import kept_awake
from daq.store.kinds import Danger, Happening
from daq.store.presence import HEARTBEAT_S, show_runner
from daq.store.records import Event
from daq.store.store import StoreError

_log = logging.getLogger(__name__)


class Runner:
    """Owns the chambers and the load cells, and does all that needs no operator."""

    def __init__(self, campaign: Campaign, is_sole: Callable[[], bool] = lambda: True) -> None:
        self._campaign, self._is_sole, bench = campaign, is_sole, campaign.bench
        timeline = self._timeline = campaign.timeline()
        self._instruments = Instruments(bench)
        self._post = Post(campaign)
        self._herald = Herald(campaign, timeline, self._post)
        self.board = AlarmBoard(campaign.store, timeline, self._herald.announce_alarm)
        self._lookout = Lookout(campaign, timeline, self.board, self._herald)
        self._estimator, self._archivist = Estimator(campaign), Archivist(campaign, timeline)
        self._keepers = {
            name: ChamberKeeper(Station(campaign, timeline, name, self._instruments.chamber(name)), self.board)
            for name, table in bench.chambers.items()
            if not table.by_hand
        }
        self.finished = threading.Event()
        self.displaced = False  # by a runner on another PC
        self._store_is_away = self._is_signed_on = False
        self.estimate_job = Job("estimate", self._estimator.update, poll_s=2)
        self.schedule = Schedule(self._jobs(), campaign.clock.speed)
        self.supervisor = Supervisor(campaign, self.schedule, self.board)

    def claim_chambers(self) -> None:
        """Refuses at once if another campaign has one. Each keeper would also refuse, but only for itself."""
        try:
            for keeper in self._keepers.values():
                keeper.claim()
        except InputError:
            for name in self._keepers.keys() - self._timeline.phases.keys():
                release_chamber(self._campaign, name)
            raise

    def sign_on(self) -> None:
        """Puts the start on record. Raises StoreError if nothing can be stored."""
        campaign = self._campaign
        with campaign.recording(self._timeline) as (writer, now):
            if campaign.clock.is_on_record:  # else it has just been recorded
                writer.append(campaign.clock.check_record(at_a_start=True))
            writer.append(Event(at=now, happening=Happening.RUNNER_STARTED))
        self._timeline.refresh()
        self._is_signed_on = True

    @contextmanager
    def running(self) -> Iterator[None]:
        """Leaving it stops the program's work and leaves the chambers as they are."""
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
                stack.enter_context(self.supervisor.on_watch())
            yield

    def _jobs(self) -> list[Job]:
        campaign, timeline = self._campaign, self._timeline
        # One that is missing from the bench has its inspections opened all the same.
        chambers = dict.fromkeys([*campaign.bench.chambers, *procedure.chambers_needed(timeline)])
        jobs = [Job(f"chamber {name}", partial(self._attend, name), poll_s=5) for name in chambers]
        if timeline.plan.rig:
            jobs.append(Job("load cells", RigReader(campaign, timeline, self._instruments, self.board).tick, poll_s=5))
        real_time_job = partial(Job, by_real_clock=True)
        jobs += [
            self.estimate_job,
            Job("clock", ClockWatch(campaign, timeline, self.board).tick, poll_s=5),
            Job("alarms", self._lookout.tick, poll_s=10),
            real_time_job("presence", self._show_presence, poll_s=HEARTBEAT_S),
            real_time_job("backup", self._archivist.tick, poll_s=10, danger=Danger.NOT_BACKED_UP),
        ]
        if campaign.bench.notify.channels:
            jobs.append(real_time_job("messages", self._post.deliver, poll_s=2, danger=Danger.NOT_NOTIFYING))
        if campaign.bench.notify.heartbeat:
            switch = DeadMansSwitch(campaign.bench.notify, self.board, self._herald.has_untold_alarm)
            jobs.append(real_time_job(HEARTBEAT, switch.tick, poll_s=2, danger=Danger.NOT_NOTIFYING))
        return [*jobs, Job("finish", self._finish_if_done, poll_s=5)]

    def _attend(self, chamber: str) -> datetime | None:
        """The log comes first, since it decides how far the specimens have aged, and so what is due."""
        keeper = self._keepers.get(chamber)
        if self.displaced:
            return None
        try:
            if not self._store_is_away:  # else each chamber would wait its turn for a server that does not answer
                self._catch_up()
        finally:
            next_visit = keeper.tick() if keeper else None
        recount(self._campaign, self._timeline, chamber)
        next_opening = open_what_is_due(self._campaign, self._timeline, chamber)
        self.board.save()
        return min(filter(None, (next_visit, next_opening)), default=None)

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
        """Alarms about what is no longer on the bench, which nothing would ever clear."""
        bench = self._campaign.bench
        subjects = {"disk", "database", "scheduler", *bench.chambers, *bench.load_cells}
        subjects |= {*procedure.chambers_needed(self._timeline), *self._timeline.doubts}
        subjects |= {*map(".".join, bench.instruments), *(each.name for each in self.schedule.jobs)}
        subjects |= {group.name for group in self._timeline.plan.groups}
        self.board.clear_all(self._campaign.clock.now(), [key for key in self.board.active if key[1] not in subjects])

    def _finish_if_done(self) -> None:
        self._catch_up()
        timeline, campaign = self._timeline, self._campaign
        in_standby = all(phase.happening is Happening.STANDBY for phase in list(timeline.phases.values()))
        if not in_standby or procedure.next_steps(timeline):
            return
        if timeline.finished_at is None:
            self._lookout.tick()  # for a doubt that came of the last samples
            self._estimator.update()
            with campaign.recording(timeline) as (writer, now):
                if procedure.next_steps(timeline):  # a step has just been undone
                    return
                writer.append(Event(at=now, happening=Happening.FINISHED))
            timeline.refresh()
        self.finished.set()

    def _sign_off(self) -> None:
        with suppress(StoreError):
            show_runner(self._campaign.store, alive=False)
        if finished_at := self._timeline.finished_at:
            # A doubt about an ageing time outlasts the campaign.
            self.board.clear_all(
                finished_at, [key for key in self.board.active if key[0] is not Danger.AGEING_UNCERTAIN]
            )
            self._herald.announce_the_end()
            for last_duty in (*(k.tick for k in self._keepers.values()), self._archivist.back_up, self._post.deliver):
                try:
                    last_duty()
                except InputError as error:
                    _log.warning("%s", error)
        self._instruments.close()
