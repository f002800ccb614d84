"""Nothing is raised, recorded or sent again only because of how its message is held."""

import math
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

from daq.rules.descriptions import clock_notice
from daq.rules.same_message import record_says, same_message
from daq.rules.timeline import Alarm
from daq.services.alarms.board import AlarmBoard
from daq.services.runner.chamber.cycle_counter import CUT_SHORT
from daq.store.kinds import AlarmChange, AlarmType, EventType
from daq.store.records import AlarmRecord, Delivery, Event
from daq.text.message import Message, verbatim
from tests.daq.alarms.servers import web_server
from tests.daq.alarms.test_messages import PLAN, notifying, titles
from tests.daq.rehearsal import HOUR, MINUTE, staged

NOON = datetime(2031, 5, 6, 12, tzinfo=UTC)
SECOND = timedelta(seconds=1)


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        (NOON, NOON + 59 * SECOND, True),
        (NOON, NOON + MINUTE, False),
        (HOUR, HOUR + SECOND, True),
        (HOUR, HOUR + MINUTE, False),
        (100 * HOUR, 100 * HOUR + 20 * MINUTE, True),
        (100 * HOUR, 101 * HOUR, False),
        (70.1, 70.2, False),
        (math.nan, float("nan"), True),
        ([verbatim(NOON)], [verbatim(NOON + SECOND)], True),
        (verbatim("a"), verbatim("b"), False),
    ],
)
def test_messages_differ_only_where_a_reader_would_see_it(one, other, same):
    assert same_message(verbatim(one), verbatim(other)) is same
    assert (str(verbatim(one)) == str(verbatim(other))) is same


@pytest.mark.parametrize(
    ("english", "message"),
    [
        ("in mid-cycle", CUT_SHORT),
        ('Its cable leads to chamber "B".', Message("identity.other-chamber", chamber="B")),
        (
            "it was missing from the bench, and is taken to have held its temperature",
            Message("uncertain-time.chamber-missing"),
        ),
    ],
)
def test_a_record_with_only_english_is_recognised(english, message):
    assert record_says(Event(at=NOON, event_type=EventType.FAULT, detail=english), message)
    assert not record_says(Event(at=NOON, event_type=EventType.FAULT, detail="something else"), message)
    assert not record_says(Event(at=NOON, event_type=EventType.FAULT), message)


@pytest.mark.parametrize("words", [{"message": clock_notice(3 * HOUR)}, {"detail": str(clock_notice(3 * HOUR))}])
def test_an_alarm_is_raised_again_only_when_it_says_something_new(words):
    key = AlarmType.CLOCK, "clock"
    raised = AlarmRecord(at=NOON, alarm_type=key[0], subject=key[1], change=AlarmChange.RAISED, **words)
    announced = []
    board = AlarmBoard(None, SimpleNamespace(alarms={key: Alarm(raised)}), announced.append)
    for offset in (3 * HOUR, 3 * HOUR + SECOND, 5 * HOUR, 5 * HOUR - SECOND):
        board.report(*key, NOON + HOUR, clock_notice(offset), raise_on_change=True)
    assert [record.message for record in announced] == [clock_notice(5 * HOUR)]


def test_what_release_0_1_0_delivered_is_not_sent_again(tmp_path, monkeypatch):
    keys = ["due group 70C, baseline", "reminder group 70C, inspection 1"]
    with web_server() as web:
        monkeypatch.setenv("HOOK", f"json://{web.address}/")
        with staged(tmp_path, PLAN, edit_bench=notifying("HOOK")) as stage:
            stage.store.append(*(Delivery(at=stage.clock.now(), message=key, channel="HOOK") for key in keys))
            stage.play_until_in("70C")
            with stage.running():
                stage.pass_time(3.5 * HOUR)
                stage.pass_time(HOUR)
    assert titles(web) == ["group 70C, inspection 1 is due"]
