"""The runner's window. Only this thread writes to it, so a frozen window cannot hold up a chamber."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from rich.console import Console
from rich.text import Text

from config.errors import InputError
from daq.faces.console.keyboard import Keyboard
from daq.faces.console.opening import open_console
from daq.faces.console.ticker import EstimateTicker
from daq.rules import descriptions
from daq.services.campaign.campaign import Campaign
from daq.services.runner.runner import Runner
from daq.store.kinds import Action, AlarmChange, EventType
from daq.store.records import AlarmRecord, Event, Record, Step
from daq.store.store import StoreError
from daq.text import formats

_log = logging.getLogger(__name__)

_POLL_S = 1.0
_OFFER = "Press Enter for the operator's console here, or run `sealbench console` in another window."


class RunnerWindow:
    def __init__(self, campaign: Campaign, screen: Console, keyboard: Keyboard | None, operator: str) -> None:
        self._campaign = campaign
        self._screen = screen
        self._keyboard = keyboard
        self._operator = operator
        self._timeline = campaign.timeline()
        self._ticker = EstimateTicker(campaign)
        self._troubles: set[str] = set()

    def watch(self, runner: Runner) -> None:
        """Shows what happens until the campaign is finished."""
        self._safely(self._show_the_state)
        while not runner.finished.wait(0 if self._keyboard else _POLL_S):
            if runner.displaced:
                raise InputError(f"{self._campaign.store.place}: another runner took over while the server was away.")
            self._safely(lambda: self._show_news(runner))
            if keyboard := self._keyboard:
                self._safely(partial(self._offer_console, keyboard))
        self._safely(lambda: self._show_news(runner))

    def _safely(self, show: Callable[[], None]) -> None:
        """Nothing that goes wrong in the window may stop the runner."""
        try:
            show()
        except (Exception, SystemExit) as error:  # rich exits when its output is closed
            if not isinstance(error, InputError | SystemExit):
                _log.exception("The runner's window failed")
            with suppress(Exception, SystemExit):
                self._screen.print(f"{error} The runner goes on.", style="bold red")

    def _show_the_state(self) -> None:
        if self._keyboard:
            self._screen.print(_OFFER, style="dim")
        for record in (*self._timeline.faults.values(), *(alarm.raised for alarm in self._timeline.alarms.values())):
            self._show_record(record)

    def _offer_console(self, keyboard: Keyboard) -> None:
        try:
            if keyboard.line(_POLL_S) is None:
                return
        except EOFError:
            self._keyboard = None
            return
        open_console(self._campaign, self._operator, self._screen, keyboard)
        self._screen.print(f"The runner goes on. {_OFFER}", style="dim")

    def _show_news(self, runner: Runner) -> None:
        troubles = {str(job.failure) or repr(job.failure) for job in runner.schedule.jobs if job.failure}
        try:
            for record in sorted(self._timeline.refresh(), key=lambda record: record.at):
                self._show_record(record)
            if estimate := self._ticker.news():
                self._screen.print(estimate, style="cyan")
        except StoreError as error:
            troubles.add(str(error))
        for trouble in troubles - self._troubles:
            self._screen.print(f"{trouble} The runner keeps trying.", style="bold red")
        self._troubles = troubles

    def _show_record(self, record: Record) -> None:
        if (news := descriptions.describe_record(record)) is None:
            return
        alarming = (isinstance(record, Event) and record.event_type in (EventType.FAULT, EventType.SHUT_DOWN)) or (
            isinstance(record, AlarmRecord) and record.change is AlarmChange.RAISED
        )
        due = isinstance(record, Step) and record.action is Action.OPEN and not self._timeline.plan.rig
        style = "bold red" if alarming else "bold yellow" if due else ""
        self._screen.print(Text.assemble((formats.local_time(record.at), "dim"), "  ", (str(news), style)))
        if due or alarming:
            self._screen.bell()
