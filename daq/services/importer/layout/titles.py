"""What titles and sheet names say that a table's headers leave out: its temperature, and what was measured."""

import re

from daq.services.importer.cells.numbers import without_tolerance
from daq.services.importer.cells.units import TEMPERATURE_C
from daq.services.importer.layout.headings import fold, parse_heading, quantities_in
from daq.services.importer.layout.room import Room, room_label
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import MEASURES, NOT_AGEING, TITLE_QUANTITIES, Role

_UNIT_THEN_NUMBER = re.compile(r"[(\[/] ?(°[cf]|k)[)\]]?[ :=]*(\d[\d.,]*)$")
_DEFINITION = re.compile(r"[(=,] ?(?:1|100) ?%? ?[-–] ?[^\d)]+")  # such as "1 - set"


def titled_temperatures(table: Table) -> dict[int, float | Room | None]:
    """Gives each row the one temperature that the title names, until a row such as "100 °C" starts another section."""
    current: float | Room | None = None
    for texts in table.contexts()[:2]:
        texts = [text for text in map(_about_ageing, texts) if text]
        stated = {value for value in map(_stated_temperature, texts) if value is not None}
        if found := stated or {value for text in texts for _, value in quantities_in(text, TEMPERATURE_C)}:
            current = found.pop() if len(found) == 1 else None
            break
    else:
        current = next(filter(None, (_titled_room(text) for texts in table.contexts()[:2] for text in texts)), None)
    by_row = {}
    for row in table.rows:
        remark = _about_ageing(table.remarks[row.number].text()) if row.number in table.remarks else ""
        if remark and quantities_in(remark, TEMPERATURE_C):
            # A note that only mentions a temperature may or may not start a section.
            current = _stated_temperature(remark)
        if row.number in table.remarks:
            current = _titled_room(table.remarks[row.number].text()) or current
        by_row[row.number] = current
    return by_row


def _titled_room(text: str) -> Room | None:
    """Reads a title such as "RT" or "Room (21 °C)". "Room temperature 21 °C" is only a note on the laboratory."""
    room = room_label(text)
    return room if room and (room.is_assumed or re.search(r"\(|\brt\b", fold(text))) else None


def _about_ageing(text: str) -> str:
    """Gives the text made plain, or nothing if its one temperature is that of the room."""
    text = _UNIT_THEN_NUMBER.sub(r" \2 \1", without_tolerance(fold(text)))
    before = (text.partition(written)[0] for written, _ in quantities_in(text, TEMPERATURE_C)[:1])
    return "" if any(map(NOT_AGEING.search, before)) else text


def _stated_temperature(text: str) -> float | None:
    heading = parse_heading(text)
    return heading.temperature_c if heading.is_label or heading.role else None


def titled_quantity(table: Table) -> Role | None:
    """Gives the one quantity that the nearest titles name. A title that says nothing else outweighs a mention."""
    contexts = table.contexts()
    if table.opening and contexts[0] and not any(quantities_in(fold(text), TEMPERATURE_C) for text in contexts[0]):
        del contexts[1:]  # a later table's own title, such as "Hardness", replaces the sheet's
    for texts in contexts:
        # "Thickness 2.65 mm" describes the seal.
        plain = (parse_heading(text) for text in texts if not re.search(r"\d", text))
        stated = {heading.role for heading in plain if heading.role and heading.role in MEASURES}
        if roles := stated or {role for text in texts for role in quantities_named(text)}:
            return roles.pop() if len(roles) == 1 else None
    return None


def quantities_named(text: str) -> set[Role]:
    found = TITLE_QUANTITIES.finditer(_DEFINITION.sub(" ", fold(text)))
    return {Role[match.lastgroup] for match in found if match.lastgroup}
