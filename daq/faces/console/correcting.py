"""The conversation about a mistake: what would change, why, and then the change."""

from datetime import timedelta
from functools import partial

from config.errors import InputError
from daq.faces.console.corrections import WORDS, draft_for, help_on_corrections, true_time_of
from daq.faces.console.questions import Question
from daq.faces.console.replies import FollowUp, Outcome, Reply, is_a_reason
from daq.faces.console.selection import Selection
from daq.rules import descriptions
from daq.services.corrections import readings
from daq.services.corrections.amend import Amender, Draft, amend
from daq.services.corrections.history import Entry
from daq.services.inspection.prompts import SuspectGroup
from daq.services.inspection.recorder import InspectionRecorder
from daq.store.records import Amendment, Reading, Record, Step
from daq.text import formats
from daq.text.message import Message

_FRESH = timedelta(minutes=10)
_TIME_TO_NOTICE = timedelta(seconds=30)  # of real time, for a fast simulated clock


class CorrectionDialogue:
    """Leads one operator through an undo or a correction, and then goes on with the group concerned."""

    def __init__(self, recorder: InspectionRecorder, selection: Selection) -> None:
        self._recorder = recorder
        self._selection = selection
        self._undone: Entry | None = None

    def undo(self, reason: str) -> Outcome:
        """Takes back the operator's last action: at once if it is a reading or was just done, else after asking."""
        recorder = self._recorder
        entry = self._recorder.last_done()
        clock = recorder.campaign.clock
        is_fresh = clock.now() - entry.at <= max(_FRESH, _TIME_TO_NOTICE * clock.speed)
        one_too_many = self._undone is not None and entry.at <= self._undone.at
        if isinstance(entry.first, Reading) or (is_fresh and not one_too_many):
            return self._undo(entry, reason, "y")
        action = descriptions.describe_action(entry.first)
        what = f"The last thing that you did is {action}, at {formats.local_time(entry.at)}."
        return FollowUp(Question("Undo?", what, "Type y to undo it"), partial(self._undo, entry, reason))

    def menu(self, group: str | None) -> FollowUp:
        question = Question("Correct a mistake", help_on_corrections(self._recorder, group), "Type one, or nothing")
        return FollowUp(question, self._from_the_menu)

    def typed(self, word: str, words: str) -> FollowUp:
        """Shows what a typed correction would record, and asks for its reason."""
        return self._ask_why(draft_for(self._recorder, word, words))

    def offer_again(self, specimen: str) -> FollowUp:
        def answer(line: str) -> Outcome:
            word, _, reason = line.partition(" ")
            if word.lower() != "m":
                return Reply(f"The readings of {specimen} stand.")
            draft = partial(readings.measure_again, name=specimen)
            return self._make(draft, reason.strip() or Message("console.reason-again"))

        question = Question("Measure again?", f"{specimen} is measured already.", "Type m to measure it again")
        return FollowUp(question, answer)

    def measure_group_again(self, suspect: SuspectGroup) -> Reply:
        return self._make(
            partial(readings.measure_again, name=suspect.group.name, quantity=suspect.quantity), suspect.message
        )

    def true_time(self, step: Step, written: str) -> Reply:
        return self._make(
            true_time_of(step, self._recorder, written, as_confirmed=True), Message("console.reason-true-time")
        )

    def _undo(self, entry: Entry, reason: str, answer: str) -> Reply:
        if answer.lower() not in ("y", "yes"):
            return Reply("Nothing was undone.")
        self._recorder.undo(entry, reason.strip() or Message("console.reason-undone"))
        self._undone = entry
        self._selection.restart(entry.group_name)
        action = descriptions.describe_action(entry.first)
        if isinstance(entry.first, Reading):
            return Reply(f"Took back {action}. It stays on record.", good=False)
        return Reply(f"Took back {action}, of {formats.local_time(entry.at)}. It stays on record.", good=False)

    def _from_the_menu(self, line: str) -> Outcome:
        word, _, words = line.partition(" ")
        return self.typed(word.lower(), words) if word.lower() in WORDS else Reply("Nothing was changed.")

    def _ask_why(self, draft: Draft) -> FollowUp:
        shown = _describe(amend(self._recorder.campaign, self._recorder.operator, "", draft, only_try=True))

        def as_shown(amender: Amender) -> None:
            draft(amender)
            if _describe(amender.made) != shown:
                raise InputError(Message("console.moved-on"))

        def answer(line: str) -> Reply:
            return self._make(as_shown, line) if is_a_reason(line) else Reply("Nothing was recorded.", good=False)

        instruction = f"This will go on record: {_in_words(shown)}. Give a reason, or nothing to leave it."
        return FollowUp(Question("Why?", instruction, "Type a few words"), answer)

    def _make(self, draft: Draft, reason: str | Message) -> Reply:
        recorder = self._recorder
        in_hand = self._recorder.in_hand
        made = recorder.correct(draft, reason)
        first = next(record for record in made if isinstance(record, Amendment))
        self._selection.restart(first.group_name)
        # Of two that were mixed up, the one in hand now has the other's name.
        other = (first.facts or {}).get("other")
        named = other if other and in_hand == first.name else first.name
        recorder.in_hand = named if named not in recorder.snapshot().timeline.withdrawn else None
        return Reply(f"On record: {_in_words(_describe(made))}.")


def _describe(records: list[Record]) -> list[Message]:
    return [descriptions.describe_amendment(record) for record in records if isinstance(record, Amendment)]


def _in_words(changes: list[Message]) -> str:
    return "; ".join(map(str, changes))
