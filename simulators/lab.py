"""The simulated lab as a whole: a plan's chambers, seals and gauges on one clock."""

import math
import random
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from config.bench import ROOM
from config.group import Group
from config.plan import Plan
from config.properties import FORCE, SPACER, THICKNESS
from config.specimens import UNAGED, Specimen
from simulators.clock import FastClock
from simulators.physics.chamber import ROOM_C, ChamberModel
from simulators.physics.gauge import GaugeModel
from simulators.physics.humidity import HumidityModel
from simulators.physics.materials import rubbers_for
from simulators.physics.seals import Fixture, SimulatedSpecimen, span_of, true_life_years

_CYCLING_LAG_S = 15.0
_FLICKER_K = 0.05
_GAUGE_NOISE = 0.025  # of the change up to the limit
_HEATER_RESERVE_K = 20.0
_ROOM_OFF_NOMINAL_K = 1.0
_GAS_CONSTANT_KJ_PER_MOL_K = 8.314462618e-3
_ZERO_C_IN_K = 273.15


def gauge_models(plan: Plan, seed: int) -> dict[str, GaugeModel]:
    """Gives a gauge for thickness, one for force, and one for each other property of the plan."""
    gauges = {
        THICKNESS: GaugeModel(noise=0.005, decimals=2, rng=random.Random(f"thickness {seed}")),
        FORCE: GaugeModel(noise=0.3, decimals=1, rng=random.Random(f"force {seed}")),
    }
    for name, measured in plan.properties.items():
        if name not in (THICKNESS, FORCE, SPACER):
            noise = _GAUGE_NOISE * min(span_of(plan, material, name) for material in plan.materials)
            gauges[name] = GaugeModel(noise=noise, decimals=measured.decimals, rng=random.Random(f"{name} {seed}"))
    return gauges


@dataclass
class LabState:
    """All that changes in a lab. The rest follows from the plan and the seed."""

    seed: int
    time: datetime
    chambers: dict[str, ChamberModel]
    fixtures: dict[str, Fixture]  # by group
    batches_out: dict[str, dict[int, Fixture]] = field(default_factory=dict)  # fresh specimens, by group and batch
    added_groups: list[dict[str, Any]] = field(default_factory=list)  # each as a plan would have its table

    @classmethod
    def new(cls, plan: Plan, seed: int, start: datetime) -> "LabState":
        rng = random.Random(f"chambers {seed}")
        tolerance_k = plan.stability.tolerance_k
        chambers = {name: ChamberModel(offset_k=rng.uniform(-tolerance_k, tolerance_k)) for name in plan.queues}
        for name, chamber in chambers.items():
            chamber.flicker_k = _FLICKER_K
            chamber.flicker_seed = f"{name} {seed}"
            if plan.is_humid:
                tolerance = plan.stability.tolerance_percent
                chamber.humidity = HumidityModel(offset_percent=rng.uniform(-tolerance, tolerance))
        for group in plan.reference_groups:
            chambers[ROOM] = _room(plan, group, seed)
        for group in plan.oven_groups:
            chamber = chambers[group.chamber]
            chamber.flat_out_c = max(chamber.flat_out_c, group.high_c + _HEATER_RESERVE_K)
            if group.cycle:
                chamber.lag_s = _CYCLING_LAG_S
                chamber.max_ramp_k_per_min = max(chamber.max_ramp_k_per_min, 1.2 * group.cycle.ramp_k_per_min)
        # A rig is loaded before its campaign starts.
        fixtures = {g.name: Fixture(g.chamber, clamped=True) if plan.rig else Fixture() for g in plan.groups}
        return cls(seed, start, chambers, fixtures)


def _room(plan: Plan, group: Group, seed: int) -> ChamberModel:
    """Makes the room of a reference group. It is a little off its nominal, and its thermometer errs too."""
    rng = random.Random(f"room {seed}")
    shown_c = round(group.high_c + rng.uniform(-_ROOM_OFF_NOMINAL_K, _ROOM_OFF_NOMINAL_K), 1)
    room = ChamberModel(offset_k=plan.stability.tolerance_k * rng.uniform(-1, 1), sensor_c=shown_c, setpoint_c=shown_c)
    if percent := group.humidity_percent:
        room.humidity = HumidityModel(sensor_percent=percent, setpoint_percent=percent)
    return room


