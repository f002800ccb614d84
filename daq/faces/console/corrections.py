"""The corrections that can be typed at a console, each as a draft of its amendment."""

from functools import partial

from config.properties import label_of
from daq.faces.console.names import names_in
from daq.services.corrections import readings
from daq.services.corrections.amend import Amender, Draft
from daq.services.corrections.clock import correct_clock
from daq.services.corrections.true_time import give_true_time
from daq.services.inspection.recorder import InspectionRecorder
from daq.services.inspection.values import NotAccepted
from daq.store.records import Step
from daq.text.message import Message
from daq.text.typed_times import read_past

WORDS = ("time", "again", "lost", "swap", "void", "clock")


def help_on_corrections(recorder: InspectionRecorder, group: str | None) -> str:
    name, first, second = _examples(recorder, group)
    rows = {
        "time 14:30": "when your last step was really done",
        f"again {first}": "measure it, or a whole group, again",
        f"lost {first}": "stop asking for it",
        f"swap {first} {second}": "two specimens, or groups, were mixed up",
        f"void {name} 2": "set its inspection 2 aside",
        "clock": "the computer's clock is right",
    }
    width = max(map(len, rows))
    return "\n".join(f"{example:{width}}   {meaning}" for example, meaning in rows.items())


def draft_for(recorder: InspectionRecorder, word: str, words: str) -> Draft:
    """Parses a typed correction. `word` is one of WORDS, and `words` what was typed after it."""
    if word == "clock":
        return correct_clock
    if word == "time":
        return true_time_of(_last_step(recorder), recorder, words)
    names, rest = names_in(recorder.timeline.plan, words, most=2 if word == "swap" else 1)
    if not names and not rest and recorder.in_hand and word in ("lost", "again"):
        names = [recorder.in_hand]
    number = int(rest) if rest.isdecimal() and len(rest) < 5 and word in ("swap", "void") else None
    properties = recorder.timeline.plan.properties if word == "again" else {}
    quantity = next((name for name in properties if label_of(name).casefold() == label_of(rest).casefold()), None)
    if len(names) != (2 if word == "swap" else 1) or (rest and number is None and quantity is None):
        _, first, second = _examples(recorder, None)
        example = f"{first} {second}" if word == "swap" else first
        raise NotAccepted(Message("console.name-needed", command=word, example=example))
    match word:
        case "again":
            return partial(readings.measure_again, name=names[0], quantity=quantity)
        case "lost":
            return partial(Amender.withdraw_specimen, specimen=names[0], exclude=False)
        case "swap":
            return partial(readings.reassign, name=names[0], other=names[1], inspection=number, other_inspection=None)
    return partial(readings.void, name=names[0], inspection=number)


def true_time_of(step: Step, recorder: InspectionRecorder, written: str, *, as_confirmed: bool = False) -> Draft:
    true_at = read_past(written, recorder.campaign.clock.now())
    return partial(give_true_time, step=step, true_at=true_at, as_confirmed=as_confirmed)


def _examples(recorder: InspectionRecorder, group: str | None) -> tuple[str, str, str]:
    """Gives the name of a group, and of two specimens."""
    plan = recorder.timeline.plan
    own = plan.group(group) if group else plan.groups[0]
    at_hand = plan.specimens_at(own, recorder.timeline.last_step(own.name)[0])
    first, second, *_ = *at_hand, *plan.specimens_of(plan.groups[-1]), own.name
    return own.name, first, second


def _last_step(recorder: InspectionRecorder) -> Step:
    own = [step for step in recorder.snapshot().timeline.steps.values() if step.operator == recorder.operator]
    if not own:
        raise NotAccepted(Message("console.no-step"))
    return max(own, key=lambda step: step.id)
