"""Which campaign on this computer has which chamber. A claim outlasts its runner, as the specimens inside do.

A claim is a small file that names the campaign's folder. All users share the folder of claims, where they can add
files but not change each other's. So a claim is never overwritten: a new one gets the next number, and the highest
that still stands counts.
"""

import errno
import hashlib
import logging
import os
import re
import stat
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from config.bench import Bench
from config.errors import InputError
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.folder import Folder
from daq.text.message import Message

_log = logging.getLogger(__name__)

_SHARED_ON_POSIX = Path("/var/tmp")  # the one place that every user can write to, and that outlasts a restart
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)
_LONGEST_CLAIM = 32_768
_ATTEMPTS = 5


class _ClaimError(OSError):
    """A claim cannot be written, for a reason that is not the operating system's."""

    def __init__(self, why: Message) -> None:
        super().__init__(why)
        self.why = why


class _Claim(NamedTuple):
    file: Path
    owner: Path | None  # None if we may not read it


def claim_chamber(campaign: Campaign, name: str) -> None:
    """Claims a chamber, or renews the claim. Refuses if another campaign has it, but not for want of disk space."""
    key = _key_of(campaign.bench, name)
    ours = campaign.folder.path.resolve()
    claim = _claim_in_force(key)
    if claim is None or claim.owner == ours:
        try:
            claim = _renew_or_add(key, ours, claim)
        except OSError as error:
            if claim is None and error.errno not in _NO_ROOM:
                cause = error.why if isinstance(error, _ClaimError) else error.strerror
                raise InputError(Message("claim.not-writable", folder=_claims_folder(), cause=cause)) from None
            _log.warning('Chamber "%s" is not claimed, so another campaign could take it: %s', name, error)
    if claim and claim.owner != ours:
        address = campaign.bench.chambers[name].address
        if claim.owner is None:
            raise InputError(Message("claim.taken-by-other-user", chamber=name, address=address, file=claim.file))
        raise InputError(Message("claim.taken", chamber=name, address=address, folder=claim.owner, file=claim.file))


def release_chamber(campaign: Campaign, name: str) -> None:
    """Gives up this campaign's claim, whichever user made it."""
    ours = campaign.folder.path.resolve()
    for claim in _valid_claims(_key_of(campaign.bench, name)):
        if claim.owner == ours:
            try:
                claim.file.unlink(missing_ok=True)
            except OSError:  # another user's file; but the campaign's folder is ours to write to
                with suppress(OSError):
                    _release_note(ours, claim.file).touch()


def is_claimed_by_another(folder: Folder, bench: Bench, name: str) -> bool:
    """Tells whether a campaign in another folder has this chamber. It needs no database, and writes nothing."""
    claim = _claim_in_force(_key_of(bench, name))
    return claim is not None and claim.owner != folder.path.resolve()


def _renew_or_add(key: str, ours: Path, present: _Claim | None) -> _Claim | None:
    """Renews our claim or adds one, and gives the claim that is in force afterwards."""
    if present and present.file.parent == _claims_folder():
        with suppress(OSError, NotImplementedError):  # some systems clear out files that are a month old
            os.utime(present.file, follow_symlinks=False)
        return present
    folder = _make_claims_folder()
    for _ in range(_ATTEMPTS):
        number = max(_numbered_files(key), default=-1) + 1
        file = folder / (f"{key}.{number}.claim" if number else f"{key}.claim")
        with suppress(FileExistsError):
            _write(file, ours)
        # Two campaigns may have come at the same moment. One that sees the other steps back.
        claims = _valid_claims(key)
        rival = next((claim for claim in claims if claim.owner != ours and claim.file.parent == folder), None)
        if _Claim(file, ours) in claims:
            if rival is None:
                return _Claim(file, ours)
            file.unlink()
        if rival:
            return rival
    raise _ClaimError(Message("claim.not-kept"))


def _write(file: Path, owner: Path) -> None:
    _release_note(owner, file).unlink(missing_ok=True)
    # "x" follows no link and takes over no file, whatever another user has put there.
    with file.open("xb", buffering=0) as opened:
        try:
            if os.name == "posix":
                os.fchmod(opened.fileno(), 0o644)  # whatever this user's umask
            opened.write(str(owner).encode(errors="surrogateescape"))
            os.fsync(opened.fileno())
        except OSError:
            opened.close()
            file.unlink()
            raise


def _claim_in_force(key: str) -> _Claim | None:
    return next(iter(_valid_claims(key)), None)


def _valid_claims(key: str) -> list[_Claim]:
    """Gives the claims on this chamber that still count, the newest first."""
    files = [file for _, file in sorted(_numbered_files(key).items(), reverse=True)]
    if not (os.environ.get("SEALBENCH_STATE") or os.environ.get("PROGRAMDATA")):
        with suppress(RuntimeError):  # a service without a home
            files.append(Path.home() / ".local" / "state" / "sealbench" / f"{key}.claim")  # as release 0.1.0 had it
    return [claim for file in files if (claim := _read(file))]


def _numbered_files(key: str) -> dict[int, Path]:
    try:
        files = list(_claims_folder().iterdir())
    except OSError:
        return {}
    matches = ((re.fullmatch(rf"{key}(?:\.([1-9][0-9]*))?\.claim", file.name), file) for file in files)
    return {int(match[1] or 0): file for match, file in matches if match}


def _read(file: Path) -> _Claim | None:
    """Reads a claim. Gives None for an empty file, a link, or one whose campaign is gone or has released it."""
    try:
        if not stat.S_ISREG(file.lstat().st_mode):
            return None
    except OSError:
        return None
    try:
        descriptor = os.open(file, os.O_RDONLY | getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0))
        with os.fdopen(descriptor, "rb") as opened:
            owner = Path(opened.read(_LONGEST_CLAIM).decode(errors="surrogateescape"))
    except PermissionError:
        return _Claim(file, None)
    except OSError:
        return None
    return _Claim(file, owner) if owner.is_absolute() and _still_claims(owner, file) else None


def _still_claims(owner: Path, file: Path) -> bool:
    try:
        Folder(owner).bench.stat()
        return not _release_note(owner, file).exists()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return False
    except OSError:  # a folder that we may not look into is still there
        return True


def _release_note(owner: Path, file: Path) -> Path:
    return owner / f"{file.name}.released"


def _claims_folder() -> Path:
    # ProgramData is shared by all of a Windows PC's users, and by its services.
    usual = Path(os.environ.get("PROGRAMDATA") or _SHARED_ON_POSIX) / "sealbench"
    return Path(os.environ.get("SEALBENCH_STATE") or usual)


def _make_claims_folder() -> Path:
    folder = _claims_folder()
    if folder.is_symlink() and not os.environ.get("SEALBENCH_STATE"):
        raise _ClaimError(Message("claim.folder-is-link"))
    with suppress(FileExistsError):
        folder.mkdir(parents=True)
        folder.chmod(0o1777)  # anyone may add a file, and only its owner may remove it
    return folder


def _key_of(bench: Bench, name: str) -> str:
    place = f"{bench.chambers[name].place} {bench.simulation.id if bench.simulation else ''}"
    return hashlib.sha256(place.encode()).hexdigest()[:16]
