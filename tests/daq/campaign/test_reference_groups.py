"""Groups that age in the room: at the bench, in the records, and in the estimate."""

import json
import random
from contextlib import ExitStack, closing
from datetime import timedelta
from functools import partial

import pytest

from config.bench import ROOM
from config.document import Document
from config.errors import InputError
from config.examples import starter_bench
from config.setup import check_plan
from daq.faces.export.tables import temperatures_table
from daq.rules.ageing import age_at, humidity_at
from daq.rules.exposure import acceleration_factor
from daq.services.campaign.instruments import Instruments
from daq.services.corrections.extend import add_group
from daq.services.corrections.undo import find_entry, undo
from daq.services.estimation.exposure_warnings import exposure_cautions
from daq.services.importer.hints import Hints
from daq.services.inspection.prompts import ReadRoom, Task
from daq.services.joining.room_log import add_room_log, read_room_log
from daq.services.probe.bench_probe import BenchProbe
from daq.store.kinds import Action, AlarmType, EventType
from simulators.physics.gauge import GaugeModel
from simulators.protocols.plain_text import PlainTextEmulator
from simulators.protocols.watlow_f4 import WatlowF4Emulator
from simulators.wire import Wire
from tests.config.test_setup import check, refusal
from tests.daq.console.operator import Operator
from tests.daq.designs import buttons, dumb_bells, humid, rings
from tests.daq.rehearsal import HOUR, staged

OVEN = {"80C": ["2 h"]}
DAY = timedelta(days=1)


def reference(*inspections):
    return f'[[groups]]\nname = "room"\nreference = true\ninspections = {json.dumps(inspections)}\n'


RINGS = rings(OVEN, each=1, points=1).replace('conditioning = "1 h"', 'conditioning = "1 min"')
PLAN = RINGS + reference("30 h", "60 h")


def play(stage, stack, typed=(), *, until=lambda prompt: False):
    """Plays to the end, with Ana typing each of these for the room. Gives all that she is told to do for it."""
    ana, typed, told = Operator(stage, stack), list(typed), []
    with stage.running() as player:
        while not player.runner.finished.is_set():
            prompt = next(iter(player.recorder.snapshot().agenda().prompts), None)
            if until(prompt):
                break
            if isinstance(prompt, Task | ReadRoom) and prompt.group.reference:
                ana.session._selection.select(prompt)
                told.append(ana.instruction)
            if isinstance(prompt, ReadRoom) and typed:
                assert ana.types(typed.pop(0)).startswith("Recorded")
            else:
                player.step()
    return told


def keep_the_room_at(stage, celsius):
    with stage.chamber(ROOM) as room:
        room.setpoint_c = room.sensor_c = celsius
    return room


def hours_at(stage, inspection):
    timeline = stage.timeline
    return age_at(timeline, timeline.plan.group("room"), inspection) / HOUR


def warnings(stage):
    return {each.code: each.message for each in exposure_cautions(stage.timeline)}


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.mark.parametrize(
    "plan",
    [RINGS, buttons(OVEN, each=1), dumb_bells(OVEN, each=1)],
    ids=["rings", "buttons", "dumb-bells"],
)
def test_it_is_never_sent_to_a_chamber_nor_left_to_cool_and_counts_the_time_that_it_truly_aged(plan, tmp_path, stack):
    with staged(tmp_path, plan + reference("5 h", "30 h")) as stage:
        keep_the_room_at(stage, 24)
        told = " ".join(play(stage, stack))
        assert "on their shelf in the room (25 °C)" in told and told.count("Read the thermometer") == 3
        assert not any(word in told for word in ("chamber", "oven", "cool", "hot"))
        assert hours_at(stage, 2) == pytest.approx(stage.true_hours("room"), rel=0.002)
        assert hours_at(stage, 2) != pytest.approx(30, rel=0.02)
        assert ROOM not in stage.timeline.phases and not stage.alarms() and not warnings(stage)


def test_a_cool_room_is_no_alarm_and_keeps_its_dates_but_counts_for_less(tmp_path, stack):
    with staged(tmp_path, PLAN) as stage:
        play(stage, stack, ["22", "22,0", "71.6 °F"])
        assert hours_at(stage, 2) == pytest.approx(60 * acceleration_factor(22, 25, 90), rel=0.005)
        assert sum((stay.ended - stay.began) / HOUR for stay in stage.timeline.stays["room"]) == pytest.approx(
            60, 0.005
        )
        assert stage.alarm_changes(AlarmType.OUT_OF_TOLERANCE) == [] and not stage.alarms()
        assert "counts as 69% of itself" in warnings(stage)["room-adjusted"]


def test_a_slip_is_questioned_and_one_that_was_kept_can_be_undone_later(tmp_path, stack):
    with staged(tmp_path, PLAN) as stage:
        play(stage, stack, until=lambda prompt: isinstance(prompt, ReadRoom))
        ana = Operator(stage, stack)
        assert "No room is at 230 °C" in ana.types("230")
        assert "73 °F" in ana.types("73")
        ana.types("2.3")
        assert "2.3 °C is far from the room's usual 25 °C" in ana.instruction
        assert not stage.events(EventType.ROOM_READ)
        ana.types("15")
        assert ana.types("y") == "Recorded 15 °C for the room."
        play(stage, stack, ["25", "25"])
        assert hours_at(stage, 1) == pytest.approx(30 * acceleration_factor(15, 25, 90), rel=0.005)
        assert "anything from 15 to 25 °C" in warnings(stage)["room-assumed"]

        label = f"E{stage.events(EventType.ROOM_READ)[0].id}"
        stage.amend(lambda amender: undo(amender, find_entry(amender, label, None)))
        assert hours_at(stage, 1) == pytest.approx(30, rel=0.005)
        assert not warnings(stage)


