"""However a lab lays its readings out, the same readings come back."""

import pytest

from config.errors import InputError
from daq.faces.wording.import_log import facts_in_words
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

HEADER = "temperature_C,time_d,compression_set"
WIDE = [(days, *(true_set(celsius, days) for celsius in TEMPERATURES)) for days in DAYS]
WIDE_EACH = [(days, *(true_set(c, days, s) for c in TEMPERATURES for s in SPECIMENS)) for days in DAYS]
ACROSS = [(celsius, *(true_set(celsius, days) for days in DAYS)) for celsius in TEMPERATURES]


def long(header, row, delimiter=","):
    return lines(header, *(row(*mean) for mean in MEANS), delimiter=delimiter)


def pct(value):
    return f"{value * 100:.2f}"


def at(celsius):
    return [(days, value) for c, days, value in MEANS if c == celsius]


MEAN_TABLES = {
    "clean": lines(HEADER, *MEANS),
    "reordered": long("Set,Notes,Ageing time [days],Oven temp. (°C)", lambda c, d, v: (v, "ok", d, c)),
    "camel case": long("TempC,TimeHours,CompressionSet", lambda c, d, v: (c, d * 24, v)),
    "symbols": long("T/K,t/min,1-ε", lambda c, d, v: (c + 273.15, d * 1440, round(1 - v, 4))),
    "names with symbols": long("老化温度T/℃,Ageing time t (d),压缩永久变形率ε/%", lambda c, d, v: (c, d, pct(v))),
    "wide with row numbers": lines(
        "Retention (1 - compression set)",
        "No.,time_d,70C,85C,100C",
        *((at, d, *(round(1 - x, 4) for x in v)) for at, (d, *v) in enumerate(WIDE)),
    ),
    "traditional chinese": lines("溫度(℃),老化時間(d),壓縮永久變形率", *MEANS),
    "remark in the header": lines("Temp (°C),Time (d),Compression set (25 % strain)", *MEANS),
    "remarks in rows": long("note," + HEADER, lambda c, d, v: ({14: "time", 28: "error in oven"}.get(d, ""), c, d, v)),
    "title with commas": lines("Compression set at 70 °C, 85 °C, 100 °C", "time_d,70C,85C,100C", *WIDE),
    "notes with numbers": lines(
        "Compression set", "Date,2024-01-05", "Cord (mm),2.65,Spacer (mm),2.2", "time_d,70C,85C,100C", *WIDE
    ),
    "corner in two rows": lines("Compression set", "Temperature (°C),70,85,100", "Time (d),,,", *WIDE),
    "empty corner": lines("Compression set", ",70 °C,85 °C,100 °C", *((f"{d} d", *v) for d, *v in WIDE)),
    "fahrenheit": long("Temperature (deg F),Weeks,% set", lambda c, d, v: (c * 1.8 + 32, d // 7, pct(v))),
    "per cent unmarked": long("temp_c,days aged,retention", lambda c, d, v: (c, d, pct(1 - v))),
    "units in cells": long("Temperature,Time,Set", lambda c, d, v: (f"{c} °C", f"{d}d", pct(v) + " %")),
    "day n": long("Time,Temperature (°C),Set", lambda c, d, v: (f"Day {d}", c, v)),
    "unit row": lines("Temperature,Time,Set", "°C,d,%", *((c, d, pct(v)) for c, d, v in MEANS)),
    "unit row with a dash": lines("Temperature,Time,Set", "[C],[h],[-]", *((c, d * 24, v) for c, d, v in MEANS)),
    "hours beside days": long("temp_C,time_h,time_d,set", lambda c, d, v: (c, d * 24, d, v)),
    "set beside its scatter": long("temp_C,time_d,set SD,mean set,n", lambda c, d, v: (c, d, 0.01, v, 3)),
    "room temperature": long("room temp (°C),temp (°C),time (d),set", lambda c, d, v: (23, c, d, v)),
    "german": long(
        "Temperatur (°C);Dauer (h);Set (%)",
        lambda c, d, v: (c, f"{d * 24:_}".replace("_", "."), pct(v).replace(".", ",")),
        ";",
    ),
    "quoted commas": long(HEADER, lambda c, d, v: (c, d, f'"{v}"'.replace(".", ","))),
    "thousands": long("temp_C\ttime_h\tset", lambda c, d, v: (c, f"{d * 24:,}", v), "\t"),
    "excel's sep line": "sep=|\n" + lines(HEADER, *MEANS).replace(",", "|"),
    "chinese": long("温度/℃,老化时间/h,压缩永久变形率/%", lambda c, d, v: (c, d * 24, pct(v))),
    "chinese days": long("老化温度（℃），老化天数，压缩永久变形保留率", lambda c, d, v: (c, d, round(1 - v, 4)), "，"),
    "chinese units": long("温度(摄氏度),时间(小时),压缩永久变形", lambda c, d, v: (c, d * 24, v)),
    "titles and notes": lines(
        *("Ageing of NBR, batch 7", "Operator,Li", "Temperature (°C),23", "Cord (mm),2.65", ",,", HEADER, ""),
        *(*MEANS[:5], "oven door opened", HEADER, *MEANS[5:], "100,56,-", "100,63,n/a", "Mean,,0.2", "Signed,Li"),
    ),
    "temperature given once": long(HEADER, lambda c, d, v: (c if d == DAYS[0] else "", d, v)),
    "index column": lines("," + HEADER, *((at, *mean) for at, mean in enumerate(MEANS))),
    "wide": lines("Compression set", "time_d,70 °C,85C,100℃", *WIDE),
    "wide named": lines("time_d,set_70C,set_85C,set_100C", *WIDE),
    "wide per cent": lines(
        "Compression set (%) at 25 % squeeze", "Days,158 °F,185 °F,212 °F", *((d, *map(pct, v)) for d, *v in WIDE)
    ),
    "wide chinese": lines(
        "表1 不同温度下的压缩永久变形保留率",
        "老化天数,70℃,85℃,100℃",
        *((d, *(round(1 - x, 4) for x in v)) for d, *v in WIDE),
    ),
    "wide under a caption": lines("Compression set", "Time (d),Temperature (°C)", ",70,85,100", *WIDE),
    "wide with a caption above": lines("Compression set", ",Temperature (°C)", "Time (d),70,85,100", *WIDE),
    "wide with a corner": lines("Compression set", "Time (d) \\ Temperature (°C),70,85,100", *WIDE),
    "wide under its quantity": lines("Time (d),Compression set", ",70 °C,85 °C,100 °C", *WIDE),
    "pairs": lines(
        "70 °C,,85 °C,,100 °C,",
        "time (d),set,time (h),set,time (d),set",
        *((d, a, d * 24, b, d, c) for d, a, b, c in WIDE),
    ),
    "times across": lines("Compression set", "Temperature (°C),7 d,14 d,4 weeks,1176 h", *ACROSS),
    "times under a caption": lines("Compression set", "Temperature (°C),Time (d)", ",7,14,28,49", *ACROSS),
    "blocks": lines(*(row for c in TEMPERATURES for row in (f"NBR aged at {c} °C", "time_d,set", *at(c), ""))),
    "german words": long(
        "Prüftemperatur in °C;Lagerdauer [Tage];Druckverformungsrest [%]",
        lambda c, d, v: (c, d, pct(v).replace(".", ",")),
        ";",
    ),
    "french words": long(
        "Température (°C);Durée (jours);Déformation rémanente à la compression",
        lambda c, d, v: (c, d, pct(v).replace(".", ",") + "\xa0%"),
        ";",
    ),
    "two languages": lines("温度 Temperature (℃),老化时间 Aging time (d),压缩永久变形 Compression set", *MEANS),
    "named standard": lines("Temp (°C),Time (days.),Compression set ISO 815-1", *MEANS),
    "tolerances in cells": long(HEADER, lambda c, d, v: (f"{c}±1", d, f"{v} +/- 0.01")),
    "tolerances in headers": lines("CS", "time_d,70±1 °C,85 °C ± 2 K,(100 ± 2) °C", *WIDE),
    "two units in a header": lines("Compression set", "Days,70 °C (158 °F),85 °C (185 °F),100 °C (212 °F)", *WIDE),
    "numbered ovens": lines("Compression set", "Days,Oven 1 (70 °C),Oven 2 (85 °C),Oven 3 (100 °C)", *WIDE),
    "a title that mentions height": lines("Height by dial gauge", "Compression set", "time_d,70C,85C,100C", *WIDE),
    "footnotes": lines(HEADER, *MEANS, "1) ISO 815-1, method A, 25 % strain", "Tested by,Li,2024-03-01"),
    "words for blanks": lines(HEADER, *MEANS, "70,56,n.d.", "70,63,not measured"),
    "time of day": long(
        "Date,Time,Temp (°C),Duration (d),Set", lambda c, d, v: ("2024-01-03", f"09:{d:02}:00", c, d, v)
    ),
    "rows quoted whole": long(f'"{HEADER}"', lambda c, d, v: (f'"{c},{d},{v}"',)),
    "a caption that heads its row": lines(
        "Compression set", "Time (d),7,14,28,49", *((f"{c} °C", *v) for c, *v in ACROSS)
    ),
    "blocks with tolerances": lines(
        *(row for c in TEMPERATURES for row in (f"Aged at {c} ± 2 °C", "Measured at 23 °C", "time_d,set", *at(c)))
    ),
    "blocks under a form": lines(
        *(row for c in TEMPERATURES for row in (f"Temperature (°C),{c}", "time_d,set", *at(c)))
    ),
    "temperature bands": lines("Compression set", "time_d,68-72 °C,83~87℃,98-102C", *WIDE),
    "the quantity in the corner": lines("Compression set,70 °C,85 °C,100 °C", *((f"{d} d", *v) for d, *v in WIDE)),
    "beside another quantity": lines(
        ",Compression set,,,Hardness change", "time_d" + ",70C,85C,100C" * 2, *((*row, 0.1, 0.2, 0.3) for row in WIDE)
    ),
    "blocks side by side": lines(
        "Compression set,,,,,Force retention",
        "Days,70C,85C,100C,,Days,70C,85C,100C",
        *((*row, "", 3, 0.9, 0.8, 0.7) for row in WIDE),
    ),
    "sections": lines("time_d,set", *(row for c in TEMPERATURES for row in (f"{c} °C", *at(c)))),
}


@pytest.mark.parametrize("name", MEAN_TABLES)
def test_tables_of_means(tmp_path, name):
    study = study_of(write(tmp_path, MEAN_TABLES[name]))
    assert_holds(study, MEANS)
    assert codes(study) == []


SPECIMEN_TABLES = {
    "long": lines("temp_C,time_d,specimen,set", *EACH),
    "chinese": lines("温度(℃),老化天数,试样编号,压缩永久变形率", *((c, d, f"{s}#", v) for c, d, s, v in EACH)),
    "named once": lines(
        "temp_C,time_d,Sample ID,set",
        *((c if (d, s) == (7, 1) else "", d if s == 1 else "", f"S{s}", v) for c, d, s, v in EACH),
    ),
    "columns with a mean": lines(
        "Compression set",
        "temp_C,time_d,Specimen A,Specimen B,Specimen C,Mean,SD",
        *((c, d, *(true_set(c, d, s) for s in SPECIMENS), 0.5, 0.01) for c, d, _ in MEANS),
    ),
    "two header rows": lines("Compression set", "time_d,70 °C,,,85 °C,,,100 °C,,", ",A,B,C,A,B,C,A,B,C", *WIDE_EACH),
    "numbered under temperatures": lines(
        "Compression set", ",70 °C,,,85 °C,,,100 °C", "time_d" + ",1,2,3" * 3, *WIDE_EACH
    ),
    "roman numerals": lines("Compression set", "time_d,70 °C,,,85 °C,,,100 °C,,", ",I,II,III" * 3, *WIDE_EACH),
    "serial names": lines(
        "Compression set", "time_d,70 °C,,,85 °C,,,100 °C,,", ("", *(f"NBR-{n:02}" for n in range(9))), *WIDE_EACH
    ),
    "four header rows": lines(
        "Time,Compression set", ",70 °C,,,85 °C,,,100 °C", ",#1,#2,#3" * 3, "d" + ",fraction" * 9, *WIDE_EACH
    ),
    "serial numbers": lines("temp_C,time_d,S/N,set", *EACH),
    "numbered rows": lines("ID,temp_C,time_d,specimen,set", *((at, *row) for at, row in enumerate(EACH))),
    "named like statistics": lines(
        "temp_C,time_d,specimen,set", *((c, d, "S" + "CDE"[s - 1], v) for c, d, s, v in EACH)
    ),
    **{
        f"rows of {word}": lines("temp_C,time_d,specimen,set", *EACH, *((c, d, word, v) for c, d, v in MEANS))
        for word in ("Ave.", "Mean (n=3)", "Ø", "中位数")
    },
    "columns with symbols": lines(
        "Compression set",
        "temp_C,time_d,1,2,3,x̄,s,N",
        *((c, d, *(true_set(c, d, s) for s in SPECIMENS), v, 0.01, 3) for c, d, v in MEANS),
    ),
    "blocks with times across": "".join(
        lines(
            f"Compression set at {c} °C",
            ("Time (d)", *DAYS),
            *((f"Specimen {s}", *(true_set(c, d, s) for d in DAYS)) for s in SPECIMENS),
        )
        for c in TEMPERATURES
    ),
    "merged temperatures": lines("Compression set", "time_d,70 °C,,,85 °C,,,100 °C,,", *WIDE_EACH),
    "repeated temperatures": lines(
        "Compression set", ("time_d", *(f"{c}C" for c in TEMPERATURES for _ in SPECIMENS)), *WIDE_EACH
    ),
    "times across": lines(
        "Compression set",
        "Specimen,Temperature (°C),Day 7,Day 14,Day 28,Day 49",
        *((f"{c}-{s}", c, *(true_set(c, d, s) for d in DAYS)) for c in TEMPERATURES for s in SPECIMENS),
    ),
}


@pytest.mark.parametrize("name", SPECIMEN_TABLES)
def test_tables_of_specimens(tmp_path, name):
    study = study_of(write(tmp_path, SPECIMEN_TABLES[name]))
    assert_holds(study, EACH, specimens=9)
    assert codes(study) == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "gb18030"])
