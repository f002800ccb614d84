"""Upgrading an earlier release's database. tests/test_releases.py takes each such campaign on to its end."""

import shutil
import uuid
from contextlib import ExitStack, closing
from pathlib import Path
from types import SimpleNamespace

import pytest
from sqlalchemy import make_url
from sqlalchemy.exc import IntegrityError

from daq.services.runner.starting import started_runner
from daq.services.status import read_status
from daq.store.backup import back_up, backups_in
from daq.store.engine import RUNNER_LOCK
from daq.store.kinds import EventType
from daq.store.migrations import HEAD, migrate
from daq.store.records import Event
from daq.store.store import DatabaseDamaged, Store, StoreError
from simulators.simulation import SavedSimulation, Simulation
from tests.daq.commands import Command, refused, sealbench
from tests.daq.store.mishaps import garble
from tests.daq.store.released import connected, records_in, released_campaign, revision_at, upgrade_backups

KEPT = Path(__file__).parents[2] / "releases" / "0.1.0" / "constant"
ADD_EVENT = "INSERT INTO events (at, happening, detail) VALUES ('2027-01-01 00:00:00', 'gap', 'the latest')"


@pytest.fixture(params=["sqlite", "postgres"])
def url(request):
    return request.getfixturevalue("postgres_url") if request.param == "postgres" else None


@pytest.fixture
def folder(tmp_path, url):
    return released_campaign(KEPT, tmp_path / "campaign", url)


@pytest.fixture
def in_a_file(tmp_path):
    return released_campaign(KEPT, tmp_path / "campaign")


def leave_no_room(monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(free=1_000_000))


def test_of_programs_that_open_it_at_once_one_upgrades_and_all_go_on(folder, url):
    with ExitStack() as stack:
        commands = [stack.enter_context(Command("status", folder.path, "--json")) for _ in range(3)]
        assert [command.wait() for command in commands] == [0, 0, 0]
    assert sum("was upgraded" in command.err for command in commands) == 1
    assert [revision_at(*backup) for backup in upgrade_backups(folder, url)] == ["0001"]


def test_nothing_is_upgraded_under_a_runner_in_the_folder(folder, url):
    with folder.exclusive("runner"):
        assert "Stop the earlier release's runner" in refused("status", folder.path)
        assert "a runner" in refused("run", folder.path)
    assert (revision_at(url or folder.database), upgrade_backups(folder, url)) == ("0001", [])
    assert "was upgraded" in sealbench("status", folder.path).err


def test_nothing_is_upgraded_under_a_runner_on_another_pc(tmp_path, postgres_url):
    folder = released_campaign(KEPT, tmp_path / "campaign", postgres_url)
    with connected(postgres_url) as runner:
        runner.exec_driver_sql(f"SELECT pg_advisory_lock({RUNNER_LOCK})")
        assert "Stop the earlier release's runner" in refused("status", folder.path)
    assert (revision_at(postgres_url), upgrade_backups(folder, postgres_url)) == ("0001", [])


def test_a_failed_migration_changes_nothing_and_leaves_no_backup(folder, url, monkeypatch):
    def fail_at_the_end(connection, revision):
        migrate(connection, revision)
        connection.exec_driver_sql("SELECT no_such_function()")

    place = url or folder.database
    before = records_in(place)
    monkeypatch.setattr("daq.store.upgrading.migrate", fail_at_the_end)
    with pytest.raises(StoreError, match="no_such_function"), closing(Store(place)) as store, store.writing():
        pass
    assert (revision_at(place), records_in(place), upgrade_backups(folder, url)) == ("0001", before, [])


def test_a_new_database_needs_no_backup(tmp_path, url, caplog):
    Store(url or tmp_path / "campaign.db").close()
    assert (upgrade_backups(SimpleNamespace(path=tmp_path), url), caplog.messages) == ([], [])


def test_the_backup_has_what_was_only_in_the_log_and_outlasts_the_rotation(in_a_file):
    folder = in_a_file
    with connected(folder.database) as console:
        console.exec_driver_sql("PRAGMA journal_mode = WAL")
        console.exec_driver_sql(ADD_EVENT)
        console.connection.commit()
        Store(folder.database).close()
    for _ in range(3):
        back_up(folder.database, folder.path, keep=2)
    ((backup, _),) = upgrade_backups(folder)
    assert records_in(backup)["events"][-1]["detail"] == "the latest"
    assert backup not in backups_in(folder.path)


