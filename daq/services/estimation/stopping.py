"""Advice on stopping: whether the inspections so far show the life that the plan requires."""

from dataclasses import replace
from datetime import datetime, timedelta

from analysis.estimate import Verdict
from analysis.reserve import slope_reserve
from analysis.stopping import HIGHEST_CONFIDENCE, Look, take_look
from config.plan import Plan
from daq.rules import procedure
from daq.rules.forecast import end_of
from daq.rules.results import MeasurementKey, Values
from daq.rules.stored_seals import stored_results
from daq.rules.timeline import Timeline
from daq.services.estimation import life
from daq.services.estimation.advice import Advice, reserve_message
from daq.text.message import Message
from daq.text.years import years_in_words

_YEAR = timedelta(days=365)
_LEAST_FAVOURABLE_FIRST = (Verdict.NO_ADVICE, Verdict.NEEDS_LONGER, Verdict.CANNOT_SHOW, Verdict.SHOWN)


def advise(timeline: Timeline, values: Values, written: Plan, before: Advice | None) -> Advice | None:
    """Works out the advice on stopping, or gives None if the plan requires no life.

    `written` is the plan before any amendment, and `before` the last advice given.
    """
    plan = timeline.plan
    if plan.estimate.required_life is None:
        return None
    required_years = plan.estimate.required_life / _YEAR
    required = years_in_words(required_years, brief=True)
    seals = _share_of_seals(plan.estimate.reliability)
    if why := _why_no_advice(timeline):
        message = Message("stopping.no-advice", life=required, seals=seals, why=why)
        return Advice(Verdict.NO_ADVICE, message, required_years)

    if life.unusable_ages(timeline):
        return failed_advice(plan)
    advices = {name: _advise_on(name, timeline, values, written, before) for name in plan.materials}
    # The required life is shown only if it is shown for each, which takes no allowance for their number.
    material = min(
        advices, key=lambda name: (_LEAST_FAVOURABLE_FIRST.index(advices[name].verdict), advices[name].lower_years or 0)
    )
    advice = advices[material]
    if len(advices) == 1:
        return advice
    return replace(advice, message=Message("materials.advice-for", material=material, advice=advice.message))


def _advise_on(material: str, timeline: Timeline, values: Values, written: Plan, before: Advice | None) -> Advice:
    plan = timeline.plan
    required_years = (plan.estimate.required_life or timedelta()) / _YEAR
    required = years_in_words(required_years, brief=True)
    seals = _share_of_seals(plan.estimate.reliability)
    done = _complete_inspections(timeline)
    # Inspections that are added make each look stricter. Dropping some gives nothing back.
    planned = max(written.planned_inspections, plan.planned_inspections)
    counted = _values_of(plan, values, done)
    try:
        look = _look(material, timeline, counted, planned, is_last=len(done) == plan.planned_inspections)
    except (ValueError, ArithmeticError):  # the estimate names the cause
        return Advice(Verdict.NO_ADVICE, Message("stopping.fit-failed"), required_years)
    basis = look
    used = len(done)
    if before and before.verdict is Verdict.SHOWN and _only_short_of_the_margin(material, timeline, counted, look):
        # Ending a group takes one more inspection, whose noise should not undo the reason for ending it.
        earlier = _look(
            material, timeline, _values_of(plan, values, done[: before.inspections]), planned, is_last=False
        )
        if earlier.verdict(required_years) is Verdict.SHOWN:
            basis = earlier
            used = before.inspections

    verdict = basis.verdict(required_years)
    sentences = [_finding(verdict, required, seals, look.is_last), *_grounds(basis, required_years, used)]
    if verdict is Verdict.SHOWN:
        sentences += _assumptions(basis, required_years)
    if verdict is Verdict.SHOWN and look.estimate.warnings:
        sentences.append(Message("stopping.read-warnings"))
    if verdict is not Verdict.NEEDS_LONGER and not look.is_last:
        sentences.append(Message("stopping.how-to-end"))
    message = Message("stopping.advice", sentences=sentences)
    reserve = slope_reserve(basis.estimate, required_years)
    return Advice(
        verdict,
        message,
        required_years,
        basis.bound_years,
        used,
        guarded_years=basis.estimate.guarded_years,
        is_guarded=basis.is_guarded,
        slope_reserve=reserve._asdict() if reserve else None,
    )


def failed_advice(plan: Plan) -> Advice | None:
    """Gives the advice for a failed fit. It replaces older advice, which must not pass for current."""
    required = plan.estimate.required_life
    return Advice(Verdict.NO_ADVICE, Message("stopping.fit-failed"), required / _YEAR) if required else None


def _share_of_seals(reliability: float) -> Message:
    if reliability == 0.5:
        return Message("stopping.half-of-the-seals")
    return Message("stopping.share-of-the-seals", percent=reliability * 100)


