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
from daq.text.message import Message

_log = logging.getLogger(__name__)


class Watchdog:
    """Raises an alarm for a job that fails or hangs, and replaces a scheduler that has stopped."""

    # In real seconds.
    poll_s = 2.0
    silence_s = 30.0  # with no job started, the scheduler is taken for dead
    deadline_s = 600.0  # for one run of a job
    failure_delay_s = 10.0

    def __init__(self, campaign: Campaign, schedule: Schedule, board: AlarmBoard) -> None:
        self._campaign = campaign
        self._schedule = schedule
        self._board = board
        self._skew_s: float | None = None
        self._replaced_s = -float("inf")

    @contextmanager
    def running(self) -> Iterator[None]:
        stop = threading.Event()
        thread = threading.Thread(target=self._watch, args=(stop,), name="watchdog", daemon=True)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()

    def check(self) -> None:
        self._check_clock()
        self._check_scheduler()
        self._check_jobs()
        self._board.save()

    def _watch(self, stop: threading.Event) -> None:
        while True:
            try:
                self.check()
            except LabUnreachable:
                pass
            except Exception:
                _log.exception("The watchdog failed, and will check again")
            if stop.wait(self.poll_s):
                return

    def _check_clock(self) -> None:
        """Replaces the scheduler after the computer's clock was set, or it might wait for a time that is far off."""
        shown, steady_s = ComputerClock().read()
        before_s = self._skew_s
        self._skew_s = shown.timestamp() - steady_s
        if before_s is not None and abs(self._skew_s - before_s) >= SMALLEST_STEP.total_seconds():
            self._schedule.replace_scheduler()

    def _check_scheduler(self) -> None:
        """Replaces a scheduler that starts no jobs. Its own `running` stays true after its thread has died."""
        last_start_s = max(job.started_s for job in self._schedule.jobs)
        silent = time.monotonic() - last_start_s > self.silence_s
        problem = Message("alarm.scheduler-replaced") if silent else None
        self._board.report(AlarmType.STALLED, "scheduler", self._campaign.clock.now(), problem)
        if silent and time.monotonic() - self._replaced_s > self.silence_s:
            self._replaced_s = time.monotonic()
            self._schedule.replace_scheduler()

    def _check_jobs(self) -> None:
        clock = self._campaign.clock
        now = clock.now()
        delay = timedelta(seconds=self.failure_delay_s * clock.speed)
        failures = (job.failure for job in self._schedule.jobs)
        store_failures = (Message.of(error.message) for error in failures if isinstance(error, StoreError))
        not_storing = next(store_failures, self._board.failure)
        self._board.report(AlarmType.NOT_STORING, "database", now, not_storing, raise_after=delay, clear_after=delay)
        for job in self._schedule.jobs:
            self._board.report(job.alarm_type, job.name, now, self._problem_of(job), raise_after=delay)

    def _problem_of(self, job: Job) -> Message | None:
        if job.busy.locked() and time.monotonic() - job.started_s > self.deadline_s:
            return Message("alarm.job-hangs", job=job.name)
        failure = job.failure
        if failure is None or isinstance(failure, StoreError | LabUnreachable):
            return None
        if isinstance(failure, InputError):
            return Message.of(failure.message)
        return Message("alarm.job-fails", job=job.name, error=repr(failure))
