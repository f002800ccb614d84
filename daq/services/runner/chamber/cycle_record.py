"""Measuring one cycle from the temperature log. The controller says where it ends; the log says what it was."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

from config.group import Cycle
from daq.rules.exposure import real_seconds
from daq.rules.stay import Stay
from daq.store.records import CycleRecord, Temperature
from drivers.cycling import Segment

_REACH = 0.25  # of the swing: a cycle counts if it came this near to both ends
_RAMP_MARGIN = 0.1  # of the swing: rates are taken between 10 % and 90 % of it


@dataclass(frozen=True)
class ProfileRun:
    """One profile, as it was started."""

    stay: Stay
    cycle: Cycle
    segments: Sequence[Segment]
    tolerance_k: float
    slack_s: float  # between the controller's timer and our clock

    @property
    def period_s(self) -> float:
        return self.cycle.period.total_seconds()

    def position_s(self, step: int, left_s: float) -> float:
        """Gives the seconds into the cycle. Past the last segment, the controller is at its jump or its end."""
        return min(max(sum(segment.seconds for segment in self.segments[:step]) - left_s, 0.0), self.period_s)

    def next_hold_s(self, position_s: float) -> float:
        """Gives the next position that is late in a hold. It may lie in the next cycle."""
        up, hot, _, cold = self.segments
        in_hot_s = up.seconds + 0.75 * hot.seconds
        aims_s = (in_hot_s, self.period_s - 0.25 * cold.seconds, self.period_s + in_hot_s)
        return next(aim_s for aim_s in aims_s if aim_s > position_s + self.slack_s)

    def passes(self, from_s: float, elapsed_s: float, to_s: float) -> int | None:
        """Counts the cycles that ended between two positions. Gives None if the controller's timer has stood still."""
        passes = round((from_s + elapsed_s - to_s) / self.period_s)
        return max(passes, 0) if abs(from_s + elapsed_s - to_s - passes * self.period_s) <= self.slack_s else None

    def passes_to_the_end(self, from_s: float, elapsed_s: float) -> int:
        """Gives the most cycles that there was time to finish."""
        return int((from_s + elapsed_s + self.slack_s) / self.period_s)


def measure_cycle(
    run: ProfileRun, samples: Sequence[Temperature], ended_at: datetime, seen_by: Temperature, *, whole: bool
) -> CycleRecord:
    """Makes the record of one cycle. One that is not `whole` counts only if the log shows it both hot and cold."""
    cycle = run.cycle
    (up, hot, down, _) = run.segments
    turn_s = up.seconds + hot.seconds
    rising = [sample for sample in samples if (sample.position_s or 0.0) < turn_s]
    falling = samples[len(rising) :]
    # A hold's second half shows what the chamber reached, even if it lags.
    hot_seen = any((sample.position_s or 0.0) >= turn_s - hot.seconds / 2 for sample in rising)
    cold_seen = any((sample.position_s or 0.0) >= (turn_s + down.seconds + run.period_s) / 2 for sample in falling)
    high_c = max((sample.temperature_c for sample in samples), default=cycle.low_c)
    low_c = min((sample.temperature_c for sample in falling), default=cycle.high_c)
    got_hot = high_c >= cycle.high_c - _REACH * cycle.swing_k
    got_cold = low_c <= cycle.low_c + _REACH * cycle.swing_k
    counts = (got_hot or (whole and not hot_seen)) and (got_cold or (whole and not cold_seen))
    record = CycleRecord(
        at=ended_at,
        chamber=run.stay.chamber,
        group_name=run.stay.group_name,
        stay=run.stay.number,
        counts=counts,
        assumed=counts and not (got_hot and got_cold),
        high_c=high_c if hot_seen else None,
        low_c=low_c if cold_seen else None,
        last_temperature_id=seen_by.id,
    )
    longest_s = max((real_seconds(*pair) for pair in pairwise(samples)), default=run.period_s)
    if not (whole and hot_seen and cold_seen and longest_s < run.period_s / 3 and _rate(cycle, falling)):
        return record
    from_cold = rising[0].temperature_c <= cycle.low_c + _REACH * cycle.swing_k  # the first one starts from the room
    return replace(
        record,
        up_k_per_min=_rate(cycle, rising) if from_cold else None,
        down_k_per_min=_rate(cycle, falling),
        hot_s=_time_near(samples, cycle.high_c, run.tolerance_k),
        cold_s=_time_near(falling, cycle.low_c, run.tolerance_k, until=ended_at),
    )


def _rate(cycle: Cycle, samples: Sequence[Temperature]) -> float | None:
    margin_k = _RAMP_MARGIN * cycle.swing_k
    between = [s for s in samples if cycle.low_c + margin_k <= s.temperature_c <= cycle.high_c - margin_k]
    if len(between) < 2 or between[-1].at <= between[0].at:
        return None
    minutes = (between[-1].at - between[0].at) / timedelta(minutes=1)
    return abs(between[-1].temperature_c - between[0].temperature_c) / minutes


def _time_near(
    samples: Sequence[Temperature], target_c: float, tolerance_k: float, until: datetime | None = None
) -> float:
    ends = [*(sample.at for sample in samples[1:]), until or samples[-1].at]
    near = [abs(sample.temperature_c - target_c) <= tolerance_k for sample in samples]
    spans = zip(samples, ends, near, [*near[1:], near[-1]], strict=True)
    return sum((end - sample.at).total_seconds() * (starts + stays) / 2 for sample, end, starts, stays in spans)
