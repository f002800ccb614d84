"""A database that is damaged, lost under a running program, or on a disk that cannot be written to."""

import shutil
import urllib.request
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest

from daq.services.campaign.opening import open_campaign
from daq.services.corrections.restoring import restore_backup
from daq.services.runner.backup import BackupJob
from daq.services.status import read_status
from daq.simulated.connection import campaign_folder
from daq.store.backup import back_up, backups_in
from daq.store.files import index_of, log_of
from daq.store.kinds import AlarmType, EventType
from daq.store.records import Event, Reading, Temperature
from daq.store.store import DatabaseDamaged, Store, StoreError
from tests.daq.commands import Command, refused, sealbench
from tests.daq.rehearsal import ONE_OVEN, finished_campaign, small_plan, staged
from tests.daq.store.mishaps import (
    contents,
    cut_short,
    full_disk_here,
    garble,
    on_a_full_disk,
    wipe_page,
    without_privileges,
)

RELEASED = Path(__file__).parents[2] / "releases" / "0.1.0" / "constant"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return finished_campaign(tmp_path_factory.mktemp("finished"), small_plan(ONE_OVEN))


@pytest.fixture
def folder(finished, tmp_path):
    return campaign_folder(shutil.copytree(finished.path, tmp_path / "c #1 100%"))


def add_event(store):
    store.append(Event(at=store.latest(Event).at, event_type=EventType.GAP, detail="the latest"))


def test_every_command_names_the_cure_for_a_database_that_lacks_its_end(folder, tmp_path):
    cut_short(folder.database)
    for command in (["status"], ["report"], ["export", "--out", tmp_path / "out.csv"], ["run"], ["console"]):
        said = refused(*command, folder.path)
        assert said.startswith(f"{folder.database}: is damaged") and "sealbench restore" in said


@pytest.mark.parametrize(
    "damage",
    [
        partial(wipe_page, name="readings"),
        partial(garble, table="events", column="happening", value="'stabel'"),
        partial(garble, table="steps", column="at", value="'2026-13-45'"),
        partial(garble, table="steps", column="at", value="17"),
        partial(garble, table="estimates", column="estimate", value="'{\"life'"),
        partial(garble, table="readings", column="operator", value="CAST(x'ff0a' AS TEXT)"),
        partial(garble, table="readings", column="operator", value="x'41'"),
        partial(garble, table="readings", column="value", value="'3.4 mm'"),
        partial(garble, table="alembic_version", column="version_num", value="'zz'"),
    ],
)
def test_garbage_is_called_damage(folder, damage):
    damage(folder.database)
    with pytest.raises(DatabaseDamaged, match=r"campaign\.db: is damaged \(.*sealbench restore"):
        read_status(folder)


def test_garbage_in_the_temperature_log_is_not_exported(folder, tmp_path):
    garble(folder.database, "temperatures", "temperature_c", "CASE id WHEN 5 THEN 'x' ELSE 70 END")
    outcome = sealbench("export", folder.path, "--out", tmp_path / "out.csv")
    assert outcome.code == 2 and "sealbench restore" in outcome.err and not list(tmp_path.glob("*.csv"))


def test_half_a_page_that_the_log_still_has_is_no_damage(folder, tmp_path):
    with closing(Store(folder.database)) as store:
        store.append(Event(at=store.latest(Event).at, event_type=EventType.GAP, detail="long " * 5000))
        copy = campaign_folder(shutil.copytree(folder.path, tmp_path / "copy"))
    with copy.database.open("ab") as file:
        file.write(b"\0" * 1000)
    with closing(Store(copy.database)) as store:
        assert store.latest(Event).detail == "long " * 5000


@pytest.mark.parametrize("kind", ["as finished", "with a log", "with a log and its index", "of the first release"])
def test_a_read_only_campaign_can_be_looked_at_and_not_written_to(folder, tmp_path, kind):
    path = tmp_path / "read only"
    with closing(Store(folder.database)) as store:
        if "log" in kind:
            last = store.latest(Reading)
            values = {column.name: getattr(last, column.name) for column in Reading.__table__.c}
            store.append(Reading(**values | {"point": 9}))
        shutil.copytree(RELEASED if kind == "of the first release" else folder.path, path)
    if kind != "with a log and its index":
        index_of(path / "campaign.db").unlink(missing_ok=True)
    if kind == "as finished":
        log_of(path / "campaign.db").unlink()
    expected = read_status(campaign_folder(shutil.copytree(path, tmp_path / "writable"))).readings
    before = contents(path)
    for file in (*path.glob("*.*"), path):
        file.chmod(0o555)
    with without_privileges():
        assert sealbench("status", path, "--json").json["readings"] == expected
        if kind == "as finished":
            assert sealbench("report", path, "--out", tmp_path / "report.html").code == 0
            assert sealbench("export", path, "--out", tmp_path / "out.csv").code == 0
            with Command("serve", path, "--port", 0) as server:
                server.expect("Ctrl-C")
                url = next(word for word in server.out.split() if word.startswith("http://127.0.0.1"))
                assert b"Finished" in urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url).read()
        if kind == "of the first release":
            chamber = next(iter(read_status(campaign_folder(tmp_path / "writable")).timeline.phases))
            assert "writable" in refused("chamber", "retire", chamber, path, "--why", "dead")
    path.chmod(0o755)
    assert contents(path) == before


