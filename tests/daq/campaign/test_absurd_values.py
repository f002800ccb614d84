"""No stored value crashes a command, however it got there."""

import shutil
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from daq.services.campaign.opening import started_campaign
from daq.simulated.bench import simulated_campaign
from daq.simulated.connection import campaign_folder
from daq.store.kinds import Action, AmendmentType, EventType
from daq.store.records import Amendment, Event, Exposure, Reading, Retraction, Temperature
from tests.daq.mishaps.campaigns import failing_commands
from tests.daq.rehearsal import small_plan, staged


@pytest.fixture(scope="module")
def under_way(tmp_path_factory):
    with staged(tmp_path_factory.mktemp("campaign"), small_plan(thickness=1)) as stage:
        stage.play_until(lambda timeline: timeline.last_step("80C") == (2, Action.PUT_IN))
    return stage.folder.path


def again(store, kind, **changes):
    record = replace(store.latest(kind), **changes)
    record.id = None
    return record


def exposure(stay):
    return lambda store, value: [
        again(store, Exposure, group_name="80C", chamber="oven-80C", stay=stay, surplus_s=value)
    ]


def correction(store, value):
    at = store.latest(Event).at
    return [
        Amendment(
            at=at,
            change=AmendmentType.CORRECT,
            group_name="80C",
            inspection=2,
            seconds=value,
            operator="Ana",
            reason="x",
        )
    ]


def temperature(store, value):
    return [again(store, Temperature, chamber="oven-80C", temperature_c=value, setpoint_c=value) for _ in range(2)]


def reading(store, value):
    last = store.latest(Reading)
    return [
        Retraction(at=last.at, reading_id=last.id, operator="Ana", reason="x"),
        again(store, Reading, value=value, attempt=2),
    ]


def event(event_type):
    return lambda store, value: [
        Event(
            at=(at := store.latest(Event).at),
            since=at,
            event_type=event_type,
            value=value,
            chamber="oven-80C" if event_type is EventType.GAP else None,
        )
    ]


def date(store, value):
    at = datetime(9999 if value > 0 else 1601, 12, 30, tzinfo=UTC)
    return [again(store, Temperature, chamber="oven-80C", at=at), Event(at=at, event_type=EventType.RUNNER_STARTED)]


KINDS = {
    "past exposure": exposure(1),
    "present exposure": exposure(2),
    "correction": correction,
    "temperature": temperature,
    "reading": reading,
    "gap": event(EventType.GAP),
    "clock step": event(EventType.CLOCK_STEPPED),
    "date": date,
}


@pytest.mark.parametrize("value", [-1e300, float("inf")])
@pytest.mark.parametrize("kind", KINDS)
def test_every_command_works_with_an_absurd(under_way, tmp_path, kind, value):
    folder = campaign_folder(shutil.copytree(under_way, tmp_path / "campaign"))
    with simulated_campaign(folder, None, seed=1, speed=0):
        with started_campaign(folder) as campaign:
            campaign.store.append(*KINDS[kind](campaign.store, value))
        failures = failing_commands(folder)
    assert not failures, "\n".join(failures)
