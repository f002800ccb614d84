"""Instruments that answer a text request with a number."""

import re
from decimal import Decimal
from typing import Annotated, Self, TypeVar

from pydantic import Field, PlainValidator, model_validator

from drivers.errors import BadReply, Refused
from drivers.gauges.text import TextGauge
from drivers.gauges.units import exact
from drivers.generic import patterns
from drivers.generic.roles import (
    EVIDENCE,
    ChamberOptions,
    ForceOptions,
    GenericChamber,
    PropertyOptions,
    ThicknessOptions,
)
from drivers.links.framing import Framing, ended_by, of_length
from drivers.links.link import Link
from drivers.messages import Message
from drivers.roles import DriverOptions, ForceGauge, PropertyGauge, ThicknessGauge

_NAME = "generic-text"
_MODELS = Message("drivers.generic-text.models")
_LINE_ENDS = re.compile(rb"[\r\n]+")

_Text = Annotated[bytes, PlainValidator(patterns.literal)]
_Pattern = Annotated[re.Pattern[bytes], PlainValidator(patterns.pattern)]
_ValuePattern = Annotated[re.Pattern[bytes], PlainValidator(patterns.value_pattern)]


class TextOptions(DriverOptions):
    """How a text instrument is asked for its value, and what its replies look like."""

    request: _Text
    reply: _ValuePattern
    terminator: _Text | None = None
    length: int | None = Field(None, ge=1, le=200, strict=True)
    errors: tuple[_Pattern, ...] = Field((), max_length=50)

    @model_validator(mode="after")
    def _one_framing(self) -> Self:
        if (self.terminator is None) == (self.length is None):
            raise ValueError(Message("drivers.generic-text.framing-missing"))
        if self.terminator and self.reply.pattern.endswith(re.escape(self.terminator)):
            raise ValueError(Message("drivers.generic-text.terminator-in-reply"))
        return self

    def framing(self) -> Framing:
        return ended_by(self.terminator) if self.terminator else of_length(self.length or 0)

    def matched(self, pattern: re.Pattern[bytes], frame: bytes) -> re.Match[bytes]:
        text = frame.removesuffix(self.terminator or b"")
        if any(error.fullmatch(text) for error in self.errors):
            raise Refused(Message("drivers.generic-text.error-reply", reply=repr(text[:40])))
        if match := pattern.fullmatch(text):
            return match
        raise BadReply(Message("drivers.generic-text.bad-reply", frame=repr(frame[:40])))


class TextThicknessOptions(TextOptions, ThicknessOptions):
    pass


class TextForceOptions(TextOptions, ForceOptions):
    pass


class TextPropertyOptions(TextOptions, PropertyOptions):
    pass


_GaugeOptionsT = TypeVar("_GaugeOptionsT", bound=TextThicknessOptions | TextForceOptions | TextPropertyOptions)


class _Gauge(TextGauge[_GaugeOptionsT]):
    name = _NAME
    models = _MODELS
    evidence = EVIDENCE
    has_button = True
    filler = _LINE_ENDS

    def __init__(self, link: Link, options: _GaugeOptionsT) -> None:
        super().__init__(link, options)
        self.request = options.request

    def framing(self) -> Framing:
        return self.options.framing()

    def decode(self, frame: bytes) -> float:
        return self.options.converted(exact(self.options.matched(self.options.reply, frame)[1]))


class TextThickness(_Gauge[TextThicknessOptions], ThicknessGauge[TextThicknessOptions]):
    """A thickness gauge whose request and reply are described in the bench."""

    Options = TextThicknessOptions


class TextForce(_Gauge[TextForceOptions], ForceGauge[TextForceOptions]):
    """A force gauge whose request and reply are described in the bench."""

    Options = TextForceOptions


class TextProperty(_Gauge[TextPropertyOptions], PropertyGauge[TextPropertyOptions]):
    """A gauge for any other property, whose request and reply are described in the bench."""

    Options = TextPropertyOptions


class TextChamberOptions(TextOptions, ChamberOptions):
    setpoint_request: _Text
    setpoint_reply: _ValuePattern
    write_request: Annotated[patterns.Template, PlainValidator(patterns.template)]
    write_reply: _Pattern | None = None  # left out for a controller that answers nothing

    @model_validator(mode="after")
    def _two_questions(self) -> Self:
        if self.request == self.setpoint_request and self.reply == self.setpoint_reply:
            raise ValueError(Message("drivers.generic-text.same-requests"))
        return self


class TextChamber(GenericChamber[TextChamberOptions]):
    """A chamber whose requests and replies are described in the bench."""

    name = _NAME
    models = _MODELS
    Options = TextChamberOptions

    def _temperature(self) -> Decimal:
        return exact(self._ask(self.options.request, self.options.reply, tries=2)[1])

    def _setpoint(self) -> Decimal:
        return exact(self._ask(self.options.setpoint_request, self.options.setpoint_reply, tries=2)[1])

    def _nearest_sendable(self, number: Decimal) -> Decimal:
        return round(number, self.options.write_request.decimals)

    def _send_setpoint(self, number: Decimal) -> None:
        request = self.options.write_request.filled(number)
        if self.options.write_reply:
            self._ask(request, self.options.write_reply, tries=1)
        else:
            self.link.send(request)

    def _ask(self, request: bytes, reply: re.Pattern[bytes], tries: int) -> re.Match[bytes]:
        def parse(frame: bytes) -> re.Match[bytes]:
            return self.options.matched(reply, frame)

        return self.link.ask(request, self.options.framing(), parse, tries=tries, filler=_LINE_ENDS, alone=True)
