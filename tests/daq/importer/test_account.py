"""Every number in a file has a role, or the user is asked about it."""

from collections import Counter
from statistics import stdev

import pytest

from daq.services.importer.account import CellRole
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog
from daq.services.importer.limits import parse_limit
from daq.services.importer.questions import Question
from daq.services.importer.study import read_study
from tests.daq.importer.lab import lines, study_of, write
from tests.daq.importer.scattered import KEYS, PLACES, SET, Outcome, mean, readings, sets
from tests.daq.importer.spreadsheets import write_xlsx

PLAIN = lines(f"{KEYS},{SET}", *readings())


def roles_of_numbers(account, columns):
    (sheet,) = account.sheets
    uses = (
        account.use_of(sheet, row.number, at)
        for row in sheet.rows
        for at in columns
        if str(row.cell(at)).replace(".", "").isdigit()
    )
    return Counter(use and use.role for use in uses)


def test_each_number_on_a_sheet_with_notes_and_summaries_has_its_role(tmp_path):
    rows = [("Order:", 4711), (), ("Temperature (°C)", "Time (d)", "Specimen", SET, "Hardness (Shore A)")]
    for place in PLACES:
        values = sets(*place)
        rows += [(*place, number, value, 70 + number) for number, value in enumerate(values, 1)]
        rows += [(None, None, "Mean", mean(values)), (None, None, "Hajonta", round(stdev(values), 2))]
    rows += [(), ("Checked by:", "Li", 2024)]
    account = study_of(write_xlsx(tmp_path / "lab.xlsx", {"Data": rows})).log.account
    assert roles_of_numbers(account, (0, 1)) == {CellRole.CONDITION: 90, CellRole.HEADER: 1}
    assert roles_of_numbers(account, (2,)) == {CellRole.IDENTITY: 45, CellRole.HEADER: 1}
    assert roles_of_numbers(account, (3,)) == {CellRole.READING: 45, CellRole.SUMMARY: 30}
    assert roles_of_numbers(account, (4,)) == {CellRole.LEFT_OUT: 45}
    assert list(account.numbers_without_role()) == []


def test_the_cells_that_a_question_is_about_are_marked(tmp_path):
    log = ImportLog()
    with pytest.raises(Question):
        read_study(write(tmp_path, PLAIN + "100,56,-999\n"), [parse_limit("set=30%")], Hints(), log)
    assert log.account.use_of(log.account.sheets[0], 47, 2).role is CellRole.QUESTION


def test_numbers_outside_any_table_are_asked_about(tmp_path):
    asked = Outcome(write(tmp_path, lines((12.5, 13.1, 14.2, 15.1, 16), "Test 4") + PLAIN))
    assert asked.answering("ignore").readings == readings()


@pytest.mark.parametrize("header", ["Vara", ""], ids=["unknown header", "no header"])
def test_a_column_that_may_hold_more_readings_is_asked_about(tmp_path, header):
    text = lines(SET, f"{KEYS},1,2,3,{header}", *((*place, *sets(*place, count=4)) for place in PLACES))
    asked = Outcome(write(tmp_path, text))
    assert asked.answering("reading=").readings == readings(count=4)
    assert asked.answering("ignore=").readings == readings()


def test_a_table_of_an_unnamed_quantity_is_asked_about(tmp_path):
    asked = Outcome(write(tmp_path, lines(f"{KEYS},1,2,3", *((*place, *sets(*place)) for place in PLACES))))
    assert asked.answering("--quantity set").readings == readings()


def test_a_property_under_an_unknown_header_is_asked_about(tmp_path):
    asked = Outcome(write(tmp_path, lines(f"{KEYS},Puristuma (%)", *readings())))
    assert asked.answering("set=Puristuma").readings == readings()
