"""Taking back what the runner did on the strength of an ageing time that has since been corrected."""

from datetime import datetime, timedelta

from config.group import Group
from daq.rules.ageing import schedule_age_now
from daq.rules.amended_plan import SCHEDULE_CHANGES
from daq.rules.merging import has_overtaken
from daq.rules.procedure import BASELINE
from daq.rules.timeline import Timeline
from daq.rules.undone import undoing
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.live_timeline import LiveTimeline
from daq.services.campaign.recount import recount
from daq.services.campaign.room_log import recount_room
from daq.store.kinds import PROGRAM, Action, AmendmentType
from daq.store.records import Record
from daq.text.message import Message

_SLACK = timedelta(minutes=10)  # the exposure on record lags the log a little
_REASON = Message("campaign.ageing-corrected")


def follow_corrections(campaign: Campaign, timeline: LiveTimeline) -> None:
    """Counts the exposure again, and undoes each opening and merge that it no longer bears out."""
    timeline.refresh()
    for chamber in list(timeline.stays_in):
        recount(campaign, timeline, chamber)
    recount_room(campaign, timeline)
    for name in [group.name for group in timeline.plan.groups]:
        while _unfounded(timeline, timeline.plan.group(name), campaign.clock.now()):
            with campaign.recording(timeline) as (writer, now):
                if record := _unfounded(timeline, timeline.plan.group(name), now):
                    writer.append(undoing(record, now, PROGRAM, _REASON))
            timeline.refresh()


def _unfounded(timeline: Timeline, group: Group, now: datetime) -> Record | None:
    """Returns the group's latest opening or merge, if the corrected ageing time no longer calls for it."""
    inspection, action = timeline.last_step(group.name)
    if inspection == BASELINE or action is Action.PUT_AWAY:
        return None
    if action is Action.OPEN and schedule_age_now(timeline, group, now) < group.inspections[inspection - 1] - _SLACK:
        return timeline.steps[group.name, inspection, Action.OPEN]
    changes = [
        each for each in timeline.amendments if each.group_name == group.name and each.change in SCHEDULE_CHANGES
    ]
    if changes and changes[-1].change is AmendmentType.MERGE and changes[-1].inspection == inspection + 1:
        merged_age = timedelta(seconds=(changes[-1].facts or {})["age_s"])
        return None if has_overtaken(timeline, group, merged_age, now) else changes[-1]
    return None
