"""What `sealbench probe` finds."""

ENGLISH = {
    "probe.chamber": "chamber {name}",
    "probe.gauge": "{quantity} gauge",
    "probe.load-cell": "load cell {name}",
    "probe.unwired": "{label}: {driver}",
    "probe.wired": "{label}: {driver} on {address}",
    "probe.typed-in": "Its values are typed in; there is nothing to ask.",
    "probe.runner-has-it": (
        "It is in use by this campaign's runner. See `sealbench status`, or stop the runner to probe it."
    ),
    "probe.unidentified": "It would not say what it is: {error}",
    "probe.value": "{value:g} {unit}",
    "probe.number": "{value:g}, which must be in the unit that the plan gives this property",
    "probe.pull": "{value:g} {unit}, which is a pull. A push must be positive",
    "probe.temperature": "{celsius:g} °C, setpoint {setpoint:g} °C",
    "probe.not-controlling": "{reading}, not controlling",
    "probe.paused": "{reading}, paused at step {step} of {profile}",
    "probe.running": "{reading}, running at step {step} of {profile}",
    "probe.our-profile": "sealbench's profile",
    "probe.other-profile": "someone else's profile",
    "probe.with-alarm": "{state}. ALARM: {alarm}",
    "probe.hint-in-use": "That may be `sealbench run` or `sealbench console`, of this campaign or another.",
    "probe.hint-serial-server": "The baud rate is set in the serial server. It must be the instrument's.",
    "probe.hint-line-settings": "It was asked at {settings}. The instrument's own menu must say the same.",
    "probe.not-a-transcript": "{file}: exists already, and is not a transcript. Give another name.",
    "probe.cannot-write": "{file}: cannot be written ({cause}). Give another name.",
}
