"""The columns and rows of a table to fill in, from a few options or from a plan."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import product
from typing import NamedTuple

from config.errors import InputError
from config.fields import parse_within
from config.group import Group
from config.messages import message_of
from config.plan import Plan
from config.properties import FORCE, SPACER, THICKNESS, label_of, usual_property
from config.quantities import DURATION_S, LENGTH_MM, TEMPERATURE_C, Dimension
from daq.services.analyse.own_workbooks import NOTES_HEADER
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.layout.headings import parse_heading
from daq.services.importer.layout.vocabulary import MEASURES, Role
from daq.text.message import Message

MOST_ROWS = 50_000
TIME_HEADERS = {"Time (h)": timedelta(hours=1), "Time (d)": timedelta(days=1), "Time (weeks)": timedelta(weeks=1)}

_USUAL_SPECIMENS = 3
_NAME_AND_UNIT = re.compile(r"([^\W\d_][^()=]{0,39}?) *(?:\(([^()]{1,16})\)|= *([^()]{1,16}))?")


class Field(NamedTuple):
    """A column of a template."""

    header: str
    allowed: tuple[float, float] | None = None  # None for text
    limit: str = ""  # for a measured property, an example of its --limit
    has_baseline: bool = False  # it is also measured before ageing


_MATERIAL, _GROUP, _OVEN, _SPECIMEN = map(Field, ("Material", "Group", "Oven", "Specimen"))
_TEMPERATURE, _HIGH, _LOW = (
    Field(f"{name} (°C)", (-100, 600)) for name in ("Temperature", "High temperature", "Low temperature")
)
_PERIOD = Field("Cycle time (h)", (0, 1e4))
_HUMIDITY = Field("Humidity (%)", (0, 100))
_SPACER = Field("Spacer (mm)", (0.01, 1000))
_KNOWN = {
    Role.SET: Field("Compression set (%)", (-20, 150), "set=30%"),
    Role.RETENTION: Field("Retention (%)", (-50, 120), "retention=70%"),
    Role.FORCE_RETENTION: Field("Force retention (%)", (0, 200), "force=80%"),
    Role.THICKNESS: Field("Thickness (mm)", (0.01, 1000), "set=30%", has_baseline=True),
    Role.FORCE: Field("Force (N)", (0, 1e6), "force=80%", has_baseline=True),
}

_Row = dict[Field, str | float | None]


@dataclass(frozen=True)
class Template:
    """A table to fill in: its columns, and the rows that are known beforehand."""

    fields: list[Field]
    rows: list[_Row]

    @property
    def measured(self) -> list[Field]:
        return [each for each in self.fields if each.limit]

    @property
    def has_spacer(self) -> bool:
        return _SPACER in self.fields


def template_of(
    *,
    temperatures: Sequence[str] = (),
    times: Sequence[str] = (),
    specimens: int | None = None,
    materials: Sequence[str] = (),
    properties: Sequence[str] = (),
    spacer: str | None = None,
) -> Template:
    """Checks the options as they were typed. Without temperatures and times there are only headers."""
    celsius = _quantities("--temperatures", temperatures, TEMPERATURE_C, "-100 °C", "600 °C")
    ages = sorted(timedelta(seconds=each) for each in _quantities("--times", times, DURATION_S, "0 s", "100 years"))
    if bool(celsius) != bool(ages) or (not ages and (specimens or materials or spacer)):
        raise InputError(Message("template.needs-temperatures-and-times"))
    measured = list(dict.fromkeys(map(_typed_property, _items(properties) or ["set", "force retention"])))
    _check_distinct(measured)
    spacer_mm = _quantities("--spacer", [spacer.replace(",", ".")] if spacer else [], LENGTH_MM, "0.01 mm", "1000 mm")
    if spacer and _KNOWN[Role.THICKNESS] not in measured:
        raise InputError(Message("template.spacer-without-thickness"))
    if ages and any(each.has_baseline for each in measured):
        ages = sorted({timedelta(), *ages})
    names, count = _items(materials), specimens or _USUAL_SPECIMENS
    _check_size(len(names or [""]) * len(celsius) * len(ages) * count)
    time = _time_field(ages)
    rows: list[_Row] = [
        {
            _MATERIAL: material,
            _TEMPERATURE: round(temperature, 6),
            time: age / TIME_HEADERS[time.header],
            _SPECIMEN: number + 1,
            _SPACER: spacer_mm[0] if spacer_mm else None,
        }
        for temperature, age, material, number in product(celsius, ages, names or [""], range(count))
    ]
    return _template([*([_MATERIAL] if names or not rows else []), _TEMPERATURE, time, _SPECIMEN], measured, rows)


def template_for(plan: Plan) -> Template:
    """Gives a row for each specimen at each of a plan's inspections, and before ageing."""
    _check_size(sum(plan.number_at_inspection(g) * len(g.inspections) for g in plan.groups) + plan.specimen_count)
    time = _time_field([age for group in plan.groups for age in group.inspections])
    rows: list[_Row] = []
    for group in plan.groups:
        specimens = plan.specimens_in(group)
        for inspection, age in enumerate((timedelta(), *group.inspections)):
            for name in plan.specimens_at(group, inspection):
                material = specimens[name].material
                spacer_mm = None if plan.specimens.own_spacers else plan.materials[material].spacer_mm or None
                own: _Row = {_MATERIAL: material, _SPECIMEN: name, _SPACER: spacer_mm}
                rows.append(_conditions(group) | own | {time: age / TIME_HEADERS[time.header]})
    keys = [
        *([_MATERIAL] if len(plan.materials) > 1 else []),
        *(_GROUP, _OVEN),
        *([_HIGH, _LOW, _PERIOD] if plan.cycles else [_TEMPERATURE]),
        *([_HUMIDITY] if plan.is_humid else []),
        *(time, _SPECIMEN),
    ]
    measured = [
        _KNOWN[Role(name)] if name in (THICKNESS, FORCE) else _other_property(each.label, each.unit, each.range)
        for name, each in plan.properties.items()
        if name != SPACER
    ]
    return _template(keys, measured, rows)


