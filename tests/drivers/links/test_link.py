"""A link's own rules, on scripted ports and a clock that only the link's waits move."""

import itertools
import re
import threading

import pytest

from drivers.errors import BadReply, LinkDown, NoReply, Refused
from drivers.links.link import Link, ended_by
from drivers.links.transport import READ_SLICE_S, Line
from tests.drivers.wires import Script, stopped_clock, transcript

CR = ended_by(b"\r")


class TimedPort:
    """Answers each request with the next of `replies`, a list of (delay, bytes)."""

    def __init__(self, clock, *replies):
        self.clock = clock
        self.replies = list(replies)
        self.coming = []
        self.sent_at = []
        self.closed = False

    def deliver(self, *pieces):
        self.coming = sorted([*self.coming, *((self.clock.now + delay, data) for delay, data in pieces)])

    def write(self, data):
        self.sent_at.append(self.clock.now)
        self.deliver(*(self.replies.pop(0) if self.replies else []))

    def read(self, *, wait):
        limit = self.clock.now + (READ_SLICE_S if wait else 0)
        if self.coming and self.coming[0][0] <= limit:
            at, data = self.coming.pop(0)
            self.clock.now = max(self.clock.now, at)
            return data
        self.clock.now = limit
        return b""

    def close(self):
        self.closed = True


@pytest.fixture
def clock():
    with stopped_clock() as clock:
        yield clock


def link_on(*ports, **settings):
    """Each opening takes the next port, or raises it."""
    remaining = list(ports)

    def connect(address, line):
        port = remaining.pop(0)
        if isinstance(port, Exception):
            raise port
        return port

    return Link("COM9", Line(**settings), connect)


def ask(link, **options):
    return link.ask(b"?\r", CR, bytes, **options)


def stream(frame, every_s, count=2000):
    return [(n * every_s, frame) for n in range(count)]


@pytest.mark.parametrize("lateness_s", [1.2, 1.9])
def test_a_late_reply_is_not_taken_for_the_next_request(clock, lateness_s):
    link = link_on(TimedPort(clock, [(lateness_s, b"first\r")], [(0.9, b"second\r")]))
    with pytest.raises(NoReply):
        ask(link)
    assert ask(link) == b"second\r"


def test_replies_that_all_come_late_do_not_shift_by_one(clock):
    link = link_on(TimedPort(clock, [(2.5, b"A\r")], [(2.5, b"A\r")], [(0.9, b"B\r")]))
    assert ask(link, tries=2) == b"A\r"
    clock.sleep(1.5)
    assert ask(link) == b"B\r"


@pytest.mark.parametrize(("first_reply", "cleared_after_s"), [([], 60), ([(0, b"911\r")], 3)])
def test_a_cleared_fault_does_not_slow_the_next_readings(clock, first_reply, cleared_after_s):
    def refuse(frame):
        raise Refused

    port = TimedPort(clock, first_reply, [(0, b"1\r")], [(0, b"2\r")])
    link = link_on(port)
    with pytest.raises((NoReply, Refused)):
        link.ask(b"?\r", CR, refuse)
    clock.sleep(cleared_after_s)
    assert [ask(link), ask(link)] == [b"1\r", b"2\r"]
    assert port.sent_at[1] == port.sent_at[2]


def test_what_was_on_its_way_at_opening_is_drained(clock):
    port = TimedPort(clock, [(0.2, b"fresh\r")])
    port.deliver((0.01, b"sta"), (0.04, b"le\r"))
    assert ask(link_on(port)) == b"fresh\r"


def test_a_frame_that_began_before_the_request_is_dropped_whole(clock):
    port = TimedPort(clock, [(0, b"1\r")], [(0.1, b"2\r")])
    link = link_on(port)
    ask(link)
    port.deliver((0, b"4"), (0.02, b"2.5\r"))
    assert ask(link) == b"2\r"


def test_half_a_frame_is_never_a_reply():
    with transcript([(b"?\r", b"01A+0001")]) as link, pytest.raises(NoReply, match=re.escape("only b'01A+0001'")):
        ask(link)


def test_a_talkative_device_cannot_outlast_the_deadline(clock):
    link = link_on(TimedPort(clock, stream(b"1", every_s=0.03)))
    with pytest.raises(NoReply, match="sent only"):
        ask(link)
    assert clock.now < 1001.3


def test_endless_filler_cannot_outlast_the_deadline(clock):
    link = link_on(TimedPort(clock, stream(b"\r", every_s=0.03)))
    with pytest.raises(NoReply):
        ask(link, filler=re.compile(b"\r"))
    assert clock.now < 1001.3


def test_a_reply_has_a_length_limit():
    with transcript([(b"?\r", b"1" * 5000 + b"\r")]) as link, pytest.raises(BadReply, match="with no end"):
        ask(link)


def test_a_stream_left_running_is_named_as_such(clock):
    port = TimedPort(clock)
    port.deliver(*stream(b"1.0\r", every_s=0.02))
    with pytest.raises(BadReply, match="continuous output"):
        ask(link_on(port))
    assert not port.sent_at


