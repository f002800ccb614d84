"""Moving simulated specimens back when a step is undone from outside a console."""

from collections.abc import Iterable
from contextlib import closing, suppress

from daq.campaign.campaign import Campaign
from daq.inspection.gauges import HandGauges
from daq.store.kinds import Change
from daq.store.records import Amendment, Record
from simulators.control import SimulatorDown


def mirror_undone_steps(campaign: Campaign, made: Iterable[Record]) -> None:
    undone = [each for each in made if isinstance(each, Amendment) and each.change is Change.UNDO]
    groups = {each.group_name for each in undone if "action" in (each.facts or {})}
    if campaign.simulated and groups and not campaign.setup.plan.rig:
        with suppress(SimulatorDown), closing(HandGauges(campaign, None)) as gauges:
            for name in groups:
                gauges.mirror_undo(campaign.timeline(), name)
