"""Getting messages out. Addresses hold passwords, so they stay in the environment and out of every message and log."""

import http.client
import logging
import os
import threading
import time
import urllib.request
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from config.errors import InputError
from config.safeguards import Notify
from daq.services.alarms.board import AlarmBoard
from daq.services.campaign.campaign import Campaign
from daq.store.kinds import AlarmType
from daq.store.records import AlarmRecord, Delivery

HEARTBEAT = "heartbeat"  # the job's name

_FIRST_RETRY_S = 2.0
_LONGEST_RETRY_S = 600.0
_MOST_WAITING = 200  # for one channel; the oldest go first


@dataclass(frozen=True)
class Notification:
    key: str
    title: str
    body: str
    urgent: bool = False


@dataclass
class _Channel:
    known: set[str]  # the keys of what is sent or waiting
    waiting: deque[Notification] = field(default_factory=lambda: deque(maxlen=_MOST_WAITING))
    retry_s: float = 0.0
    retry_at_s: float = 0.0
    failure: InputError | None = None


class Outbox:
    """Queues messages for each channel, and tries again until they get through."""

    def __init__(self, campaign: Campaign) -> None:
        self._campaign = campaign
        self._lock = threading.Lock()
        self._channels = {
            name: _Channel({record.message for record in campaign.store.where(Delivery, Delivery.channel == name)})
            for name in campaign.bench.notify.channels
        }
        self._delivered = {key for channel in self._channels.values() for key in channel.known}
        self._unsaved: list[Delivery] = []

    def has_delivered(self, key: str) -> bool:
        """Whether this message has reached any channel."""
        return key in self._delivered

    def send(self, message: Notification) -> None:
        """Only queues it."""
        with self._lock:
            for channel in self._channels.values():
                if message.key not in channel.known:
                    channel.known.add(message.key)
                    channel.waiting.append(message)

    def deliver(self) -> None:
        for name, channel in self._channels.items():
            if time.monotonic() >= channel.retry_at_s:
                self._empty(name, channel)
        if self._unsaved:
            self._campaign.store.append(*self._unsaved)
            self._unsaved.clear()
        if failures := [str(channel.failure) for channel in self._channels.values() if channel.failure]:
            raise InputError(" ".join(failures))

    def _empty(self, name: str, channel: _Channel) -> None:
        try:
            address_in(name)
            while channel.waiting:
                message = channel.waiting[0]
                notify(name, message)
                with self._lock:
                    if channel.waiting[0] is message:
                        channel.waiting.popleft()
                self._delivered.add(message.key)
                self._unsaved.append(Delivery(at=self._campaign.clock.now(), message=message.key, channel=name))
        except InputError as error:
            channel.retry_s = min(max(2 * channel.retry_s, _FIRST_RETRY_S), _LONGEST_RETRY_S)
            channel.failure = error
            channel.retry_at_s = time.monotonic() + channel.retry_s
        else:
            channel.failure = None
            channel.retry_s = 0.0


class DeadMansSwitch:
    """Fetches a URL while the runner is well and can tell of its alarms, so that a service elsewhere can miss it."""

    def __init__(self, settings: Notify, board: AlarmBoard, is_untold: Callable[[list[AlarmRecord]], bool]) -> None:
        self._settings = settings
        self._board = board
        self._is_untold = is_untold
        self._next_s = 0.0
        self._failure: InputError | None = None

    def tick(self) -> None:
        # Its own failure must not keep it from trying again.
        alarms = [alarm for key, alarm in self._board.active.items() if key != (AlarmType.NOT_NOTIFYING, HEARTBEAT)]
        unwell = any(
            alarm.alarm_type in (AlarmType.STALLED, AlarmType.NOT_STORING) for alarm in alarms
        ) or self._is_untold(alarms)
        if self._settings.heartbeat and not unwell and time.monotonic() >= self._next_s:
            every_s = self._settings.heartbeat_every.total_seconds()
            try:
                fetch(self._settings.heartbeat)
                self._failure = None
            except InputError as error:
                self._failure = error
                every_s = min(every_s, 30.0)
            self._next_s = time.monotonic() + every_s
        if self._failure:
            raise self._failure.with_traceback(None)


def address_in(variable: str) -> str:
    address = os.environ.get(variable, "").strip().strip("\"'")  # cmd.exe keeps the quotes in a variable
    if not address:
        raise InputError(
            f"The environment variable {variable} is not set, so nobody is told. Set it, then start again."
        )
    return address


def notify(variable: str, message: Notification) -> None:
    import apprise

    # Their own logs show addresses.
    for library in ("apprise", "urllib3", "requests"):
        logging.getLogger(library).setLevel(logging.CRITICAL + 1)
    address = address_in(variable)
    sender = apprise.Apprise(asset=apprise.AppriseAsset(app_id="sealbench"))
    kind = apprise.NotifyType.FAILURE if message.urgent else apprise.NotifyType.INFO
    try:
        understood = sender.add(address)
        sent = understood and sender.notify(message.body, message.title, kind, apprise.NotifyFormat.TEXT)
    except Exception:  # its text may quote the address
        understood = True
        sent = False
    if not understood:
        raise InputError(
            f"The environment variable {variable} holds no Apprise address, such as mailto://… or json://…"
        )
    if not sent:
        raise InputError(f"A message to {variable} did not get through. Check that address, and the network.") from None


def fetch(variable: str) -> None:
    address = address_in(variable)
    if not address.lower().startswith(("http://", "https://")):
        raise InputError(f"The environment variable {variable} needs an address that begins with https:// or http://")
    try:
        urllib.request.urlopen(address, timeout=10).close()
    except (OSError, ValueError, http.client.HTTPException) as error:
        cause = f"status {error.code}" if hasattr(error, "code") else type(error).__name__
        raise InputError(f"The heartbeat address in {variable} does not answer ({cause}). Check the network.") from None
