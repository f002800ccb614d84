"""Words that stand for the room's temperature, such as "RT", by which labs label a reference group."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from daq.services.importer.cells.numbers import Written, as_number, without_tolerance
from daq.services.importer.cells.sheet import Row
from daq.services.importer.cells.units import TEMPERATURE_C
from daq.services.importer.layout.headings import fold, parse_heading, quantities_in
from daq.services.importer.layout.vocabulary import ROOM

USUAL_ROOM_C = 23.0  # the standard laboratory temperature of ISO 23529
_ROOM_WORD = re.compile(rf"(?<![a-z])(?:{ROOM.pattern})(?![a-z])")
_ROOM_AIR_C = (15, 30)
_LONGEST = 60


class Room(NamedTuple):
    """A label that names the room."""

    temperature_c: float
    is_assumed: bool  # the label gives no number
    rest: str  # what else it says


@lru_cache(maxsize=1024)
def room_in(text: str) -> Room | None:
    plain = without_tolerance(fold(text)) if len(text) <= _LONGEST else ""
    stated = quantities_in(plain, TEMPERATURE_C)
    rest, words = _ROOM_WORD.subn(" ", plain.replace(stated[0][0], " ") if stated else plain)
    if not words or len(stated) > 1:
        return None
    rest = re.sub(r"[(\[]\s*[)\]]", "", rest).strip(" ,./*")
    return Room(stated[0][1] if stated else USUAL_ROOM_C, not stated, rest)


def room_label(cell: object) -> Room | None:
    """Reads a cell or title that names the room and nothing else, as "RT" and "室温 (21 °C)" do."""
    room = room_in(cell) if isinstance(cell, str) else None
    return room if room and not room.rest else None


def room_headers(header: Row) -> dict[int, Room]:
    """Finds, by position, the cells that name the room where their neighbours name ovens."""
    rooms = {at: room for at, cell in enumerate(header.cells) if (room := room_in(str(cell)))}
    others = (parse_heading(str(cell)) for at, cell in enumerate(header.cells) if at not in rooms)
    of_ovens = {(each.name, each.role) for each in others if each.temperature_c is not None}
    headings = {at: parse_heading(as_header(room)) for at, room in rooms.items()}
    return {at: rooms[at] for at, each in headings.items() if (each.name, each.role) in of_ovens}


def as_header(room: Room) -> str:
    return f"{room.rest} {room.temperature_c:g} °C".strip()


def may_be_no_group(rows: Sequence[Row], at: int) -> bool:
    """Whether a column under a word for the room could be the room's own temperature, or one unaged value."""
    numbers = filter(None, (as_number(row.cell(at)) for row in rows))
    values = {each.value(each.ambiguous_mark or ".") if isinstance(each, Written) else each.value for each in numbers}
    return len(values) == 1 or all(_ROOM_AIR_C[0] <= value <= _ROOM_AIR_C[1] for value in values)
