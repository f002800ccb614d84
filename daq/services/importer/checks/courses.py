"""Numbers that do not fit the course of their own series: zeros for no reading, and intervals for ages."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable
from itertools import pairwise
from statistics import median

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.checks.arithmetic import resolution_of
from daq.services.importer.import_log import ImportLog, Topic, rows_listed
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.questions import Answer, Question
from daq.services.importer.readings.records import Record, mark, without
from daq.text.message import Message

_CODES = (-9999, -999, -99, 999, 9999)  # which instruments and people write for no reading
_NEVER_ZERO = (Role.THICKNESS, Role.FORCE, Role.RETENTION, Role.FORCE_RETENTION)
_MOSTLY = 0.85


def without_placeholders(records: list[Record], role: Role | None, log: ImportLog) -> list[Record]:
    """Leaves out zeros that the user has said are no readings, and asks about those that look so."""
    missing = records[0].table.hints.missing
    zeros = [record for record in records if record.value == 0 and (record.time_d or role in _NEVER_ZERO)]
    if "0" in missing and zeros:
        mark(zeros, Use(CellRole.LEFT_OUT, Message("import.is-missing")), log)
        log.note(Topic.LEFT_OUT, Message("import.zeros-left-out", count=len(zeros)))
        return without(records, zeros)
    if "none" in missing:
        return records
    suspects = zeros if role in _NEVER_ZERO or not zeros else _unlikely(zeros, records)
    if suspects and _are_impossible(suspects, records, role):
        mark(zeros, Use(CellRole.LEFT_OUT, Message("import.is-impossible-zero")), log)
        rows = rows_listed(record.row for record in zeros)
        log.warn("zeros-left-out", Message("import.impossible-zeros", count=len(zeros), rows=rows))
        return without(records, zeros)
    if not suspects and (coded := [record for record in records if record.value in _CODES]):
        usual = median(abs(record.value) for record in records)
        suspects = [record for record in coded if record.value == coded[0].value and abs(record.value) > 5 * usual]
    if suspects:
        mark(suspects, Use(CellRole.QUESTION, Message("import.is-placeholder")), log)
        number = f"{suspects[0].value + 0:g}"
        rows = rows_listed(record.row for record in suspects)
        problem = Message("import.zeros", place=suspects[0].place(), rows=rows)
        raise Question(
            Message("import.placeholder", place=suspects[0].place(), number=number) if suspects[0].value else problem,
            Answer(Message("import.stands-for-no-reading", number=number), f"--missing {number}"),
            Answer(Message("import.was-measured"), "--missing none"),
        )
    return records


def _are_impossible(zeros: list[Record], records: list[Record], role: Role | None) -> bool:
    """Whether the zeros cannot have been measured. Set does not go back to nothing, nor come back what has gone."""
    if role is Role.THICKNESS:
        return True
    spans: dict[Hashable, list[float]] = defaultdict(list)
    for record in records:
        if record.value and record.time_d > 0:
            spans[record.condition, record.factors].append(record.time_d)
    ends = {key: (min(days), max(days)) for key, days in spans.items()}
    if role is Role.SET:
        return any(ends.get((each.condition, each.factors), (math.inf,))[0] <= each.time_d for each in zeros)
    return all(each.time_d <= ends.get((each.condition, each.factors), (0, 0))[1] for each in zeros)


def _unlikely(zeros: list[Record], records: list[Record]) -> list[Record]:
    """Gives the zeros at which the same oven's other readings lead one to expect far more."""
    values = [record.value for record in records if record.value]
    if not values:
        return []
    least = max(10 * resolution_of(values), 0.08 * max(map(abs, values)))
    courses: dict[Hashable, dict[float, list[float]]] = defaultdict(lambda: defaultdict(list))
    for record in records:
        if record.value and record.time_d > 0:
            courses[record.condition, record.factors][record.time_d].append(record.value)

    def expected(zero: Record) -> float:
        course = courses[zero.condition, zero.factors]
        if not course:
            return 0.0
        days = min(course, key=lambda days: abs(days - zero.time_d))
        return abs(median(course[days])) * min(math.sqrt(zero.time_d / days), 1)

    return [zero for zero in zeros[:2000] if not math.isnan(zero.time_d) and expected(zero) > least]


def check_for_intervals(records: list[Record]) -> None:
    """Asks about times that stand still while the readings go steadily on, as the lengths of stays do."""
    key = records[0].field.sources.get(Role.TIME)
    table = records[0].table
    if key is None or key.role is Role.INTERVAL or key.is_given:
        return
    series: dict[Hashable, list[Record]] = defaultdict(list)
    for record in records[:5000]:
        if record.time_d > 0 and not record.is_point:
            series[record.field, record.condition, record.factors, record.specimen].append(record)
    courses = (own[::-1] if _is_newest_first(own) else own for own in series.values() if len(own) > 3)
    pairs = [pair for own in courses for pair in pairwise(own)]
    still = [later.value - earlier.value for earlier, later in pairs if later.time_d <= earlier.time_d]
    moving = [later.value - earlier.value for earlier, later in pairs if later.time_d > earlier.time_d]
    if len(still) < 6:
        return
    sign = math.copysign(1, median(still))
    is_steady = all(sum(sign * step > 0 for step in steps) >= _MOSTLY * len(steps) for steps in (still, moving))
    # Replicates in rising order come in equal numbers, and are closer together than inspections are.
    counts = {count for own in series.values() for count in Counter(each.time_d for each in own).values()}
    are_replicates = bool(moving) and (len(counts) == 1 or sign * median(still) < 0.4 * sign * median(moving))
    if is_steady and not are_replicates:
        reference = table.reference(key)
        raise Question(
            Message("import.times-stand-still", place=table.sheet.place(header=key.header), header=quoted(key.header)),
            Answer(Message("import.are-intervals"), f"--column interval={reference}"),
            Answer(Message("import.are-ages"), f"--column time={reference}"),
        )


def _is_newest_first(series: list[Record]) -> bool:
    times = [record.time_d for record in series]
    return times == sorted(times, reverse=True) and len(set(times)) > 2
