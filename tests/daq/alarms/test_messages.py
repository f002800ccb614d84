import sqlite3
import sys
from contextlib import closing
from datetime import timedelta

import pytest

from config.errors import InputError
from daq.store.kinds import AlarmType, EventType
from daq.store.records import Delivery, Temperature
from tests.daq.alarms.servers import mail_server, web_server
from tests.daq.commands import Command, sealbench, wait_for
from tests.daq.rehearsal import HOUR, ONE_OVEN, small_plan, staged

SECRET = "s3cr3t-t0ken"
PLAN = small_plan(ONE_OVEN, name="密封 <b>1</b>")


def notifying(*channels, more=""):
    return lambda bench: f"{bench}\n[notify]\nchannels = {list(channels)}\n{more}"


def titles(web):
    return [post["title"].partition(": ")[2] for post in web.posts]


def test_reminders_alarms_and_the_end_reach_mail_and_webhook_once_each(tmp_path, monkeypatch):
    with web_server() as web, mail_server() as mail:
        monkeypatch.setenv("HOOK", f"json://{web.address}/{SECRET}")
        monkeypatch.setenv("MAIL", f'"mailto://{mail.address}?from=lab@example.org&to=ana@example.org"')
        with staged(tmp_path, PLAN, edit_bench=notifying("HOOK", "MAIL")) as stage:
            stage.play_until_in("70C")
            for hours in (3.5, 0.1, 1, 2, 0.1):  # a new runner each time
                with stage.running():
                    stage.pass_time(hours * HOUR)
            stage.play_until()
    assert titles(web) == [
        "group 70C, baseline is due",
        "reminder: group 70C, inspection 1",
        "group 70C, inspection 1 is due",
        "ALARM: overdue (70C)",
        "cleared: overdue (70C)",
        "finished",
    ]
    assert [message["Subject"] for message in mail.mails] == [post["title"] for post in web.posts]
    assert mail.mails[0]["Subject"].startswith("[SIMULATED] 密封 <b>1</b>: ")
    assert web.posts[3]["type"] == "failure" and "has waited since" in web.posts[3]["message"]


def test_a_message_that_did_not_get_through_is_tried_again_even_after_a_restart(tmp_path, monkeypatch):
    monkeypatch.setattr("daq.services.alarms.outbox._FIRST_RETRY_S", 0)
    with web_server() as web:
        monkeypatch.setenv("HOOK", f"json://{web.address}/{SECRET}")
        with staged(tmp_path, PLAN, edit_bench=notifying("HOOK")) as stage:
            stage.play_until_in("70C")
            stage.pass_time(5 * HOUR)
            with stage.running():
                web.status = 503
                for _ in range(2):
                    with pytest.raises(InputError, match="did not get through"):
                        stage.pass_time(3 * HOUR)
            assert web.refusals == 2 and len(stage.store.where(Delivery)) == 3
            web.status = 200
            with stage.running():
                assert titles(web)[1] == "ALARM: ageing uncertain (oven-70C)"  # for the gap
                assert titles(web)[3:] == ["ALARM: overdue (70C)"]


def test_a_failing_channel_stops_nothing_and_no_secret_is_written_anywhere(tmp_path):
    with web_server() as web, staged(tmp_path, PLAN, speed=3000) as stage:
        settings = notifying("HOOK", "TYPO", "UNSET", more='heartbeat = "BEAT"\nheartbeat_every = "1 s"')
        stage.folder.bench.write_text(settings(stage.folder.bench.read_text("utf-8")), "utf-8")
        secrets = {"HOOK": f"json://ana:{SECRET}@{web.address}/{SECRET}", "TYPO": f"jsom://{SECRET}"}
        secrets["BEAT"] = f"http://{web.address}/{SECRET}"
        web.status = 500
        with Command("run", tmp_path, **secrets) as runner:
            for words in ("stable for group", "HOOK did not get through", "TYPO holds no", "UNSET is not set", "500"):
                runner.expect(words)
            tried = sealbench("alarms", tmp_path, "--test", **secrets)
            web.status = 200
            wait_for(lambda: len(web.gets) >= 2 and web.posts)
            wait_for(lambda: stage.alarm_changes(AlarmType.NOT_NOTIFYING))
        assert tried.code == 1 and tried.out.count("FAILED") == 4
        assert "HOOK: sent" in sealbench("alarms", tmp_path, "--test", **secrets).out
        written = [file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()]
    assert web.gets[0] == f"/{SECRET}" and any(b"did not get through" in text for text in written)
    assert not any(SECRET.encode() in text for text in written)
    assert SECRET not in runner.out + runner.err + tried.out + tried.err


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's writing")
def test_a_full_disk_raises_an_alarm_and_loses_nothing(tmp_path):
    import resource

    def allow(process, size):
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    with web_server() as web, staged(tmp_path, PLAN, speed=120, edit_bench=notifying("HOOK")) as stage:
        with Command("run", tmp_path, HOOK=f"json://{web.address}/") as runner, Command("console", tmp_path) as console:
            console.expect("Type y when done")
            full_from = stage.clock.now()
            for command in (runner, console):
                allow(command.process, 0)
            console.type("y")
            console.expect("not full")
            wait_for(lambda: "ALARM: not storing (database)" in titles(web))
            full_until = stage.clock.now()
            for command in (runner, console):
                allow(command.process, resource.RLIM_INFINITY)
            console.type("y")
            console.expect("clamped for conditioning")
            wait_for(lambda: stage.alarm_changes(AlarmType.NOT_STORING))
            wait_for(lambda: stage.store.latest(Temperature).at > full_until)
        logged = [sample.at for sample in stage.store.where(Temperature) if full_from < sample.at < full_until]
        assert len(logged) > (full_until - full_from) / timedelta(minutes=4) and not stage.events(EventType.GAP)
    with closing(sqlite3.connect(stage.folder.database)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