def test_a_reply_with_company_is_asked_for_again(clock):
    link = link_on(TimedPort(clock, [(0, b"button\r"), (0.02, b"reply\r")], [(0, b"reply\r")]))
    assert ask(link, tries=2, alone=True) == b"reply\r"


def test_an_io_error_closes_the_port_and_the_retry_gets_a_new_one(clock):
    def dropped_out(data):
        raise OSError("ClearCommError failed")

    dead = TimedPort(clock)
    dead.write = dropped_out
    assert ask(link_on(dead, TimedPort(clock, [(0, b"ok\r")])), tries=2) == b"ok\r"
    assert dead.closed


def test_a_dead_adapter_is_retried_with_back_off_and_recovers(clock):
    link = link_on(*[OSError("gone")] * 9, TimedPort(clock, [(0, b"back\r")]))
    failed_at = []
    for _ in range(9):
        with pytest.raises(LinkDown, match="COM9 cannot be used"):
            ask(link)
        failed_at.append(clock.now)
    waits = [later - earlier for earlier, later in itertools.pairwise(failed_at)]
    assert waits == pytest.approx([0.02, 0.04, 0.08, 0.16, 0.32, 0.64, 1, 1])
    assert ask(link) == b"back\r"


def test_a_bench_that_wants_no_pauses_has_no_back_off(clock):
    link = link_on(*[OSError("gone")] * 9, skip_pauses=True)
    start = clock.now
    with pytest.raises(LinkDown):
        ask(link, tries=9)
    assert clock.now == start


def test_a_port_that_stays_silent_is_replaced(clock):
    mute = TimedPort(clock)
    link = link_on(mute, TimedPort(clock, [(0, b"ok\r")]))
    assert ask(link, tries=4) == b"ok\r"
    assert mute.closed


@pytest.mark.parametrize(("settings", "gaps"), [({"pause_s": 0.2}, [3, 0.2]), ({"skip_pauses": True}, [0, 0])])
def test_a_command_may_ask_for_a_longer_pause_unless_the_bench_wants_none(clock, settings, gaps):
    port = TimedPort(clock)
    link = link_on(port, **settings)
    link.send(b"slow\r", pause_after_s=3)
    link.send(b"quick\r")
    link.send(b"quick\r")
    assert [later - earlier for earlier, later in itertools.pairwise(port.sent_at)] == pytest.approx(gaps)


def test_nobody_gets_between_exclusive_exchanges():
    with transcript([(b"a", None), (b"b", None), (b"other", None)]) as link:
        other = threading.Thread(target=link.send, args=[b"other"])
        with link.exclusive():
            link.send(b"a")
            other.start()
            other.join(0.05)
            link.send(b"b")
        other.join()


def test_a_transcript_fails_on_unused_and_on_wrong_lines():
    with pytest.raises(AssertionError, match="never sent"), transcript([(b"a", None)]):
        pass
    with pytest.raises(AssertionError, match="in place of"), transcript([(b"a", None)]) as link:
        link.send(b"b")


def test_a_reply_that_is_waiting_counts_however_slow_the_computer_is():
    with transcript(Script([(b"?\r", b"1\r")]), line=Line(timeout_s=0, latency_s=0)) as link:
        assert ask(link) == b"1\r"


def heard(link, calls):
    """What the console's loop would get: frames, and the kinds of error."""
    outcomes = []
    for _ in range(calls):
        try:
            outcomes.append(link.listen(0.1, CR))
        except (NoReply, BadReply) as error:
            outcomes.append(type(error))
    return [outcome for outcome in outcomes if outcome]


def listening(clock, *pieces):
    port = TimedPort(clock)
    link = link_on(port)
    link.discard_input()
    port.deliver(*pieces)
    return link


def test_a_press_split_across_calls_survives(clock):
    assert heard(listening(clock, (0.05, b"4"), (0.5, b"2.5\r"), (3, b"7.5\r")), 50) == [b"42.5\r", b"7.5\r"]


@pytest.mark.parametrize("tail_at_s", [0.23, 0.6])
def test_a_press_made_before_the_question_is_not_its_answer(clock, tail_at_s):
    link = listening(clock, (0.1, b"1.0\r"), (0.2, b"4"), (tail_at_s, b"2.5\r"), (2, b"7.5\r"))
    clock.sleep(0.21)
    link.discard_input()
    assert heard(link, 20) == [b"7.5\r"]


def test_a_cut_press_is_reported_and_joins_neither_its_tail_nor_the_next(clock):
    link = listening(clock, (0, b"4"), (1.2, b"2.5\r"), (4, b"7.5\r"))
    assert heard(link, 60) == [NoReply, b"7.5\r"]


@pytest.mark.parametrize("every_s", [0.004, 0.1, 0.3, 0.5])
def test_a_stream_is_never_taken_for_presses(clock, every_s):
    link = listening(clock, *stream(b"1.0\r", every_s, count=round(60 / every_s)))
    assert set(heard(link, 15)) == {BadReply}


def test_the_late_answer_to_a_request_is_not_taken_for_a_press(clock):
    link = link_on(TimedPort(clock, [(1.5, b"late\r")]))
    with pytest.raises(NoReply):
        ask(link)
    assert heard(link, 30) == []
