"""A simulated operator, who answers the same prompts through the same recorder as a person."""

import logging
import threading

from daq.services.inspection.prompts import (
    Check,
    Late,
    Measure,
    Prompt,
    ReadOven,
    ReadRoom,
    SuspectGroup,
    SuspectReading,
    Task,
)
from daq.services.inspection.recorder import InspectionRecorder
from daq.services.inspection.values import NotAccepted, parse_typed
from daq.store.store import StoreError
from drivers.errors import InstrumentError

NAME = "simulated operator"

_REASON = "the simulated operator keeps every value"
_log = logging.getLogger(__name__)


def answer(recorder: InspectionRecorder, prompt: Prompt) -> None:
    """Answers one prompt: reads the gauge, confirms the step, or keeps the value."""
    match prompt:
        case Task():
            recorder.confirm(prompt)
        case Measure() if recorder.gauges.is_wired(prompt):
            recorder.store(prompt, recorder.gauges.read(prompt))
        case Measure():
            unit = recorder.timeline.plan.properties[prompt.quantity].unit
            typed = parse_typed(recorder.timeline.plan, f"{recorder.mirror.display(prompt)}", prompt.quantity, unit)
            recorder.store(prompt, typed, typed=True)
        case Check() if prompt.failed_at is not None:
            recorder.override(prompt, _REASON)
        case Check() if recorder.gauges.is_wired(prompt):
            recorder.check(prompt, recorder.gauges.read(prompt).value)
        case Check():
            recorder.check(prompt, prompt.ideal)
        case SuspectReading():
            recorder.keep(prompt, _REASON)
        case SuspectGroup():
            recorder.explain(prompt, _REASON)
        case Late():
            recorder.explain(prompt, "the simulated operator came late")
        case ReadOven():
            recorder.read_oven(prompt, prompt.target_c, prompt.target_percent)
        case ReadRoom():
            recorder.read_room(prompt, *recorder.mirror.room_display() or (None, None))


def attend(recorder: InspectionRecorder, stop: threading.Event) -> None:
    """Answers every prompt as it comes, until `stop` is set or the campaign is finished."""
    poll_s = min(0.5, max(0.02, 10 / recorder.campaign.clock.speed))
    while not stop.is_set():
        try:
            agenda = recorder.snapshot().agenda()
            if recorder.timeline.finished_at:
                return
            if agenda.prompts:
                answer(recorder, agenda.prompts[0])
                continue
        except (NotAccepted, InstrumentError, StoreError) as error:
            _log.warning("The simulated operator tries again: %s", error)
            stop.wait(1)
        stop.wait(poll_s)
