"""The product's source files, for tests that read the code."""

from functools import cache
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGES = ("analysis", "config", "daq", "drivers", "sealbench", "simulators")


@cache
def source_files():
    """Their texts, by their paths from the root."""
    files = (file for package in PACKAGES for file in sorted((ROOT / package).rglob("*.py")))
    return {file.relative_to(ROOT): file.read_text(encoding="utf-8") for file in files}
