"""What could be misread is refused, with the file, the place and the cure."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from config.errors import InputError
from tests.daq.importer.lab import EACH, MEANS, lines, study_of, write

HEADER = "temperature_C,time_d,set"
PER_CENT = [(c, d, round(100 - 100 * v, 2)) for c, d, v in MEANS]


def with_row(row):
    return lines(HEADER, *MEANS[:3], row, *MEANS[4:])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("Dear Li,\nthe results follow.\n", "no table.*--column"),
        (lines(*MEANS), "no table"),
        (lines("temperature,time_d,set", *MEANS), '"temperature": has no unit.*--unit temperature=C'),
        (lines("温度/℃,老化时间,压缩永久变形率", *MEANS), '"老化时间": has no unit.*--unit time=h'),
        (lines("temp_C,time (moons),set", *MEANS), '"moons" is not a known unit'),
        (lines("temp_C,time (1000 h),set", *MEANS), "time.*unit"),
        (lines("temp_C,time (×10³ h),set", *MEANS), "unit"),
        (lines("temp_C,time_d,set (‰)", *MEANS), "not a known unit"),
        (lines("temp_K,time_d,set", *MEANS), 'row 2.*"70" cannot be right'),
        (lines("temp_C,time_d,set (%)", *MEANS), "like a fraction.*--unit set=fraction"),
        (lines("temp_C,time_d,retention (%)", *PER_CENT, "100,56,0.55"), "row 14.*fraction among per cent"),
        (lines("temp_C,time_d,100 - set", *PER_CENT), 'no column for "set"'),
        (lines("temp_C,time_d,set,set", *((*m, m[2]) for m in MEANS)), '"set" and "set" seem to hold the same'),
        (lines("temp_C,time_d,time_h,set", *((c, d, d, v) for c, d, v in MEANS)), "differ.*--column time="),
        (lines("temp_C,set", *((c, v) for c, _, v in MEANS)), "no ageing time"),
        (lines("time_d,set", *((d, v) for _, d, v in MEANS)), "no temperature"),
        (lines("time_d,70C,85C", "7,0.1,0.2", "14,0.2,0.3"), "--quantity set"),
        (lines("Compression set", "time_d,70,85", "7,0.1,0.2", "14,0.2,0.3"), "--unit temperature=C"),
        (lines("temp_C;time_h;set (%)", "70;500;12", "70;1.000;17"), "row 3.*1000 or 1.*--decimal"),
        (lines("temp_C\ttime_h\tset (%)", "70\t500\t12", "70\t1,000\t17"), "row 3.*1 or 1000.*--decimal"),
        (lines(HEADER, *((c, d, v if c == 70 else v * 100) for c, d, v in MEANS)), "row 5.*fractions among per cent"),
        (lines("Set", "T (°C) \\ t (d),70,85", "7,0.1,0.2", "14,0.2,0.3", "21,0.3,0.4"), "which way"),
        (lines("temp_C,time_d,set_pct,notes", "70,7,5,15", "70,14,7,21"), "row 2.*decimal commas"),
        (lines("Compression set", "time_d,70°,85°", "7,0.1,0.2", "14,0.2,0.3"), "--unit temperature=C"),
        (with_row("70,49,0,1307"), "row 5: has more numbers.*decimal commas"),
        (with_row("70,49,13.07"), 'row 5, column "set": "13.07" cannot be right'),
        (with_row("70,49,13.07%"), "row 2.*has no unit, though others"),
        (with_row("70,49,0.13O7"), 'row 5, column "set": "0.13O7" is not a number'),
        (with_row("70,49,<0.2"), "row 5.*not a number"),
        (with_row("70,49,0.13¹"), "row 5.*not a number"),
        (with_row("70,49,0.13 mm"), "row 5.*not a share"),
        (with_row("70,49,1e999"), "row 5.*not a number"),
        (with_row("70,-49,0.13"), "row 5.*cannot be right"),
        (with_row("70,,0.13"), "row 5: has a reading but no time"),
        (with_row(",49,0.13"), "row 5: has a reading but no temperature"),
        (with_row('70,49,"0.13'), "row 5.*not closed"),
        (lines("temp_C,time_d,specimen,set", *EACH, "70,56,,0.2"), "row 38: has a reading but no specimen"),
        (lines(HEADER + ",property", *((*m, kind) for m in MEANS for kind in ("set", "swell"))), '"set", "swell"'),
        (lines("Measured at 23 °C", "time_d,set", "7,0.1", "14,0.2"), "no temperature"),
        *((lines(f"temp_C,{time},set", *MEANS), "no ageing time") for time in ("√t (d)", "log time (h)", "Rest (min)")),
        (lines("Run", HEADER, *MEANS, "Run", HEADER, *MEANS), "row 17: is under a new title"),
        (lines(HEADER, *MEANS, "FKM", *MEANS), "row 15: is under a new title"),
        (lines("high_C,low_C,time_d,set", *((c, -15, d, v) for c, d, v in MEANS)), "cycle_h"),
    ],
)
def test_unclear_files_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=f"lab.csv.*{message}"):
        study_of(write(tmp_path, text))


@pytest.mark.parametrize(
    ("hints", "message"),
    [
        ({"units": {"time": "h"}}, "header says d but --unit says h"),
        ({"units": {"time": "mm"}}, "not a unit of time"),
        ({"roles": {"DVR": "set"}}, 'no column "DVR"'),
    ],
)
def test_options_that_contradict_the_file(tmp_path, hints, message):
    with pytest.raises(InputError, match=message):
        study_of(write(tmp_path, lines(HEADER, *MEANS)), **hints)


@pytest.mark.parametrize(("mark", "days"), [(",", 1000), (".", 1)])
def test_the_user_settles_the_decimal_mark(tmp_path, mark, days):
    path = write(tmp_path, lines("temp_C;time_d;set (%)", "70;500;12", "70;1.000;17"))
    assert study_of(path, decimal_mark=mark).only_material.series[0].time_d == [500, days]


CELLS = st.sampled_from(
    [
        *(
            "",
            "",
            "-",
            "〃",
            "0",
            "1",
            "2",
            "70",
            "85",
            "0.1",
            "0,2",
            "1.000",
            "2.5",
            "-3",
            "70 °C",
            "85C",
            "7 d",
            "9%",
        ),
        *("temp_C", "time_h", "time", "set", "retention", "thickness (mm)", "force_N", "specimen", "point", "low_C"),
        *("cycle_h", "cycles", "h0 (mm)", "mean", "initial", "°C", "%", "life_d", "strength", "Compression set", "²"),
    ]
)
HEADERS = ["", "temp_C;time_h;set", "time_d;70C;85C", "temp_C;specimen;time_d;thickness_mm;force_N", "temp_C;life_d"]


@settings(max_examples=300, derandomize=True, database=None, deadline=None)
@given(
    st.sampled_from(HEADERS),
    st.lists(st.lists(CELLS, max_size=5), max_size=6),
    st.sampled_from(["set=30%", "force=80%", "strength=70%"]),
    st.sampled_from([None, "set", "thickness", "strength"]),
)
def test_any_table_is_read_or_refused_by_name(tmp_path_factory, header, rows, limit, quantity):
    path = write(tmp_path_factory.getbasetemp(), lines(header, *rows, delimiter=";"))
    try:
        study = study_of(path, limit, quantity=quantity, spacer_mm=1.8)
    except InputError as error:
        assert "lab.csv" in str(error) or "--limit" in str(error)
    else:
        assert study.only_material.series or study.lives
