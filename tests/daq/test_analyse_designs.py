"""`sealbench analyse` on tables with several materials, lots, humidity, or a limit on a change."""

import json
import math
import random

import pytest

from tests.daq.test_analyse import ASKED

OVENS = (60, 75, 90, 105)
DAYS = (2, 7, 14, 28)


def pace(celsius):
    return math.exp(10_000 * (1 / 363.15 - 1 / (celsius + 273.15)))


def set_percent(rng, celsius, days, lasts=1.0):
    return 100 * (1 - math.exp(-0.06 * math.sqrt(days * pace(celsius) / lasts))) * rng.gauss(1, 0.02)


TRUE_YEARS = (math.log(0.7) / 0.06) ** 2 / pace(25) / 365


def table(tmp_path, header, rows):
    path = tmp_path / "results.csv"
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]), encoding="utf-8")
    return path


def side_by_side(tmp_path, column, lasting):
    rng = random.Random(1)
    rows = [
        (name, celsius, days, round(set_percent(rng, celsius, days, lasts), 2))
        for name, lasts in lasting.items()
        for celsius in OVENS
        for days in DAYS
        for _ in range(3)
    ]
    return table(tmp_path, f"{column},Temperature (°C),Time (d),Compression set (%)", rows)


def estimates(run, options, path):
    status, out, err = run(f"--json {options}", path)
    assert (status, err) == (0, "")
    return [json.loads(line) for line in out.splitlines()]


def test_each_material_gets_its_own_life_and_the_two_a_ratio(run, tmp_path):
    path = side_by_side(tmp_path, "Compound", {"NBR": 1, "氟橡胶": 3})
    nbr, fkm = estimates(run, ASKED, path)
    assert (nbr["material"], fkm["material"]) == ("NBR", "氟橡胶")
    assert (nbr["life_years"], fkm["life_years"]) == pytest.approx((TRUE_YEARS, 3 * TRUE_YEARS), rel=0.15)
    assert "氟橡胶 lasts" in run(ASKED, path)[1]
    (ratio,) = nbr["ratios"]
    true_ratio = 3 if ratio["first"] == "氟橡胶" else 1 / 3
    assert ratio["lower"] < true_ratio < ratio["upper"]
    assert "ovens-not-shared" in [warning["code"] for warning in ratio["warnings"]]
    (alone,) = estimates(run, f"{ASKED} --material nbr", path)
    assert alone["life_years"] == pytest.approx(nbr["life_years"])
    assert '"NBR"' in run(f"{ASKED} --material EPDM", path)[2]


def test_ovens_that_the_table_names_as_shared_narrow_the_ratio(run, tmp_path):
    path = side_by_side(tmp_path, "Compound", {"NBR": 1, "FKM": 3})
    (apart,) = estimates(run, ASKED, path)[0]["ratios"]
    header, *rows = path.read_text(encoding="utf-8").splitlines()
    path = table(tmp_path, f"{header},Oven", [(row, f"no. {row.split(',')[1]}") for row in rows])
    (shared,) = estimates(run, ASKED, path)[0]["ratios"]
    assert (apart["shared_ovens"], shared["shared_ovens"]) == (0, 4)
    assert math.log(shared["upper"] / shared["lower"]) < 0.7 * math.log(apart["upper"] / apart["lower"])


@pytest.mark.parametrize(("lasts", "worst"), [(1.0, None), (0.5, "C")])
def test_like_lots_are_pooled_and_else_the_worst_governs(run, tmp_path, lasts, worst):
    (lots,) = estimates(run, ASKED, side_by_side(tmp_path, "Lot", {"A": 1, "B": 1, "C": lasts}))[0]["lots"]
    assert (lots["pooled"], lots["worst"]) == (worst is None, worst)
    assert lots["estimate"]["life_years"] == pytest.approx(lasts * TRUE_YEARS, rel=0.15)


def damp(tmp_path, conditions):
    rng = random.Random(1)
    rows = [
        (celsius, percent, days, round(set_percent(rng, celsius, days, (50 / percent) ** 2), 2))
        for celsius, percent in conditions
        for days in DAYS
        for _ in range(3)
    ]
    return table(tmp_path, "Temperature (°C),Humidity (%RH),Time (d),Compression set (%)", rows)


def test_the_power_of_humidity_is_fitted_and_the_stores_must_be_given(run, tmp_path):
    path = damp(tmp_path, [(60, 50), (75, 50), (75, 85), (90, 50), (90, 25)])
    assert "--humidity" in run(ASKED, path)[2]
    lives = [estimates(run, f"{ASKED} --humidity {percent}%", path)[0]["life_years"] for percent in (50, 75)]
    assert lives == pytest.approx([TRUE_YEARS, TRUE_YEARS / 1.5**2], rel=0.15)


def test_humidity_that_rises_with_the_temperature_gives_no_life(run, tmp_path):
    status, out, err = run(f"--json {ASKED} --humidity 50%", damp(tmp_path, [(60, 30), (70, 50), (80, 70), (90, 90)]))
    assert "humidit" in out + err
    assert status == 2 or json.loads(out)["life_years"] is None


def test_a_change_a_level_and_a_share_of_one_limit_give_one_life(run, tmp_path):
    rng = random.Random(1)
    rows = [
        (celsius, days, round(60 * math.exp(0.03 * math.sqrt(days * pace(celsius))) + rng.gauss(0, 0.1), 2))
        for celsius in OVENS
        for days in (0, *DAYS)
        for _ in range(3)
    ]
    path = table(tmp_path, "Temperature (°C),Time (d),Hardness (Shore A)", rows)
    lives = [estimates(run, f"--at 25C --limit hardness={limit}", path)[0] for limit in ("+15", "75ShoreA", "125%")]
    true_years = (math.log(1.25) / 0.03) ** 2 / pace(25) / 365
    assert [each["life_years"] for each in lives] == pytest.approx(3 * [true_years], rel=0.1)
