"""An operator's conversation with the desk, whichever console shows it."""

import math
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from config.errors import InputError
from daq.faces.console import corrections
from daq.faces.console.correcting import Correcting
from daq.faces.console.names import specimen_called
from daq.faces.console.questions import Question, beside_its_last, question_for
from daq.faces.console.replies import FollowUp, Outcome, Reply, is_a_reason, is_no, with_words
from daq.rules import descriptions
from daq.services.alarms.acknowledge import acknowledge
from daq.services.alarms.uncertain_ageing import alarms_on
from daq.services.inspection import instructions
from daq.services.inspection.agenda import Agenda, InspectionState
from daq.services.inspection.prompts import (
    Awaiting,
    Check,
    Late,
    Measure,
    Prompt,
    ReadOven,
    SuspectGroup,
    SuspectReading,
    Task,
    Wait,
)
from daq.services.inspection.recorder import InspectionRecorder, MeasuredAlready
from daq.services.inspection.values import NotAccepted, parse_typed
from daq.store.kinds import Action
from daq.text import formats
from daq.text.typed_times import read_past
from drivers.errors import InstrumentError
from drivers.roles import Measurement

DOUBLE_PRESS_S = 0.4  # nobody moves a ring to its next point in less

_AT_THE_CHAMBER = (Action.TAKE_OUT, Action.PUT_IN)
_PAUSED = Question("Paused", "The gauges are let go. Rests and ageing go on.", "Type p to go on")


@dataclass(frozen=True)
class Turn:
    """What is being asked now. An answer belongs to the turn that was on the screen when it was given."""

    view: InspectionState
    agenda: Agenda
    prompt: Prompt | None
    question: Question | None
    number: int


