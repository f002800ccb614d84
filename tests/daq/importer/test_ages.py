import re
from datetime import UTC, datetime, timedelta

import pytest
from openpyxl import Workbook

from config.errors import InputError
from daq.services.importer.dates.ages import ages_from_dates, date_columns
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog, Topic
from daq.services.importer.layout.finder import read_tables
from daq.services.importer.questions import Question
from tests.daq.importer.answers import hints_from
from tests.daq.importer.lab import lines, write

START = datetime(2025, 3, 3, tzinfo=UTC)
AGES = [8, 16, 24, 40]


def on(days, form="%Y-%m-%d"):
    return (START + timedelta(days=days)).strftime(form)


def table(headers, cells, *titles):
    return lines(*titles, f"Temp (°C),{headers},Set (%)", *((90, *cells(age), age / 4) for age in AGES))


def read(path, **hints):
    log = ImportLog()
    (found,) = read_tables(path, Hints(**hints), log)
    rows = [row for row in found.rows if row.cell(found.columns[-1].index)]
    return ages_from_dates(found, found.columns[-1], rows, [row.cell(0) for row in rows], log), log


@pytest.mark.parametrize(
    "text",
    [
        table("Date in,Date out", lambda age: (on(0), on(age))),
        table("Removed,Loaded", lambda age: (on(age, "%m/%d/%y"), on(0, "%m/%d/%y"))),
        table("Einlagerung,Entnahme", lambda age: (on(0, "%d.%m.%y"), on(age, "%d.%m.%y"))),
        table("Uit,Erin", lambda age: (on(age, "%d %b %Y"), on(0, "%d %b %Y"))),
        table("放入日期,取出日期", lambda age: (on(0, "%Y年%m月%d日"), on(age, "%Y年%m月%d日"))),
        table("Start,Oven out", lambda age: (45719, on(age))),
        table("Compound,Date,Date measured", lambda age: ("Original", on(0), on(age))),
        table("Date in,Date out", lambda age: (on(0) * (age == 8), on(age))),
        table("Cure date,Date in,Date out,Measured on", lambda age: (on(-90), on(0), on(age), on(age + 1))),
        table("Date in,Time,Date out,Time", lambda age: (on(0), "9:30", on(age), "09:30 AM")),
        table("Date in,Date out", lambda age: (on(0, "%Y%m%d"), on(age + 0.4, "%Y-%m-%d %H:%M"))),
        table("Year in,Month in,Day in,Year out,Month out,Day out", lambda a: (on(0, "%Y,%m,%d"), on(a, "%Y,%m,%d"))),
        table("Date", lambda age: [on(age)], "Report date: 2025-06-01", "Start date: 2025-03-03"),
        table("Date", lambda age: [on(age, "%d.%m.%Y")], "Ageing started on 3 March 2025 in oven 2"),
        table("Year,Month,Day", lambda age: [on(age, "%Y,%m,%d")], "开始日期：2025年3月3日"),
    ],
)
def test_ages_from_dates(tmp_path, text):
    ages, log = read(write(tmp_path, text))
    assert ages == AGES
    assert re.search("2025-03-03.* to 2025-04-12", str(log.facts[Topic.TIME][0]))
    assert not log.warnings


def test_clocks_count_and_are_no_times(tmp_path):
    path = write(tmp_path, table("Date in,Time in,Date out,Time out", lambda age: (on(0), "8:00", on(age), "14:00")))
    assert read(path)[0] == [age + 0.25 for age in AGES]
    assert [column.index for column in date_columns(read_tables(path, Hints(), ImportLog())[0])] == [1, 2, 3, 4]


def test_a_table_without_dates_has_no_ages(tmp_path):
    assert read(write(tmp_path, table("Lot,Cure date", lambda age: (20250303, on(-age)))))[0] is None


def test_an_unaged_row_gives_the_start(tmp_path):
    text = lines("Temp (°C),Date,State,Set (%)", (90, on(0), "initial", 0), *((90, on(a), "aged", 5) for a in AGES))
    assert read(write(tmp_path, text))[0] == [0, *AGES]


def stays(*days):
    return lines("Temp (°C),Date in,Date out,Set (%)", *((90, on(a), on(b), value) for a, b, value in days))


@pytest.mark.parametrize(
    ("days", "ages", "warnings"),
    [
        ([(0, 8, 1), (9, 17, 2), (18, 26, 3)], [8, 16, 24], []),
        ([(0, 8, 1), (9, 17, ""), (18, 26, 3), (27, 29, 4)], [8, 24, 26], []),
        ([(0, 8, 1), (9, 17, 2), (30, 38, 3)], [8, 16, 24], ["long-pause"]),
        ([(22, 30, 1), (14, 30, 2), (6, 30, 3)], [8, 16, 24], []),
    ],
    ids=["successive", "a reading is missing", "a long pause", "staggered starts"],
)
def test_only_successive_stays_add_up(tmp_path, days, ages, warnings):
    found, log = read(write(tmp_path, stays(*days)))
    assert (found, [code for code, _ in log.warnings]) == (ages, warnings)


