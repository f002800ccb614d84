"""The operator's full screen. Gauges and the database are used by one other thread, so the screen never waits."""

import gc
import logging
import queue
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual import message
from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Digits, Input, Static

from daq.faces.console.questions import Question
from daq.faces.console.replies import Reply
from daq.faces.console.screen_state import GOOD, ScreenState, screen_state_of
from daq.faces.console.session import Session
from daq.faces.console.warnings import BenchWarning
from daq.services.campaign.simulated_lab import LabUnreachable
from daq.store.store import StoreError
from daq.text import formats

_log = logging.getLogger(__name__)

_POLL_S = 0.5
_BUTTON_WAIT_S = 0.05
_WIDEST_LARGE = 14  # characters
_BAR_WIDTH = 30
_KEYS = {
    "F2": ("u", "Undo"),
    "F3": ("note", "Note"),
    "F4": ("p", "Pause"),
    "F5": ("n", "Other"),
    "F6": ("skip", "Skip wait"),
    "F7": ("a", "Ack."),
    "F8": ("c", "Correct"),
}


class StateChanged(message.Message):
    """What the worker thread sends to be drawn."""

    def __init__(self, screen_state: ScreenState, reply: Reply | None) -> None:
        super().__init__()
        self.screen_state = screen_state
        self.reply = reply


class Line(Input):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab", "submit_a_value")]

    async def action_submit_a_value(self) -> None:
        """Submits on Tab, which some keyboard gauges and barcode readers end with. Tab alone does nothing."""
        if self.value:
            await self.action_submit()


