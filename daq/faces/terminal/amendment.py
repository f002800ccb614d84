"""What an amendment has changed, in words."""

from collections.abc import Iterator
from datetime import timedelta

from daq.rules import descriptions, procedure
from daq.rules.compounds import unlike_compounds_notice
from daq.rules.timeline import Timeline
from daq.services.campaign.campaign import Campaign
from daq.services.corrections.amend import ages_of
from daq.store.kinds import Action, AmendmentType, EventType
from daq.store.records import Amendment, Event, Reading, Record, Retraction, Step
from daq.text import formats

_WORTH_SAYING = timedelta(minutes=2)
_TIME_TO_AMEND = timedelta(seconds=5)  # of real time, in which a fast simulated clock goes far


def amendment_lines(campaign: Campaign, made: list[Record], ages_before: dict[str, timedelta]) -> Iterator[str]:
    """Yields a line for each record made, and for each group whose ageing time has changed."""
    timeline = campaign.timeline()
    retractions = [record for record in made if isinstance(record, Retraction)]
    for record in made:
        if isinstance(record, Amendment):
            yield f"On record: {descriptions.describe_amendment(record)}."
            if (record.facts or {}).get("happening") == EventType.FINISHED:
                yield "Start `sealbench run` again."
            if record.change is AmendmentType.ADD_GROUP:
                yield from _about_a_new_group(timeline, record.group_name)
        elif isinstance(record, Retraction) and len(retractions) == 1:
            (reading,) = campaign.store.where(Reading, Reading.id == record.reading_id)
            yield f"On record: {descriptions.reading_name(reading)} is taken back."
        elif isinstance(record, Event) and record.event_type is EventType.AGEING_UNCERTAIN:
            yield f"Check the ageing time. {descriptions.describe_record(record)}."
    if any((each.facts or {}).get("action") == Action.TAKE_OVER for each in made if isinstance(each, Amendment)):
        yield "The chambers now count as empty. If specimens are in them, import again before the runner sets any anew."
    if len(retractions) > 1:
        yield f"On record: {len(retractions):,} readings are taken back."
    taken_over = {each.group_name for each in made if isinstance(each, Step)}
    least = max(_WORTH_SAYING, _TIME_TO_AMEND * campaign.clock.speed)
    for name, age in ages_of(campaign).items():
        if name not in taken_over and abs(age - ages_before.get(name, age)) > least:
            change = f"{formats.span(age)}, not {formats.span(ages_before[name])}"
            if timeline.plan.group(name).reference:
                yield f"In the estimate, the time of group {name} now counts as {change}."
            else:
                yield f"Group {name} has now aged {change}."
            if age < ages_before[name]:
                yield from _way_back_from_a_merge(timeline, name)


def _about_a_new_group(timeline: Timeline, name: str) -> Iterator[str]:
    plan = timeline.plan
    group = plan.group(name)
    names = plan.specimens_of(group)
    if len(names) == 1:
        yield f"It has one new specimen: {names[0]}."
    else:
        yield f"It has {len(names)} new specimens: {names[0]} to {names[-1]}."
    if before := [each.name for each in procedure.predecessors_still_in(timeline, group)]:
        yield f"It waits for its turn in that chamber, after {', '.join(before)}."
    else:
        yield "The console will ask for their baseline."
    if notice := unlike_compounds_notice(plan):
        yield str(notice)


def _way_back_from_a_merge(timeline: Timeline, name: str) -> Iterator[str]:
    inspection, action = timeline.last_step(name)
    merges = [each for each in timeline.amendments if each.change is AmendmentType.MERGE and each.group_name == name]
    if action is Action.PUT_AWAY and merges and merges[-1].inspection == inspection + 1:
        yield (
            f"It was put away since it seemed to have reached {merges[-1].name}. If it is to age further, run: "
            f'sealbench amend undo --entry S{timeline.steps[name, inspection, action].id} --why "..."'
        )
