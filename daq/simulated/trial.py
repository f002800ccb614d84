"""One simulated campaign without its instruments: the simulator's seals, ovens and gauges, and the real estimate."""

import math
import random
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta

from analysis import Estimate
from config.group import Group
from config.plan import Plan
from config.properties import FORCE, THICKNESS, Property
from daq.rules.forecast import ANY_START, forecast
from daq.rules.results import MeasurementKey, average
from daq.rules.timeline import Timeline
from daq.services.estimation import life
from daq.services.estimation.comparing import MaterialData
from daq.services.estimation.findings import Findings
from simulators.lab import Lab, LabState
from simulators.physics.chamber import ChamberModel
from simulators.physics.materials import Bend, Decay, Rubbers, rubbers_for
from simulators.physics.seals import Fixture, SimulatedSpecimen, decays_of, true_life_years

_KJ_PER_MOL_PER_EV = 96.485332
_MOST_RESCALINGS = 40
_SEASONS_SHORTENED = 100


@dataclass(frozen=True)
class SimulatedRubber:
    """The rubbers and the ovens that a rehearsal assumes, and the trials on them."""

    plan: Plan
    rubbers: Rubbers
    oven_error_k: float  # each oven is off its setting by up to this much

    @property
    def true_lives_years(self) -> dict[str, float]:
        return {name: true_life_years(self.plan, rubber, name) for name, rubber in self.rubbers.items()}

    @property
    def material(self) -> str:
        lives = self.true_lives_years
        return min(lives, key=lives.__getitem__)

    @property
    def true_life_years(self) -> float:
        return min(self.true_lives_years.values())

    @property
    def scatter(self) -> float:
        return self._first_decay.scatter

    @property
    def humidity_exponent(self) -> float:
        return self._first_decay.humidity_exponent

    @property
    def bend(self) -> Bend | None:
        bend = self._first_decay.bend
        return bend if bend and bend[0] != 1 else None

    @property
    def relaxation(self) -> float:
        return max(self._decay(name).relaxation for name in self.plan.limits_of(self.material))

    def energy_kj_per_mol(self, limit_name: str) -> float:
        return self._decay(limit_name).energy_ev * _KJ_PER_MOL_PER_EV

    def alpha(self, limit_name: str) -> float:
        return self._decay(limit_name).shape

    def trial(self, plan: Plan) -> Callable[[int, int], Estimate]:
        return Trial(plan, self).run

    def pilot(self, plan: Plan, seed: int) -> MaterialData:
        trial = Trial(plan, replace(self, oven_error_k=0.0))
        return life.data_of(trial.timeline, trial.values(seed, 0), self.material)

    def varied(self, pace: float, energy: float) -> "SimulatedRubber":
        return self._anchored(
            lambda _, decay: replace(decay, scale_d=decay.scale_d / pace, energy_ev=decay.energy_ev * energy)
        )

    def bent(self, bend: Bend | None, relaxation: float) -> "SimulatedRubber":
        return self._anchored(
            lambda name, decay: replace(decay, bend=bend, relaxation=relaxation if name in (THICKNESS, FORCE) else 0.0)
        )

    def _anchored(self, change: Callable[[str, Decay], Decay]) -> "SimulatedRubber":
        """Makes a change about the plan's hottest oven, so that a new slope leaves the pace there as it was."""
        hottest_c = max(group.high_c for group in self.plan.groups)

        def changed(name: str, decay: Decay) -> Decay:
            return change(name, replace(decay, reference_c=hottest_c, scale_d=1 / decay.wear_per_day(hottest_c)))

        return replace(self, rubbers=_changed(self.rubbers, changed))

    @property
    def _first_decay(self) -> Decay:
        return self._decay(next(iter(self.plan.limits_of(self.material))))

    def _decay(self, limit_name: str) -> Decay:
        return self.rubbers[self.material][self.plan.limited_property(limit_name).name]


def assume(
    plan: Plan,
    *,
    life_years: float | None = None,
    energy_kj_per_mol: float | None = None,
    scatter: float | None = None,
    oven_error_k: float | None = None,
    bend: Bend | None = None,
    relaxation: float | None = None,
) -> SimulatedRubber:
    """Takes what is not given from `demo`. The pace in the hottest oven is kept, unless a life is given.

    `bend` is a second process, as its energy over the first one's and the °C at which their rates are equal; a ratio
    of 1 is a straight line. `relaxation` is the share of thickness and force that each tenfold of time takes.
    """
    hottest_c = max(group.high_c for group in plan.groups)

    def as_given(quantity: str, decay: Decay) -> Decay:
        if energy_kj_per_mol is not None or bend:
            scale_d = 1 / decay.wear_per_day(hottest_c)
            energy_ev = decay.energy_ev if energy_kj_per_mol is None else energy_kj_per_mol / _KJ_PER_MOL_PER_EV
            decay = replace(decay, energy_ev=energy_ev, bend=bend or decay.bend, reference_c=hottest_c, scale_d=scale_d)
        if relaxation is not None and quantity in (THICKNESS, FORCE):
            decay = replace(decay, relaxation=relaxation)
        return decay if scatter is None else replace(decay, scatter=scatter)

    error_k = plan.stability.tolerance_k if oven_error_k is None else oven_error_k
    assumed = SimulatedRubber(plan, _changed(rubbers_for(plan), as_given), error_k)
    return assumed if life_years is None else _lasting(assumed, life_years)


