from datetime import UTC, datetime, timedelta

import pytest
from openpyxl import Workbook

from config.errors import InputError
from daq.services.importer.hints import Hints
from tests.daq.importer.lab import climate_and_log, lines, write

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
SEASONS = [("winter", 4, 124), ("spring", 17, 41), ("summer", 26, 146), ("autumn", 16, 54)]
START = datetime(2023, 1, 1, tzinfo=UTC)
LOG = [(START + timedelta(hours=12 * step), 10 + step % 7) for step in range(730)]


def climate_of(path, **hints):
    climate, log = climate_and_log(path, Hints(**hints))
    return list(climate.temperature_c), list(climate.duration_d), [code for code, _ in log.warnings]


@pytest.mark.parametrize(
    "text",
    [
        lines("season,temperature_C,duration_d", *SEASONS),
        lines(
            "Warehouse 3",
            "Season;Mean temperature (°F);Days",
            *((s, f"{c * 1.8 + 32:.1f}".replace(".", ","), d) for s, c, d in SEASONS),
            "Total;;365",
            delimiter=";",
        ),
        lines("Start,Temp (°C),Day", *((f"2023-{3 * at + 1:02}-01", *row[1:]) for at, row in enumerate(SEASONS))),
        lines("季节,平均温度/℃,天数", *SEASONS),
        lines("Air temp (°C),hours", *((c, d * 24) for _, c, d in SEASONS)),
    ],
)
def test_seasons(tmp_path, text):
    assert climate_of(write(tmp_path, text, "gb18030")) == ([4, 17, 26, 16], [124, 41, 146, 54], [])


@pytest.mark.parametrize(
    "names",
    [
        MONTHS,
        range(1, 13),
        [f"2023-{number:02}" for number in range(1, 13)],
        ["janv.", "févr.", "mars", "avril", "mai", "juin", "juillet", "août", "sept.", "oct.", "nov.", "déc."],
    ],
)
def test_monthly_means_last_their_months(tmp_path, names):
    temperatures, days, _ = climate_of(write(tmp_path, lines("Month,Temp (°C)", *zip(names, range(12), strict=True))))
    assert (temperatures, days[:3], sum(days)) == (list(range(12)), [31, 28, 31], 365)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("timestamp", "%Y-%m-%dT%H:%M:%S+01:00"),
        ("Time", "%Y/%m/%d %H:%M"),
        ("Datum", "%d.%m.%Y %H:%M"),
        ("Date Time", "%m/%d/%y %I:%M:%S %p"),
        ("Date,Time", "%d-%b-%Y,%H:%M:%S"),
        ("Datum,Uhrzeit", "%d.%m.%Y,%H:%M:%S"),
        ("记录时间", "%Y年%m月%d日 %H:%M"),
    ],
)
@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
def test_a_dated_log(tmp_path, header, form, step):
    text = lines(f"{header},Temp (°C),RH (%)", *((when.strftime(form), celsius, 50) for when, celsius in LOG[::step]))
    assert climate_of(write(tmp_path, text)) == ([celsius for _, celsius in LOG], [0.5] * 730, [])


def test_a_log_in_seconds_since_1970(tmp_path):
    text = lines("timestamp,Celsius(°C),Dew point(°C)", *((int(when.timestamp()), c, 3) for when, c in LOG))
    assert climate_of(write(tmp_path, text)) == ([celsius for _, celsius in LOG], [0.5] * 730, [])


def test_the_mean_serves_where_the_maximum_is_given_too(tmp_path):
    text = lines("Month,Max temp (°C),Mean temp (°C)", *((m + 1, m + 5, m) for m in range(12)), "Year,10.5,5.5")
    assert climate_of(write(tmp_path, text))[0] == list(range(12))


def test_a_log_in_a_workbook(tmp_path):
    book = Workbook()
    for row in [("Date", "Temp (°C)"), *((when.replace(tzinfo=None), celsius) for when, celsius in LOG)]:
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    assert climate_of(tmp_path / "log.xlsx") == ([celsius for _, celsius in LOG], [0.5] * 730, [])


def test_elapsed_time_is_not_taken_for_durations(tmp_path):
    text = lines("time_h,temp_C", (0, 10), (24, 20), (48, "-"), (72, 30), (96, 15))
    assert climate_of(write(tmp_path, text)) == ([10, 20, 30, 15], [1, 2, 1, 1], ["short-climate"])


