"""Guarding the chambers while the runner cannot start, because nothing can be stored."""

import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime

from config.errors import InputError
from config.setup import Setup
from daq.rules.plausibility import ChamberSample
from daq.services.alarms.outbox import Notification, notify
from daq.services.campaign.folder import Folder
from daq.services.campaign.instruments import Instruments
from daq.services.campaign.time_sources import TimeSource
from daq.services.chambers.claims import is_claimed_by_another
from daq.services.chambers.stop_signal import StopSignal, StopState
from daq.services.chambers.stopping import stop_chamber
from daq.services.runner.chamber.sensor import SensorCheck
from daq.text.formats import titled
from drivers.controller import same_setpoint
from drivers.errors import InstrumentError
from drivers.roles import ChamberState

_log = logging.getLogger(__name__)


class EmergencyWatch:
    """Knows only the plan and the bench. It sets and logs nothing, but stops a chamber that is in danger.

    Each stop is left as a signal in the folder, so that the runner records it and does not heat that chamber again.
    """

    def __init__(self, folder: Folder, setup: Setup, clock: TimeSource, say: Callable[[str], None]) -> None:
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
        self._stopped: dict[str, str] = {}  # why, by chamber
        self._told: set[str] = set()
        self._unsent: list[tuple[str, Notification]] = []  # with the channel of each

    @property
    def speed(self) -> float:
        return self._clock.speed

    def look(self, trouble: str) -> None:
        """Looks at each chamber once. `trouble` is why nothing can be stored."""
        self._tell(f"{trouble} Until then the chambers are guarded, but not logged, and no inspection opens.")
        for name in self._chambers:
            self._guard(name)
        self._unsent = [unsent for unsent in self._unsent if not _is_sent(*unsent)]

    def close(self) -> None:
        """Frees the ports. They are opened again at the next look."""
        self._instruments.close()

    def _guard(self, name: str) -> None:
        signal = StopSignal(self._folder, name)
        sensor = self._sensors[name]
        why = self._stopped.get(name) or ("an operator asked for it" if signal.state else None)
        state = None
        try:
            state = self._chambers[name].read()
            alarm_type = self._judge(name, state, stopped=why is not None)
        except InstrumentError as error:
            alarm_type = "it was too hot, and gives no more readings" if name in self._too_hot_since else None
            if name in self._setup.plan.queues:
                self._tell(f'Chamber "{name}" is not being watched. {error}')
        if why := why or alarm_type:
            self._stopped[name] = why
            doubted_c = sensor.doubt.shown_c if sensor.doubt else None
            failure = stop_chamber(self._chambers[name], self._setup.bench.chambers[name], state, doubted_c)
            signal.give_reason(why)
            signal.set(StopState.UNCONFIRMED if failure else StopState.CONFIRMED)
            outcome = "It has NOT confirmed that: switch it off by hand." if failure else "It has confirmed that."
            self._tell(f'Chamber "{name}" was stopped, since {why}. {outcome}')

    def _judge(self, name: str, state: ChamberState, *, stopped: bool) -> str | None:
        """Gives why it must be stopped. Which group it holds is not known, so the hottest is allowed for."""
        plan = self._setup.plan
        settings = self._setup.bench.alarms
        perhaps_moved_here = [group for group in plan.groups if same_setpoint(group.high_c, state.setpoint_c)]
        groups = [*plan.queue(name), *perhaps_moved_here]
        if not groups:
            return None
        now = self._clock.read()[0]
        planned_c = max(group.high_c for group in groups)
        controlling = state.constant or state.profile is not None
        look = ChamberSample(
            now, state.temperature_c, state.setpoint_c, planned_c, controlling, state.profile is not None
        )
        doubt = self._sensors[name].weigh(look, stopped=stopped)
        limit_c = planned_c + settings.over_temperature_k
        if state.temperature_c <= limit_c:
            self._too_hot_since.pop(name, None)
        elif abs(now - self._too_hot_since.setdefault(name, now)) >= settings.over_temperature_for:
            return f"it showed {state.temperature_c:.1f} °C, above its limit of {limit_c:g} °C"
        return doubt

    def _tell(self, news: str) -> None:
        if news in self._told:
            return
        self._told.add(news)
        _log.error("%s", news)
        with suppress(OSError):
            self._say(news)
        name = titled(self._setup.plan.name, self._setup.bench.simulation is not None)
        message = Notification(news, f"{name}: ALARM: not storing (database)", news, urgent=True)
        self._unsent += [(channel, message) for channel in self._setup.bench.notify.channels]


def _is_sent(channel: str, message: Notification) -> bool:
    try:
        notify(channel, message)
    except InputError:
        return False
    return True
