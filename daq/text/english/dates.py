"""Dates in a lab's tables, and the ageing times that they give."""

ENGLISH = {
    # The order of day, month and year
    "dates.dmy": "day, month, year",
    "dates.mdy": "month, day, year",
    "dates.ymd": "year, month, day",
    "dates.span": "{first} to {last}",
    "dates.span-in-order": "{span} ({order})",
    "dates.span-swapped": "{span} (with day and month changed back where the spreadsheet swapped them)",
    "import.not-a-date": "{place}: {cell} is not a date. Write it like 2024-01-31 14:00.",
    "dates.mixed": "{place}: {cell} is not written like the other dates. Write them all alike, as in 2024-01-31.",
    "dates.which-order": "{place}: {cell} could have the day or the month first, or the year.",
    "dates.they-run": "the dates run from {span}",
    "dates.order-impossible": "{place}: these dates cannot be read as --dates {order} says. They are read as {span}.",
    "dates.order-unlikely": "{place}: as --dates says, these dates run from {used}. More likely is {span}.",
    # Ageing times
    "dates.ages": "from {first} to {last}, {span}",
    "dates.given-start": "--start",
    "dates.titled-start": "the start in the title",
    "dates.unaged-start": "the date of the unaged rows",
    "dates.use-age": "a date that gives the ageing time",
    "dates.stays-added": "successive stays in the oven are added up",
    "dates.long-pause": (
        "{place}: this stay begins {days:.3g} days after the one before ended, and is added to it. If it is that of a "
        "fresh specimen, name the specimens in a column."
    ),
    "dates.stays-overlap": (
        "{place}: goes into the oven before it came out, though its other stays follow one another. Correct the date, "
        "or name the specimens in a column if they are different ones."
    ),
    "dates.no-date-out": (
        "{place}: {header} says when ageing began, but no column says when it ended. Add a column Date out."
    ),
    "dates.which-columns": "{place}: it is not clear which of the dates {headers} give the ageing time.",
    "dates.aged-between": "the seals aged from {first} to {last}",
    "dates.aged-until": "they aged from the start to {last}",
    "dates.bad-start": "--start {start}: is not a whole date. Write it like 2024-01-31.",
    "dates.no-start": "{place}: has dates, but nothing says when ageing began. Give that day with --start.",
    "dates.began-on": "it was {date}, so that the first readings are of unaged seals",
    "dates.incomplete": "{place}: {cell} needs a day, a month and a year to give an age. Write it like 2024-01-31.",
    "dates.clock-at-one-end": (
        "{place}: is on the day that ageing began, so both ends need a time of day. Write each like 2024-01-31 14:00."
    ),
    "dates.wrong-year": (
        "{place}: its dates give an age of {days:.0f} days, where {likelier} would suit the rows around it. If a year "
        "is mistyped, correct it."
    ),
    "dates.year-is-right": "the dates are right",
    "dates.year-is-unknown": "the true date is not known",
    "dates.use-odd-age": "gives an age that would suit the other rows in another year",
    "dates.out-before-in": "{place}: ageing ends on {last}, before it began on {first}. Correct one of these dates.",
}
