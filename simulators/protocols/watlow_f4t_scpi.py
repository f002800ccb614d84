"""A Watlow F4T controller on its SCPI port."""

import re

from simulators.protocols.chamber import ChamberEmulator


class WatlowF4TScpiEmulator(ChamberEmulator):
    """Answers the SCPI commands for loop 1, the event outputs, and stopping a profile."""

    terminator = b"\n"
    error_reply = b""  # to a query that it does not know; no manual says

    def respond(self, request: bytes) -> bytes:
        command, _, argument = request.decode("latin-1").strip().upper().partition(" ")
        output = re.fullmatch(r":OUTPUT([1-7]):STATE\??", command)
        if command.endswith("?"):
            if output:
                return b"ON\n" if self.event(int(output[1])) else b"OFF\n"
            reply = self._answers().get(command)
            return f"{reply}\n".encode() if reply else self.error_reply
        if output:
            self.set_event(int(output[1]), argument == "ON")
        elif (command, argument) == (":PROGRAM:SELECTED:STATE", "STOP"):
            self.chamber.stop_profile()
        elif command == ":SOURCE:CLOOP1:SPOINT" and re.fullmatch(r"-?[0-9]+(\.[0-9]*)?", argument):
            setpoint_c = self.celsius(float(argument))
            if self.allows(setpoint_c):
                self.take_setpoint(setpoint_c)
        return b""

    def _answers(self) -> dict[str, str]:
        return {
            "*IDN?": "Watlow Electric,F4T simulated,0,04:07:0012",
            ":UNIT:TEMPERATURE?": "F" if self.fahrenheit else "C",
            ":SOURCE:CLOOP1:PVALUE?": f"{self.shown(self.chamber.shown_c):.4f}",
            ":SOURCE:CLOOP1:SPOINT?": f"{self.shown(self.chamber.live_setpoint_c):.4f}",
            ":SOURCE:CLOOP1:ERROR?": "ERROR" if self.sensor_broken else "NONE",
        }
