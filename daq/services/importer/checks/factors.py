"""The columns that may hide a factor: each is one until its readings show otherwise."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import is_number, is_reading, rough_value
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.checks.changes import Changes
from daq.services.importer.checks.levels import Labelling, Verdict, is_series, parallel_answers, settle, settle_names
from daq.services.importer.dates.ages import date_columns
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.captions import names_quantity
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.joined import taken_apart
from daq.services.importer.layout.keys import first_cells, labels
from daq.services.importer.layout.vocabulary import (
    COMPANIONS,
    FACTOR,
    FIXTURE,
    INCIDENTAL,
    MEASURES,
    NUMBERING,
    QUANTITY_HEADER,
    STATISTIC,
    Role,
)
from daq.services.importer.questions import Answer, Question, can_be_typed
from daq.services.importer.readings.conditions import Field
from daq.services.importer.readings.records import Record, by_field
from daq.services.importer.readings.rows import is_remarks
from daq.services.importer.readings.stubs import Stubs, label_of
from daq.text.message import Message

_MOST_SETTINGS = 4  # of a numeric factor, such as the squeeze
_SAME_SETTING = 1.15  # numbers within this ratio are taken for measured values of one setting
_ROLES = (None, Role.SPECIMEN, Role.POINT, Role.GROUP, *MEASURES, *COMPANIONS)


def settle_columns(changes: Changes, log: ImportLog) -> None:
    """Tries each column that has not been taken for a condition or a material."""
    records = changes.everything
    fields = by_field(records)
    pooled = []
    for owners in _candidates(fields):
        column = next(iter(owners.values()))
        subject = Message("import.column", header=quoted(column.header))
        labelling = Labelling(subject, levels := _levels(records, fields, owners), _answers(levels))
        try:
            role = _role_of(labelling, column, changes, log)
        except Question:
            _mark(fields, owners, Use(CellRole.QUESTION, Message("import.is-factor")), log)
            raise
        if role:
            _mark(fields, owners, _identity(role), log)
        elif not (column.role or is_remarks(column) or INCIDENTAL.search(column.heading.name)):
            pooled.append((owners, labelling))
            if not FIXTURE.search(column.heading.name):
                _warn_of_own_ovens(labelling, next(iter(owners)), column, changes, log)
    has_points = any(own.stubs.having(Role.POINT) for own in fields)  # then such a column only counts those
    for owners, labelling in () if has_points else pooled:
        if not any(record.specimen for record in records) and _follows_specimens(labelling.levels, changes):
            for record, level in zip(records, labelling.levels, strict=True):
                record.specimen = level
            log.note(Topic.SPECIMEN, labelling.subject)
            _mark(fields, owners, _identity(Role.SPECIMEN), log)


def _role_of(labelling: Labelling, column: Column, changes: Changes, log: ImportLog) -> Role | None:
    """Gives what a column's labels turn out to name, if anything."""
    records = changes.everything
    different = set(labelling.levels) - {""}
    heading = column.heading
    role = column.role if column.role in (Role.SPECIMEN, Role.POINT, Role.GROUP) else None
    if not role and different and all(taken_apart(level)[-1].is_point for level in different):
        role = Role.POINT
        for record in records:
            record.is_point = True
    in_headers = all(own.column.label.is_label and own.column.label.rest for own in by_field(records))
    is_beside_names = not heading.rest and (in_headers or all(record.specimen for record in records))
    is_numbering = bool(NUMBERING.fullmatch(heading.name)) and not heading.unit and not is_beside_names
    if role in (Role.SPECIMEN, Role.POINT) or (is_numbering and (len(different) > 4 or is_series(different))):
        left = settle_names(labelling.levels, labelling.subject, changes, log, labelling.answers)
        for record in records if role is Role.SPECIMEN and not any(left) else ():
            record.specimen = ""
        return role if any(left) or not different else Role.MATERIAL
    if _is_measured(different, changes, labelling.levels) or _are_second_names(labelling.levels, records):
        return None
    is_by_the_way = is_remarks(column) or INCIDENTAL.search(heading.name) or FIXTURE.search(heading.name)
    are_ovens = role and (is_series(different) or any(record.oven for record in records))
    labelling.is_incidental = bool(is_by_the_way or names_quantity(heading) or are_ovens)
    sizes = [] if _are_labels(different) else [abs(rough_value(level) or 0) for level in different]
    are_close = bool(sizes) and max(sizes) <= _SAME_SETTING * min(sizes)
    are_settings = 1 < len(sizes) <= _MOST_SETTINGS and _is_in_every_oven(labelling.levels, changes)
    is_named = FACTOR.search(heading.rest) or FACTOR.search(heading.name) or (are_settings and names_quantity(heading))
    labelling.is_factor = bool(is_named) and not are_close
    labelling.is_incidental = labelling.is_incidental or are_close
    labelling.must_differ = len(different) > 1 and bool(QUANTITY_HEADER.fullmatch(heading.name))
    return Role.MATERIAL if settle(labelling, changes, log) is Verdict.DIFFERENT else role


def _are_second_names(levels: list[str], records: list[Record]) -> bool:
    """Whether each named specimen has a label of its own, such as the name of its photograph."""
    specimens = {(record.condition, record.specimen) for record in records}
    is_named = all(specimen for _, specimen in specimens) and len({condition for condition, _ in specimens}) > 1
    in_ovens = set(zip(levels, (record.condition for record in records), strict=True))
    return is_named and len(set(levels)) == len(specimens) == len(in_ovens)


