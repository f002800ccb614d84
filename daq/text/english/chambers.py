"""What the runner finds of a chamber, and its answers to an operator's requests."""

ENGLISH = {
    # Why a chamber is stopped
    "stop-reason.too-hot": "it showed {celsius:.1f} °C, above its limit of {limit_c:g} °C",
    "stop-reason.too-hot-then-silent": "it was too hot at its last reading, and gives no more",
    "stop-reason.sensor-doubted": "its sensor is not believed: {why}",
    "stop-reason.sensor-fault": "its sensor shows {celsius:g} °C, and its controller may act on that",
    "stop-reason.switched-off": "it was switched off on its panel, or by its controller",
    "stop-reason.profile-ended": "its profile was ended on its panel, or by its controller",
    "stop-reason.not-cycling": "twice running, it did not become both hot and cold in a cycle",
    "stop-reason.not-as-restored": "it was not as the restored records say",
    "stop-reason.asked-by": "{operator} asked for it: {why}",
    "stop-reason.asked": "an operator asked for it",
    "stop-reason.unknown": "the stop came while nothing could be stored",
    # Why a stop is not confirmed
    "stop-failure.lowest-setpoint": "Its sensor shows {celsius:g} °C, and it can be set no lower than that.",
    "stop-failure.still-trying": "The runner sent it, and goes on trying.",
    "stop-failure.no-answer": "The runner has not answered.",
    "stop-failure.no-cable": "It has no cable.",
    "stop-failure.claimed": "Another campaign on this computer has the chamber at that address, so nothing was sent.",
    "stop-failure.wrong-chamber": "{why} Nothing was sent.",
    # Why a sensor is doubted
    "sensor.out-of-range": "it showed {celsius:g} °C, which this chamber cannot reach",
    "sensor.jumped": "it jumped from {from_c:g} to {to_c:g} °C between two readings",
    "sensor.frozen": "it stood still at {celsius:g} °C, even when the chamber was told to cool",
    "sensor.not-warming": (
        "it stayed at {celsius:g} °C or so with the chamber set to {setpoint_c:g} °C. The sensor is stuck or has "
        "slipped out, or else the heater has failed or the door is open"
    ),
    "sensor.stuck-cool": "it stood still at {celsius:g} °C with the chamber set to {setpoint_c:g} °C",
    # Why it is taken for another chamber
    "identity.other-chamber": 'Its cable leads to chamber "{chamber}".',
    "identity.other-controller": "Its cable leads to {found}, not to {known}.",
    "identity.unnamed-controller": "Its cable leads to another controller, not to {known}.",
    "identity.no-serial-number": "{sign}, and it tells no serial number that would show it to be the same chamber.",
    "identity.others-setpoint": 'It has the setpoint of chamber "{chamber}"',
    "identity.settled-elsewhere": (
        "It is set to {setpoint_c:g} °C and is there already, where it was left at {left_c:g} °C"
    ),
    "identity.not-in-cycle": "It holds {setpoint_c:g} °C, which is no part of its cycle",
    # Its setpoint and its profile
    "control.found-at-setpoint": "it was found at a setpoint of {setpoint_c:g} °C",
    "control.found-not-holding": "it was found not holding a setpoint",
    "control.cut-short": "in mid-cycle",
    "control.paused": "its profile is paused",
    "control.resumed": "its profile is resumed",
    "control.checked-and-stopped": "it is stopped",
    "control.checked-and-right": "it has the setpoint that the restored records say",
    # Where it does not make the planned cycle
    "shortfall.heating": "heats at {rate:.1f} K/min, not {planned:g}",
    "shortfall.cooling": "cools at {rate:.1f} K/min, not {planned:g}",
    "shortfall.temperature": "reaches {reached_c:.1f} °C, not {planned_c:g}",
    # Requests that are refused
    "chamber-request.unknown": 'There is no chamber "{chamber}" on the bench; {suggestion}',
    "chamber-request.stop-by-hand": 'Chamber "{chamber}" has no cable. Switch it off by hand.',
    "chamber-request.no-cable": 'Chamber "{chamber}" has no cable. The console asks for what it needs.',
    "chamber-request.not-in-use": 'Chamber "{chamber}" is not in use by this campaign.',
    "chamber-request.cables-swapped": (
        'Chamber "{chamber}" has its cable on another chamber of this campaign. Correct the cables, or the ports in '
        "bench.toml."
    ),
    "chamber-request.identity-not-in-doubt": 'Chamber "{chamber}" is not in doubt.',
    "chamber-request.still-needed": (
        'Chamber "{chamber}" is still needed by group {group}. Move or end that with `sealbench amend` first.'
    ),
    "chamber-request.in-order": 'Chamber "{chamber}" is in order, and goes to standby by itself.',
    "chamber-request.not-stopped": 'Chamber "{chamber}" has not been stopped, so there is nothing to release.',
    "chamber-request.too-hot": (
        'Chamber "{chamber}" is still too hot. Release it when the runner has seen it cool down.'
    ),
    "chamber-request.too-hot-then-silent": (
        'Chamber "{chamber}" was too hot, and has not answered since. Release it when the runner has seen it cool down.'
    ),
    "chamber-request.not-cycling": 'Chamber "{chamber}" is not cycling, so there is nothing to pause or resume.',
    # Claims
    "claim.not-writable": (
        "{folder}: cannot be written to ({cause}). Let every user write there, or name another folder in "
        "SEALBENCH_STATE."
    ),
    "claim.folder-is-link": "it is a link, which any user could have made",
    "claim.not-kept": "a new claim does not stay",
    "claim.taken": (
        'Chamber "{chamber}" ({address}) is in use by the campaign in {folder}. Use another chamber; or, if that '
        "campaign is given up, delete {file}."
    ),
    "claim.taken-by-other-user": (
        'Chamber "{chamber}" ({address}) is in use by another user\'s campaign. Use another chamber; or, if that '
        "campaign is given up, delete {file}."
    ),
}