def _template(keys: list[Field], measured: list[Field], rows: list[_Row]) -> Template:
    spacer = [_SPACER] if _KNOWN[Role.THICKNESS] in measured else []
    return Template([*keys, *spacer, *measured, Field(NOTES_HEADER)], rows)


def _conditions(group: Group) -> _Row:
    row: _Row = {_GROUP: group.name, _OVEN: group.chamber, _HUMIDITY: group.humidity_percent}
    if group.cycle:
        return row | {_HIGH: group.high_c, _LOW: group.cycle.low_c, _PERIOD: group.cycle.period / timedelta(hours=1)}
    return row | {_TEMPERATURE: group.high_c}


def _time_field(ages: Sequence[timedelta]) -> Field:
    in_days = ages and not any(age % timedelta(days=1) for age in ages)
    return Field("Time (d)" if in_days else "Time (h)", (0, 1e6))


def _items(texts: Iterable[str]) -> list[str]:
    items = (item.strip() for text in texts for item in re.split("[,;，]", text))
    return list(dict.fromkeys(filter(None, items)))


def _quantities(option: str, texts: Iterable[str], dimension: Dimension, low: str, high: str) -> list[float]:
    try:
        return list(dict.fromkeys(parse_within(dimension, item, low, high) for item in _items(texts)))
    except ValueError as error:
        raise InputError(Message("analyse.refused", subject=option, why=message_of(error))) from None


def _typed_property(text: str) -> Field:
    found = _NAME_AND_UNIT.fullmatch(text) if text.isprintable() else None
    if not found:
        raise InputError(Message("template.unreadable-property", given=quoted(text)))
    name, unit = label_of(found[1]), (found[2] or found[3] or "").strip()
    role = parse_heading(name).role
    if role is Role.FORCE and unit == "%":
        role = Role.FORCE_RETENTION
    if role in MEASURES:
        known = _KNOWN[role]
        if unit and not known.header.endswith(f"({unit})"):
            raise InputError(Message("template.fixed-unit", given=quoted(text), header=quoted(known.header)))
        return known
    if role or name.capitalize() == NOTES_HEADER:
        raise InputError(Message("template.not-a-property", given=quoted(text)))
    try:
        return _other_property(name, unit or usual_property(name.lower().replace(" ", "_")).unit)
    except KeyError:
        raise InputError(Message("template.unreadable-property", given=quoted(text))) from None


def _other_property(name: str, unit: str, allowed: tuple[float, float] | None = None) -> Field:
    return Field(f"{name[0].upper()}{name[1:]} ({unit})", allowed or (-1e12, 1e12), f"{name}=LEVEL", has_baseline=True)


def _check_distinct(measured: list[Field]) -> None:
    """Refuses two columns for one property, of which only one would be read."""
    seen: dict[str, Field] = {}
    for each in measured:
        other = seen.setdefault(each.limit.partition("=")[0].lower().replace("retention", "set"), each)
        if other != each:
            raise InputError(Message("template.one-property", one=quoted(other.header), other=quoted(each.header)))


def _check_size(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(Message("template.too-many-rows", rows=rows, most=MOST_ROWS))
