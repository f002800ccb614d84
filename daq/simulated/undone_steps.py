"""Moving simulated specimens back when a step is undone from outside a console."""

from collections.abc import Iterable
from contextlib import closing, suppress

from daq.services.campaign.campaign import Campaign
from daq.services.campaign.simulated_lab import LabUnreachable
from daq.services.inspection.mirror import LabMirror
from daq.store.kinds import AmendmentType
from daq.store.records import Amendment, Record


def mirror_undone_steps(campaign: Campaign, made: Iterable[Record]) -> None:
    undone = [each for each in made if isinstance(each, Amendment) and each.change is AmendmentType.UNDO]
    groups = {each.group_name for each in undone if "action" in (each.facts or {})}
    if campaign.simulated and groups and not campaign.setup.plan.rig:
        with suppress(LabUnreachable), closing(LabMirror(campaign, None)) as mirror:
            for name in groups:
                mirror.undo(campaign.timeline(), name)
