"""One chamber as the runner has it."""

from dataclasses import dataclass
from typing import Any

from config.bench import Chamber as ChamberTable
from config.group import Group
from daq.rules import procedure
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.live_timeline import LiveTimeline
from daq.store.kinds import EventType
from daq.store.records import Event
from drivers.cycling import Cycler
from drivers.roles import Chamber, ChamberState

AT_THE_SETPOINT = (EventType.SET, EventType.STABLE, EventType.UNSTABLE)


@dataclass(frozen=True)
class ChamberContext:
    """A chamber's driver, with the campaign that it works for."""

    campaign: Campaign
    timeline: LiveTimeline
    name: str
    chamber: Chamber[Any]

    @property
    def table(self) -> ChamberTable:
        return self.campaign.bench.chambers[self.name]

    @property
    def standby_c(self) -> float:
        return self.table.standby_c

    @property
    def cycler(self) -> Cycler[Any]:
        """The driver, in a campaign whose chambers all run profiles."""
        assert isinstance(self.chamber, Cycler)
        return self.chamber

    def phase_for(self, group: Group | None) -> EventType | None:
        return procedure.phase_for(self.timeline, self.name, group)

    def off_by_k(self, state: ChamberState, target_c: float) -> float:
        return round(abs(state.temperature_c - target_c), 6)

    def record(self, event_type: EventType, group: Group | None, **columns: Any) -> None:
        """Stores an event of this chamber, and brings the timeline up to date."""
        group_name = group.name if group else None
        with self.campaign.recording(self.timeline) as (writer, now):
            writer.append(Event(at=now, event_type=event_type, chamber=self.name, group_name=group_name, **columns))
        self.timeline.refresh()
