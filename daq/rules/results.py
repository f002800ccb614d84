"""From the values that were measured to results: a compression set, a retention, or a level."""

from collections.abc import Iterable, Mapping
from statistics import fmean, median
from typing import NamedTuple

from config.plan import Plan
from config.properties import SPACER
from config.specimens import UNAGED
from daq.rules.procedure import BASELINE


class MeasurementKey(NamedTuple):
    """One property of one specimen at one inspection. It has one or more points."""

    specimen: str
    inspection: int
    quantity: str  # the property's name


Values = Mapping[MeasurementKey, float]


def average(plan: Plan, values: Iterable[float]) -> float:
    """Gives the mean or the median, as the plan says: of a specimen's points, or of an inspection's specimens."""
    return median(values) if plan.specimens.average == "median" else fmean(values)


def unaged_values(plan: Plan, values: Values, material: str, quantity: str) -> dict[str, float]:
    """Gives a property's values at the baseline, in all groups, by specimen."""
    specimens = (each for group in plan.groups for each in plan.specimens_in(group).values())
    keys = (MeasurementKey(each.name, BASELINE, quantity) for each in specimens if each.material == material)
    return {key.specimen: values[key] for key in keys if key in values}


def original_of(plan: Plan, values: Values, key: MeasurementKey) -> float | None:
    """Gives the specimen's value when new: its own, or where the test destroys it, that of its group's unaged ones."""
    if not plan.properties[key.quantity].destructive:
        return values.get(key._replace(inspection=BASELINE))
    own = plan.specimen(key.specimen)
    group = plan.specimens_in(plan.group(own.group_name)).values()
    unaged = (
        key._replace(specimen=each.name, inspection=BASELINE)
        for each in group
        if each.batch == UNAGED and each.material == own.material
    )
    found = [values[each] for each in unaged if each in values]
    return average(plan, found) if found else None


def spacer_of(plan: Plan, values: Values, specimen: str) -> float | None:
    """Gives the gap that a specimen is clamped to, in mm. It is None until its own spacer has been measured."""
    if plan.specimens.own_spacers:
        return values.get(MeasurementKey(specimen, BASELINE, SPACER))
    return plan.material_of(specimen).spacer_mm


def result_of(plan: Plan, values: Values, key: MeasurementKey) -> float | None:
    """Gives a set or a retention as a fraction, or any other property's value. It is None while a value is missing."""
    now = values.get(key)
    if now is None or key.inspection == BASELINE:
        return None
    kind = plan.properties[key.quantity].result
    if kind == "level":
        return now
    new = original_of(plan, values, key)
    if not new:
        return None
    if kind == "retention":
        return now / new
    spacer_mm = spacer_of(plan, values, key.specimen)
    return None if spacer_mm is None or spacer_mm >= new else (new - now) / (new - spacer_mm)
