"""The warning that the methods disagree by more than their bounds explain."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from analysis import Caution, Estimate
from daq.services.estimation.findings import Findings, reference_temperatures
from daq.text.message import Message
from daq.text.years import years_in_words

METHODS_DISAGREE = "methods-disagree"
_LEAST_FACTOR = 2.0  # some methods' bounds know no oven error, and are tight about lives that hardly differ


def with_disagreement(findings: Findings, others: Mapping[str, Sequence[Estimate]]) -> Findings:
    """Warns of each material whose methods disagree, unless it has that warning. `others` is by material."""

    def checked(material: str | None, estimate: Estimate) -> Estimate:
        if material is None or any(warning.code == METHODS_DISAGREE for warning in estimate.warnings):
            return estimate
        caution = disagreement([estimate, *others[material]])
        return replace(estimate, warnings=(*estimate.warnings, caution)) if caution else estimate

    return findings.changed(checked)


def disagreement(estimates: Sequence[Estimate]) -> Caution | None:
    """Gives the warning if two lives of one reliability are further apart than their margins together allow."""
    # Only `mixed` can tell a reference group's physical relaxation from ageing.
    if any(map(reference_temperatures, estimates)):
        return None
    alike = [each for each in estimates if each.life_years and each.lower_years and not _departs(each)]
    apart = {
        each.method: each.life_years or 0.0
        for first, second in combinations(alike, 2)
        if first.reliability == second.reliability and _are_apart(first, second)
        for each in (first, second)
    }
    if not apart:
        return None
    lives = [
        Message("estimation.life-by-method", method=method, life=years_in_words(years, brief=True))
        for method, years in sorted(apart.items(), key=lambda item: item[1])
    ]
    return Caution.of(METHODS_DISAGREE, Message("estimation.methods-disagree", lives=lives))


def _departs(estimate: Estimate) -> bool:
    """Whether it follows a bend, a starved oven or relaxation, which explains why the other methods differ from it."""
    model = estimate.parameters.get("model")
    if not model:
        return False
    return bool(model["bend_weight"] or model["starved_c"] or model["shapes"].get("relaxation", {}).get("fitted"))


def _are_apart(first: Estimate, second: Estimate) -> bool:
    assert first.life_years and first.lower_years and second.life_years and second.lower_years
    margin = math.hypot(
        math.log(first.life_years / first.lower_years), math.log(second.life_years / second.lower_years)
    )
    return abs(math.log(first.life_years / second.life_years)) > max(margin, math.log(_LEAST_FACTOR))
