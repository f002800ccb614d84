"""Parallel readings that keep to separate sets, whatever their labels say."""

from collections import Counter
from statistics import median

from daq.services.importer.account import CellRole, Use
from daq.services.importer.checks.arithmetic import resolution_of
from daq.services.importer.checks.changes import Changes
from daq.services.importer.checks.levels import FIRST, SPECIMENS, parallel_answers
from daq.services.importer.import_log import ImportLog, Topic
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.questions import Answer, Question
from daq.services.importer.readings.records import Record, mark, without
from daq.text.message import Message

_SEPARATE = 4.5  # standard deviations; the best split of one population gives 2 to 3
_UNLIKE = 1.2


def only_the_first(records: list[Record], log: ImportLog) -> list[Record]:
    """Keeps the first reading of each temperature and time, if the user has asked for that."""
    if not records or records[0].table.hints.parallel != FIRST:
        return records
    first = {(each.condition, each.time_d, each.factors): each for each in reversed(records)}
    others = without(records, first.values())
    mark(others, Use(CellRole.LEFT_OUT, why := Message("import.is-not-first")), log)
    log.note(Topic.LEFT_OUT, Message("import.summary-columns", headers=f"{len(others):,}", why=why))
    return without(records, others)


def check_populations(changes: Changes, log: ImportLog) -> None:
    """Asks about, or warns of, parallel readings that keep to a higher and a lower set."""
    _warn_of_copies(changes, log)
    split = changes.split()
    if split is None or split.separation < _SEPARATE or split.ratio < _UNLIKE:
        return
    low, high = split.example
    per_cent = 100 * (split.ratio - 1)
    # Two specimens can differ a good deal by chance. Two sets of them cannot.
    if split.ratio < (2 if split.smaller < 2 else 1.3) or low.table.hints.parallel == SPECIMENS:
        doubt = Message("import.doubtful-populations", low=low.place(), high=high.place(), per_cent=per_cent)
        log.warn_once("pooled-levels", doubt)
        return
    mark([low, high], Use(CellRole.QUESTION, Message("import.is-parallel")), log)
    materials, specimens = parallel_answers()
    answers = [Answer(Message("import.only-the-first"), f"--parallel {FIRST}")] if split.smaller < 2 else []
    if len({record.specimen for record in changes.records}) == 2 and (keys := low.field.stubs.having(Role.SPECIMEN)):
        answers.append(materials._replace(options=f"--column material={low.table.reference(keys[0])}"))
    problem = Message("import.separate-populations", low=low.place(), high=high.place(), per_cent=per_cent)
    raise Question(problem, *answers, specimens)


def _warn_of_copies(changes: Changes, log: ImportLog) -> None:
    """Finds unnamed readings that come in exact pairs, though they are given to three figures or more."""
    records = changes.records[:20_000]
    if len(records) >= 12 and not any(record.specimen or record.is_point for record in records):
        counts = Counter(zip(changes.inspections.tolist(), (record.value for record in records), strict=False))
        is_fine = median(abs(record.value) for record in records) > 100 * resolution_of(each.value for each in records)
        if is_fine and sum(count == 2 for count in counts.values()) >= 0.9 * len(counts):
            log.warn("repeated-rows", Message("import.pasted-twice", place=records[-1].place()))
