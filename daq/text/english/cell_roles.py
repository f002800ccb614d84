"""Accounting for the cells of a lab's table: the reason for each role, the questions, and their answers."""

ENGLISH = {
    # Why a cell has its role
    "import.is-header": "a header",
    "import.is-note": "a title or a note",
    "import.is-text": "text that is not needed",
    "import.is-reading": "a reading of {name}",
    "import.is-baseline": "the baseline of a reading",
    "import.is-spacer": "the height that the seal was squeezed to",
    "import.is-condition": "gives the {role}",
    "import.is-summary": "named as a mean, a scatter, a count or a limit",
    "import.is-mean": "the mean of its neighbours",
    "import.is-median": "the median of its neighbours",
    "import.is-scatter": "the scatter of its neighbours",
    "import.is-extreme": "the least or the greatest of its neighbours",
    "import.is-sum": "the sum of its neighbours",
    "import.is-constant": "the same at every time, as a limit or a count is",
    "import.is-ignored": "left out by an option, or for another column that was chosen",
    "import.is-missing": "stands for no reading, as --missing says",
    "import.is-no-reading": "not a reading",
    "import.is-interval": "the time since the reading before; {header} adds these up",
    "import.is-running-number": "a running number",
    "import.is-other-property": "something else that was measured; no limit names it",
    "import.is-other-test": "the same quantity, measured in another way",
    "import.is-raw-value": "a value from which the column that was read is worked out",
    "import.is-not-needed": "not needed for this analysis",
    "import.is-no-factor": "the readings do not differ with it",
    "import.is-unaged-control": "called unaged, yet it has an ageing time",
    "import.row-has-no-reading": "its row has no reading that is used",
    "import.is-factor": "the readings differ with it",
    "import.is-parallel": "at the same temperature and time as others that are unlike it",
    "import.is-unlike-mean": "far from the mean beside it, so not one of its readings",
    "import.is-impossible-zero": "a zero that cannot have been measured",
    "import.is-placeholder": "may stand for no reading",
    # The log
    "import.ignored-rows": "{rows} (by --row)",
    "import.summary-columns": "{headers} ({why})",
    "import.zeros-left-out": ("1 zero (by --missing)", "{count:,} zeros (by --missing)"),
    "import.intervals-summed": "column {header}, in {unit}, added up for each oven and specimen",
    "import.titled-spacer": "{spacer_mm:g} mm, from a title",
    "import.the-headers": "the headers",
    "import.the-titles": "the titles or sheet names",
    # Warnings
    "import.inferred-summary-rows": (
        "Each number in {rows} is {why}, so they were left out. If they are specimens, say so with --row specimen=ROWS."
    ),
    "import.inferred-summary-columns": (
        "Each number under {headers} is {why}, so they were left out. If they are specimens, say so with --column "
        "reading=HEADER."
    ),
    "import.specimens-are-materials": (
        "Column {header} names different materials, not specimens of one. Each has its own life."
    ),
    "import.levels-set-apart": (
        "Readings that differ in {subject} ({names}) are taken for different materials or tests, and each has its own "
        "life. If they are specimens of one material, give --parallel specimens."
    ),
    "import.unlike-mean": (
        "{place}: this number and those like it are far from the mean that stands beside them. They are taken for its "
        "scatter or the like, and only the means were read."
    ),
    "import.impossible-zeros": (
        "1 zero ({rows}) cannot have been measured, going by the readings around it. It was left out, as standing for "
        "no reading. If it is a reading, give --missing none.",
        "{count:,} zeros ({rows}) cannot have been measured, going by the readings around them. They were left out, as "
        "standing for no reading. If they are readings, give --missing none.",
    ),
    "import.lost-specimens": (
        "{place}: {cell} stands in place of a reading. If specimens were lost because they had aged most, the life is "
        "too long."
    ),
    "import.other-tests": "Not read, since they give the quantity under another condition: {headers}.",
    "import.doubtful-levels": (
        "Readings that differ in {subject} ({names}) were pooled, though they age up to {per_cent:.0f} % apart. If "
        "they are different materials or tests, give --parallel materials."
    ),
    "import.doubtful-populations": (
        "Readings at one temperature and time were pooled, though they keep to two sets about {per_cent:.0f} % apart, "
        "such as {low} and {high}. If they are different materials, add a column material."
    ),
    # Questions
    "import.different-levels": (
        "{path}: readings at one temperature and time differ in {subject} ({names}), and age up to {per_cent:.0f} % "
        "apart. Different materials or tests must not be pooled."
    ),
    "import.separate-populations": (
        "{low} and {high}: readings at one temperature and time keep to two separate sets, about {per_cent:.0f} % "
        "apart. Different materials or tests must not be pooled: name them in a column material."
    ),
    "import.duplicate-columns": (
        "{place}: the columns {first} and {other} seem to hold the same thing at the same temperatures and times. "
        "Different tests, such as two recovery times, must not be pooled."
    ),
    "import.repeated-section": (
        "{place}: is under a new title or header, but repeats the temperature and time of row {row}."
    ),
    "import.zeros": "{place}: is zero, where the other readings suggest far more. There are such zeros in {rows}.",
    "import.placeholder": "{place}: {number} is far from every other reading.",
    "import.times-stand-still": "{place}: the readings go steadily on while the time in {header} does not.",
    "import.columns-disagree": "{place}: {first} and {other} both look like the {role}, but differ.",
    "import.unnamed-quantity": "{place}: the columns {headers} do not say what was measured. Name it in a title row.",
    "import.no-time": (
        "{place}: no ageing time was found for column {header}. The headers are {headers}. Add a column such as time_h."
    ),
    "import.no-temperature": (
        "{place}: no temperature, or more than one, was found for column {header}. The headers are {headers}. Add a "
        'column such as temperature_C, or write "90 °C" in the header or title.'
    ),
    "import.not-a-condition": "{place}: {cell} is not a number that can be used. Correct it.",
    "import.reading-without-time": "{place}: has a reading but no time. Fill it in.",
    "import.reading-without-temperature": "{place}: has a reading but no temperature. Fill it in.",
    "import.reading-without-specimen": "{place}: has a reading but no specimen. Fill it in.",
    "import.overlong-row": "{place}: has more numbers than there are headers.",
    "import.overlong-row-with-commas": (
        "{place}: has more numbers than there are headers. If it has decimal commas, save it with semicolons or tabs "
        "between the columns."
    ),
    "import.unexplained-columns": (
        "{place}: column {headers} has numbers that could be readings, but its header does not say of what, or at "
        "which temperature and time. Correct the header.",
        "{place}: the columns {headers} have numbers that could be readings, but their headers do not say of what, or "
        "at which temperature and time. Correct the headers.",
    ),
    "import.numbers-outside-tables": "{place}: has numbers that belong to no table. Give them a row of headers.",
    "import.no-such-row": "{path}: has no row {label}. Give --row a row's number, or the text of one of its cells.",
    # Answers, each of which follows "If"
    "import.are-materials": "each should have a life of its own",
    "import.are-specimens": "they are specimens of one material",
    "import.is-the-one": "{header} is the one to read",
    "import.block-is-the-one": "the block at {place} is the one to read",
    "import.stands-for-no-reading": "{number} stands for no reading",
    "import.was-measured": "it was measured",
    "import.it-is-no-reading": "it stands for no reading",
    "import.are-intervals": "each is the time since the reading before",
    "import.are-ages": "each is the whole ageing time",
    "import.it-holds": "{header} holds the {name}",
    "import.they-hold": "they hold {name}",
    "import.are-more-readings": "they are more readings",
    "import.are-something-else": "they are something else",
    "import.column-is-no-reading": "that column should not be read",
    "import.table-is-no-reading": "that table should not be read",
    "import.rows-are-no-readings": ("this row should not be read", "these {count:,} rows should not be read"),
    "import.scaled-unit": (
        "{place}: the unit {unit} has a factor in it. Multiply the numbers out, and head them with the plain unit."
    ),
    "import.only-the-first": "only the first at each temperature and time is a reading",
    "import.is-not-first": "not the first at its temperature and time, as --parallel first asks",
    "import.is-too-small": "a small fraction of its neighbours, as their scatter is",
    "import.is-unlike-specimen": "under an odd label, and does not vary as the specimens beside it do",
    "import.is-mean-of-others": "the mean of the readings in another block",
    "import.sheets-are-temperatures": "the sheets are named for their temperatures in °C",
    "import.pasted-twice": (
        "Nearly every reading stands twice with the same value, as in {place}. If the table was pasted twice, delete "
        "one copy: the bounds are too tight."
    ),
    "import.levels-in-own-ovens": (
        "The ovens differ in {subject} ({names}). If those are different materials or tests, one line through them "
        "means nothing: give --column material={reference}."
    ),
    "import.inferred-in-cells": (
        "{place}: of the numbers in this cell and those like it, one is {why}, so it was left out. If it is a "
        "specimen's, give each specimen a column."
    ),
    "import.intervals-as-ages": (
        "The times in column {reference} only ever grow, so each was taken for the whole age. If each is the time "
        "since the reading before, give --column interval={reference}. If not, --column time={reference} confirms it."
    ),
    "import.room-humidity": "the humidities of {low:g} to {high:g} %, which wander as those of a room do",
    "import.stands-apart": "it stands apart from the table, beyond an empty column",
    "import.unread-side-table": (
        "{place}: the numbers from column {letter} on stand apart from the table, and were not read. If they are "
        "readings, move them below the table, under headers of their own."
    ),
    "import.unheaded-parallels": (
        "{place}: columns with no label of their own were read as further specimens. If they are means or other "
        "summaries, give {options}."
    ),
}
