"""The example plans, and a bench to start from."""

import itertools
import json
from importlib.resources import files
from pathlib import Path

from config.document import Document, suggest
from config.errors import InputError
from config.messages import Message
from config.plan import Plan

_MANUAL_EXAMPLE = "manual-lab"
_GAUGES = {
    "thickness": """
[gauges.thickness]
driver = "digimatic"
port = "COM{port}"
baud = 9600                # 2400 for an IT-007R interface
unit = "mm"                # as on the display, since the gauge does not send it
check_zero = true          # asked for before each inspection
# reference = "3.000 mm"   # a gauge block, also asked for before each inspection
# trigger = "button"       # the gauge's own button or foot switch takes a reading
# serial = "0123456"       # these three go on record, here or for any other instrument
# calibrated = 2026-06-30
# calibration_due = 2027-06-30
""",
    "force": """
[gauges.force]
driver = "mark-10"
port = "COM{port}"
baud = 115200              # as in the gauge's menu
check_zero = true
""",
}
_LOAD_CELL = """
[load_cells.{name}]
driver = "mark-10"
port = "COM{port}"
"""
_TAIL = """
# Who is told of alarms and inspections. Each name is an environment variable that holds the address.
# [notify]
# channels = ["SEALBENCH_MAIL"]

# Backups are safest on another disk.
# [backup]
# folder = 'E:\\backups\\this-campaign'
"""
_ROOM = """
# The reference group needs no chamber. The console asks for the room's temperature, unless a thermometer is read here.
# [room.thermometer]
# driver = "generic-modbus"  # or any chamber's driver; nothing is ever written to it
# port = "COM{port}"
# register = 0
# data_type = "int16"
# scale = 0.1                # to °C
"""
_TYPED_GAUGE = """
[gauges.{name}]
driver = "manual"          # its values are typed, in {unit}
# serial = "0123456"       # these three go on record
# calibrated = 2026-06-30
# calibration_due = 2027-06-30
"""
_WIRED_CHAMBER = 'driver = "watlow-f4"\nport = "COM{port}"\nbaud = 9600\naddress = 1'
_CLIMATE_CHAMBER = 'driver = "espec"           # or "manual", for one that is set and read by hand\nport = "COM{port}"'
_MANUAL_CHAMBER = 'driver = "manual"          # the console asks you to set it, and to read it each day'
_CHAMBER = """
[chambers.{name}]
{connection}
min_temperature = "{min_c:g} °C"
max_temperature = "{max_c:g} °C" # no setpoint above this is ever sent
standby = "23 °C"          # held after the last group has left
"""
_HEAD = """\
# This lab's instruments. Every value below is a placeholder: put in your own, then run `sealbench check`.
# An instrument is reached by port = "COM3" or by visa = "ASRL3::INSTR".
# For a gauge without a cable, keep only driver = "manual" and type its values in.
format = 1
log_every = "1 min"        # how often each chamber's temperature is stored

# When someone is at the bench. `sealbench check` marks the inspections that fall outside. These are the defaults:
# [working_hours]
# days = "Mon-Fri"
# from = "08:00"
# to = "17:00"
# holidays = []            # such as [2027-01-01, 2027-05-01]
"""


def example_names() -> list[str]:
    return sorted(file.name.removesuffix(".toml") for file in files(__name__).iterdir() if file.name.endswith(".toml"))


def find_plan(name_or_path: str) -> Document:
    """Returns the plan file at this path, or else the example of this name."""
    if Path(name_or_path).is_file():
        return Document.read(Path(name_or_path))
    if name_or_path in example_names():
        return Document(name_or_path, files(__name__).joinpath(f"{name_or_path}.toml").read_text(encoding="utf-8"))
    raise InputError(
        Message("config.no-such-plan", name=name_or_path, suggestion=suggest(name_or_path, example_names()))
    )


def toml_key(name: str) -> str:
    """Returns the name as a TOML key, in quotes if it needs them."""
    plain = name.isascii() and name.replace("-", "").replace("_", "").isalnum()
    return name if plain else json.dumps(name, ensure_ascii=False)


def wants_manual_bench(plan_file: Document, plan: Plan, *, asked: bool) -> bool:
    """Whether a new bench is to have no cables: if that was asked for, or the plan is the example of such a lab."""
    if asked and (plan.rig or plan.cycles):
        raise InputError(Message("config.manual-not-here"))
    return asked or plan_file.name == _MANUAL_EXAMPLE


def starter_bench(plan: Plan, *, manual: bool = False) -> str:
    """Returns a commented bench with the chambers and gauges that the plan needs."""
    ports = itertools.count(3)
    connection = _MANUAL_CHAMBER if manual else _CLIMATE_CHAMBER if plan.is_humid else _WIRED_CHAMBER
    chambers = [
        _CHAMBER.format(
            name=toml_key(name),
            connection=connection.format(port=next(ports)),
            min_c=min([20, *(group.cycle.low_c if group.cycle else group.high_c for group in groups)]),
            max_c=max([120, *(group.high_c for group in groups)]),
        )
        for name, groups in plan.queues.items()
    ]
    if plan.rig:
        specimens = [toml_key(name) for group in plan.groups for name in plan.specimens_of(group)]
        gauges = [_LOAD_CELL.format(name=name, port=next(ports)) for name in specimens]
    else:
        gauges = [
            _GAUGES[name].format(port=next(ports))
            if name in _GAUGES and not manual
            else _TYPED_GAUGE.format(name=toml_key(name), unit=measured.unit)
            for name, measured in plan.properties.items()
            if measured.gauge == name
        ]
    room = _ROOM.format(port=next(ports)) if plan.reference_groups else ""
    return "".join([_HEAD, *chambers, *gauges, room, _TAIL])
