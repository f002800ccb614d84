"""A thread outside the scheduler, which notices when the scheduler, a job or the clock goes wrong."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from config.errors import InputError
from daq.services.alarms.board import AlarmBoard
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.clock import SMALLEST_STEP
from daq.services.campaign.simulated_lab import LabUnreachable
from daq.services.campaign.time_sources import ComputerClock
from daq.services.runner.schedule import Job, Schedule
from daq.store.kinds import AlarmType
from daq.store.store import StoreError

_log = logging.getLogger(__name__)


class Watchdog:
    """Raises an alarm for a job that fails or hangs, and replaces a scheduler that has stopped."""

    # In real seconds.
    poll_s = 2.0
    silence_s = 30.0  # with no job started, the scheduler is taken for dead
    deadline_s = 600.0  # for one run of a job
    failure_hold_s = 10.0

    def __init__(self, campaign: Campaign, schedule: Schedule, board: AlarmBoard) -> None:
        self._campaign = campaign
        self._schedule = schedule
        self._board = board
        self._skew_s: float | None = None
        self._replaced_s = -float("inf")

    @contextmanager
    def on_watch(self) -> Iterator[None]:
        stop = threading.Event()
        thread = threading.Thread(target=self._watch, args=(stop,), name="supervisor", daemon=True)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()

    def look(self) -> None:
        self._look_at_the_clock()
        self._look_at_the_scheduler()
        self._look_at_the_jobs()
        self._board.save()

    def _watch(self, stop: threading.Event) -> None:
        while True:
            try:
                self.look()
            except LabUnreachable:
                pass
            except Exception:
                _log.exception("The supervisor failed, and will look again")
            if stop.wait(self.poll_s):
                return

    def _look_at_the_clock(self) -> None:
        """The scheduler goes by the computer's clock, and would wait for a time that a step has put far off."""
        shown, steady_s = ComputerClock().read()
        before_s = self._skew_s
        self._skew_s = shown.timestamp() - steady_s
        if before_s is not None and abs(self._skew_s - before_s) >= SMALLEST_STEP.total_seconds():
            self._schedule.replace_scheduler()

    def _look_at_the_scheduler(self) -> None:
        """By its work: `running` stays true after its thread has died."""
        last_start_s = max(job.started_s for job in self._schedule.jobs)
        silent = time.monotonic() - last_start_s > self.silence_s
        trouble = "The scheduler had stopped, and was started again." if silent else None
        self._board.report(AlarmType.STALLED, "scheduler", self._campaign.clock.now(), trouble)
        if silent and time.monotonic() - self._replaced_s > self.silence_s:
            self._replaced_s = time.monotonic()
            self._schedule.replace_scheduler()

    def _look_at_the_jobs(self) -> None:
        clock = self._campaign.clock
        now = clock.now()
        hold = timedelta(seconds=self.failure_hold_s * clock.speed)
        failures = (job.failure for job in self._schedule.jobs)
        not_storing = next((str(error) for error in failures if isinstance(error, StoreError)), self._board.failure)
        self._board.report(AlarmType.NOT_STORING, "database", now, not_storing, hold=hold, calm=hold)
        for job in self._schedule.jobs:
            self._board.report(job.alarm_type, job.name, now, self._trouble_of(job), hold=hold)

    def _trouble_of(self, job: Job) -> str | None:
        if job.busy.locked() and time.monotonic() - job.started_s > self.deadline_s:
            return f'The runner\'s work on "{job.name}" hangs. Stop the runner and start it again.'
        if job.failure is None or isinstance(job.failure, StoreError | LabUnreachable):
            return None
        if isinstance(job.failure, InputError):
            return str(job.failure)
        return f"The runner's work on \"{job.name}\" fails ({job.failure!r}). See the log in the campaign's folder."
