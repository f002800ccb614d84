"""A simulated lab, a runner that can be killed in mid-step, and a clock that jumps to the next piece of work."""

import heapq
import itertools
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from datetime import UTC, datetime, timedelta

from config.document import Document
from config.errors import InputError
from config.setup import check_plan
from daq.services.campaign.opening import open_campaign
from daq.services.runner.runner import Runner
from daq.simulated.connection import campaign_folder
from daq.store.kinds import Action
from daq.store.store import StoreError
from simulators.lab import LabState
from simulators.simulation import SavedSimulation, Simulation
from tests.daq.rehearsal import count_true_cycles

MINUTE = timedelta(minutes=1)
HOUR = timedelta(hours=1)

_START = datetime(2031, 5, 6, 8, tzinfo=UTC)
_ALL_JOBS_EVERY = 20 * MINUTE


class Killed(BaseException):
    """Nothing in the product catches it, so the runner's work ends where it is."""


class World:
    def __init__(self, path, plan_text, seed):
        self.folder, self.plan = campaign_folder(path), check_plan(Document("plan", plan_text))
        self.folder.create(plan_text)
        saved = SavedSimulation(LabState.new(self.plan, seed, _START))
        self.simulation = Simulation(self.plan, saved, self.folder.simulation, speed=0)
        self.folder.bench.write_text(self.simulation.bench_text.replace('"60 min"', '"10 min"'), encoding="utf-8")
        self.lab, self.clock = self.simulation.lab, self.simulation.lab.clock
        self.true_cycles = {g.name: count_true_cycles(self.lab, g.name) for g in self.plan.groups if g.cycle}
        self.runner = self.runners_campaign = None
        self.disk_is_full = False
        self.commits_until_killed = None
        self.on_killed = lambda: None
        self.faults = {name: set() for name in self.lab.state.chambers}
        self.story, self.job_failures = [], []
        self._running = ExitStack()
        self._rig_readings = {}
        self._pending, self._order = [], itertools.count()
        self._all_jobs_at = self.now

    @property
    def now(self):
        return self.clock.now()

    def close(self):
        self.kill_runner()
        self.simulation.close()

    def tell(self, what):
        self.story.append(f"{self.now:%d %H:%M} {what}")

    def later(self, delay, action):
        heapq.heappush(self._pending, (self.now + delay, next(self._order), action))

    @property
    def has_plans(self):
        return bool(self._pending)

    def open_campaign(self, *, as_runner=False):
        """As a program of its own would."""
        campaign = open_campaign(self.folder, clock=self.clock, as_runner=as_runner)
        writing = campaign.store.writing

        @contextmanager
        def problemd_writing():
            if self.disk_is_full:
                raise StoreError("the disk is full")
            with writing() as writer:
                yield writer
                self._count_down(as_runner)
            self._count_down(as_runner)

        campaign.store.writing = problemd_writing
        return campaign

    def start_runner(self):
        if self.runner or self.disk_is_full:
            return
        self.commits_until_killed = None
        self.runners_campaign = self._running.enter_context(self.open_campaign(as_runner=True))
        self.runner = Runner(self.runners_campaign)
        self._running.enter_context(closing(self.runner._instruments))
        self.runner.sign_on()
        self.runner._clear_orphans()
        self.run_jobs(all_of_them=True)

    def kill_runner(self):
        self._running.close()
        self.runner = self.commits_until_killed = None

    def finish(self):
        self.commits_until_killed = None
        self.runner._sign_off()

    def set_fault(self, chamber, kind, value=None):
        self.simulation.set_fault(chamber, kind, value)
        self.faults[chamber].add(kind)

    def mend(self, chamber):
        self.simulation.set_fault(chamber, "none")
        self.faults[chamber].clear()

    def step(self, at_most_until):
        """Lets time pass to the next thing that happens."""
        offset = self.runners_campaign.clock.now() - self.now if self.runner else None
        due = [job.due_at - offset for job in self.runner.schedule.jobs if job.due_at] if self.runner else []
        times = [at_most_until, self._all_jobs_at, *due, *(entry[0] for entry in self._pending[:1])]
        self.clock.skip_to(max(min(times), self.now + timedelta(seconds=1)))
        with self.lab.present():
            pass
        while self._pending and self._pending[0][0] <= self.now:
            heapq.heappop(self._pending)[2]()
        self.run_jobs(all_of_them=self.now >= self._all_jobs_at)

    def run_jobs(self, *, all_of_them):
        if all_of_them:
            self._all_jobs_at = self.now + _ALL_JOBS_EVERY
        if self.runner is None:
            return
        runner = self.runner
        try:
            for job in runner.schedule.jobs:
                is_due = job.name == "load cells" or (job.due_at and job.due_at <= self.runners_campaign.clock.now())
                if job.name == "clock" and not self.runners_campaign.clock.is_on_record:
                    is_due = True
                if (is_due or all_of_them) and job.name not in ("backup", "estimate", "presence"):
                    job.run()
                    if isinstance(job.failure, StoreError):
                        job.due_at = self.runners_campaign.clock.now() + MINUTE
                    elif job.failure:
                        self.job_failures.append(job.failure)
                        job.due_at = None
            if all_of_them:
                runner.watchdog._check_jobs()
                runner.board.save()
        except Killed:
            self.tell("the runner is killed in mid-step")
            self.kill_runner()
            self.on_killed()
        finally:
            self._note_rig_readings(runner._timeline)

    def true_hours(self, group):
        """How far the group has really aged. In a rig that is from its first reading to its last."""
        if group.cycle:
            return len(self.true_cycles[group.name]) * group.cycle.period / HOUR
        if self.plan.rig:
            at_readings = [seconds for (name, _), seconds in self._rig_readings.items() if name == group.name]
            return (max(at_readings) - min(at_readings)) / 3600
        with self.lab.present():
            return self.lab.true_ageing_s(group.name) / 3600

    def _note_rig_readings(self, timeline):
        if self.plan.rig and not self.disk_is_full:
            with self.open_campaign() if self.runner is None else nullcontext() as campaign:
                timeline = campaign.timeline() if campaign else timeline
            read = [step for step in timeline.steps.values() if step.action in (Action.READ, Action.PUT_AWAY)]
            keys = [(step.group_name, step.inspection) for step in read]
            self._rig_readings = {key: self._rig_readings.get(key, self.lab.true_ageing_s(key[0])) for key in keys}

    def as_a_command(self, act):
        """Gives whether it was carried out. A refusal is one of the answers that a command may give."""
        with suppress(InputError), self.open_campaign() as campaign:
            act(campaign)
            self.run_jobs(all_of_them=True)
            return True
        return False

    def _count_down(self, as_runner):
        if as_runner and self.commits_until_killed is not None:
            self.commits_until_killed -= 1
            if self.commits_until_killed < 0:
                self.commits_until_killed = None
                raise Killed
