"""Opening the inspections that are due, and merging those that a late one has overtaken."""

from datetime import datetime

from daq.rules import procedure
from daq.rules.merging import next_merge
from daq.rules.procedure import NextStep
from daq.rules.timeline import Timeline
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.live_timeline import LiveTimeline
from daq.services.campaign.recount import needs_recount
from daq.store.kinds import Action
from daq.store.records import Amendment


def open_what_is_due(campaign: Campaign, timeline: LiveTimeline, chamber: str) -> datetime | None:
    """Opens and merges inspections of the groups in this chamber or waiting for it. Gives when the next is due."""
    now = campaign.clock.now()
    if needs_recount(timeline, chamber):
        return None
    while _merges(timeline, chamber, now) or any(step.is_due(now) for step in _openings(timeline, chamber)):
        with campaign.recording(timeline) as (writer, now):  # an amendment may have come in
            due = [step.done(now) for step in _openings(timeline, chamber) if step.is_due(now)]
            writer.append(*(_merges(timeline, chamber, now) or due))
        timeline.refresh()
    times = (step.due_at for step in _openings(timeline, chamber) if not step.waits_for_cycles)
    return min((time for time in times if time and time > now), default=None)


def _openings(timeline: Timeline, chamber: str) -> list[NextStep]:
    groups = [group for group in timeline.plan.groups if procedure.current_chamber(timeline, group) == chamber]
    steps = (procedure.next_step(timeline, group) for group in groups)
    return [step for step in steps if step and step.action is Action.OPEN]


def _merges(timeline: Timeline, chamber: str, now: datetime) -> list[Amendment]:
    """Gives the merges for the groups that have aged in this chamber, whose log is now up to date."""
    merges = []
    for name in dict.fromkeys(stay.group_name for stay in timeline.recent_stays(chamber)):
        last_stay = timeline.stay(name, timeline.last_step(name)[0] - 1)
        if last_stay and last_stay.chamber == chamber:
            merges.append(next_merge(timeline, timeline.plan.group(name), now))
    return [merge for merge in merges if merge]