def test_dates_shown_as_a_spreadsheet_counts_them(tmp_path):
    text = lines("Date,temp_C", (45000, 10), (45000.5, 20), (45001, 30))
    assert climate_of(write(tmp_path, text))[:2] == ([10, 20, 30], [0.5] * 3)


def test_a_long_gap_is_reported(tmp_path):
    text = lines("date,temp_C", *((when.isoformat(), celsius) for when, celsius in LOG[:300] + LOG[500:]))
    assert climate_of(write(tmp_path, text))[2] == ["climate-gap"]


def test_the_user_picks_one_of_several_sensors(tmp_path):
    path = write(tmp_path, lines("duration_d,Temp 1 (°C),Temp 2 (°C)", (200, 10, 12), (165, 20, 22)))
    with pytest.raises(InputError, match="--column climate="):
        climate_of(path)
    assert climate_of(path, roles={"Temp 2 (°C)": "climate"})[0] == [12, 22]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lines("season,temperature,duration_d", *SEASONS), "--unit climate=C"),
        (lines("season,temperature_C,duration", *SEASONS), "--unit duration=h"),
        (lines("season,temperature_C", *(row[:2] for row in SEASONS)), "how long each temperature lasts"),
        (lines("season,temperature_C,duration_d", *SEASONS, "fault,-999,1"), "row 6.*cannot be right"),
        (lines("season,temperature_C,duration_d", *SEASONS, "heatwave,40,"), "row 6.*is empty"),
        (lines("season,temperature_C,duration_d", *SEASONS, "heatwave,-,9"), "row 6.*no temperature"),
        (lines("time_d,temp_C", (30, 5), (90, 15), (245, 25)), '"duration" or "elapsed"'),
        (lines("date,temp_C", *((f"01/{month:02}/2023", 5) for month in range(1, 13))), "day or the month first"),
        (lines("date,temp_C", ("2023-01-01", 5), ("2023-02-30", 5), ("2023-03-01", 5)), "row 3.*not a date"),
    ],
)
def test_unclear_climates_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=f"lab.csv.*{message}"):
        climate_of(write(tmp_path, text))


def test_a_file_without_a_table_gets_advice_for_a_climate(tmp_path):
    with pytest.raises(InputError, match="--column climate=HEADER"):
        climate_of(write(tmp_path, "Date,Temperature (°C)\n"))


DAILY = [(f"{START + timedelta(days=day):%Y-%m-%d}", 10 + day % 12) for day in range(365)]


def test_tx_and_tn_are_the_daily_extremes_but_not_after_a_town(tmp_path):
    expected = ([celsius for _, celsius in DAILY], [1] * 365, [])
    extremes = lines("Date,TX (°C),TN (°C)", *((date, celsius + 5, celsius - 5) for date, celsius in DAILY))
    assert climate_of(write(tmp_path, extremes)) == expected
    assert climate_of(write(tmp_path, lines("Date,Temp Nashville TN (°C)", *DAILY))) == expected


def test_an_alarms_limits_are_no_warmer_sensor(tmp_path):
    text = lines("Date,Temp (°C),Upper (°C),Lower (°C)", *((*row, 30, 2) for row in DAILY))
    assert climate_of(write(tmp_path, text)) == ([celsius for _, celsius in DAILY], [1] * 365, [])


def test_garbled_headers_are_shown_with_the_option_that_mends_them(tmp_path):
    path = write(tmp_path, lines("日付,気温(℃)", *DAILY), "euc-jp")
    with pytest.raises(InputError, match="--encoding euc-jp"):
        climate_of(path)
    assert climate_of(path, encoding="euc-jp")[0] == [celsius for _, celsius in DAILY]


@pytest.mark.parametrize("at", [0, 100, 364])
@pytest.mark.parametrize(("text", "codes"), [("about 18.0", ["not-read"]), ("Door open", [])])
def test_text_in_place_of_a_logged_temperature_is_reported(tmp_path, at, text, codes):
    rows = [(date, text if day == at else celsius) for day, (date, celsius) in enumerate(DAILY)]
    _, log = climate_and_log(write(tmp_path, lines("Date,Temp (°C)", *rows)), Hints())
    assert [code for code, _ in log.warnings] == codes
    assert any(f"left out in row {at + 2}" in str(fact) for facts in log.facts.values() for fact in facts)


def test_text_in_place_of_a_months_temperature_is_reported(tmp_path):
    text = lines("Month,Temp (°C)", *zip(MONTHS, ["about 18.0", *range(11)], strict=True))
    assert "not-read" in climate_of(write(tmp_path, text))[2]
