"""The drivers that a bench describes, and errors in those descriptions."""

ENGLISH: dict[str, str] = {
    "drivers.generic.evidence": "What the bench says of the protocol, which only you can check",
    "drivers.generic.bad-scale": (
        "needs a number other than 0, without quotes, such as 0.1 for an instrument that sends tenths"
    ),
    "drivers.generic.negative-scale": "needs a number above 0",
    "drivers.generic.setpoint-not-sendable": (
        "As the bench describes this controller, the nearest it can be sent to {setpoint_c:g} °C is {sendable_c:g} "
        "°C. Check its scale and number format, or change the temperature."
    ),
    "drivers.generic.too-cold": (
        "The controller seems to show {temperature_c:g} °C, colder than this chamber can be, so it was not turned up. "
        "Check the scale in the bench against its display."
    ),
    "drivers.generic-modbus.models": "Any that keeps its value in a Modbus register, RTU or TCP",
    "drivers.generic-modbus.word-order-missing": (
        '{data_type} takes two registers; add word_order = "high-first" or "low-first"'
    ),
    "drivers.generic-modbus.impossible-no-data": (
        "no_data has {number}, which no {data_type} can be; mind its sign (32768 or -32768)"
    ),
    "drivers.generic-modbus.no-data": (
        "The instrument has no value: register {register} holds {number:g}. Check its sensor."
    ),
    "drivers.generic-modbus.registers-overlap": (
        "register and setpoint_register overlap; give the temperature's and the setpoint's"
    ),
    "drivers.generic-modbus.does-not-fit": (
        "{number} does not fit a {data_type}. Check data_type and scale in the bench."
    ),
    "drivers.generic-text.models": "Any that answers a text request with a number",
    "drivers.generic-text.framing-missing": 'say how a reply ends, with either terminator = "\\r\\n" or length = 7',
    "drivers.generic-text.terminator-in-reply": "reply ends with the terminator; leave that out of it",
    "drivers.generic-text.error-reply": "The instrument reports an error, {reply}. Look at its display.",
    "drivers.generic-text.bad-reply": (
        "The instrument sent {frame}, which does not fit the reply described in the bench. Check that, and the baud "
        "rate."
    ),
    "drivers.generic-text.same-requests": (
        "the temperature and the setpoint are read alike; correct request or setpoint_request"
    ),
    "drivers.pattern.needs-text": "needs text in quotes, of 1 to {max_length} characters",
    "drivers.pattern.bad-line-ending": 'write a line ending as \\r or \\n inside "double quotes", with one backslash',
    "drivers.pattern.not-one-byte": '"{character}" is not one byte; write bytes as \\u0000 to \\u00FF',
    "drivers.pattern.unknown-field": (
        "{field} is not known; use {{value}}, {{char}}, {{spaces}} or {{text}}, and {{{{ for a brace"
    ),
    "drivers.pattern.text-without-end": (
        "{{text}} could swallow part of what follows; put the character that ends it after it"
    ),
    "drivers.pattern.needs-value": 'needs {{value}} exactly once, where the number stands, as in "T={{value}} C"',
    "drivers.pattern.needs-number-format": (
        'needs one {{value:0.0}}, whose zeros show the digits to send, as in "SP {{value:000.0}}\\r"'
    ),
}
