"""Which columns hold the property that a limit names."""

from dataclasses import dataclass, replace

from config.errors import InputError
from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.cells.units import FORCE_N, LENGTH_MM, SHARE
from daq.services.importer.import_log import listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import fold, parse_heading, unit_mentioned
from daq.services.importer.layout.keys import headers, temperature_columns, time_columns, value_columns
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.titles import quantities_named, titled_quantity
from daq.services.importer.layout.vocabulary import MEASURES, STATISTIC_LETTERS, Role
from daq.services.importer.readings.values import RAW_DIMENSIONS
from daq.text.message import Message

# What can answer to each name, best first.
SOURCES = {
    "set": (Role.SET, Role.RETENTION, Role.THICKNESS),
    "retention": (Role.RETENTION, Role.SET, Role.THICKNESS),
    "thickness": (Role.THICKNESS, Role.SET, Role.RETENTION),
    "force": (Role.FORCE_RETENTION, Role.FORCE),
}
SERIES_NAMES = {
    Role.SET: "set",
    Role.THICKNESS: "set",
    Role.RETENTION: "retention",
    Role.FORCE: "force",
    Role.FORCE_RETENTION: "force",
}


@dataclass(frozen=True)
class Property:
    """A property that a limit names, with the columns that hold it in each table."""

    name: str
    role: Role | None  # None for a property that is neither set nor force
    columns: list[tuple[Table, list[Column]]]

    @property
    def first_column(self) -> Column:
        return self.columns[0][1][0]


def find_property(tables: list[Table], name: str, *, prefer_raw: bool = False) -> Property:
    """Finds the columns that hold a property. With `prefer_raw`, thickness and force go before set and retention."""
    offered = [(table, _named_columns(table)) for table in tables]
    everything = [column for _, columns in offered for column in columns]
    roles = {column.role for column in everything}
    if fold(name) in SOURCES:
        sources = sorted(SOURCES[fold(name)], key=lambda role: prefer_raw and role not in RAW_DIMENSIONS)
        role = next((role for role in sources if role in roles), None)
        found = role is not None
    else:
        match = next((column for column in everything if column.answers_to(name)), None)
        asked = parse_heading(name).role
        role = asked if asked in roles else None
        if match:
            role = match.role
        found = bool(match or role)
    if not found:
        raise InputError(_not_found(tables, everything, name))
    chosen = [
        (table, _without_averages([c for c in columns if c.role is role and (role or c.answers_to(name))]))
        for table, columns in offered
    ]
    return Property(SERIES_NAMES[role] if role else name, role, [pair for pair in chosen if pair[1]])


def is_unnamed(table: Table) -> bool:
    """Whether the table has columns such as "90 °C", and nothing says what they hold."""
    return bool(_label_columns(value_columns(table))) and not any(column.role for column in _named_columns(table))


def limit_examples(tables: list[Table]) -> Message:
    """Lists the limits that this file could take, or else a common one."""
    columns = [column for table in tables for column in _named_columns(table)]
    return _examples(columns) if columns else listed(["--limit set=30%"])


def _examples(columns: list[Column]) -> Message:
    usual = {"set": "set=30%", "retention": "retention=70%", "force": "force=80%"}
    examples = [usual[SERIES_NAMES[column.role]] for column in columns if column.role]
    others = [f"{c.header if c.heading.temperature_c is None else c.heading.name}=LEVEL" for c in columns if not c.role]
    return listed(f"--limit {quoted(example) if ' ' in example else example}" for example in examples or others)


def _not_found(tables: list[Table], offered: list[Column], name: str) -> Message:
    table = max(tables, key=lambda table: len(table.rows))
    if is_unnamed(table) and not any(column.role for column in offered):
        return Message("import.unnamed-quantity", place=table.place(), headers=headers(table))
    sentences = [Message("import.no-such-property", path=table.sheet.path, name=quoted(name), headers=headers(table))]
    if offered:
        sentences.append(Message("import.possible-limits", limits=_examples(offered)))
    if fold(name) in SOURCES:
        sentences.append(Message("import.point-out-property", name=fold(name)))
    return Message("import.sentences", sentences=sentences)


def _named_columns(table: Table) -> list[Column]:
    """Gives the columns of readings. Those headed only "90 °C" or "#2" take a quantity from the user or a title."""
    keys = {column.index for column in (*time_columns(table), *temperature_columns(table))}
    columns = [
        column
        for column in value_columns(table)
        if column.index not in keys and (column.role or any(is_number(row.cell(column.index)) for row in table.rows))
    ]
    labels = _label_columns(columns)
    labelled = {column.index for column in labels}
    named = [column for column in columns if column.index not in labelled]
    if not labels or any(column.role and not column.heading.is_average for column in named):
        return named
    # "1, 2, 3, mean thickness": the summary names what the numbered columns hold.
    quantity = table.hints.quantity or next((c.header for c in named if c.role), None) or titled_quantity(table)
    if not quantity:
        return named
    asked = parse_heading(quantity)
    role = asked.role if asked.role in MEASURES else None
    unit = asked.unit
    if role and not unit:
        texts = [row.text() for row in table.header_rows] + [text for texts in table.contexts() for text in texts]
        about_it = [text for text in texts if role in quantities_named(text) or not quantities_named(text)]
        unit = unit_mentioned(about_it, RAW_DIMENSIONS.get(role, SHARE))
    if role is Role.FORCE and (SHARE.conversion(unit) or _is_per_cent_force(table, labels, unit)):
        role = Role.FORCE_RETENTION
    return named + [
        replace(
            column,
            heading=replace(column.heading, role=role, name=asked.name, unit=_own_unit(column) or unit),
            parts=(*column.parts, asked),
        )
        for column in labels
    ]


def _label_columns(columns: list[Column]) -> list[Column]:
    """Gives the columns whose headers only tell them apart."""
    if labels := [column for column in columns if column.heading.is_label]:
        return _without_symbols(labels)
    # Under a temperature, "NBR-01" and "NBR-02" are specimens. "NBR-70" and "FKM-75" are not.
    found = [
        column
        for column in columns
        if column.role is None
        and column.heading.temperature_c is not None
        and column.parts[-1].temperature_c is None
        and column.parts[-1].text[-1].isdigit()
    ]
    return found if len({column.heading.name for column in found}) == 1 else []


def _without_symbols(labels: list[Column]) -> list[Column]:
    """Drops the statistics s and N beside specimens 1, 2 and 3. After M or R, those are specimens too."""
    letters = {c.index: ord(text) for c in labels if len(text := fold(c.parts[-1].text)) == 1 and text.isalpha()}
    lone = {code for code in map(ord, STATISTIC_LETTERS) if not {code - 1, code + 1}.intersection(letters.values())}
    return [column for column in labels if letters.get(column.index) not in lone]


def _is_per_cent_force(table: Table, labels: list[Column], unit: str) -> bool:
    return not unit and any(
        SHARE.conversion(text) for text in (table.hints.units.get("force", ""), *map(_own_unit, labels))
    )


def _own_unit(column: Column) -> str:
    """Gives the unit in the header, if a reading can have it. The C of "Specimen C" is not one."""
    return column.heading.unit if column.heading.dimension in (SHARE, LENGTH_MM, FORCE_N) else ""


def _without_averages(columns: list[Column]) -> list[Column]:
    """Drops each mean beside the readings that it is made of, which would count them twice."""
    single = {(c.heading.temperature_c, c.heading.time_d) for c in columns if not c.heading.is_average}
    return [c for c in columns if not (c.heading.is_average and (c.heading.temperature_c, c.heading.time_d) in single)]
