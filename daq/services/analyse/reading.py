"""Reading one file with all that the user has said about it, typed or saved."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from daq.services.analyse.answers.fitting import Fit, Given
from daq.services.analyse.own_workbooks import check_holds_readings
from daq.services.importer.cells.blank_formulas import blank_formulas, warn_of_blank_formulas
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog, Topic
from daq.services.importer.limits import TypedLimit
from daq.services.importer.study import Study, read_study
from daq.text.message import Message


@dataclass
class Reading:
    """A file that is being read. After a refusal too, its log shows how far that got."""

    path: Path
    given: Given
    log: ImportLog = field(default_factory=ImportLog)
    saved_answers: list[Message] = field(default_factory=list)  # which were used, and which not
    dropped_answers: list[Message] = field(default_factory=list)

    @cached_property
    def fit(self) -> Fit:
        return Fit(self.given, self.path)

    @property
    def before_a_refusal(self) -> list[Message]:
        """Says what became of the saved answers and of blank formulas, since either may be the cause."""
        used = [Message("answers.in-use", facts=self.saved_answers[0])] if self.saved_answers else []
        return [*used, *self.dropped_answers, *blank_formulas(self.log)]

    def hints(self) -> Hints:
        """Gives the hints for this file, having noted which saved answers are among them."""
        check_holds_readings(self.path)
        self.saved_answers, self.dropped_answers = self.fit.facts, self.fit.dropped
        for fact in self.saved_answers:
            self.log.note(Topic.SETTINGS, fact)
        return self.fit.hints

    def study(self, limits: Sequence[TypedLimit]) -> Study:
        hints = self.hints()
        for dropped in self.dropped_answers:
            self.log.warn("answer-not-used", dropped)
        study = read_study(self.path, limits, hints, self.log)
        warn_of_blank_formulas(self.log)
        return study
