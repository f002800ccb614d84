"""The console for poor terminals and for pipes: one question at a time, a line each."""

import time

from rich.console import Console
from rich.rule import Rule
from rich.text import Text

from daq.faces.console import corrections
from daq.faces.console.keyboard import Keyboard
from daq.faces.console.replies import Reply, is_a_reason
from daq.faces.console.session import Session, Turn
from daq.faces.console.ticker import EstimateTicker
from daq.faces.console.warnings import warnings_at
from daq.faces.terminal.status import status_view
from daq.services.campaign.simulated_lab import LabUnreachable
from daq.services.inspection import instructions
from daq.services.inspection.prompts import Late, Measure
from daq.services.status import status_of
from daq.store.store import StoreError
from daq.text import formats
from daq.text.message import Message

_POLL_S = 0.2
_HELP = """\
  Enter   read the gauge          y      the step is done      p   pause
  3.48    type a value instead    u      undo the last thing   a   acknowledge
  70C-3   go to that specimen     c      correct a mistake     s   status
  note    leave a note            n      another group         q   close
  skip    skip a wait"""
_NEED_NO_QUESTION = ("q", "s", "a", "note", "now", "skip", "u", "undo", "c", "correct", *corrections.WORDS)
_NO_REASON = "no reason was given, since the answers were piped in"


class PlainConsole:
    """Prints each question of a session, and reads its answer as a line."""

    def __init__(self, session: Session, keyboard: Keyboard, screen: Console) -> None:
        self._session = session
        self._keyboard = keyboard
        self._screen = screen
        self._recorder = session.recorder
        self._campaign = session.recorder.campaign
        self._ticker = EstimateTicker(self._campaign)
        self._heading: object = None  # what the last heading on the screen was about
        self._asked: int | None = None  # the turn whose question ends the screen's last line
        self._warnings: list[Message] = []
        self._piped: str | None = None
        self._last_reply: Reply | None = None

    def run(self) -> None:
        """Asks and records until the operator leaves or nothing is left to do."""
        title = formats.titled(self._recorder.timeline.plan.name, self._campaign.simulated)
        self._say(f"{title}. Operator: {self._recorder.operator}.", "bold")
        self._say(_HELP, "dim")
        try:
            while self._take_a_turn():
                pass
        except EOFError:
            pass
        finally:
            self._end_line()

    def _take_a_turn(self) -> bool:
        try:
            turn = self._session.advance()
            if turn.agenda.all_done:
                self._say("Every inspection is done. `sealbench report` writes the report.", "bold green")
                return False
            self._warn([warning.message for warning in warnings_at(self._recorder)])
            self._show(turn)
            line = self._next_line(turn)
            return line is None or self._handle_input(line)
        except (LabUnreachable, StoreError) as error:
            self._warn([Message.of(error.message)])
            return self._keyboard.line(1.0) != "q"

    def _next_line(self, turn: Turn) -> str | None:
        listening = self._session.awaits_button
        reply = self._session.listen(_POLL_S / 2) if listening else None
        if reply:
            if reply != self._last_reply:  # a dead port is said once
                self._show_reply(reply)
            self._last_reply = reply
            return None
        line = self._piped
        self._piped = None
        if line is None:
            line = self._keyboard.line(0.01 if listening else _POLL_S)
        if self._keyboard.interactive:
            self._asked = self._asked if line is None else None  # the operator's Enter ended the line
        elif line is None or line.partition(" ")[0] in _NEED_NO_QUESTION:
            pass
        elif turn.question is None:
            self._piped = line  # kept for the question that it was written for
            time.sleep(_POLL_S)
            return None
        elif isinstance(turn.prompt, Late) and not is_a_reason(line):
            self._piped = line  # whoever wrote it could not foresee this question
            return _NO_REASON
        return line

    def _handle_input(self, line: str) -> bool:
        match line.lower():
            case "q" | "quit":
                return False
            case "?" | "h" | "help":
                self._say(_HELP, "dim")
            case "s" | "status":
                self._end_line()
                self._screen.print(status_view(status_of(self._campaign)))
                self._heading = None
            case _:
                pressed_s = time.monotonic() if self._keyboard.interactive else None
                reply = self._session.handle_input(line, pressed_s)
                if reply:
                    self._show_reply(reply)
        return True

    def _show(self, turn: Turn) -> None:
        if self._asked != turn.number:
            self._end_line()
        # A new estimate waits for a free line, so that it never breaks into a value being typed.
        if self._asked is None and (estimate := self._ticker.poll()):
            self._say(estimate, "cyan")
        if turn.question is None:
            self._show_waits(turn)
        elif self._asked is None:
            self._ask(turn)

    def _show_waits(self, turn: Turn) -> None:
        agenda = turn.agenda
        waits = [(wait.group.name, wait.step.inspection, wait.step.action, wait.awaiting) for wait in agenda.waits]
        if self._heading != waits:
            self._heading = waits
            self._rule(f"Nothing to do at {formats.local_time(agenda.now)}")
            for wait in agenda.waits:
                self._say(f"  Group {wait.group.name}: {instructions.outlook(wait, agenda.now)}")

    def _ask(self, turn: Turn) -> None:
        question = turn.question
        prompt = turn.prompt
        progress = ""
        point = ""
        assert question
        if isinstance(prompt, Measure):
            progress = " {} of {} readings are taken.".format(*turn.state.progress(prompt.group, prompt.inspection))
            point = (
                f"{prompt.specimen}, point {prompt.point} of {self._recorder.timeline.plan.points[prompt.quantity]}. "
            )
        if question != self._heading:
            if isinstance(self._heading, list):
                self._screen.bell()  # something has come due after a wait
            self._heading = question
            others = len(turn.agenda.prompts) - 1
            self._rule(question.heading + (f" ({others} more due: n)" if prompt and others > 0 else ""))
            self._say(question.text + progress, "bold")
        self._keyboard.discard_typed_ahead()
        self._screen.print(Text(f"{point}{question.how} > "), end="")
        self._asked = turn.number

    def _warn(self, warnings: list[Message]) -> None:
        for warning in warnings:
            if warning not in self._warnings:
                self._say(str(warning), "bold red")
        if self._warnings and not warnings:
            self._say("All is in order again.", "green")
        self._warnings = warnings

    def _show_reply(self, reply: Reply) -> None:
        self._say(f"  {reply.text}", "green" if reply.good else "yellow")

    def _rule(self, title: str) -> None:
        self._end_line()
        self._screen.print(Rule(Text(formats.titled(title, self._campaign.simulated)), align="left", style="dim"))

    def _say(self, text: str, style: str = "") -> None:
        self._end_line()
        self._screen.print(Text(text, style))

    def _end_line(self) -> None:
        if self._asked is not None:
            self._screen.print()
            self._asked = None
