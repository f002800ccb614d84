"""What planning needs of a simulated rubber."""

from collections.abc import Callable
from typing import Any, Protocol

from analysis import Estimate
from config.plan import Plan
from daq.services.estimation.comparing import MaterialData

Bend = tuple[float, float]  # a second process: its energy over the first one's, and the °C at which they are equal


class Assumptions(Protocol):
    """The rubber and the ovens that a plan is rehearsed on. `daq.simulated.trial` supplies them."""

    @property
    def true_life_years(self) -> float: ...

    @property
    def material(self) -> str:
        """The material with the shortest true life, which the figures are of."""

    @property
    def oven_error_k(self) -> float: ...

    @property
    def scatter(self) -> float: ...

    @property
    def humidity_exponent(self) -> float: ...

    @property
    def bend(self) -> Bend | None: ...

    @property
    def relaxation(self) -> float:
        """The share that physical relaxation takes in each tenfold of time."""

    def energy_kj_per_mol(self, limit_name: str) -> float: ...

    def alpha(self, limit_name: str) -> float: ...

    def trial(self, plan: Plan) -> Callable[[int, int], Estimate]:
        """Gives a function that plays the plan once, from a seed and the number of the run."""

    def pilot(self, plan: Plan, seed: int) -> MaterialData:
        """Gives the readings of `material` in one run whose ovens are exact, so that it shows the rubber alone."""

    def varied(self, pace: float, energy: float) -> "Assumptions":
        """Gives the rubber with its pace in the hottest oven, and its activation energy, times these factors."""

    def bent(self, bend: Bend | None, relaxation: float) -> "Assumptions":
        """Gives the rubber with this bend and relaxation in place of its own, at the same pace in the hottest oven."""


def describe(assumed: Assumptions, plan: Plan) -> dict[str, Any]:
    """Gives the assumptions as `--json` prints them."""
    names = plan.limits_of(assumed.material)
    return {
        "material": assumed.material,
        "true_life_years": assumed.true_life_years,
        "activation_energy_kj_mol": {name: assumed.energy_kj_per_mol(name) for name in names},
        "alpha": {name: assumed.alpha(name) for name in names},
        "scatter": assumed.scatter,
        "oven_error_k": assumed.oven_error_k,
        "humidity_exponent": assumed.humidity_exponent if plan.is_humid else None,
        "bend": assumed.bend and dict(zip(("energy_ratio", "crossover_c"), assumed.bend, strict=True)),
        "relaxation": assumed.relaxation,
    }
