"""All that a campaign has found, as a value: the life of each material, and how they compare. It loads no NumPy."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from analysis import Caution, Estimate
from analysis.comparisons import LifeRatio


def reference_temperatures(estimate: Estimate, name: str | None = None) -> list[float]:
    """Gives the °C of the reference groups of a property, or else of that which fails first."""
    found = estimate.parameters if name is None else estimate.parameters.get("properties", {}).get(name, {})
    return list(found.get("references_c", ()))


@dataclass(frozen=True)
class LotsFinding:
    """The life of a compound that was tested in several lots: that of the pooled lots, or else of the worst."""

    compound: str
    lots: tuple[str, ...]  # the names of their materials
    worst: str | None  # None if they are pooled
    estimate: Estimate
    reason: Caution


@dataclass(frozen=True)
class Findings:
    """An estimate for each material, the ratio of lives of each pair, and a finding for each compound with lots."""

    estimates: Mapping[str, Estimate]
    ratios: tuple[LifeRatio, ...] = ()
    lots: tuple[LotsFinding, ...] = ()

    @property
    def governing_material(self) -> str:
        """The material with the lowest bound. One that has no bound yet counts as the lowest."""
        ranks = {name: (each.lower_years or 0.0, each.life_years or 0.0) for name, each in self.estimates.items()}
        return min(ranks, key=ranks.__getitem__)

    @property
    def estimate(self) -> Estimate:
        """The estimate of the governing material."""
        return self.estimates[self.governing_material]

    def changed(self, change: Callable[[str | None, Estimate], Estimate]) -> "Findings":
        """Changes every estimate. `change` is also given its material, which for pooled lots is None."""
        return Findings(
            {name: change(name, estimate) for name, estimate in self.estimates.items()},
            self.ratios,
            tuple(replace(each, estimate=change(each.worst, each.estimate)) for each in self.lots),
        )

    def with_cautions(self, first: tuple[Caution, ...] = (), last: tuple[Caution, ...] = ()) -> "Findings":
        """Adds warnings to every estimate, before and after its own."""
        return self.changed(lambda _, estimate: replace(estimate, warnings=(*first, *estimate.warnings, *last)))

    def of_material(self, material: str) -> dict[str, Any]:
        """Gives a material's estimate as `analyse --json` prints it, with the ratios and lots that it is part of."""
        data = self.to_dict()
        return {
            **next(each for each in data["estimates"] if each["material"] == material),
            "ratios": [each for each in data["ratios"] if material in (each["first"], each["second"])],
            "lots": [each for each in data["lots"] if material in each["lots"]],
        }

    def to_dict(self, caution_data: Callable[[Caution], dict[str, Any]] = Caution.to_dict) -> dict[str, Any]:
        """Gives the keys `estimate`, `estimates`, `ratios` and `lots`, as `--json` prints them."""

        def data(item: Estimate | LifeRatio) -> dict[str, Any]:
            return {**item.to_dict(), "warnings": [caution_data(warning) for warning in item.warnings]}

        estimates = {name: {**data(estimate), "material": name} for name, estimate in self.estimates.items()}
        return {
            "estimate": estimates[self.governing_material],
            "estimates": list(estimates.values()),
            "ratios": [data(ratio) for ratio in self.ratios],
            "lots": [
                {
                    "compound": each.compound,
                    "lots": list(each.lots),
                    "pooled": each.worst is None,
                    "worst": each.worst,
                    "estimate": data(each.estimate),
                    "reason": caution_data(each.reason),
                }
                for each in self.lots
            ],
        }
