"""An operator's questions and commands, whichever console shows them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from config.errors import InputError
from daq.faces.console import corrections
from daq.faces.console.answers import AnswerHandler
from daq.faces.console.correcting import CorrectionDialogue
from daq.faces.console.names import specimen_called
from daq.faces.console.questions import Question, question_for
from daq.faces.console.replies import FollowUp, Outcome, Reply, is_no, with_words
from daq.faces.console.selection import Selection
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
    SuspectGroup,
    SuspectReading,
    Wait,
)
from daq.services.inspection.recorder import InspectionRecorder, MeasuredAlready
from daq.services.inspection.values import NotAccepted
from daq.store.kinds import Action
from drivers.errors import InstrumentError

_PAUSED = Question("Paused", "The gauges are released. Rests and ageing go on.", "Type p to go on")


@dataclass(frozen=True)
class Turn:
    """What is being asked now. An answer belongs to the turn that was on the screen when it was given."""

    state: InspectionState
    agenda: Agenda
    prompt: Prompt | None
    question: Question | None
    number: int


class Session:
    """Chooses what to ask next, and acts on each line that the operator types."""

    def __init__(self, recorder: InspectionRecorder) -> None:
        self.recorder = recorder
        self._selection = Selection()
        self._corrections = CorrectionDialogue(recorder, self._selection)
        self._answers = AnswerHandler(recorder, self._selection, self._corrections)
        self._follow_up: FollowUp | None = None
        self._paused = False
        self._listening = False
        self._turn: Turn | None = None
        self._turn_number = 0

    def advance(self) -> Turn:
        """Catches up with the records, selects what to ask, and returns that. Call it every few seconds.

        It writes: the specimen to be measured is locked, or its lock renewed. Between inspections the lock is
        released and the gauges' ports are closed.
        """
        self.recorder.lock.renew()
        state = self.recorder.snapshot()
        agenda = state.agenda()
        prompt = None
        question: Question | None
        if self._follow_up:
            question = self._follow_up.question
        elif self._paused:
            question = _PAUSED
        else:
            self._selection.update(agenda, self.recorder.in_hand)
            self._lock_or_release()
            prompt = self._selection.prompt
            question = question_for(self.recorder, prompt) if prompt else None
        if self._turn is None or (prompt, question) != (self._turn.prompt, self._turn.question):
            self._turn_number += 1
            self._listening = False
        self._turn = Turn(state, agenda, prompt, question, self._turn_number)
        return self._turn

    def handle_input(self, line: str, pressed_s: float | None = None) -> Reply | None:
        """Acts on a typed line, which is a command or an answer.

        `pressed_s` is when a person pressed Enter, by `time.monotonic`. Piped lines have no such time.
        """
        return self._carry_out(partial(self._handle_input, line.strip(), pressed_s))

    def command(self, letter: str) -> Reply | None:
        """Drops any follow-up question, and runs the command of a function key."""
        self._follow_up = None
        return self.handle_input(letter) if letter else None

    def listen(self, wait_s: float) -> Reply | None:
        """Waits for the gauge's button, and stores its value. Call it only while `awaits_button`."""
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
        if isinstance(outcome, FollowUp):
            self._follow_up = outcome
            return None
        return outcome

    def _lock_or_release(self) -> None:
        prompt = self._selection.prompt
        if isinstance(prompt, Measure):
            try:
                self.recorder.lock_specimen(prompt)
            except NotAccepted:  # a colleague was quicker
                self._selection.prompt = None
        elif not isinstance(prompt, Check | SuspectReading | SuspectGroup):
            self.recorder.release_specimen_and_gauges()

    def _handle_input(self, line: str, pressed_s: float | None) -> Outcome:
        if follow_up := self._follow_up:
            self._follow_up = None
            return Reply("Nothing was recorded.", good=False) if is_no(line) else follow_up.act(line)
        if specimen := specimen_called(self.recorder.timeline.plan, line):
            return self._go_to(specimen)
        word, _, words = line.partition(" ")
        word = word.lower()
        prompt = None if self._paused else self._selection.prompt
        if isinstance(prompt, Late) and words and not self._is_a_correction(word, words):
            return self._answers.handle_line(prompt, line, pressed_s)
        match word:
            case "p" | "pause":
                return self._pause()
            case "u" | "undo":
                return self._corrections.undo(words)
            case "c" | "correct":
                return self._corrections.menu(prompt.group.name if prompt and prompt.group else self._selection.group)
            case command if command in corrections.WORDS:
                return self._corrections.typed(word, words)
            case "note":
                return with_words(words, "Note", "It goes on record, and into the report.", self._note)
            case "a" | "ack":
                return self._acknowledge()
            case "n" | "next":
                return self._next()
            case "now":
                return self._skip_wait(words)
            # Only these two forms, since "skip 70C-3" does not mean a wait.
            case "skip" if not words:
                return self._skip_wait("")
            case "skip" if words.lower().split()[0] == "wait":
                return self._skip_wait(words.strip().partition(" ")[2])
        return self._answers.handle_line(prompt, line, pressed_s) if prompt else None

    def _is_a_correction(self, word: str, words: str) -> bool:
        """Tells a correction from a reason that begins like one, as "lost my key" does."""
        if word not in corrections.WORDS or word == "clock":
            return False
        try:
            corrections.draft_for(self.recorder, word, words)
        except (NotAccepted, InputError):
            return word == "time" and words[0].isdigit()
        return True

    def _go_to(self, specimen: str) -> Outcome:
        try:
            prompt = self.recorder.go_to(specimen)
        except MeasuredAlready:
            return self._corrections.offer_again(specimen)
        self._paused = False
        self._selection.select(prompt)
        return None

    def _listen(self, wait_s: float) -> Reply | None:
        prompt = self._selection.prompt
        assert isinstance(prompt, Measure | Check)
        if not self._listening:
            self.recorder.gauges.await_button(prompt)
            self._listening = True
        measurement = self.recorder.gauges.pressed(prompt, wait_s)
        return None if measurement is None else self._answers.handle_button(prompt, measurement)

    def _note(self, text: str) -> Reply:
        self.recorder.write_note(text, self._selection.prompt)
        return Reply("Noted.")

    def _acknowledge(self) -> Reply:
        """Acknowledges the alarms that were on the screen, and none that came since."""
        shown = [alarm.raised.details for alarm in alarms_on(self.recorder.timeline).values()]
        count = acknowledge(self.recorder.campaign, self.recorder.operator, shown)
        return Reply(f"Acknowledged {count} alarm(s).")

    def _pause(self) -> Reply:
        self._paused = not self._paused
        self.recorder.release_specimen_and_gauges()
        return Reply("Paused." if self._paused else "Going on.")

    def _next(self) -> Reply | None:
        prompts = self._turn.agenda.prompts if self._turn else []
        current = self._selection.prompt
        if current not in prompts or len(prompts) < 2:
            return Reply("Nothing else is due.", good=False)
        self._selection.select(prompts[(prompts.index(current) + 1) % len(prompts)])
        return None

    def _skip_wait(self, reason: str) -> Outcome:
        assert self._turn
        now = self._turn.agenda.now
        waits = self._turn.agenda.waits
        timed = [w for w in waits if w.awaiting is Awaiting.TIME and w.step.action is not Action.OPEN and w.step.due_at]
        wait = min(timed, key=lambda wait: wait.step.due_at or now, default=None)
        if wait is None or self.recorder.timeline.plan.rig:
            return Reply("No group is cooling or resting.", good=False)
        warning = (
            f"Group {wait.group.name}: {instructions.outlook(wait, now)}. Rubber recovers as it rests, so an early "
            "reading is biased. Give a reason to go on now, or nothing to wait."
        )
        return with_words(reason, "Skip the wait?", warning, partial(self._record_skip, wait))

    def _record_skip(self, wait: Wait, reason: str) -> Reply:
        self.recorder.skip_wait(wait, reason)
        self._selection.restart(wait.group.name)
        return Reply("The wait is skipped, with your reason on record.")
