"""Whatever did not go by the plan: alarms, and what people changed, took back, typed or overrode."""

from collections import defaultdict

from sqlalchemy import select

from config.properties import label_of
from daq.faces.report.page import Section, Table, tables_or, when
from daq.rules import descriptions
from daq.services.importer.import_log import listed
from daq.store.kinds import AlarmChange, AmendmentType, EventType, NoteType
from daq.store.records import AlarmRecord, Amendment, Event, Note, Reading, Retraction
from daq.store.seconds import duration_of
from daq.store.store import Store
from daq.text import formats

_MOST_ROWS = 200  # of what a machine can repeat without end; what people wrote is all shown
_CORRECTIONS = (
    AmendmentType.UNDO,
    AmendmentType.RETIME,
    AmendmentType.VOID,
    AmendmentType.REASSIGN,
    AmendmentType.CLOCK,
)
_INTERVENTIONS = (
    *(EventType.SHUT_DOWN, EventType.RELEASED, EventType.FAULT),
    *(EventType.PAUSE_ASKED, EventType.RESUME_ASKED, EventType.CLOCK_STEPPED),
    *(EventType.CHECK_ASKED, EventType.AGEING_UNCERTAIN, EventType.IDENTITY_ACCEPTED),
    *(EventType.STOP_CONFIRMED, EventType.STOP_UNCONFIRMED, EventType.SENSOR_DOUBTED, EventType.SENSOR_TRUSTED),
)


def alarms_section(store: Store) -> Section:
    events = store.where(Event, Event.event_type.in_(_INTERVENTIONS))
    rows = [[when(event.at), str(descriptions.describe_record(event))] for event in events]
    faults = _latest(["When", "What"], rows, "Faults, stops and pauses")
    return Section("Alarms", [*tables_or("No alarm was raised.", _alarms(store)), *([faults] if rows else [])])


def departures_section(store: Store) -> Section:
    amendments = store.where(Amendment)
    notes = store.where(Note)
    removals = [each for each in amendments if each.change in (AmendmentType.EXCLUDE, AmendmentType.WITHDRAW)]
    corrections = [each for each in amendments if each.change in _CORRECTIONS]
    objected_to = [note for note in notes if note.doubt]
    tables = [
        _amendments("Exclusions and withdrawals", removals),
        _amendments("Amendments to the plan", [each for each in amendments if each not in (*removals, *corrections)]),
        _amendments("Corrections", corrections),
        _retractions(store),
        _typed(store),
        Table(
            ["When", "Where", "Objection", "Who", "Why it was set aside"],
            [[when(n.at), _place(n), _objection(n), n.operator, n.text] for n in objected_to if n.text],
            "Overrides",
        ),
        Table(
            ["When", "Where", "Check", "Who"],
            [[when(n.at), _place(n), _objection(n), n.operator] for n in objected_to if not n.text],
            "Failed checks",
        ),
        Table(
            ["When", "Where", "Who", "Note"],
            [[when(n.at), _place(n), n.operator, n.text] for n in notes if n.note_type is NoteType.NOTE],
            "Notes",
        ),
    ]
    absent = [f"None on record: {', '.join(t.title.lower() for t in tables if not t.rows)}."]
    present = [table for table in tables if table.rows]
    return Section("Exclusions, corrections and notes", [*present, *(absent if len(present) < len(tables) else [])])


def _alarms(store: Store) -> Table:
    rows: list[list[str]] = []
    active: dict[tuple[str, str], list[str]] = {}
    for record in store.where(AlarmRecord):
        key = record.alarm_type, record.subject
        if record.change is AlarmChange.RAISED:
            if key in active:
                active[key][3] = "raised anew"
            active[key] = [when(record.at), str(record.details), "nobody", "STILL ON"]
            rows.append(active[key])
        elif key in active and record.change is AlarmChange.ACKNOWLEDGED:
            active[key][2] = record.operator or ""
        elif key in active and record.change is AlarmChange.CLEARED:
            active.pop(key)[3] = when(record.at)
    return _latest(["Raised", "Alarm", "Acknowledged by", "Cleared"], rows, "")


def _amendments(title: str, amendments: list[Amendment]) -> Table:
    rows = [
        [when(each.at), str(descriptions.describe_amendment(each)), each.operator, str(each.details)]
        for each in amendments
    ]
    return Table(["When", "What", "Who", "Why"], rows, title)


def _retractions(store: Store) -> Table:
    readings = {each.id: each for each in store.where(Reading, Reading.id.in_(select(Retraction.reading_id)))}
    rows = []
    for each in store.where(Retraction):
        reading = readings[each.reading_id]
        what = f"{descriptions.reading_name(reading)} ({descriptions.inspection_name(reading.inspection)})"
        rows.append([when(each.at), what, each.operator, str(each.details)])
    return _latest(["When", "Reading", "Who", "Why"], rows, "Retracted readings")


def _typed(store: Store) -> Table:
    """Lists the typed readings by inspection, since with a gauge that has no cable every reading is typed."""
    batches = defaultdict(list)
    for each in store.where(Reading, Reading.typed.is_(True)):
        batches[each.group_name, each.inspection, each.quantity, each.operator].append(each)
    rows = [
        [
            when(readings[0].at),
            f"{group}, {descriptions.inspection_name(inspection)}",
            str(descriptions.reading_name(readings[0]))
            if len(readings) == 1
            else f"{len(readings)} of {label_of(quantity)}, on {listed(each.specimen for each in readings)}",
            operator,
        ]
        for (group, inspection, quantity, operator), readings in batches.items()
    ]
    return _latest(["When", "Where", "Readings", "Who"], rows, "Typed readings")


def _place(note: Note) -> str:
    stage = None if note.inspection is None else str(descriptions.inspection_name(note.inspection))
    return ", ".join(filter(None, [note.specimen or note.group_name, stage]))


def _objection(note: Note) -> str:
    if note.value is None:
        return str(note.details)
    if note.note_type in (NoteType.WAIT_SKIPPED, NoteType.LATE):
        return f"{note.details} by {formats.span(duration_of(note.value))}"
    return f"{note.note_type} check of {note.quantity}: {note.value:g} is {note.details}"


def _latest(headings: list[str], rows: list[list[str]], title: str) -> Table:
    note = f"There were {len(rows):,}. These are the latest." if len(rows) > _MOST_ROWS else ""
    return Table(headings, rows[-_MOST_ROWS:], title, note)
