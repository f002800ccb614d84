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
from daq.text import formats

TIME_TO_SETTLE = timedelta(hours=6)  # an oven with no cooler comes down slowly
_TIME_TO_BEGIN = timedelta(days=1)  # for work that no specimen is waiting on


def overdue_step(timeline: Timeline, bench: Bench, group: Group, now: datetime) -> str | None:
    """What the operator should have done long ago."""
    step = procedure.next_step(timeline, group)
    patience = bench.alarms.overdue_after
    if step is None or step.due_at is None or step.action is Action.OPEN:
        return None
    since = step.due_at
    if step.action is Action.CONDITION:
        patience = max(patience, _TIME_TO_BEGIN)
    elif step.needs_chamber and step.inspection == BASELINE:
        # Waiting for its turn in the chamber is nobody's fault, and the group before it has its own deadlines.
        if procedure.phase_for(timeline, group.chamber, group) is None:
            return None
        settled_by = timeline.turn_since[group.chamber] + TIME_TO_SETTLE
        ready = procedure.chamber_is_ready(timeline, group)
        since = max(since, min(timeline.phases[group.chamber].at, settled_by) if ready else settled_by)
    if now - since < patience:
        return None
    stage = f"Group {group.name}, {descriptions.inspection_name(step.inspection)}"
    return f'{stage}: "{instructions.to_do(step)}" has waited since {formats.local_time(step.due_at)}.'


def stalled_opening(timeline: Timeline, bench: Bench, group: Group, now: datetime) -> str | None:
    """What keeps the group's next inspection from opening, long after it should have."""
    step = procedure.next_step(timeline, group)
    if step is None or step.action is not Action.OPEN or step.inspection == BASELINE:
        return None
    chamber = procedure.current_chamber(timeline, group)
    if now - _last_progress_due(timeline, step, chamber) < bench.alarms.overdue_after:
        return None
    if step.waits_for_cycles and timeline.awaits_check_after_restore(chamber):
        what = f'someone to check the restored count of cycles in chamber "{chamber}", and acknowledge that alarm'
    elif step.waits_for_cycles:
        what = f'chamber "{chamber}" to run its cycles and park, which it should have gone on with long ago'
    elif step.waits_for_link:
        what = f'chamber "{chamber}" to answer. To go on without it, run: sealbench amend add "{group.name}" now'
    else:
        what = "the runner, which should have opened it. See the log in the campaign's folder"
    return f"Group {group.name}, {descriptions.inspection_name(step.inspection)} waits for {what}."


def unready_chamber(timeline: Timeline, bench: Bench, name: str, now: datetime) -> str | None:
    """For a chamber that does not become stable, or does not go to standby."""
    if procedure.is_free(timeline, name) or procedure.is_shut_down(timeline, name) or name in timeline.faults:
        return None
    group = procedure.assigned_group(timeline, name)
    by_hand = bench.chambers[name].by_hand
    phase = procedure.phase_for(timeline, name, group)
    if phase in (EventType.STABLE, EventType.CYCLING) or (group and not group.cycle and timeline.present_stay(name)):
        return None  # with specimens inside, it is out of tolerance that tells
    left_at = stay.ended if (stay := timeline.last_stay(name)) else None
    since = max(filter(None, (timeline.started_at, timeline.unready_since.get(name), left_at)), default=now)
    if now - since < (_TIME_TO_BEGIN if by_hand else TIME_TO_SETTLE + timeline.plan.stability.stable_for):
        return None
    waits = f"has waited since {formats.local_time(since)} for"
    if group is None:
        cure = "Switch it off, and say so at the console." if by_hand else "Look at its panel."
        return f'The campaign {waits} chamber "{name}" to go to standby. {cure}'
    tolerance_k = timeline.plan.stability.tolerance_k
    cure = "Set it, and say so at the console." if by_hand else "See whether it hunts or cannot get there."
    return f'Group {group.name} {waits} chamber "{name}" to stay within {tolerance_k:g} K of its setpoint. {cure}'


def _last_progress_due(timeline: Timeline, step: NextStep, chamber: str) -> datetime:
    """When it should have opened; for a cycling group, when its next cycle or its parking should have ended."""
    assert step.due_at
    if step.group.cycle is None:
        return max(step.due_at, timeline.amended_at.get(step.group.name, step.due_at))
    stay = timeline.stays[step.group.name][-1]
    phase = timeline.phases.get(chamber)
    moved_at = [stay.began, *(cycle.at for cycle in stay.cycles[-1:])]
    if phase and phase.event_type is EventType.CYCLING:
        moved_at.append(phase.at)
    return max(moved_at) + (step.group.cycle.period if cycles_left(timeline, step.group, stay) else TIME_TO_SETTLE)
