"""Putting a backup in place of a campaign's database. Nothing is replaced until the backup has passed every check."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from config.bench import ROOM
from config.document import Document
from config.errors import InputError
from daq.rules import descriptions, procedure
from daq.rules.exposure import uncertain_ageing_event
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.folder import Folder
from daq.services.campaign.location import backup_folders, place_of
from daq.services.campaign.measurements import Measurements
from daq.services.campaign.opening import last_record_time, started_campaign
from daq.services.campaign.plan_changes import changed_lines
from daq.store.backup import backups_in, campaign_of, mark_of
from daq.store.errors import cause_of
from daq.store.kinds import EventType
from daq.store.migrations import UnknownFormat
from daq.store.records import Event
from daq.store.replacing import copy_and_check, replace_database
from daq.store.store import DatabaseDamaged, StoreError
from daq.text.message import Message

_MOST_LINES_SHOWN = 12


class _UnusableBackup(InputError):
    """A backup cannot be restored here. The message gives only the reason."""


def restore_backup(folder: Folder, backup: Path | None) -> Message:
    """Restores this backup, or else the campaign's latest, and returns an account of what was restored."""
    place = place_of(folder)
    if isinstance(place, str):
        raise InputError(Message("restore.on-server", url=place))
    candidates = [backup] if backup else _own_backups(folder)
    try:
        with _draft_folder(folder) as draft:
            try:
                return _restore(folder, candidates[-1], draft)
            except _UnusableBackup as error:
                advice = Message("restore.choose-another") if backup else _name_a_good_one(folder, candidates[:-1])
                raise InputError(
                    Message("restore.refused", backup=candidates[-1], why=error.message, advice=advice)
                ) from None
    except (StoreError, OSError) as error:
        cause = getattr(error.__cause__, "orig", error.__cause__) or error
        raise InputError(Message("restore.disk-full", folder=folder.path.absolute(), cause=cause_of(cause))) from None


def _restore(folder: Folder, backup: Path, draft: Folder) -> Message:
    with _checked(folder, backup, draft) as campaign:
        lines = _describe(campaign, backup)
        campaign.store.append(*_warning_events(campaign, backup))
    mark = mark_of(draft.database)
    if mark not in _proven_marks(folder) and not campaign.simulated:
        lines.append(Message("restore.check-campaign"))
    aside = replace_database(folder.database, draft.database)
    if aside:
        lines.append(Message("restore.old-one-kept", file=aside))
    folder.note_mark(mark)
    return Message("restore.account", lines=lines)


@contextmanager
def _draft_folder(folder: Folder) -> Iterator[Folder]:
    """Makes a temporary folder on the database's own disk, so that a rename puts the draft in place."""
    draft = folder.path / "restoring.part"
    shutil.rmtree(draft, ignore_errors=True)  # left by a restore that was killed
    try:
        draft.mkdir()
        yield Folder(draft)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


@contextmanager
def _checked(folder: Folder, backup: Path, draft: Folder) -> Iterator[Campaign]:
    """Opens a copy of the backup, once it is found whole and this campaign's."""
    try:
        copy_and_check(backup, draft.database)
        with started_campaign(draft, shown_as=backup.name) as campaign:
            _refuse_another_campaigns(folder, campaign)
            yield campaign
    except (DatabaseDamaged, UnknownFormat) as error:
        raise _UnusableBackup(Message("restore.cause", cause=error.cause)) from None
    except StoreError:
        raise
    except InputError as error:  # in the plan or the bench that it holds
        raise _UnusableBackup(error.message) from None
    except LookupError as error:
        raise _UnusableBackup(Message("restore.records-do-not-fit", error=repr(error))) from None


def _describe(campaign: Campaign, backup: Path) -> list[Message]:
    store = campaign.store
    step = max(campaign.timeline().steps.values(), key=lambda each: each.id, default=None)
    readings = Measurements(store, campaign.setup.plan).count
    return [
        Message("restore.restored-simulated", backup=backup)
        if campaign.simulated
        else Message("restore.restored", backup=backup),
        Message("restore.contents", readings=readings, end=last_record_time(store)),
        Message("restore.last-step", step=descriptions.describe_step(step)) if step else Message("restore.no-step"),
    ]


