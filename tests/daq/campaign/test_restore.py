"""`restore` replaces nothing until a backup has proved whole, this campaign's and readable."""

import os
import re
import shutil
import sqlite3
from contextlib import closing, contextmanager
from functools import partial, partialmethod
from itertools import count
from pathlib import Path

import pytest

from config.errors import InputError
from daq.services.alarms.acknowledge import acknowledge
from daq.services.campaign.opening import open_campaign
from daq.services.corrections.restoring import restore_backup
from daq.services.status import read_status
from daq.simulated.bench import simulated_campaign
from daq.simulated.connection import campaign_folder
from daq.store.backup import back_up, backups_in, campaign_of
from daq.store.kinds import AlarmType, EventType
from daq.store.migrations import HEAD
from daq.store.records import Event, Reading
from daq.store.store import DatabaseDamaged, Store
from tests.daq.commands import refused, sealbench
from tests.daq.rehearsal import HOUR, ONE_OVEN, Stage, count_true_cycles, cycle, small_plan, staged
from tests.daq.store.mishaps import commands_that, contents, cut_short, garble, on_a_full_disk, wipe_page

RELEASED = Path(__file__).parents[2] / "releases" / "0.1.0"


@pytest.fixture(scope="module")
def under_way(tmp_path_factory):
    with staged(tmp_path_factory.mktemp("under-way"), small_plan(ONE_OVEN)) as stage:
        stage.play_until_in("70C")
    shutil.rmtree(stage.folder.path / "backups")
    back_up(stage.folder.database, stage.folder.path / "backups", keep=2)
    return stage.folder


@pytest.fixture
def folder(under_way, tmp_path):
    return campaign_folder(shutil.copytree(under_way.path, tmp_path / "c"))


def latest(folder):
    return backups_in(folder.path / "backups")[-1]


def run_sql(file, statement):
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(statement)


def refusal(folder, backup=None):
    before = contents(folder.path)
    with pytest.raises(InputError) as error:
        restore_backup(folder, backup)
    assert contents(folder.path) == before and not (folder.path / "restoring.part").exists()
    return str(error.value)


@contextmanager
def resumed(folder):
    with simulated_campaign(folder, None, 1, 0) as (simulation, campaign):
        yield Stage(folder, simulation, campaign)


FLAWS = {
    "its last 1,000 bytes": (cut_short, "damaged"),
    "its last page": (partial(cut_short, by=4096), "damaged"),
    "everything": (partial(os.truncate, length=0), "empty"),
    "an index": (partial(wipe_page, name="temperatures_by_chamber"), "damaged"),
    "a word": (partial(garble, table="steps", column="action", value="'x' || id"), "damaged"),
    "a number": (partial(garble, table="temperatures", column="setpoint_c", value="'x'"), "not a number"),
    "a table": (partial(run_sql, statement="DROP TABLE deliveries"), "no such table"),
    "a group": (partial(garble, table="setups", column="plan", value="'name = 1'"), "the plan in campaign-"),
    "a newer format": (partial(run_sql, statement="UPDATE alembic_version SET version_num = '0999'"), "newer"),
}


@pytest.mark.parametrize("flaw", FLAWS)
def test_a_damaged_backup_replaces_nothing(folder, flaw):
    spoil, words = FLAWS[flaw]
    spoil(latest(folder))
    said = refusal(folder, latest(folder))
    assert said.startswith(f"{latest(folder)}: cannot be restored") and words in said


@pytest.mark.parametrize("flaw", ["its last 1,000 bytes", "an index", "a number"])
def test_a_damaged_database_is_not_backed_up_over_its_good_backups(folder, flaw):
    FLAWS[flaw][0](folder.database)
    before = contents(folder.path / "backups")
    with pytest.raises(DatabaseDamaged, match=r"campaign\.db: is damaged.*sealbench restore"):
        back_up(folder.database, folder.path / "backups", keep=2)
    assert contents(folder.path / "backups") == before


