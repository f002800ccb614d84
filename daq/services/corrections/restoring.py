"""Putting a backup in place of a campaign's database. Nothing is replaced until the backup has passed every check."""

import difflib
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from config.document import Document
from config.errors import InputError
from daq.rules import descriptions, procedure
from daq.rules.exposure import uncertain_ageing_event
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.folder import Folder
from daq.services.campaign.location import backup_folders, place_of
from daq.services.campaign.measurements import Measurements
from daq.services.campaign.opening import last_record_time, started_campaign
from daq.store.backup import backups_in, campaign_of, mark_of
from daq.store.kinds import EventType
from daq.store.migrations import UnknownFormat
from daq.store.records import Event
from daq.store.replacing import copy_and_check, replace_database
from daq.store.store import DatabaseDamaged, StoreError
from daq.text import formats

_MOST_LINES_SHOWN = 12


class _Unfit(Exception):
    """Why a backup cannot be restored here."""


def restore_backup(folder: Folder, backup: Path | None) -> str:
    """Restores this backup, or else the campaign's latest, and says what was restored."""
    if isinstance(place := place_of(folder), str):
        raise InputError(f"{place}: is on a server. Restore it there, with pg_restore.")
    candidates = [backup] if backup else _own_backups(folder)
    try:
        with _draft_folder(folder) as draft:
            try:
                return _restore(folder, candidates[-1], draft)
            except _Unfit as flaw:
                cure = "Choose another backup with --from." if backup else _name_a_good_one(folder, candidates[:-1])
                raise InputError(
                    f"{candidates[-1]}: cannot be restored: {flaw}\nNothing was replaced. {cure}"
                ) from None
    except (StoreError, OSError) as error:
        cause = getattr(error.__cause__, "orig", error.__cause__) or error
        raise InputError(
            f"{folder.path.absolute()}: its disk is full or cannot be written to ({cause}). Nothing was replaced. "
            "Make room there for a copy of the backup, and restore again."
        ) from None


def _restore(folder: Folder, backup: Path, draft: Folder) -> str:
    with _checked(folder, backup, draft) as campaign:
        said = _describe(campaign, backup)
        campaign.store.append(*_doubts(campaign, backup))
    mark = mark_of(draft.database)
    if mark not in _proven_marks(folder) and not campaign.simulated:
        said.append("CHECK THAT IT IS THE RIGHT CAMPAIGN'S: only its plan and its chambers were left to tell by.")
    if aside := replace_database(folder.database, draft.database):
        said.append(f"The database that it replaces is kept as {aside}.")
    folder.note_mark(mark)
    return "\n".join(said)


@contextmanager
def _draft_folder(folder: Folder) -> Iterator[Folder]:
    """On the database's own disk, so that a rename puts the draft in place."""
    draft = folder.path / "restoring.part"
    shutil.rmtree(draft, ignore_errors=True)  # left by a restore that was killed
    try:
        draft.mkdir()
        yield Folder(draft)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


@contextmanager
def _checked(folder: Folder, backup: Path, draft: Folder) -> Iterator[Campaign]:
    """A copy of the backup, found whole and this campaign's, migrated and opened."""
    try:
        copy_and_check(backup, draft.database)
        with started_campaign(draft) as campaign:
            _refuse_another_campaigns(folder, campaign)
            yield campaign
    except DatabaseDamaged as error:
        raise _Unfit(f"{error.flaw}.") from None
    except StoreError:
        raise
    except UnknownFormat as error:
        raise _Unfit(f"it {str(error).removeprefix(f'{backup}: ')}") from None
    except InputError as error:  # in the plan or the bench that it holds
        raise _Unfit(str(error).replace(str(draft.database), backup.name)) from None
    except LookupError as error:
        raise _Unfit(f"it is damaged: its records do not fit together ({error!r}).") from None


def _describe(campaign: Campaign, backup: Path) -> list[str]:
    store = campaign.store
    step = max(campaign.timeline().steps.values(), key=lambda each: each.id, default=None)
    readings = Measurements(store, campaign.setup.plan).count
    return [
        formats.titled(f"Restored {backup}.", campaign.simulated),
        f"It has {readings:,} readings, and ends {formats.local_date_and_time(last_record_time(store))}.",
        f"Its last step: {descriptions.describe_record(step) if step else 'none'}. WHAT CAME LATER IS NOT IN IT.",
    ]


