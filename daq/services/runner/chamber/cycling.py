"""Giving a controller the cycles up to the next inspection, and pausing or ending them."""

from datetime import timedelta

from config.group import Group
from daq.rules.ageing import cycles_left
from daq.rules.same_message import record_says
from daq.services.runner.chamber.context import ChamberContext
from daq.services.runner.chamber.cycle_counter import CUT_SHORT, CycleCounter
from daq.services.runner.chamber.cycle_record import ProfileRun
from daq.services.runner.chamber.setpoint import SetpointControl
from daq.store.kinds import EventType
from daq.store.records import Event
from daq.text.message import Message
from drivers.cycling import Profile
from drivers.roles import ChamberState, Progress

_SAMPLES_IN_A_RAMP = 5


class MustStop(Exception):
    """The chamber is not to be given more cycles."""

    def __init__(self, why: Message) -> None:
        super().__init__(why)
        self.why = why


class CycleControl:
    """Starts, pauses and ends a cycling chamber's profiles. Its `counter` counts their cycles."""

    def __init__(self, context: ChamberContext, setpoint: SetpointControl) -> None:
        self._context = context
        self._setpoint = setpoint
        self.counter = CycleCounter(context)

    def time_to_next_sample(self, state: ChamberState) -> timedelta | None:
        """Gives a wait that is short enough to measure a ramp's rate, and ends just before a hold does."""
        run = self.counter.latest_run()
        profile = state.profile
        if not (run and profile and profile.ours) or profile.paused:
            return None
        if self._may_skip_ramps(run, profile):
            position_s = run.position_s(profile.step, profile.left_s)
            return timedelta(seconds=run.next_hold_s(position_s) - position_s)
        short_s = max(run.segments[0].seconds / _SAMPLES_IN_A_RAMP, 5.0)
        settled = self.is_holding(state) and self._context.off_by_k(state, state.setpoint_c) <= run.tolerance_k
        surely_left_s = profile.left_s - self._context.cycler.tick_s
        wait_s = max(surely_left_s - short_s / 2, short_s) if settled else short_s
        return timedelta(seconds=min(wait_s, run.period_s / 4))

    def _may_skip_ramps(self, run: ProfileRun, profile: Progress) -> bool:
        """A sparse log shows the ramps of the first stay only, and the end of each profile."""
        timeline = self._context.timeline
        if not self._context.campaign.log_pace.is_sparse or run.stay.number == 0:
            return False
        left = cycles_left(timeline, timeline.plan.group(run.stay.group_name), run.stay)
        return left > 2 or profile.step < len(run.segments)

    def is_holding(self, state: ChamberState) -> bool:
        return state.profile is None or state.profile.step % 2 == 0

    def update(self, group: Group | None, state: ChamberState, *, unbroken: bool, believed: bool) -> bool:
        """Starts or ends a profile if that is due. Gives True if the chamber should be read again at once.

        Raises MustStop if it is to have no more cycles.
        """
        context = self._context
        stay = context.timeline.present_stay(context.name)
        left = cycles_left(context.timeline, group, stay) if group and stay else 0
        if state.profile and state.profile.ours:
            if left:
                return self._follow(group, state.profile)
            context.cycler.stop()
            return True
        if not left:
            self._setpoint.update(group, state, context.standby_c, believed=believed)
            return False
        phase = context.timeline.phases.get(context.name)
        if unbroken and phase and phase.event_type is EventType.CYCLES_ENDED and record_says(phase, CUT_SHORT):
            raise MustStop(Message("stop-reason.profile-ended"))
        # Restored records may not know of cycles that have been run, and more cannot be taken back.
        if state.alarm or context.timeline.awaits_check_after_restore(context.name):
            return False
        with self._setpoint.write_backoff():
            self._start(group, left)
        return True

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
        if pause and not profile.paused:
            context.cycler.pause()
        elif profile.paused and not pause:
            context.cycler.resume()
        done = Message("control.paused") if pause else Message("control.resumed")
        context.record(EventType.REQUEST_MET, group, message=done)
        return True

    def _start(self, group: Group | None, left: int) -> None:
        context = self._context
        run = self.counter.latest_run()
        assert run is not None
        self._refuse_if_not_following()
        cycles = min(left, context.cycler.max_cycles)
        context.cycler.load(Profile(tuple(run.segments), cycles, context.standby_c))
        context.record(EventType.STARTING_CYCLES, group, value=cycles)
        context.cycler.start()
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
            raise MustStop(Message("stop-reason.not-cycling"))
