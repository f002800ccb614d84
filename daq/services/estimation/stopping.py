"""Advice on stopping: whether the inspections so far show the life that the plan requires."""

from collections.abc import Mapping
from datetime import datetime, timedelta

from analysis import estimate_life
from analysis.estimate import Verdict
from analysis.rounding import round_down
from analysis.stopping import HIGHEST_CONFIDENCE, Look, take_look
from config.plan import Plan
from daq.rules import procedure
from daq.rules.forecast import end_of
from daq.rules.timeline import Timeline
from daq.services.campaign.measurements import MeasurementKey
from daq.services.estimation import life
from daq.services.estimation.advice import Advice

_YEAR = timedelta(days=365)
_HOW_TO_END = 'To stop, end each unfinished group: sealbench amend end GROUP --why "..."'


def advise(
    timeline: Timeline, values: Mapping[MeasurementKey, float], written: Plan, before: Advice | None
) -> Advice | None:
    """None if no life is required. `written` is the plan before any amendment, and `before` the last advice given."""
    plan = timeline.plan
    if plan.estimate.required_life is None:
        return None
    required_years = plan.estimate.required_life / _YEAR
    share = "half" if plan.estimate.reliability == 0.5 else f"{plan.estimate.reliability * 100:g} %"
    required = f"the required life of {_time(required_years)} for {share} of the seals"
    if reason := _why_no_advice(plan):
        return Advice(Verdict.NO_ADVICE, f"There is no advice on {required}, since {reason}.", required_years)

    if life.unusable_ages(timeline):
        return failed_advice(plan)

    done = _complete_inspections(timeline)
    # Inspections that are added make each look stricter. Dropping some gives nothing back.
    planned = max(written.planned_inspections, plan.planned_inspections)
    counted = _values_of(plan, values, done)
    try:
        look = _look(timeline, counted, planned, is_last=len(done) == plan.planned_inspections)
    except (ValueError, ArithmeticError):  # the estimate names the cause
        return failed_advice(plan)
    basis = look
    used = len(done)
    if before and before.verdict is Verdict.SHOWN and _only_short_of_the_margin(timeline, counted, look):
        # Ending a group takes one more inspection, whose noise should not undo the reason for ending it.
        earlier = _look(timeline, _values_of(plan, values, done[: before.inspections]), planned, is_last=False)
        if earlier.verdict(required_years) is Verdict.SHOWN:
            basis = earlier
            used = before.inspections

    verdict = basis.verdict(required_years)
    message = f"{_finding(verdict, required, look.is_last)} {_grounds(basis, required_years, used)}"
    if verdict is Verdict.SHOWN and look.estimate.warnings:
        message += " Read the estimate's warnings too."
    if verdict is not Verdict.NEEDS_LONGER and not look.is_last:
        message += f" {_HOW_TO_END}"
    return Advice(verdict, message, required_years, basis.estimate.lower_years, used)


def failed_advice(plan: Plan) -> Advice | None:
    """Takes the place of older advice, which must not pass for current."""
    required = plan.estimate.required_life
    return (
        Advice(Verdict.NO_ADVICE, "There is no advice, since the fit failed.", required / _YEAR) if required else None
    )


def _why_no_advice(plan: Plan) -> str | None:
    if life.method_of(plan) != "mixed" or plan.groups[0].cycle:
        return "its error rate has been measured only for the method mixed, at constant temperatures"
    if plan.estimate.alpha is not None:
        return "the plan fixes alpha, and no bound covers a wrong one"
    if plan.estimate.confidence > HIGHEST_CONFIDENCE:
        return f"repeated looks cannot be allowed for at a confidence above {HIGHEST_CONFIDENCE * 100:g} %"
    return None


def _complete_inspections(timeline: Timeline) -> list[tuple[str, int]]:
    """In the order in which they ended. One that is under way would add a look with every specimen."""
    ends: dict[tuple[str, int], datetime] = {}
    for group in timeline.plan.groups:
        for number in range(1, procedure.inspections_done(timeline, group) + 1):
            if ended := end_of(timeline, group, number):
                ends[group.name, number] = ended
    return sorted(ends, key=lambda inspection: (ends[inspection], inspection))


def _values_of(
    plan: Plan, values: Mapping[MeasurementKey, float], inspections: list[tuple[str, int]]
) -> dict[MeasurementKey, float]:
    group_of = {specimen: group.name for group in plan.groups for specimen in plan.specimens_of(group)}
    wanted = {*inspections, *((group.name, procedure.BASELINE) for group in plan.groups)}
    return {key: value for key, value in values.items() if (group_of[key.specimen], key.inspection) in wanted}


def _look(timeline: Timeline, values: Mapping[MeasurementKey, float], planned: int, *, is_last: bool) -> Look:
    plan = timeline.plan
    question = {key: value for key, value in life.question_of(plan).items() if key not in ("method", "table")}
    # One inspection alone makes no curve.
    settings = {(group.high_c, group.chamber) for group in plan.groups if len(group.inspections) > 1}
    ovens_c = [high_c for high_c, _ in sorted(settings)]
    series = life.series_of(timeline, values)
    return take_look(series, inspections=planned, ovens_c=ovens_c, is_last=is_last, **question)


def _only_short_of_the_margin(timeline: Timeline, values: Mapping[MeasurementKey, float], look: Look) -> bool:
    """Whether this look fails by nothing but the allowance for repeated looks."""
    required_years = (timeline.plan.estimate.required_life or timedelta()) / _YEAR
    if look.verdict(required_years) is Verdict.SHOWN or look.obstacle(required_years):
        return False
    plain = estimate_life(life.series_of(timeline, values), **life.question_of(timeline.plan))
    return (plain.lower_years or 0.0) >= required_years


def _finding(verdict: Verdict, required: str, is_last: bool) -> str:
    if verdict is Verdict.SHOWN:
        return f"The data show {required}."
    if verdict is Verdict.NEEDS_LONGER:
        return f"Go on: the data do not yet show {required}."
    if is_last:
        return f"The campaign has not shown {required}."
    return f"This plan is very unlikely to show {required}, even if it runs to its end."


def _grounds(look: Look, required_years: float, inspections: int) -> str:
    life_years = look.estimate.life_years
    lower_years = look.estimate.lower_years
    if life_years is None or not lower_years:
        if not look.best_final_years:
            return f"The plan is too small: {look.objection}."
        return "There is no lower bound." if look.is_last else "There is no lower bound yet."
    bound = _time(lower_years, is_bound=True)
    grounds = f"Allowing for repeated looks, the lower bound after {inspections} inspections is {bound}."
    if look.objection or (lower_years >= required_years and look.obstacle(required_years)):
        return f"{grounds} It cannot be relied on, since {look.obstacle(required_years)}."
    if look.verdict(required_years) is Verdict.CANNOT_SHOW and life_years >= required_years:
        return f"{grounds} The seals may still last that long; this test is not precise enough to tell."
    return grounds


def _time(years: float, *, is_bound: bool = False) -> str:
    """In three digits at most, so that a required life reads as it was written: "1 year", "100 days"."""
    number, unit = (years, "year") if years >= 1 else (years * 365, "day")
    number = round_down(number, ".3g") if is_bound else float(f"{number:.3g}")
    return f"{number:g} {unit}{'' if number == 1 else 's'}"