def _why_no_advice(timeline: Timeline) -> Message | None:
    plan = timeline.plan
    if life.method_of(plan) != "mixed" or plan.cycles:
        return Message("stopping.other-method")
    if plan.fresh or plan.is_humid or any(plan.limits.others or each.limits.others for each in plan.materials.values()):
        return Message("materials.no-advice-for-design")
    if stored_results(timeline):
        return Message("stopping.stored-seals")
    if plan.estimate.alpha is not None:
        return Message("stopping.fixed-alpha")
    if plan.estimate.confidence > HIGHEST_CONFIDENCE:
        return Message("stopping.confidence-too-high", percent=HIGHEST_CONFIDENCE * 100)
    return None


def _complete_inspections(timeline: Timeline) -> list[tuple[str, int]]:
    """Lists the complete inspections as (group, number), in the order in which they ended.

    One that is under way is left out, since it would add an interim look with every specimen.
    """
    ends: dict[tuple[str, int], datetime] = {}
    for group in timeline.plan.groups:
        for number in range(1, procedure.inspections_done(timeline, group) + 1):
            if ended := end_of(timeline, group, number):
                ends[group.name, number] = ended
    return sorted(ends, key=lambda inspection: (ends[inspection], inspection))


def _values_of(plan: Plan, values: Values, inspections: list[tuple[str, int]]) -> dict[MeasurementKey, float]:
    group_of = {specimen: group.name for group in plan.groups for specimen in plan.specimens_of(group)}
    wanted = {*inspections, *((group.name, procedure.BASELINE) for group in plan.groups)}
    return {key: value for key, value in values.items() if (group_of[key.specimen], key.inspection) in wanted}


def _look(material: str, timeline: Timeline, values: Values, planned: int, *, is_last: bool) -> Look:
    plan = timeline.plan
    question = {key: value for key, value in life.options_of(plan, material).items() if key not in ("method", "table")}
    # One inspection alone makes no curve.
    groups = [group for group in plan.groups if len(group.inspections) > 1 and material in plan.materials_of(group)]
    settings = {(group.high_c, group.chamber) for group in groups}
    ovens_c = [high_c for high_c, _ in sorted(settings)]
    data = life.data_of(timeline, values, material)
    return take_look(data.series, limits=data.limits, inspections=planned, ovens_c=ovens_c, is_last=is_last, **question)


def _only_short_of_the_margin(material: str, timeline: Timeline, values: Values, look: Look) -> bool:
    """Whether this look fails by nothing but the allowance for repeated looks."""
    required_years = (timeline.plan.estimate.required_life or timedelta()) / _YEAR
    if look.verdict(required_years) is Verdict.SHOWN or look.obstacle(required_years):
        return False
    plain = Look(life.data_of(timeline, values, material).estimate(), look.is_last)
    return (plain.bound_years or 0.0) >= required_years


def _finding(verdict: Verdict, required: Message, seals: Message, is_last: bool) -> Message:
    if verdict is Verdict.SHOWN:
        return Message("stopping.shown", life=required, seals=seals)
    if verdict is Verdict.NEEDS_LONGER:
        return Message("stopping.needs-longer", life=required, seals=seals)
    if is_last:
        return Message("stopping.not-shown", life=required, seals=seals)
    return Message("stopping.unlikely", life=required, seals=seals)


def _assumptions(look: Look, required_years: float) -> list[Message]:
    """Gives the sentences that say what a life that is shown still takes on trust."""
    if look.is_guarded:
        return [Message("stopping.assumes-prior")]
    sentences = [Message("stopping.assumes-straight-line")]
    guarded_years = look.estimate.guarded_years or 0.0
    guarded = years_in_words(guarded_years, is_bound=True, brief=True)
    if guarded_years >= required_years:
        sentences.append(Message("stopping.guarded-reaches", bound=guarded))
    else:
        sentences.append(Message("stopping.guarded-falls-short", bound=guarded))
    reserve = slope_reserve(look.estimate, required_years)
    return [*sentences, reserve_message(*reserve)] if reserve else sentences


def _grounds(look: Look, required_years: float, inspections: int) -> list[Message]:
    """Gives the sentences that say what the verdict rests on."""
    life_years = look.estimate.life_years
    lower_years = look.bound_years
    if life_years is None or not lower_years:
        if not look.best_final_years:
            return [Message("stopping.plan-too-small", why=look.objection)]
        return [Message("stopping.no-bound") if look.is_last else Message("stopping.no-bound-yet")]
    lower = years_in_words(lower_years, is_bound=True, brief=True)
    if look.is_guarded:
        bound = Message("stopping.guarded-bound", inspections=inspections, bound=lower)
    else:
        bound = Message("stopping.bound", inspections=inspections, bound=lower)
    obstacle = look.obstacle(required_years)
    if look.objection or (lower_years >= required_years and obstacle):
        return [bound, Message("stopping.unreliable", why=obstacle)]
    if look.verdict(required_years) is Verdict.CANNOT_SHOW and life_years >= required_years:
        return [bound, Message("stopping.imprecise")]
    return [bound]
