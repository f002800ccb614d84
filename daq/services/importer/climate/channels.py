"""Which column of a climate file holds the temperature, or which two its daily extremes."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto
from statistics import median

from config.errors import InputError
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import as_number, is_number, rough_value
from daq.services.importer.cells.sheet import column_letter, quoted
from daq.services.importer.cells.units import TEMPERATURE_C
from daq.services.importer.climate import words
from daq.services.importer.dates.fields import sample
from daq.services.importer.import_log import ImportLog, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import fold
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.questions import Answer, Question
from daq.text.message import Message

_MOST_ANSWERS = 8
_ROWS_LOOKED_AT = 400
_LEAST_DAILY_SWING = 6.0  # K; two sensors in one store are seldom so far apart


class Kind(Enum):
    """What a column of temperatures says of each period."""

    PLAIN = auto()
    MEAN = auto()
    HIGHEST = auto()
    LOWEST = auto()


@dataclass(frozen=True)
class Channels:
    """The columns that give the temperature. Where `main` is empty, the middle of the `extremes` serves."""

    main: Column | None
    extremes: list[Column] = field(default_factory=list)  # none, or the highest and the lowest
    others: list[Column] = field(default_factory=list)  # further sensors, which are not used

    @property
    def columns(self) -> list[Column]:
        return [*([self.main] if self.main else []), *self.extremes]


def kind_of(column: Column) -> Kind:
    return kind_named(column.heading.text)


def kind_named(text: str) -> Kind:
    header = fold(text)
    kinds = {Kind.HIGHEST: words.HIGHEST, Kind.LOWEST: words.LOWEST, Kind.MEAN: words.MEAN}
    return next((kind for kind, pattern in kinds.items() if pattern.search(header)), Kind.PLAIN)


def named_columns(table: Table, names: list[str]) -> list[Column]:
    """Gives the columns that the user's last name fits: by the whole header, without its unit, or by the letter."""
    for name in reversed(names):
        exact = [column for column in table.columns if column.heading.text == name.strip()]
        fitting = exact or [column for column in table.columns if column.answers_to(name)]
        if found := fitting or [column for column in table.columns if column_letter(column.index) == name]:
            return found
    return []


def temperature_columns(table: Table) -> list[Column]:
    """Finds each column that has numbers and may hold the air's temperature."""
    columns = [column for column in table.columns if column.role is not Role.IGNORED]
    found = [column for column in columns if _says_temperature(table, column)]
    if not found and any(words.TEMPERATURE.search(fold(row.text())) for row in table.titles):
        found = [c for c in columns if kind_of(c) is not Kind.PLAIN and not _is_something_else(c)]
    return [column for column in found if any(is_number(row.cell(column.index)) for row in table.rows)]


def _is_something_else(column: Column) -> bool:
    header = fold(column.heading.text)
    has_degrees = column.heading.dimension is TEMPERATURE_C or words.UNIT.search(header)
    return bool(words.NOT_THE_AIR.search(header) or (words.NOT_UNLESS_IN_DEGREES.search(header) and not has_degrees))


def _says_temperature(table: Table, column: Column) -> bool:
    header = fold(column.heading.text)
    if _is_something_else(column):
        return False
    if column.role in (Role.TEMPERATURE, Role.LOW, Role.CLIMATE) or column.heading.dimension is TEMPERATURE_C:
        return True
    numbers = filter(None, map(as_number, sample(table, column)[:3]))
    is_in_degrees = any(TEMPERATURE_C.conversion(number.unit) for number in numbers)
    return bool(words.TEMPERATURE.search(header) or words.UNIT.search(header) or is_in_degrees)


