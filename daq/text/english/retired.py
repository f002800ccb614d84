"""Warnings that are no longer given, but that a campaign may have kept from the import of a table."""

ENGLISH = {
    "import.unheaded-numbers": (
        "Numbers without a header were not read (column {letters}). Add a header if they are readings."
    ),
    "import.unread-columns": "Not read, for a header unlike those of the other readings: {headers}.",
    "import.unread-labels": (
        "Rows at one temperature and time differ in column {header}, which was not used. If it names specimens, give "
        "--column specimen={header}. If it names different tests, split the file."
    ),
}
