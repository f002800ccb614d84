"""Small plans of the designs that go beyond one compound and the same rings again."""

import json

THREE_OVENS = {"80C": ["4 h", "10 h", "20 h"], "90C": ["3 h", "6 h", "12 h"], "100C": ["2 h", "4 h", "8 h"]}
ONE_OVEN = {"80C": ["4 h", "10 h", "20 h"]}
_STORAGE = '[stability]\nstable_for = "10 min"\n[storage]\ntemperature = "25 °C"\n'


def group_table(name, inspections, *, chamber=None, temperature=None, more=""):
    """Its temperature is the number that its name starts with, unless given."""
    temperature = temperature or name.partition("C")[0]
    return (
        f'[[groups]]\nname = "{name}"\nchamber = "{chamber or f"oven-{temperature}"}"\n'
        f'temperature = "{temperature} °C"\ninspections = {json.dumps(inspections)}\n{more}\n'
    )


def _groups(groups, more=""):
    return "".join(group_table(name, inspections, more=more) for name, inspections in groups.items())


def buttons(groups=THREE_OVENS, *, materials=("old", "new"), each=2, own_spacers=True, in_groups="", lots_of=None):
    """Fresh buttons, released hot, for set and hardness."""
    compound = f'compound = "{lots_of}"\n' if lots_of else ""
    tables = "".join(
        f'[materials.{name}]\nshape = "button"\nthickness = "6.3 mm"\nsqueeze = "25 %"\n{compound}'
        for name in materials
    )
    return f"""\
format = 2
name = "buttons"
{tables}
[specimens]
per_inspection = {each}
own_spacers = {json.dumps(own_spacers)}
[properties.thickness]
[properties.hardness]
[timing]
release = "hot"
rest = "10 min"
[limits]
set = "30 %"
hardness = "+15"
{_STORAGE}{_groups(groups, in_groups)}"""


def dumb_bells(groups=THREE_OVENS, *, each=2):
    """Specimens that age without a clamp, and that their test destroys."""
    return f"""\
format = 2
name = "dumb-bells"
[seal]
material = "EPDM"
shape = "dumb-bell"
[specimens]
per_inspection = {each}
[properties.tensile_strength]
[properties.elongation]
[timing]
rest = "10 min"
[limits]
tensile_strength = "-30 %"
elongation = "50 % of original"
{_STORAGE}{_groups(groups)}"""


def rings(groups=THREE_OVENS, *, each=2, points=2, more=""):
    """The same rings again and again, in the format that lets groups share a chamber."""
    return f"""\
format = 2
name = "rings"
[seal]
material = "rubber"
cord = "3.5 mm"
spacer = "2.5 mm"
[specimens]
per_group = {each}
thickness_points = {points}
[timing]
conditioning = "1 h"
baseline_rest = "10 min"
cooling = "10 min"
rest = "10 min"
[limits]
set = "30 %"
{_STORAGE}{_groups(groups)}{more}"""


def weighed(groups=THREE_OVENS):
    """The same unclamped pieces again and again, for a property of the user's own."""
    return f"""\
format = 2
name = "weighed"
[seal]
shape = "other"
[specimens]
per_group = 2
[properties.swell]
unit = "cm3"
direction = "rising"
points = 2
decimals = 3
[timing]
rest = "10 min"
[limits]
swell = "+8 %"
{_STORAGE}{_groups(groups)}"""


def humid(conditions=((65, 50), (80, 50), (80, 85), (95, 50))):
    """Rings in climate chambers, each at a temperature and a humidity."""
    tables = "".join(
        group_table(
            f"{celsius}C-{percent}",
            ["4 h", "10 h", "20 h"],
            chamber=f"climate-{number}",
            more=f'humidity = "{percent} %"',
        )
        for number, (celsius, percent) in enumerate(conditions, start=1)
    )
    return rings({}, points=1).replace('"25 °C"', '"25 °C"\nhumidity = "50 %"') + tables
