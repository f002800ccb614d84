"""The options for reading a table: typed, saved, and applied to next month's file."""

import json
from dataclasses import replace

import pytest
from openpyxl import Workbook

import sealbench
from config.errors import InputError
from daq.cli.table_options import column_pairs, row_pairs, unit_pairs
from daq.services.analyse.answers.file import answers_text, read_answers
from daq.services.analyse.answers.fitting import Fit, Given
from daq.services.analyse.options import parse_hints
from daq.services.importer.hints import Hints
from tests.daq.importer.lab import MEANS, lines, write

ASKED = "--at 25C --limit set=30% --method kinetic"
HEADER = "temperature_C,time_d,compression_set"


@pytest.fixture
def fit(tmp_path):
    """Applies typed hints and the answers saved so far to a table, and saves them again."""
    saved = tmp_path / "answers.toml"

    def fit(*rows, climate=None, **typed):
        table = write(tmp_path, lines(*rows))
        climates = [climate and write(tmp_path, climate, name="climate.csv")]
        found = Fit(Given.of(Hints(**typed), saved if saved.exists() else None, climates), table)
        saved.write_text(answers_text(found.to_save()[0], table), encoding="utf-8")
        return found

    return fit


def test_a_header_or_label_may_hold_an_equals_sign():
    assert column_pairs(["ignore=mean (n=3)"]) == row_pairs(["ignore=mean (n=3)"]) == [("ignore", "mean (n=3)")]
    assert unit_pairs(["set (n=3)=%"]) == [("set (n=3)", "%")]


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ("--dates dym", "dmy"),
        ("--parallel lots", "specimens"),
        ("--row Spec=ignore", '--row ignore="Spec"'),
        ("--missing 0 --missing None", "not both"),
        ("--save-answers lab.csv", ".toml"),
    ],
)
def test_a_wrong_option_is_refused_with_its_cure(run, options, cure):
    status, _, err = run(f"{ASKED} {options} lab.csv")
    assert status == 2 and cure in err


def test_every_reading_option_comes_back_as_it_was_given(fit):
    awkward = 'a "b"\\\u00a0\n°'
    typed = parse_hints(
        columns=[("ignore", "Batch")],
        rows=[("ignore", "Spec")],
        units=[("Zeit (n=3)", "h")],
        missing=["0", awkward],
        **{"quantity": "set", "sheet": "Data", "decimal": "comma", "encoding": "cp1250", "cord": "0.1 in"},
        **{"spacer": 1.85, "parallel": "materials", "dates": "dmy", "start": "1.3.2025"},
    )
    table = (HEADER + ",Batch", *MEANS, "Spec")
    fit(*table, **vars(typed))
    assert fit(*table).hints == replace(typed, saved=frozenset({"Batch", "Spec"}))


def test_a_row_given_by_number_is_found_by_its_text(fit):
    fit(HEADER, *MEANS, rows={"3-4": "ignore"})
    texts = [" ".join(map(str, row)) for row in MEANS[1:3]]
    assert list(fit("A new title", HEADER, *MEANS[::-1]).hints.rows) == texts
    changed = fit(HEADER, *MEANS[2:])
    assert list(changed.hints.rows) == texts[1:] and texts[0] in str(changed.dropped[0])


@pytest.mark.parametrize("row", [MEANS[0], "12"], ids=["twin", "like a row's number"])
def test_a_row_that_its_text_does_not_single_out_is_not_saved(fit, row):
    answers, (note,) = fit(HEADER, row, *MEANS, rows={"2": "ignore"}).to_save()
    assert answers.rows == () and "row 2" in str(note)


@pytest.mark.parametrize(
    ("then", "now", "applies"),
    [
        ("a,b", "a,b,c", True),
        ("a,b", "c,b", True),
        ("a,b", "c,a,b", False),
        ("b,b", "b,b,c", True),
        ("b,b", "c,b,b", False),
        ("a,,c", "b,,c", False),
        ("a,b", "E,b", False),
    ],
)
def test_a_letter_applies_only_to_the_same_column(fit, then, now, applies):
    rows = [(*row, 1, 2) for row in MEANS]
    fit(f"{HEADER},{then}", *rows, roles={"E": "ignore"})
    found = fit(f"{HEADER},{now}", *rows)
    assert (found.hints.roles, len(found.dropped)) == (({"E": "ignore"}, 0) if applies else ({}, 1))


def test_rows_of_one_sheet_are_saved_without_its_title_and_its_name_stays_a_label(tmp_path):
    book = Workbook()
    for row in (["Trial"], HEADER.split(","), *MEANS):
        book.active.append(row)
    book.save(tmp_path / "lab.xlsx")
    typed = Hints(rows={"Sheet:1": "ignore", "Sheet:3": "ignore", "Sheet": "set"})
    answers, _ = Fit(Given(typed), tmp_path / "lab.xlsx").to_save()
    again = Fit(Given(Hints(), answers, tmp_path / "lab.toml"), tmp_path / "lab.xlsx")
    assert again.hints.rows == {" ".join(map(str, MEANS[0])): "ignore", "Sheet": "set"} and len(again.facts) == 1


