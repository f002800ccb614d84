"""Ports, network connections, exchanges and Modbus."""

ENGLISH: dict[str, str] = {
    "drivers.port.listing-failed": "The serial ports could not be listed ({error}). Try again.",
    "drivers.port.adapter-changed": (
        "{address} is now another adapter than before, and may lead to another instrument. Write port = "
        '"{prefix}{serial_number}" in the bench to follow the first one, and start again.'
    ),
    "drivers.port.no-such-adapter": (
        'No USB adapter has the serial number "{serial_number}". Check that it is plugged in; `sealbench probe` lists '
        "the ports."
    ),
    "drivers.port.same-serial-number": (
        "{others} and {last} have the same serial number, {serial_number}. Give the port's name."
    ),
    "drivers.port.write-cut-short": "a write was cut short",
    "drivers.port.serial-server-has-no-dtr": "A serial server passes no DTR signal. Plug this cable into the computer.",
    "drivers.port.in-use": "{port} is in use by another program. Close that program.",
    "drivers.port.missing": "There is no port {port}. Check that it is plugged in; `sealbench probe` lists the ports.",
    "drivers.port.no-permission": (
        "You are not allowed to open {port}. Ask to be put in the group that owns it (dialout)."
    ),
    "drivers.port.not-connected": (
        "{port} cannot be reached, or refuses the connection ({error}). Check its address and cable."
    ),
    "drivers.port.cannot-open": "{port} cannot be opened ({error}). Check its name, cable and power.",
    "drivers.port.visa-has-no-dtr": "This VISA resource has no DTR signal. Give a serial port.",
    "drivers.port.hung": "{address} has stopped responding. Unplug its adapter and plug it in again.",
    "drivers.network.bad-address": (
        '"{address}" is not a network address; write "HOST:PORT", with the host and the port number (1 to 65535) that '
        "are set on the instrument"
    ),
    "drivers.network.unusable-address": "{reason}.",
    "drivers.network.unknown-host": "The host in {address} is not known on this network. Check its spelling.",
    "drivers.network.refused": (
        "{address} refuses the connection. Check the port number, and that no other program is connected."
    ),
    "drivers.network.unreachable": "{address} cannot be reached ({error}). Check its power, cable and address.",
    "drivers.network.no-dtr": "A network connection has no DTR signal. Plug this cable into the computer.",
    "drivers.network.closed": "the other end closed the connection",
    "drivers.link.endless-reply": "{address} sent {start}… with no end. Check the driver and baud rate.",
    "drivers.link.keeps-sending": "{address} keeps sending unasked. Switch off its continuous output.",
    "drivers.link.partial-press": "{address} sent only {fragment}. Press again.",
    "drivers.link.broken": "{address} cannot be used ({error}). Check its cable and power.",
    "drivers.link.partial-reply": "{address} sent only {fragment}. Check the driver and baud rate.",
    "drivers.link.no-reply": "{address} does not answer. Check power, cable, baud rate and address.",
    "drivers.link.extra-output": (
        "{address} sent more than one reading. Try again; if it goes on, switch off its continuous output and check "
        "the baud rate."
    ),
    "drivers.modbus.unknown-function": "unknown function",
    "drivers.modbus.no-such-register": "no such register, or it is read-only",
    "drivers.modbus.value-out-of-range": "value out of range",
    "drivers.modbus.device-failure": "device failure",
    "drivers.modbus.busy": "busy",
    "drivers.modbus.gateway-timeout": "the gateway got no answer",
    "drivers.modbus.other-exception": "exception {number}",
    "drivers.modbus.not-a-number": (
        "The instrument sent {value} in place of a number. Check its sensor, and the word order."
    ),
    "drivers.modbus.refused": (
        "The instrument on {address} refused register {register}: {reason}. Check its panel, and that the driver fits "
        "it."
    ),
    "drivers.modbus.garbled-tcp": "{address} sent a garbled reply ({frame}). Check that it speaks Modbus TCP, not RTU.",
    "drivers.modbus.garbled-rtu": "{address} sent a garbled reply ({frame}). Check the baud rate.",
}
