"""The gauges that an operator uses. On a simulated bench, specimens are moved as a person would move them."""

from typing import Any

from config.bench import HandGauge
from config.plan import Quantity
from daq.rules.timeline import Timeline
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.instruments import Instruments
from daq.services.campaign.simulated_lab import SpecimenHandler
from daq.services.inspection.prompts import Check, Measure
from daq.store.kinds import Action, NoteType
from daq.store.records import Step
from drivers.roles import Gauge, Measurement

_CLAMPED_AFTER = (Action.CONDITION, Action.TAKE_OUT, Action.CLAMP, Action.PUT_IN)


class HandGauges:
    """The bench's hand gauges, one for each quantity in the plan."""

    def __init__(self, campaign: Campaign, handler: SpecimenHandler | None) -> None:
        """Sets up the gauges. `handler` is a simulated lab in this program; one in another is connected to."""
        self._bench = campaign.bench
        self._instruments = Instruments(campaign.bench)
        quantities: list[Quantity] = [] if campaign.setup.plan.rig else list(campaign.setup.plan.points)
        self._gauges = {str(quantity): self._instruments.hand_gauge(quantity) for quantity in quantities}
        self._connection = None if handler else campaign.folder.simulated_lab(campaign.bench)
        self._handler = handler or self._connection

    def of(self, quantity: str) -> Gauge[Any]:
        return self._gauges[quantity]

    def table(self, quantity: str) -> HandGauge:
        """Returns the gauge's settings from the bench file."""
        table: HandGauge = getattr(self._bench.gauges, quantity)
        return table

    def display_unit(self, prompt: Measure | Check) -> str:
        if isinstance(prompt, Check) and prompt.note_type is NoteType.ROOM:
            return prompt.unit
        return self.of(prompt.quantity).display_unit

    def is_wired(self, prompt: Measure | Check) -> bool:
        return prompt.quantity in self._gauges and self.of(prompt.quantity).wired

    def has_button(self, prompt: Measure | Check) -> bool:
        return self.is_wired(prompt) and self.table(prompt.quantity).trigger == "button"

    def read(self, prompt: Measure | Check) -> Measurement:
        self._place(prompt)
        return self.of(prompt.quantity).read()

    def await_button(self, prompt: Measure | Check) -> None:
        """Starts waiting for the gauge's button, and discards presses made before the question appeared."""
        self._place(prompt)
        self.of(prompt.quantity).link.discard_input()

    def pressed(self, prompt: Measure | Check, wait_s: float) -> Measurement | None:
        """Returns the value that the gauge's button sent, or None if it was not pressed in time."""
        return self.of(prompt.quantity).listen(wait_s)

    def mirror(self, step: Step) -> None:
        """Does to simulated specimens what the operator says was done."""
        if self._handler:
            chamber = step.chamber if step.action is Action.PUT_IN else None
            self._handler.handle(step.group_name, clamped=step.action in _CLAMPED_AFTER, chamber=chamber)

    def mirror_undo(self, timeline: Timeline, group_name: str) -> None:
        """Puts simulated specimens where the steps that still stand have left them."""
        done = [step for step in timeline.steps_of(group_name) if step.operator]
        if done:
            self.mirror(done[-1])
        elif self._handler:
            self._handler.handle(group_name, clamped=False, chamber=None)

    def release(self) -> None:
        """Frees the ports between inspections, for other programs and for an adapter that is plugged in anew."""
        self._instruments.close()

    def close(self) -> None:
        self.release()
        if self._connection:
            self._connection.close()

    def _place(self, prompt: Measure | Check) -> None:
        if self._handler and isinstance(prompt, Measure):
            self._handler.place(prompt.specimen, prompt.quantity, prompt.point)
        elif self._handler and isinstance(prompt, Check):
            self._handler.place_piece(prompt.quantity, prompt.ideal)
