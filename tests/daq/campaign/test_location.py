"""Backups, and keeping two campaigns or two runners apart."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import text

from config.errors import InputError
from daq.services.campaign.location import unsafe_place_notice
from daq.services.runner.backup import BackupJob
from daq.simulated.bench import simulated_campaign
from daq.simulated.connection import campaign_folder
from daq.simulated.demo import DemoPlayer
from daq.store.backup import back_up, backups_in, campaign_of
from daq.store.records import Reading
from daq.store.runner_lock import RunnerLock
from daq.store.store import Store
from tests.daq.commands import Command, assert_nothing_is_missing, refused, sealbench
from tests.daq.rehearsal import ONE_OVEN, finished_campaign, small_plan, staged


@pytest.fixture
def folder(tmp_path):
    return finished_campaign(tmp_path / "c", small_plan(ONE_OVEN))


def test_a_backup_of_a_live_database_holds_what_is_only_in_its_log(tmp_path):
    with staged(tmp_path / "c", small_plan(ONE_OVEN)) as stage, stage.running():
        stage.play_until_in("70C")
        copy = back_up(stage.folder.database, tmp_path / "elsewhere", keep=2)
        assert [file.name for file in copy.parent.iterdir()] == [copy.name]
        with closing(Store(copy)) as store:
            assert store.where(Reading) == stage.store.where(Reading) != []


def test_only_this_campaigns_older_backups_go_and_one_that_cannot_is_no_failure(folder, tmp_path):
    backups, ours = tmp_path / "b", campaign_of(backups_in(folder.path / "backups")[0])
    (backups / f"campaign-{ours}-20200101-000000.db").mkdir(parents=True)  # cannot be unlinked
    kept = [f"campaign-{ours}-20200103-000000.db", "campaign-0a-20200101-000000.db", "campaign-mine.db"]
    for name in (f"campaign-{ours}-20200102-000000.db", *kept):
        (backups / name).touch()
    newest = back_up(folder.database, backups, keep=2)
    assert {file.name for file in backups.iterdir() if file.is_file()} == {newest.name, *kept}


def test_old_records_do_not_heat_a_chamber_for_a_group_that_has_left(tmp_path):
    groups = {"hot": ("100 °C", ["3 h"]), "cool": ("60 °C", ["30 h"])}
    with staged(tmp_path, small_plan(groups, chamber="oven")) as stage:
        stage.play_until_in("hot")
        backup = back_up(stage.folder.database, tmp_path / "copies", keep=2)
        stage.play_until_in("cool")
        assert "is in use" in refused("restore", tmp_path, "--from", backup)
    assert sealbench("restore", tmp_path, "--from", backup).code == 0
    with simulated_campaign(campaign_folder(tmp_path), None, 1, 0) as (simulation, campaign):
        with DemoPlayer(campaign, simulation.lab).running():
            assert simulation.lab.state.chambers["oven"].setpoint_c == 23
        assert "restored records" in campaign.timeline().phases["oven"].detail


def test_a_backup_follows_each_inspection(tmp_path, monkeypatch):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage:
        made, timeline = [], stage.timeline
        monkeypatch.setattr("daq.services.runner.backup._AT_MOST_EVERY_S", 0)
        backup_job = BackupJob(stage.campaign, timeline)
        for stay in (0, 1):
            stage.play_until_in("70C", stay)
            timeline.refresh()
            with monkeypatch.context() as patch:
                patch.setattr("daq.services.runner.backup.back_up", lambda *_, stay=stay: made.append(stay))
                backup_job.tick()
                backup_job.tick()
    assert made == [0, 1]


@pytest.mark.parametrize("mishap", ["deleted", "damaged"])
def test_a_lost_database_is_restored_and_never_started_afresh(folder, mishap):
    before = sealbench("status", folder.path, "--json").json
    if mishap == "deleted":
        folder.database.unlink()
    else:
        folder.database.write_bytes(b"\0garbage" * 4000)
    assert "sealbench restore" in refused("run", folder.path)
    assert sealbench("restore", folder.path).code == 0
    assert sealbench("status", folder.path, "--json").json == before
    assert len(list(folder.path.glob("replaced-*.db"))) == (mishap == "damaged")


def test_a_restored_campaign_goes_on_to_its_end(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage:
        stage.play_until_in("70C")
        backup = back_up(tmp_path / "campaign.db", tmp_path / "copies", keep=2)
        with stage.folder.exclusive("runner"):
            assert "runner at work" in refused("restore", tmp_path)
    assert sealbench("restore", tmp_path, "--from", backup).code == 0
    with Command("simulate", tmp_path, "--speed", 20000, "--operator", "auto") as lab:
        lab.expect("ready")
        assert sealbench("run", tmp_path).code == 0
    assert_nothing_is_missing(tmp_path, inspections=2, readings_in_each=4, groups=1)


def test_a_bad_backup_does_not_replace_a_good_database(folder, tmp_path):
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.execute("CREATE TABLE invoices (id)")
    truncated = tmp_path / "truncated.db"
    truncated.write_bytes(backups_in(folder.path / "backups")[-1].read_bytes()[:20000])
    for backup in (tmp_path / "other.db", truncated, tmp_path / "missing.db"):
        assert "cannot be restored" in refused("restore", folder.path, "--from", backup)
    assert sealbench("status", folder.path, "--json").json["state"] == "finished"


def test_a_chamber_stays_with_its_campaign_even_while_that_runner_is_down(tmp_path):
    with staged(tmp_path / "first", small_plan(ONE_OVEN)) as stage:
        stage.play_until_in("70C")
        second = tmp_path / "second"
        second.mkdir()
        shutil.copy(stage.folder.bench, second)
        (second / "plan.toml").write_text(small_plan(ONE_OVEN).replace("70 °C", "110 °C"), encoding="utf-8")
        assert f"in use by the campaign in {stage.folder.path}" in refused("run", second)
        assert stage.lab.state.chambers["oven-70C"].setpoint_c == 70
        stage.play_until()
        with Command("run", second) as runner:
            runner.expect("Running")


def test_a_network_share_or_synced_folder_is_warned_of(tmp_path, monkeypatch):
    assert unsafe_place_notice(campaign_folder(tmp_path)) is None
    assert "local disk" in str(unsafe_place_notice(campaign_folder(tmp_path / "OneDrive - Lab" / "c")))
    (tmp_path / "mounts").write_text(f"/dev/a / ext4 rw 0 0\n//server/lab {tmp_path}/share cifs rw 0 0\n")
    monkeypatch.setattr("daq.services.campaign.location._MOUNTS", tmp_path / "mounts")
    assert [bool(unsafe_place_notice(campaign_folder(tmp_path / name))) for name in ("share/c", "shared")] == [
        True,
        False,
    ]


def test_a_campaign_on_a_server_is_shared_by_two_pcs(tmp_path, postgres_url):
    oven_room, measuring_room = tmp_path / "oven-room", tmp_path / "measuring-room"
    # The answers are typed ahead, so a busy machine must neither merge an inspection nor be asked why it is late.
    plan = tmp_path / "one-inspection.toml"
    plan.write_text(small_plan({"70C": ("70 °C", ["4 h"])}), encoding="utf-8")
    with Command("simulate", oven_room, "--plan", plan, "--speed", 20000, "--database", postgres_url) as lab:
        lab.expect("ready")
        measuring_room.mkdir()
        for name in ("plan.toml", "bench.toml"):
            shutil.copy(oven_room / name, measuring_room)
        with (measuring_room / "bench.toml").open("a", encoding="utf-8") as bench:
            bench.write('[alarms]\noverdue_after = "7 d"\n')
        with Command("run", oven_room) as runner:
            runner.expect("baseline is due")
            assert "runner at work already" in refused("run", measuring_room)
            baseline = ["y", "y", *[""] * 5, "y", "y"]
            inspection = ["y", "y", *[""] * 5, "y"]
            assert sealbench("console", measuring_room, typing=[*baseline, *inspection]).code == 0
            assert runner.wait() == 0
    status = sealbench("status", measuring_room, "--json").json
    assert (status["state"], status["readings"]) == ("finished", 8)
    assert not list(tmp_path.rglob("*.db"))

    other = tmp_path / "other"
    other.mkdir()
    shutil.copy(oven_room / "bench.toml", other)
    (other / "plan.toml").write_text(small_plan(ONE_OVEN, name="next"), encoding="utf-8")
    assert "a database of its own" in refused("run", other)
    bench = oven_room / "bench.toml"
    bench.write_text(bench.read_text("utf-8").replace("database =", "# database ="), "utf-8")
    assert "Put back the line" in refused("run", oven_room)


def test_the_runners_lock_is_taken_again_or_found_lost_after_a_restart_of_the_server(postgres_url):
    with (
        closing(Store(postgres_url)) as store,
        closing(RunnerLock(store, "oven room")) as ours,
        closing(RunnerLock(store, "office")) as theirs,
    ):

        def drop_the_lock():
            here = "(SELECT oid FROM pg_database WHERE datname = current_database())"
            holders = f"pg_locks WHERE locktype = 'advisory' AND database = {here}"
            store.rows(text(f"SELECT pg_terminate_backend(pid, 5000) FROM {holders}"))

        assert ours.take() and not theirs.take()
        drop_the_lock()
        assert ours.take() and not theirs.take()
        drop_the_lock()
        assert theirs.take() and not ours.take()


def test_a_server_that_is_away_is_explained(postgres_url):
    with pytest.raises(InputError, match="PGPASSWORD"):
        Store(f"{postgres_url}_missing")


def _plan_file(tmp_path):
    (tmp_path / "small.toml").write_text(small_plan(ONE_OVEN), encoding="utf-8")
    return tmp_path / "small.toml"
