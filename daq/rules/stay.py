"""A group's time in a chamber, from one inspection to the next."""

from dataclasses import dataclass, field
from datetime import datetime

from daq.store.records import CycleRecord, Exposure


@dataclass(frozen=True)
class HumiditySum:
    """The logged humidity of some time in a chamber. Each moment weighs as much as it aged the specimens."""

    known_s: float = 0.0
    percent_s: float = 0.0
    off_s: float = 0.0  # out of tolerance

    @classmethod
    def of(cls, seconds: float, percent: float, off_s: float | None) -> "HumiditySum":
        return cls(seconds, seconds * percent, off_s or 0.0)

    def __add__(self, other: "HumiditySum") -> "HumiditySum":
        return HumiditySum(self.known_s + other.known_s, self.percent_s + other.percent_s, self.off_s + other.off_s)

    @property
    def mean_percent(self) -> float | None:
        return self.percent_s / self.known_s if self.known_s else None


@dataclass
class Stay:
    """Its times, and what the log and the amendments say of it."""

    group_name: str
    number: int  # of the inspection that it follows
    chamber: str
    began: datetime
    ended: datetime | None = None
    surplus_s: float = 0.0
    logged_s: float = 0.0
    corrected_s: float = 0.0
    imported_s: float = 0.0  # how long it had lasted when the campaign was taken over from a spreadsheet
    humidity: HumiditySum = HumiditySum()
    metered_at: datetime | None = None
    cycles: list[CycleRecord] = field(default_factory=list)
    counted_cycles: int = 0
    corrections: int = 0  # of its times or its log, each of which outdates its exposure
    restated: int = 0  # how many of those its exposure allows for
    restatements: int = 0

    @property
    def needs_recount(self) -> bool:
        return self.corrections != self.restated

    def overlaps(self, start: datetime, end: datetime) -> bool:
        return self.began <= end and (self.ended is None or self.ended > start)

    def add_exposure(self, exposure: Exposure) -> None:
        if exposure.restates is not None:
            self.surplus_s = 0.0
            self.logged_s = 0.0
            self.humidity = HumiditySum()
            self.restated = exposure.restates
            self.restatements += 1
        self.surplus_s += exposure.surplus_s
        self.logged_s += exposure.logged_s
        self.metered_at = exposure.at
        if exposure.humid_s:
            self.humidity += HumiditySum.of(exposure.humid_s, exposure.humidity_percent or 0, exposure.humidity_off_s)

    def add_cycle(self, cycle: CycleRecord) -> None:
        """The controller may have run cycles with the specimens outside, as after a step confirmed by mistake."""
        too_early = self.corrections > 0 and cycle.at <= self.began
        too_late = self.ended is not None and self.began <= self.ended < cycle.at
        if not (too_early or too_late):
            self.cycles.append(cycle)
            self.counted_cycles += cycle.counts