def test_a_saved_header_is_never_taken_for_a_letter(fit):
    fit(HEADER + ",B", *((*row, 1) for row in MEANS), roles={"B": "ignore"})
    assert fit(HEADER, *MEANS).hints.roles == {}


def test_the_letter_of_a_climate_column_is_checked_in_the_climate_file(fit):
    seasons = "\n100,10,11\n265,20,21\n"
    fit(HEADER, *MEANS, climate="duration_d,in,out" + seasons, roles={"B": "climate"})
    assert fit(HEADER, *MEANS, climate="duration_d,in,out" + seasons).hints.roles == {"B": "climate"}
    assert fit(HEADER, *MEANS, climate="duration_d,out,in" + seasons).hints.roles == {}


def test_typed_options_overrule_saved_ones_and_update_them(fit):
    table = (HEADER + ",a,b,c,d,e", *((*row, 1, 2, 3, 4, 5) for row in MEANS))
    fit(*table, roles={"a": "specimen", "b": "ignore", "G": "ignore"}, units={"time": "h"}, missing=("none", "lost"))
    roles = {"c": "specimen", "d": "lot", "e": "ignore"}
    fit(*table, roles=roles, units={"time": "d"}, missing=("0",))
    hints = fit(*table).hints
    assert (hints.roles, hints.units, hints.missing) == (roles | {"b": "ignore"}, {"time": "d"}, ("lost", "0"))


def test_next_months_table_needs_no_answer_again(run, tmp_path):
    saved = tmp_path / "lab.toml"
    may = write(tmp_path, lines("temperature_C,Xyz,compression_set,Batch", *((*row, "x") for row in MEANS[1:])))
    assert (
        run(f"{ASKED} --json --column time=Xyz --unit time=d --column ignore=Batch --save-answers", saved, may)[0] == 0
    )
    plain = json.loads(run(ASKED + " --json", write(tmp_path, lines(HEADER, *MEANS), name="plain.csv"))[1])
    june = write(tmp_path, lines("temperature_C,Xyz,compression_set", *MEANS))
    assert json.loads(run(ASKED + " --json --answers", saved, june)[1])["life_years"] == plain["life_years"]
    shown = str(sealbench.read_table(june, "set=30%", answers=saved))
    assert "from lab.toml: --unit time=d, --column time=Xyz" in shown and "table: --column ignore=Batch" in shown


def test_a_refusal_names_the_saved_answers(run, tmp_path):
    saved = write(tmp_path, 'sealbench_answers = 1\n[units]\ntime = "h"', name="lab.toml")
    status, _, err = run(ASKED + " --answers", saved, write(tmp_path, lines(HEADER, *MEANS)))
    assert status == 2 and err.startswith("Settings from lab.toml: --unit time=h.")


def test_a_saved_answer_serves_a_climate_that_is_named_later(tmp_path):
    saved = write(tmp_path, 'sealbench_answers = 1\n[[columns]]\nrole = "climate"\nheader = "Shelf"', name="lab.toml")
    climate = write(tmp_path, "duration_d,Shelf (°C),Roof (°C)\n100,25,40\n265,25,50", name="climate.csv")
    table = sealbench.read_table(write(tmp_path, lines(HEADER, *MEANS)), "set=30%", answers=saved)
    in_climate, at_25 = (table.estimate(method="kinetic", **stored) for stored in ({"climate": climate}, {"at": 25}))
    assert in_climate.life_years == pytest.approx(at_25.life_years)


def test_a_plan_is_not_replaced_by_answers(run, tmp_path):
    plan = write(tmp_path, 'name = "mine"', name="plan.toml")
    status, _, err = run(ASKED + " --save-answers", plan, write(tmp_path, lines(HEADER, *MEANS)))
    assert (status, plan.read_text()) == (2, 'name = "mine"') and "did not write it" in err


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ('name = "a plan"', "holds no saved answers"),
        ("sealbench_answers = 2\nnew = 1", "Upgrade"),
        ('sealbench_answers = 1\nshet = "Data"', "line 2.*sheet"),
        ('sealbench_answers = 1\ndates = "day"', "dmy"),
        ('sealbench_answers = 1\n[[rows]]\nrole = "ignore"\nlabel = 12', "no row number"),
    ],
)
def test_a_wrong_file_of_answers_is_refused_by_name(tmp_path, text, cure):
    with pytest.raises(InputError, match=f"lab.toml.*{cure}"):
        read_answers(write(tmp_path, text, name="lab.toml"))
