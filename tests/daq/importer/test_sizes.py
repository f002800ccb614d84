"""Files that are too large or damaged are refused before they can fill the memory."""

import pytest

from config.errors import InputError
from daq.services.importer.cells import sheet
from tests.daq.importer.lab import study_of, write


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2\n" * (sheet.MAX_ROWS + 1), "more than 600,000 rows"),
        ("1," * sheet.MAX_COLUMNS + "1\n", "more than 500 columns"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "is damaged"),
        (b"PK\x03\x04 and no more", "not an Excel workbook"),
    ],
    ids=["rows", "columns", "xls", "damaged"],
)
def test_files_too_large_or_of_another_kind(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        study_of(write(tmp_path, text))
