"""What gauges that answer in text have in common."""

import re
from abc import abstractmethod

from drivers.errors import BadReply
from drivers.links.inbox import NO_FILLER, Filler, Framing
from drivers.messages import Message
from drivers.roles import Gauge, Measurement, OptionsT, ThicknessGauge


class TextGauge(Gauge[OptionsT]):
    """One request gives one frame. With `has_button`, a press gives the same frame."""

    request: bytes
    filler: Filler = NO_FILLER

    @abstractmethod
    def framing(self) -> Framing: ...

    @abstractmethod
    def decode(self, frame: bytes) -> float:
        """The value in mm or N. Anything but a live, whole reading must raise BadReply or Refused."""

    def read(self) -> Measurement:
        return self.link.ask(self.request, self.framing(), self.measured, tries=2, filler=self.filler, alone=True)

    def listen(self, wait_s: float) -> Measurement | None:
        if not self.has_button:
            return super().listen(wait_s)
        frame = self.link.listen(wait_s, self.framing(), self.filler)
        return None if frame is None else self.pressed(frame)

    def pressed(self, frame: bytes) -> Measurement:
        return self.measured(frame)

    def measured(self, frame: bytes) -> Measurement:
        return Measurement(self.decode(frame), frame)

    def matched(self, pattern: re.Pattern[bytes], frame: bytes) -> re.Match[bytes]:
        """The whole frame must fit: error frames have numbers in them too."""
        if match := pattern.fullmatch(frame):
            return match
        start = repr(frame[:40])
        if isinstance(self, ThicknessGauge):
            raise BadReply(Message("drivers.gauge.not-a-thickness", frame=start))
        raise BadReply(Message("drivers.gauge.not-a-force", frame=start))
