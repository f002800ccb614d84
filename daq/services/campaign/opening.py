"""Opening a campaign, and deciding which plan and bench are in force."""

from contextlib import closing
from datetime import datetime
from importlib.metadata import version

from config.bench import Bench
from config.document import Document, refuse_errors
from config.errors import InputError
from config.setup import Setup, check_plan
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.clock import CampaignClock, recorded_offset
from daq.services.campaign.folder import Folder
from daq.services.campaign.location import existing_store, place_of
from daq.services.campaign.old_damage import repair_old_damage
from daq.services.campaign.plan_changes import changed_lines
from daq.services.campaign.simulated_lab import LabUnreachable
from daq.services.campaign.time_sources import ComputerClock, ServerClock, StoppedClock, TimeSource
from daq.store.kinds import Action
from daq.store.records import Amendment, Event, Origin, Reading, SetupRecord, Step, Temperature
from daq.store.store import Store
from daq.text.message import Message

_MOST_LINES_SHOWN = 40


def open_campaign(folder: Folder, *, clock: TimeSource | None = None, as_runner: bool = False) -> Campaign:
    """Opens or starts a campaign for work with instruments, putting the files' setup on record if it is new."""
    setup = setup_in_force(folder, may_replan=as_runner)
    clock = clock or folder.simulated_lab(setup.bench)
    if clock:
        clock.read()  # so that no database is made for a simulator that is not running
    store = Store(place_of(folder), folder.has_another_runner)
    try:
        campaign_clock = CampaignClock(clock or _real_clock(store), store)
        _record(store, folder, setup, campaign_clock.now(), as_runner)
        if setup.bench.database and not folder.server_note.exists():
            folder.server_note.write_text(setup.bench.database, encoding="utf-8")
        campaign = Campaign(folder, store, setup, campaign_clock)
        repair_old_damage(campaign)
    except BaseException:
        store.close()
        raise
    return campaign


def open_records(folder: Folder, *, shown_as: str | None = None) -> Campaign | None:
    """Opens a campaign as its runner last had it, or returns None if it has not started.

    It needs neither the files nor the simulator. `shown_as` names the database in errors about its plan and bench.
    """
    store = _own_store(folder)
    if store is None:
        return None
    record = _runners_setup(store)
    bench_file = Document(str(Message("campaign.stored-bench", place=shown_as or store.place)), record.bench)
    bench = bench_file.validate(Bench)
    refuse_errors(bench_file)
    assert bench is not None
    try:
        clock = CampaignClock(folder.simulated_lab(bench) or _real_clock(store), store)
    except LabUnreachable:
        clock = CampaignClock(StoppedClock(last_record_time(store) - recorded_offset(store)), store)
    plan = check_plan(_stored_plan(store, shown_as))
    campaign = Campaign(folder, store, Setup(plan, bench, record.plan, record.bench), clock)
    repair_old_damage(campaign)
    return campaign


def started_campaign(folder: Folder, *, shown_as: str | None = None) -> Campaign:
    """Opens a campaign as `open_records` does, and refuses one that has not started."""
    campaign = open_records(folder, shown_as=shown_as)
    if campaign is None:
        folder.read_setup()
        raise InputError(Message("campaign.not-started", folder=folder.path.absolute()))
    return campaign


def setup_in_force(folder: Folder, *, may_replan: bool) -> Setup:
    """Returns bench.toml with plan.toml, or with the stored plan once a specimen has been handled."""
    store = _own_store(folder)
    if store is None:
        return folder.read_setup()
    with closing(store):
        stored = _stored_plan(store)
        binding = not may_replan or plan_is_binding(store)
        plan = stored if binding else Document.read(folder.plan)
        return folder.read_setup(stored if plan.text == stored.text else plan, under_way=binding)


def plan_is_binding(store: Store) -> bool:
    """Whether anything has been done that rests on the stored plan."""
    begun = store.latest(Step, Step.action != Action.OPEN) or store.latest(Amendment) or store.latest(Reading)
    return _is_simulated(store) or begun is not None


def ignored_plan_edit(folder: Folder, setup: Setup) -> Message | None:
    """Returns a notice if plan.toml no longer says what the plan in force says."""
    try:
        edited = Document.read(folder.plan)
    except InputError as error:
        return Message("campaign.plan-unreadable", error=error.message)
    changes = changed_lines(setup.plan_text, edited, _MOST_LINES_SHOWN)
    if not changes:
        return None
    return Message("campaign.plan-edit-ignored", plan=folder.plan, changes=changes)


def last_record_time(store: Store) -> datetime:
    latest = (store.latest(kind) for kind in (SetupRecord, Step, Reading, Temperature, Event))
    return max(record.at for record in latest if record)


def _real_clock(store: Store) -> TimeSource:
    return ServerClock(store) if isinstance(store.place, str) else ComputerClock()


def _is_simulated(store: Store) -> bool:
    return store.latest(Origin, Origin.simulated.is_(True)) is not None


def _runners_setup(store: Store) -> SetupRecord:
    record = store.latest(SetupRecord, SetupRecord.by_runner.is_(True))
    assert record is not None
    return record


def _stored_plan(store: Store, shown_as: str | None = None) -> Document:
    name = Message("campaign.stored-plan", place=shown_as or store.place)
    return Document(str(name), _runners_setup(store).plan, stored=True)


def _own_store(folder: Folder) -> Store | None:
    """Opens the folder's database, if any. To join a campaign on a server, a folder needs a copy of its plan."""
    store = existing_store(folder)
    if store and isinstance(store.place, str) and not folder.server_note.exists():
        stored = _stored_plan(store)
        if Document.read(folder.plan).data != stored.data:
            store.close()
            raise InputError(
                Message("campaign.server-has-another", url=store.place, name=check_plan(stored).name, plan=folder.plan)
            )
    return store


def _record(store: Store, folder: Folder, setup: Setup, now: datetime, as_runner: bool) -> None:
    simulated = setup.bench.simulation is not None
    with store.writing() as writer:
        if store.latest(Origin) is None:
            writer.append(Origin(at=now, simulated=simulated, sealbench_version=version("sealbench")))
        elif _is_simulated(store) != simulated:
            if simulated:
                raise InputError(Message("campaign.is-real", bench=folder.bench))
            raise InputError(Message("campaign.is-simulated", bench=folder.bench))
        last = store.latest(SetupRecord, *([SetupRecord.by_runner.is_(True)] if as_runner else []))
        if last is None or (last.plan, last.bench) != (setup.plan_text, setup.bench_text):
            writer.append(SetupRecord(at=now, plan=setup.plan_text, bench=setup.bench_text, by_runner=as_runner))
