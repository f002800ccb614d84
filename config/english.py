"""The English for each code of `config.messages.Message`, as `str.format` templates."""

ENGLISH: dict[str, str] = {
    # Parts of other messages
    "config.plain": "{text}",
    "config.list": "{first}, {second}",
    "config.list-and-more": "{shown} and {more} more",
    "config.alternatives": "{others} or {last}",
    # Errors in a file, and their places
    "config.unknown-key": "unknown key; {suggestion}",
    "config.error-at-key": "{key}: {error}",
    "config.error-at-line": "{file}, line {line}: {error}",
    "config.error-in-file": "{file}: {error}",
    "config.syntax-unfinished": "{detail}; look for a missing quote or bracket",
    "config.syntax-curly-marks": (
        'cannot read `{text}`: use plain keyboard marks (" , = [ ]), not curly or full-width ones'
    ),
    "config.syntax-backslash": "cannot read `{text}`: put text that has a backslash in 'single quotes'",
    "config.syntax-given-twice": "cannot read `{text}`: this is given twice; remove one",
    "config.syntax": (
        'cannot read `{text}`: write key = value, with text and quantities in quotes ("90 °C") and commas between '
        "list items"
    ),
    "config.errors-and-more": "{count} errors:\n  {errors}\n  and {more} more",
    "config.errors": "{count} errors:\n  {errors}",
    "config.did-you-mean": 'did you mean "{name}"?',
    "config.choose-from": "choose from {names}",
    "config.error-lines": "{first}\n  {second}",
    # The shape of a TOML text
    "config.nested-too-deeply": (
        "brackets are nested too deeply (over {most} levels); close each one, and remove those not needed"
    ),
    "config.too-many-key-parts": "a key or heading has over {most} dotted parts; shorten it, or put text in quotes",
    "config.word-too-long": "a number or key has over {most} characters; shorten it, or put text in quotes",
    # Pydantic's own checks
    "config.missing": "is missing; add it",
    "config.needs-table": "needs a table of keys, under a [heading] or in {{ braces }}",
    "config.needs-list": "needs a list, in [square brackets] or as repeated [[headings]]",
    "config.needs-text": "needs text in quotes",
    "config.needs-true-or-false": "needs true or false",
    "config.needs-whole-number": "needs a whole number",
    "config.needs-number": "should be a valid number",
    "config.needs-finite-number": "should be a finite number",
    "config.needs-more-than": "should be greater than {limit:.15g}",
    "config.needs-at-least": "should be greater than or equal to {limit:.15g}",
    "config.needs-less-than": "should be less than {limit:.15g}",
    "config.needs-at-most": "should be less than or equal to {limit:.15g}",
    "config.too-few-entries": "has too few entries; give at least {least}",
    "config.too-many-entries": "has too many entries; give at most {most}",
    "config.too-few-characters": "has too few characters; give at least {least}",
    "config.too-many-characters": "has too many characters; give at most {most}",
    "config.needs-pattern": "should match the pattern '{pattern}'",
    "config.needs-one-of": "should be {choices}",
    # Text files
    "config.file-is-folder": "{path}: is a folder. Name a file in it.",
    "config.file-not-permitted": "{path}: cannot be opened. Close it in other programs, and check who may read it.",
    "config.file-unreadable": "{path}: cannot be read ({reason}). Check the name and the folder.",
    "config.file-too-large": "{path}: is larger than {most:,} bytes. Check that it is the right file.",
    "config.unknown-encoding": '{path}: "{encoding}" is not an encoding. Try utf-8, cp1252 or gb18030.',
    "config.wrong-encoding": "{path}, line {line}: is not {encoding} text. Save the file again as UTF-8.",
    "config.not-a-text-file": "{path}: is not a text file, or is damaged. Save it again as UTF-8 text.",
    # Quantities
    "config.quantity-not-text": 'needs a {noun} in quotes, such as "{example}"',
    "config.quantity-unreadable": '"{text}" is not a {noun}; write it like "{example}"',
    "config.quantity-without-unit": '{text} has no unit; write it like "{example}" ({units})',
    "config.quantity-ambiguous": '"{text}" could mean {thousands} or {decimal}; write the one you mean',
    "config.quantity-wrong-unit": '"{text}" is not a {noun}; write one number with {units}',
    "config.quantity-too-large": '"{text}" is too large; write it like "{example}"',
    "config.dimension-temperature": "temperature",
    "config.dimension-temperature-difference": "temperature difference",
    "config.dimension-time": "time",
    "config.dimension-length": "length",
    "config.dimension-force": "force",
    "config.dimension-ramp-rate": "ramp rate",
    "config.dimension-molar-energy": "molar energy",
    "config.dimension-size": "size",
    "config.dimension-percentage": "percentage",
    # Values of any table
    "config.out-of-range": '"{text}" is out of range; give {low} to {high}',
    "config.needs-count": "needs a whole number from {low} to {high}",
    "config.needs-probability": 'needs "50 %" to "99.99 %"; write it like "90 %" or 0.9',
    "config.needs-name": "needs a name in quotes, of 1 to {most} characters on one line",
    "config.needs-date": "needs a date with the year first, such as 2027-03-31",
    "config.unknown-format": "this sealbench reads format {known}; install a newer one to read format {given}",
    "config.not-above": "is not above {key}; swap them",
    # The plan
    "config.spacer-or-squeeze": 'give either spacer = "2.2 mm" or squeeze = "30 %"',
    "config.temperature-or-seasons": 'give either temperature = "25 °C" or a list of seasons',
    "config.spacer-too-thick": (
        "a {spacer_mm:g} mm spacer does not squeeze a {cord_mm:g} mm cord; give a thinner spacer"
    ),
    "config.nothing-measured": (
        "nothing is measured; give thickness_points or force_points, or a table such as [properties.hardness]"
    ),
    "config.needs-share": 'must lie between 0 and 1, like 0.8 or "80 %"',
    "config.needs-one-or-two-ends": "needs the lowest and the highest, like {example}",
    "config.needs-two-ends": 'needs the lowest and the highest, like ["21 °C", "25 °C"] or ["45 %", "55 %"]',
    "config.swing-with-seasons": "a swing goes with one temperature; remove it or the seasons",
    "config.rig-with-thickness": (
        "a rig's load cells measure force alone; remove thickness_points and any other property"
    ),
    "config.rig-with-timing": "specimens in a rig are never taken out; remove [timing] or [rig]",
    "config.no-limit": 'give the level at which a seal has failed: set = "31 %", force = "80 %" or both',
    "config.table-without-limit": "a table goes with a limit; add {key}",
    "config.limit-not-measured": "{limit} is not measured; give {points_key} under [specimens], or remove this limit",
    "config.needs-groups": "needs 1 to {most} groups, each under its own [[groups]] heading",
    "config.cycles-and-constant": "no method joins cycles and constant temperatures; make them two campaigns",
    "config.swing-mismatch": 'cycling groups, and they alone, need a swing under [storage], such as swing = "10 K"',
    "config.too-many-values": "specimens times inspections come to over {most:,}; give fewer of either",
    "config.rig-groups": "in a rig, give each group a constant temperature and a chamber of its own",
    "config.method-needs-constant": (
        '"{method}" is for constant temperatures, but the groups are cycled; use "coffin-manson"'
    ),
    "config.method-needs-cycles": '"coffin-manson" is for cycles, but the groups are at constant heat; use "mixed"',
    "config.alpha-too-small": "{alpha:g} is too small to fit; give {least:g} to 1",
    "config.no-such-plan": "{name}: is neither a plan file nor an example; {suggestion}",
    # Groups
    "config.needs-inspections": 'needs 1 to {most} ageing times, such as ["1 d", "2 d", "4 d"]',
    "config.no-hot-hold": (
        "two ramps and the cold hold take {needed}, which leaves no hot hold in {period}; give a longer period or a "
        "faster ramp"
    ),
    "config.group-name-taken": 'another group is called "{name}"; rename one',
    "config.no-such-chamber": 'the bench has no chamber "{chamber}"; add it there, or {suggestion}',
    "config.temperature-or-cycle": 'give either temperature = "70 °C" or a cycle',
    "config.beyond-chamber-range": (
        '{setpoint_c:g} °C is beyond the range of chamber "{chamber}" ({min_c:g} to {max_c:g} °C on the bench); '
        "change the temperature or use another chamber"
    ),
    "config.ramp-too-fast": (
        'chamber "{chamber}" ramps at {most:g} K/min at most, not {given:g}; give a slower ramp or use another chamber'
    ),
    "config.cannot-cycle": 'chamber "{chamber}" cannot run this cycle: {reason}',
    "config.time-follows": "{time} follows {previous}",
    "config.times-out-of-order": "out of order ({pairs}); list ageing times from the start, shortest first",
    "config.times-in-mid-cycle": "{times} would end in mid-cycle; give multiples of {period}",
    "config.condition-cycle": "{low_c:g} to {high_c:g} °C",
    "config.condition-constant": "{temperature_c:g} °C",
    # Reference groups
    "config.chamber-or-reference": (
        'is missing; give chamber = "oven", or for a group that is kept at room temperature, reference = true'
    ),
    "config.reference-with-chamber": (
        "a reference group is kept in the room and has no chamber; remove this key, or reference = true"
    ),
    "config.chamber-name-reserved": '"{name}" stands for the room of a reference group; give the chamber another name',
    "config.reference-not-here": "a reference group goes with neither cycles nor a rig; remove the group",
    "config.only-reference-groups": "reference groups alone give no life; add groups that have a chamber",
    "config.needs-room-temperature": (
        'is missing; the storage has seasons, so give the usual temperature of the room, such as "23 °C"'
    ),
    "config.room-too-warm": (
        "{celsius:g} °C is too warm for a reference group ({most:g} °C at most); give the usual temperature of its "
        'room, such as "23 °C", or a chamber in place of reference = true'
    ),
    "config.one-room": (
        "all reference groups are kept in one room, and group {other} has it at {condition}; give this one the same"
    ),
    "config.reference-takes-no-turn": "a reference group never waits for its turn; remove this key",
    "config.humidity-only-in-the-room": (
        "no chamber has a humidity, so its effect cannot be estimated; remove it from the reference group"
    ),
    # The bench
    "config.standby-beyond-range": "{standby_c:g} °C is beyond this chamber's range; give a temperature within it",
    "config.not-above-zero": "must be above zero",
    "config.needs-variable-name": (
        'needs the name of an environment variable, such as "SEALBENCH_MAIL". The address goes into that variable, so'
        " that no password is stored with the campaign"
    ),
    "config.needs-database-url": 'needs a URL like "postgresql://USER@HOST/DATABASE"; leave it out to use campaign.db',
    "config.password-in-url": (
        "holds a password, which would be stored with the campaign; put it in the variable PGPASSWORD"
    ),
    "config.gauge-missing": (
        'the plan measures {quantity}; add this table, with driver = "manual" if values are typed in'
    ),
    "config.load-cell-missing": "each specimen in a rig needs a load cell; add this table",
    "config.rig-chamber-manual": "a rig runs with no operator; give this chamber a driver",
    "config.no-such-driver": 'there is no driver "{name}" for this; {suggestion}',
    "config.needs-one-connection": 'give one of port = "COM3", visa = "ASRL3::INSTR" and tcp = "HOST:PORT"',
    "config.no-button": 'no button is known to send a reading from a "{driver}"; remove this line',
    "config.address-taken": "{port} is [{other}] already; give another port, or on an RS-485 line another address",
    "config.line-settings-differ": "shares {port} with [{other}]; give both the same line settings",
    "config.line-shared-with-console": "the runner and the console cannot share {port}; give another port",
    # Working hours
    "config.needs-time-of-day": 'needs a time of day in quotes, such as "08:00" or "17:30"',
    "config.not-a-weekday": '"{text}" is not a day of the week; write it like "Mon-Fri" or "Mon, Wed, Fri"',
    "config.needs-a-day": 'needs at least one day, such as "Mon-Fri"',
    "config.closes-before-opening": 'is not after "from"; use the 24-hour clock, and "00:00" to "24:00" for all day',
    "config.monday": "Mon",
    "config.tuesday": "Tue",
    "config.wednesday": "Wed",
    "config.thursday": "Thu",
    "config.friday": "Fri",
    "config.saturday": "Sat",
    "config.sunday": "Sun",
    "config.day-range": "{first} to {last}",
    "config.working-hours": "{days}, {opens} to {closes}",
    # Materials, properties, fresh specimens and humidity
    "config.cord-and-thickness": "give either cord, for a ring, or thickness",
    "config.needs-thickness": 'is missing; give the thickness of a new specimen, such as "3.5 mm"',
    "config.seal-or-materials": "give either [seal], for one material, or a table [materials.NAME] for each",
    "config.material-unused": "no group in a chamber has this material; add it to the materials of one, or remove it",
    "config.no-such-material": 'the plan has no material "{name}"; {suggestion}',
    "config.specimen-name-twice": "two specimens would be called {name}; rename a group or a material",
    "config.per-group-or-per-inspection": (
        "give either per_group = 8, for the same specimens each time, or per_inspection = 3, for fresh ones"
    ),
    "config.needs-property-name": "name a property with up to 30 letters, digits, - and _, such as tear_strength",
    "config.property-name-reserved": '"{name}" has another meaning in sealbench; give the property another name',
    "config.needs-unit": 'needs a unit of up to 16 characters in quotes, such as "MPa"',
    "config.needs-range": (
        "needs the least and the most that a specimen can have, in the property's unit, such as [5, 100]"
    ),
    "config.property-key-fixed": "is fixed for {name}; remove this key, or declare a property of another name",
    "config.points-given-twice": "the points of {name} are also given under [specimens]; keep one of the two",
    "config.destructive-needs-fresh": (
        "a test of {name} destroys the specimen; under [specimens], give per_inspection in place of per_group"
    ),
    "config.spacers-need-thickness": (
        "spacers are measured for the compression set; measure thickness too, or remove this key"
    ),
    "config.limit-needs-quotes": (
        'write it in quotes: a change such as "+15", a level such as "50 {unit}", or a share such as "70 % of original"'
    ),
    "config.limit-unclear": (
        '"{text}" could be a level or a change; write a level like "50 {unit}", or a change like "+15" or "-15"'
    ),
    "config.limit-per-cent-ambiguous": (
        '"{text}" could mean two things, since {name} is itself in per cent; write a share like "50 % of original",'
        ' a level like "150 % absolute", or a change like "-100 points"'
    ),
    "config.limit-loss-or-share": (
        '"{text}" could be what is lost or what is left; write "-{text}" for a loss, or "{text} of original"'
    ),
    "config.limit-beyond-range": '"{text}" is not a value that {name} can have; check the number and its unit',
    "config.limit-not-a-rise": (
        '{name} rises with age, and "{text}" is no rise; write it like "+15" or "120 %", or change the direction of'
        " {name}"
    ),
    "config.limit-not-a-fall": (
        '{name} falls with age, and "{text}" is no fall; write it like "-15" or "70 %", or change the direction of '
        "{name}"
    ),
    "config.fresh-not-here": "fresh specimens go with neither a rig nor cycles; give per_group instead",
    "config.cycles-with-other-properties": (
        "a life under cycles is estimated from set and force alone; remove the other properties"
    ),
    "config.conditioning-not-here": (
        "only specimens that are clamped again after each inspection are conditioned; remove this key"
    ),
    "config.release-without-clamps": "these specimens are not clamped; remove this key",
    "config.hot-release-with-cooling": (
        "specimens that are released hot do not cool in their clamps; remove this key, and give the recovery as rest"
    ),
    "config.cooled-release-without-cooling": (
        'give the time for which the specimens cool in their clamps, such as "1 h"'
    ),
    "config.storage-humidity-untested": (
        "no group has a humidity, so its effect cannot be estimated; give each group one, or remove this key"
    ),
    "config.humidity-not-here": "humidity goes with neither a rig nor cycles; remove it from the groups",
    "config.needs-storage-humidity": (
        'is missing; the groups have a humidity, so give that of the store, such as "50 %"'
    ),
    "config.needs-group-humidity": 'is missing; other groups have a humidity, so give this one its own, such as "50 %"',
    "config.method-ignores-humidity": "{method} cannot allow for humidity; use mixed",
    "config.alongside-not-here": (
        "groups share a chamber only at a constant temperature, and not in a rig; remove this key"
    ),
    "config.batches-need-fresh": (
        "only fresh specimens come in batches; remove this key, or give per_inspection under [specimens]"
    ),
    "config.too-few-batches": "each inspection uses up a batch; give {least} or more",
    "config.inspections-too-close": (
        "the specimens of {earlier} cool and rest for {wait}, and would not be measured before {later}; space the "
        "inspections more widely"
    ),
    "config.condition-humid": "{temperature_c:g} °C, {humidity:g} % RH",
    "config.no-such-property": "the plan measures no such property; {suggestion}",
    "config.manual-not-here": "--manual: cycles and a rig need chambers with a cable. Leave the option out.",
    "config.no-humidity-control": (
        'the plan gives this chamber a humidity, which the driver "{driver}" cannot hold. Use {drivers}'
    ),
}