@pytest.mark.parametrize(
    ("text", "outcomes"),
    [
        (
            table("Date in,Date out", lambda age: ("01/01/2025", f"01/{age // 8 + 1:02}/2025")),
            [[31, 59, 90, 151], [1, 2, 3, 5]],
        ),
        (table("Date", lambda age: [on(age)]), [[0, 8, 16, 32]]),
        (table("Date,Compound", lambda age: [on(age), "Original"], "Calibration start 2024-01-01"), [[0, 8, 16, 32]]),
        (table("Date A,Date B", lambda age: (on(age), on(age + 1))), [[1, 2, 3, 4]]),
        (table("P,Q,R", lambda age: (on(0), on(age), on(age + 1))), [AGES, [9, 17, 25, 41], [1, 2, 3, 4]]),
    ],
    ids=["order", "start", "false starts", "out and measured", "three dates"],
)
def test_each_answer_to_a_question_works(tmp_path, text, outcomes):
    path = write(tmp_path, text)
    with pytest.raises(Question) as asked:
        read(path)
    assert [read(path, **hints_from(answer.options))[0] for answer in asked.value.answers] == outcomes


def test_a_workbook_in_which_some_days_and_months_were_swapped(tmp_path):
    book = Workbook()
    book.active.append(["Temp (°C)", "Date in", "Date out", "Set (%)"])
    for out in ("20/03/2025", "28/03/2025", datetime.fromisoformat("2025-05-04"), "13/04/2025"):
        book.active.append([90, datetime.fromisoformat("2025-12-03"), out, 5])
    book.save(tmp_path / "lab.xlsx")
    assert read(tmp_path / "lab.xlsx")[0] == [8, 16, 24, 32]


@pytest.mark.parametrize(
    ("text", "hints", "message"),
    [
        (stays((0, 8, 1), (0, -2, 2), (0, 24, 3)), {}, "row 3: ageing ends on 2025-03-01"),
        (stays((0, 8, 1), (9, 17, 2), (12, 26, 3), (27, 30, 4)), {}, "row 4: goes into the oven before"),
        (table("Date in", lambda age: [on(age)]), {}, "no column says when it ended"),
        (table("Date", lambda age: [on(age)]), {"start": "March"}, "--start.*not a whole date"),
        (table("Date in,Date out", lambda age: (on(0, "%d %b"), on(age, "%d %b"))), {}, "needs a day, a month and"),
        (table("Date", lambda age: [on(age / 48, "%Y-%m-%d %H:%M")]), {"start": "2025-03-03"}, "both ends need a time"),
    ],
)
def test_dates_that_give_no_age_are_refused(tmp_path, text, hints, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path, text), **hints)


def aged(*ages):
    return stays(*((0, age, at + 1) for at, age in enumerate(ages)))


@pytest.mark.parametrize(
    ("ages", "row", "likelier"),
    [
        ((8, 16 + 365, 24, 40), 3, 16),
        ((8 + 365, 16, 24, 40), 2, 8),
        ((8, 16, 24, 40 + 365), 5, 40),
        ((300, 200 + 365, 150, 100), 3, 200),
        ((24, 8 + 3652, 40, 16), 3, 8),
        ((200, 400, 500 - 365, 600), 4, 500),
    ],
)
def test_a_wrong_year_is_questioned_and_each_answer_works(run, tmp_path, ages, row, likelier):
    path = write(tmp_path, aged(*ages))
    with pytest.raises(Question, match=f"row {row}: .* {ages[row - 2]} days, where {likelier} would") as asked:
        read(path)
    kept, left_out = (run(f"--at 25C --limit set=30% {each.options}", path) for each in asked.value.answers)
    assert (kept[0], left_out[0]) == (0, 0)
    assert "4 at 90 °C" in kept[1] and "3 at 90 °C" in left_out[1]


@pytest.mark.parametrize(
    "ages",
    [(7, 14, 28, 365), (1, 7, 28, 366), (30, 91, 182, 365, 730), (40, 8, 24, 16), (30, 91, 182, 60), (365, 730, 1826)],
)
def test_long_steps_and_unsorted_rows_are_no_wrong_year(tmp_path, ages):
    assert read(write(tmp_path, aged(*ages)))[0] == list(ages)
