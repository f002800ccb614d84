"""A lab's file with the user's limits, ready for `analysis`."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path

import numpy as np

from analysis import Caution, Lives, Series
from analysis.readings import FailureLimit
from config.errors import InputError
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.checks.leftovers import account_for_the_rest
from daq.services.importer.checks.records import checked_records
from daq.services.importer.exported import (
    Carried,
    as_in_the_campaign,
    find_exported_level,
    is_export,
    read_carried,
    read_exported_series,
)
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog, Topic, listed, rows_listed
from daq.services.importer.layout.columns import columns_named
from daq.services.importer.layout.finder import read_tables
from daq.services.importer.layout.given_rows import rows_named, section_is_named
from daq.services.importer.layout.headings import same_header
from daq.services.importer.layout.keys import first_cells
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.limits import TypedLimit, level_number, level_of, strictest_first
from daq.services.importer.lives import holds_lives, read_lives
from daq.services.importer.readings.materials import MaterialName
from daq.services.importer.readings.properties import Property, find_property, limit_examples
from daq.services.importer.readings.records import Record, by_field
from daq.services.importer.readings.series import series_of
from daq.services.importer.size import refuse_far_too_many, refuse_too_many
from daq.text.message import Message


@dataclass
class MaterialReadings:
    """One material's series, with their limits."""

    name: MaterialName = field(default_factory=MaterialName)
    series: list[Series] = field(default_factory=list)
    levels: dict[str, list[FailureLimit]] = field(default_factory=dict)  # by series, the strictest first
    level_names: dict[tuple[str, float], Message] = field(default_factory=dict)  # each as the user put it

    @property
    def limits(self) -> dict[str, FailureLimit]:
        """The strictest level of each series, which gives its life."""
        return {name: levels[0] for name, levels in self.levels.items()}


@dataclass
class Study:
    """What was read from a file: either the readings of each material, or lives."""

    path: Path
    typed_limits: Sequence[TypedLimit]
    hints: Hints
    log: ImportLog = field(default_factory=ImportLog)
    materials: dict[str, MaterialReadings] = field(default_factory=lambda: {"": MaterialReadings()})  # by name
    lives: list[Lives] = field(default_factory=list)
    carried: Carried = field(default_factory=Carried)

    @property
    def only_material(self) -> MaterialReadings:
        """Gives the readings of a table with one material. Raises InputError if it has several."""
        if len(self.materials) > 1:
            raise InputError(Message("import.needs-one-material", path=self.path, names=listed(self.materials)))
        return next(iter(self.materials.values()))

    @property
    def lots(self) -> dict[str, tuple[str, ...]]:
        """The names of the lots of each compound that has several."""
        lots = defaultdict(list)
        for name, material in self.materials.items():
            if material.name.lot:
                lots[material.name.compound or self.path.stem].append(name)
        return {compound: tuple(names) for compound, names in lots.items() if len(names) > 1}

    @property
    def warnings(self) -> list[Caution]:
        """The warnings that an export carries, and those about the file."""
        return [*self.carried.warnings, *self.log.cautions()]

    @property
    def is_cycled(self) -> bool:
        return any(series.low_c is not None for each in self.materials.values() for series in each.series)

    @property
    def is_humid(self) -> bool:
        return any(series.humidity_percent is not None for each in self.materials.values() for series in each.series)


def read_study(path: Path, limits: Sequence[TypedLimit], hints: Hints, log: ImportLog | None = None) -> Study:
    """Reads the properties that `limits` name, or a table of lives. After a refusal, `log` shows how far it got."""
    with suppress(MemoryError):  # which also lets go of the records
        return _read_study(path, limits, hints, log or ImportLog())
    raise InputError(Message("import.out-of-memory", path=path))


def _read_study(path: Path, limits: Sequence[TypedLimit], hints: Hints, log: ImportLog) -> Study:
    own = {name: role for name, role in hints.roles.items() if role != Role.CLIMATE}  # that is about another file
    tables = read_tables(path, replace(hints, roles=own), log)
    check_pointed_places(tables, hints, log)
    study = Study(path, limits, hints, log)
    study.log.note(Topic.FILE, tables[0].sheet.form)
    if is_export(tables[0]):
        study.carried = read_carried(tables[0], study.log)
    records: list[Record] = []
    if len(tables) == 1 and holds_lives(tables[0]):
        study.lives = read_lives(tables[0], limits, study.log)
    elif limits:
        records = _read_properties(study, tables, limits, hints)
    else:
        examples = limit_examples(tables)
        raise InputError(Message("import.no-limit", path=path, examples=examples))
    note_the_rest(tables, records, study.log)
    return study


