"""A label that differs between readings at one temperature and time is a factor, until their numbers show otherwise."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import is_number, rough_value
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.checks.changes import Changes, Contrast
from daq.services.importer.dates.ages import date_columns
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.captions import names_quantity
from daq.services.importer.layout.columns import Column, columns_named
from daq.services.importer.layout.headings import Heading, fold
from daq.services.importer.layout.joined import taken_apart
from daq.services.importer.layout.keys import first_cells, labels
from daq.services.importer.layout.vocabulary import (
    FACTOR,
    FIXTURE,
    INCIDENTAL,
    NUMBERING,
    POLYMER,
    QUANTITY_HEADER,
    STATISTIC,
    Role,
)
from daq.services.importer.questions import Answer, Question, can_be_typed
from daq.services.importer.readings.conditions import Field
from daq.services.importer.readings.records import Record, by_field
from daq.services.importer.readings.rows import is_remarks
from daq.services.importer.readings.stubs import label_of
from daq.text.message import Message

MATERIALS = "materials"
SPECIMENS = "specimens"
_MOST_LEVELS = 12
_MOST_RATIO = 4.0
_COUNTER = re.compile(r"(.*?)(\d+|(?<![a-z])[a-z](?![a-z]))([^\da-z]*)")
_FIRST_WORD = re.compile(r"[^ _-]+")
_ALL_BUT_COUNTER = re.compile(r".*?(?=[ #_.-]*(?:\d+|(?<![A-Za-z])[A-Za-z])[#号]?$)")
_WHOLE = re.compile(".*")
_A_TIME = re.compile(r"(?<![\w-])\d+(?:[.,]\d+)? ?(?:(?:min|minutes|h|hrs?|hours?|d|days?)\b|分|小时)")
_ROLES = (None, Role.SPECIMEN, Role.POINT, Role.GROUP, Role.SPACER)


class Verdict(Enum):
    """What the numbers say of a label."""

    ALIKE = auto()
    DOUBTFUL = auto()
    DIFFERENT = auto()


@dataclass
class Labelling:
    """One way in which a file tells parallel readings apart."""

    subject: Message  # where its labels stand
    levels: list[str]  # one for each record
    answers: list[Answer] = field(default_factory=list)
    is_incidental: bool = False  # by its name it should not matter, so it takes more to show that it does
    is_factor: bool = False  # by its name it does matter
    must_differ: bool = False  # its levels cannot be pooled, whatever their numbers


def settle(labelling: Labelling, changes: Changes, log: ImportLog) -> Verdict:
    """Pools levels that are alike. Those that differ become materials, or the user is asked about them."""
    records = changes.everything
    parallel = records[0].table.hints.parallel
    names = list(dict.fromkeys(level for record, level in zip(records, labelling.levels, strict=True) if record.time_d))
    contrast = changes.contrast(labelling.levels) if 1 < len(names) <= _MOST_LEVELS else None
    is_crossed = contrast is not None and contrast.is_crossed
    are_times = is_crossed and all(_A_TIME.search(fold(name)) for name in names)
    is_factor = is_crossed and (
        labelling.is_factor or _are_lots(names) or all(FACTOR.search(fold(name)) for name in names)
    )
    by_numbers = _verdict(contrast, is_incidental=labelling.is_incidental)
    verdict = Verdict.DIFFERENT if labelling.must_differ or are_times or is_factor else by_numbers
    if verdict is Verdict.ALIKE or parallel == SPECIMENS:
        return Verdict.ALIKE
    subject, listing = labelling.subject, listed(map(quoted, names))
    per_cent = 100 * (contrast.ratio - 1) if contrast else 0.0
    if parallel != MATERIALS and verdict is Verdict.DOUBTFUL:
        log.warn("pooled-levels", Message("import.doubtful-levels", subject=subject, names=listing, per_cent=per_cent))
        return verdict
    if parallel != MATERIALS:
        # A level that is a fraction of the others may be their scatter, and of two recovery times only one is meant.
        is_plain = contrast is not None and contrast.ratio < _MOST_RATIO and not are_times and all(names)
        is_shown = is_factor or (by_numbers is Verdict.DIFFERENT and not (len(names) > 2 and is_series(names)))
        if not (is_plain and is_shown and _each_spans_ovens(records, labelling.levels)):
            path = records[0].table.sheet.path
            problem = Message("import.different-levels", path=path, subject=subject, names=listing, per_cent=per_cent)
            raise Question(problem, *(labelling.answers or parallel_answers()))
        log.warn("materials-inferred", Message("import.levels-set-apart", subject=subject, names=listing))
    for record, level in zip(records, labelling.levels, strict=True):
        if level in names:
            record.factors = record.factors._replace(material=f"{record.factors.material} {level or '-'}".strip())
    changes.forget()
    log.note(Topic.MATERIAL, subject)
    return Verdict.DIFFERENT


def _verdict(contrast: Contrast | None, *, is_incidental: bool) -> Verdict:
    if contrast is None:
        return Verdict.ALIKE
    ratio, chance, is_crossed = contrast
    if is_incidental or not is_crossed:
        is_different = (ratio >= 1.25 and chance < 0.01) or (ratio >= 1.15 and chance < 0.001)
        is_doubtful = ratio >= 1.06 and chance < (0.02 if is_crossed else 0.001)
    else:
        is_different = ratio >= 1.25 or (ratio >= 1.05 and chance < 0.02)
        is_doubtful = ratio >= 1.08 or (ratio >= 1.03 and chance < 0.05)
    return Verdict.DIFFERENT if is_different else Verdict.DOUBTFUL if is_doubtful else Verdict.ALIKE


def _each_spans_ovens(records: list[Record], levels: Sequence[str]) -> bool:
    pairs = {
        (level, record.condition.temperature_c) for record, level in zip(records, levels, strict=True) if record.time_d
    }
    return min(Counter(level for level, _ in pairs).values(), default=0) >= min(
        len({celsius for _, celsius in pairs}), 2
    )


def parallel_answers() -> list[Answer]:
    return [
        Answer(Message("import.are-materials"), f"--parallel {MATERIALS}"),
        Answer(Message("import.are-specimens"), f"--parallel {SPECIMENS}"),
    ]


def is_series(labels: Iterable[str]) -> bool:
    """Whether labels count up, as 1, 2, 4 or "Ring A", "Ring B" do, and 5171, 5860 do not."""
    found = [_COUNTER.fullmatch(fold(label)) for label in set(labels)]
    if (
        not all(found)
        or any(each and POLYMER.search(each[1]) and each[2].isalpha() for each in found)
        or len({(each[1], each[3]) for each in found if each}) > 1
    ):
        return False
    counts = [int(each[2]) if each[2].isdigit() else ord(each[2]) for each in found if each]
    return max(counts, default=0) - min(counts, default=0) <= 2 * len(counts)


def _are_lots(labels: Collection[str]) -> bool:
    return len(labels) <= 4 and all(re.fullmatch(r"L\d", label) for label in labels)


def settle_names(
    names: list[str], subject: Message, changes: Changes, log: ImportLog, answers: list[Answer]
) -> list[str]:
    """Looks for a factor in the names of specimens or points, as in "old 1" and "new 1". Gives what is left of them."""
    different = set(names)
    for cut in (_FIRST_WORD, _ALL_BUT_COUNTER, _WHOLE) if not is_series(different) or _are_lots(different) else ():
        level_of = {name: found[0] if (found := cut.match(name)) else name for name in different}
        levels = [level_of[name] for name in names]
        count = len(set(level_of.values()))
        is_whole = cut is _WHOLE
        is_worded = count == 2 or all(len(name) > 3 and name.isalpha() for name in different)
        if (
            "" not in level_of.values()
            and 1 < count <= 6
            and (is_worded if is_whole else count < len(different))
            and _each_spans_ovens(changes.everything, levels)
        ):
            is_incidental = all(len(level) < 2 for level in level_of.values()) or (is_whole and count > 2)
            verdict = settle(Labelling(subject, levels, answers if is_whole else [], is_incidental), changes, log)
            if verdict is not Verdict.ALIKE:
                return [""] * len(names) if verdict is Verdict.DIFFERENT and is_whole else names
    return names


def settle_columns(changes: Changes, log: ImportLog) -> None:
    """Tries each column that has not been taken for a condition or a material."""
    records = changes.everything
    fields = by_field(records)
    unexplained = []
    for owners in _candidates(fields).values():
        own, column = next(iter(owners.items()))
        levels = _levels(records, fields, owners)
        labelling = Labelling(
            Message("import.column", header=quoted(column.header)), levels, _answers(own, column, levels)
        )
        _mark(fields, owners, Use(CellRole.QUESTION, Message("import.is-factor")), log)
        use = _settle_column(labelling, column, changes, log)
        _mark(fields, owners, use, log)
        if use.role is CellRole.LEFT_OUT and not (
            is_remarks(column) or INCIDENTAL.search(column.heading.name) or column.role
        ):
            unexplained.append((owners, labelling))
    for owners, labelling in unexplained:
        if not any(record.specimen for record in records) and _follows_specimens(labelling.levels, changes):
            for record, level in zip(records, labelling.levels, strict=True):
                record.specimen = level
            log.note(Topic.SPECIMEN, labelling.subject)
            _mark(fields, owners, _identity(Role.SPECIMEN), log)


def _settle_column(labelling: Labelling, column: Column, changes: Changes, log: ImportLog) -> Use:
    records = changes.everything
    levels = labelling.levels
    different = set(levels) - {""}
    heading = column.heading
    if (
        column.role is None
        and all(
            taken_apart(level)[-1].role is Role.POINT or is_point_label(taken_apart(level)[-1]) for level in different
        )
        and different
    ):
        column = replace(column, heading=replace(heading, role=Role.POINT))
        for record in records:
            record.is_point = True
    is_numbering = bool(NUMBERING.fullmatch(heading.name)) and not heading.unit
    if column.role in (Role.SPECIMEN, Role.POINT) or (is_numbering and len(different) > 4):
        left = settle_names(levels, labelling.subject, changes, log, labelling.answers)
        for record in records if column.role is Role.SPECIMEN and not any(left) else ():
            record.specimen = ""
        levels = left
    elif _is_measured(different, changes, levels):
        return Use(CellRole.LEFT_OUT, Message("import.is-other-property"))
    elif not (is_numbering and is_series(different)):
        is_by_the_way = (
            is_remarks(column)
            or names_quantity(heading)
            or INCIDENTAL.search(heading.name)
            or FIXTURE.search(heading.name)
        )
        labelling.is_incidental = bool(is_by_the_way) or (column.role is Role.GROUP and is_series(different))
        labelling.must_differ = len(different) > 1 and bool(QUANTITY_HEADER.fullmatch(heading.name))
        labelling.is_factor = bool(FACTOR.search(heading.rest) or FACTOR.search(heading.name))
        if settle(labelling, changes, log) is Verdict.DIFFERENT:
            return _identity(Role.MATERIAL)
    if column.role in (Role.SPECIMEN, Role.POINT, Role.GROUP):
        return _identity(column.role)
    return Use(CellRole.LEFT_OUT, Message("import.is-no-factor"))


def _identity(role: Role) -> Use:
    return Use(CellRole.IDENTITY, Message("import.is-condition", role=role.value))


def is_point_label(heading: Heading) -> bool:
    return (heading.role is Role.POINT and heading.is_label) or bool(re.fullmatch(r"[Pp] ?\d+", heading.text))


def _is_measured(different: set[str], changes: Changes, levels: list[str]) -> bool:
    """Whether a column's numbers vary as measured values do, and not as the levels of a comparison."""
    values = [rough_value(level) for level in different]
    if None in values or _are_labels(different):
        return False
    sizes = sorted(abs(value) for value in values if value is not None)
    contrast = changes.contrast(levels) if len(sizes) <= 4 else None
    return contrast is None or not contrast.is_crossed or (sizes[-1] < 1.05 * sizes[0] and not sizes[0].is_integer())


