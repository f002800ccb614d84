"""When to back up."""

import time
from pathlib import Path

from config.errors import InputError
from daq.rules import procedure
from daq.rules.timeline import Timeline
from daq.services.campaign.campaign import Campaign
from daq.store.backup import back_up, backups_in, campaign_of, mark_of

_AT_MOST_EVERY_S = 600.0
_RETRY_S = 300.0


class BackupJob:
    """Backs up at the start, at the bench's interval, and soon after each inspection. A server makes its own."""

    def __init__(self, campaign: Campaign, timeline: Timeline) -> None:
        self._campaign = campaign
        self._timeline = timeline
        self._last_s: float | None = None
        self._progress: object = None
        self._failure: InputError | None = None
        self._failed_s = 0.0
        self._mark: str | None = None
        campaign.store.rescue_folder = campaign.folder.backups(campaign.bench)

    def tick(self) -> None:
        """Backs up if it is time, and at once if the database has been deleted under the runner."""
        self._campaign.store.rescue_if_lost()
        self._note_the_mark()
        every_s = self._campaign.bench.backup.every.total_seconds()
        if self._last_s is None:
            self._last_s = self._time_of_the_latest()
        wait_s = every_s if self._progress == self._how_far() else min(every_s, _AT_MOST_EVERY_S)
        if self._failure and time.monotonic() - self._failed_s < _RETRY_S:
            raise self._failure.with_traceback(None)
        if time.monotonic() - self._last_s >= wait_s:
            try:
                self.back_up()
            except InputError as error:
                self._failure = error
                self._failed_s = time.monotonic()
                raise

    def back_up(self) -> None:
        campaign = self._campaign
        progress = self._how_far()
        if isinstance(campaign.store.place, Path):
            campaign.store.rescue_if_lost()
            back_up(campaign.store.place, campaign.folder.backups(campaign.bench), campaign.bench.backup.keep)
        self._last_s = time.monotonic()
        self._progress = progress
        self._failure = None

    def _note_the_mark(self) -> None:
        place = self._campaign.store.place
        if isinstance(place, Path):
            self._mark = self._mark or mark_of(place)
            self._campaign.folder.note_mark(self._mark)

    def _time_of_the_latest(self) -> float:
        """Gives when the last backup was made, so that frequent restarts do not push out the older ones."""
        backups = backups_in(self._campaign.folder.backups(self._campaign.bench))
        made = [file.stat().st_mtime for file in backups if campaign_of(file) == self._mark]
        return time.monotonic() - abs(time.time() - max(made, default=0.0))

    def _how_far(self) -> object:
        timeline = self._timeline
        return [(len(timeline.stays[g.name]), procedure.inspections_done(timeline, g)) for g in timeline.plan.groups]
