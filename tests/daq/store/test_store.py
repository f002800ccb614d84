import sqlite3
import threading
from contextlib import closing
from datetime import UTC, datetime, timedelta, timezone

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import delete, update
from sqlalchemy.exc import IntegrityError, StatementError

from config.errors import InputError
from daq.store import presence
from daq.store.kinds import Action
from daq.store.migrations import HEAD, alembic_config
from daq.store.records import Base, Reading, Step, Temperature
from daq.store.store import Feed, Store

NOON = datetime(2026, 3, 29, 12, tzinfo=UTC)


@pytest.fixture(params=["sqlite", "postgres"])
def store(request, tmp_path):
    place = tmp_path / "campaign.db" if request.param == "sqlite" else request.getfixturevalue("postgres_url")
    with closing(Store(place)) as opened:
        yield opened


def temperature(celsius=70.0, at=NOON):
    return Temperature(at=at, chamber="烘箱'; --", temperature_c=celsius, setpoint_c=70)


def test_the_migrations_make_the_tables_that_the_code_expects(store):
    assert ScriptDirectory.from_config(alembic_config()).get_current_head() == HEAD
    with store.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_a_reading_comes_back_as_it_went_in(store):
    reading = Reading(
        at=NOON + timedelta(microseconds=7),
        group_name="七十度",
        inspection=1,
        specimen="七十度-1",
        quantity="thickness",
        point=2,
        attempt=1,
        value=0.1 + 0.2,
        unit="mm",
        raw=b"\x00\xff01A\r",
        typed=False,
        instrument="digimatic on COM4",
        serial="A 17",
        calibrated_on=NOON.date(),
        operator="Zoë",
    )
    store.append(reading)
    with closing(Store(store.place)) as again:
        assert again.where(Reading) == [reading]


def test_a_time_keeps_its_instant_and_a_naive_one_is_refused(store):
    in_beijing = datetime(2026, 3, 29, 12, tzinfo=timezone(timedelta(hours=8)))
    store.append(temperature(at=in_beijing))
    assert store.latest(Temperature).at == NOON - timedelta(hours=8)
    with pytest.raises(StatementError, match="no time zone"):
        store.append(temperature(at=NOON.replace(tzinfo=None)))


@pytest.mark.parametrize("change", [update(Temperature).values(temperature_c=1), delete(Temperature)])
def test_the_database_itself_refuses_to_change_a_record(store, change):
    store.append(temperature())
    with pytest.raises(IntegrityError, match="never changed"), store.writing() as writer:
        writer.connection.execute(change)
    assert store.latest(Temperature).temperature_c == 70


def test_a_step_cannot_be_stored_twice(store):
    def step():
        return Step(at=NOON, group_name="A", inspection=1, action=Action.PUT_IN, chamber="oven")

    store.append(step())
    with pytest.raises(IntegrityError):
        store.append(step())


def test_ctrl_c_in_a_write_stores_nothing_and_leaves_no_lock(store):
    with pytest.raises(KeyboardInterrupt), store.writing() as writer:
        writer.append(temperature(1))
        raise KeyboardInterrupt
    with closing(Store(store.place)) as other:
        other.append(temperature(2))
    assert [record.temperature_c for record in store.where(Temperature)] == [2]


def test_writers_take_turns_and_a_feed_misses_nothing(store):
    def count_up():
        with closing(Store(store.place)) as own:
            for _ in range(15):
                with own.writing() as writer:
                    last = own.latest(Temperature)
                    writer.append(temperature(last.temperature_c + 1 if last else 1))

    writers, feed, seen = [threading.Thread(target=count_up) for _ in range(4)], Feed(store, Temperature), []
    for writer in writers:
        writer.start()
    while any(writer.is_alive() for writer in writers):
        seen += feed.news()
    assert [record.temperature_c for record in seen + feed.news()] == list(range(1, 61))


def test_a_specimen_has_one_holder(store):
    holds = presence.SpecimenLocks(store)
    with store.writing() as writer:
        presence.hold(writer, "Ana", "A-1")
        presence.hold(writer, "Bo", "A-2")
        presence.hold(writer, "Ana", "A-3")
    assert (holds.of("Ana"), holds.of_all_but("Ana"), presence.runner_is_alive(store)) == ("A-3", {"A-2"}, False)
    presence.show_runner(store)
    assert presence.runner_is_alive(store) and holds.of_all_but("Cy") == {"A-2", "A-3"}


def test_sqlite_is_set_to_outlast_a_power_cut(tmp_path):
    with closing(Store(tmp_path / "campaign.db")) as store, store.engine.connect() as connection:
        settings = [connection.exec_driver_sql(f"PRAGMA {name}").scalar() for name in ("journal_mode", "synchronous")]
    assert settings == ["wal", 2]


@pytest.mark.parametrize(
    ("statements", "words"),
    [
        ("CREATE TABLE invoices (id)", "another program's"),
        ("CREATE TABLE alembic_version (version_num); INSERT INTO alembic_version VALUES ('9999')", "newer sealbench"),
    ],
)
def test_a_database_that_is_not_ours_to_change_is_refused(tmp_path, statements, words):
    with closing(sqlite3.connect(tmp_path / "campaign.db")) as connection:
        connection.executescript(statements)
    with pytest.raises(InputError, match=words):
        Store(tmp_path / "campaign.db")


def test_a_damaged_file_names_the_cure(tmp_path):
    (tmp_path / "campaign.db").write_bytes(b"not a database at all" * 100)
    with pytest.raises(InputError, match="sealbench restore"):
        Store(tmp_path / "campaign.db")
