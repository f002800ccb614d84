"""Doing to a simulated lab what the operator says was done. On a real bench nothing is done."""

from daq.rules.procedure import BASELINE
from daq.rules.timeline import Timeline
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.simulated_lab import SpecimenHandler
from daq.services.inspection.prompts import Check, Measure, ReadOven
from daq.store.kinds import BEFORE_PUTTING_IN, Action, AmendmentType, NoteType
from daq.store.records import Step

_PUTS_IN = (Action.PUT_IN, Action.TAKE_OVER)
_HELD_AFTER = (Action.CONDITION, Action.TAKE_OUT, *BEFORE_PUTTING_IN, *_PUTS_IN)  # in a clamp or a rack


class LabMirror:
    """Moves simulated specimens, and sets simulated ovens that have no cable."""

    def __init__(self, campaign: Campaign, handler: SpecimenHandler | None) -> None:
        """`handler` is a simulated lab in this program. One in another is connected to."""
        self._connection = None if handler else campaign.folder.simulated_lab(campaign.bench)
        self._handler = handler or self._connection
        self._shown: tuple[Measure | Check, float] | None = None

    def step(self, timeline: Timeline, step: Step) -> None:
        """Leaves a group's specimens as this step leaves them."""
        if self._handler is None:
            return
        group = step.group_name
        for amendment in timeline.amendments:
            if amendment.change is AmendmentType.ADD_GROUP and amendment.group_name == group:
                self._handler.add_group(amendment.facts or {})
        is_taking = step.action is Action.TAKE_BATCH
        taking = step if is_taking else timeline.steps.get((group, step.inspection, Action.TAKE_BATCH))
        if taking:
            self._handler.take_batches(group, step.inspection, clamped=is_taking)
            is_over = step.action is Action.PUT_AWAY  # it was ended while that batch was out
            self._handler.handle(group, clamped=not is_over, chamber=None if is_over else taking.chamber)
            return
        if timeline.plan.fresh:
            out = step.inspection if step.action is Action.TAKE_OVER else max(step.inspection - 1, BASELINE)
            self._handler.take_batches(group, out, clamped=False)
        chamber = step.chamber if step.action in _PUTS_IN else None
        self._handler.handle(group, clamped=step.action in _HELD_AFTER, chamber=chamber)

    def catch_up(self, timeline: Timeline, group_name: str) -> None:
        """Puts a group's specimens where the steps that still stand have left them."""
        done = [step for step in timeline.steps_of(group_name) if step.operator]
        if done:
            self.step(timeline, done[-1])
        elif self._handler:
            self._handler.handle(group_name, clamped=False, chamber=None)

    def place(self, prompt: Measure | Check) -> None:
        """Puts the specimen, or the reference piece, under its gauge."""
        if self._handler and isinstance(prompt, Measure):
            self._handler.place(prompt.specimen, prompt.quantity, prompt.point)
        elif self._handler and isinstance(prompt, Check):
            self._handler.place_piece(prompt.quantity, prompt.ideal)

    def display(self, prompt: Measure | Check) -> float | None:
        """Gives what a simulated gauge shows for this question, the same each time. It is None on a real bench."""
        if self._handler is None or (isinstance(prompt, Check) and prompt.note_type is NoteType.ROOM):
            return None
        if self._shown is None or self._shown[0] != prompt:
            self.place(prompt)
            self._shown = prompt, self._handler.gauge_display(prompt.quantity)
        return self._shown[1]

    def room_display(self) -> tuple[float, float | None] | None:
        """Gives the simulated room's temperature and humidity. It is None on a real bench."""
        return self._handler.room_display() if self._handler else None

    def set_oven(self, prompt: ReadOven) -> None:
        if self._handler and prompt.unset:
            self._handler.set_oven(prompt.chamber, prompt.target_c, prompt.target_percent)

    def close(self) -> None:
        if self._connection:
            self._connection.close()
