"""Alarms, and the notifications that carry them."""

ENGLISH = {
    # A wired chamber
    "alarm.too-hot": 'Chamber "{chamber}" is too hot: at {at} {why}. Go and look.',
    "alarm.stopped": 'Chamber "{chamber}" was stopped ({why}), and has confirmed it. {advice}',
    "alarm.stop-unconfirmed": (
        'Chamber "{chamber}" must stop ({why}), but has NOT confirmed it. Switch it off by hand. {advice}'
    ),
    "alarm.advice-release": 'When you have seen to it, run: sealbench chamber release "{chamber}" --why "..."',
    "alarm.advice-retire": 'When you have seen to it, run: sealbench chamber retire "{chamber}" --why "..."',
    "alarm.sensor-doubted": (
        'The sensor of chamber "{chamber}" is not believed: {why}. Its time from {since} on counts as no ageing. '
        "Check it with another thermometer."
    ),
    "alarm.controller": 'Chamber "{chamber}" reports: {what}',
    "alarm.paused": 'Chamber "{chamber}" reports: its profile is paused. `sealbench chamber resume` lets it go on.',
    "alarm.out-of-tolerance": (
        'Chamber "{chamber}" was at {celsius:.1f} °C at {at}, not {target_c:g} ± {tolerance_k:g} °C.'
    ),
    "alarm.cables-swapped": 'Chamber "{chamber}" is not being watched or set. {why} Check the cables.',
    "alarm.wrong-chamber": (
        'Chamber "{chamber}" is not being watched or set. {why} Check the cables. If it is the right one after all, '
        'run: sealbench chamber accept "{chamber}" --why "..."'
    ),
    "alarm.lost-link": 'Chamber "{chamber}" is not being watched. {why}',
    "alarm.lost-link-unneeded": (
        'Chamber "{chamber}" is not being watched. {why} If it cannot be repaired, run: sealbench chamber retire '
        '"{chamber}" --why "..."'
    ),
    # The rest of the bench
    "alarm.chamber-missing": (
        'Chamber "{chamber}" is in use, but is missing from bench.toml, so it is neither logged nor guarded. Put its '
        "table back and start the runner again, or use `{command}`."
    ),
    "alarm.manual-oven": 'Oven "{chamber}" was read as {celsius:g} °C, outside its tolerance. Adjust it by hand.',
    "alarm.calibration-due": "The calibration of [{instrument}] runs out on {due}.",
    "alarm.calibration-expired": "The calibration of [{instrument}] ran out on {due}.",
    "alarm.low-disk": "The campaign's disk has only {free_mb:,} MB free. Make room on it.",
    "alarm.force-risen": (
        "The load cell of {what}. See whether cables are swapped. `sealbench amend void` sets a wrong reading aside."
    ),
    "alarm.load-cell-silent": "The load cell of {specimen} gives no reading. {why}",
    "alarm.load-cell-out-of-range": "The load cell of {specimen} gives no reading. {why}.",
    # An uncertain ageing time
    "alarm.uncertain-ageing": (
        'Check the ageing time in chamber "{chamber}". {causes:sentences} If you know better, use `sealbench amend '
        "ageing`. Then acknowledge this."
    ),
    "alarm.uncertain-ageing-cause": "{at}: {why}.",
    "alarm.uncertain-ageing-earlier": (
        "The report lists {count} earlier cause.",
        "The report lists {count} earlier causes.",
    ),
    # Waits
    "alarm.overdue": 'Group {group}, {stage}: "{task}" has waited since {since}.',
    "alarm.waits-for-check": (
        'Group {group}, {stage} waits for someone to check the restored count of cycles in chamber "{chamber}", and '
        "acknowledge that alarm."
    ),
    "alarm.waits-for-cycles": (
        'Group {group}, {stage} waits for chamber "{chamber}" to run its cycles and park, which it should have gone '
        "on with long ago."
    ),
    "alarm.waits-for-link": (
        'Group {group}, {stage} waits for chamber "{chamber}" to answer. To go on without it, run: sealbench amend '
        'add "{group}" now.'
    ),
    "alarm.waits-for-runner": (
        "Group {group}, {stage} waits for the runner, which should have opened it. See the log in the campaign's "
        "folder."
    ),
    "alarm.waits-for-standby": (
        'The campaign has waited since {since} for chamber "{chamber}" to go to standby. {advice}'
    ),
    "alarm.advice-switch-off": "Switch it off, and say so at the console.",
    "alarm.advice-panel": "Look at its panel.",
    "alarm.waits-for-stability": (
        'Group {group} has waited since {since} for chamber "{chamber}" to stay within {tolerance_k:g} K of its '
        "setpoint. {advice}"
    ),
    "alarm.advice-set": "Set it, and say so at the console.",
    "alarm.advice-hunting": "See whether it hunts or cannot get there.",
    # The runner itself
    "alarm.scheduler-replaced": "The scheduler had stopped, and was started again.",
    "alarm.job-hangs": 'The runner\'s work on "{job}" hangs. Stop the runner and start it again.',
    "alarm.job-fails": "The runner's work on \"{job}\" fails ({error}). See the log in the campaign's folder.",
    "alarm.emergency-watch": "{why} Until then the chambers are guarded, but not logged, and no inspection opens.",
    "alarm.emergency-stop": 'Chamber "{chamber}" was stopped, since {why}. It has confirmed that.',
    "alarm.emergency-stop-unconfirmed": (
        'Chamber "{chamber}" was stopped, since {why}. It has NOT confirmed that: switch it off by hand.'
    ),
    # Notifications
    "notification.subject": "{campaign}: {title}",
    "notification.raised-title": "ALARM: {alarm} ({subject})",
    "notification.raised": "{what}\nRaised {at:date}.",
    "notification.cleared-title": "cleared: {alarm} ({subject})",
    "notification.cleared": "Cleared {at:date}. The alarm was: {what}",
    "notification.due-title": "group {group}, {stage} is due",
    "notification.due": "Open `sealbench console` to begin.",
    "notification.reminder-title": "reminder: group {group}, {stage}",
    "notification.reminder": 'Due {at:date}, in {wait}. Chamber "{chamber}".',
    "notification.finished-title": "finished",
    "notification.finished": "Every inspection is done. `sealbench report` writes the report.",
    "notification.test-title": "test",
    "notification.test": "Alarms and reminders will come this way.",
    # Why one was not sent
    "channel.not-set": "The environment variable {variable} is not set, so nobody is told. Set it, then start again.",
    "channel.no-address": (
        "The environment variable {variable} holds no Apprise address, such as mailto://… or json://…"
    ),
    "channel.not-delivered": "A message to {variable} did not get through. Check that address, and the network.",
    "channel.failures": "{failures:sentences}",
    "channel.no-url": "The environment variable {variable} needs an address that begins with https:// or http://",
    "channel.heartbeat-refused": (
        "The heartbeat address in {variable} does not answer (status {status}). Check the network."
    ),
    "channel.heartbeat-failed": "The heartbeat address in {variable} does not answer ({cause}). Check the network.",
    "alarm.humidity": (
        'Chamber "{chamber}" showed {percent:g} % humidity at {at}, not {target:g} ± {tolerance:g} %. '
        "Check its water, its wick and its door."
    ),
    "alarm.humidity-unknown": 'The humidity of chamber "{chamber}" cannot be read. {why}',
    "alarm.manual-humidity": 'Chamber "{chamber}": {what}. Adjust it by hand.',
}