def choose_channels(table: Table, names: list[str], log: ImportLog) -> Channels:
    """Picks the temperature: the user's, a mean or plain one, or the middle of the highest and lowest."""
    found = temperature_columns(table)
    highest, lowest = ([column for column in found if kind_of(column) is kind] for kind in (Kind.HIGHEST, Kind.LOWEST))
    extremes = [*highest, *lowest] if len(highest) == len(lowest) == 1 else []
    central = [column for column in found if column not in (*highest, *lowest)]
    pair = [column for name in names[-2:] for column in named_columns(table, [name])]
    are_named = {kind_of(column) for column in pair} == {Kind.HIGHEST, Kind.LOWEST}
    if len(pair) == 2 and (are_named or (len(names) > 1 and _are_far_apart(table, pair))):
        return _with_units(table, Channels(None, pair))
    if named := named_columns(table, names):
        best = named[:1] if len({column.header for column in named}) == 1 else named
    elif central:
        best = _likeliest(central)
    elif extremes:
        return _with_units(table, Channels(None, extremes))
    elif not found:
        if empty := [column for column in table.columns if _says_temperature(table, column)]:
            raise InputError(Message("import.empty-climate", place=table.sheet.place(header=empty[0].header)))
        headers = listed(quoted(column.header) for column in table.columns if column.heading.text)
        raise InputError(Message("import.no-climate-temperature", place=table.place(), headers=headers))
    elif not highest:
        problem = Message("climate.only-lowest", place=table.sheet.place(table.header.number, lowest[0].header))
        raise Question(problem, *(_answer(table, Message("climate.use-all-the-same"), each) for each in lowest))
    else:
        best = highest
    if len(best) > 1:
        asked = Use(CellRole.QUESTION, Message("climate.use-one-of-several"))
        for column in best:
            log.account.mark(table.sheet, (row.number for row in table.rows), column.index, asked)
        answers = [_answer(table, Message("climate.is-the-store", column=named_in(c)), c) for c in best[:_MOST_ANSWERS]]
        if len(best) == 2 and _are_far_apart(table, best):
            answers.insert(0, Answer(Message("climate.are-extremes"), " ".join(each.options for each in answers)))
        raise Question(Message("climate.several-columns", place=table.place(), count=len(best)), *answers)
    is_the_only_sensor = kind_of(best[0]) is Kind.MEAN or (central in ([], best) and best[0] not in extremes)
    others = [column for column in central if column.index != best[0].index and kind_of(column) is kind_of(best[0])]
    return _with_units(table, Channels(best[0], extremes if is_the_only_sensor else [], others))


def _are_far_apart(table: Table, pair: list[Column]) -> bool:
    """Whether one column is always well above the other, as a day's highest temperature is above its lowest."""
    if pair[0].header == pair[1].header:
        return False
    values = ([rough_value(row.cell(column.index)) for column in pair] for row in table.rows[:_ROWS_LOOKED_AT])
    gaps = [one - other for one, other in values if one is not None and other is not None]
    return len(gaps) > 2 and min(gaps) * max(gaps) >= 0 and abs(median(gaps)) >= _LEAST_DAILY_SWING


def _likeliest(columns: list[Column]) -> list[Column]:
    """Prefers a header that names the air or the store, then one that says no more than temperature, then a mean."""
    with_units = [column for column in columns if _unit_in_header(column)] or columns
    of_air = [column for column in with_units if column.role is Role.CLIMATE]
    best = of_air or [column for column in with_units if column.role is Role.TEMPERATURE] or with_units
    return [column for column in best if kind_of(column) is Kind.MEAN] or best


def named_in(column: Column) -> Message:
    return Message("climate.lettered-column", letter=column_letter(column.index), header=quoted(column.header))


def _answer(table: Table, meaning: Message, column: Column) -> Answer:
    return Answer(meaning, f"--column climate={table.reference(column)}")


def _unit_in_header(column: Column) -> str:
    return column.heading.unit if column.heading.dimension is TEMPERATURE_C else unit_in(column.heading.text)


def unit_in(text: str) -> str:
    found = words.UNIT.search(fold(text))
    return "".join(found.groups("")).upper() if found else ""


def _with_units(table: Table, channels: Channels) -> Channels:
    """Gives each column the unit in its header, however a logger spells it, or else the one in the preamble."""
    titles = [row.text() for row in (*table.titles, *table.opening)]
    stated = {unit_in(title) for title in titles if words.NAMES_THE_UNIT.search(fold(title))} - {""}
    fallback = stated.pop() if len(stated) == 1 and not table.hints.units else ""

    def with_unit(column: Column) -> Column:
        unknown = column.heading.unit if kind_of(column) is Kind.PLAIN and len(column.heading.unit) < 4 else ""
        return replace(column, heading=replace(column.heading, unit=_unit_in_header(column) or unknown or fallback))

    main = channels.main and with_unit(channels.main)
    return Channels(main, list(map(with_unit, channels.extremes)), list(map(with_unit, channels.others)))
