"""Refusals of the options of `analyse`."""

ENGLISH = {
    "analyse.refused": "{subject}: {why}.",
    "analyse.not-a-choice": '{option}: "{given}" is not one of {choices}.',
    "analyse.not-a-number": '{option}: "{given}" is not a number. Write it like 0.75.',
    "analyse.not-a-probability": "{option} {given}: must lie between 0 and 1. Write it like 0.9 or 90%.",
    "analyse.not-positive": "{option} {given}: must be above zero.",
    "analyse.spacer-too-thick": "--spacer {spacer} must be thinner than --cord {cord}.",
    "analyse.row-reversed": '--row: the role comes first. Write it like --row {role}="{label}".',
    "analyse.missing-is-empty": "--missing: give what stands for no reading, such as 0. Empty cells need no option.",
    "analyse.zeros-both-ways": "Give --missing none if zeros are readings, or --missing 0 if they are not; not both.",
    "analyse.at-and-climate": "Give --at or --climate, not both.",
    "analyse.no-storage": "Say how the seals are stored, as in --at 25C or --climate FILE.",
    "analyse.impossible-storage": "--at {given}: {celsius:g} °C cannot be right. Check the number and its unit.",
    "analyse.method-not-for-lives": "{path}: is a table of lives, which only {method} can use. Leave --method out.",
    "analyse.method-needs-cycles": (
        "{path}: is at constant temperatures, and {method} is for cycles. Leave --method out, or give each cycle in "
        "the columns high_C, low_C and cycle_h."
    ),
    "analyse.cycles-need-swing": (
        "{path}: for temperature cycles, give the high temperature in storage and how far it falls each day, as in "
        "--at 25C --swing 10K."
    ),
    "analyse.swing-needs-cycles": (
        "{path}: is at constant temperatures, and --swing is for cycles. Use --at alone, or --climate."
    ),
    "analyse.not-a-humidity": "--humidity {given}: give the relative humidity in per cent, such as 50%.",
    "analyse.needs-humidity": (
        "{path}: its specimens aged at several humidities. Give that of storage, such as --humidity 50%. If they are "
        'only those of the room, give --column ignore="HEADER" with that column\'s header.'
    ),
    "analyse.humidity-not-tested": (
        "{path}: has no column of humidities that differ by 10 points or more, so the effect of humidity cannot be "
        "fitted. Leave out --humidity, or point out the column with --column humidity=HEADER."
    ),
    "analyse.history-longer-than-age": (
        "--history covers {logged}, which is more than the --age of {age}. Delete the rows from before the seals were "
        "stored, or leave --age out."
    ),
    "analyse.history-with-cycles": (
        "--history cannot be used with temperature cycles, whose life depends on each swing. Give --age instead."
    ),
}
