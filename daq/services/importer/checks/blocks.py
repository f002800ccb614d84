"""Blocks and sheets that cover the same ground are different tests. Those that continue one another join."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import combinations

from daq.services.importer.account import CellRole, Use
from daq.services.importer.checks.changes import Changes
from daq.services.importer.checks.levels import SPECIMENS, Labelling, parallel_answers, settle
from daq.services.importer.import_log import ImportLog
from daq.services.importer.layout.given_rows import row_options
from daq.services.importer.layout.headings import fold
from daq.services.importer.layout.table import Section, Table
from daq.services.importer.layout.titles import words_in
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.questions import Answer, Question
from daq.services.importer.readings.records import Record, mark
from daq.text.message import Message


def settle_blocks(changes: Changes, log: ImportLog) -> None:
    records = changes.everything
    sections = {record.section: record.table for record in records}
    if len(sections) == 1:
        return
    by_title = _titles(sections)
    by_sheet = {section: words_in(table.sheet.name) for section, table in sections.items()}
    by_both = {section: f"{by_sheet[section]} {by_title[section]}".strip() for section in sections}
    clash = _repeat(records, {}) or _other_sheet(records, by_sheet)
    parallel = records[0].table.hints.parallel
    if not clash:
        if _interleave(records, by_both):
            settle(
                Labelling(Message("import.the-titles"), [by_both[record.section] for record in records]), changes, log
            )
        return
    if parallel == SPECIMENS:
        places = {section: at for at, section in enumerate(sections, 1)}
        for record in (record for record in records if record.specimen):
            record.specimen += f" ({by_both[record.section] or places[record.section]})"
        return
    for titles in (by_title, by_sheet, by_both):
        if titles[clash[0].section] != titles[clash[1].section] and not _repeat(records, titles):
            answers = [*parallel_answers(), *_choosing(*clash, sections, titles)]
            levels = [titles[record.section] for record in records]
            settle(Labelling(Message("import.the-titles"), levels, answers, must_differ=True), changes, log)
            return
    mark(
        [record for record in records if record.section is clash[1].section],
        Use(CellRole.QUESTION, Message("import.is-parallel")),
        log,
    )
    answers = [parallel_answers()[1], *_choosing(*clash, sections, {section: str(id(section)) for section in sections})]
    raise Question(Message("import.repeated-section", place=clash[1].row_place(), row=clash[0].row), *answers)


def _titles(sections: dict[Section, Table]) -> dict[Section, str]:
    """Gives each block the nearest words above it that are not above every block."""
    worded = [{fold(word) for word in section.words} for section in sections if section.words]
    shared = set.intersection(*worded) if len(worded) > 1 else set()
    spellings: dict[str, str] = {}
    titles = {}
    nearest: dict[str, str] = {}
    for section in sorted(sections, key=lambda section: section.rows[0].number):
        sheet = sections[section].sheet.name
        if own := [word for word in section.words if fold(word) not in shared]:
            nearest[sheet] = spellings.setdefault(fold(own[-1]), own[-1])
        titles[section] = nearest.get(sheet, "")
    return titles


def _repeat(records: list[Record], titles: dict[Section, str]) -> tuple[Record, Record] | None:
    seen: dict[Hashable, Record] = {}
    for record in (record for record in records if record.time_d > 0):
        section = record.section
        place = record.condition, record.factors, record.time_d, section.labels.get(Role.POINT), titles.get(section)
        if (first := seen.setdefault((place, record.specimen), record)).section is not section:
            return first, record
    return None


def _other_sheet(records: list[Record], titles: dict[Section, str]) -> tuple[Record, Record] | None:
    """Finds sheets that each have several temperatures of their own, and so are each an experiment."""
    found: dict[Hashable, dict[str, dict[float | None, Record]]] = defaultdict(lambda: defaultdict(dict))
    for record in (record for record in records if record.time_d > 0):
        found[record.factors][titles[record.section]].setdefault(record.condition.temperature_c, record)
    for one, other in (pair for sheets in found.values() for pair in combinations(sheets.values(), 2)):
        if min(len(one), len(other)) > 1 and one.keys().isdisjoint(other):
            return next(iter(one.values())), next(iter(other.values()))
    return None


def _interleave(records: list[Record], titles: dict[Section, str]) -> bool:
    """Whether differently titled readings of one oven overlap in time."""
    spans: dict[Hashable, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for record in records:
        if record.time_d > 0:
            spans[record.condition, record.factors][titles[record.section]].append(record.time_d)
    pairs = (pair for own in spans.values() if len(own) <= 12 for pair in combinations(own.values(), 2))
    return any(min(one) < max(other) and min(other) < max(one) for one, other in pairs)


def _choosing(
    first: Record, second: Record, sections: dict[Section, Table], titles: dict[Section, str]
) -> list[Answer]:
    """Gives the answers that keep one of two blocks, with those that are titled like it."""
    answers = []
    for kept, dropped in ((first, second), (second, first)):
        others = [section for section in sections if titles[section] == titles[dropped.section]]
        sheets = {sections[section].sheet.name: sections[section].sheet for section in others}
        if {table.sheet.name for table in sections.values()} - sheets.keys() == {kept.table.sheet.name}:
            options = f'--sheet "{kept.table.sheet.name}"'
        else:
            options = " ".join(
                row_options(
                    Role.IGNORED,
                    sheet,
                    (row.number for each in others if sections[each].sheet is sheet for row in each.rows),
                )
                for sheet in sheets.values()
            )
        answers.append(
            Answer(
                Message("import.block-is-the-one", place=kept.table.sheet.place(kept.section.rows[0].number)), options
            )
        )
    return answers