def test_a_typed_humidity_counts(tmp_path, stack):
    with staged(
        tmp_path, humid(((65, 50), (80, 85))).replace('"4 h", "10 h", "20 h"', '"1 h"') + reference("5 h")
    ) as stage:
        play(stage, stack, ["25 40", "25"])
        assert humidity_at(stage.timeline, stage.timeline.plan.group("room"), 1) == 40


def test_a_room_that_nobody_measured_is_warned_of_until_a_loggers_file_is_added(tmp_path, stack):
    with staged(tmp_path / "c", PLAN) as stage:
        play(stage, stack, ["none"] * 3)
        assert "never measured" in warnings(stage)["room-assumed"]
        began = stage.timeline.stays["room"][0].began

        def add(celsius, start=began - DAY):
            rows = (f"{(start + step * HOUR / 2).astimezone():%Y-%m-%d %H:%M},{celsius}" for step in range(200))
            (tmp_path / "log.csv").write_text("\n".join(["Date,Temperature (°C)", *rows]), encoding="utf-8")
            found = read_room_log(tmp_path / "log.csv", Hints(), stage.timeline, stage.clock.now())
            stage.amend(partial(add_room_log, found=found))

        with pytest.raises(InputError, match="Check that it is the right file"):
            add(24, began - 30 * DAY)
        with pytest.raises(InputError, match="has 75 °C"):
            add(75)
        add(24)
        with pytest.raises(InputError, match="on record already"):
            add(24)
        assert hours_at(stage, 2) == pytest.approx(60 * acceleration_factor(24, 25, 90), rel=0.005)
        assert not warnings(stage)
        exported = temperatures_table(stage.campaign)
        in_the_room = [row[2] for row in exported.rows if row[1] == "(room)"]
        assert set(in_the_room) == {24} and 55 < len(in_the_room) < exported.count
        stage.amend(lambda amender: undo(amender, find_entry(amender, None, None)))
        assert hours_at(stage, 2) == pytest.approx(60, rel=0.005)


def test_one_is_added_to_a_campaign_under_way_and_stays_in_the_room(tmp_path, stack):
    with staged(tmp_path, rings({"80C": ["4 h"]}, each=1, points=1)) as stage, stage.running():
        stage.play_until_in("80C")
        table = {"name": "room", "reference": True, "inspections": ["5 h"]}
        for wrong, said in [({"chamber": "oven-80"}, "Leave out --chamber"), ({"temperature": "50C"}, "too warm")]:
            with pytest.raises(InputError, match=said):
                stage.amend(partial(add_group, written=table | wrong))
        stage.amend(partial(add_group, written=table))
        stage.amend(partial(add_group, written={"name": "more"}, like="room"))
        with pytest.raises(InputError, match="stays in the room"):
            stage.amend(lambda amender: amender.move_group("room", "oven-80"))
        stage.play_until()
        assert [group.condition for group in stage.timeline.plan.reference_groups] == ["25 °C"] * 2
        assert stage.status().inspections_done == 3
        assert "Conditioning for 1 h ages a reference group" in warnings(stage)["room-conditioned"]
        assert len(stage.events(EventType.ROOM_READ)) == 2


def with_thermometer(wire, keys):
    table = f'[room.thermometer]\n{keys}\nport = "socket://127.0.0.1:{wire.listen()}"\npause = "0 s"\n'
    return lambda bench: f"{bench}\n{table}"


def test_a_controller_as_thermometer_is_only_read_and_when_it_fails_the_temperature_is_typed(tmp_path, stack):
    wire = stack.enter_context(closing(Wire(None)))
    with staged(tmp_path, PLAN, edit_bench=with_thermometer(wire, 'driver = "watlow-f4"')) as stage:
        room = keep_the_room_at(stage, 23)
        wire.emulator = controller = WatlowF4Emulator(room, (-70, 180))
        answer, functions = controller.answer, set()
        controller.answer = lambda request: functions.add(request[1]) or answer(request)
        told = play(
            stage,
            stack,
            until=lambda prompt: (
                isinstance(prompt, Task) and prompt.action is Action.TAKE_OUT and prompt.group.reference
            ),
        )
        assert "thermometer" not in " ".join(told)
        assert stage.status().temperatures[ROOM].temperature_c == 23
        probed = [str(each.details[0]) for each in BenchProbe(stage.folder).run() if "thermometer" in str(each.title)]
        assert probed == ["23.0 °C"]

        keep_the_room_at(stage, 80)  # as if its cable led to an oven
        play(stage, stack, until=lambda prompt: isinstance(prompt, ReadRoom))
        assert "too far from 25 °C to be believed" in stage.alarms()[AlarmType.LOST_LINK]
        play(stage, stack, ["23"])
        assert hours_at(stage, 2) == pytest.approx(60 * acceleration_factor(23, 25, 90), rel=0.005)
        assert functions == {3}  # Modbus's read


def test_a_generic_thermometer_needs_no_setpoint_and_a_manual_one_is_refused(tmp_path, stack):
    wire = stack.enter_context(closing(Wire(PlainTextEmulator(GaugeModel(0, 0, random.Random(), true_value=214)))))
    keys = 'driver = "generic-text"\nrequest = "?\\r"\nreply = "{value}"\nterminator = "\\r\\n"\nscale = 0.1'
    bench = with_thermometer(wire, keys)(starter_bench(check_plan(Document("plan", PLAN)), manual=True))
    with closing(Instruments(check(PLAN, bench).bench)) as instruments:
        assert instruments.thermometer().read_c() == 21.4
    assert 'thermometer.driver: there is no driver "manual"' in refusal(PLAN, bench.replace("generic-text", "manual"))
