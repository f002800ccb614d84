"""Every number of a table with its labels, and the readings that those numbers stand for."""

import statistics
from collections import defaultdict
from typing import NamedTuple

from tests.daq.importer.generated.choices import RAW
from tests.daq.importer.generated.experiment import DAYS_IN, ROOM_C
from tests.daq.importer.generated.files import Number

MEASURES = ("baseline", "spacer", "reading", "mean", "median", "sd", "cv", "min", "max", "range", "n", "limit", "other")
ANY = -1  # the label of a number that does not depend on an axis
_POINTS = 3
_FORCE_N = 120
_MISSING_SHARE = 0.04
_STATISTICS = {
    "mean": statistics.fmean,
    "median": statistics.median,
    "sd": statistics.stdev,
    "cv": lambda values: 100 * statistics.stdev(values) / (statistics.fmean(values) or 1),
    "min": min,
    "max": max,
    "range": lambda values: max(values) - min(values),
    "n": len,
}
# Each with its level when new, its change at a total loss, and its decimals.
_OTHER_PROPERTIES = {
    "hardness": (68, 14, 0),
    "mass": (1.52, -0.06, 3),
    "strength": (14.5, -6, 1),
}


class Key(NamedTuple):
    """Where a number belongs. A summary among specimens or points has its name as its label."""

    factor: int
    temperature: int
    time: int
    measure: str
    specimen: int | str = ANY
    point: int | str = ANY


class Reading(NamedTuple):
    """What should be read: the fraction lost, or a level in its own unit."""

    celsius: float
    days: float
    value: float
    specimen: object


