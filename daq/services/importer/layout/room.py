"""Words that stand for the room's temperature, such as "RT", by which labs label a reference group."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from daq.services.importer.cells.numbers import rough_value, without_tolerance
from daq.services.importer.cells.sheet import Row
from daq.services.importer.cells.units import TEMPERATURE_C
from daq.services.importer.layout.headings import Heading, fold, parse_heading, quantities_in
from daq.services.importer.layout.vocabulary import ROOM

USUAL_ROOM_C = 23.0  # the standard laboratory temperature of ISO 23529
_ROOM_WORD = re.compile(rf"(?<![a-z])(?:{ROOM.pattern})(?![a-z])")
_ROOM_AIR_C = (15, 30)
_LONGEST = 60


@lru_cache(maxsize=1024)
def room_in(text: str) -> Heading | None:
    """Reads a label that names the room as if it gave the room's temperature."""
    plain = without_tolerance(fold(text)) if len(text) <= _LONGEST else ""
    stated = quantities_in(plain, TEMPERATURE_C)
    rest, words = _ROOM_WORD.subn(" ", plain)
    if not words or len(stated) > 1:
        return None
    heading = parse_heading(rest.strip(" .*") + ("" if stated else f" {USUAL_ROOM_C:g} °C"))
    return replace(heading, text=text, is_room_assumed=not stated)


def room_label(text: str) -> Heading | None:
    """Reads a cell or title that names the room and nothing else, as "RT" and "室温 (21 °C)" do."""
    room = room_in(text)
    return room if room and not room.rest.strip("()[]. ") else None


def with_rooms(level: Sequence[Heading], rows: Sequence[Row]) -> list[Heading]:
    """Reads those cells of a header row that name the room where their neighbours name ovens."""
    rooms = {at: room for at, heading in enumerate(level) if (room := room_in(heading.text))}
    others = (heading for at, heading in enumerate(level) if at not in rooms)
    of_ovens = {(each.name, each.role) for each in others if each.temperature_c is not None}
    groups = {
        at: room
        for at, room in rooms.items()
        if (room.name, room.role) in of_ovens and not (room.is_room_assumed and _may_be_no_group(rows, at))
    }
    return [groups.get(at, heading) for at, heading in enumerate(level)]


def _may_be_no_group(rows: Sequence[Row], at: int) -> bool:
    """Whether a column under a word for the room could be the room's own temperature, or one unaged value."""
    values = {value for row in rows if (value := rough_value(row.cell(at))) is not None}
    return len(values) == 1 or all(_ROOM_AIR_C[0] <= value <= _ROOM_AIR_C[1] for value in values)
