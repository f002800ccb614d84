"""Someone at a real console's conversation, who sees to alarms, and owns up to each mistake a little later."""

from contextlib import ExitStack, closing
from datetime import timedelta

from daq.alarms.acknowledge import acknowledge
from daq.alarms.doubts import alarms_on
from daq.campaign import procedure
from daq.campaign.amend import amend
from daq.campaign.requests import ask_of_chamber
from daq.console.session import Session
from daq.corrections.clock import correct_clock
from daq.inspection.desk import Desk
from daq.inspection.prompts import Check, Doubt, GroupDoubt, Late, Measure, Task
from daq.store.kinds import Action, Danger, Happening
from tests.daq.mishaps.world import HOUR, MINUTE

NAME = "Ana"
_AT_THE_DOOR = (Action.TAKE_OUT, Action.PUT_IN)


class Technician:
    def __init__(self, world, dice):
        self.world, self.dice = world, dice
        self.away_until = world.now
        self.mistakes = []  # to be made at the next chance
        self.questions = []  # that the console asked beyond the routine
        self.owes = None  # a correction, which comes before anything else
        self.door_cools_k = dice.choice([0, 0, 6])
        self._open = ExitStack()
        self._next_round = world.now
        self.open_console()

    def open_console(self):
        self.close()
        self.campaign = self._open.enter_context(self.world.open_campaign())
        self.desk = self._open.enter_context(closing(Desk(self.campaign, NAME, self.world.lab)))
        self.session = Session(self.desk)

    def close(self):
        self._open.close()

    def work(self):
        """Does one thing, and gives when to look again."""
        world = self.world
        if world.now < self.away_until or world.disk_is_full:
            return max(self.away_until, world.now + 10 * MINUTE * world.disk_is_full)
        if self.owes:
            owed, self.owes = self.owes, None
            owed()
            world.run_jobs(all_of_them=True)
            return world.now
        turn = self.session.turn()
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
            self.session.turn()
            reply = self.session.obey(line)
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
            case Doubt() | GroupDoubt() | Check():
                self.questions.append(prompt)
                self.types("k it is what the gauge shows")

    def _take(self, *kinds):
        mistake = next((each for each in self.mistakes if each in kinds), None)
        if mistake:
            self.mistakes.remove(mistake)
            self.world.tell(f"mistake: {mistake}")
        return mistake

    def _do_task(self, task):
        mistake = self._take("early y", "late y") if task.action in _AT_THE_DOOR or self.dice.random() < 0.2 else None
        delay = self.dice.choice([2, 25, 150]) * MINUTE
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
        self.desk.gauges.mirror(task.step.done(self.world.now))
        if task.action in _AT_THE_DOOR:
            oven = self.world.lab.state.chambers[procedure.whereabouts(self.desk.timeline, task.group)]
            oven.sensor_c -= self.door_cools_k * (oven.sensor_c > 40)

    def _confirm_without_doing(self):
        gauges = self.desk.gauges
        gauges.mirror = lambda step: None
        self.types("y")
        del gauges.mirror

    def _undo(self, task):
        reply = self.types("u") or self.types("y")
        self.world.tell(f"undo of {task.group.name} {task.action}: {reply.text}")

    def _confirm_late(self, task, done_at):
        minutes = (self.world.now - done_at) / MINUTE
        for _ in range(4):
            prompt = self.session.turn().prompt
            if isinstance(prompt, Task) and (prompt.group.name, prompt.action) == (task.group.name, task.action):
                reply = self.session.obey(f"y {minutes:.1f} min ago")
                self.world.tell(f"late y of {task.group.name} {task.action}: {reply.text}")
                return
            self.session.obey("n")
        # The console does not ask for it just now, as when the chamber has left its tolerance since.
        self.world.tell(f"cannot confirm {task.group.name} {task.action}")
        self.away_until, self.owes = self.world.now + 10 * MINUTE, lambda: self._confirm_late(task, done_at)

    def _mismeasure(self, prompt, mistake):
        if mistake == "slip":
            self.types("3.1", self.dice.choice(["u", "m", "k"]), "")
        elif mistake == "lost ring":
            self.types(f"lost {prompt.specimen}", "it rolled away")
        else:
            first, second = self.world.plan.specimens_of(prompt.group)
            correction = self.dice.choice(
                [f"swap {first} {second}", f"void {prompt.group.name}", f"again {prompt.specimen}"]
            )
            self.types("", correction, "it was the wrong one")
        self.session.command("")

    def _see_to_alarms(self):
        world, timeline = self.world, self.desk.timeline
        for danger, subject in alarms_on(timeline):
            if danger is Danger.STOPPED and not world.faults[subject]:
                happening = Happening.RELEASED if procedure.tenant(timeline, subject) else Happening.STANDBY
                if world.as_a_command(lambda c, name=subject, h=happening: ask_of_chamber(c, name, h, NAME, "mended")):
                    world.tell(f"{subject} is {happening}")
            elif danger is Danger.CLOCK and not world.clock.error:
                if world.as_a_command(lambda campaign: amend(campaign, NAME, "it is right now", correct_clock)):
                    world.tell("the clock is corrected")
            elif danger is Danger.AGEING_UNCERTAIN and self.dice.random() < 0.5:
                world.as_a_command(lambda campaign: acknowledge(campaign, NAME))
