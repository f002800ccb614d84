"""Getting a runner to work, or guarding the chambers until it can."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace

from config.errors import InputError
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.folder import Folder
from daq.services.campaign.location import sole_runner_of
from daq.services.campaign.opening import open_campaign, open_records
from daq.services.campaign.time_sources import ComputerClock
from daq.services.runner.emergency_watch import EmergencyWatch
from daq.services.runner.runner import Runner
from daq.store.store import DatabaseDamaged, StoreError
from daq.text.message import Message

_TRY_AGAIN_AFTER_S = 10.0
_CHECK_EVERY_S = 5.0


@contextmanager
def started_runner(folder: Folder, say: Callable[[Message], None]) -> Iterator[tuple[Campaign, Runner] | None]:
    """Gives a runner that is on record and has its chambers, but has not begun its jobs. None if all is finished.

    While the disk is full or the server away, it waits and guards the chambers.
    """
    watch: EmergencyWatch | None = None
    while True:
        with ExitStack() as stack:
            try:
                started = _start(folder, stack)
            except StoreError as error:
                if isinstance(error, DatabaseDamaged) or not folder.has_records:
                    raise
                failure = Message.of(error.message)
            else:
                yield started
                return
        watch = watch or _emergency_watch(folder, say)
        with folder.exclusive("runner"), closing(watch):
            for _ in range(round(_TRY_AGAIN_AFTER_S / _CHECK_EVERY_S)):
                watch.check(failure)
                time.sleep(_CHECK_EVERY_S / min(max(watch.speed, 1), 20))


def _start(folder: Folder, stack: ExitStack) -> tuple[Campaign, Runner] | None:
    if _is_finished(folder):
        return None
    is_sole = stack.enter_context(sole_runner_of(folder))
    campaign = stack.enter_context(open_campaign(folder, as_runner=True))
    runner = Runner(campaign, is_sole)
    runner.claim_chambers()
    runner.sign_on()
    return campaign, runner


def _is_finished(folder: Folder) -> bool:
    """Tells from the records alone whether the campaign is finished, since its bench may be long gone."""
    campaign = open_records(folder)
    if campaign is None:
        return False
    with campaign:
        return campaign.timeline().finished_at is not None


def _emergency_watch(folder: Folder, say: Callable[[Message], None]) -> EmergencyWatch:
    setup = folder.read_setup(under_way=True)
    with suppress(InputError):  # a full disk can still be read, and an added group may be the hottest
        if campaign := open_records(folder):
            with campaign:
                setup = replace(setup, plan=campaign.timeline().plan)
    return EmergencyWatch(folder, setup, folder.simulated_lab(setup.bench) or ComputerClock(), say)
