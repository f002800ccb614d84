"""Noticing that a sensor was frozen, from the leap with which it comes back to life."""

from datetime import timedelta

from daq.rules.exposure import matters_to
from daq.rules.plausibility import ChamberSample
from daq.services.runner.chamber.context import ChamberContext
from daq.store.kinds import Action, EventType
from daq.text import formats

_NEAR_THE_DOOR = timedelta(minutes=15)


class ThawCheck:
    """Puts the ageing time in doubt when a reading that stood still leaps, unless an opened door explains it."""

    def __init__(self, context: ChamberContext) -> None:
        self._context = context
        self._leap: tuple[ChamberSample, ChamberSample] | None = (
            None  # the first look that stood still, and the one that leapt
        )

    @property
    def is_undecided(self) -> bool:
        """Whether a leap waits for the operator to confirm the step that would explain it."""
        return self._leap is not None

    def weigh(self, look: ChamberSample, still_from: ChamberSample | None) -> None:
        """Call at each look. `still_from` is the first of a run of equal readings, if this look has leapt from it."""
        if self._leap is None and still_from and self._matters(still_from, look):
            self._leap = still_from, look
        if self._leap is None:
            return
        first, leapt = self._leap
        has_fallen = leapt.temperature_c < first.temperature_c
        if has_fallen and self._door_was_opened(leapt):
            self._leap = None
            return
        if has_fallen and self._door_is_due() and look.at - leapt.at < _NEAR_THE_DOOR:
            return
        why = (
            f"its reading stood at {first.temperature_c:g} °C from {formats.local_time(first.at)}, and then leapt "
            f"to {leapt.temperature_c:g} °C. Unless its door was opened, its sensor was frozen"
        )
        self._context.record(EventType.AGEING_UNCERTAIN, None, detail=why)
        self._leap = None

    def _matters(self, first: ChamberSample, leapt: ChamberSample) -> bool:
        timeline = self._context.timeline
        stay = timeline.last_stay(self._context.name)
        if stay is None:
            return False
        still_for = (stay.ended or leapt.at) - max(first.at, stay.began)
        return matters_to(timeline, stay, still_for.total_seconds())

    def _door_was_opened(self, leapt: ChamberSample) -> bool:
        stays = self._context.timeline.stays_in[self._context.name]
        openings = [at for stay in stays[-2:] for at in (stay.began, stay.ended) if at]
        return any(abs(at - leapt.at) < _NEAR_THE_DOOR for at in openings)

    def _door_is_due(self) -> bool:
        timeline = self._context.timeline
        chamber = self._context.name
        groups = [stay.group_name for stay in timeline.stays_in[chamber][-1:]]
        groups += [group.name for group in timeline.plan.queue(chamber)]
        return any(timeline.last_step(name)[1] in (Action.OPEN, Action.CLAMP) for name in groups)
