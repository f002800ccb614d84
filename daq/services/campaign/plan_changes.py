"""How one text of a plan differs from another."""

import difflib

from config.document import Document


def changed_lines(stored_text: str, edited: Document, most: int) -> list[str]:
    """Returns the lines that the edit removed (-) and added (+), indented.

    The list is empty if both mean the same.
    """
    if edited.data == Document("", stored_text).data:
        return []
    diff = difflib.unified_diff(stored_text.splitlines(), edited.text.splitlines(), n=0, lineterm="")
    without_heading = list(diff)[2:]
    return [f"  {line}" for line in without_heading if not line.startswith("@@")][:most]
