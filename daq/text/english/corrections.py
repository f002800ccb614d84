"""Amendments, undoing, and restoring a backup."""

ENGLISH = {
    "amend.time-added": "a correction adds {added} in which it was not logged, or not steady, throughout",
    "amend.no-such-group": 'There is no group "{group}"; {suggestion}',
    "amend.already-aged": "Group {group} has aged {age} already. Give a later time, or now.",
    "amend.at-last-inspection": "Group {group} is at its last inspection, so none can be added.",
    "amend.too-many-inspections": "Group {group} has {most} inspections, which is the most there can be.",
    "amend.inspection-exists": "Group {group} has an inspection at {age:exact} already.",
    "amend.mid-cycle": "That would end in mid-cycle. Give a multiple of {period:exact}.",
    "amend.none-to-come": "Group {group} has no inspection to come at {age:exact}. To come: none.",
    "amend.no-such-inspection": "Group {group} has no inspection to come at {age:exact}. To come: {to_come}.",
    "amend.only-inspection": "That is the only inspection left to group {group}. Use `sealbench amend end` instead.",
    "amend.rig-cannot-move": "Specimens in a rig cannot be moved. End the group instead.",
    "amend.no-such-chamber": (
        'The runner\'s bench has no chamber "{chamber}". Add it to bench.toml and start the runner again, or '
        "{suggestion}"
    ),
    "amend.same-chamber": 'Chamber "{chamber}" is group {group}\'s already.',
    "amend.out-of-range": 'Chamber "{chamber}" cannot hold {condition}: {min_c:g} to {max_c:g} °C.',
    "amend.ramp-too-steep": 'Chamber "{chamber}" ramps at {most:g} K/min at most.',
    "amend.cannot-cycle": 'Chamber "{chamber}" cannot run this cycle: {why}.',
    "amend.chamber-taken": (
        'Chamber "{chamber}" is taken by group {group}. Choose one that is free, or has the same condition.'
    ),
    "amend.no-such-specimen": 'There is no specimen "{specimen}". They are named like {example}.',
    "amend.already-withdrawn": "Specimen {specimen} is withdrawn already.",
    "amend.no-stay": "Group {group} has had no time in a chamber before inspection {inspection}.",
    "amend.whole-cycles": "Give whole cycles: a multiple of {period:exact}.",
    "amend.too-much-taken-off": "Group {group} aged only {gained:exact} in that stay. Take off no more.",
    "amend.bad-option": "{option}: {error}.",
    "amend.group-finished": "Group {group} is finished, so its plan can no longer change.",
    "amend.not-in-chamber": "Group {group} is not in a chamber just now. Give an ageing time instead.",
    "amend.already-due": "Group {group} is due for an inspection already.",
    "amend.clock-agrees": (
        "The campaign's time agrees with this computer's clock. If that is wrong, set it right first; then run this "
        "again."
    ),
    "amend.no-break": "--since: the records show no break of {length} after that time.",
    "amend.clock-adds": "the clock was corrected, which adds {by} unlogged",
    "amend.clock-takes-off": "the clock was corrected, which takes off {by} unlogged",
    "amend.clock-wrong-from-start": (
        "the clock is taken to have been wrong by {by} from the start. If it went wrong while the runner was "
        "stopped, the ageing time is out by that much"
    ),
    "amend.no-readings-in": "{name} has no readings that count in its {stage}.",
    "amend.no-readings": "{name} has no readings that count.",
    "amend.just-left-bench": (
        "{name} is not lying on the bench to be measured. If it is, undo the step since. To set readings aside, "
        "void them."
    ),
    "amend.not-on-bench": "{name} is not lying on the bench to be measured. To set readings aside, void them.",
    "amend.name-two": 'Name two different specimens, or two different groups; not "{name}" and "{other}".',
    "amend.same-inspection-only": "Specimens of one group can have been mixed up only at one and the same inspection.",
    "amend.rig-own-specimens": (
        "In a rig each group is read at its own times, so only its own specimens can change places."
    ),
    "amend.not-out": "Group {group} was not out for an inspection {inspection}, so no readings can be its.",
    "amend.stage-of-group": "{stage} of group {group}",
    "amend.not-out-together": (
        "By the records, {stages:and} were not on the bench at the same time, so the true ageing time of those "
        "specimens is not known. Name other inspections, or void the readings."
    ),
    "amend.no-such-name": 'There is no group or specimen "{name}". They are named like {group} and {specimen}.',
    "amend.no-such-step": 'Group {group} has no step "{step}" on record. Confirm it at the console first.',
    "amend.no-such-step-in": (
        'Group {group} has no step "{step}" on record in its {stage}. Confirm it at the console first.'
    ),
    "amend.rig-times-true": "The steps of a rig are the runner's own, and have their true times.",
    "amend.step-just-undone": '"{step}" has just been undone.',
    "amend.retimed-since": "That step has been given another time since. Undo that first.",
    "amend.before-campaign": "{time:date} lies long before the campaign began.",
    "amend.still-to-come": "{time:date} is still to come.",
    "amend.after-reading": "{time:date} lies after its first reading, at {at:date}.",
    "amend.before-step": '{time:date} lies before "{step}", at {at:date}. If that time is wrong too, correct it first.',
    "amend.after-step": '{time:date} lies after "{step}", at {at:date}. If that time is wrong too, correct it first.',
    "undo.just-undone": "That has just been undone by someone else.",
    "undo.no-such-entry": 'There is no entry "{label}" that still counts. `sealbench amend history` lists them.',
    "undo.nothing": "Nothing has been done that could be undone.",
    "undo.reading-gone": "That reading no longer counts.",
    "undo.left-bench": "{specimen} is no longer on the bench. `sealbench amend void` sets readings aside.",
    "undo.group-measured-since": "Group {group} has been measured since that step. Void those readings first.",
    "undo.chamber-filled-since": 'Group {group} has been put into chamber "{chamber}" since. Undo that first.',
    "undo.ageing-corrected-since": (
        "The ageing time of group {group} has been corrected since it was put in. Undo that first."
    ),
    "undo.clock": "A correction of the clock cannot be undone. Set the clock right, and correct it again.",
    "undo.plan-changed-since": "The plan has changed since: {amendment}. Amend it anew instead.",
    "undo.later-correction": "A later correction rests on it: {amendment}. Undo that first.",
    "undo.inspection-undone": '"{amendment}" cannot be undone, since that inspection has been.',
    "undo.specimen-measured-since": "{specimen} has been measured since. Undo those readings first.",
    "undo.chamber-taken-since": 'Chamber "{chamber}" has been taken by group {group} since.',
    "undo.later-step": "A later step rests on it: {step}. Undo that first.",
    "restore.on-server": "{url}: is on a server. Restore it there, with pg_restore.",
    "restore.choose-another": "Choose another backup with --from.",
    "restore.refused": "{backup}: cannot be restored: {why}\nNothing was replaced. {advice}",
    "restore.disk-full": (
        "{folder}: its disk is full or cannot be written to ({cause}). Nothing was replaced. Make room there for a "
        "copy of the backup, and restore again."
    ),
    "restore.check-campaign": (
        "CHECK THAT IT IS THE RIGHT CAMPAIGN'S: only its plan and its chambers were left to tell by."
    ),
    "restore.old-one-kept": "The database that it replaces is kept as {file}.",
    "restore.account": "{lines:lines}",
    "restore.cause": "{cause}.",
    "restore.records-do-not-fit": "it is damaged: its records do not fit together ({error}).",
    "restore.restored": "Restored {backup}.",
    "restore.restored-simulated": "[SIMULATED] Restored {backup}.",
    "restore.contents": "It has {readings:,} readings, and ends {end:date}.",
    "restore.last-step": "Its last step: {step}. WHAT CAME LATER IS NOT IN IT.",
    "restore.no-step": "Its last step: none. WHAT CAME LATER IS NOT IN IT.",
    "restore.ageing-uncertain": (
        "its records were restored from {backup}, and know nothing of what was done after {end:date}; see which "
        "group is really in it, and give the true times of the steps since"
    ),
    "restore.no-backup": "{folder}: holds no backup of this campaign. Name one with --from FILE.",
    "restore.several-campaigns": "{folder}: holds the backups of several campaigns. Name this one's with --from FILE.",
    "restore.newest-good": 'The newest good backup ends {end:date}. To restore that one, add --from "{backup}"',
    "restore.none-good": "No older backup here is good. Name one from elsewhere with --from FILE.",
    "restore.other-mark": (
        "it is another campaign's (\"{name}\"). This one's backups have {marks:or} in their names, not {mark}. (If it "
        "is the {database} here that is wrong, move it and {note} out of the folder.)"
    ),
    "restore.other-simulation": (
        'it is another campaign\'s ("{name}"): it comes from another simulation than {bench} names.'
    ),
    "restore.is-simulated": 'it is another campaign\'s ("{name}"): it is simulated, and {bench} is not.',
    "restore.is-real": 'it is another campaign\'s ("{name}"): it is real, and {bench} is not.',
    "restore.other-chambers": 'it is another campaign\'s ("{name}"): {bench} names none of its chambers ({addresses}).',
    "restore.plan-unreadable": "nothing shows that it is this campaign's. {error}",
    "restore.other-plan": (
        "it is another campaign's, or {plan} was edited since. In that case, undo the edit:\n{changes:lines}"
    ),
    "typed-time.unreadable": (
        'Cannot read the time "{text}". Write it like 14:30, "yesterday 14:30", "{today:%Y-%m-%d} 14:30" or "20 min '
        'ago".'
    ),
    "typed-time.clocks-changed": 'The clocks changed at about {wall:%Y-%m-%d %H:%M}. Say how long ago, like "3 h ago".',
    "amend.not-alike": (
        "{name} and {other} do not have the same number and kind of specimens at those inspections, so their readings "
        "cannot change places. Reassign specimen by specimen, or void the readings."
    ),
    "amend.no-spare-batch": (
        "Group {group} has no specimens to spare for another inspection. Skip one first, or add specimens with "
        "`sealbench amend specimens`."
    ),
    "amend.no-humidity-control": 'Chamber "{chamber}" cannot hold a humidity: its driver, {driver}, sets none.',
    "extend.not-in-a-rig": "A rig is loaded before its campaign starts, so nothing can be added to it.",
    "extend.too-many-groups": "The campaign has {most} groups, which is the most there can be.",
    "extend.cycle-needs-like": (
        "This campaign cycles. Take the cycle from one of its groups, with --like {example}, and give no --temperature."
    ),
    "extend.needs-options": "Give {options:and}, or take them from another group with --like {example}.",
    "extend.name-taken": 'The name "{group}" has been used for a group of this campaign. Choose another.',
    "extend.specimen-name-taken": 'With a group "{group}", two things would be called {name}. Choose another name.',
    "extend.refused": "The group cannot be added: {error}.",
    "amend.no-such-property": '{name} has no readings of "{quantity}" there. It has: {measured}.',
    "amend.name-the-property": (
        "A test that destroys the specimen cannot be repeated, so say which value is to be entered again: "
        '{measured:or}. At the console, type "again {name} {first}"; with `amend`, add --property {first}.'
    ),
    "amend.other-batch": (
        "{name} and {other} belong to different inspections. If the wrong one came out, let the two change names: swap "
        "their labels, and reassign them at inspection 0, which exchanges their original values."
    ),
    "amend.impossible-set": (
        "That would give {specimen} a compression set of {value:share}, which it cannot have. Check the names, or void "
        "the readings."
    ),
    "undo.would-reset-chamber": (
        'Group {group} is in chamber "{chamber}", which the runner would at once set for group {other}. Stop the '
        "runner, undo, and import the table again before you start it."
    ),
    "restore.put-in-again": (
        "group {group} may have gone in already after {since:date}, where the restored records end; if so, give its "
        "true time with `sealbench amend time`, or correct its ageing"
    ),
}
