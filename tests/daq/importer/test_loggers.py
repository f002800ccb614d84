import math
from datetime import UTC, datetime, timedelta

import pytest
from openpyxl import Workbook

from config.errors import InputError
from daq.services.importer.account import CellRole
from daq.services.importer.hints import Hints
from daq.services.importer.questions import Question
from tests.daq.importer.answers import hints_from
from tests.daq.importer.lab import climate_and_log, lines, write

DAYS = [datetime(2023, 1, 1, tzinfo=UTC) + timedelta(days=5 * step) for step in range(73)]
CELSIUS = [round(22 - 8 * math.cos(step / 11.6)) for step in range(73)]
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


def rows(form):
    return [
        form.format(n=at + 1, d=day, iso=f"{day:%Y-%m-%d}", c=c, f=f"{c * 1.8 + 32:.1f}", hi=c + 5, lo=c - 5)
        for at, (day, c) in enumerate(zip(DAYS, CELSIUS, strict=True))
    ]


def with_rows(log, **inserted):
    return [*log[:30], *inserted.values(), *log[30:]]


def read(path, **hints):
    climate, log = climate_and_log(path, Hints(**hints))
    return list(climate.temperature_c), [code for code, _ in log.warnings]


FILES = {
    "HOBO": lines(
        '"Plot Title: Store 2"',
        '"#","Date Time, GMT-05:00","Temp, °F (LGR S/N: 1057, SEN S/N: 1057)","RH, % (LGR S/N: 1057)",'
        '"DewPt, °F (LGR S/N: 1057)","Coupler Attached (LGR S/N: 1057)","End Of File (LGR S/N: 1057)"',
        *with_rows(rows("{n},{d:%m/%d/%y %I:%M:%S %p},{f},45.2,40.1,,"), event="31,05/28/23 09:12:44 AM,,,,Logged,"),
        "75,12/28/23 09:12:50 AM,,,,,Logged",
    ),
    "HOBO MX": lines(
        "#,Date-Time (CET),Ch: 1 - Temperature (°C),Ch: 2 - RH (%),Dew Point (°C)",
        *rows("{n},{d:%m/%d/%Y %X},{c},50,9"),
    ),
    "Testo": lines(
        "Gerätename: testo 174H;;28.12.2023 10:02:11;;Seite;1/1",
        "Startzeit: 01.01.2023 00:00:00;;Minimum;Maximum;Mittelwert;Grenzwerte",
        "Endzeit: 27.12.2023 00:00:00;Temperatur [°C];14,0;30,0;22,1;-20,0/70,0",
        "Kanäle: 2 (2);Feuchte [%rF];31,0;62,0;45,5;0,0/100,0",
        "",
        "id;Datum/Uhrzeit;Temperatur[°C];Feuchte[%rF]",
        *rows("{n};{d:%d.%m.%Y %X};{c},0;45,5"),
    ),
    "Lascar": lines(
        "Store,Time,Celsius(°C),High Alarm,Low Alarm,Humidity(%rh),dew point(°C),Serial Number",
        rows("{n},{d:%d/%m/%Y %X},{c},30,5,50.5,8.1,010023456")[0],
        *rows("{n},{d:%d/%m/%Y %X},{c},30,5,50.5,8.1")[1:],
    ),
    "Elitech": lines(
        "Device Model:,RC-5,Serial Number:,EF7194100001",
        "Start Delay:,0,Logging Interval:,120:00:00",
        "Maximum(Temperature):,30.0°C,Minimum(Temperature):,14.0°C",
        "First Reading:,2023-01-01 00:00:00,Current Readings:,73",
        "No.,Time,Temperature°C",
        *rows("{n},{d:%Y-%m-%d %X},{c}"),
    ),
    "DWD": lines(
        "STATIONS_ID;MESS_DATUM;QN_4; TMK; UPM; TXK; TNK; TGK;eor", *rows("433;{d:%Y%m%d};3;{c};80;40;1;0;eor")
    ),
    "NOAA": lines(
        "STATION,NAME,DATE,PRCP,TAVG,TMAX,TMAX_ATTRIBUTES,TMIN",
        *rows('USW14,"X, NY US",{iso},0.3,{c},{hi},7,0')[:40],
        *rows('USW14,"X, NY US",{iso},0.3,-9999,{hi},7,{lo}')[40:],
    ),
    "extremes": lines("Date,Min temp (°C),Max temp (°C)", *rows("{iso},{lo},{hi}")),
    "extremes by title": lines("Store temperature (°C)", "Date,Min,Max", *rows("{iso},{lo},{hi}")),
    "statistics below": lines("Date,Temp (°C)", *rows("{iso},{c}"), "", "Mean,22.1", "Hottest,30", "Readings,73"),
    "statistics above": lines("Date,Temp (°C)", "Maximum,30", "Minimum,14", *rows("{iso},{c}")),
    "dated statistics": lines("No.,Date,Temp (°C)", *rows("{n},{iso},{c}"), "Max,2023-07-02,30", "Min,2023-01-02,14"),
    "a table of statistics": lines(
        "Month,Mean temp (°C)", "1,14.2", "2,16.1", "3,19.0", "", "Date,Temp (°C)", *rows("{iso},{c}")
    ),
    "events": lines(
        "Date,Temp (°C),Event",
        *with_rows(rows("{iso},{c}"), door="2023-05-28,,Door open", alarm="Temperature alarm,acknowledged"),
    ),
    "pages": lines("Date,Temp (°C)", *with_rows(rows("{iso},{c}"), title="Page 2 of 2", header="Date,Temp (°C)")),
    "a code": lines("Date,Temp (°C)", *with_rows(rows("{iso},{c}"), code="2023-05-28,-999.0")),
    "unit in the preamble": lines("Temperature unit: °F", "Date,Temperature", *rows("{iso},{f}")),
    "units in the cells": lines("Date,Shelf 1,Moisture", *rows("{iso},{c} °C,50 %")),
    "a place that sounds like an extreme": lines("Date,Admin high bay (°C)", *rows("{iso},{c}")),
    "side by side": lines("Date,Temp (°C),Date,RH (%)", *rows("{iso},{c},2023-01-01 10:{lo:02},50")),
}


