"""Parallel readings that keep to separate sets, whatever their labels say."""

from daq.services.importer.account import CellRole, Use
from daq.services.importer.checks.changes import Changes
from daq.services.importer.checks.levels import SPECIMENS, parallel_answers
from daq.services.importer.import_log import ImportLog
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.questions import Question
from daq.services.importer.readings.records import mark
from daq.text.message import Message

_SEPARATE = 4.5  # standard deviations; the best split of one population gives 2 to 3
_UNLIKE = 1.2


def check_populations(changes: Changes, log: ImportLog) -> None:
    """Asks about, or warns of, parallel readings that keep to a higher and a lower set, whatever their labels say."""
    records = changes.everything
    if records[0].table.hints.parallel == SPECIMENS:
        return
    split = changes.split()
    if split is None or split.separation < _SEPARATE or split.ratio < _UNLIKE:
        return
    low, high = split.example
    per_cent = 100 * (split.ratio - 1)
    # Two specimens can differ a good deal by chance. Two sets of them cannot.
    if split.ratio < (2 if split.smaller < 2 else 1.3):
        log.warn(
            "pooled-levels",
            Message("import.doubtful-populations", low=low.place(), high=high.place(), per_cent=per_cent),
        )
        return
    mark([low, high], Use(CellRole.QUESTION, Message("import.is-parallel")), log)
    answers = [parallel_answers()[1]]
    names = {record.specimen for record in records}
    keys = [column for column in low.field.stubs.having(Role.SPECIMEN) if len(names) == 2]
    answers += [
        parallel_answers()[0]._replace(options=f"--column material={low.table.reference(key)}") for key in keys[:1]
    ]
    raise Question(
        Message("import.separate-populations", low=low.place(), high=high.place(), per_cent=per_cent), *answers
    )
