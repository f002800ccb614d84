"""Guarding the chambers while the runner cannot start, because nothing can be stored."""

import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime

from config.errors import InputError
from config.setup import Setup
from daq.rules.descriptions import ALARM_NAMES
from daq.services.alarms.channels import Notification, notify
from daq.services.campaign.folder import Folder
from daq.services.campaign.instruments import Instruments
from daq.services.campaign.time_sources import TimeSource
from daq.services.chambers.claims import is_claimed_by_another
from daq.services.chambers.stop_signal import StopSignal, StopState
from daq.services.chambers.stopping import stop_chamber
from daq.services.runner.chamber.sensor import SensorCheck, sample_of
from daq.store.kinds import AlarmType
from daq.text.message import Message
from drivers.controller import same_setpoint
from drivers.errors import InstrumentError
from drivers.roles import ChamberState

_log = logging.getLogger(__name__)


class EmergencyWatch:
    """Stops a chamber that is too hot or has a bad sensor, going only by plan and bench. It sets nothing else.

    Each stop is left as a signal in the folder, so that the runner records it and does not heat that chamber again.
    """

    def __init__(self, folder: Folder, setup: Setup, clock: TimeSource, say: Callable[[Message], None]) -> None:
        self._folder = folder
        self._setup = setup
        self._clock = clock
        self._say = say
        self._instruments = Instruments(setup.bench)
        wired = [name for name, table in setup.bench.chambers.items() if not table.by_hand]
        ours = [name for name in wired if not is_claimed_by_another(folder, setup.bench, name)]
        self._chambers = {name: self._instruments.chamber(name) for name in ours}
        self._sensors = {name: SensorCheck(setup.bench.chambers[name], setup.plan) for name in ours}
        self._too_hot_since: dict[str, datetime] = {}
        self._stopped: dict[str, Message] = {}  # why, by chamber
        self._announced: set[Message] = set()
        self._unsent: list[tuple[str, Notification]] = []  # with the channel of each

    @property
    def speed(self) -> float:
        return self._clock.speed

    def check(self, store_failure: Message) -> None:
        """Checks each chamber once. `store_failure` is why nothing can be stored."""
        self._announce(Message("alarm.emergency-watch", why=store_failure))
        for name in self._chambers:
            self._check_chamber(name)
        self._send_notifications()

    def close(self) -> None:
        """Frees the ports. They are opened again at the next check."""
        self._instruments.close()

    def _check_chamber(self, name: str) -> None:
        signal = StopSignal(self._folder, name)
        why = self._stopped.get(name)
        if why is None and signal.state:
            why = Message("stop-reason.asked")
        state = None
        try:
            state = self._chambers[name].read()
            found = self._reason_to_stop(name, state, stopped=why is not None)
        except InstrumentError as error:
            found = Message("stop-reason.too-hot-then-silent") if name in self._too_hot_since else None
            if name in self._setup.plan.queues:
                self._announce(Message("alarm.lost-link", chamber=name, why=error.message))
        why = why or found
        if why:
            self._shut_down(name, state, why, signal)

    def _shut_down(self, name: str, state: ChamberState | None, why: Message, signal: StopSignal) -> None:
        self._stopped[name] = why
        doubt = self._sensors[name].doubt
        doubted_c = doubt.shown_c if doubt else None
        failure = stop_chamber(self._chambers[name], self._setup.bench.chambers[name], state, doubted_c)
        signal.give_reason(why)
        if failure:
            signal.set(StopState.UNCONFIRMED)
            self._announce(Message("alarm.emergency-stop-unconfirmed", chamber=name, why=why))
        else:
            signal.set(StopState.CONFIRMED)
            self._announce(Message("alarm.emergency-stop", chamber=name, why=why))

    def _reason_to_stop(self, name: str, state: ChamberState, *, stopped: bool) -> Message | None:
        """Gives why the chamber must be stopped, if it must. Its group is not known, so the hottest is allowed for."""
        plan = self._setup.plan
        settings = self._setup.bench.alarms
        perhaps_moved_here = [group for group in plan.groups if same_setpoint(group.high_c, state.setpoint_c)]
        groups = [*plan.queue(name), *perhaps_moved_here]
        if not groups:
            return None
        now = self._clock.read()[0]
        planned_c = max(group.high_c for group in groups)
        bad_sensor = self._sensors[name].check(sample_of(state, now, planned_c), stopped=stopped)
        limit_c = planned_c + settings.over_temperature_k
        if state.temperature_c <= limit_c:
            self._too_hot_since.pop(name, None)
            return bad_sensor
        self._too_hot_since.setdefault(name, now)
        if abs(now - self._too_hot_since[name]) >= settings.over_temperature_for:
            return Message("stop-reason.too-hot", celsius=state.temperature_c, limit_c=limit_c)
        return bad_sensor

    def _announce(self, message: Message) -> None:
        """Logs and shows a message, and queues it for each channel, unless that has been done before."""
        if message in self._announced:
            return
        self._announced.add(message)
        _log.error("%s", message)
        with suppress(OSError):
            self._say(message)
        bench = self._setup.bench
        title = Message("notification.raised-title", alarm=ALARM_NAMES[AlarmType.NOT_STORING], subject="database")
        notification = Notification(self._setup.plan.name, bench.simulation is not None, title, message, urgent=True)
        self._unsent += [(channel, notification) for channel in bench.notify.channels]

    def _send_notifications(self) -> None:
        failed = []
        for channel, notification in self._unsent:
            try:
                notify(channel, notification)
            except InputError:
                failed.append((channel, notification))
        self._unsent = failed
