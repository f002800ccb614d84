"""A lab's table, read in the terms of a plan: its properties, in their units, and its materials."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from config.errors import InputError
from config.plan import Plan
from config.properties import FORCE, THICKNESS, Property
from daq.services.importer.cells.numbers import as_number
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.checks.records import checked_records
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.finder import read_tables
from daq.services.importer.layout.headings import same_header
from daq.services.importer.readings import properties
from daq.services.importer.readings.materials import by_material
from daq.services.importer.readings.records import Record
from daq.services.importer.readings.values import hinted_unit
from daq.services.importer.study import check_pointed_places, note_the_rest
from daq.text.message import Message


@dataclass
class LabTable:
    """A file that is being read for a campaign. Its log says how it was understood."""

    path: Path
    plan: Plan
    hints: Hints
    log: ImportLog = field(default_factory=ImportLog)

    def __post_init__(self) -> None:
        self._tables = read_tables(self.path, self.hints, self.log)
        self._read: list[Record] = []
        check_pointed_places(self._tables, self.hints, self.log)
        self.log.note(Topic.FILE, self._tables[0].sheet.form)

    def columns_of(self, measured: Property, *, prefer_raw: bool) -> properties.Property | None:
        """Finds the columns that hold one of the plan's properties, if there are any."""
        for name in dict.fromkeys([measured.limit_name, measured.label]):
            try:
                return properties.find_property(self._tables, name, prefer_raw=prefer_raw)
            except InputError:
                continue
        return None

    def records_of(self, measured: Property, found: properties.Property) -> list[Record]:
        """Reads those columns. Refuses numbers in another unit than the plan's."""
        if measured.name not in (THICKNESS, FORCE):
            self._check_unit(measured, found)
        records = checked_records(found, self.log)
        self._read += records
        if len(self.plan.materials) == 1 and len(names := by_material(records, self.log)) > 1:
            raise InputError(Message("join.several-materials", path=self.path, names=listed(map(str, names))))
        return records

    def material_of(self, record: Record) -> str:
        """Gives the plan's name for the material of a reading."""
        materials = self.plan.materials
        written = record.factors.material
        lot = record.factors.lot
        if len(materials) == 1:
            return next(iter(materials))
        found = [name for name in materials if same_header(name, written)]
        found = found or [name for name, each in materials.items() if same_header(each.compound or "", written)]
        found = found or ([] if written else list(materials))
        if len(found) > 1 or (found and lot and materials[found[0]].lot):
            found = [name for name in found if same_header(materials[name].lot or name, lot)]
        if len(found) != 1:
            place = record.row_place()
            name = quoted(f"{written} {lot}".strip())
            raise InputError(
                Message("join.which-material", place=place, name=name, names=listed(map(quoted, materials)))
            )
        return found[0]

    @property
    def headers(self) -> Message:
        return listed(quoted(each.header) for table in self._tables for each in table.columns if each.heading.text)

    def source_of(self, place: Message) -> str:
        """Names a cell for the record, without the folders of this computer."""
        return str(place).replace(str(self.path), self.path.name)

    def warnings_on_record(self) -> list[tuple[str, dict[str, Any]]]:
        """Gives the log's warnings as an amendment keeps them, so that every later estimate has them too."""
        return [(code, message.to_data()) for code, message in self.log.warnings]

    def note_what_was_left(self) -> None:
        note_the_rest(self._tables, self._read, self.log)

    def _check_unit(self, measured: Property, found: properties.Property) -> None:
        for table, columns in found.columns:
            for column in columns:
                in_cells = {number.unit for row in table.rows if (number := as_number(row.cell(column.index)))}
                given = hinted_unit(table, column, measured.name.lower())
                units = {given} if given else {column.heading.unit, *in_cells} - {""}
                if other := next((unit for unit in units if _bare(unit) != _bare(measured.unit)), None):
                    place = table.sheet.place(header=column.header)
                    raise InputError(
                        Message("join.other-unit", place=place, written=other, unit=measured.unit, name=measured.name)
                    )


def needs_original(plan: Plan, material: str, measured: Property) -> bool:
    """Whether a property can be judged only beside its value when new."""
    limit = plan.limits_of(material).get(measured.name)
    return measured.result != "level" or (limit is not None and limit.kind != "level")


def _bare(unit: str) -> str:
    return "".join(unit.casefold().replace("pct", "%").split())
