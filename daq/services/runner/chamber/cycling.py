"""Giving a controller the cycles up to the next inspection, and following them."""

from datetime import timedelta
from typing import Any

from config.group import Group
from daq.rules.ageing import cycles_left
from daq.rules.exposure import real_seconds, uncertain_ageing_event
from daq.services.campaign.cycle_profiles import segments_for
from daq.services.runner.chamber.context import ChamberContext
from daq.services.runner.chamber.cycle_counter import Course, judge
from daq.services.runner.chamber.setpoint import SetpointControl
from daq.store.kinds import EventType
from daq.store.records import CycleRecord, Event, Record, Temperature
from drivers.cycling import Cycler, Profile
from drivers.roles import ChamberState, Progress

_LOOKS_IN_A_RAMP = 5
_CUT_SHORT = "in mid-cycle"
_STARTED = (EventType.STARTING_CYCLES, EventType.CYCLING)


class MustStop(Exception):
    """Why the chamber is not to be given more cycles."""


class CycleFollower:
    """Starts a cycling chamber's profiles, and counts their cycles from its log."""

    def __init__(self, context: ChamberContext, setpoint: SetpointControl) -> None:
        self._context = context
        self._setpoint = setpoint
        self._paused = False

    def position_s(self, state: ChamberState) -> float | None:
        course = self._course()
        profile = state.profile
        self._paused = bool(profile and profile.paused)
        return course.position_s(profile.step, profile.left_s) if course and profile and profile.ours else None

    def next_look(self, state: ChamberState) -> timedelta | None:
        """Often enough in a ramp to measure its rate, and just before each hold ends."""
        course = self._course()
        profile = state.profile
        if not (course and profile and profile.ours) or profile.paused:
            return None
        brisk_s = max(course.segments[0].seconds / _LOOKS_IN_A_RAMP, 5.0)
        settled = self.is_holding(state) and self._context.off_by_k(state, state.setpoint_c) <= course.tolerance_k
        surely_left_s = profile.left_s - self._cycler.tick_s
        return timedelta(seconds=max(surely_left_s - brisk_s / 2, brisk_s) if settled else brisk_s)

    def is_holding(self, state: ChamberState) -> bool:
        return state.profile is None or state.profile.step % 2 == 0

    def keep(self, group: Group | None, state: ChamberState, *, unbroken: bool, believed: bool) -> bool:
        """True if the chamber was told something, and should be looked at again at once."""
        context = self._context
        stay = context.timeline.present_stay(context.name)
        left = cycles_left(context.timeline, group, stay) if group and stay else 0
        if state.profile and state.profile.ours:
            if left:
                return self._follow(group, state.profile)
            self._cycler.stop()
            return True
        if not left:
            self._setpoint.keep(group, state, context.standby_c, believed=believed)
            return False
        phase = context.timeline.phases.get(context.name)
        if unbroken and phase and (phase.event_type, phase.detail) == (EventType.CYCLES_ENDED, _CUT_SHORT):
            raise MustStop("its profile was ended on its panel, or by its controller")
        # Restored records may not know of cycles that have been run, and more cannot be taken back.
        if state.alarm or context.timeline.awaits_check_after_restore(context.name):
            return False
        with self._setpoint.write_backoff():
            self._start(group, left)
        return True

    def derive(self, earlier: Temperature | None, later: Temperature) -> list[Record]:
        """The cycles that ended between two samples, and the profile's end if it came."""
        course = self._course()
        phase = self._context.timeline.phases.get(self._context.name)
        started = phase if phase and phase.event_type in _STARTED else None
        began = (started.since or started.at) if started else None
        ended = later.position_s is None
        if course is None:
            return []
        if earlier and earlier.position_s is not None:
            elapsed_s = real_seconds(earlier, later)
        elif started and began and not (ended and started.event_type is EventType.STARTING_CYCLES):
            earlier = Temperature(at=began, chamber=later.chamber, temperature_c=0, setpoint_c=0, position_s=0.0)
            elapsed_s = (later.at - began).total_seconds()
        else:
            return []
        asked = int(started.value or 0) if started else 0
        left = asked - sum(began is not None and cycle.at > began for cycle in course.stay.cycles)
        passes, doubt = self._passes(course, earlier.position_s or 0.0, elapsed_s, later.position_s, left)
        records: list[Record] = [uncertain_ageing_event(later.chamber, later.at, doubt)] if doubt else []
        if passes or ended:
            records += self._judged(course, earlier, later, passes)
        if ended and started:
            watched = passes == 1 and elapsed_s < course.period_s / 2
            records.append(
                Event(
                    at=later.at,
                    event_type=EventType.CYCLES_ENDED,
                    chamber=later.chamber,
                    group_name=course.stay.group_name,
                    value=left - 1 if watched and asked > 1 and left in (1, 2) else None,
                    detail=None if passes else _CUT_SHORT,
                )
            )
        return records

    def _passes(
        self, course: Course, from_s: float, elapsed_s: float, to_s: float | None, left: int
    ) -> tuple[int, str | None]:
        """And why the count is in doubt. A cycle too many would overstate the life, so doubtful ones are left out."""
        unseen = from_s + elapsed_s >= 1.5 * course.period_s
        # More cycles than were asked for are believed only from a close log.
        beyond_doubt = int(elapsed_s + course.slack_s < course.period_s / 2)
        if to_s is not None:
            passes = None if self._paused else course.passes(from_s, elapsed_s, to_s)
            if passes is not None:
                return min(passes, max(left - 1, beyond_doubt)), None
            went_back = to_s < from_s - self._cycler.tick_s
            if went_back and not course.passes_to_the_end(from_s - to_s, elapsed_s):
                return 0, "its program went back in mid-cycle, with no time to finish that cycle, which is not counted"
            doubt = "its timer stood still during a gap in its log, so cycles in that gap are not counted"
            return int(went_back), doubt if unseen and not self._paused else None
        if self._context.name in self._context.timeline.faults and elapsed_s > course.slack_s:
            return (
                0,
                "its profile ended while it was silent, so cycles in that time are not counted" if unseen else None,
            )
        passes = min(
            course.passes_to_the_end(from_s, elapsed_s), max(left - self._known_shortfall(), min(left, 1), beyond_doubt)
        )
        # A power cut that takes the PC too can end a profile early, and leave no trace of it.
        doubt = f"its profile ended during a gap in its log, and is taken to have run {passes} more cycle(s)"
        return passes, doubt if passes and elapsed_s > course.segments[-1].seconds + course.slack_s else None

    @property
    def _cycler(self) -> Cycler[Any]:
        assert isinstance(self._context.chamber, Cycler)
        return self._context.chamber

    def _course(self) -> Course | None:
        timeline = self._context.timeline
        stays = self._context.timeline.stays_in[self._context.name]
        cycle = timeline.plan.group(stays[-1].group_name).cycle if stays else None
        if cycle is None:
            return None
        # A simulated clock runs on while the controller is being read.
        slack_s = self._cycler.tick_s + 0.01 * cycle.period.total_seconds() + 0.1 * self._context.campaign.clock.speed
        segments = segments_for(self._cycler.name, cycle)
        return Course(stays[-1], cycle, segments, timeline.plan.stability.tolerance_k, slack_s)

    def _follow(self, group: Group | None, profile: Progress) -> bool:
        context = self._context
        phase = context.timeline.phases[context.name]
        request = context.timeline.requests.get(context.name)
        if phase.event_type is EventType.STARTING_CYCLES:  # the runner died between starting it and saying so
            context.record(EventType.CYCLING, group, since=phase.at, value=phase.value)
        self._refuse_if_not_following()
        if request is None:
            return False
        pause = request.event_type is EventType.PAUSE_ASKED
        if pause != profile.paused:
            (self._cycler.pause if pause else self._cycler.resume)()
        context.record(EventType.REQUEST_MET, group, detail=f"its profile is {'paused' if pause else 'resumed'}")
        return True

    def _start(self, group: Group | None, left: int) -> None:
        context = self._context
        course = self._course()
        assert course is not None
        self._refuse_if_not_following()
        cycles = min(left, self._cycler.max_cycles)
        self._cycler.load(Profile(tuple(course.segments), cycles, context.standby_c))
        context.record(EventType.STARTING_CYCLES, group, value=cycles)
        self._cycler.start()
        context.record(EventType.CYCLING, group, since=context.timeline.phases[context.name].at, value=cycles)

    def _refuse_if_not_following(self) -> None:
        context = self._context
        stay = context.timeline.present_stay(context.name)
        last_two = stay.cycles[-2:] if stay else []
        if len(last_two) < 2 or any(cycle.counts for cycle in last_two):
            return
        of_this_chamber = Event.chamber == context.name
        released = context.campaign.store.latest(Event, of_this_chamber, Event.event_type == EventType.RELEASED)
        if released is None or released.at < last_two[0].at:
            raise MustStop("twice running, it did not become both hot and cold in a cycle")

    def _known_shortfall(self) -> int:
        """How many passes fewer than asked this controller runs. One, until it has been seen to run them all."""
        seen = self._context.campaign.store.latest(
            Event, Event.chamber == self._context.name, Event.event_type == EventType.CYCLES_ENDED, Event.value == 0
        )
        return 0 if seen else 1

    def _judged(self, course: Course, earlier: Temperature, later: Temperature, passes: int) -> list[CycleRecord]:
        store = self._context.campaign.store
        here = Temperature.chamber == later.chamber
        last = store.latest(CycleRecord, CycleRecord.chamber == later.chamber)
        since_last = Temperature.id >= (last.last_temperature_id if last else 0)
        samples = store.where(Temperature, here, since_last, Temperature.position_s.is_not(None))
        believed = [sample for sample in samples if not self._context.timeline.is_doubted(later.chamber, sample.at)]
        if not passes:
            return [judge(course, believed, later.at, later, whole=False)]
        first_end = earlier.at + timedelta(seconds=course.period_s - (earlier.position_s or 0.0))
        ends = (min(first_end + number * course.cycle.period, later.at) for number in range(passes))
        whole = len(believed) == len(samples)  # else it counts only on the word of the samples that are believed
        return [judge(course, [] if number else believed, end, later, whole=whole) for number, end in enumerate(ends)]