def _candidates(fields: dict[Field, list[Record]]) -> dict[Hashable, dict[Field, Column]]:
    """Gives each such column, by its header, in every table that has it."""
    found: dict[Hashable, dict[Field, Column]] = defaultdict(dict)
    for own in fields:
        dates = {column.index for column in date_columns(own.table)}
        for column in own.stubs.columns:
            is_given = any(column in columns_named(own.table.columns, name) for name in own.table.hints.roles)
            is_key = column in own.sources.values() and not first_words(own, column)
            is_summary = STATISTIC.search(column.heading.rest) or column.heading.statistic
            is_open = column.role in _ROLES or column.label.role is Role.IGNORED
            # Unexplained numbers after the readings may be more of them, and are seen to with the leftovers.
            is_beyond = column.index > own.column.index and not column.role and not _is_coarse(own, column)
            if is_open and not (is_key or is_summary or is_given or is_beyond or column.index in dates):
                found[column.heading.name or column.label.rest or column.index - own.stubs.columns[0].index][own] = (
                    column
                )
    return found


def first_words(own: Field, column: Column) -> bool:
    """Whether a column that gave a condition says more than that."""
    return any(not is_number(cell) and label_of(cell).rest for cell in first_cells(own.table, column))


def _is_coarse(own: Field, column: Column) -> bool:
    cells = first_cells(own.table, column)
    return not all(map(is_number, cells)) or (3 * len(set(cells)) <= len(cells) and not own.column.quantity)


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


def _answers(own: Field, column: Column, levels: list[str]) -> list[Answer]:
    reference = own.table.reference(column)
    materials, specimens = parallel_answers()
    answers = [materials]
    if column.role is None and not any(stub.role is Role.SPECIMEN for stub in own.stubs.columns):
        specimens = specimens._replace(options=f"--column specimen={reference}")
    answers.append(specimens)
    words = list(dict.fromkeys(filter(None, levels)))
    if 1 < len(words) <= 4 and all(can_be_typed(word) and not word.isdigit() for word in words):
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