class Lab:
    """Ages the specimens by what their chambers really do, and puts them under the gauges when told to."""

    def __init__(self, plan: Plan, state: LabState, speed: float) -> None:
        self.plan = plan
        self.state = state
        self.clock = FastClock(state.time, speed)
        self._lock = threading.RLock()
        self._rubbers = rubbers_for(plan)
        self._specimens: dict[str, tuple[SimulatedSpecimen, Specimen]] = {}
        self._make_specimens(plan.groups, random.Random(f"seals {state.seed}"))
        for table in state.added_groups:
            self._take_in(Group.model_validate(table))
        self.gauges = gauge_models(plan, state.seed)
        self.load_cells = {
            name: GaugeModel(noise=0.1, decimals=1, rng=random.Random(f"{name} {state.seed}"))
            for name in (self._specimens if plan.rig else ())
        }

    @property
    def true_lives_years(self) -> dict[str, float]:
        """The true life of each material, for the plan's own limits, storage and reliability."""
        return {name: true_life_years(self.plan, rubber, name) for name, rubber in self._rubbers.items()}

    def true_ageing_s(self, group_name: str) -> float:
        """The group's time in chambers, as seconds at its nominal temperature by the plan's activation energy.

        It goes by the true air less the oven's fixed offset, which no log can see. A cycle's nominal is its high.
        """
        with self.present():
            return self.state.fixtures[group_name].ageing_s

    @contextmanager
    def present(self) -> Iterator[None]:
        """Brings the lab up to the clock, and keeps other threads out while it is looked at or changed."""
        with self._lock:
            now = self.clock.now()
            if now > self.state.time:
                self._advance((now - self.state.time).total_seconds())
                self.state.time = now
            for name, cell in self.load_cells.items():
                cell.true_value = self._true_value(name, FORCE, 1)
            yield

    def add_group(self, table: dict[str, Any]) -> None:
        """Makes the specimens of a group that was added to the campaign, unless they are there already."""
        with self.present():
            if table not in self.state.added_groups:
                self.state.added_groups.append(table)
                self._take_in(Group.model_validate(table))

    def handle(self, group: str, *, clamped: bool, chamber: str | None) -> None:
        with self.present():
            fixture = self.state.fixtures[group]
            fixture.clamped = clamped
            fixture.chamber = chamber

    def take_batches(self, group: str, last: int, *, clamped: bool) -> None:
        """Puts a group's batches on the bench up to `last`, which is clamped or not. Later ones are not yet out."""
        with self.present():
            out = {batch: each for batch, each in self.state.batches_out.get(group, {}).items() if batch <= last}
            if last:
                fixture = out.setdefault(last, deepcopy(self.state.fixtures[group]))
                fixture.chamber = None
                fixture.clamped = clamped
            self.state.batches_out[group] = out

    def place(self, specimen: str, quantity: str, point: int) -> None:
        with self.present():
            self.gauges[self.plan.properties[quantity].gauge].true_value = self._true_value(specimen, quantity, point)

    def place_piece(self, quantity: str, value: float) -> None:
        """A reference piece, or nothing at all."""
        with self.present():
            self.gauges[quantity].true_value = value

    def gauge_display(self, quantity: str) -> float:
        """Reads a gauge that has no cable."""
        with self.present():
            return self.gauges[self.plan.properties[quantity].gauge].display()

    def set_oven(self, chamber: str, temperature_c: float, humidity_percent: float | None) -> None:
        """Sets an oven that has no cable. The operator answers only once it is stable, so it is there at once."""
        with self.present():
            new_oven = ChamberModel(humidity=HumidityModel() if self.plan.is_humid else None)
            oven = self.state.chambers.setdefault(chamber, new_oven)  # it may have been added to the bench
            oven.setpoint_c = temperature_c
            oven.sensor_c = temperature_c
            if oven.humidity:
                oven.humidity.setpoint_percent = humidity_percent
                oven.humidity.sensor_percent = humidity_percent or oven.humidity.sensor_percent

    def room_display(self) -> tuple[float, float | None]:
        """Reads the thermometer beside the reference groups, and the hygrometer if humidity is a stress."""
        with self.present():
            room = self.state.chambers[ROOM]
            return round(room.shown_c, 1), round(room.humidity.sensor_percent) if room.humidity else None

    def _take_in(self, group: Group) -> None:
        self.plan = self.plan.with_group(group)
        group = self.plan.group(group.name)
        if group.reference:
            self.state.chambers.setdefault(ROOM, _room(self.plan, group, self.state.seed))
        self.state.fixtures.setdefault(group.name, Fixture())
        self._make_specimens([group], random.Random(f"seals {group.name} {self.state.seed}"))
        if chamber := self.state.chambers.get(group.chamber):
            chamber.flat_out_c = max(chamber.flat_out_c, group.high_c + _HEATER_RESERVE_K)

    def _make_specimens(self, groups: Iterable[Group], rng: random.Random) -> None:
        for group in groups:
            for name, specimen in self.plan.specimens_in(group).items():
                self._specimens[name] = SimulatedSpecimen(self.plan, self._rubbers, specimen.material, rng), specimen

    def _true_value(self, name: str, quantity: str, point: int) -> float:
        simulated, specimen = self._specimens[name]
        return simulated.true_value(quantity, point, self._fixture_of(specimen))

    def _fixture_of(self, specimen: Specimen) -> Fixture:
        if specimen.batch == UNAGED:
            return Fixture()
        taken_out = self.state.batches_out.get(specimen.group_name, {}).get(specimen.batch or 0)
        return taken_out or self.state.fixtures[specimen.group_name]

    def _advance(self, seconds: float) -> None:
        fixtures = self.state.fixtures
        for name, chamber in self.state.chambers.items():
            inside = [(fixtures[g.name], g.high_c) for g in self.plan.groups if fixtures[g.name].chamber == name]
            for stretch_s, air_c in chamber.advance(seconds):
                loop = chamber.humidity
                percent = loop.advance(stretch_s, air_c, active=chamber.active) if loop else None
                for fixture, nominal_c in inside:
                    fixture.expose(self._rubbers, stretch_s, air_c, percent)
                    fixture.ageing_s += stretch_s * self._acceleration(air_c - chamber.offset_k, nominal_c)
        batches = (fixture for out in self.state.batches_out.values() for fixture in out.values())
        for fixture in (*fixtures.values(), *batches):
            if fixture.chamber is None:
                fixture.expose(self._rubbers, seconds, ROOM_C)

    def _acceleration(self, temperature_c: float, nominal_c: float) -> float:
        activation_k = self.plan.estimate.energy_kj_per_mol / _GAS_CONSTANT_KJ_PER_MOL_K
        return math.exp(activation_k * (1 / (nominal_c + _ZERO_C_IN_K) - 1 / (temperature_c + _ZERO_C_IN_K)))