def test_status_works_on_a_full_disk(folder):
    with on_a_full_disk():
        assert sealbench("status", folder.path, "--json").json["readings"] == 12


def test_a_store_opened_on_a_full_disk_refuses_writes_until_there_is_room(tmp_path):
    database = shutil.copytree(RELEASED, tmp_path / "c") / "campaign.db"
    with full_disk_here():
        store = Store(database)
        readings = store.where(Reading)
        with pytest.raises(StoreError, match="not full") as refusal:
            add_event(store)
        assert store.latest(Event).detail != "the latest"
    assert readings and not isinstance(refusal.value, DatabaseDamaged)
    with closing(store):
        add_event(store)
    with closing(Store(database)) as again:
        assert again.latest(Event).detail == "the latest" and again.where(Reading) == readings


@pytest.mark.parametrize("mishap", ["deleted", "deleted with its log", "log deleted", "replaced"])
def test_a_database_lost_under_the_runner_takes_no_write_and_is_rescued_whole(folder, mishap):
    with closing(Store(folder.database)) as store:
        add_event(store)
        files = [folder.database, log_of(folder.database), index_of(folder.database)]
        for file in {"deleted with its log": files, "log deleted": files[1:2]}.get(mishap, files[:1]):
            file.unlink()
        if mishap == "replaced":
            shutil.copy(backups_in(folder.path / "backups")[-1], folder.database)
            assert "copied over it" in refused("status", folder.path)
        with pytest.raises(DatabaseDamaged, match=r"while in use.*sealbench restore"):
            add_event(store)
        with pytest.raises(DatabaseDamaged), store.engine.connect(), store.engine.connect():
            pass
        assert folder.database.exists() == (mishap in ("replaced", "log deleted"))
        store.rescue_folder = folder.path / "backups"
    restore_backup(folder, None)
    with closing(Store(folder.database)) as restored:
        assert restored.latest(Event).detail == "the latest"


def test_a_database_that_is_overwritten_in_place_takes_no_write(folder):
    older = back_up(folder.database, folder.path / "copies", keep=2)
    with closing(Store(folder.database)) as store:
        store.append(Event(at=store.latest(Event).at, event_type=EventType.GAP, detail="long " * 5000))
    with closing(Store(folder.database)) as store:
        event = Event(at=store.latest(Event).at, event_type=EventType.GAP)
        add_event(store)
        shutil.copyfile(older, folder.database)
        with pytest.raises(DatabaseDamaged, match="overwritten"):
            store.append(event)


def test_a_console_that_is_alone_rescues_its_readings_as_it_closes(folder):
    with closing(Store(folder.database)) as store:
        add_event(store)
        folder.database.unlink()
    shutil.rmtree(folder.path / "backups")
    restore_backup(folder, None)
    with closing(Store(folder.database)) as restored:
        assert restored.latest(Event).detail == "the latest"


def test_a_moved_database_raises_the_alarm_and_work_goes_on_when_it_is_back(tmp_path):
    with staged(tmp_path / "c", small_plan(ONE_OVEN)) as stage, stage.running() as player:
        stage.play_until_in("70C")
        readings = stage.store.where(Reading)
        moved_at = stage.clock.now()
        stage.folder.database.rename(tmp_path / "moved.db")
        log_every = stage.campaign.bench.log_every
        for samples in (1, 2, 3):
            stage.clock.skip_to(moved_at + samples * log_every)
            for job in player.runner.schedule.jobs:
                job.run()
        player.runner.watchdog.check()
        assert "sealbench restore" in player.runner.board.active[AlarmType.NOT_STORING, "database"].detail
        for whole in (backups_in(stage.folder.path / "backups")[-1], tmp_path / "moved.db"):
            with closing(Store(Path(shutil.copy(whole, tmp_path / f"copy of {whole.name}")))) as copy:
                assert copy.where(Reading) == readings != []
        (tmp_path / "moved.db").rename(stage.folder.database)
        stage.pass_time(log_every)
        meanwhile = Temperature.at > moved_at, Temperature.at <= moved_at + 3 * log_every
        assert len(stage.store.where(Temperature, *meanwhile)) == 3 and not stage.events(EventType.GAP)


def test_a_campaign_that_lost_its_backups_too_is_not_started_afresh(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage:
        BackupJob(stage.campaign, stage.timeline).tick()
    shutil.rmtree(tmp_path / "backups")
    stage.folder.database.unlink()
    with pytest.raises(DatabaseDamaged, match=r"campaign\.id shows that a campaign began"):
        open_campaign(stage.folder, clock=stage.clock, as_runner=True)
    assert not stage.folder.database.exists()
