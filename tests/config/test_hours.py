from datetime import date, timedelta

import pytest

from config.document import Document, refuse_errors
from config.errors import InputError
from config.hours import WorkingHours


def hours(text):
    document = Document("bench.toml", text)
    found = document.validate(WorkingHours)
    refuse_errors(document)
    return found


def test_the_default_is_an_office_week():
    assert str(hours("")) == "Mon to Fri, 08:00 to 17:00"


@pytest.mark.parametrize(
    ("written", "days"),
    [
        ('"Monday to Friday"', (0, 1, 2, 3, 4)),
        ('"mon – thu, SAT"', (0, 1, 2, 3, 5)),
        ('"Sun-Thu"', (0, 1, 2, 3, 6)),
        ('["Tues", "Thurs"]', (1, 3)),
        ('"周一至周六"', (0, 1, 2, 3, 4, 5)),
    ],
)
def test_days_as_people_write_them(written, days):
    assert hours(f"days = {written}").days == days


@pytest.mark.parametrize("written", ['"16:30"', '"16.30"', '"4:30 PM"', '"１６：３０"', "16:30:00", '"16h30"'])
def test_times_as_people_write_them(written):
    assert hours(f"to = {written}").closes == timedelta(hours=16, minutes=30)


def test_holidays():
    assert hours('holidays = [2027-01-01, "2027/5/1"]').holidays == (date(2027, 1, 1), date(2027, 5, 1))


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ('days = "T"', "Mon-Fri"),
        ("days = []", "at least one day"),
        ('days = "Mon-"', "Mon-Fri"),
        ("from = 8", "08:00"),
        ('to = "24:30"', "17:30"),
        ('to = "5:00"', "24-hour clock"),
        ('from = "18:00"', "24-hour clock"),
        ('holidays = ["01/05/2027"]', "year first"),
    ],
)
def test_a_doubtful_value_is_refused_with_its_cure(line, cure):
    with pytest.raises(InputError, match=cure):
        hours(line)
