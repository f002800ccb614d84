"""The lives of materials that aged side by side, whether in a campaign or in a lab's table."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from analysis import Caution, Estimate, Series, compare_materials, compare_methods, estimate_life, estimate_lots
from analysis.readings import FailureLimit
from daq.services.estimation.findings import Findings, LotsFinding
from daq.text.message import Message

_OF_ONE_MATERIAL = ("method", "table", "cord_mm", "spacer_mm")


@dataclass(frozen=True)
class MaterialData:
    """All that one material's life is estimated from."""

    series: list[Series]  # one for each property that has a limit
    limits: Mapping[str, FailureLimit]  # in the series' own scales
    options: Mapping[str, Any]  # the other arguments of `estimate_life`

    def estimate(self) -> Estimate:
        return estimate_life(self.series, self.limits, **self.options)

    def by_other_methods(self, estimate: Estimate) -> list[Estimate]:
        """A number would only tempt where the chosen method withholds a life, or if it misreads a reference group."""
        others = [] if estimate.life_years is None else compare_methods(self.series, self.limits, **self.options)
        return [each for each in others if all(warning.code != "reference-not-used" for warning in each.warnings)]

    @property
    def is_comparable(self) -> bool:
        """Only the method `mixed` knows the ovens' errors, and so can give ratios and pool lots."""
        return bool(self.options["method"] == "mixed")


def compare(data: Mapping[str, MaterialData], lots: Mapping[str, tuple[str, ...]]) -> Findings:
    """Fits each material, the ratio of each pair, and each compound that has `lots`. May raise ValueError."""
    found = _of_materials(data)
    return replace(found, lots=tuple(_of_lots(compound, names, data, found) for compound, names in lots.items()))


def _of_materials(data: Mapping[str, MaterialData]) -> Findings:
    first = next(iter(data.values()))
    if len(data) == 1 or not first.is_comparable:
        return Findings({material: own.estimate() for material, own in data.items()})
    comparison = compare_materials(
        {material: own.series for material, own in data.items()},
        {material: own.limits for material, own in data.items()},
        **_shared_options(first),
    )
    estimates = {
        material: data[material].estimate() if any((data[material].options.get("table") or {}).values()) else estimate
        for material, estimate in comparison.estimates.items()
    }
    return Findings(estimates, comparison.ratios)


def _of_lots(compound: str, lots: tuple[str, ...], data: Mapping[str, MaterialData], found: Findings) -> LotsFinding:
    worst = Findings({lot: found.estimates[lot] for lot in lots}).governing_material
    if not data[worst].is_comparable:
        why = Message("materials.lots-other-method", lot=worst)
    elif any(data[lot].limits != data[worst].limits for lot in lots):
        why = Message("materials.lots-unlike-limits", lot=worst)
    else:
        series = {lot: data[lot].series for lot in lots}
        tested = estimate_lots(series, data[worst].limits, **_shared_options(data[worst]))
        return LotsFinding(compound, lots, tested.lot, tested.estimate, tested.reason)
    return LotsFinding(compound, lots, worst, found.estimates[worst], Caution.of("lots-not-comparable", why))


def _shared_options(data: MaterialData) -> dict[str, Any]:
    return {key: value for key, value in data.options.items() if key not in _OF_ONE_MATERIAL}