def test_the_newest_good_backup_is_named_and_a_wrong_clock_does_not_upset_their_order(folder):
    first = latest(folder)
    first.rename(first.with_name(f"campaign-{campaign_of(first)}-20990101-000000.db"))
    good, *bad = (back_up(folder.database, first.parent, keep=9) for _ in range(3))
    for backup in bad:
        cut_short(backup)
    said = refused("restore", folder.path)
    assert said.startswith(f"{bad[-1]}: cannot be restored") and f'--from "{good}"' in said


def real_campaign(path, backups="backups", edit=lambda text: text):
    """Begun, with one backup. No instrument is opened."""
    folder = campaign_folder(shutil.copytree(RELEASED / "real", path))
    bench = re.sub(r"(?ms)^\[backup\].*?(?=^\[|\Z)", "", folder.bench.read_text("utf-8"))
    folder.bench.write_text(f"{edit(bench)}\n[backup]\nfolder = '{backups}'\n", "utf-8")
    folder.plan.write_text(edit(folder.plan.read_text("utf-8")), "utf-8")
    with open_campaign(folder, as_runner=True) as campaign:
        return folder, back_up(folder.database, folder.backups(campaign.bench), keep=2)


@pytest.mark.parametrize("evidence", ["database", "damaged database", "note", "backups"])
def test_a_backup_of_a_twin_with_the_same_plan_and_bench_is_refused(tmp_path, evidence):
    share = tmp_path / "share"
    folder, ours = real_campaign(tmp_path / "ours", "backups" if evidence == "backups" else share)
    _, theirs = real_campaign(tmp_path / "theirs")
    if evidence != "backups":
        theirs = theirs.rename(share / theirs.name)
    if evidence == "note":
        folder.note_mark(campaign_of(ours))
    if evidence == "damaged database":
        cut_short(folder.database, by=5000)
    elif evidence != "database":
        folder.database.unlink()
    assert "another campaign's" in refusal(folder, theirs)
    said = str(restore_backup(folder, None))
    assert f"Restored {ours}" in said and "RIGHT CAMPAIGN" not in said


def test_with_only_plan_and_bench_left_those_decide_with_a_warning(tmp_path, under_way):
    folder, ours = real_campaign(tmp_path / "ours")
    ours = ours.rename(tmp_path / "kept.db")
    folder.database.unlink()
    _, renamed = real_campaign(tmp_path / "a", edit=lambda text: re.sub(r'\A([^[]*?name = ")', r"\1Old ", text))
    _, elsewhere = real_campaign(tmp_path / "b", edit=partial(re.sub, r'((?:port|tcp) = ".*\d)', r"\g<1>0"))
    assert '-name = "Old ' in refusal(folder, renamed)
    assert "none of its chambers" in refusal(folder, elsewhere)
    assert "it is simulated" in refusal(folder, latest(under_way))
    assert "RIGHT CAMPAIGN" in str(restore_backup(folder, ours))


def test_another_simulation_of_the_same_plan_is_refused_with_nothing_else_left(tmp_path, under_way):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage:
        pass
    stage.folder.database.unlink()
    assert "another simulation" in refusal(stage.folder, latest(under_way))


def test_a_backup_of_the_first_release_is_migrated_and_itself_left_alone(tmp_path, caplog):
    folder = campaign_folder(shutil.copytree(RELEASED / "constant", tmp_path / "c"))
    backup = back_up(folder.database, tmp_path / "copies", keep=2)
    before = contents(backup.parent)
    readings = read_status(folder).readings
    folder.database.unlink()
    restore_backup(folder, backup)
    with closing(sqlite3.connect(folder.database)) as connection:
        assert connection.execute("SELECT * FROM alembic_version").fetchall() == [(HEAD,)]
    assert read_status(folder).readings == readings > 0 and contents(backup.parent) == before
    assert len(caplog.messages) == len(list(folder.path.glob("before-upgrade-*"))) == 1  # the draft needs none


def test_a_full_disk_is_not_blamed_on_the_backup(folder):
    before = contents(folder.path)
    with on_a_full_disk(room=50_000):
        said = refused("restore", folder.path)
    assert "disk is full" in said and "another backup" not in said and contents(folder.path) == before


def _die_before_change(number):
    """Of the renames and deletions that the database and its log undergo."""
    changes = count()

    def watched(file, change, *arguments, **options):
        if file.parent.name == "killed" and next(changes) == number:
            os._exit(9)
        return change(file, *arguments, **options)

    Path.rename = partialmethod(watched, Path.rename)
    Path.unlink = partialmethod(watched, Path.unlink)