def _warning_events(campaign: Campaign, backup: Path) -> Iterator[Event]:
    """Yields events that ask for each chamber in use to be checked: it may now hold another group."""
    timeline = campaign.timeline()
    now = campaign.clock.now()
    why = Message("restore.ageing-uncertain", backup=backup.name, end=last_record_time(campaign.store))
    chambers = campaign.bench.chambers
    for name in dict.fromkeys([*chambers, *timeline.plan.queues, ROOM]):
        if procedure.assigned_group(timeline, name):
            yield uncertain_ageing_event(name, now, why)
            if name != ROOM and (name not in chambers or not chambers[name].by_hand):
                yield Event(at=now, event_type=EventType.CHECK_ASKED, chamber=name, detail=backup.name)


def _own_backups(folder: Folder) -> list[Path]:
    """Returns this campaign's backups, oldest first."""
    places = backup_folders(folder)
    found = backups_in(*places)
    if marks := _proven_marks(folder):
        found = [file for file in found if campaign_of(file) == marks[0]]
    if not found:
        raise InputError(Message("restore.no-backup", folder=places[0]))
    if len({campaign_of(file) for file in found}) > 1:
        raise InputError(Message("restore.several-campaigns", folder=places[0]))
    return found


def _name_a_good_one(folder: Folder, backups: list[Path]) -> Message:
    """Names the newest good backup. Going further back loses more, so taking it is for a person to decide."""
    for backup in reversed(backups):
        with suppress(_UnusableBackup), _draft_folder(folder) as draft, _checked(folder, backup, draft) as campaign:
            campaign.timeline()
            return Message("restore.newest-good", end=last_record_time(campaign.store), backup=backup)
    return Message("restore.none-good")


def _proven_marks(folder: Folder) -> list[str]:
    """Returns this campaign's mark, best evidence first. There are two if its database was swapped or garbled."""
    if marks := [mark for mark in (folder.noted_mark(), mark_of(folder.database)) if mark]:
        return marks
    # A backup folder elsewhere may be another campaign's too.
    inside = [place for place in backup_folders(folder) if place.resolve().is_relative_to(folder.path.resolve())]
    of_backups = {campaign_of(file) for file in backups_in(*inside)}
    return list(of_backups) if len(of_backups) == 1 else []


def _refuse_another_campaigns(folder: Folder, restored: Campaign) -> None:
    name = restored.setup.plan.name
    mark = mark_of(restored.folder.database)
    proven = _proven_marks(folder)
    marks = proven or sorted({campaign_of(file) for file in backups_in(*backup_folders(folder))})
    if marks and mark not in marks:
        raise _UnusableBackup(
            Message(
                "restore.other-mark",
                name=name,
                marks=marks,
                mark=mark,
                database=folder.database.name,
                note=folder.mark_note.name,
            )
        )
    bench = folder.readable_bench()
    ours = bench.simulation.id if bench and bench.simulation else None
    theirs = restored.bench.simulation.id if restored.bench.simulation else None
    if ours and theirs:
        if ours != theirs:
            raise _UnusableBackup(Message("restore.other-simulation", name=name, bench=folder.bench))
    elif not proven:
        if bench and theirs:
            raise _UnusableBackup(Message("restore.is-simulated", name=name, bench=folder.bench))
        if bench and ours:
            raise _UnusableBackup(Message("restore.is-real", name=name, bench=folder.bench))
        _refuse_another_plan(folder, restored)
        places = {table.place for table in bench.chambers.values()} if bench else set()
        if places and places.isdisjoint(table.place for table in restored.bench.chambers.values()):
            addresses = [table.address for table in restored.bench.chambers.values()]
            raise _UnusableBackup(Message("restore.other-chambers", name=name, bench=folder.bench, addresses=addresses))


def _refuse_another_plan(folder: Folder, restored: Campaign) -> None:
    try:
        ours = Document.read(folder.plan)
    except InputError as error:
        raise _UnusableBackup(Message("restore.plan-unreadable", error=error.message)) from None
    if changes := changed_lines(restored.setup.plan_text, ours, _MOST_LINES_SHOWN):
        raise _UnusableBackup(Message("restore.other-plan", plan=folder.plan, changes=changes))
