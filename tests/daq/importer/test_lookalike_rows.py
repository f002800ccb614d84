"""Rows and headers that look like something else are read as what they are."""

from statistics import median

import pytest

from daq.services.importer.questions import Question
from tests.daq.importer.lab import (
    DAYS,
    EACH,
    MEANS,
    TEMPERATURES,
    assert_holds,
    codes,
    lines,
    study_of,
    true_set,
    write,
)


def across(celsius, days, specimen=2):
    return [true_set(celsius, each, specimen) for each in days]


def test_a_lone_word_under_the_times_heads_the_first_column(tmp_path):
    blocks = (
        (f"{celsius} °C", ("Time (d)", *DAYS), "Specimen", *((s, *across(celsius, DAYS, s)) for s in (1, 2, 3)), "")
        for celsius in TEMPERATURES
    )
    text = lines("Compression set", *(row for block in blocks for row in block))
    assert_holds(study_of(write(tmp_path, text)), EACH, specimens=9)


def test_each_block_keeps_its_own_times_beside_a_column_for_the_room(tmp_path):
    schedules = {70: (14, 28, 49), 85: (7, 14, 28), 100: (3, 7, 14)}
    blocks = (
        (f"{c} °C", ("Specimen", *(f"{d} d" for d in days), "Room temperature (°C)"), ("A", *across(c, days), 22.5), "")
        for c, days in schedules.items()
    )
    text = lines("Compression set", *(row for block in blocks for row in block))
    expected = [(celsius, d, true_set(celsius, d)) for celsius, days in schedules.items() for d in days]
    assert_holds(study_of(write(tmp_path, text)), expected, specimens=3)


def test_an_unaged_row_with_a_dash_is_no_part_of_the_header(tmp_path):
    rows = [(celsius, days, round(62 + 40 * value)) for celsius, days, value in MEANS]
    text = lines("T (°C),Ageing time (d),Hardness (Shore A)", "-,Before,62", *rows)
    (series,) = study_of(write(tmp_path, text), "hardness=+10").only_material.series
    assert set(series.time_d) == {0, *DAYS}


def test_an_unlabelled_median_is_no_specimen(tmp_path):
    rows, expected = [], []
    for at, (celsius, days, mean) in enumerate(MEANS):
        offsets = [0.006, -0.007, 0.001][at % 3 :] + [0.006, -0.007, 0.001][: at % 3]
        own = [(celsius, days, round(mean + offset, 4)) for offset in offsets]
        expected += own
        rows += [*own, (celsius, days, median(value for *_, value in own))]
    study = study_of(write(tmp_path, lines("temperature_C,time_d,set", *rows)))
    assert_holds(study, expected)
    assert codes(study) == ["summary-inferred"]


def test_dates_with_slashes_are_not_three_readings(tmp_path):
    text = lines(
        ("Temperature (°C)", *(celsius for celsius, _, _ in MEANS)),
        ("Time (d)", *(days for _, days, _ in MEANS)),
        ("Compression set", *(value for *_, value in MEANS)),
        ("测试日期", *(f"2025/03/{days // 2:02}" for _, days, _ in MEANS)),
    )
    assert_holds(study_of(write(tmp_path, text)), MEANS)


RECOVERY_TIMES = {
    "in the headers, before the ages": lines(
        ("temperature_C", *(f"Set {wait} {days} d" for wait in ("30 min", "24 h") for days in DAYS)),
        *((c, *across(c, DAYS), *(round(0.85 * value, 4) for value in across(c, DAYS))) for c in TEMPERATURES),
    ),
    "beside ages under an unknown word": lines(
        "Compression set",
        "temperature_C,Dwell (d),30 min,24 h",
        *((*row, round(0.85 * row[-1], 4)) for row in MEANS),
    ),
}


@pytest.mark.parametrize("name", RECOVERY_TIMES)
def test_recovery_times_are_not_taken_for_ages(tmp_path, name):
    path = write(tmp_path, RECOVERY_TIMES[name])
    with pytest.raises(Question):
        study_of(path)
    assert_holds(study_of(path, roles={"24 h": "ignore"}), MEANS)


def test_two_results_in_each_cell_that_differ_throughout_are_not_pooled(tmp_path):
    rows = ((celsius, days, f"{value} / {0.85 * value:.4f}") for celsius, days, value in MEANS)
    study = study_of(write(tmp_path, lines("temperature_C,time_d,set", *rows)))
    assert len(study.materials) == 2
    assert codes(study) == ["materials-inferred"]