@pytest.mark.parametrize("change", [0, 1, 3])
def test_a_kill_in_mid_restore_loses_nothing(folder, tmp_path, change):
    with closing(Store(folder.database)) as store:
        store.append(Event(at=store.latest(Event).at, event_type=EventType.GAP, detail="only in the log"))
        killed = campaign_folder(shutil.copytree(folder.path, tmp_path / "killed"))
    with commands_that(partial(_die_before_change, change)):
        assert sealbench("restore", killed.path).code == 9
    if change:
        with pytest.raises(DatabaseDamaged, match="sealbench restore"):
            read_status(killed)
    restore_backup(killed, None)
    (old,) = killed.path.glob("replaced-*.db")
    with closing(Store(old)) as replaced, closing(Store(killed.database)) as restored:
        assert replaced.latest(Event).detail == "only in the log"
        assert restored.where(Reading) == replaced.where(Reading) != []


def test_a_group_that_has_left_a_shared_oven_does_not_age_on_in_silence(tmp_path):
    groups = {"first": ("70 °C", ["3 h"]), "second": ("70 °C", ["30 h"])}
    with staged(tmp_path, small_plan(groups, chamber="oven")) as stage:
        stage.play_until_in("first")
        backup = back_up(stage.folder.database, tmp_path / "copies", keep=2)
        stage.play_until_in("second")
    restore_backup(stage.folder, backup)
    with resumed(stage.folder) as stage, stage.running():
        alarm = stage.timeline.alarms[AlarmType.AGEING_UNCERTAIN, "oven"]
    assert f"restored from {backup.name}" in alarm.raised.detail


def test_a_chamber_without_a_cable_gets_an_uncertain_ageing_time_too(tmp_path):
    def by_hand(bench):
        table = 'driver = "manual"\nmin_temperature = "20 °C"\nmax_temperature = "150 °C"\nstandby = "23 °C"\n\n'
        return re.sub(r"(?ms)^(\[chambers\.[^\n]*\n).*?(?=^\[)", rf"\1{table}", bench)

    with staged(tmp_path, small_plan(ONE_OVEN), edit_bench=by_hand) as stage:
        backup = back_up(stage.folder.database, tmp_path / "copies", keep=2)
    restore_backup(stage.folder, backup)
    with closing(Store(stage.folder.database)) as store:
        assert [(each.event_type, each.chamber) for each in store.where(Event)] == [
            (EventType.AGEING_UNCERTAIN, "oven-70C")
        ]


@pytest.mark.parametrize("restored", ["in the same profile", "after the next inspection"])
def test_a_cycling_campaign_is_restored_with_an_alarm_and_no_cycle_too_many(tmp_path, restored):
    with staged(tmp_path, small_plan({"A": (cycle(), ["16 h", "28 h"])})) as stage, stage.running():
        before = count_true_cycles(stage.lab, "A")
        stage.play_until_in("A")
        stage.pass_time(2 * HOUR)
        backup = back_up(stage.folder.database, tmp_path / "copies", keep=2)
        if restored == "after the next inspection":
            stage.play_until_in("A", 1)
        stage.pass_time(7 * HOUR)
        del stage.lab.state.fixtures["A"].expose
    restore_backup(stage.folder, backup)
    with resumed(stage.folder) as stage, stage.running():
        after = count_true_cycles(stage.lab, "A")
        assert (AlarmType.AGEING_UNCERTAIN, "oven-A") in stage.timeline.alarms
        if restored == "after the next inspection":
            stage.pass_time(20 * HOUR)
            assert (
                len(before) + len(after) == 7
                and "restored count" in stage.timeline.alarms[AlarmType.WAITING, "A"].raised.detail
            )
            acknowledge(stage.campaign, "Ana")
        stage.play_until(lambda timeline: timeline.last_step("A")[0] == 1)
        counted = stage.timeline.stays["A"][0].counted_cycles
    assert 0 < counted <= len(before) + len(after)
    assert counted == 4 or restored == "after the next inspection"
