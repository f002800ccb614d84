"""Notifications that wait to be sent, and the record of those that were."""

import threading
import time
from collections import deque
from dataclasses import dataclass, field

from config.errors import InputError
from daq.services.alarms.channels import Notification, address_in, notify
from daq.services.campaign.campaign import Campaign
from daq.store.records import Delivery
from daq.text.message import Message

_FIRST_RETRY_S = 2.0
_LONGEST_RETRY_S = 600.0
_MOST_WAITING = 200  # for one channel; the oldest go first


@dataclass
class _Channel:
    known: set[str]  # the keys of what is sent or waiting
    waiting: deque[tuple[str, Notification]] = field(default_factory=lambda: deque(maxlen=_MOST_WAITING))
    retry_s: float = 0.0
    retry_at_s: float = 0.0
    failure: InputError | None = None


class Outbox:
    """Queues notifications for each channel, and tries again until they get through."""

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
        """Tells whether the notification with this key has reached any channel."""
        return key in self._delivered

    def queue(self, key: str, notification: Notification, former_key: str | None = None) -> None:
        """Queues it for each channel that has had neither this key nor the one that an earlier release gave it."""
        with self._lock:
            for channel in self._channels.values():
                if key not in channel.known and former_key not in channel.known:
                    channel.known.add(key)
                    channel.waiting.append((key, notification))

    def deliver(self) -> None:
        """Sends what is waiting. Raises InputError for as long as any channel fails."""
        for name, channel in self._channels.items():
            if time.monotonic() >= channel.retry_at_s:
                self._send_waiting(name, channel)
        if self._unsaved:
            self._campaign.store.append(*self._unsaved)
            self._unsaved.clear()
        if failures := [channel.failure.message for channel in self._channels.values() if channel.failure]:
            raise InputError(Message("channel.failures", failures=failures))

    def _send_waiting(self, name: str, channel: _Channel) -> None:
        try:
            address_in(name)  # so that a missing variable is found before there is anything to send
            while channel.waiting:
                oldest = channel.waiting[0]
                key, notification = oldest
                notify(name, notification)
                with self._lock:
                    if channel.waiting[0] is oldest:
                        channel.waiting.popleft()
                self._delivered.add(key)
                self._unsaved.append(Delivery(at=self._campaign.clock.now(), message=key, channel=name))
        except InputError as error:
            channel.retry_s = min(max(2 * channel.retry_s, _FIRST_RETRY_S), _LONGEST_RETRY_S)
            channel.failure = error
            channel.retry_at_s = time.monotonic() + channel.retry_s
        else:
            channel.failure = None
            channel.retry_s = 0.0
