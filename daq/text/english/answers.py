"""Saved answers."""

ENGLISH = {
    "answers.heading": (
        "How sealbench is to read {table}, and later versions of it. Use this file with --answers.\n"
        "Each key is an option of `sealbench analyse`. You may edit or delete any but the first."
    ),
    "answers.about-columns": "A column with a letter counts only while that letter has this header.",
    "answers.about-rows": "A label is the text of one cell. A text is that of a whole row, wherever the row stands.",
    "answers.not-answers": "{path}: holds no saved answers. Name a file that --save-answers wrote.",
    "answers.other-format": (
        "{path}: this release reads only sealbench_answers = {known}. Upgrade sealbench, or save the answers again."
    ),
    "answers.in-file": "{path}: {error}",
    "answers.needs-label": 'give either label = "a cell\'s text" or text = "a whole row\'s text", and no row number',
    "answers.too-many": (
        "{table}: its answers would take more than {most:,} bytes, and were not saved. Name rows by a label, and not "
        "by their numbers."
    ),
    "answers.used": "from {file}: {options}",
    "answers.none": "nothing from {file}",
    "answers.in-use": "Settings {facts}.",
    "answers.unused": "saved, but about nothing in this table: {options}",
    "answers.column-moved": "{file}: {option} was not used, since the headers up to that column have changed.",
    "answers.rows-changed": (
        "{file}: the answer about the row {rows} was not used, since no row has that text now. Check how it was read.",
        "{file}: the answers about the rows {rows} were not used, since no rows have those texts now. Check how they "
        "were read.",
    ),
    "answers.rows-not-saved": (
        "The answer about {rows} was not saved, since the text alone does not tell it from other rows. Give it again "
        "next time."
    ),
}
