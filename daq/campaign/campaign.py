"""An open campaign."""

import difflib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from typing import Self

from config.bench import Bench
from config.document import Document, refuse_faults
from config.errors import InputError
from config.setup import Setup, check_plan
from daq.campaign.clock import CampaignClock, recorded_offset
from daq.campaign.exposure import doubt_about
from daq.campaign.folder import Folder
from daq.campaign.location import existing_store, place_of
from daq.campaign.time_sources import ComputerClock, ServerClock, StoppedClock, TimeSource
from daq.campaign.timeline import LiveTimeline
from daq.store.kinds import Action
from daq.store.records import Amendment, Event, Origin, Reading, SetupRecord, Step, Temperature
from daq.store.store import Store, Writer
from simulators.control import RemoteLab, SimulatorDown

_CLOCK_DOUBTED = "the computer's clock could not be believed at a start, so the time since the last record is left out"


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

    def timeline(self) -> LiveTimeline:
        return LiveTimeline(self.store, self.setup.plan, self.clock.follow)

    @contextmanager
    def recording(self, timeline: LiveTimeline) -> Iterator[tuple[Writer, datetime]]:
        """A transaction, with the timeline brought up to date and the time to stamp its records with."""
        with self.store.writing() as writer:
            timeline.refresh()
            now = self.clock.now()
            if self.clock.doubted_start:
                occupied = [chamber for chamber in list(timeline.stays_in) if timeline.present_stay(chamber)]
                writer.append(*(doubt_about(chamber, now, _CLOCK_DOUBTED) for chamber in occupied))
            if not self.clock.is_on_record:
                writer.append(self.clock.check_record())
            yield writer, now

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.store.close()
        if isinstance(self.clock.source, RemoteLab):
            self.clock.source.close()
