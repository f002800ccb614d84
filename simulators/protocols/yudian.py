"""A Yudian AI-518 controller on AIBUS."""

from simulators.protocols.chamber import ChamberEmulator

_NO_DATA = 32767


class YudianEmulator(ChamberEmulator):
    """Answers AIBUS reads and writes, and ignores a frame with a wrong address or check sum."""

    address = 1
    model = 5180
    decimals = 1  # or 128 more, when the wire has a decimal that the display hides
    other_status = 0  # the alarm byte's upper three bits, whose meaning varies by model
    broken_shows: int | None = None  # what a broken sensor gives as its value is not known

    def request_length(self, received: bytes) -> int:
        return 8 if len(received) >= 8 else 0

    def respond(self, request: bytes) -> bytes:
        function, code = request[2:4]
        value = int.from_bytes(request[4:6], "little", signed=True)
        check_sum = int.from_bytes(request[6:], "little")
        if request[:2] != bytes([128 + self.address]) * 2 or function not in b"RC":
            return b""
        if (256 * code + function + value + self.address - check_sum) % 65536:
            return b""
        if function == ord("C"):
            self._write(code, value)
        sensed = (self.broken_shows or _NO_DATA) if self.sensor_broken else self._counts(self.chamber.shown_c)
        status = self.alarm | self.sensor_broken << 4 | self.other_status << 5
        words = [sensed, self._counts(self.chamber.live_setpoint_c), status << 8, self._read(code)]
        return b"".join((word % 65536).to_bytes(2, "little") for word in [*words, sum(words) + self.address])

    @property
    def _scale(self) -> float:
        return 10.0 ** (self.decimals - 127 if self.decimals >= 128 else self.decimals)

    def _counts(self, celsius: float) -> int:
        return round(celsius * self._scale)

    @property
    def _segments(self) -> int:
        return sum(len(profile.steps) for profile in self.chamber.profiles.values())

    def _read(self, code: int) -> int:
        chamber = self.chamber
        parameters = {0x00: self._counts(chamber.setpoint_c), 0x0C: self.decimals, 0x15: self.model}
        parameters[0x1B] = int(not chamber.controlling)
        if self.model % 10 == 7:
            parameters[0x2B] = self._segments
        return parameters.get(code, _NO_DATA)

    def _write(self, code: int, value: int) -> None:
        chamber = self.chamber
        if code == 0x00 and self.allows(value / self._scale):
            self.take_setpoint(value / self._scale)
        elif code == 0x1B:
            chamber.controlling = value != 1
            self.memory_writes["mode"] += 1
            if value == 1:
                chamber.stop_profile()
            elif self._segments and not chamber.run:
                chamber.start_profile(min(chamber.profiles))
