"""The entries of a calendar in words."""

from config.quantities import format_duration
from daq.rules.forecast import Appointment, Visit


def aged(appointment: Appointment) -> str:
    """Gives an inspection's planned ageing time, or "baseline"."""
    number = appointment.inspection
    return format_duration(appointment.group.inspections[number - 1]) if number else "baseline"


def tasks_of(visit: Visit) -> str:
    """Lists what the operator does in a visit."""
    return ", ".join(
        "clamp for conditioning" if task == "condition" else task.replace("-", " ") for task in visit.tasks
    )
