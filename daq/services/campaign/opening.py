"""Opening a campaign, and deciding which plan and bench are in force."""

import difflib
from contextlib import closing
from datetime import datetime
from importlib.metadata import version

from config.bench import Bench
from config.document import Document, refuse_faults
from config.errors import InputError
from config.setup import Setup, check_plan
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.clock import CampaignClock, recorded_offset
from daq.services.campaign.folder import Folder
from daq.services.campaign.location import existing_store, place_of
from daq.services.campaign.old_damage import mend_old_damage
from daq.services.campaign.simulated_lab import LabUnreachable
from daq.services.campaign.time_sources import ComputerClock, ServerClock, StoppedClock, TimeSource
from daq.store.kinds import Action
from daq.store.records import Amendment, Event, Origin, Reading, SetupRecord, Step, Temperature
from daq.store.store import Store


def open_campaign(folder: Folder, *, clock: TimeSource | None = None, as_runner: bool = False) -> Campaign:
    """Opens or starts a campaign for work with instruments, putting the files' setup on record if it is new."""
    setup = setup_in_force(folder, may_replan=as_runner)
    if clock := clock or folder.simulated_lab(setup.bench):
        clock.read()  # so that no database is made for a simulator that is not running
    store = Store(place_of(folder))
    try:
        campaign_clock = CampaignClock(clock or _real_clock(store), store)
        _record(store, folder, setup, campaign_clock.now(), as_runner)
        if setup.bench.database and not folder.server_note.exists():
            folder.server_note.write_text(setup.bench.database, encoding="utf-8")
        campaign = Campaign(folder, store, setup, campaign_clock)
        mend_old_damage(campaign)
    except BaseException:
        store.close()
        raise
    return campaign


def open_records(folder: Folder) -> Campaign | None:
    """Opens a campaign as its runner last had it, needing neither its files nor its simulator. None if not begun."""
    store = _own_store(folder)
    if store is None:
        return None
    record = _runners_setup(store)
    bench_file = Document(f"the bench in {store.place}", record.bench)
    bench = bench_file.validate(Bench)
    refuse_faults(bench_file)
    assert bench is not None
    try:
        clock = CampaignClock(folder.simulated_lab(bench) or _real_clock(store), store)
    except LabUnreachable:
        clock = CampaignClock(StoppedClock(last_record_time(store) - recorded_offset(store)), store)
    campaign = Campaign(folder, store, Setup(check_plan(_stored_plan(store)), bench, record.plan, record.bench), clock)
    mend_old_damage(campaign)
    return campaign


def started_campaign(folder: Folder) -> Campaign:
    campaign = open_records(folder)
    if campaign is None:
        folder.read_setup()
        raise InputError(f"{folder.path.absolute()}: this campaign has not started. Start `sealbench run` first.")
    return campaign


def setup_in_force(folder: Folder, *, may_replan: bool) -> Setup:
    """bench.toml, with plan.toml until a specimen has been handled and with the stored plan from then on."""
    store = _own_store(folder)
    if store is None:
        return folder.read_setup()
    with closing(store):
        stored = _stored_plan(store)
        begun = _is_simulated(store) or store.latest(Step, Step.action != Action.OPEN) or store.latest(Amendment)
        binding = begun or not may_replan or store.latest(Reading)
        plan = stored if binding else Document.read(folder.plan)
        return folder.read_setup(stored if plan.text == stored.text else plan, under_way=bool(binding))


def ignored_plan_edit(folder: Folder, setup: Setup) -> str | None:
    """A notice, if plan.toml no longer says what the plan in force says."""
    try:
        edited = Document.read(folder.plan)
    except InputError as error:
        return f"{error} The campaign goes on with the plan stored in its database."
    if edited.data == Document("", setup.plan_text).data:
        return None
    changes = difflib.unified_diff(setup.plan_text.splitlines(), edited.text.splitlines(), n=0, lineterm="")
    shown = "\n".join(f"  {line}" for line in list(changes)[2:42] if not line.startswith("@@"))
    return (
        f"{folder.plan} was edited after the campaign began. The edit is NOT in force; "
        f"`sealbench amend` changes a running plan.\n{shown}"
    )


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


def _stored_plan(store: Store) -> Document:
    return Document(f"the plan in {store.place}", _runners_setup(store).plan, stored=True)


def _own_store(folder: Folder) -> Store | None:
    """A folder joins a campaign on a server by holding a copy of its plan."""
    store = existing_store(folder)
    if store and isinstance(store.place, str) and not folder.server_note.exists():
        stored = _stored_plan(store)
        if Document.read(folder.plan).data != stored.data:
            store.close()
            raise InputError(
                f'{store.place}: holds the campaign "{check_plan(stored).name}", whose plan is not {folder.plan}. '
                "To join it, copy its plan.toml here. Give a new campaign a database of its own."
            )
    return store


def _record(store: Store, folder: Folder, setup: Setup, now: datetime, as_runner: bool) -> None:
    simulated = setup.bench.simulation is not None
    with store.writing() as writer:
        if store.latest(Origin) is None:
            writer.append(Origin(at=now, simulated=simulated, sealbench_version=version("sealbench")))
        elif _is_simulated(store) != simulated:
            bench, campaign = ("simulated", "real") if simulated else ("real", "simulated")
            raise InputError(
                f"{folder.bench}: is a {bench} bench, but the campaign in this folder is {campaign} and stays so. "
                "Put its own bench back, or start a campaign in a new folder."
            )
        last = store.latest(SetupRecord, *([SetupRecord.by_runner.is_(True)] if as_runner else []))
        if last is None or (last.plan, last.bench) != (setup.plan_text, setup.bench_text):
            writer.append(SetupRecord(at=now, plan=setup.plan_text, bench=setup.bench_text, by_runner=as_runner))
