"""The alarms that belong to no wired chamber."""

import shutil
from datetime import datetime, timedelta

from daq.rules import procedure
from daq.rules.exposure import uncertain_ageing_event
from daq.services.alarms import waits
from daq.services.alarms.board import AlarmBoard
from daq.services.alarms.chamber import NEED_A_CABLE
from daq.services.alarms.notifier import Notifier
from daq.services.alarms.uncertain_ageing import doubt_in_words
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.live_timeline import LiveTimeline
from daq.store.kinds import AlarmType, EventType
from daq.store.records import Event

_ROOM_TO_CLEAR = 1.25  # times the level at which a disk is low
_TIME_TO_CATCH_UP = timedelta(seconds=30)  # for a runner that has just started; three real seconds on a fast clock
_UNLOGGED = "it was missing from the bench, and is taken to have held its temperature"


class CampaignAlarms:
    """The runner's job for deadlines, calibrations, the disk, manual ovens and doubts."""

    def __init__(self, campaign: Campaign, timeline: LiveTimeline, board: AlarmBoard, notifier: Notifier) -> None:
        self._campaign = campaign
        self._timeline = timeline
        self._board = board
        self._notifier = notifier
        self._settings = campaign.bench.alarms

    def tick(self) -> None:
        now = self._campaign.clock.now()
        self._look_at_waits(now)
        self._look_for_missing_chambers(now)
        self._look_at_calibrations(now)
        self._look_at_the_disk(now)
        self._look_at_manual_ovens(now)
        self._look_at_doubts(now)
        self._notifier.remind(now)
        self._board.save()

    def _look_at_waits(self, now: datetime) -> None:
        timeline = self._timeline
        bench = self._campaign.bench
        board = self._board
        for group in timeline.plan.groups:
            board.report(
                AlarmType.OVERDUE, group.name, now, waits.overdue_step(timeline, bench, group, now), grave=True
            )
        # A group and a chamber may have one name.
        stalled = {group.name: waits.stalled_opening(timeline, bench, group, now) for group in timeline.plan.groups}
        for name in bench.chambers:
            stalled[name] = waits.unready_chamber(timeline, bench, name, now) or stalled.get(name)
        catching_up = _TIME_TO_CATCH_UP * max(self._campaign.clock.speed / 10, 1)
        for subject, trouble in stalled.items():
            board.report(AlarmType.WAITING, subject, now, trouble, hold=catching_up, grave=True)

    def _look_for_missing_chambers(self, now: datetime) -> None:
        timeline = self._timeline
        bench = self._campaign.bench
        needed = procedure.chambers_needed(timeline)
        for name in {
            *needed,
            *(subject for alarm_type, subject in self._board.active if alarm_type is AlarmType.CHAMBER_MISSING),
        }:
            trouble = None
            if name in needed and name not in bench.chambers:
                other_cure = (
                    "`sealbench amend move`"
                    if procedure.assigned_group(timeline, name)
                    else "`sealbench chamber retire`"
                )
                trouble = (
                    f'Chamber "{name}" is in use, but is missing from bench.toml, so it is neither logged nor '
                    f"guarded. Put its table back and start the runner again, or use {other_cure}."
                )
                self._doubt_the_unlogged(name, now)
            self._board.report(AlarmType.CHAMBER_MISSING, name, now, trouble)

    def _doubt_the_unlogged(self, chamber: str, now: datetime) -> None:
        timeline = self._timeline
        stay = self._timeline.present_stay(chamber)
        told = (
            doubt for doubt in timeline.all_uncertain_ageing if (doubt.chamber, doubt.detail) == (chamber, _UNLOGGED)
        )
        if stay and not any(doubt.at >= stay.began for doubt in told):
            self._campaign.store.append(uncertain_ageing_event(chamber, now, _UNLOGGED))
            timeline.refresh()

    def _look_at_calibrations(self, now: datetime) -> None:
        notice = self._settings.calibration_notice
        for heading, table in self._campaign.bench.instruments.items():
            name = ".".join(heading)
            due = table.calibration_due
            left = due - now.astimezone().date() if due else timedelta.max
            verb = "ran out" if left < timedelta() else "runs out"
            trouble = f"The calibration of [{name}] {verb} on {due}." if left <= notice else None
            self._board.report(
                AlarmType.CALIBRATION, name, now, trouble, clear=left > notice + timedelta(days=1), grave=True
            )

    def _look_at_the_disk(self, now: datetime) -> None:
        free_mb = shutil.disk_usage(self._campaign.folder.path).free / 1e6
        low_mb = self._settings.low_disk_mb
        trouble = f"The campaign's disk has only {free_mb:,.0f} MB free. Make room on it." if free_mb < low_mb else None
        clear = free_mb > _ROOM_TO_CLEAR * low_mb
        self._board.report(AlarmType.LOW_DISK, "disk", now, trouble, clear=clear, hold=timedelta(minutes=1))

    def _look_at_manual_ovens(self, now: datetime) -> None:
        for name, table in self._campaign.bench.chambers.items():
            if table.by_hand and (phase := self._timeline.phases.get(name)):
                trouble = (
                    f'Oven "{name}" was read as {phase.value or 0:g} °C, outside its tolerance. Adjust it by hand.'
                )
                self._board.report(
                    AlarmType.OUT_OF_TOLERANCE, name, now, trouble if phase.event_type is EventType.UNSTABLE else None
                )
                # It may have had a cable before.
                self._board.clear_all(now, [(alarm_type, name) for alarm_type in NEED_A_CABLE])
            if table.by_hand and name in self._timeline.faults:
                self._campaign.store.append(Event(at=now, event_type=EventType.FAULT_CLEARED, chamber=name))
                self._timeline.refresh()

    def _look_at_doubts(self, now: datetime) -> None:
        raised = (subject for alarm_type, subject in self._board.active if alarm_type is AlarmType.AGEING_UNCERTAIN)
        for name in dict.fromkeys([*self._timeline.uncertain_ageing, *raised]):
            # Its time says which doubts it tells of, and one may be newer than this look.
            at = max([now, *(doubt.at for doubt in self._timeline.uncertain_ageing.get(name, ()))])
            self._board.report(AlarmType.AGEING_UNCERTAIN, name, at, doubt_in_words(self._timeline, name), grave=True)
