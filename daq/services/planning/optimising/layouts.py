"""The plans that the search may try, and the safeguards that keep it from leaning on the model."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import cache
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from analysis.outlook import Outlook
from config.group import Group
from config.plan import Plan
from daq.rules.design import design_errors
from daq.rules.forecast import TIME_TO_HANDLE
from daq.services.planning.changes import Cost, cost_of, unused_name, with_inspections
from daq.services.planning.expectation import DAY, PAST_THE_LIMIT
from daq.services.planning.optimising.means import FEWEST_TEMPERATURES, LEAST_GAP_K, Means, Oven

SPACINGS = (1.5, 2.0, 3.0)
MOST_VALUES = 3000  # specimens times inspections times limits

_USUAL_TEMPERATURES = 4
_MOST_TEMPERATURES = 6
_MOST_INSPECTIONS = 8
_MOST_SPECIMENS = 50
_WIDEST_GAP = 2.0  # times the narrowest between two temperatures
_SHORTEST_D = 2.0
_SOONEST_D = 1 / 6


class Allotment(NamedTuple):
    """What one group is given."""

    temperature_c: float | None  # None: a reference group
    humidity: float | None
    specimens: int
    inspections: int
    spacing: float  # the k-th of n inspections is at (k/n) to this power of the last
    weight: float = 1.0  # its claim on the days of an oven in which groups take turns


Layout = tuple[Allotment, ...]


class Layouts:
    """Turns layouts into plans, before they are fitted into working hours."""

    def __init__(self, plan: Plan, means: Means, outlook: Outlook) -> None:
        self._plan = plan
        self._means = means
        self._days_to_limit = cache(outlook.days_to_limit)
        self._cost_of = cache(self._cost_of_one_group)
        number = min(group.specimens or plan.specimens.number for group in plan.groups)
        self.fewest_specimens = 3 if number > 3 else min(number, 2)
        self.fewest_inspections = 4 if median_low(len(group.inspections) for group in plan.groups) > 3 else 3
        self._farthest = max(PAST_THE_LIMIT, self.reach(plan))

    def starting_points(self) -> Iterator[Layout]:
        """Gives the leanest layout for each number of temperatures, each span, and with or without a reference."""
        lean = Allotment(None, None, self.fewest_specimens, self.fewest_inspections, SPACINGS[1])
        room = lean._replace(spacing=SPACINGS[-1])
        for conditions in self._conditions():
            ovens = tuple(
                lean._replace(temperature_c=celsius, humidity=humidity, weight=2.0**-place)
                for place, (celsius, humidity) in enumerate(conditions)
            )
            yield ovens
            yield (*ovens, room)

    def is_affordable(self, layout: Layout) -> bool:
        """Whether its counts are within the means, and none is too small or too large."""
        if not all(
            self.fewest_specimens <= each.specimens <= _MOST_SPECIMENS
            and self.fewest_inspections <= each.inspections <= _MOST_INSPECTIONS
            for each in layout
        ):
            return False
        limits = sum(len(self._plan.limits_of(material)) for material in self._plan.materials)
        if limits * sum(each.specimens * each.inspections for each in layout) > MOST_VALUES:
            return False
        return self._means.pays_for(*self.needs(layout))

    def needs(self, layout: Layout) -> tuple[int, float]:
        """Gives the specimens and the hands-on hours that it takes."""
        costs = [self._cost(each) for each in layout]
        # A group that waits for its turn is put in at a visit of its own.
        waiting = max(sum(each.temperature_c is not None for each in layout) - len(self._means.ovens), 0)
        hours = sum(each.hands_on_hours for each in costs) + waiting * TIME_TO_HANDLE / timedelta(hours=1)
        return sum(each.specimens for each in costs), hours

    def plan_of(self, layout: Layout) -> Plan | None:
        """Gives None if the temperatures are badly spread, or the ovens or the days do not suffice."""
        heated = sorted((each for each in layout if each.temperature_c is not None), key=lambda each: each[:2])
        queues = self._queues(heated) if _well_spread([each.temperature_c or 0.0 for each in heated]) else None
        if queues is None:
            return None
        groups: list[Group] = []
        for chamber, queue in queues.items():
            # The hottest goes first, so that the long, cool turn can take up whatever days are left.
            for each, last_d in reversed(list(zip(queue, self._lengths_d(queue), strict=True))):
                groups.append(self._group(each, chamber, last_d, groups))
        for each in (each for each in layout if each.temperature_c is None):
            groups.append(self._group(each, None, self._means.days - self._overhead_d(each), groups))
        if any(group.inspections[-1] < _SHORTEST_D * DAY for group in groups):
            return None
        plan = self._plan.model_copy(update={"groups": tuple(groups)})
        return None if design_errors(plan) else plan

    def reach(self, plan: Plan) -> float:
        """Gives the most that any group ages, as a multiple of its time to the limit."""
        return max(
            g.inspections[-1] / DAY / self._days_to_limit(g.high_c, g.humidity_percent) for g in plan.oven_groups
        )

    def _conditions(self) -> Iterator[list[tuple[float, float | None]]]:
        means = self._means
        if self._plan.is_humid:  # the pattern of the plan's conditions is what separates humidity from temperature
            planned = sorted({(group.high_c, group.humidity) for group in self._plan.oven_groups})
            levels = sorted({celsius for celsius, _ in planned})
            yield planned
            moved = dict(zip(levels, _evenly(means.coolest_c, means.hottest_c, len(levels)), strict=True))
            yield [(moved[celsius], humidity) for celsius, humidity in planned]
            return
        own = {group.high_c for group in self._plan.oven_groups}
        room_for = int((means.hottest_c - means.coolest_c) // LEAST_GAP_K) + 1
        takes_turns = len(self._plan.queues) < len(own) or len(means.ovens) < FEWEST_TEMPERATURES
        in_turns = _USUAL_TEMPERATURES if len(own) >= _USUAL_TEMPERATURES else FEWEST_TEMPERATURES
        most = min(max(len(means.ovens), in_turns if takes_turns else 0), _MOST_TEMPERATURES, room_for)
        while most > FEWEST_TEMPERATURES and not self._can_pay_for(min(most, _USUAL_TEMPERATURES)):
            most -= 1
        for number in range(min(most, _USUAL_TEMPERATURES), most + 1):
            for coolest_c in dict.fromkeys([means.coolest_c, max(min(own), means.coolest_c)]):
                yield [(celsius, None) for celsius in _evenly(coolest_c, means.hottest_c, number)]

    def _can_pay_for(self, groups: int) -> bool:
        return self.is_affordable((Allotment(0.0, None, self.fewest_specimens, self.fewest_inspections, 1),) * groups)

    def _queues(self, coolest_first: Sequence[Allotment]) -> dict[str, list[Allotment]] | None:
        """Gives each group a free oven, sparing those that can go hotter, or else a turn in the least wanted one."""
        queues = defaultdict[str, list[Allotment]](list)

        def wanted(oven: Oven) -> tuple[float, float]:
            return sum(each.weight for each in queues.get(oven.name, ())), oven.max_c

        for each in coolest_first:
            suited = [oven for oven in self._means.ovens if oven.holds(each.temperature_c or 0.0)]
            if not suited:
                return None
            queues[min(suited, key=wanted).name].append(each)
        return queues

    def _lengths_d(self, queue: Sequence[Allotment]) -> list[float]:
        """Shares an oven's days by weight. What one group has no use for goes to the others."""
        left_d = self._means.days - sum(map(self._overhead_d, queue))
        useful_d = [max(self._farthest * self._to_limit_d(each), _SHORTEST_D) for each in queue]
        lengths_d = [0.0] * len(queue)
        weights = sum(each.weight for each in queue)
        for place in sorted(range(len(queue)), key=lambda place: useful_d[place] / queue[place].weight):
            lengths_d[place] = min(
                useful_d[place], max(left_d * queue[place].weight / weights, min(_SHORTEST_D, left_d))
            )
            left_d -= lengths_d[place]
            weights -= queue[place].weight
        return lengths_d

    def _to_limit_d(self, each: Allotment) -> float:
        return self._days_to_limit(each.temperature_c or 0.0, each.humidity and round(100 * each.humidity, 6))

    def _group(self, each: Allotment, chamber: str | None, last_d: float, others: Sequence[Group]) -> Group:
        numbers = range(1, each.inspections + 1)
        ages = [DAY * max(last_d * (k / each.inspections) ** each.spacing, k * _SOONEST_D) for k in numbers]
        if chamber is None:
            group = self._plan.new_reference_group(ages)
        else:
            name = f"{each.temperature_c:.4g}C" + (f"-{100 * each.humidity:g}" if each.humidity else "")
            group = Group.model_construct(
                name=name, chamber=chamber, temperature=each.temperature_c, humidity=each.humidity
            )
        name = unused_name(group.name, [other.name for other in others])
        own = None if each.specimens == self._plan.specimens.number else each.specimens
        return with_inspections(group.model_copy(update={"name": name, "specimens": own}), ages)

    def _overhead_d(self, each: Allotment) -> float:
        """Gives the days that a group spends on the bench, at its baseline and its inspections."""
        return self._cost(each).days

    def _cost(self, each: Allotment) -> Cost:
        return self._cost_of(each.temperature_c is None, each.specimens, each.inspections)

    def _cost_of_one_group(self, is_reference: bool, specimens: int, inspections: int) -> Cost:
        """Its `days` leave out the ageing."""
        model = self._plan.new_reference_group([]) if is_reference else self._plan.oven_groups[0]
        year = timedelta(days=365)  # so that no inspection runs into the next
        group = with_inspections(
            model.model_copy(update={"specimens": specimens}), (year * (k + 1) for k in range(inspections))
        )
        cost = cost_of(self._plan.model_copy(update={"groups": (group,)}))
        return Cost(cost.days - group.inspections[-1] / DAY, cost.hands_on_hours, cost.specimens, cost.chambers)


def _evenly(coolest_c: float, hottest_c: float, number: int) -> list[float]:
    """Gives temperatures from the coolest to the hottest, in round steps down from the hottest."""
    span_k = hottest_c - coolest_c
    between = (LEAST_GAP_K * round(span_k * place / (number - 1) / LEAST_GAP_K) for place in range(number - 1))
    return sorted([coolest_c, *(hottest_c - below_k for below_k in between)])


def _well_spread(temperatures_c: Sequence[float]) -> bool:
    """Two clusters would pin a straight line best, and show nothing between them."""
    gaps_k = [hotter - cooler for cooler, hotter in pairwise(sorted(set(temperatures_c)))]
    if len(gaps_k) < FEWEST_TEMPERATURES - 1:
        return False
    return min(gaps_k) >= LEAST_GAP_K and max(gaps_k) <= _WIDEST_GAP * min(gaps_k)