@pytest.mark.parametrize("name", FILES)
def test_a_loggers_file(tmp_path, name):
    units = {"climate": "C"} if name in ("DWD", "NOAA") else {}
    climate, log = climate_and_log(write(tmp_path, FILES[name]), Hints(units=units))
    assert (climate.temperature_c, climate.duration_d, log.warnings) == (CELSIUS, [5] * 73, [])


def test_each_kind_of_cell_has_its_role(tmp_path):
    text = lines("Year,DOY,Temp (°C),RH (%)", *rows("2023,{d:%j},{c},50"), "2023,364,-999,50", "Mean,,22,50")
    account = climate_and_log(write(tmp_path, text), Hints())[1].account
    cells = {(2, 1): "condition", (2, 2): "reading", (2, 3): "left_out", (75, 2): "left_out", (76, 2): "summary"}
    assert {cell: account.use_of(account.sheets[0], *cell).role for cell in cells} == {
        cell: CellRole(role) for cell, role in cells.items()
    }


WARMER = [celsius + 5 for celsius in CELSIUS]
COLDER = [celsius - 5 for celsius in CELSIUS]


def with_value(value):
    return lines("Date,Temp (°C),RH (%)", *with_rows(rows("{iso},{c},50"), odd=f"2023-05-28,{value},50"))


@pytest.mark.parametrize(
    ("text", "outcomes"),
    [
        (lines("Date,Temp (°C),Temp (°C)", *rows("{iso},{c},{hi}")), [(CELSIUS, ["warmer-sensor"]), (WARMER, [])]),
        (lines("Date,Ch1 (°C),Ch2 (°C)", *rows("{iso},{hi},{c}")), [(WARMER, []), (CELSIUS, ["warmer-sensor"])]),
        (lines("Date,Sensor,Temp (°C)", *rows("{iso},A,{c}\n{iso},B,{hi}")), [(CELSIUS, []), (WARMER, [])]),
        (lines("Date,Min temp (°C)", *rows("{iso},{lo}")), [(COLDER, ["climate-extreme"])]),
        (with_value("Err"), [(CELSIUS, [])]),
        (with_value(-127), [(CELSIUS, [])]),
        (with_value(85), [(CELSIUS, []), ([*CELSIUS[:30], 85, *CELSIUS[30:]], [])]),
        (with_value("0.0"), [(CELSIUS, []), ([*CELSIUS[:30], 0, *CELSIUS[30:]], [])]),
        (lines("time_d,temp_C", (30, 5), (90, 15), (245, 25)), [([5, 15, 25], []), ([5, 15, 25], ["short-climate"])]),
    ],
    ids=["twins", "channels", "sensors in rows", "lowest", "text", "impossible", "far", "zero", "durations"],
)
def test_each_answer_to_a_question_works(tmp_path, text, outcomes):
    path = write(tmp_path, text)
    with pytest.raises(Question) as asked:
        read(path)
    assert [read(path, **hints_from(answer.options)) for answer in asked.value.answers] == outcomes


