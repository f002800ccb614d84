"""Finding a date whose year was mistyped, by the age that it gives."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import pairwise

from daq.services.importer.account import CellRole, Use
from daq.services.importer.dates.fields import DateField
from daq.services.importer.import_log import ImportLog
from daq.services.importer.layout.given_rows import given_roles, row_options
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.questions import Answer, Question
from daq.text.message import Message

_YEAR_D = 365.25
_LEAP_D = 1  # by which calendar years differ from that
_LONGEST_STEP = 3  # from one age to the next, as a factor
_FEWEST_AGES = 3
_WIDEST_GAP_D = 250  # between neighbours; a wider one takes nearly any age in some year


def question_wrong_year(
    table: Table, dates: Sequence[DateField], ages: Mapping[int, float], series: Mapping[int, Hashable], log: ImportLog
) -> None:
    """Asks about an age that breaks the run of its series, and would suit it in another year. Both are by row."""
    runs: dict[Hashable, dict[float, list[int]]] = {}
    every: dict[float, list[int]] = {}
    for number, age in ages.items():
        for run in (runs.setdefault(series[number], {}), every) if age > 0 else ():
            run.setdefault(age, []).append(number)
    # Where each specimen is measured only once or twice, the table as a whole is the run.
    for run in [run for run in runs.values() if len(run) >= _FEWEST_AGES] or [every]:
        for age, likelier in _slips(list(run)):
            given = given_roles(table, table.rows)
            if rows := [number for number in every[age] if given.get(number) != Role.SPECIMEN]:
                asked = Use(CellRole.QUESTION, Message("dates.use-odd-age"))
                for each in dates:
                    log.account.mark(table.sheet, rows, each.main.index, asked)
                raise Question(
                    Message("dates.wrong-year", place=table.sheet.place(rows[0]), days=age, likelier=round(likelier)),
                    Answer(Message("dates.year-is-right"), row_options(Role.SPECIMEN, table.sheet, rows)),
                    Answer(Message("dates.year-is-unknown"), row_options(Role.IGNORED, table.sheet, rows)),
                )


def _slips(ages: list[float]) -> Iterator[tuple[float, float]]:
    """Gives each odd one of different ages in the order of their rows, with the age that another year makes of it."""
    if len(ages) < _FEWEST_AGES:
        return
    shortest, *_, second, longest = [min(ages), *sorted(ages)]
    if longest > _LONGEST_STEP * second:
        yield from _moved(longest, max(shortest / _LONGEST_STEP, 3 * _LEAP_D), _LONGEST_STEP * second)
    for run in (ages, ages[::-1]):
        fall = next((at for at, (one, after) in enumerate(pairwise(run)) if after < one), None)
        for at in () if fall is None else (fall, fall + 1):
            others = [0.0, *run[:at], *run[at + 1 :]]
            low, high = [*others, _LONGEST_STEP * others[-1]][at : at + 2]
            if others == sorted(others) and high - low < _WIDEST_GAP_D:
                yield from _moved(run[at], low, high)


def _moved(age: float, low: float, high: float) -> Iterator[tuple[float, float]]:
    """Gives the age with its likelier value, if whole years bring it between `low` and `high`."""
    years = round((age - (low + high) / 2) / _YEAR_D)
    if years and low - _LEAP_D < age - years * _YEAR_D < high + _LEAP_D:
        yield age, age - years * _YEAR_D
