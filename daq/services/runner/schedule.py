"""APScheduler, used only to wake jobs. Each job works out from the records what is due."""

import logging
import queue
import threading
import time
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from apscheduler.events import EVENT_JOB_EXECUTED, JobExecutionEvent
from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers import SchedulerNotRunningError
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.interval import IntervalTrigger

from config.errors import InputError
from daq.store.kinds import AlarmType

_log = logging.getLogger(__name__)

_FASTEST_POLL_S = 0.03
_NEVER_S = 86400.0
_STOP_WITHIN_S = 30.0


@dataclass(eq=False)
class Job:
    """One piece of the runner's work, with the outcome of its latest run."""

    name: str
    work: Callable[[], datetime | None]  # safe to call late, twice or after a crash; returns when it next has work
    poll_s: float
    by_real_clock: bool = False  # not sped up in a simulation
    alarm_type: AlarmType = AlarmType.STALLED  # the alarm for its failure
    due_at: datetime | None = None
    failure: Exception | None = None  # of its latest run
    started_s: float = field(default_factory=time.monotonic)
    busy: threading.Lock = field(default_factory=threading.Lock)

    def run(self) -> None:
        if not self.busy.acquire(blocking=False):  # still at work, for a scheduler since replaced
            return
        try:
            self.started_s = time.monotonic()
            self.due_at = self.work()
            self.failure = None
        except Exception as error:
            if repr(error) != repr(self.failure):
                foreseen = isinstance(error, InputError)
                _log.error("Job %s failed and will be tried again: %s", self.name, error, exc_info=not foreseen)
            self.failure = error
        finally:
            self.busy.release()


class _FromNowOn(IntervalTrigger):  # type: ignore[misc]
    """A trigger that counts from now. After the clock is set forward, the plain one would list every missed run."""

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        interval: timedelta = self.interval
        return now + interval


class Schedule:
    """Wakes each job on a thread of its own. With a clock that stands still (speed 0), only `run_now` does."""

    def __init__(self, jobs: Sequence[Job], speed: float) -> None:
        self.jobs = jobs
        self._speed = speed
        self.has_hung = False
        self._finished: queue.SimpleQueue[JobExecutionEvent] = queue.SimpleQueue()
        self.scheduler = self._new_scheduler()
        # It warns whenever a slow instrument makes a job overlap its next turn, which is expected here.
        logging.getLogger("apscheduler").setLevel(logging.ERROR)

    def start(self) -> None:
        self.scheduler.start()

    def replace_scheduler(self) -> None:
        """Replaces a scheduler that has died, or that waits for a time which a clock set back has put far off."""
        self._retire()
        self.scheduler = self._new_scheduler()
        self.start()

    def stop(self) -> None:
        """Stops waking jobs, and waits for those under way, but not for ever."""
        self._retire()
        deadline = time.monotonic() + _STOP_WITHIN_S
        # Each lock is kept, so that its job never runs again.
        idle = [job.busy.acquire(timeout=max(deadline - time.monotonic(), 0)) for job in self.jobs]
        self.has_hung = not all(idle)

    def run_now(self, jobs: Collection[Job]) -> None:
        """Has the scheduler run these one after another, and raises the first failure."""
        for job in jobs:
            self.scheduler.modify_job(job.name, next_run_time=datetime.now(UTC))
            self._finished.get()
            if job.failure:
                raise job.failure

    def _retire(self) -> None:
        with suppress(SchedulerNotRunningError):
            self.scheduler.shutdown(wait=False)

    def _new_scheduler(self) -> BackgroundScheduler:
        scheduler = BackgroundScheduler(
            timezone=UTC,
            # A thread each, so that a stuck port holds up its own chamber only, and one heap grows for the fits.
            executors={job.name: ThreadPoolExecutor(1) for job in self.jobs},
            # By default a job that starts over a second late is dropped.
            job_defaults={"misfire_grace_time": None, "coalesce": True, "max_instances": 1},
        )
        first_run = {"next_run_time": datetime.now(UTC)} if self._speed else {}
        for job in self.jobs:
            speed = 1.0 if job.by_real_clock else self._speed
            poll_s = max(job.poll_s / speed, _FASTEST_POLL_S) if self._speed else _NEVER_S
            scheduler.add_job(
                job.run, _FromNowOn(seconds=poll_s, timezone=UTC), id=job.name, executor=job.name, **first_run
            )
        if not self._speed:
            scheduler.add_listener(self._finished.put, EVENT_JOB_EXECUTED)
        return scheduler
