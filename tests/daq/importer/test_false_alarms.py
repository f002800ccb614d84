"""Honest tables that resemble a trap are read as they are."""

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

HEADER = "temperature_C,time_d,specimen,compression_set"
WIDE_HEAD = ("Compression set", "Time (d),70 °C,85 °C,100 °C")
WIDE = [(days, *(true_set(celsius, days) for celsius in TEMPERATURES)) for days in DAYS]


def named(*names):
    return lines(HEADER, *((c, d, names[s - 1], value) for c, d, s, value in EACH))


def with_column(header, cell):
    return lines(f"{HEADER},{header}", *((*row, cell(*row)) for row in EACH))


FOLLOWED = {
    "specimens M, N and S": named(*"MNS"),
    "specimens numbered within a lot": named("Lot 7-1", "Lot 7-2", "Lot 7-3"),
    "newest first": lines(HEADER, *EACH[::-1]),
    "a note with a word of time": lines(HEADER, *EACH[:16], "Next day", *EACH[16:]),
    "the room's humidity": with_column("RH (%)", lambda c, d, s, value: 40 + DAYS.index(d) * 5),
    "the strain as measured": with_column("Strain (%)", lambda c, d, s, value: (25, 24, 26)[(s + c // 15) % 3]),
    "oven loads called batches": with_column("Batch", lambda c, d, s, value: 1 + (d > 14)),
}


@pytest.mark.parametrize("name", FOLLOWED)
def test_every_specimen_is_kept_in_one_material(tmp_path, name):
    study = study_of(write(tmp_path, FOLLOWED[name]))
    assert_holds(study, EACH, specimens=9)
    assert codes(study) == []


MEAN_TABLES = {
    "a note that names another property": lines(*WIDE_HEAD, *WIDE[:2], "Hardness also taken", *WIDE[2:]),
    "the recovery time as a title": lines(WIDE_HEAD[0], "30 min recovery", WIDE_HEAD[1], *WIDE),
    "a function of time": lines(WIDE_HEAD[0], f"{WIDE_HEAD[1]},sqrt t", *((*row, row[0] ** -0.5) for row in WIDE)),
    "a target beside an unknown word": lines(
        ",,Compression set,Compression set", "temperature_C,time_d,Found,Target", *((*row, 0.3) for row in MEANS)
    ),
}


@pytest.mark.parametrize("name", MEAN_TABLES)
def test_every_reading_is_kept(tmp_path, name):
    assert_holds(study_of(write(tmp_path, MEAN_TABLES[name])), MEANS)


def test_days_are_added_to_weeks(tmp_path):
    readings = [(celsius, days, true_set(celsius, days)) for celsius in TEMPERATURES for days in (2, 8, 17, 32)]
    text = lines("temperature_C,Weeks,Days,set", *((c, *divmod(d, 7), value) for c, d, value in readings))
    assert_holds(study_of(write(tmp_path, text)), readings)


def test_fractions_with_a_comma_beside_a_date_are_no_times_of_day(tmp_path):
    rows = ((c, d, f"{value}".replace(".", ","), f"2025-03-{d // 2:02}") for c, d, value in MEANS)
    text = lines("temperature_C;time_d;Relaxation;Date", *rows, delimiter=";")
    (series,) = study_of(write(tmp_path, text), "force=70%").only_material.series
    assert sorted(series.value) == pytest.approx(sorted(1 - value for *_, value in MEANS))


def test_intervals_that_only_grow_are_ages_until_the_user_says_otherwise(tmp_path):
    path = write(tmp_path, lines("temperature_C,Interval (d),set", *MEANS))
    assert_holds(study := study_of(path), MEANS)
    assert codes(study) == ["intervals-as-ages"]
    summed = [(c, sum(each for each in DAYS if each <= d), value) for c, d, value in MEANS]
    assert_holds(study_of(path, roles={"B": "interval"}), summed)


def test_a_side_table_is_passed_over_aloud_unless_it_has_another_oven(tmp_path):
    def beside(*cells):
        rows = ((*row, "", *side) for row, side in zip(WIDE, [("", ""), cells, (0, 0.3), (49, 0.3)], strict=True))
        return write(tmp_path, lines(*WIDE_HEAD, *rows))

    assert_holds(study := study_of(beside("Chart line", "")), MEANS)
    assert codes(study) == ["not-read"]
    with pytest.raises(Question):
        study_of(beside("Time (d)", "115 °C"))


def test_labels_in_the_middle_of_their_rows_get_no_answer_that_would_shift_them(tmp_path):
    rows = ((c if d == DAYS[2] else "", d, value) for c, d, value in MEANS)
    with pytest.raises(Question) as asked:
        study_of(write(tmp_path, lines("temperature_C,time_d,set", *rows)))
    assert not asked.value.answers
