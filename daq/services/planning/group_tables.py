"""A group at a constant temperature, written as a plan has it."""

import tomlkit

from config.group import Group
from daq.services.planning.commands import written_age


def group_table(group: Group) -> str:
    keys = {
        "name": group.name,
        **({"reference": True} if group.reference else {"chamber": group.chamber}),
        "temperature": f"{group.high_c:.12g} °C",
        "humidity": group.humidity_percent and f"{group.humidity_percent:g} %",
        "materials": group.materials and list(group.materials),
        "specimens": group.specimens,
        "inspections": [written_age(age) for age in group.inspections],
    }
    return "[[groups]]\n" + tomlkit.dumps({key: value for key, value in keys.items() if value is not None})
