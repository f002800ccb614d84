"""Materials, lots, humidities and specimens that are named in headers, titles or any other label."""

import re
from collections.abc import Callable, Iterator, Sequence

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.import_log import ImportLog, Topic
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import Heading, fold
from daq.services.importer.layout.keys import first_cells
from daq.services.importer.layout.table import Section
from daq.services.importer.layout.vocabulary import POLYMER, Role
from daq.services.importer.readings.conditions import Field
from daq.services.importer.readings.records import Record, by_field
from daq.services.importer.readings.rows import is_remarks
from daq.services.importer.readings.stubs import label_of
from daq.text.message import Message

_SUFFIX = re.compile(r"[- ]?(\d+)[a-z]?$", re.IGNORECASE)
_NUMBER_IN_LOT = re.compile(r"(?<=.)[-/.] ?[A-Za-z#]?\d{1,2}$")  # as in "Lot 7-2"
_HARDNESS_GRADES = range(40, 100, 5)
_FIELDS = {Role.MATERIAL: "material", Role.LOT: "lot", Role.HUMIDITY: "humidity_percent"}
_Name = str | float | None


def take_up_names(records: list[Record], log: ImportLog) -> None:
    """Gives records the names that their labels mention, where no column does and the labels differ in them."""
    fields = by_field(records)
    factors = {record.factors for record in records}
    for role in (Role.MATERIAL, Role.LOT, Role.HUMIDITY):
        in_columns = {getattr(each, _FIELDS[role]) for each in factors} - {"", None}
        if len(in_columns) > 1 or not any(_is_named(own, role) for own in fields):
            continue
        named = {own: list(_names(own, rows, role)) for own, rows in fields.items()}
        short = _without_serials({name for names in named.values() for name in names if name is not None})
        if len(set(short.values())) < 2:
            continue
        for own, rows in fields.items():
            own.fixed[role] = short.get(_in_label(own.column.heading, role))
            for record, name in zip(rows, named[own], strict=True):
                if name is not None:
                    record.factors = record.factors._replace(**{_FIELDS[role]: short[name]})  # type: ignore[arg-type]
            _note(own, rows, role, log)
    _take_up_titled(records, log)


def _is_named(own: Field, role: Role) -> bool:
    names = [_in_label(own.column.heading, role), *(_in_title(section, role) for section in own.table.sections)]
    return any(name is not None for name in names) or _naming_column(own, role) is not None


def _in_label(heading: Heading, role: Role) -> _Name:
    return heading.humidity_percent if role is Role.HUMIDITY else dict(heading.names).get(role)


def _in_title(section: Section, role: Role) -> _Name:
    return section.humidity_percent if role is Role.HUMIDITY else section.labels.get(role)


def _naming_column(own: Field, role: Role) -> Column | None:
    for column in own.stubs.columns:
        if column.role in (None, Role.SPECIMEN, Role.GROUP) and not is_remarks(column):
            cells = first_cells(own.table, column)
            if 2 * sum(isinstance(cell, str) and _in_label(label_of(cell), role) is not None for cell in cells) > len(
                cells
            ):
                return column
    return None


def _names(own: Field, records: Sequence[Record], role: Role) -> Iterator[_Name]:
    in_header = _in_label(own.column.heading, role)
    column = _naming_column(own, role) if in_header is None else None
    for record in records:
        in_row = _in_label(label_of(record.cells.cell(column.index)), role) if column else in_header
        if column and column.role is Role.SPECIMEN and role is Role.LOT and isinstance(in_row, str):
            in_row = _NUMBER_IN_LOT.sub("", in_row)
        yield _in_title(record.section, role) if in_row is None else in_row


def _without_serials(names: set[str | float]) -> dict[_Name, str | float]:
    """Tells grades, as in NBR-70 and NBR-90, from the numbers of specimens, as in NBR-01 and NBR-02."""
    suffixes = {name: _SUFFIX.search(name) for name in names if isinstance(name, str) and POLYMER.fullmatch(fold(name))}
    are_grades = all(int(found[1]) in _HARDNESS_GRADES for found in suffixes.values() if found)
    short: dict[_Name, str | float] = {name: name for name in sorted(names, key=str)}
    if not (are_grades and all(suffixes.values())):
        short.update((name, _SUFFIX.sub("", name)) for name in suffixes)
    spellings: dict[str, str | float] = {}
    return {name: spellings.setdefault(fold(str(each)), each) for name, each in short.items()}


def _note(own: Field, records: list[Record], role: Role, log: ImportLog) -> None:
    topic = Topic.HUMIDITY if role is Role.HUMIDITY else Topic.MATERIAL
    if _in_label(own.column.heading, role) is not None:
        log.note(topic, Message("import.from-headers"))
    elif column := _naming_column(own, role):
        header = quoted(column.header)
        log.use(column.header)
        log.note(topic, Message("import.column", header=header))
        use = Use(CellRole.IDENTITY, Message("import.is-condition", role=role.value))
        log.account.mark(own.table.sheet, (record.row for record in records), column.index, use)
        if column.role is Role.SPECIMEN and role is Role.MATERIAL:
            log.warn("materials-inferred", Message("import.specimens-are-materials", header=header))
            _forget_specimens(records, lambda record: fold(record.specimen) == fold(record.factors.material))
    else:
        log.note(topic, Message("import.from-titles"))


def _forget_specimens(records: list[Record], is_no_specimen: Callable[[Record], bool]) -> None:
    for record in filter(is_no_specimen, records):
        record.specimen = ""


def _take_up_titled(records: list[Record], log: ImportLog) -> None:
    """Takes specimens and ovens from the titles, where blocks at one temperature differ in them."""
    blocks = {(record.section, record.condition.temperature_c) for record in records}
    for role in (Role.SPECIMEN, Role.POINT, Role.GROUP):
        names = {(celsius, section.labels.get(role)) for section, celsius in blocks}
        if len(names) == len({celsius for celsius, _ in names}) or any(name is None for _, name in names):
            continue
        log.note(Topic.GROUP if role is Role.GROUP else Topic.SPECIMEN, Message("import.from-titles"))
        for record in records:
            name = record.section.labels[role]
            if role is Role.GROUP:
                record.condition = record.condition._replace(group=f"{record.condition.group} {name}".strip())
            elif role is Role.SPECIMEN:
                record.is_point = record.is_point or bool(record.specimen)
                record.specimen = name
            else:
                record.is_point = True
