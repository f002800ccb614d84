"""An operator who is not there, and answers the same prompts at the same desk as a person."""

import logging
import threading

from daq.inspection.desk import Desk
from daq.inspection.prompts import Check, Doubt, GroupDoubt, Late, Measure, Prompt, ReadOven, Task
from daq.inspection.values import NotAccepted
from daq.store.store import StoreError
from drivers.errors import InstrumentError

NAME = "simulated operator"

_REASON = "the simulated operator keeps every value"
_log = logging.getLogger(__name__)


def answer(desk: Desk, prompt: Prompt) -> None:
    match prompt:
        case Task():
            desk.confirm(prompt)
        case Measure():
            desk.store(prompt, desk.gauges.read(prompt))
        case Check() if prompt.failed_at is not None:
            desk.override(prompt, _REASON)
        case Check():
            desk.check(prompt, desk.gauges.read(prompt).value if desk.gauges.is_wired(prompt) else prompt.ideal)
        case Doubt():
            desk.keep(prompt, _REASON)
        case GroupDoubt():
            desk.explain(prompt, _REASON)
        case Late():
            desk.explain(prompt, "the simulated operator came late")
        case ReadOven():
            desk.read_oven(prompt, prompt.target_c)


def attend(desk: Desk, stop: threading.Event) -> None:
    """Answers every prompt as it comes, until told to stop or the campaign is finished."""
    poll_s = min(0.5, max(0.02, 10 / desk.campaign.clock.speed))
    while not stop.is_set():
        try:
            agenda = desk.look().agenda()
            if desk.timeline.finished_at:
                return
            if agenda.prompts:
                answer(desk, agenda.prompts[0])
                continue
        except (NotAccepted, InstrumentError, StoreError) as error:
            _log.warning("The simulated operator tries again: %s", error)
            stop.wait(1)
        stop.wait(poll_s)
