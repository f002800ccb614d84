"""Reading each instrument of a bench once, and saying what came of it."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Literal

from config.bench import Bench
from daq.services.campaign.instruments import Instruments
from drivers.errors import BadReply, InstrumentError, NoReply, PortInUse
from drivers.links.routes import Tap
from drivers.roles import AnyInstrument, Chamber, ChamberState, Gauge

Verdict = Literal["ok", "failed", "typed"]

_RUNNER_HAS_IT = "It is in use by this campaign's runner. See `sealbench status`, or stop the runner to probe it."

_ZERO_NOISE_N = 1.0


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    title: str
    details: list[str]


def examine(bench: Bench, tap: Tap, *, runner_at_work: bool) -> Iterator[Finding]:
    with closing(Instruments(bench, tap)) as instruments:
        subjects: list[tuple[str, AnyInstrument, bool]] = [
            *((f"chamber {name}", instruments.chamber(name), runner_at_work) for name in bench.chambers),
            *(
                (f"{kind} gauge", instruments.hand_gauge(kind), False)
                for kind in ("thickness", "force")
                if getattr(bench.gauges, kind)
            ),
            *((f"load cell {name}", instruments.load_cell(name), runner_at_work) for name in bench.load_cells),
        ]
        for label, instrument, taken in subjects:
            if not instrument.wired:
                yield Finding(
                    "typed", f"{label}: {instrument.name}", ["Its values are typed in; there is nothing to ask."]
                )
                continue
            title = f"{label}: {instrument.name} on {instrument.link.address}"
            # A serial server may let two programs in, and then hand the runner the answers to our questions.
            yield Finding("failed", title, [_RUNNER_HAS_IT]) if taken else _try(title, instrument)


def _try(title: str, instrument: AnyInstrument) -> Finding:
    try:
        reading = _reading(instrument)
    except InstrumentError as error:
        return Finding("failed", title, [str(error), *_hints(error, instrument)])
    try:
        identity = instrument.identify()
    except InstrumentError as error:
        identity = f"It would not say what it is: {error}"
    return Finding("ok", title, [reading, identity] if identity else [reading])


def _reading(instrument: AnyInstrument) -> str:
    if isinstance(instrument, Chamber):
        return _in_words(instrument.read())
    assert isinstance(instrument, Gauge)
    value = instrument.read().value
    pull = ", which is a pull. A push must be positive" if instrument.kind == "force" and value < -_ZERO_NOISE_N else ""
    return f"{value:g} {instrument.unit}{pull}"


def _in_words(state: ChamberState) -> str:
    words = f"{state.temperature_c:g} °C, setpoint {state.setpoint_c:g} °C"
    if profile := state.profile:
        whose = "sealbench's profile" if profile.ours else "someone else's profile"
        words += f", {'paused' if profile.paused else 'running'} at step {profile.step} of {whose}"
    elif not state.constant:
        words += ", not controlling"
    return f"{words}. ALARM: {state.alarm}" if state.alarm else words


def _hints(error: InstrumentError, instrument: AnyInstrument) -> list[str]:
    link = instrument.link
    if isinstance(error, PortInUse):
        return ["That may be `sealbench run` or `sealbench console`, of this campaign or another."]
    if not isinstance(error, NoReply | BadReply) or link.networked:
        return []
    if link.address.lower().startswith("socket://"):
        return ["The baud rate is set in the serial server. It must be the instrument's."]
    # Other rates are not tried: at a wrong one, a request arrives as bytes that could mean anything.
    return [f"It was asked at {link.line.settings}. The instrument's own menu must say the same."]
