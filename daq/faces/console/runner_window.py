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
from daq.text.message import Message, verbatim

_log = logging.getLogger(__name__)

_POLL_S = 1.0
_OFFER = "Press Enter for the operator's console here, or run `sealbench console` in another window."


class RunnerWindow:
    """Prints the runner's events and failures as they come, and opens the operator's console on Enter."""

    def __init__(self, campaign: Campaign, screen: Console, keyboard: Keyboard | None, operator: str) -> None:
        self._campaign = campaign
        self._screen = screen
        self._keyboard = keyboard
        self._operator = operator
        self._timeline = campaign.timeline()
        self._ticker = EstimateTicker(campaign)
        self._failures: set[Message] = set()

    def watch(self, runner: Runner) -> None:
        """Shows what happens until the campaign is finished."""
        self._safely(self._show_the_state)
        while not runner.finished.wait(0 if self._keyboard else _POLL_S):
            if runner.displaced:
                raise InputError(Message("console.runner-displaced", place=self._campaign.store.place))
            self._safely(lambda: self._show_changes(runner))
            if keyboard := self._keyboard:
                self._safely(partial(self._offer_console, keyboard))
        self._safely(lambda: self._show_changes(runner))

    def _safely(self, show: Callable[[], None]) -> None:
        """Runs `show` and reports any error, since nothing that goes wrong in the window may stop the runner."""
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

    def _show_changes(self, runner: Runner) -> None:
        failures = {_describe_failure(job.failure) for job in runner.schedule.jobs if job.failure}
        try:
            for record in sorted(self._timeline.refresh(), key=lambda record: record.at):
                self._show_record(record)
            if estimate := self._ticker.poll():
                self._screen.print(estimate, style="cyan")
        except StoreError as error:
            failures.add(_describe_failure(error))
        for failure in failures - self._failures:
            self._screen.print(f"{failure} The runner keeps trying.", style="bold red")
        self._failures = failures

    def _show_record(self, record: Record) -> None:
        description = descriptions.describe_record(record)
        if description is None:
            return
        alarming = (isinstance(record, Event) and record.event_type in (EventType.FAULT, EventType.SHUT_DOWN)) or (
            isinstance(record, AlarmRecord) and record.change is AlarmChange.RAISED
        )
        due = isinstance(record, Step) and record.action is Action.OPEN and not self._timeline.plan.rig
        if alarming:
            style = "bold red"
        elif due:
            style = "bold yellow"
        else:
            style = ""
        self._screen.print(Text.assemble((formats.local_time(record.at), "dim"), "  ", (str(description), style)))
        if due or alarming:
            self._screen.bell()


def _describe_failure(error: Exception) -> Message:
    if isinstance(error, InputError):
        return Message.of(error.message)
    return verbatim(str(error) or repr(error))
