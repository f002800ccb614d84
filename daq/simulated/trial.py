"""One simulated campaign without its instruments: the simulator's seals, ovens and gauges, and the real estimate."""

import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta
from statistics import fmean

from analysis import Estimate, estimate_life
from config.group import Group
from config.plan import Plan
from daq.rules.forecast import ANY_START, forecast
from daq.rules.timeline import Timeline
from daq.services.campaign.measurements import MeasurementKey
from daq.services.estimation import life
from simulators.lab import Lab, LabState
from simulators.physics.chamber import ChamberModel
from simulators.physics.materials import Material, material_for
from simulators.physics.seals import Fixture, Specimen, true_life_years

_KJ_PER_MOL_PER_EV = 96.485332


@dataclass(frozen=True)
class SimulatedRubber:
    """The rubber and the ovens that a rehearsal assumes, and the trials on them."""

    material: Material
    oven_error_k: float  # each oven is off its setting by up to this much
    true_life_years: float

    @property
    def scatter(self) -> float:
        return self.material["thickness"].scatter

    def energy_kj_per_mol(self, limit_name: str) -> float:
        return self.material[life.QUANTITY_OF[limit_name]].energy_ev * _KJ_PER_MOL_PER_EV

    def alpha(self, limit_name: str) -> float:
        return self.material[life.QUANTITY_OF[limit_name]].shape

    def trial(self, plan: Plan) -> Callable[[int, int], Estimate]:
        return Trial(plan, self).run


def assume(
    plan: Plan,
    *,
    life_years: float | None = None,
    energy_kj_per_mol: float | None = None,
    scatter: float | None = None,
    oven_error_k: float | None = None,
) -> SimulatedRubber:
    """What is not given is as in `demo`. A new energy keeps the pace in the hottest oven, unless a life is given."""
    material = dict(material_for(plan))
    hottest_c = max(group.high_c for group in plan.groups)
    for quantity, decay in material.items():
        if energy_kj_per_mol is not None:
            scale_d = 1 / decay.wear_per_day(hottest_c)
            energy_ev = energy_kj_per_mol / _KJ_PER_MOL_PER_EV
            decay = replace(decay, energy_ev=energy_ev, reference_c=hottest_c, scale_d=scale_d)
        material[quantity] = decay if scatter is None else replace(decay, scatter=scatter)
    if life_years is not None and (own_years := true_life_years(plan, material)):
        material = {q: replace(each, scale_d=each.scale_d * life_years / own_years) for q, each in material.items()}
    error_k = plan.stability.tolerance_k if oven_error_k is None else oven_error_k
    return SimulatedRubber(material, error_k, true_life_years(plan, material))


class Trial:
    """Every draw is tied to a chamber's or specimen's name, so that two plans meet the same luck where they overlap."""

    def __init__(self, plan: Plan, assumptions: SimulatedRubber) -> None:
        self._plan = plan
        self._assumptions = assumptions
        self._timeline = Timeline(plan)
        forecast(self._timeline, ANY_START)
        lab = Lab(plan, LabState.new(plan, 0, ANY_START), speed=0)
        self._gauges = {**lab.gauges, "force": next(iter(lab.load_cells.values()), lab.gauges["force"])}

    def run(self, seed: int, number: int) -> Estimate:
        """Each odd run mirrors the oven errors of the run before, which steadies the median of a few."""
        error_k = self._assumptions.oven_error_k * (-1) ** number
        plan = self._plan
        values = dict[MeasurementKey, float]()
        for group in plan.groups:
            offset_k = error_k * random.Random(f"{seed} {number // 2} oven {group.chamber}").uniform(-1, 1)
            fixtures = self._aged(group, offset_k)
            for name in plan.specimens_of(group):
                values |= self._measured(name, fixtures, random.Random(f"{seed} {number} seal {name}"))
        return estimate_life(life.series_of(self._timeline, values), **life.question_of(plan))

    def _aged(self, group: Group, offset_k: float) -> list[Fixture]:
        """What the group has been through at its baseline and at each inspection."""
        plan = self._plan
        material = self._assumptions.material
        fixture = Fixture(group.chamber, clamped=True)
        if plan.rig:  # its seals are in the oven, and ageing, before their first force is read
            oven = ChamberModel(offset_k=offset_k, setpoint_c=group.high_c)
            while abs(oven.sensor_c - group.high_c) > plan.stability.tolerance_k:
                for seconds, air_c in oven.advance(60):
                    fixture.expose(material, seconds, air_c)
            waited = plan.stability.stable_for + plan.rig.settling
            fixture.expose(material, waited.total_seconds(), group.high_c + offset_k)
        states = [Fixture(wear=dict(fixture.wear))]
        aged = timedelta()
        for age in group.inspections:
            if group.cycle:
                for quantity, decay in material.items():
                    each = decay.wear_per_swing(group.high_c + offset_k, group.cycle.swing_k)
                    fixture.wear[quantity] = age / group.cycle.period * each
            else:
                fixture.expose(material, (age - aged).total_seconds(), group.high_c + offset_k)
            states.append(Fixture(wear=dict(fixture.wear)))
            aged = age
        return states

    def _measured(self, name: str, fixtures: list[Fixture], rng: random.Random) -> dict[MeasurementKey, float]:
        plan = self._plan
        values = {}
        seal = Specimen(plan, self._assumptions.material, rng)
        for quantity in (life.QUANTITY_OF[limited] for limited in plan.limits.levels):
            gauge = replace(self._gauges[quantity], rng=rng)
            for inspection, fixture in enumerate(fixtures):
                shown = []
                for point in range(1, plan.points[quantity] + 1):
                    gauge.true_value = seal.true_value(quantity, 1 if plan.rig else point, fixture)
                    shown.append(gauge.live())
                values[MeasurementKey(name, inspection, quantity)] = fmean(shown)
        return values
