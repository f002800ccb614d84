"""A request to stop a chamber, and its answer, as the name of an empty file, which even a full disk takes."""

import zlib
from contextlib import suppress
from enum import StrEnum
from pathlib import Path

from daq.campaign.folder import Folder


class StopState(StrEnum):
    ASKED = "asked"
    CONFIRMED = "confirmed"
    UNCONFIRMED = "unconfirmed"


class StopSignal:
    """It stays until the stop is in the database, so that no runner heats the chamber again meanwhile."""

    def __init__(self, folder: Folder, chamber: str) -> None:
        stem = f"stop-{zlib.crc32(chamber.encode()):08x}"
        self._files: dict[StopState, Path] = {state: folder.path / f"{stem}.{state}" for state in StopState}

    @property
    def state(self) -> StopState | None:
        return next((state for state, file in self._files.items() if file.exists()), None)

    def set(self, state: StopState) -> None:
        with suppress(OSError):
            self._files[state].touch()
            self._remove_all_but(state)

    def clear(self) -> None:
        with suppress(OSError):
            self._remove_all_but(None)

    def _remove_all_but(self, kept: StopState | None) -> None:
        for state, file in self._files.items():
            if state is not kept:
                file.unlink(missing_ok=True)
