"""What the runner puts on record by itself: above all, why an ageing time is uncertain."""

ENGLISH = {
    # Gaps in the log
    "gap.no-ageing": "its sensor is doubted, so no ageing is assumed",
    "gap.sensor-doubted": "its sensor is doubted, so no ageing is assumed during a gap of {hours:.1f} h in its log",
    "gap.cycles-unchecked": "its count of cycles cannot be checked for a gap of {hours:.1f} h in its log",
    "gap.colder": (
        "it is taken to have been at {celsius:g} °C during a gap of {hours:.1f} h in its log, which costs "
        "{lost_hours:.1f} h"
    ),
    "gap.held": (
        "it is taken to have held {celsius:g} °C during a gap of {hours:.1f} h in its log, which could hide a power "
        "cut or a wrong clock"
    ),
    # Uncertain ageing times
    "uncertain-time.chamber-missing": "it was missing from the bench, and is taken to have held its temperature",
    "uncertain-time.silent": (
        "it was silent when its specimens were taken out, and is taken to have held its temperature"
    ),
    "uncertain-time.sensor-doubted": "its sensor was not believed, and that time is left out: {why}",
    "uncertain-time.sensor-leapt": (
        "its reading stood at {from_c:g} °C from {since}, and then leapt to {to_c:g} °C. Unless its door was opened, "
        "its sensor was frozen"
    ),
    "uncertain-time.too-hot-before-baseline": (
        "it was too hot or its sensor was not believed before the baseline, and that ageing is not counted"
    ),
    "uncertain-time.heated-before-baseline": (
        "it was heated for {extra} longer than planned before the baseline, and that ageing is not counted"
    ),
    # Uncertain counts of cycles
    "uncertain-cycles.went-back": (
        "its program went back in mid-cycle, with no time to finish that cycle, which is not counted"
    ),
    "uncertain-cycles.timer-stopped": (
        "its timer stood still during a gap in its log, so cycles in that gap are not counted"
    ),
    "uncertain-cycles.ended-silent": "its profile ended while it was silent, so cycles in that time are not counted",
    "uncertain-cycles.ended-in-gap": (
        "its profile ended during a gap in its log, and is taken to have run {count} more cycle",
        "its profile ended during a gap in its log, and is taken to have run {count} more cycles",
    ),
    # The live estimate
    "runner.fit-failed": "The fit failed ({error}). Every reading is stored, and the campaign goes on.",
    # Reasons for its own amendments and notes
    "runner.merged": "inspection {inspection} came so late that this one would have followed at once",
    "runner.clock-corrected": (
        "the clock was not believed at a start, and has since been set to a time that fits the records"
    ),
    "runner.force-risen": "{specimen} shows more force than the {force_n:.1f} N of its {stage}",
    "control.found-at-other-humidity": "it was found set to another humidity",
}
