"""What titles and sheet names say that a table's headers leave out."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby

from daq.services.importer.cells.numbers import is_number, rough_value
from daq.services.importer.cells.sheet import Row
from daq.services.importer.cells.units import is_unit
from daq.services.importer.layout.captions import captioned, is_caption, names_quantity
from daq.services.importer.layout.headings import Heading, fold, parse_heading
from daq.services.importer.layout.joined import taken_apart
from daq.services.importer.layout.room import room_label
from daq.services.importer.layout.table import Section, Table
from daq.services.importer.layout.vocabulary import FACTOR, LOST_FORCE, MEASURES, NOT_AGEING, TITLE_QUANTITIES, Role

_CLAUSE_END = re.compile(r"[,;，；](?!\d)")
_ASIDE_ON_MEASURING = re.compile(rf"[(（][^()（）]*{NOT_AGEING.pattern}[^()（）]*[)）]", re.IGNORECASE)
_CAPTION_AND_NUMBER = re.compile(r"(.*[)\]CFKhd])[ :=：]+(\d[\d.,]*)")
_DEFINITION = re.compile(r"[(=,] ?(?:1|100) ?%? ?[-–] ?[^\d)]+")  # such as "1 - set"
_Condition = Callable[[Heading], float | None]


def divide_into_sections(tables: list[Table]) -> None:
    """Gives each table its sections. What a title does not say goes on from the titles before it on the sheet."""
    for table in tables:
        table.sections = [Section([], _texts(table.title_rows))]
        for row in table.rows:
            if row.number in table.remarks and table.sections[-1].rows:
                table.sections.append(Section([], []))
            table.sections[-1].texts += _texts(table.remarks.get(row.number, ()))
            table.sections[-1].rows.append(row)
    temperatures = _by_table(tables, lambda heading: heading.temperature_c)
    times = _by_table(tables, lambda heading: heading.time_d)
    for _, on_sheet in groupby(tables, key=lambda table: id(table.sheet)):
        before: Section | None = None
        for table in on_sheet:
            # Words that head several sections, each with its own condition, are a title and no remark.
            headed = Counter(
                rest for rest, _ in {(c.rest, c.text) for each in table.sections for c in _clauses(each.texts)}
            )
            for section in table.sections:
                is_first = section is table.sections[0]
                _inherit(section, before, table, is_first)
                if is_first:
                    _open(section, before, temperatures[table], times[table])
                elif before:
                    _continue(section, before, headed)
                before = section


def _texts(rows: Sequence[Row]) -> list[str]:
    """Gives the statements in some rows. "Temperature (°C), 90" and "Material, NBR" are one each."""
    texts = []
    for row in rows:
        own: list[str] = []
        for cell in row.filled():
            caption = parse_heading(own[-1].rstrip(":：")) if own else Heading()
            if is_caption(caption):
                label = captioned(caption, cell)
                own[-1] = label if caption.role is not Role.TEMPERATURE or caption.unit else f"{own[-1]} {label}"
            elif (
                own
                and (is_number(cell) or is_unit(str(cell)) or own[-1].endswith((":", "：")))
                and not caption.is_label
            ) or (own and caption.number and is_unit(str(cell))):
                own[-1] += f" {cell}"
            else:
                own.append(str(cell))
        texts += own
    return texts


def _split(texts: Sequence[str]) -> list[str]:
    return [clause.strip() for text in texts for clause in _CLAUSE_END.split(text)]


def _clauses(texts: Sequence[str]) -> list[Heading]:
    """Parses each clause that is not about the cure, the recovery or the measuring room."""
    clauses = []
    for text in _split([_ASIDE_ON_MEASURING.sub("", text) for text in texts]):
        if (pair := _CAPTION_AND_NUMBER.fullmatch(text)) and is_caption(caption := parse_heading(pair[1])):
            text = captioned(caption, pair[2])
        room = room_label(text)
        # "Room temperature 21 °C" is only a note on the laboratory.
        if room and (room.is_room_assumed or re.search(r"\(|\brt\b", fold(text))):
            clauses.append(room)
        elif text and not NOT_AGEING.search(re.sub(r"(?<=°[cf]).*", "", fold(text))):
            clauses.append(parse_heading(text))
    return clauses


def _is_stated(heading: Heading) -> bool:
    """Tells "Aged at 90 °C" from a sentence that mentions a temperature."""
    return heading.is_label or heading.role is not None


def _by_table(tables: list[Table], value: _Condition) -> dict[Table, list[Heading]]:
    """Gives the clauses that may set each table's temperature or time. What all tables share cannot tell them apart."""
    found = {
        table: [each for each in _clauses([*table.sections[0].texts, _sheet_title(table)]) if value(each) is not None]
        for table in tables
    }
    sets = [set(map(value, clauses)) for clauses in found.values() if clauses]
    common = set.intersection(*sets) if len(sets) > 1 else set()
    for table, clauses in found.items():
        clauses = [each for each in clauses if value(each) not in common] or clauses
        if sum(other.sheet is table.sheet for other in tables) > 1:
            clauses = [each for each in clauses if each.text != table.sheet.name.strip()] or clauses
        clauses = [each for each in clauses if not each.is_room_assumed] or clauses
        found[table] = list({value(each): each for each in list(filter(_is_stated, clauses)) or clauses}.values())
    return found


