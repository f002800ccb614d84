"""Reading a climate, a history or a room's log."""

ENGLISH = {
    # The file as a whole
    "import.store-range": "a store is between {low} and {high} °C",
    "import.timed-log": ("a log of 1 reading, timed in {header}", "a log of {count:,} readings, timed in {header}"),
    "import.periods": ("1 period, each lasting {header}", "{count:,} periods, each lasting {header}"),
    "import.empty-climate": "{place}: has no numbers. Fill in the temperatures.",
    "import.climate-column": "{file}, column {header}, in {unit}",
    "import.zero-durations": "{place}: all durations are zero. Give the time spent at each temperature.",
    "import.climate-extent": "{low:g} to {high:g} °C over {days:.4g} days, repeated",
    "import.short-climate": (
        "The climate covers only {days:.3g} days, which are taken to repeat all year. If the warmest season is "
        "missing, the life is too long."
    ),
    "climate.no-table": (
        "{path}: has no table of temperatures. It needs a row of headers, such as Date and Temperature (°C), with "
        "numbers below. If the temperature's header is another word, name it: --column climate=HEADER."
    ),
    "import.no-climate-temperature": (
        "{place}: no temperature was found. The headers are {headers}. Point it out with --column climate=HEADER."
    ),
    "import.several-climate-tables": "{path}: holds several tables of temperatures. Put one in a file of its own.",
    "import.duration-without-temperature": "{place}: has a duration but no temperature. Fill it in.",
    "import.no-durations": (
        "{place}: does not say how long each temperature lasts. The headers are {headers}. Add a column such as "
        "duration_d or a date, or point one out with --column duration=HEADER."
    ),
    "import.empty-duration": "{place}: is empty. Fill it in, or delete the row.",
    "import.repeated-dates": "{place}: too many readings share one date. Give each its own date and time.",
    "import.history-extent": "{low:.4g} to {high:.4g} °C over {days:,.0f} days",
    "import.history-gap": (
        "The history has gaps of {days:,.0f} days in all. They count as the last reading, the rest of the log or the "
        "storage, whichever ages the seals most. If the store was warmer then, less life is left."
    ),
    "import.climate-gap": (
        "The climate log has a gap of {days:.3g} days, over which the last temperature is taken to hold."
    ),
    "climate.is-the-table": "the one with {header} is the store's",
    "climate.table-not-read": "{place}: this table of temperatures was not read, as the file has a far longer one.",
    "climate.stray-reading": (
        "{place}: has a date and a temperature, but stands outside the log. Move it under the header, or delete it."
    ),
    "climate.text-rows": "text in place of a temperature left out in {rows}",
    "climate.text-not-read": (
        "{place}: {cell} is not a number that can be used, so the climate is without {rows}. For a reading, write "
        "the number alone."
    ),
    "import.encoding-in-doubt": (
        "The file was read as {encoding} text, which gives {cell}. If that is garbled, save the file as UTF-8, or "
        "name its encoding, as in --encoding euc-jp."
    ),
    "climate.unheaded-number": (
        "{place}: has more numbers than there are headers. If it has decimal commas, save it with semicolons between "
        "the columns. Otherwise give each column a header."
    ),
    "climate.not-used": "not used: {headers}",
    # Which temperature
    "climate.lettered-column": "column {letter} ({header})",
    "climate.several-columns": "{place}: has {count} columns of temperatures.",
    "climate.several-sensors": "{place}: has readings for the same dates from {names}.",
    "climate.are-extremes": "they are the highest and lowest of each period",
    "climate.is-the-store": "{column} is the store's",
    "climate.one-sensor": "only {name}, of {count} sensors",
    "climate.other-sensor": "{column} differs by {kelvin:+.1f} K on average; to use it, give --column climate={name}",
    "climate.warmer-sensor": "If the seals lie by the warmer sensor, the life is too long: {fact}.",
    "climate.mid-range": (
        "1 reading midway between {highest} and {lowest}",
        "{count:,} readings midway between {highest} and {lowest}",
    ),
    "climate.only-lowest": (
        "{place}: holds only the lowest temperatures, which give too long a life. Add the highest or the mean."
    ),
    "climate.use-all-the-same": "they are to be used all the same",
    "climate.highest-used": (
        "The store is taken to be always as warm as {header}, its highest temperature, so the life is too short. Add "
        "the lowest or the mean."
    ),
    "climate.lowest-used": (
        "The store is taken to be always as cold as {header}, its lowest temperature, so the life is too long. Add "
        "the highest or the mean."
    ),
    # Values that are no readings
    "climate.codes": ("1 cell with {codes} is no reading", "{count:,} cells with {codes} are no readings"),
    "climate.far-value": "{place}: {cell} is far from all other temperatures, of which the nearest is {nearest:g} °C.",
    "climate.is-a-code": "it stands for no reading",
    "climate.is-true": "it is a true reading",
    "climate.statistics": "statistics left out in {rows}",
    # How long each temperature holds
    "import.dated-log": (
        "a log of 1 reading, dated in {header}, {span}",
        "a log of {count:,} readings, dated in {header}, {span}",
    ),
    "climate.dated-months": ("1 month, dated in {header}, {span}", "{count:,} months, dated in {header}, {span}"),
    "climate.dated-periods": ("1 period, {span}", "{count:,} periods, {span}"),
    "climate.months": ("1 month, named in {header}", "{count:,} months, named in {header}"),
    "climate.years": "the years {first} to {last}",
    "climate.repeated": (
        "1 reading left out, as the next has the same time",
        "{count:,} readings left out, as the next has the same time",
    ),
    "climate.no-date": "{place}: has a temperature but no date. Fill it in, or delete the row.",
    "climate.ends-first": "{place}: is before the start of its period. Correct one of the dates.",
    "import.log-out-of-order": (
        "{place}: is not later than the row before. Put the log in order. If these are days of the month or hours of "
        "the day, add a column Month or Date."
    ),
    "import.duration-or-elapsed": '{place}: could be either "duration" or "elapsed" time.',
    "climate.are-durations": "these are the times spent at each temperature",
    "climate.are-elapsed": "they are the times since the log began",
    # The roles of cells
    "climate.use": "the store's temperature",
    "climate.use-date": "the date of a temperature",
    "climate.use-time": "how long a temperature holds",
    "climate.use-code": "stands for no reading",
    "climate.use-empty": "in a row that was not needed or has no temperature",
    "climate.use-event": "an event or a note, without a temperature",
    "climate.use-statistic": "a statistic of the temperatures",
    "climate.use-one-of-several": "one of several temperatures, any of which may be the store's",
    "climate.use-other-sensor": "of another sensor",
    "climate.use-other-column": "neither the store's temperature nor its time",
    "climate.use-outside": "outside the table of temperatures",
}
