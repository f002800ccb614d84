"""The ways in which a scheduler, a window or a log can hold up a campaign."""

import io
import os
import subprocess
import sys
import threading
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from rich.console import Console

from daq.faces.console.runner_window import RunnerWindow
from daq.services.runner.runner import Runner
from daq.services.runner.schedule import Job, Schedule
from daq.services.runner.watchdog import Watchdog
from daq.store.kinds import AlarmType, EventType
from daq.store.records import Temperature
from daq.store.store import StoreError
from tests.daq.commands import Command, wait_for
from tests.daq.rehearsal import ONE_OVEN, small_plan, staged

TWO_OVENS = small_plan({"A": ("70 °C", ["10 h"]), "B": ("80 °C", ["10 h"])})


@pytest.fixture
def live(tmp_path, monkeypatch):
    for name, seconds in (("poll_s", 0.05), ("silence_s", 1.0), ("deadline_s", 1.0), ("failure_delay_s", 0.1)):
        monkeypatch.setattr(Watchdog, name, seconds)
    with staged(tmp_path, TWO_OVENS, speed=600) as stage:
        stage.runner = Runner(stage.campaign)
        with stage.runner.running():
            wait_for(lambda: len(stage.events(EventType.SET)) == 2)
            yield stage


def samples(stage, chamber):
    return len(stage.store.where(Temperature, Temperature.chamber == chamber))


def test_a_job_that_starts_years_late_runs_once_and_at_once():
    runs = []
    schedule = Schedule([Job("work", lambda: runs.append(1), poll_s=600)], speed=1)
    schedule.scheduler.modify_job("work", next_run_time=datetime.now(UTC) - timedelta(days=36500))
    schedule.start()
    wait_for(lambda: runs)
    schedule.stop()
    assert runs == [1]


def test_timers_are_short_and_in_memory_however_long_the_campaign(tmp_path):
    with staged(tmp_path, small_plan({"A": ("70 °C", ["300 d"])}), speed=1) as stage:
        scheduler = Runner(stage.campaign).schedule.scheduler
        assert max(job.trigger.interval for job in scheduler.get_jobs()) <= timedelta(seconds=10)
        assert scheduler.timezone == UTC


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_scheduler_whose_thread_has_died_is_noticed_and_replaced(live):
    dead = live.runner.schedule.scheduler
    dead._process_jobs = lambda: 1 / 0
    wait_for(lambda: live.alarm_changes(AlarmType.STALLED)[-2:] == ["raised", "cleared"])
    before = samples(live, "oven-A")
    wait_for(lambda: samples(live, "oven-A") > before)
    assert live.runner.schedule.scheduler is not dead


@pytest.mark.parametrize("problem", ["hangs", "fails"])
def test_a_job_that_hangs_or_fails_is_an_alarm_and_holds_up_no_other(live, problem):
    job, released = live.runner.schedule.jobs[0], threading.Event()
    work, job.work = job.work, lambda: released.wait() and None if problem == "hangs" else 1 / 0
    try:
        alarm = wait_for(lambda: live.timeline.alarms.get((AlarmType.STALLED, "chamber oven-A")))
        before = samples(live, "oven-B")
        wait_for(lambda: samples(live, "oven-B") > before)
    finally:
        job.work = work
        released.set()
    assert problem in alarm.raised.detail
    wait_for(lambda: (AlarmType.STALLED, "chamber oven-A") not in live.timeline.alarms)


@pytest.mark.skipif(sys.platform != "linux", reason="sets the size of a pipe")
def test_a_frozen_window_holds_up_no_chamber(tmp_path):
    import fcntl

    reading, writing = os.pipe()
    size = fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, 4096)
    os.write(writing, b"x" * (size - 60))  # room for the first line alone
    with staged(tmp_path, small_plan(ONE_OVEN), speed=3000) as stage:
        command = [sys.executable, "-m", "daq", "run", tmp_path]
        runner = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=writing)
        try:
            wait_for(lambda: stage.events(EventType.STABLE))
        finally:
            runner.kill()
            runner.wait()
    assert b"stable" not in os.read(reading, size)
    os.close(reading)
    os.close(writing)


def test_a_console_that_cannot_open_does_not_end_the_runner(live, monkeypatch):
    def open_console(*_):
        live.runner.finished.set()
        raise StoreError("the server is away.")

    monkeypatch.setattr("daq.faces.console.runner_window.open_console", open_console)
    screen = Console(file=io.StringIO())
    RunnerWindow(live.campaign, screen, SimpleNamespace(line=lambda _: ""), "Ana").watch(live.runner)
    live.runner.finished.clear()
    assert "the server is away. The runner goes on." in screen.file.getvalue()


def test_a_log_that_cannot_be_written_stops_nothing(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN), speed=3000, edit_bench=lambda b: b + '[notify]\nchannels=["UNSET"]'):
        (tmp_path / "logs").write_text("a file where the folder should be")
        with Command("run", tmp_path) as runner:
            runner.expect("UNSET is not set")
            runner.expect("stable for group")
        assert runner.err == ""
