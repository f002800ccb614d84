"""Chambers whose controller runs a temperature cycle by itself, with the PC on or off."""

from abc import abstractmethod
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar

from drivers.controller import Controller
from drivers.errors import Refused
from drivers.messages import Message
from drivers.roles import OptionsT, Progress

OUR_NAME = "SEALBENCH"  # fits the F4's ten capitals


@dataclass(frozen=True)
class Segment:
    """A ramp to the target, or a hold at it."""

    target_c: float
    seconds: int
    ramp: bool


@dataclass(frozen=True)
class Profile:
    """Up to `cycles` passes through the segments, after which the chamber holds `park_c`.

    No maker's manual says whether a repeat count includes the first pass. Drivers write `cycles` − 1, so that a
    controller runs `cycles` passes or one fewer, and never one more. The caller counts what really ran.
    """

    segments: tuple[Segment, ...]
    cycles: int
    park_c: float

    @property
    def temperatures_c(self) -> list[float]:
        return [*(segment.target_c for segment in self.segments), self.park_c]


def clock_time(seconds: int) -> tuple[int, int, int]:
    """Splits a duration into hours, minutes and seconds."""
    return seconds // 3600, seconds // 60 % 60, seconds % 60


def compile_cycle(
    low_c: float, high_c: float, ramp_k_per_min: float, cold_hold_s: float, period_s: float, tick_s: int
) -> tuple[Segment, ...]:
    """Returns a cycle's four steps in whole ticks: ramp up, hold hot, ramp down, hold cold.

    The hot hold takes what is left of the period. If the cycle cannot be put into such steps, a ValueError is raised
    with a Message that says why.
    """

    def whole(seconds: float) -> int:
        return max(round(seconds / tick_s), 1) * tick_s

    ramp_s = whole((high_c - low_c) / ramp_k_per_min * 60)
    cold_s = whole(cold_hold_s)
    if whole(period_s) != period_s:
        raise ValueError(Message("drivers.cycle.period-not-whole", tick_s=tick_s))
    hot_s = whole(period_s) - 2 * ramp_s - cold_s
    if hot_s <= 0:
        raise ValueError(Message("drivers.cycle.no-hot-hold", tick_s=tick_s))
    return (
        Segment(high_c, ramp_s, ramp=True),
        Segment(high_c, hot_s, ramp=False),
        Segment(low_c, ramp_s, ramp=True),
        Segment(low_c, cold_s, ramp=False),
    )


class Cycler(Controller[OptionsT]):
    """A chamber whose controller stores and runs a temperature profile.

    A profile is ours by its name. No other is ever changed, started, paused or stopped, except by `shut_down`.
    """

    tick_s: ClassVar[int] = 1  # the resolution of a step's time
    max_cycles: ClassVar[int] = 900  # in one profile; 999 repeats may mean "for ever"

    _loaded: Profile | None = None

    def load(self, profile: Profile) -> None:
        """Makes our one stored profile equal to this, and proves it by reading it back. Refused while any runs.

        Safe to repeat, and repairs whatever an interrupted call left behind.
        """
        self._loaded = None
        self._check(profile)
        self._store(profile)
        self._loaded = profile

    def start(self) -> None:
        """Starts the loaded profile at its first step, unless it is running already.

        This object must have loaded it: what an earlier program left in the controller may be half a profile.
        """
        if self._ours_running():
            return
        if self._loaded is None:
            raise Refused(Message("drivers.profile.not-loaded"))
        slot = self._store(self._loaded)  # it may have been edited on the panel since
        # Where a controller goes when a profile ends, or is ended by a power cut.
        self._set_constant(self._loaded.park_c)
        self._switch(on=True)
        self._start(slot)
        self._confirm(self._ours_running, Message("drivers.controller.did-not-start-profile"))

    def pause(self) -> None:
        self._set_paused(paused=True)

    def resume(self) -> None:
        self._set_paused(paused=False)

    def stop(self) -> None:
        """Ends our profile if it is running. The setpoint is then unknown: follow with `hold`."""
        if self._ours_running():
            self._end_any_profile()

    @abstractmethod
    def _progress(self) -> Progress | None:
        """Reads where the controller is in a profile. Returns None if none is running."""

    @abstractmethod
    def _check_limits(self, temperatures_c: list[float]) -> None:
        """Refuses what this controller, as it is set up, cannot run."""

    @abstractmethod
    def _our_slots(self) -> list[int]:
        """Returns the slots that hold a profile with our name, in rising order."""

    @abstractmethod
    def _matches(self, slot: int, profile: Profile) -> bool:
        """Reads the profile in a slot back, and returns whether it equals this one."""

    @abstractmethod
    def _create(self, profile: Profile) -> int:
        """Stores the profile under our name in a free slot, and gives the slot."""

    @abstractmethod
    def _rewrite(self, slot: int, profile: Profile) -> None:
        """Changes our profile where it is, if the controller allows that."""

    @abstractmethod
    def _erase(self, slot: int) -> None: ...

    @abstractmethod
    def _start(self, slot: int) -> None: ...

    @abstractmethod
    def _pause(self, *, paused: bool) -> None: ...

    def _profile_running(self) -> bool:
        return self._progress() is not None

    def _ours_running(self) -> bool:
        progress = self._progress()
        return progress is not None and progress.ours

    def _our_progress(self) -> Progress:
        progress = self._progress()
        if progress is None or not progress.ours:
            raise Refused(Message("drivers.profile.not-running"))
        return progress

    def _set_paused(self, *, paused: bool) -> None:
        if self._our_progress().paused != paused:
            self._pause(paused=paused)
            if paused:
                failure = Message("drivers.controller.did-not-pause")
            else:
                failure = Message("drivers.controller.did-not-resume")
            self._confirm(lambda: self._our_progress().paused == paused, failure)

    def _check(self, profile: Profile) -> None:
        for target_c in profile.temperatures_c:
            self._refuse_beyond_range(target_c)
        if not (profile.segments and 1 <= profile.cycles <= self.max_cycles):
            raise Refused(Message("drivers.profile.bad-size", max_cycles=self.max_cycles))
        reached_c = None
        for segment in profile.segments:
            if segment.seconds <= 0 or segment.seconds % self.tick_s:
                raise Refused(Message("drivers.profile.bad-step-time", seconds=segment.seconds, tick_s=self.tick_s))
            if not segment.ramp and segment.target_c != reached_c:  # a Watlow's soak has no target of its own
                raise Refused(Message("drivers.profile.hold-without-ramp", target_c=segment.target_c))
            reached_c = segment.target_c

    def _store(self, profile: Profile) -> int:
        """Makes the controller hold exactly one profile of ours, equal to this, and returns its slot."""
        if self._profile_running():
            raise Refused(Message("drivers.profile.another-running"))
        self._check_limits(profile.temperatures_c)
        slots = self._our_slots()
        while len(slots) > 1:
            duplicate = slots.pop()
            self._erase(duplicate)
        if slots:
            (slot,) = slots
            if self._matches(slot, profile):
                return slot
            # In place if possible, since a new Watlow profile is nameless for a moment.
            with suppress(Refused):
                self._rewrite(slot, profile)
                if self._matches(slot, profile):
                    return slot
            if slot in self._our_slots():  # asked again: the refusal may have been caused by a restart or by the panel
                self._erase(slot)
        slot = self._create(profile)
        if self._our_slots() != [slot] or not self._matches(slot, profile):
            self._erase(slot)  # or each attempt might leave another, under a name that the controller has changed
            raise Refused(Message("drivers.profile.read-back-differs"))
        return slot
