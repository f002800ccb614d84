"""A step that may have been done already, in the time that a restored backup knows nothing of."""

from daq.rules.exposure import matters_to, uncertain_ageing_event
from daq.rules.stay import Stay
from daq.rules.timeline import Timeline
from daq.store.kinds import Action
from daq.store.records import Event, Step
from daq.text.message import Message


def doubt_of_putting_in(timeline: Timeline, step: Step) -> list[Event]:
    """Makes the record of uncertain ageing for a group that is confirmed as put in, but may have been in for long."""
    opening = timeline.steps.get((step.group_name, step.inspection, Action.OPEN))
    restores = [each for each in timeline.all_uncertain_ageing if each.chamber == step.chamber and _is_a_restore(each)]
    if step.action is not Action.PUT_IN or opening is None or not restores:
        return []
    restore = restores[-1]
    lost_from = restore.details.params["end"]
    stay = Stay(step.group_name, step.inspection, step.chamber, step.at)
    was_due = (opening.due_at or opening.at) <= restore.at
    if not was_due or not matters_to(timeline, stay, (step.at - lost_from).total_seconds()):
        return []
    why = Message("restore.put-in-again", group=step.group_name, since=lost_from)
    return [uncertain_ageing_event(step.chamber, step.at, why)]


def _is_a_restore(event: Event) -> bool:
    return event.details.code == "restore.ageing-uncertain"
