"""Columns at the same temperatures and times: are they specimens, points, or different tests?"""

import re
from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.checks.changes import Changes
from daq.services.importer.checks.levels import (
    SPECIMENS,
    Labelling,
    Verdict,
    parallel_answers,
    settle,
    settle_names,
)
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.captions import names_quantity
from daq.services.importer.layout.headings import Heading, shape_of
from daq.services.importer.layout.vocabulary import FACTOR, Role
from daq.services.importer.questions import Answer, Question, can_be_typed
from daq.services.importer.readings.conditions import Field
from daq.services.importer.readings.records import Record, by_field, mark
from daq.text.message import Message


class _Labels(NamedTuple):
    """What a column's header says beyond its quantity and the conditions that were taken from it."""

    serials: list[Heading]  # such as "2" and "Specimen B"
    points: list[Heading]
    words: list[str]
    spelling: str  # of the quantity, where the header names it


def settle_headers(changes: Changes, log: ImportLog) -> None:
    """Makes specimens or points of the columns that repeat one another, unless their headers name different tests."""
    fields = by_field(changes.everything)
    labels = {own: _labels_of(own) for own in fields}
    _settle_words(changes, fields, labels, log)
    groups = [alike for alike in _alike(fields) if len(alike) > 1]
    for alike in groups:
        _refuse_twins(alike, fields, labels, log)
    in_table = {own.table for alike in groups for own in alike}
    names = {own: _serial(labels[own]) if own.table in in_table else "" for own in fields}
    for alike in groups:
        places = [(names[own], *(part.rest for part in labels[own].points), *labels[own].words) for own in alike]
        for place, own in enumerate(alike, 1):
            own.is_alone = False
            if len(set(places)) < len(alike):
                names[own] = str(place)
            elif len({tuple(labels[each].words) for each in alike}) > 1:
                names[own] = " ".join([*labels[own].words, names[own]]).strip()
    records = changes.everything
    are_paired = all(record.specimen for record in records) or all(own.is_place_in_cell for own in fields)
    if changes.role not in (Role.THICKNESS, Role.FORCE) and are_paired and len(set(names.values())) == 2:
        # Two results for each named specimen, or in each cell, may well be two tests.
        labelling = Labelling(
            Message("import.the-headers"), [names[record.field] for record in records], is_incidental=True
        )
        if settle(labelling, changes, log) is Verdict.DIFFERENT:
            names = dict.fromkeys(names, "")
    left = settle_names([names[record.field] for record in records], Message("import.the-headers"), changes, log, [])
    for record, name in zip(records, left, strict=True):
        own = record.field
        record.is_point = record.is_point or bool(labels[own].points or own.stubs.having(Role.POINT))
        if name and record.specimen:
            record.is_point = record.is_point or not own.is_alone
        elif name:
            record.specimen = name
    if any(record.specimen == name != "" for record, name in zip(records, left, strict=True)):
        log.note(Topic.SPECIMEN, Message("import.specimen-in-each-column"))


def without_other_tests(records: list[Record], log: ImportLog) -> list[Record]:
    """Reads "Set", and not "Set after 24 h" beside it."""
    others = set()
    for alike in _alike(by_field(records)):
        qualified = [own for own in alike if any(_is_unused_condition(own, part) for part in own.column.parts)]
        if len(qualified) == len(alike) - 1 and not records[0].table.hints.parallel:
            others.update(qualified)
    if others:
        why = Use(CellRole.LEFT_OUT, Message("import.is-other-test"))
        mark([record for record in records if record.field in others], why, log)
        log.warn(
            "not-read",
            Message("import.other-tests", headers=listed(sorted(quoted(own.column.header) for own in others))),
        )
    return [record for record in records if record.field not in others]


def _alike(fields: dict[Field, list[Record]]) -> list[list[Field]]:
    groups: dict[Hashable, list[Field]] = defaultdict(list)
    for own, records in fields.items():
        is_aged = any(record.time_d for record in records)  # "before" is no twin of "after"
        groups[own.table, own.column.only_rows, is_aged, *own.fixed.items()].append(own)
    return list(groups.values())


def _is_unused_condition(own: Field, part: Heading) -> bool:
    return (part.time_d is not None and Role.TIME not in own.in_header) or (
        part.temperature_c is not None and Role.TEMPERATURE not in own.in_header
    )


