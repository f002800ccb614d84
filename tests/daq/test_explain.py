"""`analyse --explain`: the table written back with each cell's role."""

import json
import re

import pytest
from openpyxl import Workbook, load_workbook

import sealbench
from daq.faces.explain.files import write_explanation
from daq.faces.explain.grid import CLIMATE_ROWS, explanation_of
from daq.faces.explain.legend import LOOKS
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.files import read_sheets
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog
from daq.text.message import verbatim
from tests.daq.importer.lab import MEANS, lines, write

ASKED = "--at 25C --limit set=30% --method kinetic"
TABLE = lines("temperature_C,time_d,compression_set", *MEANS)
AWKWARD = ("=1+1", "<script>alert(1)</script>", "<r>rich</r>", "http://127.0.0.1/")


def log_of(path):
    log = ImportLog()
    log.account.sheets = read_sheets(path, Hints())
    return log


@pytest.fixture
def marked(tmp_path):
    """A title, an empty row and a table, whose cell C5 is asked about and whose D4 has no role."""
    log = log_of(write(tmp_path, lines("Title", "", "days,a,b", "7,5.2,5.3,99", "14,7.1,0", AWKWARD)))
    (sheet,) = log.account.sheets
    log.account.mark_row(sheet, sheet.rows[1], Use(CellRole.HEADER, verbatim("a header")))
    log.account.mark(sheet, [4, 5], 0, Use(CellRole.CONDITION, verbatim("time")))
    for column in (1, 2):
        log.account.mark(sheet, [4, 5], column, Use(CellRole.READING, verbatim("set")))
    log.account.mark(sheet, [5], 2, Use(CellRole.QUESTION, verbatim("<b>zero</b>")))
    return log


def test_cells_of_one_reason_are_counted_and_joined(marked):
    (grid,) = explanation_of(marked).grids
    assert [(each.role, each.count, each.cells) for each in grid.reasons] == [
        (CellRole.QUESTION, 1, "C5"),
        (None, 1, "D4"),
        (CellRole.READING, 3, "B4:C4, B5"),
        (CellRole.CONDITION, 2, "A4:A5"),
        (CellRole.HEADER, 3, "A3:C3"),
    ]


def test_the_workbook_has_the_question_first_and_each_cell_in_its_place(marked, tmp_path):
    write_explanation(tmp_path / "out.xlsx", explanation_of(marked, "Is the zero a reading?"))
    key, sheet = load_workbook(tmp_path / "out.xlsx")
    assert key["A1"].value == "Is the zero a reading?"
    assert ("Reading", 3) in [row[:2] for row in key.values]
    assert [sheet[at].value for at in ("A1", "A2", "B4", "D4")] == ["Title", None, "5.2", "99"]
    for at, role in {"B4": CellRole.READING, "C5": CellRole.QUESTION, "D4": None}.items():
        assert "#" + sheet[at].fill.fgColor.rgb[2:] == LOOKS[role].fill
    assert [each.prompt for each in sheet.data_validations.dataValidation if "B5" in each] == ["set"]
    assert [(cell.value, cell.data_type) for cell in sheet[6]] == [(text, "s") for text in AWKWARD]


def test_the_page_leads_from_each_cell_to_its_reason_and_shows_text_as_text(marked, tmp_path):
    write_explanation(tmp_path / "out.html", explanation_of(marked, "Is the zero a reading?"))
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    number = re.search(r'<td class="question" data-why="(\d+)">0<', page)[1]
    assert re.search(f'id="why-{number}".*&lt;b&gt;zero', page)
    assert '<td colspan="4">Title<' in page
    assert page.index("Is the zero a reading?") < page.index("<h1>")
    assert "&lt;script&gt;alert" in page and "<script>alert" not in page


def test_the_roles_differ_without_their_colours():
    styles = {(look.ink == "#FFFFFF", *look[look._fields.index("bold") :]) for look in LOOKS.values()}
    assert len(styles) == len(LOOKS) == len(CellRole) + 1


