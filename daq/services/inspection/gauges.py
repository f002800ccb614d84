"""The gauges that an operator uses."""

from typing import Any

from config.bench import HandGauge
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.instruments import Instruments
from daq.services.inspection.mirror import LabMirror
from daq.services.inspection.prompts import Check, Measure
from daq.store.kinds import NoteType
from drivers.roles import Gauge, Measurement


class HandGauges:
    """The bench's hand gauges, one for each property in the plan."""

    def __init__(self, campaign: Campaign, mirror: LabMirror) -> None:
        plan = campaign.setup.plan
        self._bench = campaign.bench
        self._mirror = mirror
        self._properties = {} if plan.rig else plan.properties
        self._instruments = Instruments(campaign.bench)
        self._gauges = {each.gauge: self._instruments.hand_gauge(each) for each in self._properties.values()}

    def of(self, quantity: str) -> Gauge[Any]:
        return self._gauges[self._properties[quantity].gauge]

    def table(self, quantity: str) -> HandGauge:
        """Returns the gauge's settings from the bench file."""
        return self._bench.gauge_for(self._properties[quantity])

    def display_unit(self, prompt: Measure | Check) -> str:
        if isinstance(prompt, Check) and prompt.note_type is NoteType.ROOM:
            return prompt.unit
        return self.of(prompt.quantity).display_unit or self._properties[prompt.quantity].unit

    def is_wired(self, prompt: Measure | Check) -> bool:
        return prompt.quantity in self._properties and self.of(prompt.quantity).wired

    def has_button(self, prompt: Measure | Check) -> bool:
        return self.is_wired(prompt) and self.table(prompt.quantity).trigger == "button"

    def read(self, prompt: Measure | Check) -> Measurement:
        self._mirror.place(prompt)
        return self.of(prompt.quantity).read()

    def await_button(self, prompt: Measure | Check) -> None:
        """Starts waiting for the gauge's button, and discards presses made before the question appeared."""
        self._mirror.place(prompt)
        self.of(prompt.quantity).link.discard_input()

    def pressed(self, prompt: Measure | Check, wait_s: float) -> Measurement | None:
        """Returns the value that the gauge's button sent, or None if it was not pressed in time."""
        return self.of(prompt.quantity).listen(wait_s)

    def release(self) -> None:
        """Frees the ports between inspections, for other programs and for an adapter that is plugged in anew."""
        self._instruments.close()
