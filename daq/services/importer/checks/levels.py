"""Whether the levels of a label may be pooled, are materials of their own, or need a question."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.checks.changes import Changes, Contrast
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.headings import fold
from daq.services.importer.layout.vocabulary import (
    FACTOR,
    POLYMER,
)
from daq.services.importer.questions import Answer, Question
from daq.services.importer.readings.records import Record, mark
from daq.text.message import Message

MATERIALS = "materials"
SPECIMENS = "specimens"
FIRST = "first"
_MOST_LEVELS = 12
_MOST_RATIO = 4.0
_COUNTER = re.compile(r"(.*?)(\d+|(?<![a-z])[a-z](?![a-z]))([^\da-z]*)")
_FIRST_WORD = re.compile(r"[^ _-]+")
_ALL_BUT_COUNTER = re.compile(r".*?(?=[ #_.-]*(?:\d+|(?<![A-Za-z])[A-Za-z])[#号]?$)")
_ALL_BUT_LAST_WORD = re.compile(r".+(?=[ _-][^ _-]+$)")
_WHOLE = re.compile(".*")
_A_TIME = re.compile(r"(?<![\w-])\d+(?:[.,]\d+)? ?(?:(?:min|minutes|h|hrs?|hours?|d|days?)\b|分|小时)")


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
    is_factor = is_crossed and (labelling.is_factor or all(FACTOR.search(fold(name)) for name in names))
    by_numbers = _verdict(contrast, is_incidental=labelling.is_incidental)
    verdict = Verdict.DIFFERENT if labelling.must_differ or are_times or is_factor else by_numbers
    if verdict is Verdict.ALIKE or (parallel == SPECIMENS and by_numbers is not Verdict.DIFFERENT):
        return Verdict.ALIKE
    if parallel == SPECIMENS:
        verdict = Verdict.DOUBTFUL  # as the user says, but not in silence
    subject, listing = labelling.subject, listed(map(quoted, names))
    per_cent = 100 * (max(contrast.ratio, contrast.in_ovens) - 1) if contrast else 0.0
    if parallel != MATERIALS and verdict is Verdict.DOUBTFUL:
        log.warn("pooled-levels", Message("import.doubtful-levels", subject=subject, names=listing, per_cent=per_cent))
        return verdict
    if parallel != MATERIALS:
        # A level that is a fraction of the others may be their scatter, and of two recovery times only one is meant.
        is_plain = contrast is not None and contrast.ratio < _MOST_RATIO and not are_times and all(names)
        is_shown = is_factor or (by_numbers is Verdict.DIFFERENT and not (len(names) > 2 and is_series(names)))
        if not (is_plain and is_shown and _each_spans_ovens(records, labelling.levels)):
            path = records[0].table.sheet.path
            mark(changes.records, Use(CellRole.QUESTION, Message("import.is-parallel")), log)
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
    ratio, chance, in_ovens, is_crossed = contrast
    if is_incidental or not is_crossed:
        is_different = (ratio >= 1.25 and chance < 0.01) or (ratio >= 1.15 and chance < 0.001)
        is_doubtful = ratio >= 1.06 and chance < (0.02 if is_crossed else 0.001)
    else:
        is_different = ratio >= 1.25 or in_ovens >= 1.3 or (ratio >= 1.05 and chance < 0.02)
        is_doubtful = ratio >= 1.08 or in_ovens >= 1.12 or (ratio >= 1.03 and chance < 0.05)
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
    cuts = _FIRST_WORD, _ALL_BUT_COUNTER, _ALL_BUT_LAST_WORD, _WHOLE
    for cut in cuts if not is_series(different) or _are_lots(different) else ():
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