def _is_in_every_oven(levels: list[str], changes: Changes) -> bool:
    pairs = {
        (level, record.condition) for level, record in zip(levels, changes.everything, strict=True) if record.time_d
    }
    return len(pairs) == len({level for level, _ in pairs}) * len({condition for _, condition in pairs})


def _warn_of_own_ovens(labelling: Labelling, own: Field, column: Column, changes: Changes, log: ImportLog) -> None:
    """Warns of a word that is the same for all of an oven, and differs between pairs of ovens. No number can tell."""
    pairs = zip(labelling.levels, changes.everything, strict=True)
    found = {(level, record.condition.temperature_c) for level, record in pairs if record.time_d}
    counts = Counter(level for level, _ in found)
    are_words = all(level and not is_number(level) for level in counts)
    if are_words and len(counts) > 1 and min(counts.values()) > 1 and len(found) == len({each for _, each in found}):
        names, reference = listed(map(quoted, counts)), own.table.reference(column)
        log.warn(
            "pooled-levels",
            Message("import.levels-in-own-ovens", subject=labelling.subject, names=names, reference=reference),
        )


def _identity(role: Role) -> Use:
    return Use(CellRole.IDENTITY, Message("import.is-condition", role=role.value))


def _is_measured(different: set[str], changes: Changes, levels: list[str]) -> bool:
    """Whether a column's numbers vary as measured values do, and not as the levels of a comparison."""
    values = [rough_value(level) for level in different]
    if None in values or _are_labels(different):
        return False
    sizes = sorted(abs(value) for value in values if value is not None)
    contrast = changes.contrast(levels) if len(sizes) <= _MOST_SETTINGS else None
    return (
        contrast is None
        or not contrast.is_crossed
        or (sizes[-1] < _SAME_SETTING * sizes[0] and not sizes[0].is_integer())
    )


def _candidates(fields: dict[Field, list[Record]]) -> list[dict[Field, Column]]:
    """Gives each such column in every table that has it."""
    found: dict[Hashable, dict[Field, Column]] = defaultdict(dict)
    by_stubs: dict[Stubs, list[Column]] = {}
    for own in fields:
        if own.stubs not in by_stubs:
            by_stubs[own.stubs] = list(_open_columns(own))
        for column in by_stubs[own.stubs]:
            name = column.heading.name or column.label.rest or column.index - own.stubs.columns[0].index
            found[name][own] = column
    return list(found.values())


def _open_columns(own: Field) -> Iterator[Column]:
    table = own.table
    settled = {column.index for column in date_columns(table)}
    for column in own.stubs.columns:
        cells = set(first_cells(table, column))
        is_open = column.role in _ROLES or column.label.role is Role.IGNORED
        if column in own.sources.values():  # it gave a condition, and may say more
            is_open = is_open and any(not is_number(cell) and label_of(cell).rest for cell in cells)
        is_measured = (
            column.role not in (Role.SPECIMEN, Role.POINT, Role.GROUP)
            and len(cells) > _MOST_SETTINGS
            and not _are_labels(set(map(str, cells)))
        )
        is_summary = STATISTIC.search(column.heading.rest) or column.heading.statistic
        if is_open and cells and not (is_measured or is_summary or column.is_given or column.index in settled):
            yield column


def _levels(records: list[Record], fields: dict[Field, list[Record]], owners: dict[Field, Column]) -> list[str]:
    by_record: dict[Record, str] = {}
    for own, column in owners.items():
        names = labels((record.cells for record in fields[own]), [column])
        if column in own.sources.values():
            names = [label_of(name).rest for name in names]
        if column.role is Role.SPECIMEN:
            names = [record.specimen and name for record, name in zip(fields[own], names, strict=True)]
        by_record.update(zip(fields[own], names, strict=True))
    return [by_record.get(record, "") for record in records]


def _follows_specimens(levels: list[str], changes: Changes) -> bool:
    """Whether a column follows unnamed specimens through time: each label is there once at each inspection."""
    if len(set(levels)) < 2 or not _are_labels(set(levels)):
        return False
    aged = [level for level, record in zip(levels, changes.everything, strict=True) if record.time_d > 0]
    places = Counter(zip((each.field for each in changes.records), changes.inspections.tolist(), aged, strict=True))
    contrast = changes.contrast(levels) if max(places.values(), default=2) == 1 and all(aged) else None
    return contrast is not None and contrast.is_crossed


def _are_labels(levels: set[str]) -> bool:
    """Tells names and running numbers from measured values."""
    numbers = sorted(value for level in levels if (value := rough_value(level)) is not None)
    return not numbers or (all(value.is_integer() for value in numbers) and (numbers[0] <= 1 or numbers[0] > 100))


def _answers(levels: list[str]) -> list[Answer]:
    answers = parallel_answers()
    words = list(dict.fromkeys(filter(None, levels)))
    if 1 < len(words) <= _MOST_SETTINGS and all(can_be_typed(word) and not is_reading(word) for word in words):
        for kept in words[:2]:
            options = " ".join(f'--row ignore="{word}"' for word in words if word != kept)
            answers.append(Answer(Message("import.is-the-one", header=quoted(kept)), options))
    return answers


def _mark(fields: dict[Field, list[Record]], owners: dict[Field, Column], use: Use, log: ImportLog) -> None:
    for own, column in owners.items():
        if use.role is CellRole.IDENTITY:
            log.use(column.header)
        if column not in own.sources.values():
            log.account.mark(own.table.sheet, (record.row for record in fields[own]), column.index, use)
