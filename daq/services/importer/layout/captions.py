"""A caption says what the bare labels after it or under it are: "Time (d)" makes "7" into "7 d"."""

import re
from collections.abc import Sequence
from dataclasses import replace

from daq.services.importer.cells.numbers import as_number, is_reading, split_number
from daq.services.importer.cells.sheet import Cell, Number, Row, is_blank
from daq.services.importer.cells.units import DURATION_S, TEMPERATURE_C, dimension_of, is_unit
from daq.services.importer.layout.headings import Heading, parse_heading
from daq.services.importer.layout.room import room_label
from daq.services.importer.layout.vocabulary import COMPANIONS, MEASURES, NUMBERING, OTHER_PROPERTY, Role

CONDITION_ROLES = {Role.TEMPERATURE: TEMPERATURE_C, Role.TIME: DURATION_S, Role.DURATION: DURATION_S}
_NAMING_FORMS = {
    Role.SPECIMEN: "Specimen {}",
    Role.POINT: "Point {}",
    Role.MATERIAL: "Material: {}",
    Role.LOT: "Lot: {}",
    Role.HUMIDITY: "{} % RH",
}
CAPTION_ROLES = (*CONDITION_ROLES, *_NAMING_FORMS)
_ROWS_LOOKED_AT = 8
_UNIT_WORDS = {"月": "个月", "時間": "h"}  # under a header, and nowhere else


def is_caption(heading: Heading) -> bool:
    return heading.role in CAPTION_ROLES and not heading.is_label


def as_caption(heading: Heading) -> Heading:
    """Takes a word that is not known for a temperature or a time if its unit says so."""
    roles = [role for role, dimension in CONDITION_ROLES.items() if dimension is heading.dimension]
    return (
        replace(heading, role=roles[0])
        if roles and not (heading.role or heading.is_label or re.search(r"\d", heading.text))
        else heading
    )


def names_quantity(heading: Heading) -> bool:
    return heading.role in (*MEASURES, *COMPANIONS) or (not heading.role and bool(OTHER_PROPERTY.search(heading.name)))


def captioned(caption: Heading, cell: Cell) -> str:
    """Gives a label that says by itself what the caption and the cell say together."""
    text = str(cell)
    if caption.role in _NAMING_FORMS:
        heading = parse_heading(text)
        is_complete = (
            (heading.role is caption.role and heading.is_label) or heading.statistic or heading.humidity_percent
        )
        is_complete = is_complete or (caption.role in (Role.SPECIMEN, Role.POINT) and not heading.is_label)
        return text if is_complete else _NAMING_FORMS[caption.role].format(text.rstrip(" %"))
    number = as_number(cell)
    if number is None or number.unit or not is_unit(caption.unit):
        return text
    if isinstance(cell, Number) and (written := split_number(text)) and written.ambiguous_mark:
        text += "0"  # a stored 1.125 is not a thousand
    return f"{text} {caption.unit}"


def caption_in(row: Row) -> int | None:
    """Finds the cell that could be the caption of those after it, as in "90 °C, Time (d), 8, 16, 24"."""
    filled = [(at, as_caption(parse_heading(str(cell)))) for at, cell in enumerate(row.cells) if not is_blank(cell)]
    for position, (at, caption) in enumerate(filled[:-1]):
        after = [heading for _, heading in filled[position + 1 :]]
        if is_caption(caption) and not after[0].statistic and not is_caption(after[0]) and not names_quantity(after[0]):
            fits = [_is_label_of(caption, each) for each in after]
            is_enough = len(fits) > 1 or caption.role in CONDITION_ROLES or after[0].is_label
            if is_enough and 2 * sum(fits) > len(fits) and (fits[0] or len(fits) > 4):
                return at
        if names_quantity(caption) and all(each.states_condition and each.is_label for each in after[:3]):
            return at
        is_numbering = caption.text and not caption.role and NUMBERING.fullmatch(caption.name) and not caption.number
        if is_numbering and len(after) > 3 and [each.number for each in after[:4]] == list("1234"):
            return at
        if caption.number:
            break
    return None


def heads_its_row(row: Row, at: int, header_below: Sequence[Row], body: Sequence[Row]) -> bool:
    """Tells "Time (d), 7, 14" over ovens from "Time (d), 70, 85" over times, by what stands under the caption."""
    if any(not is_blank(cell := lower.cell(at)) and not is_unit(unbracketed(cell)) for lower in header_below):
        return True
    caption = as_caption(parse_heading(str(row.cell(at))))
    below = [lower.cell(at) for lower in body[:_ROWS_LOOKED_AT] if not is_blank(lower.cell(at))]
    if names_quantity(caption) or not caption.role:
        return bool(below) and not any(map(is_reading, below))
    if caption.role in _NAMING_FORMS:
        words = [parse_heading(str(cell)) for cell in below]
        is_quantity = any(names_quantity(each) or (each.unit and each.name) for each in words)
        return is_quantity or all(each.states_condition for each in words)
    dimension = CONDITION_ROLES.get(caption.role) if caption.role else None
    return not any((number := as_number(cell)) and dimension_of(number.unit) in (None, dimension) for cell in below)


def unbracketed(cell: object) -> str:
    text = str(cell).strip("()[]（）/ ")
    return _UNIT_WORDS.get(text, text)


def _is_label_of(caption: Heading, label: Heading) -> bool:
    if label.number or label.statistic:
        return True
    if caption.role is Role.TEMPERATURE:
        return bool(room_label(label.text)) or (label.temperature_c is not None and label.is_label) or label.time_d == 0
    if caption.role in CONDITION_ROLES:
        return label.time_d is not None and label.is_label
    is_named = (label.role is caption.role and label.is_label) or (
        caption.role is Role.MATERIAL and label.name == "air"
    )
    return (
        (is_named or not label.role)
        and not names_quantity(label)
        and not label.states_condition
        and (any(map(str.isdigit, label.text)) or not label.unit)
    )
