"""The first thing on the page: the life, its bound and the warnings, in the order in which to trust them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from analysis import Estimate
from daq.faces.wording import bounds
from daq.faces.wording.estimate import (
    LevelNames,
    awaits_data,
    bound_years,
    limit_rows,
    method_name,
    per_cent,
    share_of_seals,
    warning_text,
    years,
)
from daq.services.estimation.disagreement import METHODS_DISAGREE
from daq.services.estimation.findings import reference_temperatures

_FAR_BELOW = 2.0  # a life this many times its bound takes second place


class Figure(NamedTuple):
    name: str
    value: str
    meaning: str


@dataclass(frozen=True)
class Verdict:
    """The result at the top of a report: the figures, what to do with them, and the warnings."""

    figures: Sequence[Figure]  # the first is the one to go by
    guidance: str
    sound: bool  # there is a bound to set an interval from
    question: dict[str, str]
    warnings: Sequence[str]
    prior: str = ""  # behind the guarded bound

    @property
    def in_brief(self) -> dict[str, str]:
        """Sums up the result, to stand above the signatures, which may be on a sheet of their own."""
        figures = {figure.name: f"{figure.value} ({figure.meaning})" for figure in self.figures}
        warnings = f"{len(self.warnings)}, listed at the top" if self.warnings else "none"
        return {**figures, **self.question, "Warnings": warnings}


def verdict_of(estimate: Estimate, stored: str, level_names: LevelNames, others: Sequence[Estimate] = ()) -> Verdict:
    # The page says "simulated" far more loudly than a line in a list would.
    warnings = [warning_text(warning) for warning in estimate.warnings if warning.code != "simulated"]
    question = {"Stored": stored, "Fails at": _limits(estimate, level_names)}
    question["Method"] = method_name(estimate.method)
    question = bounds.consequences(estimate) | question
    life = estimate.life_years
    lower = estimate.lower_years
    if life is None:
        missing = "Not yet" if awaits_data(estimate) else "None from these data"
        figure = Figure("Storage life", missing, warnings[0] if warnings else "")
        return Verdict([figure], "No interval can be set from these data.", False, question, warnings[1:])
    best = Figure("Estimated life", years(life), f"the best estimate of what {share_of_seals(estimate)} reach")
    if lower is None:
        figures = [Figure("Lower bound", "None", "the data do not show how far off the estimate may be"), best]
        return Verdict(figures, bounds.why_no_interval(estimate), False, question, warnings)
    meaning = f"{share_of_seals(estimate)} last at least this long, with {per_cent(estimate.confidence)} confidence"
    bound = Figure("Lower bound", bound_years(lower), meaning)
    # The other methods take a reference group's physical relaxation for ageing.
    if not reference_temperatures(estimate) and all(warning.code != METHODS_DISAGREE for warning in estimate.warnings):
        warnings += _shorter_by_other_methods(estimate.reliability, bounds.bound_to_go_by(estimate) or 0.0, others)
    objection = bounds.why_no_interval(estimate)
    if estimate.guarded_years is not None:
        guarded = Figure(
            "Guarded bound", bound_years(estimate.guarded_years), f"the lower bound, {bounds.GUARDED_MEANING}"
        )
        guidance = objection or bounds.which_bound(estimate)
        return Verdict(
            [guarded, bound, best], guidance, not objection, question, warnings, bounds.prior_in_words(estimate)
        )
    if estimate.method != "mixed":
        question["Guarded bound"] = bounds.ONLY_MIXED
    if objection:
        return Verdict([bound, best], objection, False, question, warnings)
    if life > _FAR_BELOW * lower:
        guidance = "The data leave the life uncertain. Set the replacement interval from the lower bound."
        return Verdict([bound, best], guidance, True, question, warnings)
    return Verdict([best, bound], "Set the replacement interval from the lower bound.", True, question, warnings)


def limit_names(estimate: Estimate, level_names: LevelNames) -> dict[str, str]:
    """Names, for each property, the limit that its life is for."""
    rows = limit_rows(estimate, level_names)
    names = {}
    first_row = 0
    for name, found in estimate.parameters.get("properties", {}).items():
        names[name] = rows[first_row].name
        first_row += 1 + len(found.get("table", ()))
    return names


def _shorter_by_other_methods(reliability: float, lower_years: float, others: Sequence[Estimate]) -> list[str]:
    shorter = [
        f"{other.method} gives {years(other.life_years)}"
        for other in others
        if other.life_years is not None and other.life_years < lower_years and other.reliability <= reliability
    ]
    return [f"By another method the life is below even this bound: {', '.join(shorter)}."] if shorter else []


def _limits(estimate: Estimate, level_names: LevelNames) -> str:
    names = limit_names(estimate, level_names).values()
    return " or ".join(names) + (", whichever comes first" if len(names) > 1 else "")
