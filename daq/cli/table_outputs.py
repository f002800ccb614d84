"""The files that `analyse` writes about one table, besides printing its estimate."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from config.errors import InputError

if TYPE_CHECKING:
    from daq.services.analyse.answers.fitting import Fit
    from daq.services.analyse.estimate import StudyResult
    from daq.services.importer.import_log import ImportLog


def tables_and_explanation(files: list[str], explain: Path | None) -> tuple[list[Path], Path | None]:
    """Gives the tables to read and where to explain them. Without another file, --explain names the table."""
    if files:
        return list(map(Path, files)), explain
    from daq.faces.explain.files import PAGE_SUFFIXES, explanation_beside

    if explain is None or explain.suffix.lower() in PAGE_SUFFIXES:
        raise InputError("Name the table to read, as in: sealbench analyse results.xlsx --at 25C --limit set=30%")
    return [explain], explanation_beside(explain)


@dataclass(frozen=True)
class Outputs:
    """The files that were asked for, and whether standard output is for JSON alone."""

    report: Path | None
    explanation: Path | None
    answers: Path | None
    as_json: bool
    climate_logs: "tuple[ImportLog, ...]"  # of the files that are explained after the table

    def check(self, tables: list[Path]) -> None:
        """Raises InputError, before any work is done, if a file could not be written."""
        from daq.faces.explain.files import check_explanation_path
        from daq.faces.output import check_answers_path, check_report_path

        for flag, path, check in (
            ("--explain", self.explanation, check_explanation_path),
            ("--report", self.report, check_report_path),
            ("--save-answers", self.answers, check_answers_path),
        ):
            if path:
                check(path)
                if len(tables) > 1:
                    raise InputError(f"{flag} is for one table at a time. Run the command once for each file.")
        if self.report and self.explanation and self.report.resolve() == self.explanation.resolve():
            raise InputError(f"{self.report}: is named by both --report and --explain. Choose two names.")

    def write_report(self, result: "StudyResult") -> list[str]:
        """Writes the report if it is wanted. Like the other writers, it gives the lines that say so."""
        if not self.report:
            return []
        from daq.faces.report.study import write_study_report

        write_study_report(self.report, result)
        return [f"The report is in {self.report.absolute()}"]

    def write_answers(self, fit: "Fit", table: Path) -> list[str]:
        if not self.answers:
            return []
        from daq.faces.output import replacing
        from daq.services.analyse.answers.file import answers_text

        answers, notes = fit.to_save()
        with replacing(self.answers) as draft:
            draft.write_text(answers_text(answers, table), encoding="utf-8")
        for note in notes:
            print(note, file=sys.stderr)
        return [f"The answers are saved in {self.answers.absolute()}"]

    def write_explanation(self, log: "ImportLog", problem: str) -> list[str]:
        if not (self.explanation and log.account.sheets):
            return []
        from daq.faces.explain.files import write_explanation
        from daq.faces.explain.grid import explanation_of

        write_explanation(self.explanation, explanation_of(log, problem, self.climate_logs))
        return [f"The table, with each cell coloured by its role, is in {self.explanation.absolute()}"]
