from datetime import date, timedelta
from typing import get_args

import pytest

from analysis import METHODS
from config.document import Document
from config.errors import InputError
from config.examples import example_names, find_plan, starter_bench
from config.settings import Method
from config.setup import check_plan, check_setup
from daq.services.campaign.cycle_profiles import why_not_cycle
from drivers.catalog import catalog
from tests.daq.rehearsal import cycle, small_plan

PLAN = find_plan("nbr-two-parameter").text
BENCH = starter_bench(check_plan(Document("plan", PLAN)))
CYCLING = small_plan({"A": (cycle(), ["8 h"])})


def check(plan=PLAN, bench=None):
    bench = bench or (BENCH if "nbr-two-parameter" in plan else starter_bench(check_plan(Document("plan", plan))))
    return check_setup(Document("plan.toml", plan), Document("bench.toml", bench), catalog(), why_not_cycle)


def refusal(plan=PLAN, bench=None):
    with pytest.raises(InputError) as refused:
        check(plan, bench)
    return str(refused.value)


def changed(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


@pytest.mark.parametrize("name", example_names())
def test_each_example_passes_with_its_starter_bench(name):
    assert check(find_plan(name).text).plan.name == name


@pytest.mark.parametrize(
    ("name", "specimens", "inspections", "readings"),
    [
        ("nbr-two-parameter", 32, 24, 3584),
        ("nbr-seasons", 32, 24, 896),
        ("silicone-arrhenius", 12, 43, 705),
        ("nbr-cycling", 20, 60, 1600),
    ],
)
def test_the_examples_are_the_size_of_the_published_campaigns(name, specimens, inspections, readings):
    plan = check_plan(find_plan(name))
    assert (plan.specimen_count, plan.planned_inspections) == (specimens, inspections)
    assert plan.planned_readings == readings


def test_a_plan_can_name_every_method():
    assert set(get_args(Method)) == set(METHODS)


def test_every_error_is_listed_with_its_line():
    plan = PLAN
    for old, new in [
        ("per_group = 8", "per_group = 8\npoints = 3"),
        ('cooling = "1 h"', "cooling = 1"),
        ('temperature = "80 °C"', 'temperature = "180 °C"'),
        ('squeeze = "30 %"', 'spacer = "3.6 mm"'),
        ('"5 h", "31 h"', '"31 h", "5 h"'),
    ]:
        plan = changed(plan, old, new)
    head, *errors = refusal(plan, changed(BENCH, "baud = 9600", "baut = 9600")).splitlines()
    assert head == "6 errors:"
    expected = [
        ("spacer = ", "does not squeeze"),
        ("points = 3", "unknown key"),
        ("cooling = 1", "has no unit"),
        ('"31 h", "5 h"', "out of order"),
        ("180 °C", "beyond the range"),
    ]
    for error, (written, words) in zip(errors, expected, strict=False):
        line = next(n for n, text in enumerate(plan.splitlines(), 1) if written in text)
        assert error.startswith(f"  plan.toml, line {line}: ") and words in error
    assert "bench.toml" in errors[5] and 'did you mean "baud"' in errors[5]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"50 °C"', '"50 mm"', "is not a temperature"),
        ('"50 °C"', "“50 °C”", "curly"),
        ('"48 h"', '"1,000 h"', "could mean 1000 or 1.000"),
        ('name = "60C"', 'name = "50C"', "another group"),
        ('chamber = "oven"', 'chamber = "ovem"', 'did you mean "oven"'),
        ("force_points = 8", "force_points = 0", "force is not measured"),
        ("per_group = 8", "per_group = 100000", "1 to 200"),
        ("format = 1", "format = 3", "install a newer one"),
        ("[storage]", '[room]\ntemperature = "23 °C"\n[storage]', "lowest and the highest"),
        ("[storage]", '[rig]\nsettling = "1 h"\n[storage]', "never taken out"),
        ("format = 1", "x = " + "[" * 5000, "nested too deeply"),
    ],
)
def test_a_wrong_plan_is_refused_with_its_cure(old, new, words):
    assert words in refusal(changed(PLAN, old, new))


