"""The instruments that were used, and whether they were in calibration at the time."""

from datetime import date, datetime

from sqlalchemy import func, select

from config.bench import Bench, Instrument
from config.document import Document
from daq.faces.report.page import Section, Table, tables_or
from daq.rules.timeline import Timeline
from daq.store.kinds import NoteType
from daq.store.records import Note, Reading, SetupRecord
from daq.store.store import Store

_NOT_GIVEN = "not given"
_OVERDUE = "OVERDUE"
_CHECKS = {NoteType.ZERO: "zero checks", NoteType.REFERENCE: "reference checks", NoteType.ROOM: "room checks"}


def instruments_section(store: Store, timeline: Timeline, now: datetime) -> tuple[Section, list[str]]:
    """With a warning for the top of the report, if any was used past its date."""
    setups = [(record, Document("bench", record.bench).validate(Bench)) for record in store.where(SetupRecord)]
    benches = [(record, bench) for record, bench in setups if bench]
    rows = [*_chamber_rows(benches, timeline, now), *_gauge_rows(store, [bench for _, bench in benches])]
    table = Table(["Instrument", "Driver", "Serial number", "Calibrated", "Calibration due"], rows, note=_checks(store))
    overdue = "; ".join(row[0] for row in rows if _OVERDUE in row[-1])
    warnings = [f"Used after its calibration had run out: {overdue}."] if overdue else []
    return Section("Instruments", tables_or("No instrument has been used yet.", table)), warnings


def _chamber_rows(benches: list[tuple[SetupRecord, Bench]], timeline: Timeline, now: datetime) -> list[list[str]]:
    """A chamber that was recalibrated or replaced on the way has a row for each state."""
    runners = [(record.at, bench) for record, bench in benches if record.by_runner]
    rows = {}
    for (since, bench), until in zip(runners, [*(at for at, _ in runners[1:]), now], strict=False):
        for name, table in bench.chambers.items():
            ends = [
                min(s.ended or now, until)
                for s in timeline.stays_in[name]
                if s.began < until and (s.ended or now) > since
            ]
            if ends:
                identity = (
                    f"Chamber {name}",
                    table.driver,
                    table.serial or _NOT_GIVEN,
                    str(table.calibrated or _NOT_GIVEN),
                )
                rows[identity] = [*identity, _due(table.calibration_due, max(ends))]
    return list(rows.values())


def _gauge_rows(store: Store, benches: list[Bench]) -> list[list[str]]:
    """From the readings themselves, each of which names its instrument."""
    identity = Reading.quantity, Reading.instrument, Reading.serial, Reading.calibrated_on
    used = select(*identity, func.count(), func.max(Reading.id)).group_by(*identity).order_by(func.min(Reading.id))
    tables: list[tuple[str, Instrument]] = [
        ("force" if section == "load_cells" else name, table)
        for bench in benches
        for (section, name), table in bench.instruments.items()
        if section != "chambers"
    ]
    due = {(quantity, table.serial, table.calibrated): table.calibration_due for quantity, table in tables}
    return [
        [
            f"{quantity.capitalize()} gauge, {count:,} readings",
            instrument,
            serial or _NOT_GIVEN,
            str(calibrated or _NOT_GIVEN),
            _due(due.get((quantity, serial, calibrated)), store.where(Reading, Reading.id == last_id)[0].at),
        ]
        for quantity, instrument, serial, calibrated, count, last_id in map(list, store.rows(used))
    ]


def _due(day: date | None, last_used: datetime) -> str:
    last_day = last_used.astimezone().date()
    return f"{day}: {_OVERDUE}, used until {last_day}" if day and day < last_day else str(day or _NOT_GIVEN)


def _checks(store: Store) -> str:
    made = select(Note.note_type, func.count(), func.count(Note.doubt)).where(
        Note.note_type.in_(_CHECKS), Note.text == ""
    )
    counts = store.rows(made.group_by(Note.note_type).order_by(Note.note_type))
    return " ".join(
        f"Of {count:,} {_CHECKS[note_type]}, {failed or 'none'} failed."
        for note_type, count, failed in map(list, counts)
    )