def _labels_of(own: Field) -> _Labels:
    labels = _Labels([], [], [], "")
    for part in own.column.parts:
        is_used_number = own.used_number and part.number == own.column.heading.number
        if _is_unused_condition(own, part):
            labels.words.append(part.text)
        elif part.names and part.is_label and part.text != own.fixed.get(Role.MATERIAL) and Role.LOT not in own.fixed:
            labels.serials.append(part)  # such as "NBR-02"
        elif part.is_unit or is_used_number or not part.rest or (part.statistic and part.is_label):
            continue
        elif part.is_point:
            labels.points.append(part)
        elif part.is_label or (own.column.quantity and _is_serial(own, part)):
            labels.serials.append(part)
        elif names_quantity(part) or (part.name == own.column.heading.name and not own.column.quantity):
            labels = labels._replace(spelling=part.rest)
        else:
            labels.words.append(part.rest if part.states_condition else part.text)
    named = next((at for at, part in enumerate(labels.serials) if part.role is Role.SPECIMEN), None)
    if named is not None:  # what stands under a specimen is a point on it
        labels.points.extend(labels.serials[named + 1 :])
        del labels.serials[named + 1 :]
    return labels


def _is_serial(own: Field, word: Heading) -> bool:
    is_confirmed = own.table.columns[own.column.index].role is Role.READING and not names_quantity(word)
    return is_confirmed or (word.rest[-1].isdigit() and not FACTOR.search(word.rest))


def _serial(labels: _Labels) -> str:
    return " ".join(
        re.sub(r"^(?:Specimen |#)", "", part.rest if part.states_condition else part.text) for part in labels.serials
    )


def _settle_words(
    changes: Changes, fields: dict[Field, list[Record]], labels: dict[Field, _Labels], log: ImportLog
) -> None:
    words = dict.fromkeys(fields, "")
    for alike in _alike(fields):
        shared = set.intersection(*(set(labels[own].words) for own in alike))
        words |= {own: " ".join(word for word in labels[own].words if word not in shared) for own in alike}
    if not any(words.values()):
        return
    # A column whose neighbours are all empty still has its words.
    known = {word for own in fields for word in labels[own].words if word in words[own]}
    words = {own: " ".join(word for word in labels[own].words if word in known) for own in fields}
    answers = [*parallel_answers(), *_choosing(words)]
    labelling = Labelling(
        Message("import.the-headers"), [words[record.field] for record in changes.everything], answers
    )
    if settle(labelling, changes, log) is Verdict.DIFFERENT:
        for own, word in words.items():
            own.fixed[Role.READING] = word


def _choosing(words: dict[Field, str]) -> list[Answer]:
    def ignoring(word: str) -> list[str]:
        columns = [own for own in words if words[own] == word]
        if can_be_typed(word) and all(own.column.answers_to(word) == (own in columns) for own in words):
            return [f'--column ignore="{word}"']
        return [f"--column ignore={own.table.reference(own.column)}" for own in columns]

    levels = list(dict.fromkeys(words.values()))
    return [
        Answer(
            Message(
                "import.is-the-one", header=quoted(kept or next(own.column.header for own in words if not words[own]))
            ),
            " ".join(dict.fromkeys(option for word in levels if word != kept for option in ignoring(word))),
        )
        for kept in levels[:2]
    ]


def _refuse_twins(
    alike: list[Field], fields: dict[Field, list[Record]], labels: dict[Field, _Labels], log: ImportLog
) -> None:
    """Asks about columns that each name the quantity, and are not numbered as specimens or points are."""
    table = alike[0].table
    spellings = {shape_of(labels[own].spelling) for own in alike}
    is_numbered = (
        any(part.is_label for own in alike for part in own.column.parts)
        or len({labels[own].spelling for own in alike}) > 1
        or labels[alike[0]].words
    )
    if (len(spellings - {""}) < 2 and (is_numbered or spellings == {""})) or table.hints.parallel == SPECIMENS:
        return
    mark(
        [record for own in alike for record in fields[own]], Use(CellRole.QUESTION, Message("import.is-parallel")), log
    )
    answers = [
        Answer(
            Message("import.is-the-one", header=table.reference(kept.column)),
            " ".join(f"--column ignore={table.reference(own.column)}" for own in alike if own is not kept),
        )
        for kept in alike[:3]
    ]
    first, other = (quoted(own.column.header) for own in alike[:2])
    problem = Message("import.duplicate-columns", place=table.place(), first=first, other=other)
    raise Question(problem, *answers, parallel_answers()[1])