def test_a_header_that_twins_share_names_the_first(tmp_path):
    path = write(tmp_path, lines("Date,Temp (°C),Temp (°C)", *rows("{iso},{c},{lo}")))
    climate, log = climate_and_log(path, Hints(roles={"Temp (°C)": "climate"}))
    assert climate.temperature_c == CELSIUS
    assert any("-5.0 K on average; to use it, give --column climate=C" in str(f) for f in log.facts["climate"])


def test_the_weather_outside_does_not_fill_a_gap(tmp_path):
    text = lines("Date,Store (°C),Max (°C),Min (°C)", *rows("{iso},{c},9,1")[:30], *rows("{iso},,9,1")[30:])
    assert read(write(tmp_path, text)) == (CELSIUS[:30], ["short-climate"])


def test_the_highest_alone_is_warned_of(tmp_path):
    path = write(tmp_path, lines("Date,Max temp (°C)", *rows("{iso},{hi}")))
    assert read(path) == (WARMER, ["climate-extreme"])


def test_a_sheet_for_each_half_of_the_year(tmp_path):
    book = Workbook()
    for sheet, part in ((book.active, slice(36)), (book.create_sheet("Later"), slice(36, None))):
        for row in [("Date", "Temp (°C)"), *zip((f"{day:%d.%m.%Y}" for day in DAYS[part]), CELSIUS[part], strict=True)]:
            sheet.append(row)
    book.save(tmp_path / "log.xlsx")
    assert read(tmp_path / "log.xlsx") == (CELSIUS, [])


def across(label, first, *more):
    return (label, *range(first, first + 12), *more)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            lines(
                "Temperature (°C)", f"Year,{MONTHS},Annual", across(2022, 13, 18), across(2021, 1, 6), across("Mean", 7)
            ),
            range(1, 25),
        ),
        (lines("Temperature (°C)", across("Year", 1), across(2021, 3), across(2022, 15)), range(3, 27)),
        (
            lines(f"Month,{MONTHS}", across("High (°C)", 9), across("Low (°C)", 1), across("Rain (mm)", 50)),
            range(5, 17),
        ),
        (
            lines("Rain (mm)", f"Year,{MONTHS}", across(2021, 50), "Temp (°C)", f"Year,{MONTHS}", across(2021, 2)),
            range(2, 14),
        ),
    ],
    ids=["years", "numbered months", "labelled rows", "beside rainfall"],
)
def test_months_across(tmp_path, text, expected):
    climate, _ = climate_and_log(write(tmp_path, text), Hints())
    assert (climate.temperature_c, climate.duration_d[:2]) == (list(expected), [31, 28])


@pytest.mark.parametrize("ends", [("2023-03-31", "2023-12-31"), ("2023-04-01", "2024-01-01")])
def test_periods_from_one_date_to_another(tmp_path, ends):
    text = lines("From,To,Temp (°C)", ("2023-01-01", ends[0], 8), ("2023-04-01", ends[1], 20))
    assert climate_and_log(write(tmp_path, text), Hints())[0].duration_d == [90, 275]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lines("Date,Dew point (°C),RH (%)", *rows("{iso},{lo},50")), "no temperature was found"),
        (lines("2022-12-27,15", "Date,Temp (°C)", *rows("{iso},{c}")), "row 1: .* stands outside the log"),
        (lines("Date,Temp (°C)", *rows("{iso},{c},5")), "more numbers than there are headers"),
        (lines("Date,Temp (°C)", *rows("{iso},{c}")[:50], "Date,Temp (°F)", *rows("{iso},{f}")[50:]), "several tables"),
    ],
)
def test_files_that_would_be_misread_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path, text))
