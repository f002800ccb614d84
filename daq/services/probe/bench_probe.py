"""Reading each instrument of a bench once."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from enum import StrEnum

from config.setup import gauged_properties
from daq.services.campaign.folder import Folder
from daq.services.campaign.instruments import Instruments
from daq.services.probe.transcript import Transcript
from daq.text.message import Message, verbatim
from drivers.errors import BadReply, InstrumentError, NoReply, PortInUse
from drivers.roles import AnyInstrument, Chamber, ChamberState, Gauge
from drivers.thermometer import Thermometer

_ZERO_NOISE_N = 1.0


class Outcome(StrEnum):
    OK = "ok"
    FAILED = "failed"
    TYPED = "typed"  # it has no cable


@dataclass(frozen=True)
class ProbeResult:
    """What one instrument answered, or why it did not."""

    outcome: Outcome
    title: Message
    details: list[Message]


class BenchProbe:
    """Reads each instrument of a campaign's bench once, changes nothing, and keeps a transcript of the wires."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        setup = folder.read_setup()
        self._plan = setup.plan
        self._bench = setup.bench
        self.simulated = self._bench.simulation is not None
        self.transcript = Transcript()

    def run(self) -> Iterator[ProbeResult]:
        """Yields each instrument's result as soon as it is known."""
        bench = self._bench
        runner_at_work = not self.simulated and self._folder.is_held_by("runner")
        with closing(Instruments(bench, self.transcript.tap)) as instruments:
            # All are made first, since those that share a line settle its timeouts together.
            subjects: list[tuple[Message, AnyInstrument | Thermometer, bool]] = [
                (Message("probe.chamber", name=name), instruments.chamber(name), runner_at_work)
                for name in bench.chambers
            ]
            for name, measured in gauged_properties(self._plan).items():
                if name in bench.gauges:
                    label = Message("probe.gauge", quantity=measured.label)
                    subjects.append((label, instruments.hand_gauge(measured), False))
            for name in bench.load_cells:
                subjects.append((Message("probe.load-cell", name=name), instruments.load_cell(name), runner_at_work))
            if bench.room.thermometer:
                subjects.append((Message("room.probe"), instruments.thermometer(), runner_at_work))
            for label, instrument, is_in_use in subjects:
                yield _probe(label, instrument, is_in_use=is_in_use)


def _probe(label: Message, subject: AnyInstrument | Thermometer, *, is_in_use: bool) -> ProbeResult:
    instrument = subject.instrument if isinstance(subject, Thermometer) else subject
    if not instrument.wired:
        title = Message("probe.unwired", label=label, driver=instrument.name)
        return ProbeResult(Outcome.TYPED, title, [Message("probe.typed-in")])
    title = Message("probe.wired", label=label, driver=instrument.name, address=instrument.link.address)
    if is_in_use:  # a serial server may let two programs in, and then give the runner the answers to our questions
        return ProbeResult(Outcome.FAILED, title, [Message("probe.runner-has-it")])
    try:
        reading = _read(subject)
    except InstrumentError as error:
        return ProbeResult(Outcome.FAILED, title, [Message.of(error.message), *_hints(error, instrument)])
    return ProbeResult(Outcome.OK, title, [reading, *_identity(instrument)])


def _identity(instrument: AnyInstrument) -> list[Message]:
    try:
        identity = instrument.identify()
    except InstrumentError as error:
        return [Message("probe.unidentified", error=error.message)]
    return [verbatim(identity)] if identity else []


def _read(instrument: AnyInstrument | Thermometer) -> Message:
    if isinstance(instrument, Thermometer):
        return Message("room.probe-reading", celsius=instrument.read_c())
    if isinstance(instrument, Chamber):
        state = instrument.read()
        described = _describe_state(state)
        return Message("probe.with-alarm", state=described, alarm=state.alarm_message) if state.alarm else described
    assert isinstance(instrument, Gauge)
    value = instrument.read().value
    if instrument.kind == "force" and value < -_ZERO_NOISE_N:
        return Message("probe.pull", value=value, unit=instrument.unit)
    if not instrument.unit:
        return Message("probe.number", value=value)
    return Message("probe.value", value=value, unit=instrument.unit)


def _describe_state(state: ChamberState) -> Message:
    reading = Message("probe.temperature", celsius=state.temperature_c, setpoint=state.setpoint_c)
    profile = state.profile
    if not profile:
        return reading if state.constant else Message("probe.not-controlling", reading=reading)
    whose = Message("probe.our-profile") if profile.ours else Message("probe.other-profile")
    if profile.paused:
        return Message("probe.paused", reading=reading, step=profile.step, profile=whose)
    return Message("probe.running", reading=reading, step=profile.step, profile=whose)


def _hints(error: InstrumentError, instrument: AnyInstrument) -> list[Message]:
    link = instrument.link
    if isinstance(error, PortInUse):
        return [Message("probe.hint-in-use")]
    if not isinstance(error, NoReply | BadReply) or link.networked:
        return []
    if link.address.lower().startswith("socket://"):
        return [Message("probe.hint-serial-server")]
    # Other rates are not tried: at a wrong one, a request arrives as bytes that could mean anything.
    return [Message("probe.hint-line-settings", settings=link.line.settings)]
