"""The files of a campaign."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from filelock import FileLock, Timeout

from config.bench import Bench
from config.document import Document
from config.errors import InputError
from config.setup import Setup, check_setup
from daq.rules.design import design_errors
from daq.services.campaign.simulated_lab import LabConnector, SimulatedLab, no_connection
from daq.text.message import Message

Program = Literal["runner", "simulator"]

_locks_of_this_process: set[Path] = set()


@dataclass(frozen=True)
class Folder:
    """A campaign's folder: where its files are, and the locks on it."""

    path: Path
    connect_to_lab: LabConnector = field(default=no_connection, compare=False)

    def simulated_lab(self, bench: Bench) -> SimulatedLab | None:
        """Gives a new connection to the bench's simulator, or None for a real bench."""
        return self.connect_to_lab(bench.simulation) if bench.simulation else None

    @property
    def plan(self) -> Path:
        return self.path / "plan.toml"

    @property
    def bench(self) -> Path:
        return self.path / "bench.toml"

    @property
    def database(self) -> Path:
        return self.path / "campaign.db"

    @property
    def simulation(self) -> Path:
        return self.path / "simulation.json"

    @property
    def logs(self) -> Path:
        return self.path / "logs"

    @property
    def server_note(self) -> Path:
        """The file that stands in for campaign.db, and says on which server the records are."""
        return self.path / "campaign.db.txt"

    @property
    def mark_note(self) -> Path:
        """The file that says which backups are this campaign's, for when the database no longer can."""
        return self.path / "campaign.id"

    def noted_mark(self) -> str | None:
        try:
            mark = self.mark_note.read_text(encoding="ascii").strip()
        except (OSError, ValueError):
            return None
        return mark if re.fullmatch("[0-9a-f]{8}", mark) else None

    def note_mark(self, mark: str | None) -> None:
        """Writes the campaign's mark to its file. A failure is ignored, since the note is only an aid."""
        if mark and mark != self.noted_mark():
            with suppress(OSError):
                self.mark_note.write_text(f"{mark}\n", encoding="ascii")

    @property
    def has_records(self) -> bool:
        return self.database.exists() or self.server_note.exists()

    @property
    def holds_a_campaign(self) -> bool:
        return self.plan.exists() or self.has_records

    def backups(self, bench: Bench) -> Path:
        return self.path / bench.backup.folder

    def refuse_if_taken(self) -> None:
        for file in (self.database, self.plan, self.bench):
            if file.exists():
                raise InputError(Message("campaign.file-exists", file=file))

    def create(self, plan_text: str) -> None:
        """Starts a campaign's folder with its plan. Nothing is ever overwritten."""
        self.refuse_if_taken()
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self.plan.write_text(plan_text, encoding="utf-8")
        except OSError as error:
            raise InputError(Message("campaign.cannot-make-folder", folder=self.path, cause=error.strerror)) from None

    def read_setup(self, plan: Document | None = None, *, under_way: bool = False) -> Setup:
        """Reads the plan and the bench, and checks them against each other. `plan` stands in for plan.toml."""
        # The drivers are slow to load, and commands that only read the records need none.
        from daq.services.campaign.cycle_profiles import why_not_cycle
        from drivers.catalog import catalog

        self._refuse_if_no_campaign()
        plan = plan or Document.read(self.plan, stored=self.has_records)
        bench = Document.read(self.bench)
        return check_setup(plan, bench, catalog(), why_not_cycle, under_way=under_way, design_errors=design_errors)

    def readable_bench(self) -> Bench | None:
        """Returns the bench, or None if it has errors: for commands that do without it, or report them later."""
        try:
            return Document.read(self.bench).validate(Bench)
        except InputError:
            return None

    @contextmanager
    def exclusive(self, program: Program) -> Iterator[None]:
        """Locks out a second program of this kind. The system releases the lock however its holder dies."""
        self._refuse_if_no_campaign()
        lock_file = self._lock_file(program)
        lock = FileLock(lock_file, timeout=1)
        try:
            lock.acquire()
        except Timeout:
            if program == "runner":
                raise InputError(Message("campaign.runner-at-work", place=self.path.absolute())) from None
            raise InputError(Message("campaign.simulator-at-work", place=self.path.absolute())) from None
        except OSError as error:
            raise InputError(
                Message("campaign.folder-not-writable", folder=self.path.absolute(), cause=error.strerror)
            ) from None
        _locks_of_this_process.add(lock_file)
        try:
            yield
        finally:
            _locks_of_this_process.discard(lock_file)
            lock.release()

    def is_held_by(self, program: Program) -> bool:
        """Returns whether a program of this kind is at work in this very folder."""
        lock_file = self._lock_file(program)
        if not lock_file.exists():
            return False
        try:
            with FileLock(lock_file, timeout=0):
                return False
        except Timeout:
            return True
        except OSError:  # a folder that cannot be written to has none of ours
            return False

    def has_another_runner(self) -> bool:
        """Returns whether a runner of any release is at work in this folder, in another process than this one."""
        return self._lock_file("runner") not in _locks_of_this_process and self.is_held_by("runner")

    def _lock_file(self, program: Program) -> Path:
        return self.path.resolve() / f"{program}.lock"

    def _refuse_if_no_campaign(self) -> None:
        if self.holds_a_campaign:
            return
        if self.plan.with_suffix(".toml.txt").exists():
            raise InputError(Message("campaign.plan-saved-as-txt", plan=self.plan))
        raise InputError(Message("campaign.no-plan", folder=self.path.absolute()))
