"""More readings than can be fitted are refused early, and points, summaries and materials do not count as more."""

import pytest

from analysis import _preparing
from config.errors import InputError
from daq.services.importer import size, study
from tests.daq.importer.lab import lines, study_of, write
from tests.daq.importer.scattered import KEYS, PLACES, SET, Outcome, readings, sets

EACH = [(*place, f"S{number}", value) for place in PLACES for number, value in enumerate(sets(*place), 1)]
MEANS = readings(count=1)
NAMED = lines(f"{KEYS},Specimen,{SET}", *EACH)


def test_the_limit_is_that_of_the_fit():
    assert size.MAX_READINGS == _preparing.MAX_READINGS


@pytest.mark.parametrize(
    "text",
    [
        NAMED,
        lines(f"{KEYS},{SET}", *readings()),
        lines(SET, "Time (d),70 °C,85 °C,100 °C", *((days, 1, 2, 3) for days in range(1, 16))),
    ],
    ids=["named", "unnamed", "wide"],
)
def test_far_too_many_are_refused_before_they_are_read(tmp_path, monkeypatch, text):
    monkeypatch.setattr(size, "MAX_READINGS", 20)
    monkeypatch.delattr(study, "checked_records")
    with pytest.raises(InputError, match=r"lab\.csv: has more than 20 readings.*Keep fewer"):
        study_of(write(tmp_path, text))


def test_one_too_many_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(size, "MAX_READINGS", len(EACH) - 1)
    with pytest.raises(InputError, match="more than 44 readings"):
        study_of(write(tmp_path, NAMED))


AT_THE_LIMIT = {
    "numbered points": lines(f"{KEYS},Point,{SET}", *((c, d, at, v) for c, d, v in MEANS for at in (1, 2, 3))),
    "lettered points": lines(f"{KEYS},Paikka,{SET}", *((c, d, f"P{at}", v) for c, d, v in MEANS for at in (1, 2, 3))),
    "repeated rows": lines(f"{KEYS},Specimen,{SET}", *((c, d, "A", v) for c, d, v in MEANS for _ in range(3))),
    "points across": lines(SET, f"{KEYS},P1,P2,P3", *((c, d, v, v, v) for c, d, v in MEANS)),
    "summaries": lines(
        f"{KEYS},Specimen,{SET}",
        *(row for c, d, v in MEANS for row in ((c, d, "Mean", v), (c, d, "SD", 0.4), (c, d, "Max", v + 1))),
    ),
    "materials": lines(f"{KEYS},Material,{SET}", *((c, d, m, v) for c, d, v in MEANS for m in ("NBR", "FKM", "EPDM"))),
}


@pytest.mark.parametrize("name", AT_THE_LIMIT)
def test_a_table_at_the_limit_is_read_however_many_numbers_it_has(tmp_path, monkeypatch, name):
    monkeypatch.setattr(size, "MAX_READINGS", len(MEANS))
    materials = Outcome(write(tmp_path, AT_THE_LIMIT[name])).materials
    assert list(materials.values()) == [MEANS] * (3 if name == "materials" else 1)


def test_a_table_that_fills_the_memory_is_refused_in_words(tmp_path, monkeypatch):
    def fill_the_memory(*_):
        raise MemoryError

    monkeypatch.setattr(study, "checked_records", fill_the_memory)
    with pytest.raises(InputError, match="does not fit in this PC's memory"):
        study_of(write(tmp_path, NAMED))
