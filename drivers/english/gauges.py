"""Gauges."""

ENGLISH: dict[str, str] = {
    "drivers.gauge.no-button": "This gauge cannot send a reading by its own button.",
    "drivers.gauge.not-a-thickness": (
        "The thickness gauge sent {frame}, which is not a reading. Check the driver and baud rate."
    ),
    "drivers.gauge.not-a-force": (
        "The force gauge sent {frame}, which is not a reading. Check the driver and baud rate."
    ),
    "drivers.gauge.sign-missing": (
        'needs "positive" or "negative": the sign that this gauge sends for a push. Try one, push on the gauge, and '
        "see whether `sealbench probe` shows a push"
    ),
    "drivers.digimatic.models": (
        "Mitutoyo Digimatic gauges behind an IT-007R, IT-016U, DMX-1, or a USB-ITN with its virtual COM port"
    ),
    "drivers.digimatic.evidence": (
        "Frame from a Mitutoyo manual; request from five public programs; error frames from one"
    ),
    "drivers.digimatic.no-data": (
        "The Digimatic interface got no data from the gauge. Check that the gauge is on and plugged in."
    ),
    "drivers.digimatic.malformed-data": (
        "The Digimatic interface got malformed data from the gauge. Check that the gauge is on and plugged in."
    ),
    "drivers.sylvac.models": "Sylvac, Bowers and Käfer indicators on an Opto-RS cable, duplex or simplex",
    "drivers.sylvac.evidence": "Sylvac, Bowers and Käfer manuals. The padding of the value is not known",
    "drivers.sylvac.sensor-fault": (
        "The thickness gauge has a sensor fault. Move its spindle slowly, and check its zero."
    ),
    "drivers.sylvac.unknown-command": (
        "The thickness gauge did not understand the request. Check the driver and baud rate."
    ),
    "drivers.sylvac.parity-error": (
        "The thickness gauge got a parity error. It needs 4800 baud, 7 data bits, even parity and 2 stop bits."
    ),
    "drivers.sylvac.out-of-range": "The thickness gauge is out of its range. Check the specimen, and the gauge's zero.",
    "drivers.sylvac.simplex-needs-unit": 'a simplex cable cannot ask for the unit; add unit = "mm" or unit = "in"',
    "drivers.sylvac.pressed-while-read": "The thickness gauge's button was pressed while it was being read. Try again.",
    "drivers.sylvac.wrong-mode": "The thickness gauge is in {mode} mode. Switch it to normal mode.",
    "drivers.sylvac.no-unit": (
        'This thickness gauge does not tell its unit. Add unit = "mm" or unit = "in" to the bench.'
    ),
    "drivers.mark-10.models": "Mark-10 Series 3, 4, 5 and 7 gauges and indicators",
    "drivers.mark-10.evidence": (
        "Mark-10 user's guides, and four public programs. The reply under overload is not known"
    ),
    "drivers.mark-10.peak-mode": "The force gauge shows a peak or an average. Switch it to real-time mode.",
    "drivers.mark-10.automatic-output": "The force gauge sends readings by itself. Switch off its automatic output.",
    "drivers.mark-10.no-unit": 'The force gauge sends no unit. Turn off "Numeric Only" in its menu.',
    "drivers.mark-10.error-reply": "The force gauge answered with error {number}. Check its series in the bench.",
    "drivers.sauter-fh.models": "Sauter FH, FH-M and FL",
    "drivers.sauter-fh.evidence": "Sauter manuals. The reply under overload is not known, and peak mode cannot be seen",
    "drivers.imada.models": "Imada DS2, DST and DSV",
    "drivers.imada.evidence": "Three public programs that agree; no maker's document. The sign of a push is not known",
    "drivers.imada.refused": "The force gauge refused the request. Check that it is a DS2, DST or DSV.",
    "drivers.imada.overloaded": "The force gauge is overloaded. Take the load off at once.",
    "drivers.imada.peak-mode": "The force gauge shows a peak. Switch off its peak mode.",
    "drivers.aidebao-hp.models": "Aidebao (Handpi) HP series with Modbus RTU; not the look-alikes that stream",
    "drivers.aidebao-hp.evidence": (
        "Force register from two public programs, unit register from one. Sign and overload are not known"
    ),
    "drivers.aidebao-hp.unknown-unit": (
        "The force gauge gives {unit_code} as its unit. Check that it is of the HP series."
    ),
    "drivers.keyboard.models": "Gauges that type their value like a keyboard, such as Mitutoyo's USB-ITN",
    "drivers.keyboard.evidence": "Needs no protocol. It sends no unit and no errors",
    "drivers.keyboard.press-button": "Press the gauge's own button, with this window in front and the gauge in {unit}.",
    "drivers.manual-gauge.models": "Any gauge: the operator types what it shows",
    "drivers.manual-gauge.evidence": "Needs no protocol",
    "drivers.manual-gauge.no-cable": "This gauge has no cable. Type its value in {unit}.",
}
