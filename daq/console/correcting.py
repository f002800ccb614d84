"""The conversation about a mistake: what would change, why, and then the change."""

from datetime import timedelta
from functools import partial

from config.errors import InputError
from daq.campaign.amend import Amender, Draft, amend
from daq.console.corrections import WORDS, draft_for, help_on_corrections, true_time_of
from daq.console.questions import Question
from daq.console.replies import FollowUp, Outcome, Reply, is_a_reason
from daq.corrections import readings
from daq.corrections.history import Entry
from daq.inspection.desk import Desk
from daq.inspection.prompts import GroupDoubt
from daq.store.records import Amendment, Reading, Record, Step
from daq.views import wording

_FRESH = timedelta(minutes=10)
_TIME_TO_NOTICE = timedelta(seconds=30)  # of real time, for a fast simulated clock


class Correcting:
    """One operator's corrections. `group` names the group that the latest concerned, to go on with."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self.group: str | None = None
        self._undone: Entry | None = None

    def undo(self, reason: str) -> Outcome:
        """A reading is taken back at once, and so is anything else just done. For the rest it asks first."""
        desk, entry = self._desk, self._desk.last_done()
        clock = desk.campaign.clock
        is_fresh = clock.now() - entry.at <= max(_FRESH, _TIME_TO_NOTICE * clock.speed)
        one_too_many = self._undone is not None and entry.at <= self._undone.at
        if isinstance(entry.first, Reading) or (is_fresh and not one_too_many):
            return self._undo(entry, reason, "y")
        what = f"The last thing that you did is {wording.deed(entry.first)}, at {wording.local_time(entry.at)}."
        return FollowUp(Question("Undo?", what, "Type y to undo it"), partial(self._undo, entry, reason))

    def menu(self, group: str | None) -> FollowUp:
        question = Question("Correct a mistake", help_on_corrections(self._desk, group), "Type one, or nothing")
        return FollowUp(question, self._from_the_menu)

    def typed(self, word: str, words: str) -> FollowUp:
        return self._ask_why(draft_for(self._desk, word, words))

    def offer_again(self, specimen: str) -> FollowUp:
        def answer(line: str) -> Outcome:
            word, _, reason = line.partition(" ")
            if word.lower() != "m":
                return Reply(f"The readings of {specimen} stand.")
            draft = partial(readings.measure_again, name=specimen)
            return self._make(draft, reason.strip() or "the operator chose to measure it again")

        question = Question("Measure again?", f"{specimen} is measured already.", "Type m to measure it again")
        return FollowUp(question, answer)

    def measure_group_again(self, doubt: GroupDoubt) -> Reply:
        return self._make(
            partial(readings.measure_again, name=doubt.group.name, quantity=doubt.quantity), doubt.message
        )

    def true_time(self, step: Step, written: str) -> Reply:
        return self._make(
            true_time_of(step, self._desk, written, as_confirmed=True), "it was confirmed after it was done"
        )

    def _undo(self, entry: Entry, reason: str, answer: str) -> Reply:
        if answer.lower() not in ("y", "yes"):
            return Reply("Nothing was undone.")
        self._desk.undo(entry, reason.strip() or "taken back by the operator")
        self._undone = entry
        self.group = entry.group_name or ""
        when = "" if isinstance(entry.first, Reading) else f", of {wording.local_time(entry.at)}"
        return Reply(f"Took back {wording.deed(entry.first)}{when}. It stays on record.", good=False)

    def _from_the_menu(self, line: str) -> Outcome:
        word, _, words = line.partition(" ")
        return self.typed(word.lower(), words) if word.lower() in WORDS else Reply("Nothing was changed.")

    def _ask_why(self, draft: Draft) -> FollowUp:
        shown = _in_words(amend(self._desk.campaign, self._desk.operator, "", draft, only_try=True))

        def as_shown(amender: Amender) -> None:
            draft(amender)
            if _in_words(amender.made) != shown:
                raise InputError("Nothing was recorded: the campaign has moved on meanwhile. Type it again.")

        def answer(line: str) -> Reply:
            return self._make(as_shown, line) if is_a_reason(line) else Reply("Nothing was recorded.", good=False)

        instruction = f"This will go on record: {shown}. Give a reason, or nothing to leave it."
        return FollowUp(Question("Why?", instruction, "Type a few words"), answer)

    def _make(self, draft: Draft, reason: str) -> Reply:
        desk, held = self._desk, self._desk.in_hand
        made = desk.correct(draft, reason)
        first = next(record for record in made if isinstance(record, Amendment))
        self.group = first.group_name
        # Of two that were mixed up, the one in hand now has the other's name.
        other = (first.facts or {}).get("other")
        named = other if other and held == first.name else first.name
        desk.in_hand = named if named not in desk.look().timeline.withdrawn else None
        return Reply(f"On record: {_in_words(made)}.")


def _in_words(records: list[Record]) -> str:
    return "; ".join(wording.amendment_news(record) for record in records if isinstance(record, Amendment))
