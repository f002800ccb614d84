"""Finding a campaign's records. Records that have gone missing are never replaced by empty ones."""

import platform
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from config.errors import InputError
from config.safeguards import Backup
from daq.services.campaign.folder import Folder
from daq.store.backup import backups_in
from daq.store.errors import explain
from daq.store.files import log_of, size_of
from daq.store.records import Origin
from daq.store.runner_lock import RunnerLock
from daq.store.store import DatabaseDamaged, Store

_NETWORK_FILE_SYSTEMS = ("nfs", "nfs4", "cifs", "smb3", "smbfs", "9p", "drvfs", "fuse.sshfs")
_SYNCED_FOLDERS = ("onedrive", "dropbox", "google drive", "icloud")
_DRIVE_REMOTE = 4
_MOUNTS = Path("/proc/mounts")


def place_of(folder: Folder) -> Path | str:
    bench = folder.readable_bench()
    noted = folder.server_note.read_text(encoding="utf-8").strip() if folder.server_note.exists() else None
    if bench is None:
        return noted or folder.database
    if bench.database and folder.database.exists():
        raise InputError(
            f"{folder.bench}: names a database, but this campaign is in {folder.database}. Remove the line."
        )
    if noted and not bench.database:
        raise InputError(f'{folder.bench}: this campaign is on a server. Put back the line database = "{noted}".')
    return bench.database or folder.database


def existing_store(folder: Folder) -> Store | None:
    """The database, if the campaign has started."""
    place = place_of(folder)
    if isinstance(place, str) or _has_content(place):
        with ExitStack() as unless_started:
            store = unless_started.enter_context(closing(Store(place)))
            if store.latest(Origin):
                unless_started.pop_all()
                return store
    if folder.server_note.exists():
        raise InputError(f"{place}: holds no campaign, though {folder.server_note} says one began. Check the URL.")
    if isinstance(place, Path):
        _refuse_if_lost(folder)
    return None


def backup_folders(folder: Folder) -> list[Path]:
    """The bench's folder, and then the campaign's own, where records are rescued to if need be."""
    bench = folder.readable_bench()
    return [folder.backups(bench) if bench else folder.path / Backup().folder, folder.path]


@contextmanager
def sole_runner_of(folder: Folder) -> Iterator[Callable[[], bool]]:
    """Gives a function that tells whether this is still the only runner."""
    with folder.exclusive("runner"):
        if isinstance(place := place_of(folder), Path):
            yield lambda: True
            return
        # Other PCs have folders of their own.
        with closing(Store(place)) as store, closing(RunnerLock(store, _whereabouts(folder))) as lock:
            if not lock.take():
                raise InputError(f"{place}: has a runner at work already. Use that one, or stop it first.")
            yield lock.take


def unsafe_place_notice(folder: Folder) -> str | None:
    """SQLite's locks do not hold on a share, and a program that syncs files copies them in mid-write."""
    path = folder.path.resolve()
    synced = any(part.lower().startswith(_SYNCED_FOLDERS) for part in path.parts)
    if isinstance(place_of(folder), Path) and (synced or _is_on_a_share(path)):
        return (
            f"{path} seems to be on a network share or in a synced folder, where a database can be damaged. "
            "Move the campaign to a local disk, and send its backups there with [backup] folder."
        )
    return None


def _has_content(database: Path) -> bool:
    try:
        return size_of(database) > 0
    except OSError as error:
        raise explain(database, error) from error


def _refuse_if_lost(folder: Folder) -> None:
    """Looks for signs that a campaign had begun in a folder that has no records."""
    lost = f"{folder.database}: is missing or empty, but"
    for backups in backup_folders(folder):
        if backups_in(backups):
            raise DatabaseDamaged(
                f"{lost} {backups} holds backups. Run `sealbench restore`; or, for a new campaign, give it a backup "
                "folder of its own."
            )
    log = log_of(folder.database)
    has_lone_log = _has_content(log) and not _has_content(folder.database)
    if folder.noted_mark() or has_lone_log:
        sign = log if has_lone_log else folder.mark_note
        raise DatabaseDamaged(
            f"{lost} {sign} shows that a campaign began here. Put the database back, or run `sealbench restore "
            f"--from FILE`; or, for a new campaign, delete {sign.name}."
        )


def _whereabouts(folder: Folder) -> str:
    """The same after a restart of this PC, and different for a copy of the folder."""
    return f"{platform.node()} {folder.path.resolve()} {folder.path.stat().st_ino}"


def _is_on_a_share(path: Path) -> bool:
    if sys.platform == "win32":
        import ctypes

        return path.drive.startswith("\\\\") or ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == _DRIVE_REMOTE
    try:
        mounts = [line.split()[1:3] for line in _MOUNTS.read_text(errors="replace").splitlines()]
    except OSError:
        return False
    holding = [(len(point), kind) for point, kind in mounts if path.is_relative_to(point)]
    return bool(holding) and max(holding)[1] in _NETWORK_FILE_SYSTEMS
