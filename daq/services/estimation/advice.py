"""Advice on stopping, as a value. `stopping` works it out."""

from dataclasses import dataclass
from typing import Any

from analysis.estimate import Verdict
from daq.text.message import Message


@dataclass(frozen=True)
class Advice:
    """Whether a campaign has shown the life that its plan requires, and on what grounds."""

    verdict: Verdict
    message: Message
    required_years: float
    lower_years: float | None = None  # the bound that the verdict rests on, which allows for repeated looks
    inspections: int = 0  # how many went into that bound

    def to_dict(self) -> dict[str, Any]:
        """Gives the advice as `--json` prints it, with the message in English."""
        return {**vars(self), "verdict": self.verdict.value, "message": str(self.message)}
