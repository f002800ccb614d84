"""Advice on stopping, as a value. `stopping` works it out."""

from dataclasses import dataclass
from typing import Any

from analysis.estimate import Verdict
from analysis.rounding import round_down
from daq.text.message import Message


@dataclass(frozen=True)
class Advice:
    """Whether a campaign has shown the life that its plan requires, and on what grounds."""

    verdict: Verdict
    message: Message
    required_years: float
    lower_years: float | None = None  # the bound that the verdict rests on, which allows for repeated looks
    inspections: int = 0  # how many went into that bound
    guarded_years: float | None = None  # which allows for repeated looks too
    is_guarded: bool = False  # the verdict rests on the guarded bound, as it does with a reference group
    slope_reserve: dict[str, float] | None = None  # as `analysis.reserve.SlopeReserve`

    def to_dict(self) -> dict[str, Any]:
        """Gives the advice as `--json` prints it, with the message in English."""
        return {**vars(self), "verdict": self.verdict.value, "message": str(self.message)}


def reserve_message(share: float, below_c: float) -> Message:
    """Says how far the slope could fall before a required life is missed, rounded down."""
    if share >= 1:
        return Message("estimation.whole-slope-in-reserve", below_c=below_c)
    return Message("estimation.slope-reserve", below_c=below_c, percent=round_down(100 * share, ".0f"))
