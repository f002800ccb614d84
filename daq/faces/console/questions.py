"""Each prompt in the words that both consoles show."""

from dataclasses import dataclass, field

from config.plan import Plan
from config.properties import label_of
from config.quantities import format_duration
from daq.rules import descriptions
from daq.rules.results import MeasurementKey, original_of
from daq.services.campaign.measurements import Measurements
from daq.services.inspection import instructions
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
from daq.store.kinds import NoteType
from daq.text import formats


@dataclass(frozen=True)
class Question:
    """What a console shows for a prompt or a follow-up: a heading, what to do, and how to answer."""

    heading: str
    instruction: str
    how: str  # to answer
    aside: str = field(default="", compare=False)  # it may change without making this another question

    @property
    def text(self) -> str:
        return f"{self.instruction} {self.aside}".strip()


def question_for(recorder: InspectionRecorder, prompt: Prompt) -> Question:
    if isinstance(prompt, ReadOven):
        how = "Type what it shows, in °C" if prompt.target_percent is None else "Type its °C, a space, and its %"
        return Question(f'Oven "{prompt.chamber}"', _oven(recorder, prompt), how)
    heading = f"Group {prompt.group.name}, {descriptions.inspection_name(prompt.inspection)}"
    match prompt:
        case Task():
            return Question(heading, str(instructions.instruction(recorder.timeline, prompt)), "Type y when done")
        case ReadRoom():
            return _room(recorder, heading)
        case SuspectGroup():
            return Question(heading, str(prompt.message), "Type m to measure the group again, or k to keep it")
        case Late():
            late = formats.span(recorder.campaign.clock.now() - prompt.waiting_since)
            instruction = "Rubber goes on recovering as it rests, so late readings are biased. Why is measuring late?"
            return Question(heading, instruction, "Type a few words", aside=f"It has waited {late}.")
        case SuspectReading():
            return Question(heading, str(prompt.message), "Type m to measure again, or k to keep it")
        case Measure():
            former = recorder.timeline.former_labels.get(prompt.specimen)
            specimen = f"{prompt.specimen} ({former} in the imported table)" if former else prompt.specimen
            instruction = f"Measure the {label_of(prompt.quantity)} of {specimen}."
            return Question(heading, instruction, _how(recorder, prompt), _simulated_display(recorder, prompt))
        case Check(failed_at=None):
            return Question(heading, _check(prompt), _how(recorder, prompt), _simulated_display(recorder, prompt))
    assert prompt.failed_at is not None
    found = f"It shows {formats.figure(prompt.failed_at, prompt.unit)}, outside {prompt.low:g} to {prompt.high:g}."
    return Question(heading, f"{_check(prompt)} {found} Put that right, or type k to go on.", _how(recorder, prompt))


def describe_result(plan: Plan, measurements: Measurements, key: MeasurementKey) -> str | None:
    """Gives a specimen's result beside its previous or original one, or None until it has all its points."""
    change = measurements.change(key)
    if change is None:
        return None
    measured = plan.properties[key.quantity]
    if measured.result == "level":
        new = original_of(plan, measurements.values, key)
        return f"{change - new:+z.{measured.decimals}f} {measured.unit} from the original" if new else None
    before = measurements.last_change(key)
    result = f"{measured.result} {formats.share(change)}"
    return result if before is None else f"{result} (last time {formats.share(before)})"


def _simulated_display(recorder: InspectionRecorder, prompt: Measure | Check) -> str:
    shown = None if recorder.gauges.is_wired(prompt) else recorder.mirror.display(prompt)
    if shown is None:
        return ""
    return f"The simulated gauge shows {shown:zg} {recorder.timeline.plan.properties[prompt.quantity].unit}."


def _how(recorder: InspectionRecorder, prompt: Measure | Check) -> str:
    if recorder.gauges.has_button(prompt):
        return "Press the gauge's button"
    if recorder.gauges.is_wired(prompt):
        return "Enter reads the gauge"
    return f"Type the {label_of(prompt.quantity)} in {recorder.gauges.display_unit(prompt)}"


def _check(check: Check) -> str:
    if check.note_type is NoteType.ROOM:
        return f"Read the room's {check.quantity}."
    if check.note_type is NoteType.ZERO:
        return f"Check the zero of the {label_of(check.quantity)} gauge, with nothing under it."
    return f"Put the {check.ideal:g} {check.unit} reference piece under the {label_of(check.quantity)} gauge."


def _room(recorder: InspectionRecorder, heading: str) -> Question:
    is_humid = recorder.timeline.plan.is_humid
    how = "Type its °C, a space, and any %" if is_humid else "Type what it shows, in °C"
    aside = ""
    if shown := recorder.mirror.room_display():
        aside = f"The simulated one shows {shown[0]:g} °C" + ("." if shown[1] is None else f" and {shown[1]:g} %.")
    instruction = 'Read the thermometer beside this group\'s shelf in the room. If there is none, type "none".'
    return Question(heading, instruction, how, aside)


def _oven(recorder: InspectionRecorder, prompt: ReadOven) -> str:
    if prompt.group is None:
        return f"Its last group has left. Switch it off, or set it to {prompt.target_c:g} °C."
    if not prompt.unset:
        return f"Read its thermometer before you open the door. It should show {prompt.group.condition}."
    stability = recorder.timeline.plan.stability
    points = "" if prompt.target_percent is None else f" and {stability.tolerance_percent:g} points"
    return (
        f"Set it to {prompt.group.condition} for group {prompt.group.name}. Answer once it has stayed within "
        f"{stability.tolerance_k:g} K{points} of that for {format_duration(stability.stable_for)}."
    )
