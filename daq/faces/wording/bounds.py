"""Which bound to go by, what the guarded one assumes, and what they mean for a required life or for aged seals."""

from collections.abc import Mapping
from typing import Any

from analysis import Estimate
from daq.faces.wording.estimate import bound_years, per_cent, years
from daq.services.estimation.advice import reserve_message
from daq.services.estimation.findings import reference_temperatures
from daq.text.years import years_in_words

GUARDED_MEANING = "allowing also for a bend that the ovens could not see"
ONLY_MIXED = "none; only the method mixed gives one"
_NO_GAP = 0.95  # of the lower bound
_WORTHLESS = 1e-3  # a bound under this share of the life
_DISQUALIFYING = ("negative-activation-energy", "negative-swing-exponent")


def bound_to_go_by(estimate: Estimate) -> float | None:
    return estimate.lower_years if estimate.guarded_years is None else estimate.guarded_years


def why_no_interval(estimate: Estimate) -> str:
    """Says why no interval may be set from an estimate that has a life, or gives "" if one may."""
    bound = bound_to_go_by(estimate)
    if bound is None:
        return "Do not set an interval from this life alone."
    if bound < _WORTHLESS * (estimate.life_years or 0):
        return "The bound is next to nothing, so no interval can be set from these data."
    if any(warning.code in _DISQUALIFYING for warning in estimate.warnings):
        return "Do not rely on these figures: see the warnings."
    return ""


def which_bound(estimate: Estimate) -> str:
    """Says which of its two bounds an estimate's interval is to be set from."""
    assert estimate.guarded_years is not None and estimate.lower_years is not None
    use = "Set the replacement interval from the guarded bound"
    agree = estimate.guarded_years >= _NO_GAP * estimate.lower_years
    if reference_temperatures(estimate):
        if agree:
            return f"{use}; with the reference group, the two bounds agree."
        return f"{use}; more time for the reference group may narrow the gap."
    is_bent = estimate.parameters.get("model", {}).get("temperature_law") == "two-processes"
    line = "bends no further" if is_bent else "stays straight"
    if estimate.parameters.get("bend_prior", {}).get("chance") == 0:
        return f"The prior rules out an unseen bend, so either bound holds only if the line {line} down to storage."
    if agree:
        return f"{use}; under this prior, an unseen bend makes little difference."
    return (
        f"{use}. Use the lower bound only if you know that this compound's Arrhenius line {line} down to storage; a "
        "reference group would narrow the gap."
    )


def prior_in_words(estimate: Estimate) -> str:
    """States the judgement behind the guarded bound, or gives "" if there is no such bound."""
    prior = estimate.parameters.get("bend_prior")
    if not prior or estimate.guarded_years is None:
        return ""
    ratios = " to ".join(dict.fromkeys(map(per_cent, prior["slope_ratio"])))
    crossovers = " to ".join(dict.fromkeys(f"{celsius:g} °C" for celsius in prior["crossover_c"]))
    return (
        f"a judgement behind the guarded bound: with a chance of {per_cent(prior['chance'])}, a second process with "
        f"{ratios} of the slope takes over at {crossovers}. Change it with --bend-chance, --bend-slope-ratio and "
        "--bend-crossover of `analyse` or `amend estimate`."
    )


def requirement_in_words(estimate: Estimate) -> str:
    """Says which bound meets the required life and with what reserve, or gives "" if none is required."""
    required = estimate.parameters.get("required_life")
    if not required:
        return ""
    standing = {
        (True, True): "both bounds meet it",
        (True, False): "the lower bound meets it, but the guarded bound does NOT",
        (True, None): "the lower bound meets it, if the line stays straight down to storage",
        (False, False): "NEITHER bound meets it",
        (False, None): "the lower bound does NOT meet it",
    }.get((required["lower_meets"], required["guarded_meets"]), "there is no bound to show it")
    reserve = f" {reserve_message(**required['slope_reserve'])}" if required["slope_reserve"] else ""
    return f"{years_in_words(required['years'], brief=True)}: {standing}.{reserve}"


def remaining_in_words(estimate: Estimate) -> str:
    """Gives a line for each age or history whose remaining life is known."""
    return "\n".join(f"{_past(each)}: {_left(each)}" for each in estimate.parameters.get("remaining", ()))


def _past(remaining: Mapping[str, Any]) -> str:
    age, logged = (years_in_words(remaining[key], brief=True) for key in ("age_years", "history_years"))
    if remaining["history_c"] is None:
        return f"after {age} in this storage"
    temperatures = " to ".join(dict.fromkeys(f"{celsius:.4g}" for celsius in remaining["history_c"]))
    if remaining["source"] == "stored-seals":
        return f"for the seals measured after {age} at {temperatures} °C"
    if logged == age:
        return f"after {age} at {temperatures} °C"
    return f"after {age}, of which {logged} at {temperatures} °C and the rest in this storage"


def _left(remaining: Mapping[str, Any]) -> str:
    if not remaining["life_years"]:
        return "not known" if remaining["life_years"] is None else "NONE LEFT, even by the best estimate"
    bounds = [
        (name, remaining[key])
        for name, key in (("guarded bound", "guarded_years"), ("lower bound", "lower_years"))
        if remaining[key] is not None
    ]
    best = f"best estimate {years(remaining['life_years'])}"
    if not bounds:
        return f"{best}, with no bound"
    (name, left), *others = bounds
    rest = [f"{name} {bound_years(left) if left else 'none left'}" for name, left in others]
    return f"{f'{bound_years(left)} left' if left else 'NONE LEFT'} by the {name} ({', '.join([*rest, best])})"


def consequences(estimate: Estimate) -> dict[str, str]:
    """Gives, by topic, what follows for a required life and for aged seals, where those were asked about."""
    facts = {"Required": requirement_in_words(estimate), "Remaining": remaining_in_words(estimate)}
    return {topic: fact for topic, fact in facts.items() if fact}
