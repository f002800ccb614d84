"""A table written back with the role of each cell."""

ENGLISH = {
    "explain.not-a-table": (
        "{path}: was written by --explain, to be looked at. Make any corrections in the table that it explains, and "
        "give that."
    ),
}
