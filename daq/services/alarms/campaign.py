"""The alarms that belong to no wired chamber."""

import shutil
from datetime import datetime, timedelta

from daq.rules import procedure
from daq.rules.exposure import uncertain_ageing_event
from daq.rules.same_message import record_says
from daq.services.alarms import waits
from daq.services.alarms.board import AlarmBoard
from daq.services.alarms.chamber import NEED_A_CABLE
from daq.services.alarms.notifier import Notifier
from daq.services.alarms.uncertain_ageing import describe_uncertain_ageing
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.live_timeline import LiveTimeline
from daq.store.kinds import AlarmType, EventType
from daq.store.records import Event
from daq.text.message import Message

_ROOM_TO_CLEAR = 1.25  # times the level at which a disk is low
_TIME_TO_CATCH_UP = timedelta(seconds=30)  # for a runner that has just started; three real seconds on a fast clock
_UNLOGGED = Message("uncertain-time.chamber-missing")


class CampaignAlarms:
    """The runner's job for deadlines, calibrations, the disk, manual ovens and uncertain ageing times."""

    def __init__(self, campaign: Campaign, timeline: LiveTimeline, board: AlarmBoard, notifier: Notifier) -> None:
        self._campaign = campaign
        self._timeline = timeline
        self._board = board
        self._notifier = notifier
        self._settings = campaign.bench.alarms

    def tick(self) -> None:
        now = self._campaign.clock.now()
        self._check_waits(now)
        self._check_for_missing_chambers(now)
        self._check_calibrations(now)
        self._check_disk(now)
        self._check_manual_ovens(now)
        self._check_uncertain_ageing(now)
        self._notifier.remind(now)
        self._board.save()

    def _check_waits(self, now: datetime) -> None:
        timeline = self._timeline
        bench = self._campaign.bench
        board = self._board
        for group in timeline.plan.groups:
            overdue = waits.overdue_step(timeline, bench, group, now)
            board.report(AlarmType.OVERDUE, group.name, now, overdue, raise_on_change=True)
        # A group and a chamber may have one name.
        stalled = {group.name: waits.stalled_opening(timeline, bench, group, now) for group in timeline.plan.groups}
        for name in bench.chambers:
            stalled[name] = waits.unready_chamber(timeline, bench, name, now) or stalled.get(name)
        catching_up = _TIME_TO_CATCH_UP * max(self._campaign.clock.speed / 10, 1)
        for subject, problem in stalled.items():
            board.report(AlarmType.WAITING, subject, now, problem, raise_after=catching_up, raise_on_change=True)

    def _check_for_missing_chambers(self, now: datetime) -> None:
        timeline = self._timeline
        bench = self._campaign.bench
        needed = procedure.chambers_needed(timeline)
        raised = [subject for alarm_type, subject in self._board.active if alarm_type is AlarmType.CHAMBER_MISSING]
        for name in {*needed, *raised}:
            problem = None
            if name in needed and name not in bench.chambers:
                has_group = procedure.assigned_group(timeline, name) is not None
                command = "sealbench amend move" if has_group else "sealbench chamber retire"
                problem = Message("alarm.chamber-missing", chamber=name, command=command)
                self._record_unlogged_time(name, now)
            self._board.report(AlarmType.CHAMBER_MISSING, name, now, problem)

    def _record_unlogged_time(self, chamber: str, now: datetime) -> None:
        timeline = self._timeline
        stay = timeline.present_stay(chamber)
        if stay is None:
            return
        of_this_stay = [e for e in timeline.all_uncertain_ageing if e.chamber == chamber and e.at >= stay.began]
        if not any(record_says(event, _UNLOGGED) for event in of_this_stay):
            self._campaign.store.append(uncertain_ageing_event(chamber, now, _UNLOGGED))
            timeline.refresh()

    def _check_calibrations(self, now: datetime) -> None:
        notice = self._settings.calibration_notice
        for heading, table in self._campaign.bench.instruments.items():
            name = ".".join(heading)
            due = table.calibration_due
            left = due - now.astimezone().date() if due else timedelta.max
            problem = None
            if left < timedelta():
                problem = Message("alarm.calibration-expired", instrument=name, due=due)
            elif left <= notice:
                problem = Message("alarm.calibration-due", instrument=name, due=due)
            clear = left > notice + timedelta(days=1)
            self._board.report(AlarmType.CALIBRATION, name, now, problem, clear=clear, raise_on_change=True)

    def _check_disk(self, now: datetime) -> None:
        free_mb = shutil.disk_usage(self._campaign.folder.path).free / 1e6
        low_mb = self._settings.low_disk_mb
        problem = Message("alarm.low-disk", free_mb=round(free_mb)) if free_mb < low_mb else None
        clear = free_mb > _ROOM_TO_CLEAR * low_mb
        self._board.report(AlarmType.LOW_DISK, "disk", now, problem, clear=clear, raise_after=timedelta(minutes=1))

    def _check_manual_ovens(self, now: datetime) -> None:
        for name, table in self._campaign.bench.chambers.items():
            if table.by_hand and (phase := self._timeline.phases.get(name)):
                problem = None
                if phase.event_type is EventType.UNSTABLE and phase.detail:
                    problem = Message("alarm.manual-humidity", chamber=name, what=phase.details)
                elif phase.event_type is EventType.UNSTABLE:
                    problem = Message("alarm.manual-oven", chamber=name, celsius=phase.value or 0)
                self._board.report(AlarmType.OUT_OF_TOLERANCE, name, now, problem)
                # It may have had a cable before.
                self._board.clear_all(now, [(alarm_type, name) for alarm_type in NEED_A_CABLE])
            if table.by_hand and name in self._timeline.faults:
                self._campaign.store.append(Event(at=now, event_type=EventType.FAULT_CLEARED, chamber=name))
                self._timeline.refresh()

    def _check_uncertain_ageing(self, now: datetime) -> None:
        raised = (subject for alarm_type, subject in self._board.active if alarm_type is AlarmType.AGEING_UNCERTAIN)
        for name in dict.fromkeys([*self._timeline.uncertain_ageing, *raised]):
            # The alarm's time says which causes it covers, and one may be newer than `now`.
            at = max([now, *(event.at for event in self._timeline.uncertain_ageing.get(name, ()))])
            problem = describe_uncertain_ageing(self._timeline, name)
            self._board.report(AlarmType.AGEING_UNCERTAIN, name, at, problem, raise_on_change=True)
