"""The conversation about a mistake: what would change, why, and then the change."""

from datetime import timedelta
from functools import partial

from config.errors import InputError
from daq.faces.console.corrections import WORDS, draft_for, help_on_corrections, true_time_of
from daq.faces.console.questions import Question
from daq.faces.console.replies import FollowUp, Outcome, Reply, is_a_reason
from daq.rules import descriptions
from daq.services.corrections import readings
from daq.services.corrections.amend import Amender, Draft, amend
from daq.services.corrections.history import Entry
from daq.services.inspection.prompts import SuspectGroup
from daq.services.inspection.recorder import InspectionRecorder
from daq.store.records import Amendment, Reading, Record, Step
from daq.text import formats

_FRESH = timedelta(minutes=10)
_TIME_TO_NOTICE = timedelta(seconds=30)  # of real time, for a fast simulated clock


class Correcting:
    """One operator's corrections. `group` names the group that the latest concerned, to go on with."""

    def __init__(self, recorder: InspectionRecorder) -> None:
        self._recorder = recorder
        self.group: str | None = None
        self._undone: Entry | None = None

    def undo(self, reason: str) -> Outcome:
        """A reading is taken back at once, and so is anything else just done. For the rest it asks first."""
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
        return self._ask_why(draft_for(self._recorder, word, words))

    def offer_again(self, specimen: str) -> FollowUp:
        def answer(line: str) -> Outcome:
            word, _, reason = line.partition(" ")
            if word.lower() != "m":
                return Reply(f"The readings of {specimen} stand.")
            draft = partial(readings.measure_again, name=specimen)
            return self._make(draft, reason.strip() or "the operator chose to measure it again")

        question = Question("Measure again?", f"{specimen} is measured already.", "Type m to measure it again")
        return FollowUp(question, answer)

    def measure_group_again(self, doubt: SuspectGroup) -> Reply:
        return self._make(
            partial(readings.measure_again, name=doubt.group.name, quantity=doubt.quantity), doubt.message
        )

    def true_time(self, step: Step, written: str) -> Reply:
        return self._make(
            true_time_of(step, self._recorder, written, as_confirmed=True), "it was confirmed after it was done"
        )

    def _undo(self, entry: Entry, reason: str, answer: str) -> Reply:
        if answer.lower() not in ("y", "yes"):
            return Reply("Nothing was undone.")
        self._recorder.undo(entry, reason.strip() or "taken back by the operator")
        self._undone = entry
        self.group = entry.group_name or ""
        when = "" if isinstance(entry.first, Reading) else f", of {formats.local_time(entry.at)}"
        return Reply(f"Took back {descriptions.describe_action(entry.first)}{when}. It stays on record.", good=False)

    def _from_the_menu(self, line: str) -> Outcome:
        word, _, words = line.partition(" ")
        return self.typed(word.lower(), words) if word.lower() in WORDS else Reply("Nothing was changed.")

    def _ask_why(self, draft: Draft) -> FollowUp:
        shown = _in_words(amend(self._recorder.campaign, self._recorder.operator, "", draft, only_try=True))

        def as_shown(amender: Amender) -> None:
            draft(amender)
            if _in_words(amender.made) != shown:
                raise InputError("Nothing was recorded: the campaign has moved on meanwhile. Type it again.")

        def answer(line: str) -> Reply:
            return self._make(as_shown, line) if is_a_reason(line) else Reply("Nothing was recorded.", good=False)

        instruction = f"This will go on record: {shown}. Give a reason, or nothing to leave it."
        return FollowUp(Question("Why?", instruction, "Type a few words"), answer)

    def _make(self, draft: Draft, reason: str) -> Reply:
        recorder = self._recorder
        held = self._recorder.in_hand
        made = recorder.correct(draft, reason)
        first = next(record for record in made if isinstance(record, Amendment))
        self.group = first.group_name
        # Of two that were mixed up, the one in hand now has the other's name.
        other = (first.facts or {}).get("other")
        named = other if other and held == first.name else first.name
        recorder.in_hand = named if named not in recorder.snapshot().timeline.withdrawn else None
        return Reply(f"On record: {_in_words(made)}.")


def _in_words(records: list[Record]) -> str:
    return "; ".join(
        str(descriptions.describe_amendment(record)) for record in records if isinstance(record, Amendment)
    )
