"""What a finished campaign with a reference group tells its users."""

import pytest

from tests.daq.commands import refused, sealbench
from tests.daq.rehearsal import small_plan, staged

OVENS = {
    "60C": ("60 °C", ["6 h", "24 h", "60 h"]),
    "75C": ("75 °C", ["3 h", "9 h", "40 h"]),
    "90C": ("90 °C", ["1 h", "4 h", "8 h"]),
}
ESTIMATE = '[estimate]\nrequired_life = "30 d"\nbend_chance = "60 %"\nbend_crossover = ["30 °C", "70 °C"]'
ROOM = '\n[[groups]]\nname = "room"\nreference = true\ninspections = ["1 d", "3 d"]\n'


def figures(estimate):
    return [estimate[key] for key in ("life_years", "lower_years", "guarded_years")]


def test_its_advice_prior_export_and_remaining_life(tmp_path):
    folder = tmp_path / "campaign"
    with staged(folder, small_plan(OVENS, more=ESTIMATE) + ROOM) as stage:
        stage.play_until()
    status = sealbench("status", folder, "--json").json
    advice = status["advice"]
    assert (advice["verdict"], advice["is_guarded"]) == ("shown", True)
    assert advice["lower_years"] == advice["guarded_years"] < status["estimate"]["guarded_years"]
    assert "the guarded bound after" in advice["message"] and "assumes the prior" in advice["message"]

    assert "bend_chance" in refused("amend", "estimate", folder, "--bend-chance", "80", "--why", "typo")
    changes = "--bend-slope-ratio", "0.2..0.5", "--bend-crossover", "default"
    assert sealbench("amend", "estimate", folder, *changes, "--why", "butyl").code == 0
    estimate = sealbench("remaining", folder, "--age", "10d", "--json").json["estimate"]
    assert estimate["parameters"]["bend_prior"] == {"chance": 0.6, "slope_ratio": [0.2, 0.5], "crossover_c": [25, 95]}
    assert estimate["guarded_years"] < status["estimate"]["guarded_years"]
    assert estimate["parameters"]["remaining"][0]["guarded_years"] == pytest.approx(
        estimate["guarded_years"] - 10 / 365
    )

    sealbench("export", folder, "--out", tmp_path / "all.csv")
    again = sealbench("analyse", tmp_path / "all.csv", "--at", "25C", "--limit", "set=31%", "--json").json
    assert figures(again) == pytest.approx(figures(estimate), rel=1e-6)
    assert again["parameters"]["references_c"] == [25]
    assert again["parameters"]["required_life"]["guarded_meets"]
