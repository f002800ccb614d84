"""Reducing a long temperature log."""

import tracemalloc
from contextlib import closing
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from sqlalchemy import insert

from config.document import Document
from config.setup import check_plan
from daq.faces.report import log_summary
from daq.faces.report.log_summary import MOST_EXCURSIONS, LogSummary
from daq.rules.timeline import Timeline
from daq.store.kinds import Action
from daq.store.records import Step, Temperature
from daq.store.store import Store
from tests.daq.rehearsal import ONE_OVEN, small_plan

START, MINUTE = datetime(2030, 1, 1, tzinfo=UTC), timedelta(minutes=1)


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setattr(log_summary, "_CHUNK", 500)
    with closing(Store(tmp_path / "log.db")) as store:
        yield store


def log(store, celsius, first=0):
    rows = [
        {"at": START + (first + n) * MINUTE, "chamber": "oven-70C", "temperature_c": value, "setpoint_c": 70}
        for n, value in enumerate(celsius)
    ]
    with store.writing() as writer:
        writer.connection.execute(insert(Temperature), rows)


def caught_up(store, summary=None):
    """The specimens go in after 100 minutes."""
    timeline, summary = Timeline(check_plan(Document("", small_plan(ONE_OVEN)))), summary or LogSummary()
    timeline.add(
        Step(at=START + 100 * MINUTE, group_name="70C", inspection=0, action=Action.PUT_IN, chamber="oven-70C")
    )
    summary.catch_up(store, timeline, store.latest(Temperature))
    return summary


def episodes(summary):
    found = summary.chambers["oven-70C"].excursions
    return sorted(((e.first_s - START.timestamp()) / 60, (e.last_s - e.first_s) / 60, e.worst_c) for e in found)


def test_one_odd_sample_among_thousands_is_kept(store):
    celsius = np.full(9000, 70.0)
    celsius[:100], celsius[490:1020], celsius[700], celsius[2000], celsius[7777] = 23, 68, 66.5, 71, 84.2
    log(store, celsius)
    summary = caught_up(store)
    assert episodes(summary) == [(490, 529, 66.5), (7777, 0, 84.2)]
    envelope, samples = summary.chambers["oven-70C"].temperature, summary.groups["70C"]
    assert (np.nanmin(envelope.low), np.nanmax(envelope.high)) == (23, 84.2)
    assert envelope.times_s[np.nanargmax(envelope.high)] == pytest.approx(
        START.timestamp() + 7777 * 60, abs=envelope.width_s
    )
    assert (samples.count, samples.outside, samples.lowest_c) == (8900, 531, 66.5)


def test_of_countless_excursions_the_worst_are_kept_in_bounded_memory(store):
    def peak_bytes():
        tracemalloc.start()
        summary, peak = caught_up(store), tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return summary, peak

    log(store, [70, 72, 70, 70] * 250)
    caught_up(store)
    _, small = peak_bytes()
    log(store, [70, 75, *[70, 72, 70, 70] * 2250], first=1000)
    summary, large = peak_bytes()
    assert summary.chambers["oven-70C"].excursion_count == 225 + 1 + 2250
    assert len(episodes(summary)) == MOST_EXCURSIONS and (1001, 0, 75) in episodes(summary)
    assert large < 2 * small


def test_catching_up_reads_on_and_starts_again_after_a_restore(store, tmp_path):
    log(store, [70] * 200 + [75] * 10)
    summary = caught_up(store)
    log(store, [76] * 5 + [70], first=210)
    assert episodes(caught_up(store, summary)) == [(200, 14, 76)]
    assert summary.groups["70C"].count == 116
    with closing(Store(tmp_path / "restored.db")) as restored:
        log(restored, [70] * 150)
        log(restored, [70] * 100, first=300)
        assert episodes(caught_up(restored, summary)) == []
