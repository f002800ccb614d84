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
from daq.text.message import Message

_NETWORK_FILE_SYSTEMS = ("nfs", "nfs4", "cifs", "smb3", "smbfs", "9p", "drvfs", "fuse.sshfs")
_SYNCED_FOLDERS = ("onedrive", "dropbox", "google drive", "icloud")
_DRIVE_REMOTE = 4
_MOUNTS = Path("/proc/mounts")


def place_of(folder: Folder) -> Path | str:
    """Returns where the records are: the path of a SQLite file, or the URL of a PostgreSQL database."""
    bench = folder.readable_bench()
    noted = folder.server_note.read_text(encoding="utf-8").strip() if folder.server_note.exists() else None
    if bench is None:
        return noted or folder.database
    if bench.database and folder.database.exists():
        raise InputError(Message("campaign.database-line-added", bench=folder.bench, file=folder.database))
    if noted and not bench.database:
        raise InputError(Message("campaign.database-line-removed", bench=folder.bench, url=noted))
    return bench.database or folder.database


def existing_store(folder: Folder) -> Store | None:
    """Opens the database, or returns None if the campaign has not started."""
    place = place_of(folder)
    if isinstance(place, str) or _has_content(place):
        with ExitStack() as unless_started:
            store = unless_started.enter_context(closing(Store(place, folder.has_another_runner)))
            if store.latest(Origin):
                unless_started.pop_all()
                return store
    if folder.server_note.exists():
        raise InputError(Message("campaign.server-empty", url=place, note=folder.server_note))
    if isinstance(place, Path):
        _refuse_if_lost(folder)
    return None


def backup_folders(folder: Folder) -> list[Path]:
    """Returns the bench's backup folder, and then the campaign's own, to which records may have been rescued."""
    bench = folder.readable_bench()
    return [folder.backups(bench) if bench else folder.path / Backup().folder, folder.path]


@contextmanager
def sole_runner_of(folder: Folder) -> Iterator[Callable[[], bool]]:
    """Locks out other runners, and gives a function that tells whether this is still the only one."""
    with folder.exclusive("runner"):
        place = place_of(folder)
        if isinstance(place, Path):
            yield lambda: True
            return
        # Other PCs have folders of their own.
        with (
            closing(Store(place, folder.has_another_runner)) as store,
            closing(RunnerLock(store, _runner_location(folder))) as lock,
        ):
            if not lock.take():
                raise InputError(Message("campaign.runner-at-work", place=place))
            yield lock.take


def unsafe_place_notice(folder: Folder) -> Message | None:
    """Returns a warning if the database is on a share, where locks fail, or is synced, and so copied in mid-write."""
    path = folder.path.resolve()
    synced = any(part.lower().startswith(_SYNCED_FOLDERS) for part in path.parts)
    if isinstance(place_of(folder), Path) and (synced or _is_on_a_share(path)):
        return Message("campaign.unsafe-place", folder=path)
    return None


def _has_content(database: Path) -> bool:
    try:
        return size_of(database) > 0
    except OSError as error:
        raise explain(database, error) from error


def _refuse_if_lost(folder: Folder) -> None:
    """Raises if there are signs that a campaign had begun in this folder, which has no records."""
    for backups in backup_folders(folder):
        if backups_in(backups):
            raise DatabaseDamaged(Message("campaign.lost-with-backups", file=folder.database, backups=backups))
    log = log_of(folder.database)
    has_lone_log = _has_content(log) and not _has_content(folder.database)
    if folder.noted_mark() or has_lone_log:
        sign = log if has_lone_log else folder.mark_note
        raise DatabaseDamaged(Message("campaign.lost-with-sign", file=folder.database, sign=sign, sign_name=sign.name))


def _runner_location(folder: Folder) -> str:
    """Names this PC and folder: the same after a restart, and different for a copy of the folder."""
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
