from datetime import UTC, datetime, timedelta

import pytest
from openpyxl import Workbook

from config.errors import InputError
from daq.services.importer.climate import read_dated_log
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import Topic
from daq.services.importer.questions import Question
from tests.daq.importer.lab import climate_and_log, lines, write

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
START = datetime(2021, 4, 1, tzinfo=UTC)
HOURS = [START + timedelta(hours=15 * step) for step in range(60)]
DAYS = [START + timedelta(days=3 * step) for step in range(30)]


def log_of(folder, header, texts):
    return write(folder, lines(f"{header},Temp (°C),RH (%)", *((t, 10 + at % 5, 50) for at, t in enumerate(texts))))


def moments_in(path, **hints):
    readings, _ = read_dated_log(path, Hints(**hints))
    return [EPOCH + timedelta(seconds=round(days * 86400)) for days, _ in readings]


@pytest.mark.parametrize(
    ("header", "form"),
    [
        *(("Date", form) for form in ("%y.%m.%d", "%d.%m.%y", "%m/%d/%y", "%Y%m%d", "%y%m%d", "%d%m%Y", "%d%b%Y")),
        *(("Date", form) for form in ('"%A, %B %d, %Y"', "%d-%b-%y", "%Y-%j", "%Y. %m. %d.", "%Y年%m月%d日(木)")),
        ("날짜", "%Y년 %m월 %d일"),
        ("日付", "令和3年%m月%d日"),
        ("Year,Month,Day", "%Y,%m,%d"),
        ("Year,Month,Day", "%Y.0,%m.0,%d.0"),
        ("Day,Month,Year", "%d,%b,%y"),
        ("年,月,日", "%Y,%m,%d"),
        ("YEAR,DOY", "%Y,%j"),
        ("Year,Day of year", "%Y,%j"),
        ("Year,Day", "%Y,%j"),
        ("Date,Day", "%Y-%m-%d,%d"),
    ],
)
def test_days(tmp_path, header, form):
    assert moments_in(log_of(tmp_path, header, (day.strftime(form) for day in DAYS))) == DAYS


@pytest.mark.parametrize(
    ("header", "form"),
    [
        *(("Time", form) for form in ("%y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S.000Z", "%d/%m/%Y %Hh%M", "%m/%d/%Y %I %p")),
        *(("Time", form) for form in ("%a %b %d %H:%M:%S %Y", "%H:%M %d.%m.%Y", "%d.%m.%Y %H.%M.%S", "%Y%m%dT%H%M%S")),
        ("Time", "%Y-%m-%d %H:%M:%S GMT+08:00"),
        ("MESS_DATUM", "%Y%m%d%H"),
        ("日時", "%Y年%m月%d日 %H時%M分"),
        ("Date,Time", "%m/%d/%Y,%I:%M %p"),
        ("Time,Date", "%H:%M,%Y%m%d"),
        ("Date,Hour", "%Y-%m-%d,%H"),
        ("Date,Time", "%Y-%m-%d,%H%M"),
        ("Year,Month,Day,Time", "%Y,%m,%d,%H:%M"),
        ("YY,MM,DD,hh,mm", "%Y,%m,%d,%H,%M"),
        ("Year,Julian day,Hour", "%Y,%j,%H%M"),
    ],
)
def test_times_of_day(tmp_path, header, form):
    assert moments_in(log_of(tmp_path, header, (hour.strftime(form) for hour in HOURS))) == HOURS


@pytest.mark.parametrize(
    "spell",
    [
        lambda when: int(when.timestamp() * 1000),
        lambda when: f"{when.timestamp() / 86400 + 25569:.6f}",
        lambda when: f"{when:%Y. %m. %d.} {'오후' if when.hour >= 12 else '오전'} {when:%I:%M:%S}",
        lambda when: f"{when:%Y/%m/%d} {'下午' if when.hour >= 12 else '上午'}{when:%I:%M}",
        lambda when: f"{when:%Y-%m-%d %H:%M} CET" if when.day == 1 else f"{when + timedelta(hours=1):%x %X} CEST",
    ],
    ids=["milliseconds", "serial", "Korean", "Chinese", "summer time"],
)
def test_other_spellings(tmp_path, spell):
    assert moments_in(log_of(tmp_path, "Timestamp", map(spell, HOURS))) == HOURS


@pytest.mark.parametrize("form", ["%d/%m/%y %H:%M", "%m/%d/%y %H:%M", "%y/%m/%d %H:%M"])
def test_even_steps_settle_the_order_of_a_few_days(tmp_path, form):
    hours = [datetime(2011, 4, 2, tzinfo=UTC) + timedelta(hours=6 * step) for step in range(20)]
    assert moments_in(log_of(tmp_path, "Time", (hour.strftime(form) for hour in hours))) == hours