def test_chinese_headers_in_any_encoding(tmp_path, encoding):
    assert_holds(study_of(write(tmp_path, MEAN_TABLES["chinese"].replace("\n", "\r\n"), encoding)), MEANS)


@pytest.mark.parametrize(
    ("text", "hints"),
    [
        (lines("temperature,time,set", *MEANS), {"units": {"temperature": "C", "time": "d"}}),
        (lines("time_d,70,85,100", *WIDE), {"quantity": "set", "units": {"temperature": "C"}}),
        (
            lines("Ofen,Dauer,DVR", *MEANS),
            {"roles": {"Ofen": "temperature", "dauer": "time", "DVR": "set"}, "units": {"ofen": "C", "time": "d"}},
        ),
        (lines("temp_C,time_d,set (%)", *MEANS), {"units": {"set": "fraction"}}),
        (long("temp_C,time_d,rest (h),age (d),set", lambda c, d, v: (c, d + 3, 2, d, v)), {"roles": {"age": "time"}}),
    ],
)
def test_options_say_what_the_file_does_not(tmp_path, text, hints):
    assert_holds(study_of(write(tmp_path, text), **hints), MEANS)


def test_logged_temperatures_of_one_oven_are_one_temperature(tmp_path):
    wobble = dict(zip(DAYS, (-0.3, 0.3, -0.1, 0.1), strict=True))
    study = study_of(write(tmp_path, long(HEADER, lambda c, d, v: (c + wobble[d], d, v))))
    assert_holds(study, MEANS)
    assert set(codes(study)) == {"close-temperatures"}


