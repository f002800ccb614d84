"""An operator's stop of a chamber: through the runner if there is one, else on the wire. It needs no database."""

import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass

from config.bench import Bench
from config.bench import Chamber as ChamberTable
from config.document import suggest
from config.errors import InputError
from daq.rules.exposure import FAR_OFF_K
from daq.rules.timeline import Timeline
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.folder import Folder
from daq.services.campaign.instruments import Instruments
from daq.services.campaign.opening import started_campaign
from daq.services.chambers.claims import is_claimed_by_another
from daq.services.chambers.identity import WrongChamber, refuse_another_identity
from daq.services.chambers.requests import ask_of_chamber
from daq.services.chambers.stop_signal import StopSignal, StopState
from daq.services.chambers.stopping import stop_answer, stop_chamber
from daq.store.kinds import EventType
from daq.store.presence import runner_is_alive
from daq.store.records import Event
from daq.store.store import StoreError
from daq.text.message import Message
from drivers.errors import InstrumentError
from drivers.roles import ChamberState

_RUNNER_ANSWERS_WITHIN_S = 30.0
_POLL_S = 0.1
_LONGEST_REASON = 2000


@dataclass(frozen=True)
class StopResult:
    """What came of an operator's stop."""

    failure: Message | None  # why the chamber has not confirmed it
    unrecorded: Message | None  # why it is not on record yet
    simulated: bool


def stop_now(folder: Folder, name: str, operator: str, reason: str) -> StopResult:
    """Stops a chamber, and returns once it has confirmed that or has failed to."""
    with ExitStack() as stack:
        campaign = timeline = request = unrecorded = None
        try:
            campaign = stack.enter_context(started_campaign(folder))
            timeline = campaign.timeline()
            request = ask_of_chamber(campaign, name, EventType.SHUT_DOWN, operator, reason)
        except StoreError as error:
            unrecorded = Message.of(error.message)
        bench = _bench_with(folder, campaign, name)
        signal = StopSignal(folder, name)
        if unrecorded:
            signal.give_reason(Message("stop-reason.asked-by", operator=operator, why=reason[:_LONGEST_REASON]))
        signal.set(StopState.ASKED)

        def recorded_answer() -> Event | None:
            return _recorded_answer(campaign, request) if campaign and request else None

        if folder.is_held_by("runner"):
            answered, failure = _await_the_runner(recorded_answer, signal)
        elif campaign and request and campaign.bench.database and runner_is_alive(campaign.store):  # on another PC
            signal.clear()
            _, failure = _await_the_runner(recorded_answer, signal)
            answered = True
        else:
            answered = False
            failure = None
        if not answered:
            failure = _stop_on_the_wire(folder, bench, name, timeline)
            signal.set(StopState.UNCONFIRMED if failure else StopState.CONFIRMED)
            if campaign and request:
                _record_answer(campaign, request, failure)
                signal.clear()
    return StopResult(failure, unrecorded, bench.simulation is not None)


def _bench_with(folder: Folder, campaign: Campaign | None, name: str) -> Bench:
    benches = [bench for bench in (folder.readable_bench(), campaign and campaign.bench) if bench]
    bench = next((bench for bench in benches if name in bench.chambers), None)
    if bench is None:
        known = benches[0] if benches else folder.read_setup().bench
        raise InputError(Message("chamber-request.unknown", chamber=name, suggestion=suggest(name, known.chambers)))
    return bench


def _await_the_runner(recorded_answer: Callable[[], Event | None], signal: StopSignal) -> tuple[bool, Message | None]:
    """Waits for the runner. Gives whether it answered, and why the stop is not confirmed."""
    deadline_s = time.monotonic() + _RUNNER_ANSWERS_WITHIN_S
    while time.monotonic() < deadline_s:
        state = signal.state
        if answer := recorded_answer():
            return True, _failure_in(answer)
        if state is StopState.CONFIRMED:
            return True, None
        time.sleep(_POLL_S)
        if state is StopState.UNCONFIRMED and recorded_answer() is None:
            time.sleep(10 * _POLL_S)  # the cause comes with the record, if that can be stored
            answer = recorded_answer()
            return True, _failure_in(answer) if answer else Message("stop-failure.still-trying")
    return False, Message("stop-failure.no-answer")


def _failure_in(answer: Event) -> Message | None:
    return answer.details if answer.event_type is EventType.STOP_UNCONFIRMED else None


def _recorded_answer(campaign: Campaign, request: Event) -> Event | None:
    answers = Event.event_type.in_((EventType.STOP_CONFIRMED, EventType.STOP_UNCONFIRMED))
    with suppress(StoreError):
        return campaign.store.latest(Event, answers, Event.chamber == request.chamber, Event.id > request.id)
    return None


def _record_answer(campaign: Campaign, request: Event, failure: Message | None) -> None:
    with suppress(StoreError):  # a runner sends the stop again, and records its answer
        now = campaign.clock.now()
        event_type = stop_answer(failure)
        campaign.store.append(
            Event(
                at=now, event_type=event_type, chamber=request.chamber, group_name=request.group_name, message=failure
            )
        )


def _stop_on_the_wire(folder: Folder, bench: Bench, name: str, timeline: Timeline | None) -> Message | None:
    """Sends the stop without a runner. Gives why it is not confirmed, if it is not."""
    if bench.chambers[name].by_hand:
        return Message("stop-failure.no-cable")
    if is_claimed_by_another(folder, bench, name):
        return Message("stop-failure.claimed")
    with closing(Instruments(bench)) as instruments:
        chamber = instruments.chamber(name)
        mix_up = None
        try:
            if timeline:
                refuse_another_identity(timeline, name, chamber)
        except WrongChamber as error:
            if error.other:
                return Message("stop-failure.wrong-chamber", why=error.why)
            mix_up = error.why
        except InstrumentError:
            pass  # it may take the stop all the same
        found = None
        with suppress(InstrumentError):
            found = chamber.read()
        failure = stop_chamber(chamber, bench.chambers[name], found, _doubted_c(bench.chambers[name], found))
        return mix_up or failure


def _doubted_c(table: ChamberTable, found: ChamberState | None) -> float | None:
    """Gives a reading that is far below the setpoint. With no log to go by, its sensor is taken to be stuck."""
    if found is None or not found.constant or found.holds(table.standby_c):
        return None
    return found.temperature_c if found.temperature_c < found.setpoint_c - FAR_OFF_K else None
