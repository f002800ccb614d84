"""Advice on stopping, as it is stored and shown."""

from dataclasses import asdict, dataclass
from typing import Any

from analysis.estimate import Verdict
from daq.store.records import EstimateRecord

BASIS_MARK = "2:"  # a stored estimate without it is of release 0.1.0, and may rest on that release's faults


@dataclass(frozen=True)
class Advice:
    verdict: Verdict
    message: str
    required_years: float
    lower_years: float | None = None  # the bound that the verdict rests on, which allows for repeated looks
    inspections: int = 0  # how many went into that bound

    def to_dict(self) -> dict[str, Any]:
        return {**asdict(self), "verdict": self.verdict.value}


def stored_advice(record: EstimateRecord | None) -> Advice | None:
    """The runner stores it with the live estimate, so that looking at a campaign takes no fit."""
    data = record.estimate.get("advice") if record else None
    return Advice(**{**data, "verdict": Verdict(data["verdict"])}) if data else None
