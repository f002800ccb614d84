"""The calendar as an iCalendar file (RFC 5545), with an event for each visit to the bench."""

import uuid
from collections.abc import Iterator
from datetime import UTC, datetime

from daq.faces.wording.calendar import aged, tasks_of
from daq.rules import descriptions
from daq.rules.forecast import MEASURE, TIME_TO_HANDLE, Visit
from daq.services.planning.check import CheckedCampaign
from daq.services.planning.staffing import Booking
from daq.text.formats import titled

_NAMESPACE = uuid.UUID("5d0f4a3c-6a0b-4f0e-9d53-0c6f2f1b7e41")
_MAX_OCTETS = 75
_ESCAPES = str.maketrans({"\\": r"\\", ";": r"\;", ",": r"\,", "\n": r"\n"})
_SEQUENCE_EPOCH = datetime(2025, 1, 1, tzinfo=UTC)


def calendar_file(checked: CheckedCampaign, written_at: datetime) -> bytes:
    """Gives the file's content. Events of the same campaign, group and ageing time have the same UID in every file."""
    title = titled(checked.plan.name, checked.simulated)
    # A calendar program takes an event as an update only if its sequence has risen.
    sequence = max(int((written_at - _SEQUENCE_EPOCH).total_seconds()), 0)
    revision = f"DTSTAMP:{_utc(written_at)}\r\nSEQUENCE:{sequence}"
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//sealbench//calendar//EN", _text("X-WR-CALNAME", title)]
    for booking in checked.bookings:
        for event in _events(title, checked.identity, booking):
            lines += ["BEGIN:VEVENT", revision, *event, "END:VEVENT"]
    return "\r\n".join([*lines, "END:VCALENDAR", ""]).encode()


def _events(title: str, campaign: str, booking: Booking) -> Iterator[list[str]]:
    appointment = booking.appointment
    group = booking.appointment.group
    unattended = Visit(appointment.begins, appointment.ends + TIME_TO_HANDLE, (MEASURE,), appointment.done)
    # By ageing time, since an amendment renumbers the inspections after it.
    age = group.inspections[appointment.inspection - 1].total_seconds() if appointment.inspection else 0
    stage = descriptions.inspection_name(appointment.inspection)
    about = f"Group {group.name} at {group.condition}, {stage}"
    about += f" after {aged(appointment)}." if appointment.inspection else "."
    for place, visit in enumerate(appointment.visits or [unattended]):
        what = tasks_of(visit) if appointment.visits else "load cells are read; no operator needed"
        notes = [about]
        if place in booking.out_of_hours:
            notes.append("This is outside working hours.")
        if booking.collides_with and not visit.done:
            notes.append(f"This inspection collides with one of group {booking.collides_with}.")
        key = MEASURE if MEASURE in visit.tasks else visit.tasks[0]
        yield [
            f"UID:{uuid.uuid5(_NAMESPACE, repr((campaign, group.name, age, key)))}",
            f"DTSTART:{_utc(visit.begins)}",
            f"DTEND:{_utc(visit.ends)}",
            _text("SUMMARY", f"{'Done: ' if visit.done else ''}{group.name} {stage}: {what} ({title})"),
            _text("LOCATION", group.chamber),
            _text("DESCRIPTION", "\n".join(notes)),
            f"TRANSP:{'OPAQUE' if appointment.visits else 'TRANSPARENT'}",
        ]


def _utc(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="seconds")[:19].replace("-", "").replace(":", "") + "Z"


def _text(name: str, text: str) -> str:
    """Gives a text property, escaped, and folded between characters into lines of 75 octets."""
    rest = f"{name}:{text.translate(_ESCAPES)}"
    lines = []
    while rest:
        lines.append(rest.encode()[: _MAX_OCTETS - 1].decode(errors="ignore"))
        rest = rest[len(lines[-1]) :]
    return "\r\n ".join(lines)
