"""What a reference group would gain for a plan that has none."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta

from config.group import Group
from config.plan import Plan
from daq.services.planning.assumptions import Assumptions
from daq.services.planning.changes import reference_group_for
from daq.services.planning.expectation import assumed_outlook, expected_guarded, without_dropped_groups
from daq.services.planning.thinning import thinned

_SEED = 1
_WORTH_ADDING = 1.1


@dataclass(frozen=True)
class ReferenceGain:
    """A reference group, and how many times as long it would make the guarded bound."""

    group: Group
    factor: float

    @property
    def is_worthwhile(self) -> bool:
        return self.factor >= _WORTH_ADDING


def reference_gain(plan: Plan, assume: Callable[[Plan], Assumptions], time_left: timedelta) -> ReferenceGain | None:
    """Gives None if the plan gives no bound on the assumed rubber. It fits one run, so it is quick."""
    room = reference_group_for(plan, time_left)
    without = thinned(without_dropped_groups(plan))
    assumed = assume(without)
    most = max(group.specimens or without.specimens.number for group in without.groups)
    with_room = without.with_group(room.model_copy(update={"specimens": min(plan.specimens.number, most)}))
    outlook = assumed_outlook(assumed, without, _SEED) if assumed.true_life_years else None
    if outlook is None:
        return None
    before, after = (expected_guarded(outlook, each, assumed.material) for each in (without, with_room))
    return ReferenceGain(room, after / before) if before and after else None
