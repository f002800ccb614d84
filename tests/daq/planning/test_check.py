import re
import time
from datetime import UTC, datetime, timedelta

import icalendar
import pytest
from typer.testing import CliRunner

from config.document import Document
from config.errors import InputError
from config.examples import starter_bench
from config.hours import WorkingHours
from config.setup import check_plan
from daq.cli import app
from daq.rules.forecast import forecast
from daq.rules.timeline import Timeline
from daq.services.planning.staffing import Staffing
from daq.services.planning.start import read_start
from tests.daq.rehearsal import cycle, small_plan, staged

DAILY = small_plan({"70C": ("70 °C", ["1410 min", "2820 min", "4230 min", "5640 min"])})  # a day, with the bench
EVERY_DAY = '[working_hours]\ndays = "Mon-Sun"\nfrom = "{}"\nto = "{}"\n'


@pytest.fixture
def berlin(monkeypatch):
    if not hasattr(time, "tzset"):
        pytest.skip("this system cannot change one process's time zone")
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        yield
    time.tzset()


def write(path, plan=DAILY, more="", edit=lambda bench: bench):
    path.mkdir(exist_ok=True)
    (path / "plan.toml").write_text(plan, encoding="utf-8")
    (path / "bench.toml").write_text(edit(starter_bench(check_plan(Document("", plan)))) + more, encoding="utf-8")
    return path


def check(path, *options):
    result = CliRunner().invoke(app, ["check", str(path), *options], env={"COLUMNS": "80"}, catch_exceptions=False)
    assert result.exit_code == 0
    return result


def rows(result):
    return [" ".join(line.split()) for line in result.stdout.splitlines() if re.match(r"\w{3} \d\d \w{3} \d", line)]


def words(text):
    return " ".join(text.split())


def events(path):
    calendar = icalendar.Calendar.from_ical((path / "calendar.ics").read_bytes())
    assert not any(component.errors for component in calendar.walk())
    return calendar.walk("VEVENT")


def test_a_weekend_is_out_of_hours_and_a_better_start_is_offered(tmp_path):
    result = check(write(tmp_path), "--start", "2099-01-08 08:00")  # a Thursday
    assert ["out of hours" in row for row in rows(result)] == [False, False, True, True, False]
    assert "Hands-on time: 1.3 h in 15 visits" in result.stdout
    offered = re.search(r'--start "(.+)"', result.stdout)[1]
    assert offered == "2099-01-12 08:00"
    assert "out of hours: none" in check(tmp_path, "--start", offered).stdout


def test_an_inspection_that_begins_in_hours_may_end_outside(tmp_path):
    result = check(write(tmp_path, more=EVERY_DAY.format("08:00", "09:15")), "--start", "2099-01-05 07:45")
    assert rows(result)[0].endswith("out of hours (condition)")
    assert rows(result)[1].endswith("out of hours (measure)")


def test_holidays_and_round_the_clock_working(tmp_path):
    write(tmp_path, more=EVERY_DAY.format("00:00", "24:00") + "holidays = [2099-01-09]\n")
    result = check(tmp_path, "--start", "2099-01-05 22:27")  # so that measuring runs through midnight
    assert ["out of hours" in row for row in rows(result)] == [False, False, False, True, True]


@pytest.mark.parametrize(
    ("start", "times", "outside"),
    [
        ("2027-03-25 08:00", ["09:00", "09:01", "10:02", "10:02"], [False, False, True, True]),
        ("2027-10-28 08:00", ["09:00", "09:01", "08:02", "08:02"], [False, False, True, True]),
    ],
)
def test_a_change_of_the_clocks_moves_the_wall_time(tmp_path, berlin, start, times, outside):
    listed = rows(check(write(tmp_path, more=EVERY_DAY.format("08:30", "10:00")), "--start", start))[1:]
    assert [row.split()[3] for row in listed] == times
    assert ["out of hours" in row for row in listed] == outside
    taken_out = [event.start for event in events(tmp_path) if "take out" in event["SUMMARY"]]
    assert abs(taken_out[2] - taken_out[1] - timedelta(days=1)) < timedelta(minutes=1)


def test_only_visits_that_overlap_collide(tmp_path):
    groups = {"A": ("70 °C", ["4 h", "20 h"]), "B": ("80 °C", ["4 h", "30 h"]), "C": ("90 °C", ["250 min"])}
    plan = small_plan(groups).replace('rest = "10 min"', 'rest = "1 h"')
    listed = rows(check(write(tmp_path, plan, EVERY_DAY.format("00:00", "24:00"))))[3:]
    assert [row.partition("collides with ")[2] for row in listed] == ["B", "A", "", "", ""]


def test_no_start_is_better_than_the_one_offered(berlin):
    plan, hours = check_plan(Document("", small_plan())), WorkingHours()
    now = datetime(2027, 3, 24, 9, 7, tzinfo=UTC)

    def outside(start):
        return sum(bool(each.out_of_hours) for each in Staffing(forecast(Timeline(plan), start), hours).bookings())

    best = Staffing(forecast(Timeline(plan), now), hours).best_start(now, now)
    hourly = [(now.replace(minute=0) + timedelta(hours=n)).astimezone() for n in range(1, 168)]
    staffed = [start for start in hourly if start.weekday() < 5 and 8 <= start.hour < 17]
    assert best.out_of_hours == outside(best.at) <= min(map(outside, staffed)) < max(map(outside, staffed))