class Session:
    """Chooses what to ask next, and acts on each line that the operator types."""

    def __init__(self, recorder: InspectionRecorder) -> None:
        self.recorder = recorder
        self._correcting = Correcting(recorder)
        self._prompt: Prompt | None = None
        self._stay_with: str | None = None  # a group's name
        self._follow_up: FollowUp | None = None
        self._paused = self._listening = False
        self._turn: Turn | None = None
        self._turns = 0
        self._last_press_s = -math.inf

    def turn(self) -> Turn:
        self.recorder.renew_lock()
        view = self.recorder.snapshot()
        agenda = view.agenda()
        if not (self._paused or self._follow_up):
            self._choose(agenda)
        prompt = None if self._paused or self._follow_up else self._prompt
        question = self._follow_up.question if self._follow_up else _PAUSED if self._paused else None
        question = question or (question_for(self.recorder, prompt) if prompt else None)
        if self._turn is None or (prompt, question) != (self._turn.prompt, self._turn.question):
            self._turns = self._turns + 1
            self._listening = False
        self._turn = Turn(view, agenda, prompt, question, self._turns)
        return self._turn

    def handle_input(self, line: str, pressed_s: float | None = None) -> Reply | None:
        """`pressed_s` is when a person pressed Enter, by `time.monotonic`. Piped lines have no such time."""
        return self._carry_out(partial(self._handle_input, line.strip(), pressed_s))

    def command(self, letter: str) -> Reply | None:
        """A key that works whatever is being typed."""
        self._follow_up = None
        return self.handle_input(letter) if letter else None

    def listen(self, wait_s: float) -> Reply | None:
        """For the gauge's button. Call it only while `awaits_button`."""
        return self._carry_out(partial(self._listen, wait_s))

    @property
    def awaits_button(self) -> bool:
        prompt = self._turn.prompt if self._turn else None
        return isinstance(prompt, Measure | Check) and self.recorder.gauges.has_button(prompt)

    def _carry_out(self, act: Callable[[], Outcome]) -> Reply | None:
        try:
            outcome = act()
        except (NotAccepted, InputError) as error:
            return Reply(str(error), good=False)
        except InstrumentError as error:
            return Reply(f"Nothing was stored. {error} Try again, or type the value.", good=False)
        finally:
            if self._correcting.group is not None:
                self._prompt = None
                self._stay_with = self._correcting.group or self._stay_with
                self._correcting.group = None
        if isinstance(outcome, FollowUp):
            self._follow_up = outcome
            return None
        return outcome

    def _choose(self, agenda: Agenda) -> None:
        before = self._prompt
        if before in agenda.prompts and not (isinstance(before, ReadOven) and before.unset and self._stay_with is None):
            self._prompt = agenda.prompts[agenda.prompts.index(before)]
        else:
            same = [prompt for prompt in agenda.prompts if prompt.group and prompt.group.name == self._stay_with]
            doubts = [prompt for prompt in agenda.prompts if isinstance(prompt, SuspectReading | SuspectGroup)]
            # Another group's ageing time may come between two specimens, but not while one is in hand.
            urgent = [p for p in agenda.prompts if isinstance(p, Task) and p.action in _AT_THE_CHAMBER and p.inspection]
            interrupting: list[Prompt] = (
                [*urgent] if self.recorder.in_hand is None and isinstance(before, Measure) else []
            )
            self._prompt = next(iter(doubts or interrupting or same or agenda.prompts), None)
        if isinstance(self._prompt, Measure):
            try:
                self.recorder.pick_up(self._prompt)
            except NotAccepted:  # a colleague was quicker
                self._prompt = None
        elif not isinstance(self._prompt, Check | SuspectReading | SuspectGroup):
            self.recorder.put_down()
            self.recorder.gauges.release()

    def _handle_input(self, line: str, pressed_s: float | None) -> Outcome:
        if follow_up := self._follow_up:
            self._follow_up = None
            return Reply("Nothing was recorded.", good=False) if is_no(line) else follow_up.act(line)
        if specimen := specimen_called(self.recorder.timeline.plan, line):
            return self._go_to(specimen)
        word, _, words = line.partition(" ")
        word = word.lower()
        prompt = None if self._paused else self._prompt
        match "" if isinstance(prompt, Late) and words and not self._is_a_correction(word, words) else word:
            case "p" | "pause":
                return self._pause()
            case "u" | "undo":
                return self._correcting.undo(words)
            case "c" | "correct":
                return self._correcting.menu(prompt.group.name if prompt and prompt.group else self._stay_with)
            case command if command in corrections.WORDS:
                return self._correcting.typed(word, words)
            case "note":
                return with_words(words, "Note", "It goes on record, and into the report.", self._note)
            case "a" | "ack":
                return self._acknowledge()
            case "n" | "next":
                return self._next()
            case "now":
                return self._hurry(words)
        return self._answer(prompt, line, word, words, pressed_s) if prompt else None

    def _is_a_correction(self, word: str, words: str) -> bool:
        """A reason may begin like one, as in "lost my key"."""
        if word not in corrections.WORDS or word == "clock":
            return False
        try:
            corrections.draft_for(self.recorder, word, words)
        except (NotAccepted, InputError):
            return word == "time" and words[0].isdigit()
        return True

    def _go_to(self, specimen: str) -> Outcome:
        try:
            self._prompt = self.recorder.go_to(specimen)
        except MeasuredAlready:
            return self._correcting.offer_again(specimen)
        self._paused = False
        self._stay_with = self._prompt.group.name if self._prompt.group else None
        return None

    def _answer(self, prompt: Prompt, line: str, word: str, words: str, pressed_s: float | None) -> Outcome:
        recorder = self.recorder
        match prompt:
            case Task() if word in ("y", "yes"):
                return self._confirm(prompt, words)
            case SuspectReading() if word == "m":
                recorder.measure_again(prompt)
                self._stay_with = prompt.group.name
                return Reply("Taken back. It stays on record, but no longer counts.")
            case SuspectGroup() if word == "m":
                return self._correcting.measure_group_again(prompt)
            case SuspectReading() | SuspectGroup() | Check(failed_at=float()) if word == "k":
                return with_words(words, "Why keep it?", "The reason goes on record.", partial(self._keep, prompt))
            case Late() if is_a_reason(line):
                recorder.explain(prompt, line)
                self._stay_with = prompt.group.name
                return Reply("Your reason is on record.")
            case Task() | SuspectReading() | SuspectGroup() | Late():
                # Enter alone would let one press too many, after the last point, answer the next question.
                return Reply(f"{question_for(recorder, prompt).how}.", good=False)
            case ReadOven():
                in_order = recorder.read_oven(prompt, parse_typed(line, "temperature", "°C").value)
                self._stay_with = None
                return Reply("Recorded." if in_order else "Recorded. That is outside its tolerance.", in_order)
        if not line and recorder.gauges.is_wired(prompt):
            self._refuse_a_double_press(pressed_s)
            return self._store(prompt, recorder.gauges.read(prompt))
        try:
            typed = parse_typed(line, prompt.quantity, recorder.gauges.display_unit(prompt))
        except NotAccepted as error:
            if re.fullmatch(r".+-\d+", line):
                first, last = (recorder.timeline.plan.specimens_of(prompt.group)[n] for n in (0, -1))
                return Reply(f'There is no specimen "{line[:60]}". This group has {first} to {last}.', good=False)
            return Reply(f"{error}{' Enter alone reads the gauge.' * recorder.gauges.is_wired(prompt)}", good=False)
        self._refuse_a_double_press(pressed_s)  # a keyboard gauge types its value twice
        return self._store(prompt, typed, typed=True)

    def _confirm(self, task: Task, true_time: str) -> Reply:
        if true_time.strip():
            read_past(true_time, self.recorder.campaign.clock.now())  # so that nothing is recorded if it cannot be read
        step = self.recorder.confirm(task)
        self._stay_with = task.group.name
        confirmed = f"{descriptions.describe_record(step)}, at {formats.local_time(step.at)}."
        if not true_time.strip():
            return Reply(confirmed)
        try:
            return self._correcting.true_time(step, true_time)
        except InputError as error:
            return Reply(f'{confirmed} Your time was NOT taken: {error} Type "time" and another.', good=False)

    def _refuse_a_double_press(self, pressed_s: float | None) -> None:
        if pressed_s is None:
            return
        since_last_s = pressed_s - self._last_press_s
        self._last_press_s = pressed_s  # of a refused one too, so that a key which is held down stores nothing more
        if since_last_s < DOUBLE_PRESS_S:
            raise NotAccepted(
                "That was a double press, and was not taken. Move on to the next point, then press again."
            )

    def _listen(self, wait_s: float) -> Reply | None:
        prompt = self._prompt
        assert isinstance(prompt, Measure | Check)
        if not self._listening:
            self.recorder.gauges.await_button(prompt)
            self._listening = True
        measurement = self.recorder.gauges.pressed(prompt, wait_s)
        if measurement is None:
            return None
        self._refuse_a_double_press(time.monotonic())
        return self._store(prompt, measurement)

    def _store(self, prompt: Measure | Check, measurement: Measurement, *, typed: bool = False) -> Reply:
        if isinstance(prompt, Check):
            passed = self.recorder.check(prompt, measurement.value)
            self._stay_with = prompt.group.name
            shown = formats.figure(measurement.value, prompt.unit)
            return Reply(f"{shown}: {'in order' if passed else 'outside its range'}.", passed)
        reading = self.recorder.store(prompt, measurement, typed=typed)
        self._stay_with = prompt.group.name
        result = beside_its_last(self.recorder.measurements, prompt.key)
        return Reply(
            f"Stored {descriptions.reading_name(reading)}{' (typed)' * typed}{f'; {result}' if result else ''}"
        )

    def _keep(self, prompt: SuspectReading | SuspectGroup | Check, reason: str) -> Reply:
        if isinstance(prompt, SuspectReading):
            self.recorder.keep(prompt, reason)
        elif isinstance(prompt, SuspectGroup):
            self.recorder.explain(prompt, reason)
        else:
            self.recorder.override(prompt, reason)
        return Reply("Kept, with your reason on record.")

    def _note(self, text: str) -> Reply:
        self.recorder.write_note(text, self._prompt)
        return Reply("Noted.")

    def _acknowledge(self) -> Reply:
        """Only those that were there to be seen."""
        shown = [alarm.raised.detail for alarm in alarms_on(self.recorder.timeline).values()]
        return Reply(f"Acknowledged {acknowledge(self.recorder.campaign, self.recorder.operator, shown)} alarm(s).")

    def _pause(self) -> Reply:
        self._paused = not self._paused
        self.recorder.put_down()
        self.recorder.gauges.release()
        return Reply("Paused." if self._paused else "Going on.")

    def _next(self) -> Reply | None:
        prompts = self._turn.agenda.prompts if self._turn else []
        if self._prompt not in prompts or len(prompts) < 2:
            return Reply("Nothing else is due.", good=False)
        self._prompt = prompts[(prompts.index(self._prompt) + 1) % len(prompts)]
        self._stay_with = self._prompt.group.name if self._prompt.group else ""
        return None

    def _hurry(self, reason: str) -> Outcome:
        assert self._turn
        now = self._turn.agenda.now
        waits = self._turn.agenda.waits
        timed = [w for w in waits if w.awaiting is Awaiting.TIME and w.step.action is not Action.OPEN and w.step.due_at]
        wait = min(timed, key=lambda wait: wait.step.due_at or now, default=None)
        if wait is None or self.recorder.timeline.plan.rig:
            return Reply("No group is cooling or resting.", good=False)
        warning = (
            f"Group {wait.group.name}: {instructions.outlook(wait, now)}. Rubber recovers as it rests, so an early "
        )
        warning += "reading is biased. Give a reason to go on now, or nothing to wait."
        return with_words(reason, "Cut the wait short?", warning, partial(self._cut_short, wait))

    def _cut_short(self, wait: Wait, reason: str) -> Reply:
        self.recorder.skip_wait(wait, reason)
        self._prompt = None
        self._stay_with = wait.group.name
        return Reply("The wait is cut short, with your reason on record.")
