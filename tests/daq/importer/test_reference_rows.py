"""Seals that were kept in the room, in the forms in which labs write them."""

import pytest

from config.errors import InputError
from tests.daq.importer.lab import (
    DAYS,
    EACH,
    MEANS,
    SPECIMENS,
    TEMPERATURES,
    assert_holds,
    codes,
    lines,
    study_of,
    true_set,
    write,
)

ROOM_MEANS = [(23, days, true_set(23, days)) for days in DAYS]
ROOM_EACH = [(23, days, specimen, true_set(23, days, specimen)) for days in DAYS for specimen in SPECIMENS]
HEADER = "temperature_C,time_d,compression_set_pct"
WORDS = ["RT", "R.T.", "room", "Room temperature", "room temp.", "ambient", "室温", "常温"]
STATED = ["23 °C", "RT (23 °C)", "23 °C (RT)", "室温(23℃)"]


def pct(celsius, days):
    return round(100 * true_set(celsius, days), 2)


def long_table(room):
    return lines(HEADER, *((room if c == 23 else c, d, pct(c, d)) for c, d, _ in MEANS + ROOM_MEANS))


def temperatures_across(room):
    header = ("time (d)", room, *(f"{c} °C" for c in TEMPERATURES))
    return lines("Compression set (%)", header, *((d, *(pct(c, d) for c in (23, *TEMPERATURES))) for d in DAYS))


def times_across(room):
    rows = ((room if c == 23 else f"{c} °C", *(pct(c, d) for d in DAYS)) for c in (23, *TEMPERATURES))
    return lines("Compression set (%)", ("Temperature", *(f"{d} d" for d in DAYS)), *rows)


def blocks(room):
    return "".join(
        lines(room if c == 23 else f"{c} °C", "time_d,compression_set_pct", *((d, pct(c, d)) for d in DAYS), "")
        for c in (*TEMPERATURES, 23)
    )


def sections(room):
    return lines("time_d,compression_set_pct") + "".join(
        lines(room if c == 23 else f"{c} °C", *((d, pct(c, d)) for d in DAYS)) for c in (*TEMPERATURES, 23)
    )


LAYOUTS = [long_table, temperatures_across, times_across, blocks, sections]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("room", WORDS)
def test_a_word_for_the_room_is_23_degrees_with_a_warning(tmp_path, layout, room):
    study = study_of(write(tmp_path, layout(room)))
    assert_holds(study, MEANS + ROOM_MEANS)
    assert codes(study) == ["room-assumed"]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("room", STATED)
def test_a_room_with_its_temperature_needs_no_warning(tmp_path, layout, room):
    study = study_of(write(tmp_path, layout(room.replace("23", "21"))))
    assert_holds(study, MEANS + [(21, *row[1:]) for row in ROOM_MEANS])
    assert codes(study) == []


def test_ages_in_years_stand_among_days(tmp_path):
    rows = [(c, f"{d} d", 100 * value) for c, d, value in MEANS]
    text = lines("temperature_C,time,compression_set_pct", *rows, "RT,8 years,9.5", "RT,12 y,11.5")
    assert_holds(study_of(write(tmp_path, text)), [*MEANS, (23, 2920, 0.095), (23, 4380, 0.115)])


def test_an_unaged_control_is_no_reference_group(tmp_path):
    study = study_of(write(tmp_path, lines(HEADER, "RT,0,0", *((c, d, pct(c, d)) for c, d, _ in MEANS))))
    assert_holds(study, [(70, 0, 0), *MEANS])
    assert codes(study) == []


def test_an_unaged_control_with_an_age_is_refused(tmp_path):
    with pytest.raises(InputError, match='row 14, column "temperature_C": "unaged" is not a number'):
        study_of(write(tmp_path, long_table("unaged")))


def test_an_unknown_label_with_the_room_in_it_is_refused_and_not_passed_over(tmp_path):
    with pytest.raises(InputError, match='row 14, column "temperature_C": "room 2" is not a number'):
        study_of(write(tmp_path, long_table("room 2")))


def thickness_mm(compression_set):
    return round(2.5 - 0.625 * compression_set, 9)


@pytest.mark.parametrize("room", ["RT", 23])
@pytest.mark.parametrize("baselines_name_ovens", [True, False])
def test_baselines_find_their_specimens_beside_a_reference_group(tmp_path, room, baselines_name_ovens):
    def label(celsius):
        return room if celsius == 23 else celsius

    def name(celsius, specimen):
        return specimen if baselines_name_ovens else f"S{celsius}{specimen}"

    unaged = [
        (label(c) if baselines_name_ovens else room, 0, name(c, s), 2.5) for c in (23, *TEMPERATURES) for s in SPECIMENS
    ]
    aged = [(label(c), d, name(c, s), thickness_mm(value)) for c, d, s, value in EACH + ROOM_EACH]
    path = write(tmp_path, lines("temperature_C,time_d,specimen,thickness_mm", *unaged, *aged))
    study = study_of(path, spacer_mm=1.875)
    assert_holds(study, EACH + ROOM_EACH, specimens=12)
    assert "shared-baseline" not in codes(study)


def test_a_column_that_may_be_the_rooms_own_temperature_is_asked_about(tmp_path):
    rows = ((d, *(pct(c, d) for c in TEMPERATURES), 22.5 + d % 2) for d in DAYS)
    text = lines("Compression set (%)", "time (d),70 °C,85 °C,100 °C,Room temperature", *rows)
    study = study_of(write(tmp_path, text))
    assert_holds(study, MEANS)
    assert codes(study) == ["not-read"]


def test_a_note_on_the_room_above_a_block_is_not_its_temperature(tmp_path):
    text = "".join(
        lines(f"{c} °C", "Room temperature: 23 °C", "time_d,compression_set_pct", *((d, pct(c, d)) for d in DAYS), "")
        for c in TEMPERATURES
    )
    assert_holds(study_of(write(tmp_path, text)), MEANS)


@pytest.mark.parametrize(("name", "is_kept"), [("Unaged control", False), ("未老化", False), ("control", True)])
def test_rows_from_a_room_that_are_called_unaged_are_no_reference_group(tmp_path, name, is_kept):
    rows = ((name if c == 23 else f"{c}C", c, d, pct(c, d)) for c, d, _ in MEANS + ROOM_MEANS)
    study = study_of(write(tmp_path, lines(f"group,{HEADER}", *rows)))
    assert_holds(study, MEANS + ROOM_MEANS if is_kept else MEANS)
    assert ("unaged-controls" in codes(study)) != is_kept
