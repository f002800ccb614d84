"""An open campaign."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Self

from config.bench import Bench
from config.setup import Setup
from daq.rules.exposure import LogPace, uncertain_ageing_event
from daq.services.campaign.clock import CampaignClock
from daq.services.campaign.folder import Folder
from daq.services.campaign.live_timeline import LiveTimeline
from daq.store.integrity import check_integrity
from daq.store.store import Store, Writer
from daq.text.message import Message


@dataclass(frozen=True)
class Campaign:
    """An open campaign: its folder, its records, its setup and its time."""

    folder: Folder
    store: Store
    setup: Setup  # its plan is the one before any amendment; a timeline has the plan as it stands
    clock: CampaignClock

    @property
    def bench(self) -> Bench:
        return self.setup.bench

    @property
    def simulated(self) -> bool:
        return self.bench.simulation is not None

    @property
    def log_pace(self) -> LogPace:
        return LogPace(self.bench.log_every, self.clock.speed)

    def timeline(self) -> LiveTimeline:
        return LiveTimeline(self.store, self.setup.plan, self.clock.follow)

    @contextmanager
    def recording(self, timeline: LiveTimeline) -> Iterator[tuple[Writer, datetime]]:
        """Opens a transaction, refreshes the timeline, and gives the writer and the time to stamp records with."""
        with self.store.writing() as writer:
            timeline.refresh()
            now = self.clock.now()
            if why := self._why_ageing_is_uncertain():
                occupied = [chamber for chamber in list(timeline.stays_in) if timeline.present_stay(chamber)]
                writer.append(*(uncertain_ageing_event(chamber, now, why) for chamber in occupied))
            if not self.clock.is_on_record:
                writer.append(self.clock.check_record())
            yield writer, now

    def _why_ageing_is_uncertain(self) -> Message | None:
        if self.clock.doubted_start:
            return Message("campaign.clock-not-believed")
        if self.clock.is_assumed_corrected:
            return Message("campaign.clock-assumed-corrected")
        return None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self.store.close()
        if close_clock := getattr(self.clock.source, "close", None):  # a simulator's is a connection
            close_clock()
        # Damage that no single row shows comes to light as a record that fits no other.
        if isinstance(error, LookupError | ValueError) and isinstance(self.store.place, Path):
            check_integrity(self.store.place, self.store.place)
