"""Turning a typed line, or a press of the gauge's button, into the answer to a prompt."""

import math
import re
import time
from functools import partial

from config.errors import InputError
from daq.faces.console.correcting import CorrectionDialogue
from daq.faces.console.questions import Question, describe_result, question_for
from daq.faces.console.replies import FollowUp, Outcome, Reply, is_a_reason, with_words
from daq.faces.console.selection import Selection
from daq.rules import descriptions
from daq.services.inspection.manual_ovens import parse_oven
from daq.services.inspection.prompts import (
    Check,
    Late,
    Measure,
    Prompt,
    ReadOven,
    ReadRoom,
    SuspectGroup,
    SuspectReading,
    Task,
)
from daq.services.inspection.recorder import InspectionRecorder
from daq.services.inspection.room_readings import doubt_of, parse_room
from daq.services.inspection.values import NotAccepted, parse_typed
from daq.text import formats
from daq.text.message import Message
from daq.text.typed_times import read_past
from drivers.roles import Measurement

DOUBLE_PRESS_S = 0.4  # nobody moves a ring to its next point in less


class AnswerHandler:
    """Records each answer, says what came of it, and keeps the operator with the group that was answered for."""

    def __init__(self, recorder: InspectionRecorder, selection: Selection, corrections: CorrectionDialogue) -> None:
        self._recorder = recorder
        self._selection = selection
        self._corrections = corrections
        self._last_press_s = -math.inf

    def handle_line(self, prompt: Prompt, line: str, pressed_s: float | None) -> Outcome:
        """Takes a line that is no command as the answer to the prompt."""
        recorder = self._recorder
        word, _, words = line.partition(" ")
        word = word.lower()
        match prompt:
            case Task() if word in ("y", "yes"):
                return self._confirm(prompt, words)
            case SuspectReading() if word == "m":
                recorder.measure_again(prompt)
                self._selection.group = prompt.group.name
                return Reply("Taken back. It stays on record, but no longer counts.")
            case SuspectGroup() if word == "m":
                return self._corrections.measure_group_again(prompt)
            case SuspectReading() | SuspectGroup() | Check(failed_at=float()) if word == "k":
                return with_words(words, "Why keep it?", "The reason goes on record.", partial(self._keep, prompt))
            case Late() if is_a_reason(line):
                recorder.explain(prompt, line)
                self._selection.group = prompt.group.name
                return Reply("Your reason is on record.")
            case Task() | SuspectReading() | SuspectGroup() | Late():
                # Enter alone would let one press too many, after the last point, answer the next question.
                return Reply(f"{question_for(recorder, prompt).how}.", good=False)
            case ReadRoom():
                return self._take_room(prompt, line)
            case ReadOven():
                in_order = recorder.read_oven(prompt, *parse_oven(recorder.timeline.plan, prompt, line))
                self._selection.group = None
                return Reply("Recorded." if in_order else "Recorded. That is outside its tolerance.", in_order)
        return self._take_value(prompt, line, pressed_s)

    def handle_button(self, prompt: Measure | Check, measurement: Measurement) -> Reply:
        """Takes the value that the gauge's button has just sent as the answer to the prompt."""
        self._refuse_a_double_press(time.monotonic())
        return self._store(prompt, measurement)

    def _take_value(self, prompt: Measure | Check, line: str, pressed_s: float | None) -> Reply:
        gauges = self._recorder.gauges
        if not line and gauges.is_wired(prompt):
            self._refuse_a_double_press(pressed_s)
            return self._store(prompt, gauges.read(prompt))
        try:
            typed = parse_typed(self._recorder.timeline.plan, line, prompt.quantity, gauges.display_unit(prompt))
        except NotAccepted as error:
            if re.fullmatch(r".+-\d+", line):
                names = self._recorder.timeline.plan.specimens_at(prompt.group, prompt.inspection)
                text = f'There is no specimen "{line[:60]}". This group has {names[0]} to {names[-1]}.'
            elif gauges.is_wired(prompt):
                text = f"{error.message} Enter alone reads the gauge."
            else:
                text = str(error.message)
            return Reply(text, good=False)
        self._refuse_a_double_press(pressed_s)  # a keyboard gauge types its value twice
        return self._store(prompt, typed, typed=True)

    def _take_room(self, prompt: ReadRoom, line: str) -> Outcome:
        if line.lower().strip('"') == "none":
            return self._store_room(prompt, None, None)
        timeline = self._recorder.timeline
        shown = parse_room(timeline.plan, line)
        doubt = doubt_of(timeline, prompt, *shown)
        if doubt is None:
            return self._store_room(prompt, *shown)

        def settle(answer: str) -> Outcome:
            if answer.lower() in ("y", "yes"):
                return self._store_room(prompt, *shown)
            return self._take_room(prompt, answer)

        return FollowUp(Question("Is that right?", str(doubt), "Type y if it is, or else the right value"), settle)

    def _store_room(self, prompt: ReadRoom, celsius: float | None, percent: float | None) -> Reply:
        self._recorder.read_room(prompt, celsius, percent)
        self._selection.group = prompt.group.name
        return Reply("Recorded without a temperature." if celsius is None else f"Recorded {celsius:g} °C for the room.")

    def _confirm(self, task: Task, true_time: str) -> Reply:
        if true_time.strip():
            # Read first, so that nothing is recorded if it cannot be read.
            read_past(true_time, self._recorder.campaign.clock.now())
        step = self._recorder.confirm(task)
        self._selection.group = task.group.name
        confirmed = f"{descriptions.describe_record(step)}, at {formats.local_time(step.at)}."
        if not true_time.strip():
            return Reply(confirmed)
        try:
            return self._corrections.true_time(step, true_time)
        except InputError as error:
            return Reply(f'{confirmed} Your time was NOT taken: {error} Type "time" and another.', good=False)

    def _refuse_a_double_press(self, pressed_s: float | None) -> None:
        if pressed_s is None:
            return
        since_last_s = pressed_s - self._last_press_s
        self._last_press_s = pressed_s  # of a refused one too, so that a key which is held down stores nothing more
        if since_last_s < DOUBLE_PRESS_S:
            raise NotAccepted(Message("console.double-press"))

    def _store(self, prompt: Measure | Check, measurement: Measurement, *, typed: bool = False) -> Reply:
        if isinstance(prompt, Check):
            passed = self._recorder.check(prompt, measurement.value)
            self._selection.group = prompt.group.name
            shown = formats.figure(measurement.value, prompt.unit)
            return Reply(f"{shown}: in order." if passed else f"{shown}: outside its range.", passed)
        reading = self._recorder.store(prompt, measurement, typed=typed)
        self._selection.group = prompt.group.name
        name = descriptions.reading_name(reading)
        stored = f"Stored {name} (typed)" if typed else f"Stored {name}"
        result = describe_result(self._recorder.timeline.plan, self._recorder.measurements, prompt.key)
        return Reply(f"{stored}; {result}" if result else stored)

    def _keep(self, prompt: SuspectReading | SuspectGroup | Check, reason: str) -> Reply:
        if isinstance(prompt, SuspectReading):
            self._recorder.keep(prompt, reason)
        elif isinstance(prompt, SuspectGroup):
            self._recorder.explain(prompt, reason)
        else:
            self._recorder.override(prompt, reason)
        return Reply("Kept, with your reason on record.")