def _lasting(assumed: SimulatedRubber, life_years: float) -> SimulatedRubber:
    """Slows or speeds the wear to give this life. Relaxation keeps its own pace, so one step may fall short."""
    for _ in range(_MOST_RESCALINGS):
        own_years = assumed.true_life_years
        if not own_years or math.isclose(own_years, life_years):
            break
        assumed = replace(assumed, rubbers=_slowed(assumed.rubbers, life_years / own_years))
    return assumed


def _slowed(rubbers: Rubbers, factor: float) -> Rubbers:
    return _changed(rubbers, lambda _, decay: replace(decay, scale_d=decay.scale_d * factor))


def _changed(rubbers: Rubbers, change: Callable[[str, Decay], Decay]) -> Rubbers:
    return {name: {key: change(key, decay) for key, decay in rubber.items()} for name, rubber in rubbers.items()}


def _stored_from_any_season(plan: Plan) -> Plan:
    """The true life is for the year's mean pace. So is the estimate, once the seasons come round quickly."""
    if not plan.storage.seasons:
        return plan
    seasons = tuple(s.model_copy(update={"duration": s.duration / _SEASONS_SHORTENED}) for s in plan.storage.seasons)
    return plan.model_copy(update={"storage": plan.storage.model_copy(update={"seasons": seasons})})


class Trial:
    """Plays a plan once at a time, on simulated specimens.

    Every draw is tied to a chamber's or a specimen's name, so that two plans meet the same luck where they overlap.
    """

    def __init__(self, plan: Plan, assumptions: SimulatedRubber) -> None:
        self._plan = plan
        self._assumptions = assumptions
        self.timeline = Timeline(_stored_from_any_season(plan))
        forecast(self.timeline, ANY_START)
        lab = Lab(plan, LabState.new(plan, 0, ANY_START), speed=0)
        self._gauges = {**lab.gauges, FORCE: next(iter(lab.load_cells.values()), lab.gauges[FORCE])}

    def run(self, seed: int, number: int) -> Estimate:
        """Gives the estimate of the material with the lowest bound."""
        return Findings(self.estimates(seed, number)).estimate

    def estimates(self, seed: int, number: int) -> dict[str, Estimate]:
        values = self.values(seed, number)
        return {name: life.data_of(self.timeline, values, name).estimate() for name in self._plan.materials}

    def values(self, seed: int, number: int) -> dict[MeasurementKey, float]:
        """Gives all that is measured. Each odd run mirrors the last one's chamber errors, to steady a median."""
        plan = self._plan
        sign = (-1) ** number
        values = dict[MeasurementKey, float]()
        for group in plan.groups:
            errors = random.Random(f"{seed} {number // 2} oven {group.chamber}")
            offset_k = sign * self._assumptions.oven_error_k * errors.uniform(-1, 1)
            offset_percent = sign * 100 * plan.stability.humidity_tolerance * errors.uniform(-1, 1)
            humidity_percent = group.humidity_percent and max(group.humidity_percent + offset_percent, 0.1)
            fixtures = self._aged(group, group.high_c + offset_k, humidity_percent)
            values |= self._measured(group, fixtures, f"{seed} {number}")
        return values

    def _aged(self, group: Group, high_c: float, humidity_percent: float | None) -> list[Fixture]:
        """Gives what the group has been through at its baseline and at each inspection."""
        plan = self._plan
        rubbers = self._assumptions.rubbers
        fixture = Fixture(group.chamber, clamped=True)
        if plan.rig:  # its seals are in the oven, and ageing, before their first force is read
            oven = ChamberModel(offset_k=high_c - group.high_c, setpoint_c=group.high_c)
            while abs(oven.sensor_c - group.high_c) > plan.stability.tolerance_k:
                for seconds, air_c in oven.advance(60):
                    fixture.expose(rubbers, seconds, air_c)
            waited = plan.stability.stable_for + plan.rig.settling
            fixture.expose(rubbers, waited.total_seconds(), high_c)
        states = [replace(fixture, wear=dict(fixture.wear))]
        aged = timedelta()
        for age in group.inspections:
            if group.cycle:
                for key, decay in decays_of(rubbers):
                    fixture.wear[key] = age / group.cycle.period * decay.wear_per_swing(high_c, group.cycle.swing_k)
                fixture.clamped_d = age / timedelta(days=1)
            else:
                fixture.expose(rubbers, (age - aged).total_seconds(), high_c, humidity_percent)
            states.append(replace(fixture, wear=dict(fixture.wear)))
            aged = age
        return states

    def _measured(self, group: Group, fixtures: list[Fixture], draw: str) -> dict[MeasurementKey, float]:
        plan = self._plan
        wanted = defaultdict[str, list[tuple[Property, int]]](list)
        for inspection in range(len(fixtures)):
            for name, measured in plan.measured_at(group, inspection):
                wanted[name].append((measured, inspection))
        values = {}
        order = list(plan.properties)
        for name, specimen in plan.specimens_in(group).items():
            rng = random.Random(f"{draw} seal {name}")
            simulated = SimulatedSpecimen(plan, self._assumptions.rubbers, specimen.material, rng)
            gauges = {key: replace(gauge, rng=rng) for key, gauge in self._gauges.items()}
            for measured, inspection in sorted(wanted[name], key=lambda each: order.index(each[0].name)):
                gauge = gauges[measured.gauge]
                shown = []
                for point in range(1, measured.points + 1):
                    gauge.true_value = simulated.true_value(
                        measured.name, 1 if plan.rig else point, fixtures[inspection]
                    )
                    shown.append(gauge.live())
                values[MeasurementKey(name, inspection, measured.name)] = average(plan, shown)
        return values
