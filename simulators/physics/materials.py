"""How simulated rubbers age. The figures resemble published ones; they describe no real compound."""

import math
from dataclasses import dataclass, replace

from config.plan import Plan
from config.properties import FORCE, SPACER, THICKNESS, Property

NEW_FORCE_N = 60.0

_BOLTZMANN_EV_PER_K = 8.617333262e-5
_ZERO_C = 273.15
_HUMIDITY_EXPONENT = 1.3
_NEXT_COMPOUND_LASTS = 1.6  # times as long as the one before it, in the ovens
_USUAL_NEW_VALUES = {FORCE: NEW_FORCE_N, "hardness": 65.0, "tensile_strength": 15.0, "elongation": 320.0, "mass": 2.5}

Bend = tuple[float, float]  # the second energy over the first, and the °C at which the two rates are equal


@dataclass(frozen=True)
class Decay:
    """A property that keeps start·exp(−wear^shape) of itself, where wear builds up at an Arrhenius pace."""

    start: float
    shape: float
    energy_ev: float
    reference_c: float
    scale_d: float  # days at the reference temperature for a wear of 1
    scatter: float = 0.12  # standard deviation of the log of a specimen's pace
    swing_exponent: float | None = None  # if set, it wears by cooling: `scale_d` then counts swings of 85 K
    humidity_exponent: float = 0.0  # its pace goes as this power of the humidity, and is as given at 50 %
    rises: bool = False  # then it is divided by what it would have kept
    bend: Bend | None = None  # a second process. `energy_ev` is then the first one's, and `scale_d` is of both
    relaxation: float = 0.0  # the share lost in each tenfold of the time in the clamp, whatever the temperature
    relaxation_onset_d: float = 1 / 48

    def wear_per_day(self, temperature_c: float, humidity_percent: float | None = None) -> float:
        damp = 1.0 if humidity_percent is None else math.pow(humidity_percent / 50, self.humidity_exponent)
        both = self._both_over_first(temperature_c) / self._both_over_first(self.reference_c)
        return _pace(self.energy_ev, temperature_c, self.reference_c) * both * damp / self.scale_d

    def _both_over_first(self, temperature_c: float) -> float:
        if self.bend is None:
            return 1.0
        ratio, crossover_c = self.bend
        return 1 + _pace((ratio - 1) * self.energy_ev, temperature_c, crossover_c)

    def wear_per_swing(self, high_c: float, swing_k: float) -> float:
        assert self.swing_exponent
        return float(self.wear_per_day(high_c) * (swing_k / 85) ** self.swing_exponent)

    def kept(self, wear: float, clamped_d: float = 0.0) -> float:
        return self._unworn(clamped_d) * math.exp(-(wear**self.shape)) if wear else 1.0

    def wear_at(self, kept: float, clamped_d: float = 0.0) -> float:
        return float(math.log(max(self._unworn(clamped_d) / kept, 1.0)) ** (1 / self.shape))

    def _unworn(self, clamped_d: float) -> float:
        return self.start * max(1 - self.relaxation * math.log10(1 + clamped_d / self.relaxation_onset_d), 0.0)


def _pace(energy_ev: float, temperature_c: float, reference_c: float) -> float:
    coldness = 1 / (temperature_c + _ZERO_C) - 1 / (reference_c + _ZERO_C)
    return math.exp(-energy_ev / _BOLTZMANN_EV_PER_K * coldness)


Rubber = dict[str, Decay]  # by property
Rubbers = dict[str, Rubber]  # by material

_NITRILE: Rubber = {
    "thickness": Decay(start=0.97, shape=0.43, energy_ev=1.25, reference_c=50, scale_d=480),
    "force": Decay(start=1.0, shape=0.40, energy_ev=1.30, reference_c=50, scale_d=1100),
}
_TWO_PROCESS_NITRILE: Rubber = {
    "thickness": Decay(1.0, 0.5, energy_ev=1.15, reference_c=80, scale_d=110, bend=(0.5, 50), relaxation=0.01),
    "force": Decay(1.0, 0.5, energy_ev=1.15, reference_c=80, scale_d=200, bend=(0.5, 50), relaxation=0.01),
}
_SILICONE: Rubber = {
    "thickness": Decay(start=0.99, shape=0.75, energy_ev=0.44, reference_c=120, scale_d=350),
    "force": Decay(start=1.0, shape=0.60, energy_ev=0.60, reference_c=120, scale_d=300),
}
_CYCLED = Decay(start=1.0, shape=1.0, energy_ev=0.27, reference_c=70, scale_d=400, scatter=0.08, swing_exponent=0.3)


