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
    "rehearsal.not-with-cycles": "--bend and --relaxation are for constant temperatures, and this plan has cycles.",
    "rehearsal.bend-unreadable": (
        '--bend: cannot use "{written}". Give the second energy over the first, from {least:g} to 1, and the '
        "temperature below which it takes over, like --bend 0.6@50C. Or give --bend none."
    ),
    # Each change to a plan as a row's title, and inside a sentence
    "rehearsal.longer-title": "Ageing twice as long",
    "rehearsal.longer": "ageing twice as long",
    "rehearsal.another-group-title": "Another group at {condition}",
    "rehearsal.another-group": "another group at {condition}",
    "rehearsal.more-specimens": "{specimens} specimens a group",
    "rehearsal.double-specimens-title": "Twice the specimens",
    "rehearsal.double-specimens": "twice the specimens",
    "rehearsal.reference-title": "Add a reference group",
    "rehearsal.reference": "a reference group, kept in the room for {age}",
    "next-steps.no-rubber": (
        "The readings give no life yet, and the simulated rubber hardly ages in this plan. Try a shorter --life."
    ),
    "next-steps.inspection": "Inspect {group} at {age}",
    "next-steps.reference": "A reference group for {age}",
    "next-steps.further-oven": "{condition} in a further oven",
    "next-steps.group": "{condition} in {chamber}",
    "optimise.cycles": "{source}: --optimise searches constant temperatures, and this plan has cycles. Leave it out.",
    "optimise.other-method": (
        '{source}: --optimise seeks the best guarded bound, which the method "{method}" does not give. '
        'Under [estimate], put method = "mixed".'
    ),
    "optimise.rig": (
        "{source}: --optimise cannot change a rig, whose load cells are wired to the specimens that the plan names. "
        "Leave it out, to see what other changes would gain."
    ),
    "optimise.own-materials": (
        "{source}: --optimise puts every material into every group, and some groups here list their own. "
        "Take `materials` out of the groups, or optimise a plan for each material."
    ),
    "optimise.too-large": (
        "{source}: too large for --optimise, which takes up to {groups} groups, {values:,} values (specimens times "
        "inspections times limits), and about ten limits over all materials, or four with humidity. "
        "Optimise a smaller plan, and allow it more with --specimens and --labour."
    ),
    "optimise.under-way": (
        "{folder}: this campaign has begun, so its plan cannot be replaced. Leave --optimise out, to see what could "
        "be added to it. To design another campaign like it, name the file {plan}."
    ),
    "optimise.only-with": "{option} is for --optimise. Add that, or leave the option out.",
    "optimise.range-too-narrow": (
        "The ovens must span at least {kelvins:g} K, above storage and up to the plan's hottest. "
        "Widen the range with --coolest or --hottest, or in bench.toml."
    ),
    "optimise.lab-shut": "The lab is shut for the week from {start:date}. Give a later --start.",
    "optimise.bad-start": '--start: from {start:date}, the baselines fall out of hours. Try --start "{better}".',
    "optimise.deadline-unreadable": (
        '--deadline: cannot use "{written}". Give from 1 d to 5 years, like "90 d", or a date with the year first.'
    ),
    "optimise.deadline-passed": "--deadline: {deadline:date} is not after the start, {start:date}. Give a later one.",
    "optimise.too-poor": (
        "The smallest sound plan takes {specimens} specimens and {hours:g} h at the bench. "
        'Allow at least: --specimens {specimens} --labour "{hours:g} h"'
    ),
    "optimise.no-room": (
        "No sound plan fits these ovens and days: each group needs two days of ageing, at temperatures that are "
        "evenly spread. Give a later --deadline, more --ovens, or a wider range with --coolest and --hottest."
    ),
    "optimise.no-ageing": (
        "The simulated rubber hardly ages at this plan's temperatures and times, so no plan can be judged. "
        "Start from a hotter or longer plan, or give a shorter --life."
    ),
    "optimise.no-timetable": (
        "No plan was found whose inspections all fit into working hours ({hours}) within {days:.0f} days. Give a later "
        "--deadline, or change [working_hours] in bench.toml, or the cooling and rest under [timing]."
    ),
    "optimise.file-exists": "--out: {file} exists already, and is never replaced. Name another file.",
    "optimise.no-folder": "--out: there is no folder {folder}. Make it, or name a file elsewhere.",
    "optimise.cannot-write": "{file}: cannot be written ({cause}). Name another place with --out FILE.",
    "optimise.file-head": (
        "The groups were chosen by `sealbench rehearse --optimise`. On a simulated rubber, they gave a guarded bound "
        "of {after} % of the true life, and those that they replace gave {before} %. Their inspections fall within "
        "working hours ({hours}) if the campaign starts on {start:date}. For another start, optimise again with "
        "--start."
    ),
    "optimise.file-reference": "A reference group stays in the room, and shows what the ovens cannot.",
}
