"""Noticing that a sensor was frozen, from the leap with which it begins to work again."""

from datetime import timedelta

from daq.rules.exposure import matters_to
from daq.rules.plausibility import ChamberSample
from daq.services.runner.chamber.context import ChamberContext
from daq.store.kinds import BEFORE_PUTTING_IN, Action, EventType
from daq.text.message import Message

_NEAR_THE_DOOR = timedelta(minutes=15)


class ThawCheck:
    """Records uncertain ageing when a reading that stood still leaps, unless an opened door explains it."""

    def __init__(self, context: ChamberContext) -> None:
        self._context = context
        self._leap: tuple[ChamberSample, ChamberSample] | None = None  # where it first stood still, and where it leapt

    @property
    def is_undecided(self) -> bool:
        """Whether a leap waits for the operator to confirm the step that would explain it."""
        return self._leap is not None

    def check(self, sample: ChamberSample, still_from: ChamberSample | None) -> None:
        """Takes in a sample. `still_from` is the first of a run of equal readings, if this one has leapt from it."""
        if self._leap is None and still_from and self._matters(still_from, sample):
            self._leap = still_from, sample
        if self._leap is None:
            return
        first, leapt = self._leap
        has_fallen = leapt.temperature_c < first.temperature_c
        if has_fallen and self._door_was_opened(leapt):
            self._leap = None
            return
        if has_fallen and self._door_is_due() and sample.at - leapt.at < _NEAR_THE_DOOR:
            return
        why = Message(
            "uncertain-time.sensor-leapt", from_c=first.temperature_c, since=first.at, to_c=leapt.temperature_c
        )
        self._context.record(EventType.AGEING_UNCERTAIN, None, message=why)
        self._leap = None

    def _matters(self, first: ChamberSample, leapt: ChamberSample) -> bool:
        timeline = self._context.timeline
        return any(
            matters_to(timeline, stay, ((stay.ended or leapt.at) - max(first.at, stay.began)).total_seconds())
            for stay in timeline.recent_stays(self._context.name)
        )

    def _door_was_opened(self, leapt: ChamberSample) -> bool:
        stays = self._context.timeline.recent_stays(self._context.name)
        openings = [at for stay in stays for at in (stay.began, stay.ended) if at]
        return any(abs(at - leapt.at) < _NEAR_THE_DOOR for at in openings)

    def _door_is_due(self) -> bool:
        timeline = self._context.timeline
        chamber = self._context.name
        groups = [stay.group_name for stay in timeline.recent_stays(chamber)]
        groups += [group.name for group in timeline.plan.queue(chamber)]
        return any(timeline.last_step(name)[1] in (Action.OPEN, *BEFORE_PUTTING_IN) for name in groups)
