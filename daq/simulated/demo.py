"""A whole campaign at once. The drivers, scheduler and store are the real ones; the clock jumps between their work."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from typing import Self

from config.document import Document
from daq.rules.forecast import TIME_PER_POINT
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.folder import Folder
from daq.services.inspection.prompts import Prompt, Task
from daq.services.inspection.recorder import InspectionRecorder
from daq.services.runner.runner import Runner
from daq.services.runner.schedule import Job
from daq.simulated import operator
from daq.simulated.bench import simulated_campaign
from daq.store.kinds import ENDS_AN_INSPECTION
from simulators.lab import Lab
from simulators.simulation import Simulation

_LOG_EVERY_MIN = 360


class DemoPlayer:
    """The runner and the simulated operator, a step at a time."""

    def __init__(self, campaign: Campaign, lab: Lab) -> None:
        self._true_clock = lab.clock
        self._clock = campaign.clock
        self._plan = campaign.setup.plan
        self.runner = Runner(campaign)
        self.recorder = InspectionRecorder(campaign, operator.NAME, lab)
        self._jobs = self.runner.schedule.jobs

    @contextmanager
    def running(self) -> Iterator[Self]:
        with self.runner.running(), closing(self.recorder):
            self.wake(self._jobs)
            yield self

    def step(self) -> Prompt | None:
        """Answers the first prompt and gives it, or else lets time pass to the next piece of work."""
        agenda = self.recorder.snapshot().agenda()
        if not agenda.prompts:
            if agenda.all_done or (self._plan.rig and any(wait.step.follows_measuring for wait in agenda.waits)):
                self.wake(job for job in self._jobs if not job.by_real_clock)
                if self.recorder.snapshot().agenda().waits != agenda.waits:
                    return None
            self.wait(agenda.next_due)
            return None
        prompt = agenda.prompts[0]
        operator.answer(self.recorder, prompt)
        self._skip_to(agenda.now + TIME_PER_POINT)
        self.wake(self._jobs_after(prompt))
        return prompt

    def _jobs_after(self, prompt: Prompt) -> list[Job]:
        """A runner looks for new readings every two real seconds, in which a demo takes a whole inspection."""
        if not isinstance(prompt, Task):
            return []
        is_measured = prompt.step.follows_measuring or prompt.action in ENDS_AN_INSPECTION
        return [job for job in self._jobs if job is not self.runner.estimate_job or is_measured]

    def wait(self, at_most_until: datetime | None) -> None:
        times = filter(None, (at_most_until, *(job.due_at for job in self._jobs)))
        self._skip_to(min(times, default=self._clock.now()))
        self.wake([])

    def wake(self, jobs: Iterable[Job]) -> None:
        """These jobs, and any whose time has come."""
        woken = set(jobs)
        now = self._clock.now()
        self.runner.schedule.run_now([job for job in self._jobs if job in woken or (job.due_at and job.due_at <= now)])

    def _skip_to(self, moment: datetime) -> None:
        """By the campaign's time, which a wrong clock can set apart from the lab's."""
        self._true_clock.skip_to(self._true_clock.now() + (moment - self._clock.now()))


@contextmanager
def demo_campaign(folder: Folder, plan_file: Document, seed: int) -> Iterator[tuple[Simulation, Campaign]]:
    """Makes a simulated campaign whose clock jumps. Most of its time would go on logging ovens and flushing a disk."""
    with simulated_campaign(folder, plan_file, seed, speed=0, log_every_min=_LOG_EVERY_MIN) as (simulation, campaign):
        campaign.store.stop_flushing_commits()
        yield simulation, campaign


def play(campaign: Campaign, lab: Lab, on_step: Callable[[Prompt | None], None] = lambda _: None) -> None:
    with DemoPlayer(campaign, lab).running() as player:
        while not player.runner.finished.is_set():
            on_step(player.step())
