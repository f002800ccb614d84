"""The instruments that were used, and whether they were in calibration at the time."""

from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import func, select

from config.bench import ROOM, Bench, Instrument
from config.document import Document
from config.properties import FORCE, SPACER, THICKNESS, label_of
from daq.faces.report.page import Section, Table, tables_or
from daq.rules.timeline import Timeline
from daq.store.kinds import NoteType
from daq.store.records import Note, Reading, SetupRecord
from daq.store.store import Store

_NOT_GIVEN = "not given"
_CHECKS = {NoteType.ZERO: "zero checks", NoteType.REFERENCE: "reference checks", NoteType.ROOM: "room checks"}


class _Use(NamedTuple):
    """An instrument under one calibration, and when it was last used under it."""

    name: str
    driver: str
    serial: str | None
    calibrated: date | None
    due: date | None
    last_used: datetime

    @property
    def is_overdue(self) -> bool:
        return self.due is not None and self.due < self.last_used.astimezone().date()


def instruments_section(store: Store, timeline: Timeline, now: datetime) -> tuple[Section, list[str]]:
    """Gives the section, and a warning for the top of the report if an instrument was used past its due date."""
    setups = [(record, Document("bench", record.bench).validate(Bench)) for record in store.where(SetupRecord)]
    benches = [(record, bench) for record, bench in setups if bench]
    uses = [*_chamber_uses(benches, timeline, now), *_gauge_uses(store, [bench for _, bench in benches])]
    rows = [_row(use) for use in uses]
    table = Table(["Instrument", "Driver", "Serial number", "Calibrated", "Calibration due"], rows, note=_checks(store))
    overdue = "; ".join(use.name for use in uses if use.is_overdue)
    warnings = [f"Used after its calibration had run out: {overdue}."] if overdue else []
    return Section("Instruments", tables_or("No instrument has been used yet.", table)), warnings


def _chamber_uses(benches: list[tuple[SetupRecord, Bench]], timeline: Timeline, now: datetime) -> list[_Use]:
    """Lists the chambers used. One that was recalibrated or replaced on the way is listed for each state."""
    runners = [(record.at, bench) for record, bench in benches if record.by_runner]
    uses = {}
    for (since, bench), until in zip(runners, [*(at for at, _ in runners[1:]), now], strict=False):
        tables: dict[str, Instrument] = {**bench.chambers}
        if bench.room.thermometer:
            tables[ROOM] = bench.room.thermometer
        for name, table in tables.items():
            ends = [
                min(s.ended or now, until)
                for s in timeline.stays_in[name]
                if s.began < until and (s.ended or now) > since
            ]
            if ends:
                title = "Thermometer of the room" if name == ROOM else f"Chamber {name}"
                use = _Use(title, table.driver, table.serial, table.calibrated, table.calibration_due, max(ends))
                uses[name, table.driver, table.serial, table.calibrated] = use
    return list(uses.values())


def _gauge_uses(store: Store, benches: list[Bench]) -> list[_Use]:
    """Lists the gauges used, from the readings themselves, each of which names its instrument."""
    identity = Reading.quantity, Reading.instrument, Reading.serial, Reading.calibrated_on
    used = select(*identity, func.count(), func.max(Reading.id)).where(Reading.source.is_(None))
    used = used.group_by(*identity).order_by(func.min(Reading.id))
    tables: list[tuple[str, Instrument]] = [
        (FORCE if section == "load_cells" else name, table)
        for bench in benches
        for (section, name), table in bench.instruments.items()
        if section in ("gauges", "load_cells")
    ]
    due = {(quantity, table.serial, table.calibrated): table.calibration_due for quantity, table in tables}
    return [
        _Use(
            f"{label_of(quantity).capitalize()} gauge, {count:,} readings",
            instrument,
            serial,
            calibrated,
            due.get((THICKNESS if quantity == SPACER else quantity, serial, calibrated)),
            store.where(Reading, Reading.id == last_id)[0].at,
        )
        for quantity, instrument, serial, calibrated, count, last_id in map(list, store.rows(used))
    ]


def _row(use: _Use) -> list[str]:
    due = str(use.due or _NOT_GIVEN)
    if use.is_overdue:
        due = f"{use.due}: OVERDUE, used until {use.last_used.astimezone().date()}"
    return [use.name, use.driver, use.serial or _NOT_GIVEN, str(use.calibrated or _NOT_GIVEN), due]


def _checks(store: Store) -> str:
    made = select(Note.note_type, func.count(), func.count(Note.doubt)).where(
        Note.note_type.in_(_CHECKS), Note.text == ""
    )
    counts = store.rows(made.group_by(Note.note_type).order_by(Note.note_type))
    return " ".join(
        f"Of {count:,} {_CHECKS[note_type]}, {failed or 'none'} failed."
        for note_type, count, failed in map(list, counts)
    )
