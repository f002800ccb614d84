"""A hill climb over layouts. Its steps are counted and seeded, so every computer finds the same plans."""

import math
import random
from collections.abc import Callable, Sequence

from analysis.outlook import Outlook
from config.errors import InputError
from config.plan import Plan
from daq.services.planning.expectation import expected_guarded
from daq.services.planning.optimising.layouts import SPACINGS, Layout, Layouts
from daq.services.planning.optimising.means import LEAST_GAP_K
from daq.text.message import Message

_COUNTS = ("specimens", "inspections")
_NO_BOUND = 1e-3  # the share of the life that it is scored as
_OF_THE_BEST_REACH = 0.8
_TRIES_A_STEP = 8  # many moves are refused, or have been scored already
_FIRST_CLIMBS = 0.2  # of the steps, for each of the best starts with and without a reference group
_WEIGHT_STEP = 1.5


def score(plan: Plan, outlooks: Sequence[Outlook], material: str) -> float:
    """Gives the geometric mean of the guarded bounds on these rubbers, so that none of them can be given up."""
    ratios = [max(expected_guarded(outlook, plan, material), _NO_BOUND) for outlook in outlooks]
    return math.prod(ratios) ** (1 / len(ratios))


class Search:
    """Scores layouts, one small change at a time."""

    def __init__(self, layouts: Layouts, score_of: Callable[[Plan], float]) -> None:
        self._layouts = layouts
        self._score_of = score_of
        self._random = random.Random(0)
        self._scores: dict[Layout, float] = {}
        self._least_reach = 0.0

    def ranked_plans(self, steps: int) -> list[Plan]:
        """Gives every plan that was scored, the best first. Raises InputError if the means allow none."""
        starts = self._starts()
        # Some group must reach the limit, or else come nearly as close as it can.
        plans = filter(None, map(self._layouts.plan_of, starts))
        self._least_reach = min(1.0, _OF_THE_BEST_REACH * max(map(self._layouts.reach, plans)))
        best_of_its_kind = {each[-1].temperature_c is None: each for each in sorted(starts, key=self._score)}
        climbed = [self._climb(start, round(_FIRST_CLIMBS * steps)) for start in best_of_its_kind.values()]
        self._climb(max(climbed, key=self._score), steps - len(self._scores))
        ranked = sorted((each for each in self._scores if self._scores[each]), key=self._score, reverse=True)
        return list(filter(None, map(self._layouts.plan_of, ranked)))

    def _starts(self) -> list[Layout]:
        leanest = list(self._layouts.starting_points())
        affordable = list(filter(self._layouts.is_affordable, leanest))
        if not affordable:
            specimens, hours = min(map(self._layouts.needs, leanest))
            raise InputError(Message("optimise.too-poor", specimens=specimens, hours=math.ceil(hours * 10) / 10))
        starts = [each for each in (*map(self._filled_evenly, affordable), *affordable) if self._layouts.plan_of(each)]
        if not starts:
            raise InputError(Message("optimise.no-room"))
        return starts

    def _climb(self, layout: Layout, steps: int) -> Layout:
        enough = len(self._scores) + steps
        for _ in range(steps * _TRIES_A_STEP):
            if len(self._scores) >= enough:
                break
            moved = self._moved(layout)
            if self._score(moved) > self._score(layout):
                layout = moved
        return layout

    def _score(self, layout: Layout) -> float:
        if layout not in self._scores:
            plan = self._layouts.plan_of(layout) if self._layouts.is_affordable(layout) else None
            if plan is None or self._layouts.reach(plan) < self._least_reach:
                return 0.0
            self._scores[layout] = self._score_of(plan)
        return self._scores[layout]

    def _moved(self, layout: Layout) -> Layout:
        choose = self._random.choice
        place = self._random.randrange(len(layout))
        own = layout[place]
        move = choose(("count", "count", "count", "temperature", "all temperatures", "spacing", "weight"))
        if move == "count":
            return self._traded(layout, place, choose(_COUNTS))
        if move == "spacing":
            return (*layout[:place], own._replace(spacing=choose(SPACINGS)), *layout[place + 1 :])
        if move == "weight":
            weight = own.weight * _WEIGHT_STEP ** choose((-1, 1))
            reweighed = (*layout[:place], own._replace(weight=weight), *layout[place + 1 :])
            return layout if self._layouts.plan_of(reweighed) == self._layouts.plan_of(layout) else reweighed
        return _shifted(
            layout, own.temperature_c, choose((-LEAST_GAP_K, LEAST_GAP_K)), and_cooler=move != "temperature"
        )

    def _traded(self, layout: Layout, place: int, count: str) -> Layout:
        """Gives one group more of something, pays for it from other counts, and spends what is then left."""
        layout = _with_more(layout, place, count, self._random.choice((1, 1, 2)))
        others = [(at, name) for at in range(len(layout)) for name in _COUNTS if (at, name) != (place, count)]
        self._random.shuffle(others)
        fewest = {"specimens": self._layouts.fewest_specimens, "inspections": self._layouts.fewest_inspections}
        for at, name in others * 2:
            if not self._layouts.is_affordable(layout) and getattr(layout[at], name) > fewest[name]:
                layout = _with_more(layout, at, name, -1)
        return self._filled(layout, others[::-1])

    def _filled_evenly(self, layout: Layout) -> Layout:
        return self._filled(layout, [(at, name) for name in _COUNTS for at in reversed(range(len(layout)))])

    def _filled(self, layout: Layout, counts: Sequence[tuple[int, str]]) -> Layout:
        """Raises these counts in turn, for as long as the means allow."""
        before = None
        while layout != before:
            before = layout
            for place, count in counts:
                if self._layouts.is_affordable(more := _with_more(layout, place, count, 1)):
                    layout = more
        return layout


def _with_more(layout: Layout, place: int, count: str, more: int) -> Layout:
    own = layout[place]
    return (*layout[:place], own._replace(**{count: getattr(own, count) + more}), *layout[place + 1 :])


def _shifted(layout: Layout, from_c: float | None, by_k: float, *, and_cooler: bool) -> Layout:
    """Moves the groups at one temperature together. A move on to another's temperature is no move."""
    if from_c is None or (not and_cooler and any(each.temperature_c == from_c + by_k for each in layout)):
        return layout
    shifted = tuple(
        each._replace(temperature_c=each.temperature_c + by_k)
        if each.temperature_c == from_c
        or (and_cooler and each.temperature_c is not None and each.temperature_c < from_c)
        else each
        for each in layout
    )
    merged = len({each.temperature_c for each in shifted}) < len({each.temperature_c for each in layout})
    return layout if merged else shifted
