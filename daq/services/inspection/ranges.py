"""Values that cannot be a specimen's. The limits are wide: a surprising value counts."""

from config.materials import Material
from config.plan import Plan
from config.properties import FORCE, SPACER, THICKNESS, Property
from daq.rules.procedure import BASELINE
from daq.rules.results import MeasurementKey, Values
from daq.text.message import Message

_LARGEST = 1e9
_MAX_FORCE_N = 100_000


def range_error(plan: Plan, values: Values, key: MeasurementKey, value: float) -> Message | None:
    """Says why the value cannot be the specimen's, or returns None."""
    is_new = key.inspection == BASELINE
    material = plan.material_of(key.specimen)
    if key.quantity == THICKNESS:
        return _of_thickness(material, value, is_new=is_new)
    if key.quantity == SPACER:
        return _of_spacer(values.get(key._replace(quantity=THICKNESS), material.cord_mm), value)
    if key.quantity == FORCE:
        return _of_force(value, is_new=is_new)
    return property_error(plan.properties[key.quantity], value)


def _of_thickness(material: Material, value: float, *, is_new: bool) -> Message | None:
    if not material.spacer_mm / 2 <= value <= 1.5 * material.cord_mm:
        if material.shape == "ring":
            return Message("range.cord", value=value, cord_mm=material.cord_mm)
        return Message("range.thickness", value=value, nominal_mm=material.cord_mm)
    if is_new and value <= material.spacer_mm:
        return Message("range.not-squeezed", value=value, spacer_mm=material.spacer_mm)
    return None


def _of_spacer(thickness_mm: float, value: float) -> Message | None:
    if 0 < value < thickness_mm:
        return None
    return Message("range.spacer", value=value, thickness_mm=thickness_mm)


def _of_force(value: float, *, is_new: bool) -> Message | None:
    if value < 0:
        return Message("range.pull", value=value)
    if value > _MAX_FORCE_N or (value == 0 and is_new):
        return Message("range.force", value=value)
    return None


def property_error(measured: Property, value: float) -> Message | None:
    """Says why a property other than thickness and force cannot have this value, or returns None."""
    if measured.range and not measured.range[0] <= value <= measured.range[1]:
        low, high = measured.range
        return Message("range.outside", value=value, unit=measured.unit, quantity=measured.label, low=low, high=high)
    if not 0 < value < _LARGEST:
        return Message("range.property", value=value, unit=measured.unit, quantity=measured.label)
    return None