@pytest.mark.parametrize(
    ("written", "utc"),
    [
        ("2027-03-29 08:00", "2027-03-29 06:00"),
        ("2027-03-26T08:00:00", "2027-03-26 07:00"),
        ("2027/3/26 2:30 pm", "2027-03-26 13:30"),
        ("2027年3月26日 ９：００", "2027-03-26 08:00"),
        ("2027-03-26", "2027-03-26 07:00"),
        ("2027-03-26T08:00Z", "2027-03-26 08:00"),
        ("'Monday 9:15'", "2027-03-29 07:15"),
        ("wed", "2027-03-31 06:00"),
        ("09:00", "2027-03-25 08:00"),
        ("14:00", "2027-03-24 13:00"),
    ],
)
def test_a_start_as_people_type_it(berlin, written, utc):
    start = read_start(written, datetime(2027, 3, 24, 10, tzinfo=UTC), WorkingHours())
    assert f"{start:%Y-%m-%d %H:%M}" == utc


@pytest.mark.parametrize("written", ["", "03/04/2027", "2027-02-30", "soon", "0001-01-01", "2027-03-28 02:30", "8"])
def test_an_ambiguous_start_is_refused(berlin, written):
    with pytest.raises(InputError, match="--start"):
        read_start(written, datetime(2027, 3, 24, 10, tzinfo=UTC), WorkingHours())


def test_the_calendar_file_keeps_names_as_text_and_its_uids(tmp_path):
    name, group = r"a;b,c\n END:VEVENT [red]", "丁腈橡胶密封圈" * 5
    write(tmp_path, small_plan({group: ("70 °C", ["4 h", "9 h"])}, name=name, chamber="烘箱"))
    result = check(tmp_path, "--start", "2099-01-05 08:00")
    assert name in result.stdout
    raw, before = (tmp_path / "calendar.ics").read_bytes(), events(tmp_path)
    assert all(len(line) <= 75 and b"\n" not in line and line.decode() for line in raw.split(b"\r\n")[:-1])
    assert before[0]["SUMMARY"] == f"{group} baseline: clamp for conditioning ({name})"
    assert before[0].start == datetime(2099, 1, 5, 8).astimezone()
    assert all(event.end > event.start and event["DTSTAMP"] for event in before)
    check(tmp_path, "--start", "2099-01-06 08:00")
    after = events(tmp_path)
    assert len({event["UID"] for event in before}) == 9
    assert [event["UID"] for event in after] == [event["UID"] for event in before]
    assert after[4].start - before[4].start == timedelta(days=1)


def test_two_campaigns_of_one_plan_share_no_uid(tmp_path):
    for name in "ab":
        check(write(tmp_path / name))
    assert {event["UID"] for event in events(tmp_path / "a")}.isdisjoint(e["UID"] for e in events(tmp_path / "b"))


def test_a_calendar_that_cannot_be_written_does_not_fail_the_check(tmp_path):
    (write(tmp_path) / "calendar.ics").mkdir()
    assert "cannot be written" in words(check(tmp_path).stderr)
    with pytest.raises(InputError, match=r"does not end in \.ics"):
        check(tmp_path, "--ics", str(tmp_path / "plan.toml"))


def test_a_campaign_under_way_shows_what_is_done_and_offers_no_start(tmp_path):
    with staged(tmp_path, DAILY) as stage:
        stage.play_until_in("70C", stay=1)
        result = check(tmp_path)
        with pytest.raises(InputError, match="has begun"):
            check(tmp_path, "--start", "Mon")
    assert [row.endswith("done") for row in rows(result)] == [True, True, False, False, False]
    assert "still to come: 0.8 h in 9 visits" in result.stdout
    assert "start" not in result.stdout.replace(str(tmp_path), "")


def test_a_rig_needs_no_operator(tmp_path):
    with staged(tmp_path, small_plan(rig=True)):
        result = check(tmp_path)
    assert "No operator is needed" in result.stdout
    assert "out of hours" not in result.stdout
    assert len(events(tmp_path)) == 12


def test_a_controller_of_whole_minutes_gives_another_rate(tmp_path):
    plan = small_plan({"C": (cycle(-15, 50, 15), ["8 h"])})
    write(tmp_path, plan, edit=lambda bench: bench.replace("watlow-f4", "espec").replace("address = 1\n", ""))
    assert "C -15 to 50 °C 4 172 4 60 16.2 (plan: 15)" in words(check(tmp_path).stdout)


def test_a_bad_address_is_refused_with_its_table(tmp_path):
    write(tmp_path, edit=lambda bench: bench.replace('\nport = "COM3"', '\ntcp = "127.0.0.1"'))
    with pytest.raises(InputError, match=r"bench.toml: tcp: .*\nSee the table \[chambers.oven-70C\]"):
        check(tmp_path)


def test_unset_variables_and_lapsing_calibrations_are_mentioned(tmp_path, monkeypatch):
    monkeypatch.setenv("SEAL_SET", "json://127.0.0.1")
    monkeypatch.delenv("SEAL_UNSET", raising=False)
    write(tmp_path, more='calibration_due = 2099-01-07\n[notify]\nchannels = ["SEAL_SET", "SEAL_UNSET"]\n')
    said = words(check(tmp_path, "--start", "2099-01-05").stderr)
    assert "SEAL_UNSET" in said and "SEAL_SET" not in said
    assert "[gauges.thickness] runs out on 2099-01-07, before the campaign ends on 2099-01-09" in said
    assert "calibration" not in check(tmp_path, "--start", "2098-12-01").stderr


def test_a_long_calendar_is_cut_on_the_screen_and_whole_in_the_file(tmp_path):
    result = check(write(tmp_path, small_plan({"70C": ("70 °C", [f"{n} d" for n in range(1, 221)])})))
    assert len(rows(result)) == 200
    assert (tmp_path / "calendar.ics").read_bytes().count(b"BEGIN:VEVENT") == 3 * 221
