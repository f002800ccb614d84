"""Someone at a real console's conversation, who sees to alarms, and owns up to each mistake a little later."""

from contextlib import ExitStack, closing
from datetime import timedelta

from daq.faces.console.session import Session
from daq.rules import procedure
from daq.services.alarms.acknowledge import acknowledge
from daq.services.alarms.uncertain_ageing import alarms_on
from daq.services.chambers.requests import ask_of_chamber
from daq.services.corrections.amend import amend
from daq.services.corrections.clock import correct_clock
from daq.services.inspection.prompts import Check, Late, Measure, SuspectGroup, SuspectReading, Task
from daq.services.inspection.recorder import InspectionRecorder
from daq.store.kinds import Action, AlarmType, EventType
from tests.daq.mishaps.world import HOUR, MINUTE

NAME = "Ana"
_AT_THE_DOOR = (Action.TAKE_OUT, Action.TAKE_BATCH, Action.PUT_IN)


class Technician:
    def __init__(self, world, rng):
        self.world, self.rng = world, rng
        self.away_until = world.now
        self.mistakes = []  # to be made at the next chance
        self.questions = []  # that the console asked beyond the routine
        self.owes = None  # a correction, which comes before anything else
        self.door_cools_k = rng.choice([0, 0, 6])
        self._open = ExitStack()
        self._next_round = world.now
        self.open_console()

    def open_console(self):
        self.close()
        self.campaign = self._open.enter_context(self.world.open_campaign())
        self.recorder = self._open.enter_context(closing(InspectionRecorder(self.campaign, NAME, self.world.lab)))
        self.session = Session(self.recorder)

    def close(self):
        self._open.close()

    def work(self):
        """Does one thing, and gives when to come back."""
        world = self.world
        if world.now < self.away_until or world.disk_is_full:
            return max(self.away_until, world.now + 10 * MINUTE * world.disk_is_full)
        if self.owes:
            owed, self.owes = self.owes, None
            owed()
            world.run_jobs(all_of_them=True)
            return world.now
        turn = self.session.advance()
        if turn.prompt:
            self._answer(turn.prompt)
            return world.now + timedelta(seconds=10)
        if world.now >= self._next_round:
            self._next_round = world.now + HOUR
            self._see_to_alarms()
        wait = (turn.agenda.next_due - turn.agenda.now) if turn.agenda.next_due else HOUR
        return world.now + min(wait, 10 * MINUTE)

    def types(self, *lines):
        for line in lines:
            self.session.advance()
            reply = self.session.handle_input(line)
        return reply

    def _answer(self, prompt):
        match prompt:
            case Task():
                self._do_task(prompt)
                self.world.run_jobs(all_of_them=True)
            case Measure() if mistake := self._take("slip", "wrong ring", "lost ring"):
                self._mismeasure(prompt, mistake)
            case Measure() | Check(failed_at=None):
                self.types("")
            case Late():
                self.questions.append(prompt)
                self.types("I was called away")
            case SuspectReading() | SuspectGroup() | Check():
                self.questions.append(prompt)
                self.types("k it is what the gauge shows")

    def _take(self, *kinds):
        mistake = next((each for each in self.mistakes if each in kinds), None)
        if mistake:
            self.mistakes.remove(mistake)
            self.world.tell(f"mistake: {mistake}")
        return mistake

    def _do_task(self, task):
        mistake = self._take("early y", "late y") if task.action in _AT_THE_DOOR or self.rng.random() < 0.2 else None
        delay = self.rng.choice([2, 25, 150]) * MINUTE
        if mistake == "early y":
            self._confirm_without_doing()
            self.away_until, self.owes = self.world.now + delay, lambda: self._undo(task)
        elif mistake == "late y":
            self._do_by_hand(task)
            done_at = self.world.now
            self.away_until, self.owes = self.world.now + delay, lambda: self._confirm_late(task, done_at)
        else:
            self._do_by_hand(task)
            self.types("y")

    def _do_by_hand(self, task):
        self.recorder.mirror.step(self.recorder.timeline, task.step.done(self.world.now))
        if task.action in _AT_THE_DOOR:
            oven = self.world.lab.state.chambers[procedure.current_chamber(self.recorder.timeline, task.group)]
            oven.sensor_c -= self.door_cools_k * (oven.sensor_c > 40)

    def _confirm_without_doing(self):
        mirror = self.recorder.mirror
        mirror.step = lambda timeline, step: None
        self.types("y")
        del mirror.step

    def _undo(self, task):
        reply = self.types("u") or self.types("y")
        self.world.tell(f"undo of {task.group.name} {task.action}: {reply.text}")

    def _confirm_late(self, task, done_at):
        minutes = (self.world.now - done_at) / MINUTE
        for _ in range(4):
            prompt = self.session.advance().prompt
            if isinstance(prompt, Task) and (prompt.group.name, prompt.action) == (task.group.name, task.action):
                reply = self.session.handle_input(f"y {minutes:.1f} min ago")
                self.world.tell(f"late y of {task.group.name} {task.action}: {reply.text}")
                return
            self.session.handle_input("n")
        # The console does not ask for it just now, as when the chamber has left its tolerance since.
        self.world.tell(f"cannot confirm {task.group.name} {task.action}")
        self.away_until, self.owes = self.world.now + 10 * MINUTE, lambda: self._confirm_late(task, done_at)

    def _mismeasure(self, prompt, mistake):
        if mistake == "slip":
            self.types("3.1", self.rng.choice(["u", "m", "k"]), "")
        elif mistake == "lost ring":
            self.types(f"lost {prompt.specimen}", "it rolled away")
        else:
            first, second, *_ = self.world.plan.specimens_at(prompt.group, prompt.inspection)
            correction = self.rng.choice(
                [f"swap {first} {second}", f"void {prompt.group.name}", f"again {prompt.specimen}"]
            )
            self.types("", correction, "it was the wrong one")
        self.session.command("")

    def _see_to_alarms(self):
        world, timeline = self.world, self.recorder.timeline
        for alarm_type, subject in alarms_on(timeline):
            if alarm_type is AlarmType.STOPPED and not world.faults[subject]:
                event_type = EventType.RELEASED if procedure.assigned_group(timeline, subject) else EventType.STANDBY
                if world.as_a_command(
                    lambda c, name=subject, h=event_type: ask_of_chamber(c, name, h, NAME, "repaired")
                ):
                    world.tell(f"{subject} is {event_type}")
            elif alarm_type is AlarmType.CLOCK and not world.clock.error:
                if world.as_a_command(lambda campaign: amend(campaign, NAME, "it is right now", correct_clock)):
                    world.tell("the clock is corrected")
            elif alarm_type is AlarmType.AGEING_UNCERTAIN and self.rng.random() < 0.5:
                world.as_a_command(lambda campaign: acknowledge(campaign, NAME))