def test_a_temperature_under_an_unlike_header_is_asked_about(tmp_path):
    path = write(tmp_path, lines("Compression set", "time_d,70 °C,85 °C new oven,100 °C", *WIDE))
    with pytest.raises(InputError, match='"85 °C new oven" has numbers that could be readings'):
        study_of(path)
    assert_holds(study_of(path, roles={"85 °C new oven": "reading"}), MEANS)


def test_a_replicate_under_an_unlike_header_is_asked_about(tmp_path):
    path = write(tmp_path, lines("Compression set", "time_d,70 °C,,,85 °C,,,100 °C,,", ",1,2,spare" * 3, *WIDE_EACH))
    with pytest.raises(InputError, match='--column reading="70 °C spare"'):
        study_of(path)
    assert_holds(study_of(path, roles={"spare": "reading"}), EACH, specimens=9)
    assert_holds(study_of(path, roles={"spare": "ignore"}), [row for row in EACH if row[2] < 3], specimens=6)


def test_a_column_that_numbers_like_rows_names_their_specimens(tmp_path):
    study = study_of(write(tmp_path, lines("temp_C,time_d,No.,set", *EACH)))
    assert_holds(study, EACH, specimens=9)
    assert codes(study) == []


@pytest.mark.parametrize("mark", ["*", ",outlier"])
def test_a_marked_row_counts_and_the_user_is_warned(tmp_path, mark):
    study = study_of(write(tmp_path, lines(HEADER + ",note", *MEANS).rstrip() + mark))
    assert_holds(study, MEANS)
    ((code, message),) = study.log.warnings
    assert code == "marked-rows" and "row 13" in str(message)