def _sheet_title(table: Table) -> str:
    """Gives the sheet's name. One such as "90" is a temperature if the user gives the unit."""
    name = table.sheet.name
    return f"{name} {table.hints.units.get(Role.TEMPERATURE, '')}".strip() if name.strip().isdigit() else name


def _open(section: Section, before: Section | None, temperatures: list[Heading], times: list[Heading]) -> None:
    section.temperature = temperatures[0] if len(temperatures) == 1 else None
    section.time_d = times[0].time_d if len(times) == 1 else None
    clauses = _clauses(section.texts)
    # Under "90 °C", a block may be headed only by its time, its specimen or its quantity.
    is_part = times or any(
        each.role in (*MEASURES, Role.SPECIMEN) or names_quantity(each) or each.names for each in clauses
    )
    if before and not temperatures and is_part:
        section.temperature = before.temperature
    if before and not times and temperatures:
        section.time_d = before.time_d


def _continue(section: Section, before: Section, headed: Counter[str]) -> None:
    clauses = _clauses(section.texts)
    section.temperature = before.temperature
    if mentions := [each for each in clauses if each.temperature_c is not None]:
        # A note that only mentions a temperature may or may not start a section.
        section.temperature = mentions[-1] if _is_stated(mentions[-1]) or headed[mentions[-1].rest] > 1 else None
    stated = [
        each.time_d for each in clauses if each.time_d is not None and (_is_stated(each) or headed[each.rest] > 2)
    ]
    section.time_d = stated[-1] if stated else before.time_d


def _inherit(section: Section, before: Section | None, table: Table, is_first: bool) -> None:
    """Settles a section's labels, and where its quantity may be named."""
    texts = section.texts if before else [table.sheet.name, *section.texts]
    section.labels = dict(before.labels) if before else {}
    section.humidity_percent = before.humidity_percent if before else None
    for clause in map(parse_heading, _split(texts)):
        section.labels.update(clause.names)
        if clause.humidity_percent is not None:
            section.humidity_percent = clause.humidity_percent
        if clause.role in (Role.SPECIMEN, Role.POINT, Role.GROUP) and clause.is_label:
            section.labels[clause.role] = clause.rest
    words = section.words = list(filter(None, map(words_in, _split(section.texts))))
    if not before:
        section.contexts = [section.texts, [table.sheet.name]]
    elif not is_first and _goes_on(table, section, before):
        section.contexts = before.contexts
    elif is_first and words and _is_quantitys_peer(section, before):
        section.contexts = [section.texts]
    else:
        # The sheet's first titles may name a quantity in a word that only the user's limit explains.
        is_opening = before.contexts[1:] == [[table.sheet.name]] and not words
        earlier = before.contexts if is_opening or titled_quantity(before.contexts[:1]) else before.contexts[1:]
        section.contexts = [section.texts, *earlier[:1], *earlier[1:][-2:]]


def _goes_on(table: Table, section: Section, before: Section) -> bool:
    """Whether the times go on past a note such as "Hardness also taken". Under a title they would start again."""
    rows = before.rows[-1], section.rows[0]
    last, first = ([rough_value(row.cell(at)) for at in table.key_indices] for row in rows)
    steps = [b - a for a, b in zip(last, first, strict=True) if a is not None and b is not None]
    is_plain = all(each.role in MEASURES or each.unit for each in map(parse_heading, section.texts))
    return not is_plain and len(steps) == len(last) and min(steps, default=-1) >= 0 and max(steps) > 0


def words_in(title: str) -> str:
    """Gives what a title says besides conditions, names and a quantity, as it is spelt."""
    parts = taken_apart(title.strip())
    others = [
        part.text if not (part.states_condition or part.names) else part.rest
        for part in parts
        if (part.rest and not part.role and not titled_quantity([[part.text]]) and not part.is_unit)
        or (part.role and (FACTOR.search(part.rest) or part.name == "air"))
    ]
    return " ".join(others)


def _is_quantitys_peer(section: Section, before: Section) -> bool:
    """Whether a title stands where the one before named its quantity, as "Swell" does after "Compression set"."""
    if any(each.states_condition or each.names or FACTOR.search(each.rest) for each in _clauses(section.texts)):
        return False
    if any(re.search(r"\d", words) for words in section.words):
        return False
    return len(before.contexts) == 1 or bool(titled_quantity([before.texts[-1:]]))


def titled_quantity(contexts: list[list[str]], wanted: str = "") -> Heading | None:
    """Gives the one quantity that the nearest titles name. A title that says nothing else outweighs a mention."""
    asked = parse_heading(wanted).name
    for texts in contexts:
        headings = [parse_heading(text) for text in texts]
        # "Thickness 2.65 mm" describes the seal.
        plain = [each for each in headings if not re.search(r"(?<![hf])\d(?!-)", each.rest)]
        stated = {each.role: each for each in plain if each.role in MEASURES}
        mentioned = {role: Heading(text, role=role) for text in texts for role in quantities_named(text)}
        others = {
            each.name: each
            for each in plain
            if not each.role
            and each.name
            and (names_quantity(each) or each.name == asked or LOST_FORCE.fullmatch(each.name))
        }
        if found := stated or mentioned or others:
            first, *rest = found.values()
            return None if rest else replace(first, temperature_c=None, time_d=None)
    return None


def quantities_named(text: str) -> set[Role]:
    found = TITLE_QUANTITIES.finditer(_DEFINITION.sub(" ", fold(text)))
    return {Role[match.lastgroup] for match in found if match.lastgroup}
