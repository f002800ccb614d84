"""Output with lines to be pasted, which must not be broken at the window's edge."""

from collections.abc import Iterable

from rich.console import RenderableType

from daq.faces.terminal.output import terminal


class ToPaste(str):
    """A command, or lines of a file."""


def print_parts(parts: Iterable[RenderableType]) -> None:
    screen = terminal()
    for part in parts:
        screen.print(part, soft_wrap=isinstance(part, ToPaste))