@pytest.mark.parametrize(("title", "warnings"), [("Swell", []), ("Turpoama", ["not-read"])])
def test_a_table_under_another_title_is_not_joined_to_the_first(tmp_path, title, warnings):
    header = "time_d,70C,85C,100C"
    study = study_of(write(tmp_path, lines("Compression set", header, *WIDE, title, header, "7,0.1,0.2,0.3")))
    assert_holds(study, MEANS)
    assert codes(study) == warnings


def test_retention_under_the_name_of_set_is_pointed_out(tmp_path):
    assert codes(study_of(write(tmp_path, long(HEADER, lambda c, d, v: (c, d, 1 - v))))) == ["wrong-direction"]


def test_rows_given_twice_do_not_count_twice(tmp_path):
    study = study_of(write(tmp_path, lines("temp_C,time_d,specimen,set", *EACH, EACH[0])))
    assert_holds(study, EACH, specimens=9)
    assert codes(study) == ["repeated-rows"]


def test_the_log_says_what_was_used_and_what_was_not(tmp_path):
    text = lines(
        "Temp (°F),Hours,Operator,Set", *((c * 1.8 + 32, d * 24, "Li", pct(v)) for c, d, v in MEANS), "212,5,Li,-"
    )
    facts = facts_in_words(study_of(write(tmp_path, text, "cp1252")).log.facts)
    assert "CP1252" in facts["File"]
    assert facts["Temperature"] == 'column "Temp (°F)", in °F'
    assert "per cent (no unit is given" in facts["Set"]
    assert "row 14" in facts["Left out"]
    assert facts["Not used"] == '"Operator"'
    assert facts["Readings"] == "12 at 70, 85, 100 °C, aged up to 49 days"
