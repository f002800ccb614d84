"""A new plan is refused for what the analysis would refuse. A stored one opens, and says how to get a life."""

import math
from datetime import timedelta

import pytest

from analysis import METHODS, estimate_life
from config import setup
from config.document import Document
from config.errors import InputError
from config.examples import starter_bench
from config.plan import estimate_errors, with_estimate_settings
from config.setup import check_plan
from daq.rules.timeline import Timeline
from daq.services.campaign.opening import open_campaign, setup_in_force
from daq.services.estimation import life
from daq.services.estimation.life import data_of
from daq.services.estimation.stopping import advise
from daq.simulated.bench import simulated_campaign
from daq.simulated.connection import campaign_folder
from daq.simulated.demo import play
from tests.benchmarks.shared_ovens import plan_of
from tests.daq.campaign.test_shared_ovens import played
from tests.daq.commands import refused, sealbench
from tests.daq.rehearsal import cycle, small_plan, staged

HELD, CYCLED = {"A": ("80 °C", ["1 h"])}, {"A": (cycle(), ["4 h"])}
UNUSABLE = {
    "mixed with cycles": (CYCLED, 'method = "mixed"', "method"),
    "coffin-manson without": (HELD, 'method = "coffin-manson"', "method"),
    "tiny alpha": (HELD, "alpha = 0.005", "alpha"),
}
# The ends of each key's range, and values beyond them.
SETTINGS = [
    *(f'method = "{method}"' for method in METHODS),
    *(f"alpha = {alpha}" for alpha in (0, 1e-9, 0.00999, 0.01, 1, 3.1)),
    *(f"{key} = {share}" for key in ("reliability", "confidence") for share in (0.0001, 0.5, '"99.99 %"', 0.9999999)),
    *(f"frequency_exponent = {exponent}" for exponent in (-6, -2, 2, 6)),
    *(f'path = "{path}"' for path in ("exponential", "logarithmic", "linear", "square")),
]
EDITS = [
    *(("[estimate]", f"[estimate]\n{setting}") for setting in SETTINGS),
    *(('tolerance = "', f'tolerance = "{kelvins} K" #') for kelvins in (-1, 0.1, 10, 21)),
    *(('set = "31 %"', f'set = "{n} %"\nset_table = ["{n} %"]') for n in (0, 1, 99, 100)),
    *(('"25 °C"', f'"{celsius} °C"') for celsius in (-201, -80, 400, 1501)),
    *(('squeeze = "30 %"', f'squeeze = "{n} %"') for n in (0, 1, 99, 100)),
    *(('"10 K"', f'"{kelvins} K"') for kelvins in (0, 0.1, 200)),
    *(("[storage]", f'[storage]\nperiod = "{period}"') for period in ("0 h", "1 h", "1 year")),
    *(('temperature = "25 °C"', f'seasons = [{{temperature = "400 °C", duration = "{n} min"}}]') for n in (0, 1)),
]


def text_with(groups, setting=""):
    return small_plan(groups, more=f'[estimate]\nrequired_life = "1 year"\n{setting}')


def passes(attempt, *arguments, **options):
    try:
        attempt(*arguments, **options)
    except (InputError, ValueError):
        return False
    return True


@pytest.mark.parametrize("groups", [HELD, CYCLED], ids=["held", "cycled"])
def test_a_plan_passes_exactly_if_the_analysis_takes_it(groups):
    outcomes = set()
    for old, new in EDITS:
        text = text_with(groups).replace(old, new)
        if passes(check_plan, Document("plan", text, stored=True)):
            plan = check_plan(Document("plan", text, stored=True))
            taken = passes(
                estimate_life,
                data_of(Timeline(plan), {}, "NBR").series,
                plan.limits.levels,
                **life.options_of(plan, "NBR"),
            )
            assert passes(check_plan, Document("plan", text)) == taken, new
            outcomes.add(taken)
    assert outcomes == {True, False}


@pytest.mark.parametrize("kind", UNUSABLE)
def test_the_refusal_has_its_line_and_cure(kind):
    groups, setting, key = UNUSABLE[kind]
    text = text_with(groups, setting)
    line = text.splitlines().index(setting) + 1
    with pytest.raises(InputError, match=f"^plan.toml, line {line}: estimate.{key}: .*; (use|give) "):
        check_plan(Document("plan.toml", text))


@pytest.mark.parametrize("command", ["init", "check", "run", "demo", "simulate", "rehearse"])
def test_no_command_starts_from_such_a_plan(command, tmp_path):
    folder = campaign_folder(tmp_path)
    folder.plan.write_text(text_with(HELD, "alpha = 0.005"), encoding="utf-8")
    folder.bench.write_text(starter_bench(check_plan(Document("plan", text_with(HELD)))), encoding="utf-8")
    anew = [tmp_path / "new", "--plan", folder.plan]
    arguments = {"init": anew, "simulate": anew, "demo": [folder.plan]}.get(command, [tmp_path])
    assert "estimate.alpha: 0.005 is too small" in refused(command, *arguments)
    assert not folder.database.exists() and not (tmp_path / "new").exists()