@pytest.mark.parametrize("written", ["122 °F", "323.15 K", "50C", "50 ℃", "50,0 °c", "５０\u3000°Ｃ"])
def test_a_temperature_as_people_type_it(written):
    assert check(changed(PLAN, "50 °C", written)).plan.groups[0].temperature == 50


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "gb18030"])
def test_a_plan_as_windows_saves_it(tmp_path, encoding):
    (tmp_path / "plan.toml").write_bytes(PLAN.replace("\n", "\r\n").encode(encoding))
    assert check_plan(Document.read(tmp_path / "plan.toml")) == check().plan


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"watlow-f4"', '"watlow-f5"', "there is no driver"),
        ('\nport = "COM3"', "", "give one of port"),
        ('port = "COM4"', 'port = "COM3"', "already"),
        ('standby = "23 °C"', 'standby = "300 °C"', "beyond this chamber's range"),
        ("address = 1", 'address = 1\ncalibrated = "03/04/2026"', "year first"),
        ('unit = "mm"', 'unit = "mm"\nreference = "3 N"', "is not a length"),
        ("format = 1", 'format = 1\ndatabase = "mysql://127.0.0.1/x"', "needs a URL like"),
    ],
)
def test_a_wrong_bench_is_refused_with_its_cure(old, new, words):
    assert words in refusal(bench=changed(BENCH, old, new))


@pytest.mark.parametrize(
    "bench",
    [
        changed(BENCH, "format = 1", 'database = "postgresql://lab:hunter2@127.0.0.1/seals"'),
        changed(BENCH, "format = 1", 'database = "postgresql://lab@127.0.0.1/seals?password=hunter2"'),
        BENCH + '[notify]\nchannels = ["mailto://lab:hunter2@127.0.0.1"]',
        BENCH + '[notify]\nheartbeat = "http://127.0.0.1/hunter2"',
    ],
)
def test_a_secret_in_the_bench_is_refused_and_not_repeated(bench):
    message = refusal(bench=bench)
    assert "variable" in message and "hunter2" not in message


@pytest.mark.parametrize("written", ["2026-03-04", '"2026-03-04"', '"2026/3/4"', "2026-03-04T10:00:00"])
def test_a_calibration_date(written):
    bench = changed(BENCH, "address = 1", f"address = 1\ncalibrated = {written}")
    assert check(bench=bench).bench.chambers["oven"].calibrated == date(2026, 3, 4)


def test_controllers_share_a_line_by_their_addresses():
    plan = small_plan({"A": ("70 °C", ["1 h"]), "B": ("80 °C", ["1 h"])})
    bench = changed(starter_bench(check_plan(Document("plan", plan))), "COM4", "COM3")
    assert "another address" in refusal(plan, bench)
    bench = changed(bench, "address = 1", "address = 2")
    assert len(check(plan, bench).bench.chambers) == 2
    assert "same line settings" in refusal(plan, changed(bench, "baud = 9600", "baud = 19200"))


@pytest.mark.parametrize(
    ("in_plan", "in_bench", "words"),
    [
        (('"15 K/min"', '"1 K/min"'), None, "leaves no hot hold"),
        (('"8 h"', '"9 h"'), None, "mid-cycle"),
        (None, ("address = 1", 'max_ramp = "10 K/min"'), "10 K/min at most"),
        (None, ('"-35 °C"', '"-20 °C"'), "beyond the range"),
        (None, ('"watlow-f4"', '"eurotherm"'), "constant temperature only"),
        (('"4 h"', '"14430 s"'), ('"watlow-f4"', '"espec"'), "steps of 60 s"),
    ],
)
def test_a_cycle_must_fit_its_period_and_its_chamber(in_plan, in_bench, words):
    bench = starter_bench(check_plan(Document("plan", CYCLING)))
    plan = changed(CYCLING, *in_plan) if in_plan else CYCLING
    assert words in refusal(plan, changed(bench, *in_bench) if in_bench else bench)


def test_a_rig_needs_a_load_cell_for_each_specimen_and_no_timing():
    plan = small_plan(rig=True)
    assert check(plan).plan.timing.rest == timedelta()
    bench = starter_bench(check_plan(Document("plan", plan)))
    assert "load_cells.80C-2: each specimen" in refusal(plan, changed(bench, "80C-2", "spare"))
