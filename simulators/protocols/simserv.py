"""A Weiss or Vötsch chamber's SimServ port."""

from simulators.protocols.chamber import ChamberEmulator

_UNKNOWN_COMMAND = "-5"
_BAD_PARAMETERS = "-6"
_READ_FAILED = "-8"
_COMMANDS = ("10012", "11001", "11002", "11004", "14001", "19015")


class SimServEmulator(ChamberEmulator):
    """Answers the six SimServ commands that the driver uses."""

    address = 1
    refuses_needless_stop = True  # of a program, when none runs; no source says

    def respond(self, request: bytes) -> bytes:
        command, *arguments = request.decode("latin-1").strip().split("¶")
        if command not in _COMMANDS:
            reply = _UNKNOWN_COMMAND
        elif arguments[:1] != [str(self.address)]:
            reply = _BAD_PARAMETERS
        else:
            reply = self._execute(command, arguments[1:])
        return f"{reply}\r\n".encode("latin-1")

    def _execute(self, command: str, arguments: list[str]) -> str:
        chamber = self.chamber
        match command, arguments:
            case "10012", []:
                return f"1¶{1 + 2 * bool(chamber.controlling or chamber.run) + 8 * self.alarm}"
            case "11002", ["1"]:
                return f"1¶{chamber.live_setpoint_c:.4f}"
            case "11004", ["1"]:
                return _READ_FAILED if self.sensor_broken else f"1¶{chamber.shown_c:.4f}"
            case "11001", ["1", text] if text.removeprefix("-").replace(".", "", 1).isdecimal():
                if not self.allows(float(text)):
                    return _BAD_PARAMETERS
                self.take_setpoint(float(text))
            case "14001", ["1", "0" | "1" as state]:
                chamber.controlling = state == "1"
                self.memory_writes["mode"] += 1
            case "19015", [] if chamber.run or not self.refuses_needless_stop:
                chamber.stop_profile()
            case _:
                return _BAD_PARAMETERS
        return "1"
