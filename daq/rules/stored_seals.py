"""Results of seals that aged in store, which an amendment adds to a campaign's own."""

from typing import NamedTuple

from daq.rules.timeline import Timeline
from daq.store.kinds import AmendmentType


class StoredResult(NamedTuple):
    """One property of one stored seal at one age. An amendment keeps each as a table of these names."""

    material: str
    specimen: str
    quantity: str  # the property's name
    temperature_c: float
    humidity_percent: float | None
    time_d: float
    value: float  # a set or a retention as a fraction, or any other property in its own unit
    source: str  # the file, row and column

    @property
    def store(self) -> str:
        """The name that stands for its group and its oven."""
        return f"store {self.temperature_c:g} °C"


def stored_results(timeline: Timeline) -> list[StoredResult]:
    added = (each for each in timeline.amendments if each.change is AmendmentType.STORED_SEALS)
    return [StoredResult(**row) for amendment in added for row in (amendment.facts or {})["rows"]]