def test_two_plausible_orders_are_a_question_that_shows_their_spans(tmp_path):
    path = log_of(tmp_path, "Date", (f"01/{month:02}/2023" for month in range(1, 13)))
    with pytest.raises(Question, match=r"2023-01-01 to 2023-12-01.*--dates dmy.*to 2023-01-12.*--dates mdy"):
        moments_in(path)
    assert [moments_in(path, date_order=order)[-1].strftime("%m-%d") for order in ("dmy", "mdy")] == ["12-01", "01-12"]


@pytest.mark.parametrize(
    ("order", "first", "warned"), [(None, "2021-04-01", 0), ("mdy", "2021-04-01", 1), ("dmy", "2001-04-21", 1)]
)
def test_the_span_is_shown_and_an_unlikely_order_is_warned_of(tmp_path, order, first, warned):
    _, log = read_dated_log(log_of(tmp_path, "Date", (f"{day:%y.%m.%d}" for day in DAYS)), Hints(date_order=order))
    assert f'dated in "Date", {first} to ' in "; ".join(map(str, log.facts[Topic.CLIMATE]))
    assert [code for code, _ in log.warnings] == ["date-order"] * warned


@pytest.mark.parametrize("swap", [True, False])
def test_a_workbook_whose_early_days_became_dates_and_the_others_text(tmp_path, swap):
    book = Workbook()
    book.active.append(["Date", "Temp (°C)"])
    for day in DAYS:
        stored = day.replace(month=day.day, day=day.month) if swap and day.day <= 12 else day
        book.active.append([stored.replace(tzinfo=None) if day.day <= 12 else f"{day:%d/%m/%Y}", 20])
    book.save(tmp_path / "log.xlsx")
    assert moments_in(tmp_path / "log.xlsx") == DAYS


@pytest.mark.parametrize(
    ("header", "form"),
    [("Month,Day", "%m,%d"), ("Monat,Tag", "%b,%d"), ("Date", "%d-%b"), ("Date", "%d/%m"), ("日期", "%m月%d日")],
)
def test_dates_without_a_year_run_on_past_new_year(tmp_path, header, form):
    days = (START + timedelta(days=5 * step) for step in range(73))
    climate, _ = climate_and_log(log_of(tmp_path, header, (day.strftime(form) for day in days)), Hints())
    assert (climate.duration_d, climate.temperature_c[:2]) == ([5] * 73, [10, 11])


@pytest.mark.parametrize(
    ("header", "form"),
    [("Day", "%d"), ("Days", "%d"), ("Month,Days", "%b,%d"), ("Foo,Day", "%m,%d"), ("Season,Day", "spring,%d")],
)
@pytest.mark.parametrize("days", [DAYS, DAYS[7:15]], ids=["long", "short"])
def test_a_day_of_the_month_is_no_duration(tmp_path, header, form, days):
    with pytest.raises(Question, match="days of the month"):
        climate_and_log(log_of(tmp_path, header, (day.strftime(form) for day in days)), Hints())


@pytest.mark.parametrize(
    ("header", "form"),
    [("Date", "%Y-%m"), ("Month", "%b-%y"), ("Date", "%m/%Y"), ("年月", "%Y%m"), ("Year,Month", "%Y,%B")],
)
def test_months_of_several_years(tmp_path, header, form):
    months = (START.replace(year=2021 + at // 12, month=at % 12 + 1) for at in range(3, 27))
    climate, _ = climate_and_log(log_of(tmp_path, header, (month.strftime(form) for month in months)), Hints())
    assert (climate.duration_d[:3], sum(climate.duration_d)) == ([30, 31, 30], 730)


@pytest.mark.parametrize(
    ("header", "texts", "message"),
    [
        ("Date", ["13/01/2023", "14/01/2023", "01/15/2023", "16/01/2023"], "row 4.*not written like the other"),
        ("Date", ["2023-01-01 10:00", "2023-01-01 25:00", "2023-01-02 10:00"], "row 3.*not a date"),
        ("Year,Month,Day", ["2023,2,27", "2023,2,28", "2023,2,29"], 'row 4.*"2023 2 29" is not a date'),
        ("Date", ["2023-01-01", "", "2023-01-03"], "row 3.*no date"),
    ],
)
def test_a_wrong_date_is_named(tmp_path, header, texts, message):
    with pytest.raises(InputError, match=message):
        moments_in(log_of(tmp_path, header, texts))
