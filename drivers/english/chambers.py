"""What all chambers share: setpoints, shut-downs, profiles, sensors and alarms."""

ENGLISH: dict[str, str] = {
    "drivers.chamber.beyond-range": "{setpoint_c:g} °C is beyond this chamber's range, {min_c:g} to {max_c:g} °C.",
    "drivers.chamber.unconfirmed": (
        "The controller was sent {setpoint_c:g} °C, but that could not be confirmed. {cause}"
    ),
    "drivers.chamber.holds-other-setpoint": (
        "The controller was sent {setpoint_c:g} °C but holds {held_c} °C. Look at its panel."
    ),
    "drivers.chamber.not-controlling": (
        "The controller was sent {setpoint_c:g} °C but is not controlling. Look at its panel."
    ),
    "drivers.controller.beyond-limits": (
        "{setpoint_c:g} °C is beyond the controller's own limits, {low_c:g} to {high_c:g} °C. Change them on its "
        "panel if the chamber can take it."
    ),
    "drivers.controller.did-not-take-setpoint": (
        "The controller was told to take {setpoint_c:g} °C, but did not. Look at its panel."
    ),
    "drivers.controller.did-not-end-profile": (
        "The controller was told to end its profile, but did not. Look at its panel."
    ),
    "drivers.controller.did-not-switch-on": "The controller was told to switch on, but did not. Look at its panel.",
    "drivers.controller.did-not-switch-off": "The controller was told to switch off, but did not. Look at its panel.",
    "drivers.controller.did-not-start-profile": (
        "The controller was told to start the profile, but did not. Look at its panel."
    ),
    "drivers.controller.did-not-pause": "The controller was told to pause, but did not. Look at its panel.",
    "drivers.controller.did-not-resume": "The controller was told to resume, but did not. Look at its panel.",
    "drivers.controller.running-profile": (
        "The controller is running a profile. End it on the panel if the chamber is free."
    ),
    "drivers.controller.bad-reply": (
        "{address} answered {request} with {reply}. Check the driver and the line settings."
    ),
    "drivers.controller.did-not-name-profile": (
        "The controller was told to name profile {slot}, but did not. Look at its panel."
    ),
    "drivers.controller.did-not-leave-manual-mode": (
        "The controller was told to leave manual mode, but did not. Look at its panel."
    ),
    "drivers.controller.did-not-start": "The controller was told to start, but did not. Look at its panel.",
    "drivers.controller.did-not-stop": "The controller was told to stop, but did not. Look at its panel.",
    "drivers.controller.did-not-run": "The controller was told to run, but did not. Look at its panel.",
    "drivers.shut-down.profile-failed": "sealbench could not end its profile",
    "drivers.shut-down.standby-failed": "sealbench could not set standby",
    "drivers.shut-down.switch-failed": "sealbench could not switch off",
    "drivers.shut-down.profile-and-standby-failed": "sealbench could not end its profile or set standby",
    "drivers.shut-down.profile-and-switch-failed": "sealbench could not end its profile or switch off",
    "drivers.shut-down.standby-and-switch-failed": "sealbench could not set standby or switch off",
    "drivers.shut-down.profile-and-standby-and-switch-failed": (
        "sealbench could not end its profile or set standby or switch off"
    ),
    "drivers.shut-down.failed": "Switch the chamber off by hand: {failure}. {cause}",
    "drivers.cycle.period-not-whole": (
        "this controller counts in steps of {tick_s} s; give a period that is a multiple of that"
    ),
    "drivers.cycle.no-hot-hold": "in this controller's steps of {tick_s} s no hot hold is left; give a longer period",
    "drivers.profile.not-loaded": "No profile has been loaded and checked since sealbench started. Load it again.",
    "drivers.profile.not-running": "The controller is not running sealbench's profile. Look at its panel.",
    "drivers.profile.bad-size": "A profile needs at least one step, and 1 to {max_cycles} cycles.",
    "drivers.profile.bad-step-time": "A step cannot last {seconds} s. Give a multiple of {tick_s} s.",
    "drivers.profile.hold-without-ramp": "The hold at {target_c:g} °C must follow a ramp to that temperature.",
    "drivers.profile.another-running": (
        "The controller is running a profile, so none can be loaded. End it if the chamber is free."
    ),
    "drivers.profile.read-back-differs": (
        "The profile read back differs from the one sent, so it was deleted. Check on the panel that the controller "
        "allows steps this long and this many repeats."
    ),
    "drivers.sensor.impossible-value": "it shows {shown_c} °C",
    "drivers.sensor.no-number": "it shows no number",
    "drivers.sensor.fault": "The controller reports a sensor fault ({sign}). Check its sensor.",
    "drivers.sensor.shows-text": "it shows {shown}",
    "drivers.sensor.break": "sensor break",
    "drivers.sensor.unreadable": "the temperature could not be read",
    "drivers.sensor.input-error": "input error {number}",
    "drivers.sensor.loop-dropped-to-manual": "its loop has dropped from auto to manual",
    "drivers.sensor.loop-error": "loop error",
    "drivers.sensor.no-data": "no data",
    "drivers.sensor.out-of-range": "input out of range",
    "drivers.alarm.codes": "alarm {codes}",
    "drivers.alarm.numbered": "alarm {number}",
    "drivers.alarm.loop-break": "loop break",
    "drivers.alarm.see-panel": "alarm (see its panel)",
    "drivers.alarm.warning-see-panel": "warning (see its panel)",
    "drivers.alarm.limit-tripped": "limit {bay} has tripped",
    "drivers.alarm.high": "high alarm",
    "drivers.alarm.low": "low alarm",
    "drivers.alarm.high-deviation": "high deviation alarm",
    "drivers.alarm.low-deviation": "low deviation alarm",
    "drivers.humidity.beyond-range": "{percent} % is not a relative humidity.",
    "drivers.humidity.not-taken": "The controller did not take the humidity setpoint. Check its panel.",
    "drivers.humidity.no-value": "The controller shows {shown} as its humidity. Check the wet bulb and its water.",
}
