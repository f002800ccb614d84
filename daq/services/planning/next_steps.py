"""Which further inspection or group would help a campaign under way most."""

from dataclasses import dataclass
from typing import Any

from config.errors import InputError
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.measurements import Measurements
from daq.services.estimation import life
from daq.services.planning import changes
from daq.services.planning.assumptions import Assumptions
from daq.services.planning.expectation import (
    DAY,
    assumed_outlook,
    outlook_of,
    without_dropped_groups,
)
from daq.services.planning.prospects import Addition, Prospects
from daq.text.message import Message


@dataclass(frozen=True)
class NextSteps:
    """Carrying on as planned, beside the additions that would do better, the best first."""

    name: str
    simulated: bool
    material: str | None  # the one with the lowest bound, if there are several
    from_readings: bool  # else from the assumed rubber
    guarded_ratio: float  # 0 if the plan as it stands is not expected to give a bound
    days_left: float
    additions: list[Addition]

    def to_dict(self) -> dict[str, Any]:
        additions = [{**vars(each), "title": str(each.title)} for each in self.additions]
        figures = {key: vars(self)[key] for key in ("material", "from_readings", "guarded_ratio", "days_left")}
        return {**figures, "additions": additions}


def next_steps(campaign: Campaign, assumed: Assumptions, seed: int) -> NextSteps | None:
    """Weighs additions on the rubber that the readings show, or on the assumed one until they give a life.

    Gives None for a method that has no guarded bound.
    """
    timeline = campaign.timeline()
    plan = timeline.plan
    if not changes.has_a_guarded_bound(plan):
        return None
    values = Measurements(campaign.store, plan).values
    findings = life.findings_of(timeline, values)
    material = findings.governing_material
    outlook = outlook_of(life.data_of(timeline, values, material)) if findings.estimate.life_years else None
    from_readings = outlook is not None
    if outlook is None:
        material = assumed.material
        outlook = assumed_outlook(assumed, changes.well_spread(without_dropped_groups(plan)), seed)
    if outlook is None:
        raise InputError(Message("next-steps.no-rubber"))
    prospects = Prospects(timeline, campaign.bench, campaign.clock.now(), outlook, material)
    return NextSteps(
        plan.name,
        campaign.simulated,
        material if len(plan.materials) > 1 else None,
        from_readings,
        prospects.as_planned,
        prospects.time_left / DAY,
        prospects.additions(campaign.folder.path),
    )
