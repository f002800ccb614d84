"""The quick form of `python -m tests.benchmarks.mishaps`. A failure prints the campaign's story."""

import pytest

from tests.daq.mishaps.campaigns import play


@pytest.mark.parametrize("seed", [*range(1, 7), 144, 795, 5264, 5292, 5300, 7004, 7230, 40351])
def test_no_mishap_becomes_a_wrong_age_a_hot_chamber_or_a_silent_stall(tmp_path, seed):
    verdict = play(tmp_path / "campaign", seed, mishaps=True)
    assert not verdict.breaches, str(verdict)


@pytest.mark.parametrize("seed", [2, 3, 332])
def test_nor_does_one_where_groups_share_an_oven_or_specimens_are_fresh(tmp_path, seed):
    verdict = play(tmp_path / "campaign", seed, mishaps=True, shared=True)
    assert not verdict.breaches and verdict.groups, str(verdict)


@pytest.mark.parametrize("seed", [2, 4, 7])
def test_a_campaign_without_mishaps_has_no_alarm_and_no_question(tmp_path, seed):
    verdict = play(tmp_path / "campaign", seed, mishaps=False)
    assert not verdict.breaches and verdict.groups, str(verdict)


def test_the_check_catches_a_runner_that_hides_uncertain_ageing(tmp_path, monkeypatch):
    monkeypatch.setattr("daq.services.runner.chamber.thaw.matters_to", lambda *_: False)
    assert "is taken for" in str(play(tmp_path / "campaign", 7004, mishaps=True))
