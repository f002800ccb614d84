"""An estimate set against the life that is required."""

from dataclasses import replace

from analysis import Estimate
from analysis.reserve import slope_reserve


def with_requirement(estimate: Estimate, required_years: float | None) -> Estimate:
    """Adds `required_life` to the parameters: whether each bound meets it, and how far the slope could fall."""
    if required_years is None or estimate.life_years is None:
        return estimate

    def meets(bound_years: float | None) -> bool | None:
        return None if bound_years is None else bound_years >= required_years

    reserve = slope_reserve(estimate, required_years)
    required = {
        "years": required_years,
        "lower_meets": meets(estimate.lower_years),
        "guarded_meets": meets(estimate.guarded_years),
        "slope_reserve": reserve._asdict() if reserve else None,
    }
    return replace(estimate, parameters={**estimate.parameters, "required_life": required})
