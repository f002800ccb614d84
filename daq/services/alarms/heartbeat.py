"""Showing a monitoring service that the runner works, so that the service can call someone when it does not."""

import http.client
import time
import urllib.error
import urllib.request
from collections.abc import Callable

from config.errors import InputError
from config.safeguards import Notify
from daq.services.alarms.board import AlarmBoard
from daq.services.alarms.channels import address_in
from daq.store.kinds import AlarmType
from daq.store.records import AlarmRecord
from daq.text.message import Message

HEARTBEAT = "heartbeat"  # the job's name


class Heartbeat:
    """Fetches a URL for as long as the runner works, stores, and can deliver its alarms."""

    def __init__(
        self, settings: Notify, board: AlarmBoard, has_undelivered: Callable[[list[AlarmRecord]], bool]
    ) -> None:
        self._settings = settings
        self._board = board
        self._has_undelivered = has_undelivered
        self._next_s = 0.0
        self._failure: InputError | None = None

    def tick(self) -> None:
        if self._settings.heartbeat and self._runner_is_healthy() and time.monotonic() >= self._next_s:
            every_s = self._settings.heartbeat_every.total_seconds()
            try:
                send_heartbeat(self._settings.heartbeat)
                self._failure = None
            except InputError as error:
                self._failure = error
                every_s = min(every_s, 30.0)
            self._next_s = time.monotonic() + every_s
        if self._failure:
            raise self._failure.with_traceback(None)

    def _runner_is_healthy(self) -> bool:
        # The heartbeat's own failure must not keep it from trying again.
        alarms = [alarm for key, alarm in self._board.active.items() if key != (AlarmType.NOT_NOTIFYING, HEARTBEAT)]
        if any(alarm.alarm_type in (AlarmType.STALLED, AlarmType.NOT_STORING) for alarm in alarms):
            return False
        return not self._has_undelivered(alarms)


def send_heartbeat(variable: str) -> None:
    """Fetches the URL in this environment variable. Raises InputError, without the URL, if that fails."""
    address = address_in(variable)
    if not address.lower().startswith(("http://", "https://")):
        raise InputError(Message("channel.no-url", variable=variable))
    try:
        urllib.request.urlopen(address, timeout=10).close()
    except urllib.error.HTTPError as error:
        raise InputError(Message("channel.heartbeat-refused", variable=variable, status=error.code)) from None
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(Message("channel.heartbeat-failed", variable=variable, cause=type(error).__name__)) from None
