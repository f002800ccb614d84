"""Equal cells share their memory, so it is the different ones that must be limited."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from config.errors import InputError
from daq.text.message import Message

MAX_DIFFERENT_CELLS = 1_700_000  # a year's log by the minute has 525,600 each of times, hours and line numbers

_Cell = TypeVar("_Cell")


class CellCache:
    """Counts the cells that one file makes anew. One that was last seen long ago is made, and counted, again."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._count = 0

    def count(self, cells: int) -> None:
        self._count += cells
        if self._count > MAX_DIFFERENT_CELLS:
            raise InputError(Message("import.too-many-values", path=self._path, most=MAX_DIFFERENT_CELLS))

    def sharing(self, make: Callable[..., _Cell]) -> Callable[..., _Cell]:
        @lru_cache(maxsize=65_536)
        def cell(*stored: object) -> _Cell:
            self.count(1)
            return make(*stored)

        return cell
