"""A server or a disk that fails under the runner's lock, or in mid-inspection."""

import re
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import text

from daq.services.campaign.location import sole_runner_of
from daq.simulated.connection import campaign_folder
from daq.store import presence
from daq.store.kinds import Action
from daq.store.records import Reading
from daq.store.runner_lock import RunnerLock
from daq.store.store import Store, StoreError
from tests.daq.commands import Command, wait_for
from tests.daq.rehearsal import HOUR, ONE_OVEN, small_plan, staged
from tests.daq.store.mishaps import Cable


@pytest.fixture
def cable(postgres_url):
    with closing(Cable(postgres_url)) as cable:
        yield cable


def test_a_runner_takes_its_lock_back_from_its_own_dead_connection_and_from_no_other(cable, postgres_url, tmp_path):
    folder = campaign_folder(tmp_path)
    folder.server_note.write_text(cable.url)
    with ExitStack() as stack:
        office = stack.enter_context(closing(RunnerLock(stack.enter_context(closing(Store(postgres_url))), "office")))
        with sole_runner_of(folder) as is_sole:
            cable.cut()
            assert not office.take()  # the server has noticed nothing
            cable.is_plugged = False
            with pytest.raises(StoreError):
                is_sole()
            cable.is_plugged = True
            assert is_sole() and not office.take()
            cable.cut()  # as by a power cut
        assert not office.take()
        with sole_runner_of(folder) as is_sole:
            assert is_sole() and not office.take()


def test_of_two_runners_on_cloned_pcs_only_one_goes_on(postgres_url):
    with closing(Store(postgres_url)) as store, ExitStack() as stack:
        first, second = (stack.enter_context(closing(RunnerLock(store, "alike"))) for _ in range(2))
        assert first.take() and second.take()
        assert not first.take() and second.take()


@pytest.mark.parametrize("server_is_reached", [True, False])
def test_a_connection_that_hangs_is_given_up_but_a_long_query_is_not(cable, monkeypatch, server_is_reached):
    monkeypatch.setattr("daq.store.silent_server.WatchedConnection.silence_s", 0.2)
    with closing(Store(cable.url)) as store:
        assert store.rows(text("SELECT 1 FROM pg_sleep(1)")) == [(1,)]
        with pytest.raises(StoreError, match="stopped answering"), store.writing() as writer:
            cable.hang()
            cable.is_plugged = server_is_reached
            writer.connection.execute(text("SELECT 1"))
        cable.is_plugged = True
        assert store.rows(text("SELECT 1")) == [(1,)]


def test_threads_that_wait_on_a_lost_server_do_not_each_try_it_in_turn(tmp_path, monkeypatch):
    with staged(tmp_path) as stage:
        timeline, tries = stage.timeline, []

    def time_out():
        tries.append(1)
        wait_for(lambda: sum(frame.f_code.co_name == "refresh" for frame in sys._current_frames().values()) == 3)
        raise StoreError("the server is away")

    monkeypatch.setattr(timeline._feed, "news", time_out)
    with ThreadPoolExecutor(4) as pool:
        failures = [future.exception() for future in [pool.submit(timeline.refresh) for _ in range(4)]]
    assert len(tries) == 1 and all(isinstance(failure, StoreError) for failure in failures)


def test_presence_goes_by_the_servers_clock(postgres_url, tmp_path, monkeypatch):
    def set_this_clock(ahead):
        class Wrong(datetime):
            @classmethod
            def now(cls, zone=None):
                return datetime.now(zone) + ahead

        monkeypatch.setattr(presence, "datetime", Wrong)

    with closing(Store(postgres_url)) as store, closing(Store(tmp_path / "campaign.db")) as local:
        assert local.server_time() is None and store.server_time().tzinfo is UTC
        set_this_clock(timedelta(hours=-5))
        presence.show_runner(store)
        with store.writing() as writer:
            presence.hold(writer, "Ana", "A-1")
        set_this_clock(timedelta(days=365))
        assert presence.runner_is_alive(store) and presence.SpecimenLocks(store).of_all_but("Bo") == {"A-1"}


@contextmanager
def at_the_first_point(path, database=None):
    plan = small_plan(ONE_OVEN, specimens=2, thickness=3)
    with staged(path, plan, edit_bench=lambda text: text.replace("check_zero = true", ""), database=database) as stage:
        stage.play_until(lambda timeline: timeline.last_step("70C") == (0, Action.UNCLAMP))
        stage.pass_time(0.6 * HOUR)
        with Command("console", path) as console:
            console.expect("70C-1, point 1 of 3")
            yield stage, console


def stored(stage):
    return [(each.specimen, each.point, each.value) for each in stage.store.where(Reading)]


def shown(console):
    found = re.findall(r"Stored (\S+) thickness point (\d): ([\d.]+) mm", console.out)
    return [(specimen, int(point), float(value)) for specimen, point, value in found]


def test_a_server_lost_in_mid_inspection_loses_and_doubles_no_reading(cable, tmp_path):
    with at_the_first_point(tmp_path, cable.url) as (stage, console):
        cable.at_next_reading = "lose the answer"
        console.type("3.41")
        console.expect("point 1: 3.41 mm")
        assert cable.at_next_reading is None

        cable.at_next_reading = "lose the commit"
        console.type("3.49")
        console.expect("Check the server")
        console.type("3.42")
        console.expect("point 2: 3.42 mm")

        cable.at_next_reading = "lose the server"
        console.type("3.43")
        console.expect("MAY OR MAY NOT")
        wait_for(lambda: "Check the server, the network" in console.out.partition("MAY OR MAY NOT")[2])
        cable.is_plugged = True
        console.expect("70C-2, point 1 of 3")
        console.type("3.44")
        console.expect("point 1: 3.44 mm")
        assert stored(stage) == [("70C-1", 1, 3.41), ("70C-1", 2, 3.42), ("70C-1", 3, 3.43), ("70C-2", 1, 3.44)]
        assert shown(console) == [each for each in stored(stage) if each[2] != 3.43]


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's writing")
def test_a_reading_on_a_full_disk_is_neither_stored_nor_shown_and_is_asked_again(tmp_path):
    import resource

    with at_the_first_point(tmp_path) as (stage, console):
        resource.prlimit(console.process.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
        console.type("3.49")
        console.expect("not full")
        assert stored(stage) == shown(console) == []
        resource.prlimit(console.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        console.type("3.41")
        console.expect("point 1: 3.41 mm")
        assert stored(stage) == shown(console) == [("70C-1", 1, 3.41)]