def rubbers_for(plan: Plan) -> Rubbers:
    """Gives a rubber for each of the plan's materials. Lots of one compound get the same one."""
    compounds = list(dict.fromkeys(material.compound for material in plan.materials.values()))
    first_lots = {material.compound: name for name, material in reversed(plan.materials.items())}
    return {
        name: _rubber(plan, first_lots[material.compound], compounds.index(material.compound))
        for name, material in plan.materials.items()
    }


def new_value(plan: Plan, material: str, measured: Property) -> float:
    """Gives the usual value of a new specimen: one that lies in the property's range, and short of its limit."""
    if measured.name == THICKNESS:
        return plan.materials[material].cord_mm
    low, high = measured.range or (0.0, math.inf)
    limit = plan.limits_of(material).get(measured.name) if measured.result == "level" else None
    if limit and limit.kind == "level":
        value = limit.value * (0.8 if measured.rises else 1.4)
    elif limit and limit.kind == "change" and measured.name not in _USUAL_NEW_VALUES:
        value = 4 * abs(limit.value)
    else:
        value = _USUAL_NEW_VALUES.get(measured.name, 100.0)
    if limit and limit.kind == "change":
        value = max(value, -2 * limit.value)
    if low < value < high:
        return value
    if limit and limit.kind == "level":
        return (limit.value + (low if measured.rises else high)) / 2
    return (low + high) / 2


def kept_at_failure(plan: Plan, material: str, measured: Property) -> float | None:
    """Gives the share that a property has kept, as `Decay.kept` counts it, at its limit. It is None without a limit."""
    limit = plan.limits_of(material).get(measured.limit_name)
    if limit is None:
        return None
    if measured.result != "level":
        return 1 - limit.value if measured.result == "set" else limit.value
    new = new_value(plan, material, measured)
    share = max(limit.level(new), 1e-6 * new) / new
    return 1 / share if measured.rises else share


def _rubber(plan: Plan, material: str, place: int) -> Rubber:
    rubber = _in_compression(plan, str(plan.materials[material].compound).lower(), place)
    for name, measured in plan.properties.items():
        if name not in (THICKNESS, FORCE, SPACER):
            # The first compound reaches its limit after two thirds of the hottest group's time.
            kept = kept_at_failure(plan, material, measured) or 0.8
            decay = replace(_generic(plan, place), shape=0.6, rises=measured.rises)
            rubber[name] = replace(decay, scale_d=decay.scale_d / 9 / max(decay.wear_at(kept), 1e-9))
    if plan.is_humid:
        return {name: replace(decay, humidity_exponent=_HUMIDITY_EXPONENT) for name, decay in rubber.items()}
    return rubber


def _in_compression(plan: Plan, compound: str, place: int) -> Rubber:
    """One rubber serves for cycles. Otherwise it is chosen by name, or else one that suits the plan."""
    if plan.cycles:
        decay = replace(_CYCLED, scale_d=_CYCLED.scale_d * _NEXT_COMPOUND_LASTS**place)
        return {THICKNESS: decay, FORCE: decay}
    if compound in ("nbr", "nitrile"):
        return dict(_NITRILE)
    if compound == "two-process nbr":
        return dict(_TWO_PROCESS_NITRILE)
    if compound in ("silicone", "vmq"):
        return dict(_SILICONE)
    return dict.fromkeys((THICKNESS, FORCE), _generic(plan, place))


def _generic(plan: Plan, place: int) -> Decay:
    """The plan's first compound loses about a third in the hottest group."""
    hottest = max(plan.groups, key=lambda group: group.high_c)
    days = hottest.inspections[-1].total_seconds() / 86400 * _NEXT_COMPOUND_LASTS**place
    return Decay(start=1.0, shape=0.5, energy_ev=0.9 + 0.02 * place, reference_c=hottest.high_c, scale_d=6 * days)
