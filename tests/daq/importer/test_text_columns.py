"""Finding the columns of a text file: spaces between them, and a preamble with another delimiter."""

import pytest

from config.errors import InputError
from daq.services.importer.cells.files import read_sheets
from daq.services.importer.hints import Hints
from tests.daq.importer.lab import MEANS, assert_holds, lines, study_of, write

PER_CENT = [(c, d, f"{100 * v:.2f}") for c, d, v in MEANS]
HEADER = ("Oven temperature (°C)", "Ageing time (d)", "Compression set (%)")


def split(folder, *rows):
    (sheet,) = read_sheets(write(folder, lines(*rows)), Hints())
    return ["|".join(row.cells) for row in sheet.rows]


@pytest.mark.parametrize(
    "form", ["{:<24}{:<18}{}", "{:>24}{:>18}{:>22}", "{:^24}{:^18}{:^22}", "{:<21} {:<15} {}", "{}  {}  {}", "{} {} {}"]
)
@pytest.mark.parametrize("mark", ".,")
def test_columns_set_apart_by_spaces(tmp_path, form, mark):
    rows = [form.format(c, d, v.replace(".", mark)) for c, d, v in PER_CENT]
    text = lines("Seal test 12, NBR", "", form.format(*HEADER), "-" * 60, *rows)
    assert_holds(study_of(write(tmp_path, text)), MEANS)


def test_empty_cells_are_found_by_their_place(tmp_path):
    assert split(
        tmp_path,
        "Compression set (%)",
        "Time (d)   70 °C   85 °C   100 °C   Note",
        "       7     5.2    10.0     19.1",
        "      14            13.9     25.9   gauge 2 was used",
        "      28    10.0             34.5",
        "      49",
        "                    21.0",
        "      56     n/a     n/a     41.0",
    ) == [
        "Compression set (%)",
        "Time (d)|70 °C|85 °C|100 °C|Note",
        "7|5.2|10.0|19.1",
        "14||13.9|25.9|gauge 2 was used",
        "28|10.0||34.5",
        "49",
        "||21.0",
        "56|n/a|n/a|41.0",
    ]


@pytest.mark.parametrize(
    ("rows", "first"),
    [
        (["   temp  time", "0    70     7", "1    70    14"], ["|temp|time", "0|70|7"]),
        (
            ["Material  T (°C)  t (d)", "NBR 70    90      7", "FKM       90      14"],
            ["Material|T (°C)|t (d)", "NBR 70|90|7"],
        ),
        (['"lot name" "T" "t"', '"A 1" 70 7', '"B" 100 14'], ["lot name|T|t", "A 1|70|7"]),
        (["Oven\xa0\xa0Time\xa0(d)", "70\xa0\xa0\xa0\xa07"], ["Oven|Time (d)", "70|7"]),
        (["# temp time set", "70 7 5.2", "100 14 25.9"], ["temp|time|set", "70|7|5.2"]),
        (
            ["温度/℃  时间/d  变形/%", "70      7       5.2", "100     14      25.9"],
            ["温度/℃|时间/d|变形/%", "70|7|5.2"],
        ),
        (["Time stamp          Temp", "2024-01-01 10:00    21,5"], ["Time stamp|Temp", "2024-01-01 10:00|21,5"]),
        (["Date       Time   Temp", "2024-01-01 10:00  21.5"], ["Date|Time|Temp", "2024-01-01|10:00|21.5"]),
    ],
)
def test_spaces_inside_cells(tmp_path, rows, first):
    assert split(tmp_path, *rows)[:2] == first


@pytest.mark.parametrize(
    ("top", "read"),
    [
        ("     70 °C             85 °C", "|70 °C|||85 °C"),
        ("           70 °C             85 °C", "70 °C             85 °C"),
    ],
)
def test_a_temperature_above_several_columns_is_placed_only_if_it_stands_above_the_first(tmp_path, top, read):
    rows = [f"{label:<5}" + "".join(f"{specimen:<6}" for specimen in (1, 2, 3) * 2) for label in ("t", 7, 14)]
    assert split(tmp_path, top, *rows)[0] == read


@pytest.mark.parametrize("gap", [" ", "  "])
def test_a_short_row_that_is_not_lined_up_is_refused_and_dashes_mend_it(tmp_path, gap):
    rows = ["t 70C 85C 100C", "7 5.2 10.0 19.1", "14 13.9 25.9", "28 10.0 19.1 34.5"]
    with pytest.raises(InputError, match=r"row 3: the spaces do not show.*dash"):
        split(tmp_path, *(row.replace(" ", gap) for row in rows))
    assert split(tmp_path, *(row.replace("14", "14 -").replace(" ", gap) for row in rows))[2] == "14|-|13.9|25.9"


@pytest.mark.parametrize(
    ("preamble", "header", "delimiter"),
    [
        (["Serial,12345", "Alarms,2,8"], "Time;Temp", ";"),
        (["Serial;12345", "Alarms;2;8"], "Time;Temp", "\t"),
        (["Channel,1,2,3,4,5,6"] * 20, "Time\tTemp", "\t"),
        (["Setting\t1"] * 320, "Time;Temp", ";"),
        (["Serial:   12345", "Alarms, 2"], "Time              Temp", "  "),
    ],
)
def test_a_preamble_does_not_decide_the_delimiter(tmp_path, preamble, header, delimiter):
    log = [f"01.01.2024 {minute // 60:02}:{minute % 60:02}{delimiter}21,5" for minute in range(700)]
    rows = split(tmp_path, *preamble, header, *log)
    assert rows[len(preamble) :][:2] == ["Time|Temp", "01.01.2024 00:00|21,5"]


@pytest.mark.parametrize("moment", ["01 Jan 2024", "01 Jan 2024 12:00", "01 Jan 2024  12:00:00", "01 01 2024 12:00"])
def test_spaces_in_a_date_do_not_outweigh_commas(tmp_path, moment):
    assert split(tmp_path, "Date,Temp", f"{moment},23") == ["Date|Temp", f"{moment}|23"]