def _doubts(campaign: Campaign, backup: Path) -> Iterator[Event]:
    """The specimens in a chamber may no longer be those that the old records would heat it for, and age."""
    timeline = campaign.timeline()
    now = campaign.clock.now()
    why = (
        f"its records were restored from {backup.name}, and know nothing of what was done after "
        f"{formats.local_date_and_time(last_record_time(campaign.store))}; see which group is really in it, and give "
        "the true times of the steps since"
    )
    chambers = campaign.bench.chambers
    for name in dict.fromkeys([*chambers, *timeline.plan.queues]):
        if procedure.assigned_group(timeline, name):
            yield uncertain_ageing_event(name, now, why)
            if name not in chambers or not chambers[name].by_hand:
                yield Event(at=now, event_type=EventType.CHECK_ASKED, chamber=name, detail=backup.name)


def _own_backups(folder: Folder) -> list[Path]:
    """Oldest first."""
    places = backup_folders(folder)
    found = backups_in(*places)
    if marks := _proven_marks(folder):
        found = [file for file in found if campaign_of(file) == marks[0]]
    if not found:
        raise InputError(f"{places[0]}: holds no backup of this campaign. Name one with --from FILE.")
    if len({campaign_of(file) for file in found}) > 1:
        raise InputError(f"{places[0]}: holds the backups of several campaigns. Name this one's with --from FILE.")
    return found


def _name_a_good_one(folder: Folder, backups: list[Path]) -> str:
    """It is named, not taken: going further back loses more, and that is for a person to decide."""
    for backup in reversed(backups):
        with suppress(_Unfit), _draft_folder(folder) as draft, _checked(folder, backup, draft) as campaign:
            campaign.timeline()
            ends = formats.local_date_and_time(last_record_time(campaign.store))
            return f'The newest good backup ends {ends}. To restore that one, add --from "{backup}"'
    return "No older backup here is good. Name one from elsewhere with --from FILE."


def _proven_marks(folder: Folder) -> list[str]:
    """This campaign's mark, by the best evidence first. There are two if its database was swapped or garbled."""
    if marks := [mark for mark in (folder.noted_mark(), mark_of(folder.database)) if mark]:
        return marks
    # A backup folder elsewhere may be another campaign's too.
    inside = [place for place in backup_folders(folder) if place.resolve().is_relative_to(folder.path.resolve())]
    of_backups = {campaign_of(file) for file in backups_in(*inside)}
    return list(of_backups) if len(of_backups) == 1 else []


def _refuse_another_campaigns(folder: Folder, restored: Campaign) -> None:
    another = f'it is another campaign\'s ("{restored.setup.plan.name}")'
    mark = mark_of(restored.folder.database)
    proven = _proven_marks(folder)
    marks = proven or sorted({campaign_of(file) for file in backups_in(*backup_folders(folder))})
    if marks and mark not in marks:
        raise _Unfit(
            f"{another}. This one's backups have {' or '.join(marks)} in their names, not {mark}. (If it is the "
            f"{folder.database.name} here that is wrong, move it and {folder.mark_note.name} out of the folder.)"
        )
    bench = folder.readable_bench()
    ours = bench.simulation.id if bench and bench.simulation else None
    theirs = restored.bench.simulation.id if restored.bench.simulation else None
    if ours and theirs:
        if ours != theirs:
            raise _Unfit(f"{another}: it comes from another simulation than {folder.bench} names.")
    elif not proven:
        if bench and ours != theirs:
            raise _Unfit(f"{another}: it is {'simulated' if theirs else 'real'}, and {folder.bench} is not.")
        _refuse_another_plan(folder, restored)
        places = {table.place for table in bench.chambers.values()} if bench else set()
        if places and places.isdisjoint(table.place for table in restored.bench.chambers.values()):
            addresses = ", ".join(str(table.address) for table in restored.bench.chambers.values())
            raise _Unfit(f"{another}: {folder.bench} names none of its chambers ({addresses}).")


def _refuse_another_plan(folder: Folder, restored: Campaign) -> None:
    try:
        ours = Document.read(folder.plan)
    except InputError as error:
        raise _Unfit(f"nothing shows that it is this campaign's. {error}") from None
    stored = restored.setup.plan_text
    if ours.data != Document("", stored).data:
        changes = list(difflib.unified_diff(ours.text.splitlines(), stored.splitlines(), n=0, lineterm=""))[2:]
        shown = "\n".join([f"  {line}" for line in changes if not line.startswith("@@")][:_MOST_LINES_SHOWN])
        raise _Unfit(
            f"it is another campaign's, or {folder.plan} was edited since. In that case, undo the edit:\n{shown}"
        )