class BenchScreen(App[None]):
    """The full-screen console. It draws what a worker thread sends, and queues the keys for that thread."""

    CSS_PATH = "screen.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(key.lower(), f"command('{letter}')", priority=True) for key, (letter, _) in _KEYS.items()),
        Binding("escape", "command('')", priority=True),
        Binding("f10,ctrl+c,ctrl+q", "quit", priority=True),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._inputs: queue.SimpleQueue[tuple[int | None, Callable[[], Reply | None]] | None] = queue.SimpleQueue()
        self._screen_state = ScreenState(-1, Question("", "", ""))
        self._worker = threading.Thread(target=self._serve, daemon=True)

    def compose(self) -> ComposeResult:
        recorder = self._session.recorder
        title = formats.titled(f"{recorder.timeline.plan.name} · {recorder.operator}", recorder.campaign.simulated)
        yield Horizontal(Static(Text(title), id="title"), Static(id="clock"), id="top")
        yield Static(id="groups")
        yield Static(id="warnings")
        with Vertical(id="step"):
            yield Static(id="instruction")
            with Horizontal(id="large"):
                yield Vertical(Static(id="left-caption"), Digits(id="left"))
                yield Vertical(Static(id="right-caption"), Digits(id="right"))
            yield Static(id="points")
            yield Static(id="specimens")
            yield Static(id="progress")
        yield Static(id="reply")
        yield Horizontal(Static(id="how"), Line(id="line", max_length=2000), id="entry")
        yield Static(id="estimate")
        keys = [*((key, label) for key, (_, label) in _KEYS.items()), ("F10", "Close")]
        yield Static(
            Text(" ").join(Text.assemble((key, "bold reverse"), f" {label}") for key, label in keys), id="keys"
        )

    def on_mount(self) -> None:
        self.query_one(Input).cursor_blink = False
        gc.freeze()  # or a full collection, over all that was imported, now and then holds up a reading
        self._worker.start()

    def on_unmount(self) -> None:
        self._inputs.put(None)
        self._worker.join()

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.input.clear()
        if event.value.strip().lower() in ("q", "quit"):
            self.exit()
        else:
            self._inputs.put(
                (self._screen_state.turn, partial(self._session.handle_input, event.value, time.monotonic()))
            )

    def action_command(self, letter: str) -> None:
        self.query_one(Input).clear()
        self._inputs.put((None, partial(self._session.command, letter)))

    def on_state_changed(self, event: StateChanged) -> None:
        screen_state = event.screen_state
        before = self._screen_state
        self._screen_state = screen_state
        urgent = (screen_state.needs_attention and not before.needs_attention) or (
            before.idle and not screen_state.idle
        )
        if urgent or any(each.rings_bell and each not in before.warnings for each in screen_state.warnings):
            self.bell()
        if event.reply:
            self._put("reply", Text(event.reply.text, GOOD if event.reply.good else "bold yellow"))
        step = self.query_one("#step")
        step.set_class(screen_state.needs_attention, "attention")
        step.border_title = Text(screen_state.question.heading)
        self.query_one("#large").display = any(screen_state.left)
        self.query_one("#warnings").display = bool(screen_state.warnings)
        self.query_one("#groups", Static).update(screen_state.groups)
        self._put("warnings", Text(_first_warning(screen_state.warnings)))
        self._put("clock", Text(screen_state.clock))
        self._put("instruction", Text(screen_state.question.text))
        self._put("points", Text(screen_state.points))
        self._put("specimens", screen_state.specimens)
        self._put("progress", _bar(*screen_state.progress) if screen_state.progress else Text())
        self._put("how", Text(f"{screen_state.question.how} >"))
        self._put("estimate", Text(screen_state.estimate))
        for side, (caption, large) in (("left", screen_state.left), ("right", screen_state.right)):
            # Large type has digits and A to F only. Any other name stands in the caption, over its number.
            fits = len(large) <= _WIDEST_LARGE and set(large) <= set("0123456789ABCDEF-:.")
            number = large.rpartition("-")[2]
            self._put(f"{side}-caption", Text(caption if fits else f"{caption} {large}"))
            stand_in = number if number.isdigit() else ""
            self.query_one(f"#{side}", Digits).update(large if fits else stand_in)

    def _put(self, name: str, text: Text) -> None:
        widget = self.query_one(f"#{name}", Static)
        if widget.content != text:
            widget.update(text)

    def _serve(self) -> None:
        reply: Reply | None = None
        while True:
            try:
                turn = self._session.advance()
                self.post_message(StateChanged(screen_state_of(self._session.recorder, turn), reply))
                reply = self._await_an_answer(turn.number)
            except EOFError:
                return
            except Exception as error:  # the screen stays, and says why it is stuck
                if not isinstance(error, StoreError | LabUnreachable):
                    _log.exception("The console failed")
                self.post_message(
                    StateChanged(ScreenState(-1, Question("Out of order", str(error), "F10 closes")), None)
                )
                try:
                    if self._inputs.get(timeout=1) is None:
                        return
                except queue.Empty:
                    pass

    def _await_an_answer(self, turn: int) -> Reply | None:
        """Handles the next key or button press, if one comes soon. Raises EOFError once the screen has closed."""
        session = self._session
        until_s = time.monotonic() + _POLL_S
        while time.monotonic() < until_s:
            reply = session.listen(_BUTTON_WAIT_S) if session.awaits_button else None
            if reply:
                return reply
            try:
                queued = self._inputs.get(timeout=0.001 if session.awaits_button else _POLL_S)
            except queue.Empty:
                continue
            if queued is None:
                raise EOFError
            typed_in_turn, act = queued
            if typed_in_turn in (None, turn):
                return act()
            return Reply("That came before this question appeared, and was not taken.", good=False)
        return None


def _first_warning(warnings: list[BenchWarning]) -> str:
    if len(warnings) > 1:
        return f"{warnings[0].message} (and {len(warnings) - 1} more: `sealbench alarms`)"
    return str(warnings[0].message) if warnings else ""


def _bar(taken: int, needed: int) -> Text:
    filled = _BAR_WIDTH * taken // max(needed, 1)
    return Text.assemble(
        ("━" * filled, GOOD), ("━" * (_BAR_WIDTH - filled), "grey30"), f"  {taken} of {needed} readings"
    )