@pytest.mark.parametrize("kind", UNUSABLE)
def test_a_stored_plan_runs_to_its_end_and_names_the_cure(kind, tmp_path, monkeypatch):
    groups, setting, key = UNUSABLE[kind]
    with monkeypatch.context() as release:
        release.setattr(setup, "estimate_errors", lambda plan: [])
        with staged(tmp_path / "old", text_with(groups, setting)) as stage:
            folder = stage.folder
    assert [warning.code for warning in stage.status().estimate.warnings] == ["simulated", "fit-failed"]
    assert folder.read_setup().plan == stage.campaign.setup.plan
    with simulated_campaign(folder, None, seed=1, speed=0) as (simulation, campaign):
        play(campaign, simulation.lab)
    status = sealbench("status", folder.path, "--json").json
    (warning,) = (each for each in status["estimate"]["warnings"] if each["code"] == "fit-failed")
    assert f"`sealbench amend estimate --{key} " in warning["message"]
    assert (status["state"], status["estimate"]["life_years"]) == ("finished", None)
    assert status["advice"]["verdict"] == "no-advice"
    assert sealbench("report", folder.path).code == 0
    assert f"amend estimate --{key}" in (folder.path / "report.html").read_text(encoding="utf-8")
    assert sealbench("export", folder.path, "--out", tmp_path / "results.csv").code == 0


def test_before_the_first_specimen_the_stored_plan_passes_but_an_edit_is_checked(tmp_path, monkeypatch):
    folder, text = campaign_folder(tmp_path), text_with(HELD, "alpha = 0.005")
    folder.plan.write_text(text, encoding="utf-8")
    folder.bench.write_text(starter_bench(check_plan(Document("plan", text_with(HELD)))), encoding="utf-8")
    with monkeypatch.context() as release:
        release.setattr(setup, "estimate_errors", lambda plan: [])
        with open_campaign(folder, as_runner=True):
            pass
    assert setup_in_force(folder, may_replan=True).plan.estimate.alpha == 0.005
    folder.plan.write_text(text.replace("0.005", "0.006"), encoding="utf-8")
    with pytest.raises(InputError, match="too small"):
        setup_in_force(folder, may_replan=True)


def test_settings_are_changed_kept_and_reset():
    plan = check_plan(Document("plan", text_with(HELD, 'alpha = 0.005\nreliability = "90 %"'), stored=True))
    changed = with_estimate_settings(plan, {"method": "coffin-manson", "confidence": "90 %"})
    assert [key for key, _ in estimate_errors(changed)] == ["method", "alpha"]
    corrected = with_estimate_settings(changed, {"method": None, "alpha": 0.5, "activation_energy": "80 kJ/mol"})
    settings = corrected.estimate
    assert (settings.method, settings.alpha, settings.energy_kj_per_mol) == (None, 0.5, 80)
    assert (settings.reliability, settings.confidence, settings.required_life) == (0.9, 0.9, timedelta(days=365))
    assert estimate_errors(corrected) == []


@pytest.mark.parametrize(
    ("written", "message"),
    [({"confidence": "190 %"}, "^confidence: needs"), ({"alpha": math.nan}, "^alpha: "), ({"metod": None}, '"method"')],
)
def test_a_setting_that_no_plan_could_hold_is_refused(written, message):
    with pytest.raises(InputError, match=message):
        with_estimate_settings(check_plan(Document("plan", text_with(HELD))), written)


@pytest.fixture
def finished():
    return played(plan_of([[60], [75], [90]], more='[estimate]\nrequired_life = "1 year"'))


@pytest.mark.parametrize("days", [13_681_660, 1e12, math.inf, -math.inf, math.nan])
def test_an_impossible_ageing_time_gives_no_life_and_names_its_group(days, finished):
    timeline, values = finished
    timeline.stays["1.0"][2].surplus_s = days * 86400
    estimate = life.findings_of(timeline, values).estimate
    (warning,) = estimate.warnings
    assert (estimate.life_years, warning.code) == (None, "fit-failed")
    assert "group 1.0" in warning.message and "sealbench amend ageing" in warning.message
    assert advise(timeline, values, timeline.plan, None).verdict == "no-advice"


def test_whatever_else_the_analysis_refuses_gives_no_life(finished):
    timeline, values = finished
    stay = timeline.stays["1.0"][0]
    stay.surplus_s = 1e-5 - (stay.ended - stay.began).total_seconds()
    (warning,) = life.findings_of(timeline, values).estimate.warnings
    assert warning.code == "fit-failed" and "millisecond" in warning.message
