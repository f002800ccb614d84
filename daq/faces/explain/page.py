"""An explanation as one HTML page."""

from pathlib import Path

from daq.faces.explain.grid import Explanation
from daq.faces.explain.legend import LOOKS
from daq.faces.report.page import templates
from daq.services.importer.cells.sheet import column_letter


def write_explained_page(path: Path, explanation: Explanation) -> None:
    reasons = (reason for grid in explanation.grids for reason in grid.reasons)
    parts = (
        templates("daq.faces.explain")
        .get_template("explanation.html")
        .generate(
            explanation=explanation,
            classes={look: role or "none" for role, look in LOOKS.items()},
            numbers={reason: number for number, reason in enumerate(reasons)},
            column_letter=column_letter,
        )
    )
    with path.open("w", encoding="utf-8", errors="replace") as file:  # a file's name may hold undecodable bytes
        file.writelines(parts)
