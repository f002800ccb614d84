"""Compares what was read with what the file stands for."""

from collections import defaultdict
from itertools import permutations

from tests.daq.importer.generated.choices import LEVELS
from tests.daq.importer.generated.entries import Reading

_KELVIN = 0.3  # whole kelvins or degrees Fahrenheit
_TIME_SHARES = {"months": 0.02}  # a month may count as 30 days
_VALUE = 2e-4  # points may be averaged before or after the set is worked out


def difference(case, materials, may_choose=False):
    """Says how the readings are wrong, or gives "". A user who `may_choose` is content with one of the materials."""
    read = [[Reading(*row) for row in rows] for rows in materials.values()]
    if len(read) != len(case.materials) and not (may_choose and len(read) == 1):
        counts = [len(each) for each in read]
        return f"{len(case.materials)} materials or tests were read as {list(materials)}, with {counts} readings"
    faults = [
        next(filter(None, (_difference(case.choices, *pair) for pair in zip(read, true, strict=True))), "")
        for true in permutations(case.materials, len(read))
    ]
    return faults[0] if all(faults) else ""


def _difference(choices, read, true):
    # Unaged readings may be dropped, or given to every oven, but not made up.
    unaged = [each.value for each in true if not each.days] if choices.quantity in LEVELS else [0]
    for each in read:
        if not each.days and not min(unaged) - _VALUE <= each.value <= max(unaged) + _VALUE:
            return f"{each.value:g} was read at time 0"
    read, true = ([each for each in side if each.days] for side in (read, true))
    tolerance = _TIME_SHARES.get(choices.time_unit, 1e-4)

    def same(one, other):
        return (
            abs(one.celsius - other.celsius) <= _KELVIN
            and abs(one.days / other.days - 1) <= tolerance
            and abs(one.value - other.value) <= _VALUE
        )

    surplus, lacking = _unmatched(read, true, same)
    if surplus or lacking:
        return f"of {len(true)} readings, {_listed(lacking)} are lacking, and {_listed(surplus)} are not among them"
    if _names_specimens(choices):
        curves = _curves(read), _curves(true)
        if any(_unmatched(*curves, lambda one, other: len(one) == len(other) and all(map(same, one, other)))):
            return f"the readings of {len(curves[1])} specimens were grouped otherwise, into {len(curves[0])}"
    return ""


def _names_specimens(c):
    """Fresh specimens that are numbered 1, 2, 3 each time look like followed ones."""
    if c.specimens == 1 or c.cells != "one number" or c.specimen_names == "none":
        return False
    return c.sampling == "followed" or c.specimen_names == "unique"


def _curves(readings):
    curves = defaultdict(list)
    for index, each in enumerate(readings):
        curves[each.celsius, (index,) if each.specimen is None else each.specimen].append(each)
    return [sorted(curve, key=lambda each: each.days) for curve in curves.values()]


def _unmatched(read, true, same):
    surplus, lacking = [], sorted(true, key=_numbers)
    for each in sorted(read, key=_numbers):
        index = next((index for index, other in enumerate(lacking) if same(each, other)), None)
        if index is None:
            surplus.append(each)
        else:
            del lacking[index]
    return surplus, lacking


def _numbers(item):
    return item[:3] if isinstance(item, Reading) else [each[:3] for each in item]


def _listed(readings):
    examples = "; ".join(f"{each.celsius:g} °C, {each.days:.4g} d: {each.value:.4g}" for each in readings[:2])
    return f"{len(readings)} ({examples})" if readings else "none"
