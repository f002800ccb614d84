"""What gauges that answer in text have in common."""

import re
from abc import abstractmethod

from drivers.errors import BadReply
from drivers.links.framing import NO_FILLER, Filler, Framing
from drivers.messages import Message
from drivers.roles import Gauge, Measurement, OptionsT, ThicknessGauge


class TextGauge(Gauge[OptionsT]):
    """A gauge that answers one request with one frame of text. With `has_button`, a press gives the same frame."""

    request: bytes
    filler: Filler = NO_FILLER

    @abstractmethod
    def framing(self) -> Framing:
        """Returns how the end of a frame is found."""

    @abstractmethod
    def decode(self, frame: bytes) -> float:
        """Returns the value in mm or N. Anything but a live, whole reading must raise BadReply or Refused."""

    def read(self) -> Measurement:
        return self.link.ask(self.request, self.framing(), self.measured, tries=2, filler=self.filler, alone=True)

    def listen(self, wait_s: float) -> Measurement | None:
        if not self.has_button:
            return super().listen(wait_s)
        frame = self.link.listen(wait_s, self.framing(), self.filler)
        return None if frame is None else self.pressed(frame)

    def pressed(self, frame: bytes) -> Measurement:
        """Returns the reading in a frame that the gauge's button sent."""
        return self.measured(frame)

    def measured(self, frame: bytes) -> Measurement:
        return Measurement(self.decode(frame), frame)

    def matched(self, pattern: re.Pattern[bytes], frame: bytes) -> re.Match[bytes]:
        """Matches the whole frame or raises BadReply. A part is not enough: error frames have numbers too."""
        if match := pattern.fullmatch(frame):
            return match
        start = repr(frame[:40])
        if isinstance(self, ThicknessGauge):
            raise BadReply(Message("drivers.gauge.not-a-thickness", frame=start))
        raise BadReply(Message("drivers.gauge.not-a-force", frame=start))