def test_each_sheet_keeps_its_numbers_and_a_long_climate_is_cut(tmp_path):
    book = Workbook()
    book.active.title = "Key"
    book.active["B2"] = 0.25
    book.active["B2"].number_format = "0%"
    book.save(tmp_path / "lab.xlsx")
    climate = log_of(write(tmp_path, lines(*[(1, 20)] * (CLIMATE_ROWS + 7)), name="history.csv"))
    explanation = explanation_of(log_of(tmp_path / "lab.xlsx"), climate_logs=[climate])
    assert (explanation.counts, explanation.grids[1].rows_not_shown) == ({None: 1}, 7)
    del explanation.grids[1].rows[1:]
    write_explanation(tmp_path / "out.xlsx", explanation)
    written = load_workbook(tmp_path / "out.xlsx")
    assert written.sheetnames == ["Key", "history (2)", "Key (2)"]
    assert (written["Key"]["B2"].value, written["Key"]["B2"].number_format) == (25, 'General" %"')


def test_alone_it_names_the_table_and_its_result_is_no_table(run, tmp_path):
    table, explained = write(tmp_path, TABLE), tmp_path / "lab-explained.xlsx"
    for _ in range(2):
        status, out, err = run(ASKED + " --json --explain", table)
        assert (status, err, json.loads(out)["file"]) == (0, "", str(table))
    assert load_workbook(explained)["lab"]["A1"].value == "temperature_C"
    status, _, err = run(ASKED, explained)
    assert status == 2 and "was written by --explain" in err


@pytest.mark.parametrize(
    ("text", "options"), [(TABLE.replace("time_d", "time"), ASKED), (TABLE, "--limit set=30%")], ids=["unit", "storage"]
)
def test_it_is_written_when_the_analysis_stops(run, tmp_path, text, options):
    status, out, err = run(options + " --explain", write(tmp_path, text))
    assert (status, out) == (2, "")
    assert load_workbook(tmp_path / "lab-explained.xlsx").worksheets[0]["A1"].value == err.splitlines()[0]


def test_no_file_of_the_user_is_replaced(run, tmp_path):
    table = tmp_path / "lab.xlsx"
    Workbook().save(table)
    page = write(tmp_path, "<p>mine</p>", name="mine.html")
    before = table.read_bytes()
    for out, reason in {table: "did not write it", page: "did not write it", tmp_path / "x.csv": ".xlsx or"}.items():
        status, _, err = run(ASKED + " --explain", out, table)
        assert status == 2 and reason in err
    assert (table.read_bytes(), page.read_text()) == (before, "<p>mine</p>")


def test_python_explains_a_table_and_a_refusal(tmp_path):
    sealbench.read_table(write(tmp_path, TABLE), "set=30%").explain(tmp_path / "out.html")
    assert "compression_set" in (tmp_path / "out.html").read_text(encoding="utf-8")
    with pytest.raises(sealbench.InputError):
        sealbench.read_table(tmp_path / "lab.csv", "force=80%", explain=tmp_path / "out.html")
    assert 'class="problem"' in (tmp_path / "out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("storage", ["--climate", "--at 25C --history"])
def test_twin_channels_are_shown_when_asked_about_and_each_answer_works(run, tmp_path, storage):
    logger = lines("Date,Temp (°C),Temp (°C)", *((f"2023-{month:02}-15", 20, 30) for month in range(1, 13)))
    asked = f"--limit set=30% --method kinetic --json {storage}"
    files = write(tmp_path, logger, name="logger.csv"), write(tmp_path, TABLE)
    status, _, err = run(asked, *files, "--explain", tmp_path / "out.xlsx")
    key, shown, _ = load_workbook(tmp_path / "out.xlsx")
    assert (status, shown["C13"].value) == (2, "30")
    assert ("Question", 24) in [row[:2] for row in key.values]
    assert any("Question" in row and any("B2:C13" in str(cell) for cell in row) for row in key.values)

    def result(*options):
        estimate = json.loads(run(asked, *options)[1])
        return estimate["life_years"], estimate["parameters"]

    answers = re.findall(r"give (--column) (climate=\w)", err)
    assert [column for _, column in answers] == ["climate=B", "climate=C"]
    for answer, other in zip(answers, (",30", ",20"), strict=True):
        alone = write(tmp_path, logger.replace(other, "").replace(",Temp (°C)", "", 1), name="alone.csv")
        assert result(*files, *answer) == result(alone, files[1])
    assert result(*files, *answers[0]) != result(*files, *answers[1])
