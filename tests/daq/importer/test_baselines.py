"""Raw thickness and force."""

import pytest

from config.errors import InputError
from tests.daq.importer.lab import (
    DAYS,
    EACH,
    SPECIMENS,
    TEMPERATURES,
    assert_holds,
    codes,
    lines,
    study_of,
    true_set,
    write,
)

SPACER = 1.85
RINGS = [(celsius, specimen) for celsius in TEMPERATURES for specimen in SPECIMENS]


def thickness(celsius, days, specimen, off=0.0):
    first = 2.45 + 0.02 * specimen + celsius / 5000
    return round(first - true_set(celsius, days, specimen) * (first - SPACER) + off, 9)


def force(celsius, days, specimen):
    return round((40 + specimen) * (1 - true_set(celsius, days, specimen)), 9)


ALL_DAYS = [(c, d, s) for c, s in RINGS for d in (0, *DAYS)]
HEADER = "temp_C,time_d,specimen,thickness_mm"
ROWS = [(*key, thickness(*key)) for key in ALL_DAYS]
TABLES = {
    "baseline rows": lines(HEADER, *ROWS),
    "microns": lines("temp_C,time_d,specimen,Height (µm)", *((*key, thickness(*key) * 1000) for key in ALL_DAYS)),
    "point rows": lines(
        HEADER + ",point", *((*k, thickness(*k, p / 100), p + 2) for k in ALL_DAYS for p in (-1, 0, 1))
    ),
    "unnumbered points": lines(HEADER, *((*key, thickness(*key, off)) for key in ALL_DAYS for off in (-0.01, 0.01))),
    "point columns": lines(
        "temp_C,time_d,specimen,Thickness (mm)",
        ",,,P1,P2,Mean",
        *((*key, thickness(*key, 0.01), thickness(*key, -0.01), 2.4) for key in ALL_DAYS),
    ),
    "baselines in the room": lines(HEADER, *((c if d else 23, d, f"{c}-{s}", h) for c, d, s, h in ROWS)),
    "baselines by a word": lines(HEADER, *((c if d else "-", d or "initial", f"{c}-{s}", h) for c, d, s, h in ROWS)),
    "baseline column": lines(
        "temp_C,time_d,specimen,h0 (mm),h (mm)", *((c, d, s, thickness(c, 0, s), h) for c, d, s, h in ROWS if d)
    ),
    **{
        f"before and after, {language}": lines(
            f"temp_C,time_d,specimen,{headers}", *((c, d, s, thickness(c, 0, s), h) for c, d, s, h in ROWS if d)
        )
        for language, headers in {
            "English": "Thickness before ageing (mm),Thickness after ageing (mm)",
            "Chinese": "压缩前高度/mm,压缩后高度/mm",
            "German": "Ausgangshöhe (mm),Höhe (mm)",
        }.items()
    },
    "baselines at RT": lines(HEADER, *((c if d else "RT", d or "h0", f"{c}-{s}", h) for c, d, s, h in ROWS)),
    "times across": lines(
        "Thickness (mm)",
        "temp_C,specimen,Initial,7 d,14 d,28 d,49 d",
        *((c, s, *(thickness(c, d, s) for d in (0, *DAYS))) for c, s in RINGS),
    ),
    "wide": lines(
        "试样厚度/mm",
        ("老化天数", *(f"{c}℃ {s}#" for c, s in RINGS)),
        *((d, *(thickness(c, d, s) for c, s in RINGS)) for d in (0, *DAYS)),
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_thickness_becomes_set(tmp_path, name):
    study = study_of(write(tmp_path, TABLES[name]), spacer_mm=SPACER)
    assert_holds(study, EACH, specimens=9)
    assert codes(study) == []


def test_a_spacer_column_serves_instead_of_the_option(tmp_path):
    assert_holds(study_of(write(tmp_path, lines(HEADER + ",spacer_mm", *((*r, SPACER) for r in ROWS)))), EACH, 9)


def test_unnamed_specimens_keep_the_baseline_in_their_row(tmp_path):
    rows = ((c, d, thickness(c, 0, s) / 25.4, h) for c, d, s, h in ROWS if d)
    study = study_of(write(tmp_path, lines("temp_C,time_d,thickness_h0_in,thickness_mm", *rows)), spacer_mm=SPACER)
    assert_holds(study, EACH)


def test_unnamed_specimens_share_their_groups_baseline_with_a_warning(tmp_path):
    text = lines("temp_C,time_d,thickness_mm", *((c, d, h) for c, d, _, h in ROWS))
    assert codes(study_of(write(tmp_path, text), spacer_mm=SPACER)) == ["shared-baseline"]


@pytest.mark.parametrize("sign", [1, -1])
def test_force_becomes_retention(tmp_path, sign):
    text = lines("temp_C,time_d,specimen,Force (N)", *((*key, sign * force(*key)) for key in ALL_DAYS))
    study = study_of(write(tmp_path, text), "force=80%")
    assert_holds(study, EACH, specimens=9)
    assert study.only_material.levels == {"force": [0.8]}


def test_the_cord_stands_in_for_a_baseline_with_a_warning(tmp_path):
    text = lines(HEADER, *((c, d, s, 2.5 - 0.65 * v) for c, d, s, v in EACH))
    study = study_of(write(tmp_path, text), "thickness=2.175mm", cord_mm=2.5, spacer_mm=SPACER)
    assert_holds(study, EACH, specimens=9)
    assert study.only_material.levels == {"set": [0.5]}
    assert codes(study) == ["shared-baseline"]


@pytest.mark.parametrize(
    ("rows", "hints", "message"),
    [
        (ROWS, {}, "--spacer 1.85mm"),
        (ROWS, {"spacer_mm": 2.6}, "does not fit"),
        (ROWS, {"spacer_mm": SPACER, "cord_mm": 3.5}, "far from the cord"),
        (ROWS[1:], {"spacer_mm": SPACER}, 'row 2.*specimen "1" has no baseline'),
        ([*ROWS, (70, 56, 1, 23.9)], {"spacer_mm": SPACER}, "row 47.*23.9 mm cannot be right"),
        ([*ROWS, ROWS[0], (70, 0, 1, 24.8)], {"spacer_mm": SPACER}, "row 48.*far from"),
    ],
)
def test_thickness_that_cannot_be_right(tmp_path, rows, hints, message):
    with pytest.raises(InputError, match=message):
        study_of(write(tmp_path, lines(HEADER, *rows)), **hints)
