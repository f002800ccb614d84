"""What a lab can spend on a plan: its ovens, days, specimens and hours."""

from dataclasses import asdict, dataclass
from datetime import UTC, datetime, time, timedelta
from itertools import count, islice
from typing import Any, NamedTuple

from config.bench import Bench
from config.errors import InputError
from config.hours import WorkingHours
from config.plan import Plan
from daq.rules.forecast import Appointment, forecast
from daq.rules.procedure import BASELINE
from daq.rules.timeline import Timeline
from daq.services.planning.changes import LONGEST_PLAN, coolest_oven_c, cost_of
from daq.services.planning.expectation import DAY
from daq.services.planning.staffing import Staffing
from daq.services.planning.start import read_deadline, read_start
from daq.text.message import Message

FEWEST_TEMPERATURES = 3
LEAST_GAP_K = 5.0

_ROUNDING = 1e-6


class Oven(NamedTuple):
    """An oven, and the temperatures that a plan may ask of it."""

    name: str
    min_c: float
    max_c: float

    def holds(self, temperature_c: float) -> bool:
        return self.min_c <= temperature_c <= self.max_c


@dataclass(frozen=True)
class Wishes:
    """What the user has set. The rest comes from the bench and the plan."""

    ovens: int | None = None
    coolest_c: float | None = None
    hottest_c: float | None = None
    start: str | None = None
    deadline: str | None = None
    specimens: int | None = None
    hands_on_hours: float | None = None


@dataclass(frozen=True)
class Means:
    """The most that an optimised plan may take."""

    ovens: tuple[Oven, ...]
    hours: WorkingHours
    start: datetime
    days: float
    specimens: int
    hands_on_hours: float

    @property
    def coolest_c(self) -> float:
        return min(oven.min_c for oven in self.ovens)

    @property
    def hottest_c(self) -> float:
        return max(oven.max_c for oven in self.ovens)

    @property
    def deadline(self) -> datetime:
        return self.start + self.days * DAY

    def pays_for(self, specimens: int, hands_on_hours: float) -> bool:
        return specimens <= self.specimens and hands_on_hours <= self.hands_on_hours + _ROUNDING

    def allow(self, plan: Plan) -> bool:
        """Whether the plan keeps to all but the working hours."""
        cost = cost_of(plan)
        ovens = {oven.name: oven for oven in self.ovens}
        held = all(g.chamber in ovens and ovens[g.chamber].holds(g.high_c) for g in plan.oven_groups)
        return held and cost.days <= self.days + _ROUNDING and self.pays_for(cost.specimens, cost.hands_on_hours)

    def to_dict(self) -> dict[str, Any]:
        return {
            "ovens": [oven._asdict() for oven in self.ovens],
            "working_hours": str(self.hours),
            "start": self.start.astimezone().isoformat(),
            **{key: value for key, value in asdict(self).items() if key in ("days", "specimens", "hands_on_hours")},
        }


def means_for(plan: Plan, bench: Bench | None, wishes: Wishes, now: datetime) -> Means:
    """Raises InputError for wishes that cannot be read, or that leave no room for a plan."""
    cost = cost_of(plan)
    hours = bench.working_hours if bench else WorkingHours()
    start = _start(plan, hours, wishes.start, now)
    length = cost.days * DAY if wishes.deadline is None else read_deadline(wishes.deadline, start, hours)
    means = Means(
        _ovens(plan, bench, wishes),
        hours,
        start,
        min(length, LONGEST_PLAN) / DAY,
        wishes.specimens or cost.specimens,
        wishes.hands_on_hours or cost.hands_on_hours,
    )
    needed_k = LEAST_GAP_K * (FEWEST_TEMPERATURES - 1)
    if not means.ovens or means.hottest_c - means.coolest_c < needed_k:
        raise InputError(Message("optimise.range-too-narrow", kelvins=needed_k))
    return means


def _ovens(plan: Plan, bench: Bench | None, wishes: Wishes) -> tuple[Oven, ...]:
    """Those that the plan uses come first. No wish takes one past the range that the bench gives it."""
    planned_c = [group.high_c for group in plan.oven_groups]
    hottest_c = max(planned_c) if wishes.hottest_c is None else wishes.hottest_c
    useful_c = coolest_oven_c(plan)
    coolest_c = max(
        useful_c, wishes.coolest_c if wishes.coolest_c is not None else useful_c if bench else min(planned_c)
    )
    if bench:
        names = [name for name in plan.queues if name in bench.chambers]
        # The others may have no control of humidity.
        names += [name for name in bench.chambers if name not in names and not (plan.is_humid and names)]
        tables = {name: bench.chambers[name] for name in names}
        ovens = [Oven(name, max(each.min_c, coolest_c), min(each.max_c, hottest_c)) for name, each in tables.items()]
    else:
        ovens = [Oven(name, coolest_c, hottest_c) for name in plan.queues]
    taken = {oven.name for oven in ovens} | set(bench.chambers if bench else ())
    ovens = [oven for oven in ovens if oven.min_c <= oven.max_c]
    number = wishes.ovens or len(ovens)
    further = (name for n in count(len(taken) + 1) if (name := f"oven-{n}") not in taken)
    ovens += [Oven(name, coolest_c, hottest_c) for name in islice(further, max(number - len(ovens), 0))]
    return tuple(ovens[:number])


def _start(plan: Plan, hours: WorkingHours, written: str | None, now: datetime) -> datetime:
    """Unless given, it is the first time from tomorrow on at which the first baselines fit into working hours."""
    tomorrow = datetime.combine(now.astimezone().date() + DAY, time()).astimezone(UTC)
    asked = None if written is None else read_start(written, now, hours)
    earliest = asked or tomorrow
    staffing = Staffing(_first_baselines(plan, earliest), hours)
    best = staffing.best_start(earliest, earliest)
    if best is None:
        raise InputError(Message("optimise.lab-shut", start=earliest))
    if asked and best.out_of_hours < sum(bool(each.out_of_hours) for each in staffing.bookings()):
        raise InputError(Message("optimise.bad-start", start=asked, better=f"{best.at.astimezone():%Y-%m-%d %H:%M}"))
    return asked or best.at


def _first_baselines(plan: Plan, start: datetime) -> list[Appointment]:
    calendar = forecast(Timeline(plan), start)
    return [each for each in calendar if each.inspection == BASELINE and each.begins - start < timedelta(minutes=1)]
