"""The runner's work for reference groups: reading the room's thermometer, and opening what is due."""

import threading
from datetime import datetime, timedelta

from config.bench import ROOM
from daq.rules import procedure, room
from daq.services.alarms.board import AlarmBoard
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.instruments import Instruments
from daq.services.campaign.live_timeline import LiveTimeline
from daq.services.campaign.room_log import recount_room, room_basis
from daq.services.runner.openings import open_what_is_due
from daq.store.kinds import AlarmType
from daq.store.records import Temperature
from daq.text.message import Message
from drivers.errors import InstrumentError

_SHORTEST_PACE = timedelta(minutes=15)  # a room changes slowly, and its log may run for years
_SILENT_FOR = timedelta(hours=1)  # from then on the operator types the temperature


class RoomJob:
    """Serves the room. There is nothing in it to set or to stop."""

    def __init__(self, campaign: Campaign, timeline: LiveTimeline, instruments: Instruments, board: AlarmBoard) -> None:
        self._campaign = campaign
        self._timeline = timeline
        self._board = board
        self._thermometer = instruments.thermometer() if campaign.bench.room.thermometer else None
        self._read_at: datetime | None = None
        self._problem: Message | None = None
        self._counting = threading.Lock()
        self._counted_for: object = None

    def tick(self) -> datetime | None:
        """Gives when it next has work."""
        if not self._timeline.plan.reference_groups:
            return None
        self._timeline.refresh()
        next_reading = self._log()
        self._board.save()
        self.count_exposure()
        return min(filter(None, (next_reading, open_what_is_due(self._campaign, self._timeline, ROOM))), default=None)

    def count_exposure(self) -> None:
        with self._counting:
            if room_basis(self._timeline) != self._counted_for:
                self._counted_for = recount_room(self._campaign, self._timeline)

    def _log(self) -> datetime | None:
        """Reads the thermometer if that is due, for as long as a group is to age. Gives when it is next due."""
        now = self._campaign.clock.now()
        if self._thermometer is None or procedure.assigned_group(self._timeline, ROOM) is None:
            self._board.report(AlarmType.LOST_LINK, ROOM, now, None)
            return None
        every = max(self._campaign.bench.log_every, _SHORTEST_PACE)
        if self._read_at is None or not self._read_at <= now < self._read_at + every:
            try:
                self._problem = self._store(self._thermometer.read_c())
            except InstrumentError as error:
                self._problem = Message("room.thermometer-silent", why=error.message)
            self._read_at = now
        self._board.report(AlarmType.LOST_LINK, ROOM, now, self._problem, raise_after=_SILENT_FOR)
        return self._read_at + every

    def _store(self, celsius: float) -> Message | None:
        """Stores a sample, and says what is wrong with it, if anything is."""
        plan = self._timeline.plan
        nominal_c = room.nominal_c(plan)
        with self._campaign.recording(self._timeline) as (writer, now):
            writer.append(Temperature(at=now, chamber=ROOM, temperature_c=celsius, setpoint_c=nominal_c))
        if room.is_believed(plan, celsius):
            return None
        return Message("room.thermometer-doubted", celsius=celsius, nominal_c=nominal_c)
