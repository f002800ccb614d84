"""Putting the computer's clock on record, and raising the alarm while it differs from the campaign's time."""

from datetime import timedelta

from daq.rules import descriptions
from daq.services.alarms.board import AlarmBoard
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.clock import CLOCK_SLACK
from daq.services.campaign.live_timeline import LiveTimeline
from daq.services.campaign.time_sources import ServerClock
from daq.services.corrections.amend import amend
from daq.services.corrections.clock import correct_clock, doubted_start
from daq.store.kinds import PROGRAM, AlarmType, EventType
from daq.store.records import Event
from daq.text.message import Message

_RECORD_EVERY = timedelta(days=1)  # or a campaign with no wired chamber would leave no trace of the time


class ClockWatch:
    """The runner's job that records the clock's steps, and raises the alarm while it is wrong."""

    def __init__(self, campaign: Campaign, timeline: LiveTimeline, board: AlarmBoard) -> None:
        self._campaign = campaign
        self._timeline = timeline
        self._board = board

    def tick(self) -> None:
        clock = self._campaign.clock
        try:
            if isinstance(clock.source, ServerClock):
                clock.source.synchronise()
            self._record()
            self._accept_a_corrected_clock()
        finally:
            notice = descriptions.clock_notice(clock.offset)
            self._board.report(AlarmType.CLOCK, "clock", clock.now(), notice, raise_on_change=True)
        self._board.save()

    def _record(self) -> None:
        clock = self._campaign.clock
        timeline = self._timeline
        timeline.refresh()
        now = clock.now()
        check = timeline.clock_check
        steps = list(clock.steps)
        if steps or not clock.is_on_record or check is None or now - check.at > _RECORD_EVERY:
            with self._campaign.recording(timeline) as (writer, now):
                for step in steps:
                    seconds = step.total_seconds()
                    writer.append(Event(at=now, event_type=EventType.CLOCK_STEPPED, since=now, value=seconds))
                if clock.is_on_record:  # else it has just been recorded
                    writer.append(clock.check_record())
            timeline.refresh()
            del clock.steps[: len(steps)]

    def _accept_a_corrected_clock(self) -> None:
        """Corrects the campaign's time, if a clock that was wrong at the start now fits the records.

        A PC often starts with a wrong clock, and has the right one from the network a minute later.
        """
        campaign = self._campaign
        ahead = -campaign.clock.offset
        if CLOCK_SLACK <= ahead <= campaign.clock.longest_absence and doubted_start(campaign.store):
            reason = Message("runner.clock-corrected")
            amend(campaign, PROGRAM, str(reason), correct_clock)
            self._timeline.refresh()
