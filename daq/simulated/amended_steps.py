"""Moving simulated specimens when a step is undone or imported from outside a console."""

from collections.abc import Sequence
from contextlib import closing, suppress

from daq.services.campaign.campaign import Campaign
from daq.services.campaign.simulated_lab import LabUnreachable
from daq.services.inspection.mirror import LabMirror
from daq.store.kinds import AmendmentType
from daq.store.records import Amendment, Record, Step


def mirror_amended_steps(campaign: Campaign, made: Sequence[Record]) -> None:
    undone = [each for each in made if isinstance(each, Amendment) and each.change is AmendmentType.UNDO]
    groups = {each.group_name for each in undone if "action" in (each.facts or {})}
    groups |= {each.group_name for each in made if isinstance(each, Step)}
    if campaign.simulated and groups and not campaign.setup.plan.rig:
        with suppress(LabUnreachable), closing(LabMirror(campaign, None)) as mirror:
            timeline = campaign.timeline()
            for name in groups:
                mirror.catch_up(timeline, name)
