"""Plans with several materials, fresh specimens, any property, humidity, or groups that share a chamber."""

import pytest

from config.document import Document
from config.errors import InputError
from config.examples import starter_bench
from config.limits import Limit
from daq.rules.design import check_new_plan
from tests.config.test_setup import changed, check, refusal
from tests.daq.designs import ONE_OVEN, buttons, dumb_bells, group_table, humid, rings, weighed

BUTTONS = buttons()
DUMB_BELLS = dumb_bells()
HUMID = humid()
TWINS = rings(ONE_OVEN, more=group_table("70C", ["1 d"], chamber="oven-80") + group_table("80C-b", ["1 d"]))


def plan_of(text):
    return check_new_plan(Document("plan.toml", text))


def error_in(text):
    with pytest.raises(InputError) as refused:
        plan_of(text)
    return str(refused.value)


def turns_in(text):
    return [[group.name for group in turn] for turn in plan_of(text).turns("oven-80")]


def test_groups_of_one_condition_share_their_chamber_and_others_wait():
    assert turns_in(TWINS) == [["80C", "80C-b"], ["70C"]]
    assert turns_in(TWINS + "alongside = false") == [["80C"], ["70C"], ["80C-b"]]


@pytest.mark.parametrize("heading", ["format = 1", ""])
def test_in_the_first_format_groups_of_one_chamber_still_take_turns(heading):
    text = changed(TWINS, "format = 2", heading)
    assert turns_in(text) == [["80C"], ["70C"], ["80C-b"]]
    assert turns_in(text + "alongside = true") == [["80C", "80C-b"], ["70C"]]


def test_each_inspection_has_its_own_buttons_of_each_material():
    plan = plan_of(BUTTONS)
    group = plan.group("80C")
    assert plan.specimens_at(group, 2) == ["80C-old-3", "80C-old-4", "80C-new-3", "80C-new-4"]
    assert len(plan.specimens_at(group, 0)) == 12
    assert list(dict.fromkeys(each.name for _, each in plan.measured_at(group, 0))) == [
        "thickness",
        "spacer",
        "hardness",
    ]
    assert {each.name for _, each in plan.measured_at(group, 1)} == {"thickness", "hardness"}


def test_a_test_that_destroys_takes_its_original_values_from_unaged_specimens():
    plan = plan_of(DUMB_BELLS)
    measured = [(name, each.name) for name, each in plan.measured_at(plan.group("80C"), 0)]
    assert measured == [(f"80C-U{number}", name) for number in (1, 2) for name in ("tensile_strength", "elongation")]


@pytest.mark.parametrize(
    ("written", "limit"),
    [
        ("+15", Limit("change", 15)),
        ("+ 7,5 Shore A", Limit("change", 7.5)),
        ("＋１５", Limit("change", 15)),
        ("85 Shore A", Limit("level", 85)),
        ("120 %", Limit("relative", 1.2)),
        ("+20 %", Limit("relative", 1.2)),
    ],
)
def test_a_limit_is_a_change_a_level_or_a_share(written, limit):
    assert plan_of(changed(BUTTONS, '"+15"', f'"{written}"')).limits_of("old")["hardness"] == limit


def test_a_material_may_have_a_limit_of_its_own():
    plan = plan_of(changed(BUTTONS, "[materials.new]", '[materials.new]\nlimits = { set = "40 %" }'))
    assert [plan.limits_of(name)["set"].value for name in ("old", "new")] == [0.3, 0.4]


@pytest.mark.parametrize(
    ("plan", "old", "new", "said"),
    [
        (BUTTONS, '"+15"', "15", ["limits.hardness", "quotes"]),
        (BUTTONS, '"+15"', '"15"', ["limits.hardness", '"15"']),
        (BUTTONS, '"+15"', '"-15"', ["limits.hardness", "ris"]),
        (BUTTONS, '"+15"', '"120 Shore A"', ["is not a value that hardness can have"]),
        (BUTTONS, 'hardness = "+15"', 'hardnes = "+15"', ["limits.hardnes", "hardness"]),
        (BUTTONS, 'release = "hot"', 'release = "hot"\ncooling = "1 h"', ["timing.cooling"]),
        (BUTTONS, 'release = "hot"', 'release = "cooled"', ["timing.cooling"]),
        (BUTTONS, 'release = "hot"', 'release = "hot"\nconditioning = "1 d"', ["timing.conditioning"]),
        (BUTTONS, 'name = "80C"', 'name = "80C"\nmaterials = ["nwe"]', ["groups[1].materials", "new"]),
        (BUTTONS, 'name = "80C"', 'name = "80C"\nbatches = 2', ["groups[1].batches", "3 or more"]),
        (BUTTONS, '"10 h"', '"245 min"', ["groups[1].inspections", "245 min"]),
        (BUTTONS, "[specimens]", '[seal]\ncord = "3 mm"\n[specimens]', ["either [seal]"]),
        (BUTTONS, "per_inspection = 2", "per_inspection = 2\nper_group = 2", ["specimens.per_group"]),
        (BUTTONS, "[properties.thickness]", '[properties.thickness]\nunit = "in"', ["is fixed for thickness"]),
        (BUTTONS, "[properties.hardness]", "[properties.hardness]\n[properties.gloss]", ["gloss.unit", "direction"]),
        (BUTTONS, "[properties.hardness]", "[properties.set]", ["another meaning"]),
        (DUMB_BELLS, "per_inspection", "per_group", ["properties.tensile_strength", "per_inspection"]),
        (DUMB_BELLS, '"50 % of original"', '"50 %"', ["limits.elongation", "of original"]),
        (DUMB_BELLS, '"-30 %"', '"30 %"', ["limits.tensile_strength", 'write "-30 %" for a loss']),
        (DUMB_BELLS, "[timing]", '[timing]\nrelease = "hot"', ["not clamped"]),
        (HUMID, 'humidity = "85 %"', "", ["groups[3].humidity", "is missing"]),
        (HUMID, '"25 °C"\nhumidity = "50 %"', '"25 °C"', ["storage.humidity"]),
        (HUMID, "[stability]", '[estimate]\nmethod = "kinetic"\n[stability]', ["cannot allow for humidity"]),
        (rings(), '"25 °C"', '"25 °C"\nhumidity = "50 %"', ["storage.humidity"]),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 50 else "",
)
def test_a_design_that_cannot_be_run_is_refused_at_its_place(plan, old, new, said):
    error = error_in(changed(plan, old, new))
    assert all(part in error for part in ("plan.toml", *said)), error


@pytest.mark.parametrize(
    "conditions",
    [[(60, 85), (75, 85), (90, 85)], [(60, 30), (70, 50), (80, 70), (90, 90)], [(80, 30), (80, 60), (80, 90)]],
    ids=["one humidity", "both rise together", "one temperature"],
)
def test_a_plan_that_cannot_separate_humidity_from_temperature_is_refused(conditions):
    assert "groups: " in (error := error_in(humid(conditions))) and "humidit" in error


def test_a_humid_plan_needs_chambers_that_hold_a_humidity():
    bench = starter_bench(plan_of(HUMID))
    assert check(HUMID, bench).plan.is_humid
    assert "espec" in refusal(HUMID, changed(bench, 'driver = "espec"', 'driver = "eurotherm"'))


def test_a_gauge_is_for_a_property_of_the_plan():
    bench = starter_bench(plan_of(weighed()))
    assert "swell" in refusal(weighed(), bench + '[gauges.swel]\ndriver = "manual"\n')
