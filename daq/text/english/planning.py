"""Checking a campaign's files, and rehearsing its plan."""

ENGLISH = {
    "check.chamber-missing": '{bench}: has no chamber "{chamber}", which the campaign needs. Put its table back.',
    "check.unusable-instrument": "{error}\nSee the table [{section}.{name}].",
    "check.variable-unset": (
        "The environment variable {variable} of [notify] is not set here. Set it before `sealbench run`."
    ),
    "check.calibration-expired": "The calibration of [{section}.{name}] ran out on {due}.",
    "check.calibration-expires": (
        "The calibration of [{section}.{name}] runs out on {due}, before the campaign ends on {ends}."
    ),
    "check.already-begun": "--start: this campaign has begun already. Leave the option out.",
    "check.start-unreadable": (
        '--start: cannot read "{written}". Write it with the year first, like --start "{today} 08:00", or like '
        '--start "Mon 08:00".'
    ),
    "check.start-skipped": "--start: the clocks go forward and skip {time}. Give another time.",
    "rehearsal.limit-passed": "{source}: limits: the simulated rubber passes this limit at once. Rehearse a laxer one.",
    # Each change to a plan as a row's title, and inside a sentence
    "rehearsal.longer-title": "Ageing twice as long",
    "rehearsal.longer": "ageing twice as long",
    "rehearsal.another-group-title": "Another group at {condition}",
    "rehearsal.another-group": "another group at {condition}",
    "rehearsal.more-specimens": "{specimens} specimens a group",
}
