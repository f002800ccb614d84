"""Reference groups, and the room in which they age."""

ENGLISH = {
    # At the bench
    "room.take-out": "Fetch {specimens} from their shelf in the room.",
    "room.take-batch": "Fetch only {specimens} from their shelf in the room. The others stay there.",
    "room.put-in": "Put {specimens} on their shelf in the room ({condition}), away from light, heaters and draughts.",
    "room.set-aside": "Set {specimens} aside. They do not go back on the shelf.",
    "room.put-away-the-rest": (
        "This group has been ended. Fetch its other specimens from their shelf, and put them away with {specimens}."
    ),
    "room.to-do-fetch": "fetch from the shelf",
    "room.to-do-shelve": "put on the shelf",
    "room.to-do-read": "read the room's thermometer",
    "room.step-fetched": "fetched from the shelf",
    "room.step-shelved": "put on the shelf",
    "room.no-such-temperature": "No room is at {celsius:g} °C. Type it again; for Fahrenheit, write it like 73 °F.",
    "room.temperature-doubted": "{celsius:g} °C is far from the room's usual {nominal_c:g} °C.",
    "room.humidity-doubted": "{percent:g} % is far from the room's usual {planned:g} %.",
    # Records
    "room.news": "The room: {what}",
    "room.read": "read as {celsius:g} °C",
    "room.not-read": "its temperature could not be read",
    "room.typed": "the temperature typed for the room",
    "room.group-added": "reference group {group} is added, at {condition} in the room",
    "room.log-added": "the room's temperatures from {first} to {last} are added from {file}",
    # Alarms and notifications
    "room.thermometer-silent": (
        "The room's thermometer gives no reading. {why} Until it does, the console asks for the temperature at each "
        "inspection."
    ),
    "room.thermometer-doubted": (
        "The room's thermometer shows {celsius:.1f} °C, too far from {nominal_c:g} °C to be believed. Check its cable "
        "and its scale. Until then the console asks for the temperature at each inspection."
    ),
    "room.uncertain-ageing": (
        "Check the ageing time of the reference groups. {causes:sentences} If you know better, use `sealbench amend "
        "ageing`. Then acknowledge this."
    ),
    "room.reminder": "Due {at:date}, in {wait}. It is on its shelf in the room.",
    "room.probe": "the room's thermometer",
    "room.probe-reading": "{celsius:.1f} °C",
    # Amendments
    "room.cannot-move": (
        "Group {group} is a reference group, and stays in the room. For specimens in a chamber, use `sealbench amend "
        "group`."
    ),
    "room.needs-inspections": 'Give --inspections, such as "1 d, 7 d, 30 d, 90 d".',
    "room.or-reference": "{needs} For a group that is kept at room temperature, give --reference.",
    "room.not-with-cycles": "This campaign cycles, so a reference group could not enter its estimate.",
    "room.not-with-chamber": "A reference group is kept in the room. Leave out --chamber or --reference.",
    "room.needs-temperature": "Give --temperature too, since group {group} has only that of the room.",
    # A logger's file
    "room.log-without-group": "No reference group of this campaign has begun to age, so the room's log has no use yet.",
    "room.log-without-dates": "{path}: has no column of dates. Give a logger's file, with each row's date and time.",
    "room.log-elsewhen": (
        "{path}: runs from {first} to {last}, but the reference groups were in the room from {began} to {ended}. Check "
        "that it is the right file, and the logger's clock."
    ),
    "room.log-not-the-room": (
        "{path}: has {celsius:g} °C at {at}, over {most:g} K from the room's {nominal_c:g} °C. Check that it is the "
        "room's log, and its unit: --unit climate=F. Remove any rows that are wrong."
    ),
    "room.log-twice": "{path}: these temperatures are on record already.",
    # The estimate
    "room.never-measured": (
        "The temperature of the reference groups' room was never measured, so it is taken as {nominal_c:g} °C. One "
        "kelvin off changes their ageing by about a tenth. Add a logger's file with `sealbench import --room-log`."
    ),
    "room.unsteady": (
        "The room was read as anything from {low_c:g} to {high_c:g} °C, and mostly not logged, so the ageing of the "
        "reference groups is known only roughly. Add a logger's file with `sealbench import --room-log`."
    ),
    "room.time-adjusted": (
        "The room was well off its planned {nominal_c:g} °C, so the reference groups' time counts as {share:.0%} of "
        "itself. That rests on an assumed {energy:g} kJ/mol, which may not hold at room temperature."
    ),
    "room.long-conditioning": (
        "Conditioning for {conditioning:exact} ages a reference group before its baseline, which hides some of the set "
        "of its {longest:exact} and can make the life look too long. Condition for less, or keep the group for longer."
    ),
    "room.humidity-never-measured": "The room's humidity was never typed, so it is assumed to have been as planned.",
}
