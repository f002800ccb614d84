"""Reading a lab's tables: refusals, warnings, and the log of how a file was understood."""

ENGLISH = {
    # Lists
    "import.list-and-more": "{items} and {more:,} more",
    "import.list": "{items}",
    "import.rows": ("row {rows}", "rows {rows}"),
    "import.answer": "If {meaning}, give {options}.",
    # Files and cells
    "import.place-sheet": 'sheet "{name}"',
    "import.place-row": "row {row}",
    "import.column": "column {header}",
    "import.place": "{parts}",
    "import.too-many-rows": "{place}: has more than {most:,} rows. Copy the part you need into a new file.",
    "import.too-many-columns": "{place}: has more than {most:,} columns. Copy the part you need into a new file.",
    "import.too-many-cells": "{place}: has more than {most:,} cells. Copy the part you need into a new file.",
    "import.tabs": "tabs",
    "import.semicolons": "semicolons",
    "import.bars": "bars",
    "import.commas": "commas",
    "import.empty-file": "{path}: is empty. Check that it is the right file, and that it was saved.",
    "import.unclosed-quote": '{path}, row {row}: a cell runs on and on. Look for a quote (") that is not closed.',
    "import.text-file": "{encoding} text, separated by {delimiter}",
    "import.dimension-share": "share",
    "import.seconds": "seconds",
    "import.minutes": "minutes",
    "import.hours": "hours",
    "import.days": "days",
    "import.weeks": "weeks",
    "import.months": "months of 30.44 days",
    "import.years": "years",
    "import.workbook-too-large": "{path}: unpacks to more than {most:,} bytes. Copy the table into a new workbook.",
    "import.no-such-sheet": "{path}: has no sheet {sheet}. Give --sheet one of {sheets}.",
    "import.workbook": "Excel workbook",
    # Finding the tables
    "import.export-without-results": "{path}: holds no result yet. Export again after the next inspection.",
    "import.no-table": (
        "{path}: has no table that can be read. It needs a row of headers, such as temperature_C, time_h and "
        "compression_set, with rows of numbers below and commas, semicolons, tabs or spaces between the columns. "
        "If the headers are other words, name them: --column time=HEADER."
    ),
    "import.too-many-tables": "{place}: has more than {most} tables. Join them into one.",
    # Numbers and units
    "import.plain-number": "a plain number",
    "import.formula-without-result": (
        "{place}: holds a formula with no result. Open the file in Excel and save it again."
    ),
    "import.not-a-number": "{place}: {cell} is not a number that can be used. Correct it, or leave the cell empty.",
    "import.ambiguous-decimal-mark": (
        "{place}: {cell} could mean {with_comma:g} or {with_point:g}. Say which mark comes before decimals, with "
        "--decimal comma or --decimal point."
    ),
    "import.unit-options": "--unit {name}={first} (or {others})",
    "import.wrong-unit-given": "{place}: {unit} is not a unit of {dimension}. Give {options}.",
    "import.unknown-unit": "{place}: {unit} is not a known unit of {dimension}. Correct the header, or give {options}.",
    "import.units-disagree": "{place}: the header says {written} but --unit says {given}. Correct one of them.",
    "import.wrong-unit-in-cell": "{place}: {cell} is not a {dimension}. Correct the cell or its format.",
    "import.cell-without-unit": (
        "{place}: {cell} has no unit, though others in the column have. Write it in the cell, or give {options}."
    ),
    "import.column-without-unit": "{place}: has no unit. Write it in the header, or give {options}.",
    "import.out-of-range": "{place}: {cell} cannot be right (read as {unit}; {allowed}). Correct the cell or the unit.",
    "import.per-cent": "per cent",
    "import.fractions": "fractions",
    "import.share-range": "{name} runs from 0 to about 100 %",
    "import.per-cent-inferred": "per cent (no unit is given, but the numbers are too large for fractions)",
    "import.fractions-or-per-cent": (
        "{place}: has no unit, and could be fractions or per cent. Write it in the header, or give --unit {name}=% "
        "or --unit {name}=fraction."
    ),
    "import.fractions-marked-per-cent": (
        "{place}: is marked as per cent, but its largest value is {largest:g}, like a fraction. Say which it is, "
        "with --unit {name}=fraction or --unit {name}=%."
    ),
    "import.fraction-among-per-cent": (
        "{place}: {cell} looks like a fraction among per cent. Correct it, or confirm it with --unit {name}=%."
    ),
    # Rows and columns
    "import.empty-rows": "{rows} (nothing under {header})",
    "import.summary-rows": "{rows} (means or other summaries)",
    "import.reading-without-factor": "{place}: this reading names no {role}, though others do. Fill it in.",
    "import.too-many-materials": "{path}: has {count} materials or lots. Split it, into at most {most} to a file.",
    "import.no-such-material": "{path}: has no material {name}. Leave out --material, or choose from {names}.",
    "import.only-one-material": "{path}: has only one material. Leave out --material.",
    "import.material-lacks-property": (
        "{path}: has no readings of {name} for {material}. Leave out that limit, or choose others with --material."
    ),
    "import.of-material": "{material}: {fact}",
    "import.humidity-range": "a relative humidity lies between 0 and 100 %",
    "import.humidities": "{percents} %",
    "import.one-humidity": (
        "Every specimen aged at about {percent:.0f} % humidity. So its effect is not known, and the life is for "
        "storage that is as damp."
    ),
    "import.change-level": "{name} {change:+g}",
    "import.marked-rows": (
        "Rows that are hidden, struck through, starred or noted as doubtful were read like the others ({rows}). "
        "Delete any that should not count."
    ),
    "import.groups-without-ovens": "column {header}; each group had an oven to itself (if not, add a column oven)",
    "import.ovens": "column {header}; groups in one oven share its error",
    # Temperatures and times
    "import.oven-range": "an oven is between {low} and {high} °C",
    "import.from-headers": "from the headers",
    "import.bad-header": "{place}: {why}.",
    "import.cycles": "cycles",
    "import.no-cycle-length": "{place}: has a low temperature but no length of the cycle. Add a column cycle_h.",
    "import.impossible-header-temperature": "{place}: {celsius:g} °C cannot be right. Correct the header or the unit.",
    "import.from-titles": "from the titles or sheet names",
    "import.header-without-unit": (
        "{place}: looks like a {dimension} but has no unit. Write it in each header, or give {options}."
    ),
    "import.unclear-corner": (
        "{place}: {header} does not make clear which way the temperatures run. Head the first column with its own "
        'name alone, and the others with their units, as in "90 °C".'
    ),
    "import.column-in-unit": "column {header}, in {unit}",
    "import.time-range": "a time is between 0 and 200 years",
    "import.cycles-without-length": "{place}: counts cycles but does not give their length. Add a column cycle_h.",
    "import.in-unit": "in {unit}",
    # Properties and their readings
    "import.sentences": "{sentences:sentences}",
    "import.no-such-property": "{path}: has no column for {name}. The headers are {headers}.",
    "import.possible-limits": "This file can take {limits}.",
    "import.blanks": ("1 blank under {header}", "{count:,} blanks under {header}"),
    "import.columns-in-units": ("column {headers}, in {units}", "columns {headers}, in {units}"),
    "import.columns": ("column {headers}", "columns {headers}"),
    "import.reading-without-cycle": (
        "{place}: has a reading but no low temperature or cycle length. Fill it in, or delete the row."
    ),
    "import.group-in-fractions": (
        "{place}: at this temperature set never passes 1 %, so it looks like fractions among per cent. Correct it, "
        "or confirm it with --unit set=%."
    ),
    "import.cells-differ-in-unit": "{place}: its cells differ in unit. Give them all in one.",
    "import.specimen-in-each-column": "one in each column",
    # Baselines
    "import.baseline-by-specimen": "each specimen's readings at time 0",
    "import.baseline-by-group": "each group's readings at time 0",
    "import.add-baseline-thickness": "Add its thickness at time 0, or give the nominal thickness, as in --cord 2.5mm.",
    "import.add-baseline-force": "Add its force at time 0.",
    "import.specimen-without-baseline": "{place}: specimen {specimen} has no baseline. {cure}",
    "import.reading-without-baseline": "{place}: this reading has no baseline. {cure}",
    "import.all-share-a-baseline": (
        "All readings of {quantity} have no baseline of their own and are set against {baseline:.4g} {unit}. Seals "
        "that began otherwise are misjudged."
    ),
    "import.some-share-a-baseline": (
        "Some readings of {quantity} have no baseline of their own and are set against {baseline:.4g} {unit}. Seals "
        "that began otherwise are misjudged."
    ),
    "import.spacer": "{spacer_mm:g} mm",
    "import.no-spacer": (
        "{place}: set cannot be worked out from thickness without the height that the seals were squeezed to. Give "
        "it, as in --spacer 1.85mm."
    ),
    "import.spacer-does-not-fit": (
        "{place}: a spacer of {spacer_mm:g} mm does not fit a seal {baseline_mm:.4g} mm thick. Check --spacer and "
        "the unit of the column."
    ),
    "import.baseline-far-from-cord": (
        "{place}: its baseline of {baseline_mm:.4g} mm is far from the cord of {cord_mm:g} mm. Check --cord and the "
        "baseline."
    ),
    "import.impossible-thickness": (
        "{place}: {value:g} mm cannot be right for a seal that began at {baseline_mm:.4g} mm and was squeezed to "
        "{spacer_mm:g} mm. Correct the cell, its baseline or --spacer."
    ),
    "import.impossible-force": (
        "{place}: {value:g} N cannot be right for a seal that began at {baseline_n:.4g} N. Correct the cell or its "
        "baseline."
    ),
    "import.group-baseline": (
        "No specimens are named, so each reading of {quantity} is set against its group's mean baseline. Add a "
        "specimen column if the same seals were measured each time."
    ),
    "import.baseline-points-disagree": (
        "{place}: {value:g} is far from the {middle:g} in the same baseline. Correct the cell."
    ),
    # Series
    "import.set-falls": (
        "Column {header} is read as set, but runs the other way. If it holds retention, say so in its header or title."
    ),
    "import.retention-rises": (
        "Column {header} is read as retention, but runs the other way. If it holds set, say so in its header or title."
    ),
    "import.force-rises": (
        "Column {header} is read as force, but runs the other way. If it holds a loss, say so in its header or title."
    ),
    "import.rising-level": "a level in its own unit, which rises with age",
    "import.falling-level": "a level in its own unit, which falls with age",
    "import.extent-cycled": (
        "{readings} in 1 group cycled up to {celsius} °C, aged up to {days:.4g} days",
        "{readings} in {count:,} groups cycled up to {celsius} °C, aged up to {days:.4g} days",
    ),
    "import.extent": "{readings} at {celsius} °C, aged up to {days:.4g} days",
    "import.readings-of-specimens": ("{readings:,} of 1 specimen", "{readings:,} of {count:,} specimens"),
    "import.readings": "{readings:,}",
    "import.too-many-readings": "{path}: has more than {most:,} readings. Give the mean for each specimen and time.",
    "import.empty-column": "{path}: column {header} is empty. Fill in the readings.",
    "import.logged-temperatures": (
        "{path}: its temperatures run from {low:g} to {high:g} °C in small steps. Give each oven's set temperature, "
        "not the logged one."
    ),
    "import.close-temperatures": "Temperatures from {low:g} to {high:g} °C are taken as one, {mean:g} °C.",
    "import.growing-change": "a change that grows from nothing",
    "import.fall-from-initial": "a fall from the initial level",
    "import.share-kept": "the share that is kept",
    "import.points-averaged": "{counts} on a specimen at one time, averaged",
    "import.repeated-rows": "Some specimens have several readings at one time, which are averaged ({rows}).",
    "import.specimens-not-named": "not named, so each reading is taken to be of a different one",
    # Reference groups
    "import.unaged-controls": (
        "{place}: this row and those like it are called unaged, yet have an ageing time, so they are left out. If they "
        "are baselines, give them the time 0. If they aged at that temperature, rename them to have a reference group."
    ),
    "import.room-assumed": (
        "{place}: seals that aged in the room are a reference group, and the room is taken to be at {celsius:g} °C. "
        "Each kelvin changes its pace by about a tenth, so write the true temperature there if you know it."
    ),
    "import.unread-room": (
        "The column {header} was not read, since it may hold the room's own temperature or an unaged value. If it is "
        'a reference group, head it with its temperature, such as "23 °C".'
    ),
    # Exports
    "import.export-settings": "the campaign's, where no option says otherwise: {settings}",
    "import.export-without-settings": "the campaign's, where no option says otherwise: none",
    "import.export-extent-cycled": "{readings} cycled up to {celsius} °C",
    "import.export-extent": "{readings} at {celsius} °C",
    "import.several-exports": "{place}: its rows differ, as if from several campaigns. Put each in its own file.",
    "import.export": "an export of a campaign",
    "import.export-limit": "{place}: an export takes limits on what was measured, not on {header}.",
    "import.excluded-specimens": "{specimens} (marked as excluded)",
    "import.column-in-per-cent": "column {header}, in per cent",
    "import.ovens-unknown": (
        "This export does not name the ovens, so groups at one condition are taken to have shared one. Export the "
        "campaign again to get its own bound."
    ),
    "import.unknown-setting": (
        "{place}: {setting} is not a setting that this sealbench knows. Export the campaign again."
    ),
    "import.lost-column": "{place}: has lost its column {header}. Put it back, or export again.",
    "import.export-needs-number": "{place}: needs a number. Fill it in, or delete the row.",
    # Limits
    "import.bad-limit": "--limit {limit}: {cure}",
    "import.raw-level": "{name} {level}",
    "import.share-level": "{name} {per_cent:.6g} %",
    "import.unreadable-limit": "--limit {limit}: write a name and the level at which a seal has failed: set=31%.",
    "import.ambiguous-limit": "--limit {limit}: could mean {with_point:g} or {with_comma:g}. Write that.",
    "import.thickness-level": "{name} {thickness:g} {unit} (set {per_cent:.3g} %)",
    "import.level-range": "the level must lie between 0 and {most:g} %.",
    "import.thickness-needs-unit": "give a thickness with its unit, or give the set, as in set=30%.",
    "import.level-in-per-cent": "give the level in per cent, as in {name}={example}%.",
    "import.thickness-needs-cord": "a limit on thickness needs --cord and --spacer, which turn it into a set.",
    "import.relative-level-range": "per cent means a share of the initial level, so it must be above 0 and not 100.",
    "import.relative-level": "{name} {per_cent:g} % of initial",
    "import.level-in-own-unit": "give a plain number in the column's own unit, or per cent of the initial level.",
    "import.mixed-levels": "--limit: give all levels of {name} in per cent, or all in its own unit.",
    # Tables of lives
    "import.limit-not-used": "The table gives lives, so the result holds for the limits at which they were found.",
    "import.incomplete-life": "{place}: needs a temperature and a life above zero.",
    "import.lives": "{lives:,} in column {header}, in {unit}",
    "import.no-such-lives": (
        "{place}: has no lives for {name}. The headers are {headers}. Name one of them in --limit, or leave --limit "
        "out to use them all."
    ),
    # The file as a whole
    "import.sheet-row-range": "sheet {sheet} rows {first} to {last}",
    "import.row-range": "rows {first} to {last}",
    "import.no-limit": "{path}: say at what level a seal has failed, as in {examples}.",
    "import.no-such-column": "{path}: has no column {header}. Give --column one of {headers}.",
    "import.decimal-commas": "decimal commas",
    "import.text-rows": "text in {rows}",
    "import.unread-table": "{place}: this table was not read, as no title names it as set or force.",
    "import.needs-one-material": "{path}: holds the materials {names}, where one is needed. Name it as the material.",
}
