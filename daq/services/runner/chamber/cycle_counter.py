"""Counting a chamber's cycles from its temperature log."""

from datetime import timedelta

from daq.rules.exposure import real_seconds, uncertain_ageing_event
from daq.services.campaign.cycle_profiles import segments_for
from daq.services.runner.chamber.context import ChamberContext
from daq.services.runner.chamber.cycle_record import ProfileRun, measure_cycle
from daq.store.kinds import EventType
from daq.store.records import CycleRecord, Event, Record, Temperature
from daq.text.message import Message
from drivers.roles import ChamberState

CUT_SHORT = Message("control.cut-short")
_STARTED = (EventType.STARTING_CYCLES, EventType.CYCLING)


class CycleCounter:
    """Follows a controller's place in its profile from sample to sample, and makes a record of each cycle."""

    def __init__(self, context: ChamberContext) -> None:
        self._context = context
        self._paused = False

    def latest_run(self) -> ProfileRun | None:
        """Gives the profile of the group that was last put in, or None if no cycling group has been."""
        timeline = self._context.timeline
        stays = self._context.timeline.stays_in[self._context.name]
        cycle = timeline.plan.group(stays[-1].group_name).cycle if stays else None
        if cycle is None:
            return None
        # A simulated clock runs on while the controller is being read.
        slack_s = (
            self._context.cycler.tick_s + 0.01 * cycle.period.total_seconds() + 0.1 * self._context.campaign.clock.speed
        )
        segments = segments_for(self._context.cycler.name, cycle)
        return ProfileRun(stays[-1], cycle, segments, timeline.plan.stability.tolerance_k, slack_s)

    def note_position(self, state: ChamberState) -> float | None:
        """Takes in a sample's state. Gives its seconds into the cycle, or None unless our profile runs."""
        run = self.latest_run()
        profile = state.profile
        self._paused = bool(profile and profile.paused)
        return run.position_s(profile.step, profile.left_s) if run and profile and profile.ours else None

    def derive(self, earlier: Temperature | None, later: Temperature) -> list[Record]:
        """Makes the records of the cycles that ended between two samples, and of the profile's end if it came."""
        run = self.latest_run()
        phase = self._context.timeline.phases.get(self._context.name)
        started = phase if phase and phase.event_type in _STARTED else None
        began = (started.since or started.at) if started else None
        ended = later.position_s is None
        if run is None:
            return []
        if earlier and earlier.position_s is not None:
            elapsed_s = real_seconds(earlier, later)
        elif started and began and not (ended and started.event_type is EventType.STARTING_CYCLES):
            earlier = Temperature(at=began, chamber=later.chamber, temperature_c=0, setpoint_c=0, position_s=0.0)
            elapsed_s = (later.at - began).total_seconds()
        else:
            return []
        asked = int(started.value or 0) if started else 0
        left = asked - sum(began is not None and cycle.at > began for cycle in run.stay.cycles)
        passes, uncertainty = self._passes(run, earlier.position_s or 0.0, elapsed_s, later.position_s, left)
        records: list[Record] = [uncertain_ageing_event(later.chamber, later.at, uncertainty)] if uncertainty else []
        if passes or ended:
            records += self._measure(run, earlier, later, passes)
        if ended and started:
            watched = passes == 1 and elapsed_s < run.period_s / 2
            records.append(
                Event(
                    at=later.at,
                    event_type=EventType.CYCLES_ENDED,
                    chamber=later.chamber,
                    group_name=run.stay.group_name,
                    value=left - 1 if watched and asked > 1 and left in (1, 2) else None,
                    message=None if passes else CUT_SHORT,
                )
            )
        return records

    def _passes(
        self, run: ProfileRun, from_s: float, elapsed_s: float, to_s: float | None, left: int
    ) -> tuple[int, Message | None]:
        """Counts the cycles that ended between two samples, and says why that count is uncertain, if it is.

        A cycle too many would overstate the life, so uncertain ones are left out.
        """
        unseen = from_s + elapsed_s >= 1.5 * run.period_s
        # More cycles than were asked for are believed only from a close log.
        certain = int(elapsed_s + run.slack_s < run.period_s / 2)
        if to_s is not None:
            passes = None if self._paused else run.passes(from_s, elapsed_s, to_s)
            if passes is not None:
                return min(passes, max(left - 1, certain)), None
            went_back = to_s < from_s - self._context.cycler.tick_s
            if went_back and not run.passes_to_the_end(from_s - to_s, elapsed_s):
                return 0, Message("uncertain-cycles.went-back")
            uncertainty = Message("uncertain-cycles.timer-stopped")
            return int(went_back), uncertainty if unseen and not self._paused else None
        if self._context.name in self._context.timeline.faults and elapsed_s > run.slack_s:
            return 0, Message("uncertain-cycles.ended-silent") if unseen else None
        passes = min(
            run.passes_to_the_end(from_s, elapsed_s), max(left - self._known_shortfall(), min(left, 1), certain)
        )
        # A power cut that takes the PC too can end a profile early, and leave no trace of it.
        uncertainty = Message("uncertain-cycles.ended-in-gap", count=passes)
        return passes, uncertainty if passes and elapsed_s > run.segments[-1].seconds + run.slack_s else None

    def _known_shortfall(self) -> int:
        """Gives how many passes fewer than asked this controller runs: one, until it has been seen to run them all."""
        seen = self._context.campaign.store.latest(
            Event, Event.chamber == self._context.name, Event.event_type == EventType.CYCLES_ENDED, Event.value == 0
        )
        return 0 if seen else 1

    def _measure(self, run: ProfileRun, earlier: Temperature, later: Temperature, passes: int) -> list[CycleRecord]:
        store = self._context.campaign.store
        here = Temperature.chamber == later.chamber
        last = store.latest(CycleRecord, CycleRecord.chamber == later.chamber)
        since_last = Temperature.id >= (last.last_temperature_id if last else 0)
        samples = store.where(Temperature, here, since_last, Temperature.position_s.is_not(None))
        believed = [sample for sample in samples if not self._context.timeline.is_doubted(later.chamber, sample.at)]
        if not passes:
            return [measure_cycle(run, believed, later.at, later, whole=False)]
        first_end = earlier.at + timedelta(seconds=run.period_s - (earlier.position_s or 0.0))
        ends = (min(first_end + number * run.cycle.period, later.at) for number in range(passes))
        whole = len(believed) == len(samples)  # else it counts only if the believed samples show it both hot and cold
        return [
            measure_cycle(run, [] if number else believed, end, later, whole=whole) for number, end in enumerate(ends)
        ]
