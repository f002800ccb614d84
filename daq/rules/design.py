"""Whether a plan's conditions can give a life at all."""

from analysis.humidity import why_inseparable
from config.document import Document, Place
from config.plan import Plan
from config.setup import check_plan
from daq.text.message import Message


def design_errors(plan: Plan) -> list[tuple[Place, Message]]:
    """Gives an error for each material whose groups cannot separate humidity from temperature."""
    if not plan.is_humid:
        return []
    reasons = {material: _why_inseparable(plan, material) for material in plan.materials}
    why = next(iter(reasons.values()))
    if all(each == why for each in reasons.values()):
        return [(("groups",), Message("design.inseparable", why=why))] if why else []
    return [
        (("groups",), Message("design.inseparable-for", material=material, why=why))
        for material, why in reasons.items()
        if why
    ]


def check_new_plan(document: Document) -> Plan:
    """Returns a plan that is yet to be run, or raises one InputError that lists every error."""
    return check_plan(document, design_errors)


def _why_inseparable(plan: Plan, material: str) -> Message | None:
    groups = (group for group in plan.groups if group.inspections and material in plan.materials_of(group))
    why = why_inseparable((group.high_c, group.humidity_percent or 0.0) for group in groups)
    return why and Message.of(why)