def test_without_room_for_a_backup_it_is_read_but_not_upgraded(in_a_file, monkeypatch):
    folder = in_a_file
    leave_no_room(monkeypatch)
    assert read_status(folder).readings > 0
    with closing(Store(folder.database)) as store:
        event = Event(at=store.latest(Event).at, event_type=EventType.GAP)
        with pytest.raises(StoreError, match=r"NOT upgraded.*it would fill the disk"):
            store.append(event)
        assert (revision_at(folder.database), upgrade_backups(folder)) == ("0001", [])
        monkeypatch.undo()
        store.append(event)
    assert (revision_at(folder.database), len(upgrade_backups(folder))) == (HEAD, 1)


def test_a_database_whose_copy_fails_the_check_is_not_upgraded(in_a_file):
    folder = in_a_file
    garble(folder.database, "temperatures", "temperature_c", "CASE id WHEN 5 THEN 'x' ELSE 70 END")
    with (
        pytest.raises(StoreError, match=r"NOT upgraded.*is damaged.*sealbench restore") as refusal,
        closing(Store(folder.database)) as store,
        store.writing(),
    ):
        pass
    assert not isinstance(refusal.value, DatabaseDamaged)  # which would end the runner, and its guarding
    assert (revision_at(folder.database), upgrade_backups(folder)) == ("0001", [])


def test_a_runner_guards_its_chambers_until_a_backup_can_be_made(in_a_file, monkeypatch, tmp_path, request):
    monkeypatch.setenv("SEALBENCH_STATE", str(tmp_path / "state"))  # other tests use the same kept ports
    folder = in_a_file
    plan = folder.read_setup(under_way=True).plan
    heard = []
    full_disk = pytest.MonkeyPatch()
    request.addfinalizer(full_disk.undo)

    def hear(notice):
        heard.append(str(notice))
        if "was stopped" in heard[-1]:
            assert revision_at(folder.database) == "0001"
            full_disk.undo()

    with closing(Simulation(plan, SavedSimulation.load(folder.simulation), folder.simulation, speed=600)) as simulation:
        folder.bench.write_text(simulation.bench_text, encoding="utf-8")
        simulation.set_fault("oven-80C", "sensor-shows", "120")
        leave_no_room(full_disk)
        with started_runner(folder, hear) as started:
            assert started
    assert "NOT upgraded" in heard[0] and "chambers are guarded" in heard[0]
    assert 'Chamber "oven-80C" was stopped' in heard[-1]
    assert (revision_at(folder.database), len(upgrade_backups(folder))) == (HEAD, 1)


def test_a_user_who_may_not_make_the_backup_is_told_so(tmp_path, postgres_url):
    folder = released_campaign(KEPT, tmp_path / "campaign", postgres_url)
    role = f"test_{uuid.uuid4().hex}"
    as_role = make_url(postgres_url).set(username=role, password=role).render_as_string(hide_password=False)
    with connected(postgres_url) as owner:
        owner.exec_driver_sql(f"CREATE ROLE {role} LOGIN PASSWORD '{role}'")
        owner.exec_driver_sql(f"GRANT ALL ON ALL TABLES IN SCHEMA public TO {role}")
    try:
        with pytest.raises(StoreError, match=r"NOT upgraded.*may create a schema"):
            Store(as_role)
    finally:
        with connected(postgres_url) as owner:
            owner.exec_driver_sql(f"DROP OWNED BY {role}")
            owner.exec_driver_sql(f"DROP ROLE {role}")
    assert (revision_at(postgres_url), upgrade_backups(folder, postgres_url)) == ("0001", [])


def test_the_backup_on_a_server_can_be_gone_back_to_and_upgraded_again(tmp_path, postgres_url):
    folder = released_campaign(KEPT, tmp_path / "campaign", postgres_url)
    Store(postgres_url).close()
    ((_, schema),) = upgrade_backups(folder, postgres_url)
    with connected(postgres_url) as owner:  # as docs/upgrading.md says
        owner.exec_driver_sql(f"ALTER DATABASE {make_url(postgres_url).database} SET search_path = {schema}")
    assert revision_at(postgres_url) == "0001"
    with connected(postgres_url) as earlier_release:
        earlier_release.exec_driver_sql(ADD_EVENT)
    with pytest.raises(IntegrityError, match="never changed"), connected(postgres_url) as earlier_release:
        earlier_release.exec_driver_sql("DELETE FROM events")

    assert "was upgraded" in sealbench("status", folder.path).err
    assert revision_at(postgres_url) == HEAD
    _, second = upgrade_backups(folder, postgres_url)
    assert records_in(*second)["events"][-1]["detail"] == "the latest"