def _read_properties(study: Study, tables: list[Table], limits: Sequence[TypedLimit], hints: Hints) -> list[Record]:
    exported = is_export(tables[0])
    read: dict[object, tuple[Property, dict[MaterialName, Series], float]] = {}
    asked = []
    records = []
    for limit in limits:
        wanted = (exported and find_exported_level(tables[0], limit.name)) or find_property(tables, limit.name)
        # Set and retention are one property, however many columns give it.
        key = wanted.name.replace("retention", "set") if wanted.role else wanted.first_column
        if key not in read:
            if not exported:
                refuse_far_too_many(wanted)
            own = [] if exported else checked_records(wanted, study.log)
            read[key] = wanted, *(series_of(wanted, own, study.log) if own else read_exported_series(wanted, study.log))
            records += own
        asked.append((_by_meaning(limit, wanted, read[key][0]), *read[key]))
    names = _chosen(study, list(dict.fromkeys(name for _, series, _ in read.values() for name in series)))
    materials = [MaterialReadings(name) for name in names]
    for (limit, wanted, by_material, factor), material in product(asked, materials):
        series = by_material.get(material.name)
        if series is None:
            lack = Message(
                "import.material-lacks-property", path=study.path, name=limit.name, material=str(material.name)
            )
            raise InputError(lack)
        refuse_too_many(study.path, np.size(series.value))
        level, words = level_of(limit, wanted, series, factor, hints)
        if exported:
            series, level = as_in_the_campaign(by_material, material.name, level)
        if series.name not in material.levels:
            material.series.append(series)
        material.levels.setdefault(series.name, []).append(level)
        material.level_names[series.name, level_number(level)] = words
    for material in materials:
        material.levels = {each.name: strictest_first(material.levels[each.name], each) for each in material.series}
    study.materials = {str(material.name): material for material in materials}
    return records


def _chosen(study: Study, names: list[MaterialName]) -> list[MaterialName]:
    """Gives the materials that the user named, or else all. A compound's name stands for all of its lots."""
    chosen = set()
    for asked in study.hints.materials:
        found = [name for name in names if same_header(asked, str(name)) or same_header(asked, name.compound)]
        if not found and not str(names[0]):
            raise InputError(Message("import.only-one-material", path=study.path))
        if not found:
            known = listed(quoted(str(name)) for name in names)
            raise InputError(Message("import.no-such-material", path=study.path, name=quoted(asked), names=known))
        chosen.update(found)
    return [name for name in names if name in chosen] or names


def _by_meaning(limit: TypedLimit, named: Property, read: Property) -> TypedLimit:
    """Renames a limit on the header of set to `set`, where retention was read for another limit, and the reverse."""
    if named.name == read.name or not named.role or limit.name.lower() in ("set", "retention", "thickness"):
        return limit
    return TypedLimit(named.name, limit.number, limit.unit)


def check_pointed_places(tables: list[Table], hints: Hints, log: ImportLog) -> None:
    """Raises InputError if the user has given a role to a column or a row that the file does not have."""
    path = tables[0].sheet.path
    for header, role in hints.roles.items():
        is_for_this_file = role not in (Role.CLIMATE, Role.DURATION, Role.DATE) and header not in hints.saved
        if is_for_this_file and not any(columns_named(table.columns, header) for table in tables):
            headers = listed(quoted(c.header) for table in tables for c in table.columns if c.heading.text)
            raise InputError(Message("import.no-such-column", path=path, header=quoted(header), headers=headers))
    for label in hints.rows.keys() - hints.saved:
        in_rows = any(rows_named(label, sheet, sheet.rows) for sheet in log.account.sheets)
        if not in_rows and not any(section_is_named(label, table, each) for table in tables for each in table.sections):
            raise InputError(Message("import.no-such-row", path=path, label=quoted(label)))


def note_the_rest(tables: list[Table], records: list[Record], log: ImportLog) -> None:
    """Accounts for the cells that were not read, and notes which tables, columns and rows those are."""
    account_for_the_rest(tables, records, log)
    used = list(dict.fromkeys(own.table for own in by_field(records))) or tables
    used_ids = set(map(id, used))
    skipped = [table for table in tables if id(table) not in used_ids]
    if any("," in table.decimal_marks for table in used):
        log.note(Topic.FILE, Message("import.decimal-commas"))
    log.note(Topic.FILE, listed(_extent(table) for table in tables if id(table) in used_ids))
    unused = [
        quoted(column.header)
        for table in used
        for column in table.columns
        if column.heading.text and column.header not in log.used_headers and first_cells(table, column)
    ]
    notes = [remark.number for table in used for remarks in table.remarks.values() for remark in remarks]
    if unused:
        log.note(Topic.NOT_USED, listed(unused))
    if notes:
        log.note(Topic.NOT_USED, Message("import.text-rows", rows=rows_listed(notes)))
    if skipped:
        log.note(Topic.NOT_USED, listed(map(_extent, skipped)))


def _extent(table: Table) -> Message:
    first = table.header_rows[0].number
    last = table.rows[-1].number
    if table.sheet.name:
        return Message("import.sheet-row-range", sheet=quoted(table.sheet.name), first=first, last=last)
    return Message("import.row-range", first=first, last=last)
