"""A request to stop a chamber, and its answer, as the name of an empty file, which even a full disk takes."""

import json
import zlib
from contextlib import suppress
from enum import StrEnum
from pathlib import Path

from daq.services.campaign.folder import Folder
from daq.text.message import Message


class StopState(StrEnum):
    """How far a signalled stop has come."""

    ASKED = "asked"
    CONFIRMED = "confirmed"
    UNCONFIRMED = "unconfirmed"


class StopSignal:
    """A chamber's stop, kept in the campaign's folder.

    It stays until the stop is in the database, so that no runner heats the chamber again meanwhile.
    """

    def __init__(self, folder: Folder, chamber: str) -> None:
        stem = f"stop-{zlib.crc32(chamber.encode()):08x}"
        self._files: dict[StopState, Path] = {state: folder.path / f"{stem}.{state}" for state in StopState}
        self._reason_file = folder.path / f"{stem}.reason"

    @property
    def state(self) -> StopState | None:
        return next((state for state, file in self._files.items() if file.exists()), None)

    @property
    def reason(self) -> Message | None:
        """Why the stop was asked for, or None if the disk had no room for all of that."""
        with suppress(OSError, ValueError):
            return Message.from_data(json.loads(self._reason_file.read_text("utf-8", errors="replace")))
        return None

    def give_reason(self, reason: Message) -> None:
        """Stores the reason if there is room, unless there is one already."""
        with suppress(OSError):
            if not self.reason:
                text = json.dumps(reason.to_data(), ensure_ascii=False)
                self._reason_file.write_text(text, "utf-8", errors="replace")

    def set(self, state: StopState) -> None:
        with suppress(OSError):
            self._files[state].touch()
            self._remove_all_but(state)

    def clear(self) -> None:
        with suppress(OSError):
            self._remove_all_but(None)
            self._reason_file.unlink(missing_ok=True)

    def _remove_all_but(self, kept: StopState | None) -> None:
        for state, file in self._files.items():
            if state is not kept:
                file.unlink(missing_ok=True)
