"""The text for each axis of a table: its header, a label in a cell under that, and a tag that stands by itself."""

from datetime import timedelta
from typing import NamedTuple

from tests.daq.importer.generated.choices import RAW
from tests.daq.importer.generated.entries import ANY, other_property, unit_of_quantity
from tests.daq.importer.generated.experiment import DAYS_IN, ROOM_C
from tests.daq.importer.generated.files import Number, text_of
from tests.daq.importer.generated.words import Words

_OTHER_UNITS = {"hardness": "Shore A", "mass": "g", "strength": "MPa"}
_FORMS = {"square": "{} [{}]", "slash": "{}/{}", "underscore": "{}_{}"}


class Header(NamedTuple):
    name: str
    unit: str = ""


class Labels:
    """`at` gives a number's label on each axis that is known where the text stands."""

    def __init__(self, choices, experiment, random):
        self.choices, self.experiment, self.words = choices, experiment, Words(choices.language, random)
        self._space = random.choice(["", " "]) if choices.language not in ("zh", "ja") else ""
        self._condition = random.choice(["{time} / {heat}", "{heat} × {time}", "{time} @ {heat}", "{heat}, {time}"])
        self._kelvin = random.choice([273, 273.15])
        self._has_wide_brackets = choices.language == "zh" and random.random() < 0.5

    def header(self, axis):
        c = self.choices
        if axis == "factor":
            name = {"usual": self.words[c.factor], "odd": self.words.odd("factor"), "none": ""}[c.factor_word]
            return Header(self.words["sample"] if c.factor_in == "specimen names" else name)
        if axis == "specimen" and (c.specimens == 1 or c.specimen_names == "none"):
            return Header("")
        name = self.words.odd(axis) if c.jargon == axis else self.words[axis]
        is_bare = axis == "time" and c.units == "no time unit"
        return Header(name, "" if is_bare else self._unit(axis))

    def measure(self, measure):
        c, unit = self.choices, unit_of_quantity(self.choices)
        if c.baseline == "h0 h1 h2" and measure in ("baseline", "spacer", "reading"):
            return Header({"baseline": "h0", "spacer": "h1", "reading": "h2"}[measure], unit)
        match measure:
            case "reading" if c.jargon == "quantity":
                return Header(self.words.odd("quantity"), unit)
            case "reading":
                has_before = c.quantity in RAW and c.baseline != "time 0"
                return Header(self.words[f"{c.quantity} after" if has_before else c.quantity], unit)
            case "baseline":
                return Header(self.words[f"{c.quantity} before"], unit)
            case "spacer":
                return Header(self.words["spacer"], unit)
            case "other":
                return Header(self.words[other_property(c)], _OTHER_UNITS[other_property(c)])
        return Header(self._summary(measure))

    def written(self, header):
        """A header in one cell."""
        name, unit = header
        if not unit or (self.choices.units == "cells" and unit == "%" and self.choices.cells == "one number"):
            return name
        if self.choices.units == "underscore":
            name, unit = name.replace(" ", "_"), unit.replace("%", "pct").replace("°", "")
        usual = "{}（{}）" if self._has_wide_brackets else "{} ({})"
        return _FORMS.get(self.choices.units, usual).format(name, unit)

    def in_header_row(self, header):
        return header.name if self.choices.units == "row" else self.written(header)

    def cell(self, axis, at):
        """The label under the axis's own header."""
        c, label = self.choices, at[axis]
        if label == ANY:
            return ""
        if isinstance(label, str):
            return self._summary(label)
        match axis:
            case "factor":
                return self.words[f"{c.factor} names"].split(",")[label]
            case "temperature":
                return self._temperature(label)
            case "time" if label == 0 and c.time_zero == "word":
                return self.words["unaged"]
            case "specimen":
                return self._specimen(at)
        return Number(label + (axis == "point"), 0)

    def tag(self, axis, at):
        """The label where no header explains it: above a column, in a title or on a tab."""
        if axis == "measure":
            return self.in_header_row(self.measure(at[axis]))
        c, cell = self.choices, self.cell(axis, at)
        text = text_of(cell, c)
        if axis == "factor" and c.factor != "material" and (c.factor != "recovery" or c.factor_in != "header"):
            return f"{self.header(axis).name} {text}".strip()
        if not isinstance(cell, Number):
            return text
        if axis in ("specimen", "point"):
            return text if c.headers == "stacked" and axis == "specimen" else self.words[f"{axis} tag"].format(text)
        unit = self._unit(axis)
        return f"{text}{' ' if len(unit) > 2 else self._space}{unit}"

    def condition(self, at):
        if at["temperature"] == ROOM_C:
            return self.words["unaged"]
        return self._condition.format(time=self.tag("time", at), heat=self.tag("temperature", at))

    def date_in(self, at):
        """Ovens are loaded on different days, where the table can show that."""
        is_staggered = self.choices.time_as == "dates in and out" and "temperature" in at
        return self.experiment.start + timedelta(days=at["temperature"] % 7 if is_staggered else 0)

    def date_out(self, at):
        return self.date_in(at) + timedelta(days=round(at.get("time", 0) * DAYS_IN[self.choices.time_unit]))

    def _unit(self, axis):
        units = {"temperature": self.choices.temperature_unit, "time": self.choices.time_unit}
        return self.words[units[axis]] if axis in units else ""

    def _temperature(self, celsius):
        if celsius == ROOM_C and self.words["room"] != "23":
            return self.words["room"]
        value = {"°C": celsius, "K": celsius + self._kelvin, "°F": celsius * 1.8 + 32}[self.choices.temperature_unit]
        return Number(value, 2) if value % 1 > 0.1 and self.choices.temperature_unit == "K" else Number(round(value), 0)

    def _specimen(self, at):
        c, index = self.choices, at["specimen"]
        match c.specimen_names:
            case "none":
                return ""
            case "letters":
                return "ABCDE"[index]
            case "prefixed":
                return self.words["specimen tag"].format(index + 1)
            case "unique":
                oven = "ABCDE"[sorted([*self.experiment.schedules, ROOM_C], reverse=True).index(at["temperature"])]
                times = [0, *self.experiment.schedules.get(at["temperature"], ())]
                earlier = times.index(at["time"]) * c.specimens if c.sampling == "fresh" else 0
                return f"{oven}{at.get('factor', 0) * 50 + earlier + index + 1:02}"
        return Number(index + 1, 0)

    def _summary(self, name):
        return {"usual": self.words[name], "odd": self.words.odd(name), "none": ""}[self.choices.summary_words]
