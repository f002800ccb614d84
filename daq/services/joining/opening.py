"""Opening a campaign for an import, which may be the first thing that is ever done to it."""

from config.plan import Plan
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.folder import Folder
from daq.services.campaign.opening import open_campaign, open_records, plan_is_binding
from daq.store.presence import runner_is_alive


def plan_to_join(folder: Folder) -> Plan:
    """Gives the plan that an import goes by. It makes no database, so that a refused import leaves nothing behind."""
    campaign = _settled_campaign(folder)
    if campaign is None:
        return folder.read_setup().plan
    with campaign:
        return campaign.timeline().plan


def campaign_to_join(folder: Folder) -> Campaign:
    """Opens the campaign, or starts it with the plan and the bench as they are now."""
    return _settled_campaign(folder) or open_campaign(folder, as_runner=True)


def _settled_campaign(folder: Folder) -> Campaign | None:
    """Opens the campaign, unless an edit of plan.toml would still be taken up."""
    campaign = open_records(folder)
    if campaign and not (plan_is_binding(campaign.store) or runner_is_alive(campaign.store)):
        with campaign:
            return None
    return campaign
