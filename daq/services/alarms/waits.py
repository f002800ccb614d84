"""The deadline of each thing that a campaign can wait for, and what to say once it has passed."""

from datetime import datetime, timedelta

from config.bench import Bench
from config.group import Group
from daq.rules import descriptions, procedure
from daq.rules.ageing import cycles_left
from daq.rules.procedure import BASELINE, NextStep
from daq.rules.timeline import Timeline
from daq.services.inspection import instructions
from daq.store.kinds import Action, EventType
from daq.text.message import Message

TIME_TO_SETTLE = timedelta(hours=6)  # an oven with no cooler comes down slowly
_TIME_TO_BEGIN = timedelta(days=1)  # for work that no specimen is waiting on


def overdue_step(timeline: Timeline, bench: Bench, group: Group, now: datetime) -> Message | None:
    """Names the group's step that the operator should have done long ago, if there is one."""
    step = procedure.next_step(timeline, group)
    allowed = bench.alarms.overdue_after
    if step is None or step.due_at is None or step.action is Action.OPEN:
        return None
    since = step.due_at
    if step.action is Action.CONDITION:
        allowed = max(allowed, _TIME_TO_BEGIN)
    elif step.needs_chamber and step.inspection == BASELINE:
        # Waiting for its turn in the chamber is nobody's fault, and the group before it has its own deadlines.
        if procedure.phase_for(timeline, group.chamber, group) is None:
            return None
        settled_by = timeline.turn_since[group.chamber] + TIME_TO_SETTLE
        ready = procedure.chamber_is_ready(timeline, group)
        since = max(since, min(timeline.phases[group.chamber].at, settled_by) if ready else settled_by)
    if now - since < allowed:
        return None
    stage = descriptions.inspection_name(step.inspection)
    return Message("alarm.overdue", group=group.name, stage=stage, task=instructions.to_do(step), since=step.due_at)


def stalled_opening(timeline: Timeline, bench: Bench, group: Group, now: datetime) -> Message | None:
    """Says what keeps the group's next inspection from opening, if it should have opened long ago."""
    step = procedure.next_step(timeline, group)
    if step is None or step.action is not Action.OPEN or step.inspection == BASELINE:
        return None
    chamber = procedure.current_chamber(timeline, group)
    if now - _last_progress_due(timeline, step, chamber) < bench.alarms.overdue_after:
        return None
    stage = descriptions.inspection_name(step.inspection)
    if step.waits_for_cycles and timeline.awaits_check_after_restore(chamber):
        return Message("alarm.waits-for-check", group=group.name, stage=stage, chamber=chamber)
    if step.waits_for_cycles:
        return Message("alarm.waits-for-cycles", group=group.name, stage=stage, chamber=chamber)
    if step.waits_for_link:
        return Message("alarm.waits-for-link", group=group.name, stage=stage, chamber=chamber)
    return Message("alarm.waits-for-runner", group=group.name, stage=stage)


def unready_chamber(timeline: Timeline, bench: Bench, name: str, now: datetime) -> Message | None:
    """Says that a chamber is taking too long to become stable or to go to standby, if it is."""
    if procedure.is_free(timeline, name) or procedure.is_shut_down(timeline, name) or name in timeline.faults:
        return None
    group = procedure.assigned_group(timeline, name)
    by_hand = bench.chambers[name].by_hand
    phase = procedure.phase_for(timeline, name, group)
    if phase in (EventType.STABLE, EventType.CYCLING) or (group and not group.cycle and timeline.present_stay(name)):
        return None  # with specimens inside, the out-of-tolerance alarm covers it
    stay = timeline.last_stay(name)
    left_at = stay.ended if stay else None
    since = max(filter(None, (timeline.started_at, timeline.unready_since.get(name), left_at)), default=now)
    if now - since < (_TIME_TO_BEGIN if by_hand else TIME_TO_SETTLE + timeline.plan.stability.stable_for):
        return None
    if group is None:
        advice = Message("alarm.advice-switch-off") if by_hand else Message("alarm.advice-panel")
        return Message("alarm.waits-for-standby", since=since, chamber=name, advice=advice)
    tolerance_k = timeline.plan.stability.tolerance_k
    advice = Message("alarm.advice-set") if by_hand else Message("alarm.advice-hunting")
    return Message(
        "alarm.waits-for-stability", group=group.name, since=since, chamber=name, tolerance_k=tolerance_k, advice=advice
    )


def _last_progress_due(timeline: Timeline, step: NextStep, chamber: str) -> datetime:
    """Gives when the inspection was due; for a cycling group, when its next cycle or parking should have ended."""
    assert step.due_at
    if step.group.cycle is None:
        return max(step.due_at, timeline.amended_at.get(step.group.name, step.due_at))
    stay = timeline.stays[step.group.name][-1]
    phase = timeline.phases.get(chamber)
    moved_at = [stay.began, *(cycle.at for cycle in stay.cycles[-1:])]
    if phase and phase.event_type is EventType.CYCLING:
        moved_at.append(phase.at)
    return max(moved_at) + (step.group.cycle.period if cycles_left(timeline, step.group, stay) else TIME_TO_SETTLE)
