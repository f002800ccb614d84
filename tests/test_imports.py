"""What import-linter cannot say. The layers themselves are in pyproject.toml."""

import re

from tests.source import source_files


def test_only_analysis_uses_its_private_modules():
    files = [file for file in source_files() if file.parts[0] != "analysis"]
    assert files
    assert [file for file in files if re.search(r"\banalysis(\.| import )_", source_files()[file])] == []


def test_the_product_imports_no_test():
    assert [file for file, text in source_files().items() if re.search(r"^ *(from|import) tests\b", text, re.M)] == []