class Entries:
    """`cells` holds each number by its Key, with None for a lost one; `readings` holds a list for each material."""

    def __init__(self, choices, experiment, random):
        self._choices, self._experiment, self._random = choices, experiment, random
        self._digits = self._draw_digits()
        self._baselines = {}
        self.cells, self.readings = {}, defaultdict(list)
        for condition, losses in sorted(self._with_unaged().items()):
            self._add_condition(Key(*condition, "reading"), losses)

    def _draw_digits(self):
        by_quantity = {"thickness": (2, 3, 3), "force": (1, 2), "hardness": (0, 1), "elongation": (0, 0, 1)}
        digits = self._random.choice(by_quantity.get(self._choices.quantity, (1, 1, 2)))
        return digits + 2 * (self._choices.share_as == "fraction")

    def _with_unaged(self):
        losses = dict(self._experiment.losses)
        if self._choices.unaged != "none":
            for (factor, celsius, _), each in self._experiment.losses.items():
                losses[factor, ROOM_C if self._choices.unaged == "one row" else celsius, 0] = [0] * len(each)
        return losses

    def _add_condition(self, key, losses):
        c = self._choices
        if c.specimens == 1:
            if c.quantity in RAW:
                self._add_specimen(key, losses[0])
            else:
                self._add_mean(key, [self._written(key, loss) for loss in losses])
            return
        keys = [key._replace(specimen=specimen) for specimen in range(len(losses))]
        for each, loss in zip(keys, losses, strict=True):
            self._add_specimen(each, loss)
        if c.cells == "a/b/c":
            for measure in ("reading", "other"):
                parts = [self.cells.pop(each._replace(measure=measure), None) for each in keys]
                if any(parts):
                    self.cells[key._replace(measure=measure)] = [x for part in parts if part for x in ("/", part)][1:]
        elif c.points == "one":
            self._add_summaries(keys[0], "specimen", [self.cells[each].value for each in keys if self.cells[each]])

    def _add_mean(self, key, values):
        c = self._choices
        centre = "median" if "median" in c.summary else "mean"
        number = self._number(_STATISTICS[centre](values))
        scatter = self._number(statistics.stdev(values))._replace(per_cent=False)
        if c.summary != "none" and c.summary_in != "own columns":
            key = key._replace(specimen=centre)
        if self._is_lost(key):
            self.cells[key] = None
            return
        forms = {"mean (sd)": [number, " (", scatter, ")"], "mean ± sd": [number, " ± ", scatter]}
        self.cells[key] = forms.get(c.cells, number)
        self._add_summaries(key, "specimen", values, but=centre)
        self._add_other_property(key)
        self._add_reading(key, number.value, None)

    def _add_specimen(self, key, loss):
        c = self._choices
        points = [ANY] if c.points == "one" else range(_POINTS)
        baselines = self._baselines_of(key, points) if c.quantity in RAW else [None]
        if c.baseline != "time 0":
            self._add_baseline_columns(key, points, baselines)
        lost, values = self._is_lost(key), []
        for point, baseline in zip(points, baselines, strict=True):
            values.append(self._written(key, loss, baseline))
            self.cells[key._replace(point=point)] = None if lost else self._number(values[-1])
        if not lost:
            if c.points != "one":
                self._add_summaries(key, "point", values)
            self._add_other_property(key)
            self._add_reading(key, statistics.fmean(values), baselines[0] and statistics.fmean(baselines))

    def _baselines_of(self, key, points):
        seal = key._replace(time=ANY) if self._choices.sampling == "followed" else key
        if seal not in self._baselines:
            gauss, is_force = self._random.gauss, self._choices.quantity == "force"
            level = gauss(_FORCE_N, 6) if is_force else gauss(self._experiment.thickness_mm, 0.02)
            self._baselines[seal] = [round(gauss(level, 0.004), self._digits) for _ in points]
        return self._baselines[seal]

    def _add_baseline_columns(self, key, points, baselines):
        c = self._choices
        if c.place_of("time") == "across":
            key = key._replace(time=ANY)
        for point, baseline in zip(points, baselines, strict=True):
            self.cells[key._replace(measure="baseline", point=point)] = self._number(baseline)
        if c.baseline != "column":
            for point in points if c.points == "down" else [ANY]:
                specimen = key.specimen if c.all_down("specimen") else ANY
                spacer = Number(self._experiment.spacer_mm, 2)
                self.cells[key._replace(measure="spacer", specimen=specimen, point=point)] = spacer

    def _add_summaries(self, first, axis, values, but=None):
        c = self._choices
        if c.summary == "none" or len(values) < 2:
            return
        for name in c.summary.split():
            if name == but:
                continue
            value = self._limit(first) if name == "limit" else _STATISTICS[name](values)
            number = {"n": Number(value, 0), "cv": Number(round(value, 1), 1)}.get(name, self._number(value))
            self.cells[first._replace(**{"measure" if c.summary_in == "own columns" else axis: name})] = number

    def _limit(self, key):
        baseline = _FORCE_N if self._choices.quantity == "force" else self._experiment.thickness_mm
        return self._written(key, 0.3, baseline, exact=True)

    def _add_other_property(self, key):
        c = self._choices
        if c.other_property != "none":
            new, change, digits = _OTHER_PROPERTIES[other_property(c)]
            loss = statistics.fmean(self._experiment.losses.get(key[:3], [0]))
            value = round(new * self._random.gauss(1, 0.008) + change * loss, digits)
            self.cells[key._replace(measure="other", point=0 if c.points == "down" else ANY)] = Number(value, digits)

    def _add_reading(self, key, written, baseline):
        days = key.time * DAYS_IN[self._choices.time_unit]
        specimen = key.specimen if self._choices.sampling == "followed" else (key.time, key.specimen)
        self.readings[key.factor].append(Reading(key.temperature, days, self._meaning(written, baseline), specimen))

    def _is_lost(self, key):
        return self._choices.missing != "none" and key.time > 0 and self._random.random() < _MISSING_SHARE

    def _written(self, key, loss, baseline=None, exact=False):
        """The number that the lab writes for a loss."""
        scatter = 0 if exact else self._random.gauss(0, 1)
        match self._choices.quantity:
            case "set" | "relaxation":
                value = loss * self._whole
            case "retention" | "force retention":
                value = (1 - loss) * self._whole
            case "thickness":
                value = baseline - loss * (baseline - self._experiment.spacer_mm) + 0.002 * scatter * bool(key.time)
            case "force":
                value = baseline * (1 - loss)
            case "hardness":
                value = 62 + 30 * loss + 0.4 * scatter
            case "elongation":
                value = (380 + 6 * scatter) * (1 - loss)
        return round(value, self._digits)

    def _meaning(self, written, baseline):
        """The reading that a written number stands for."""
        match self._choices.quantity:
            case "set" | "relaxation":
                return written / self._whole
            case "retention" | "force retention":
                return 1 - written / self._whole
            case "thickness":
                return (baseline - written) / (baseline - self._experiment.spacer_mm)
            case "force":
                return 1 - written / baseline
        return written

    @property
    def _whole(self):
        return 1 if self._choices.share_as == "fraction" else 100

    def _number(self, value):
        c = self._choices
        per_cent = c.units == "cells" and c.cells == "one number" and unit_of_quantity(c) == "%"
        return Number(round(value, self._digits), self._digits, per_cent)


def other_property(choices):
    return "strength" if choices.other_property == choices.quantity else choices.other_property


def unit_of_quantity(choices):
    units = {"thickness": "mm", "force": "N", "hardness": "Shore A"}
    return units.get(choices.quantity, "%" if choices.share_as == "per cent" else "")
