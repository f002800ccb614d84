"""Which model won and how clearly, and how well it foretells what was measured."""

from collections.abc import Iterator, Mapping
from typing import Any

from analysis import Estimate
from config.properties import label_of
from daq.faces.wording.estimate import years

_CLEAR_ODDS = 3.0
_HIGHEST_ODDS_SHOWN = 1000
_HEEDED = 0.05  # the least share that a bend must have in a figure to be mentioned
_DAYS_A_YEAR = 365


def model_facts(estimate: Estimate) -> dict[str, str]:
    """Gives, by topic, the model and the back-test of the property that fails first, where the estimate has them."""
    if estimate.life_years is None:
        return {}
    parameters = estimate.parameters
    lines = [*_model_lines(parameters["model"])] if "model" in parameters else []
    if correlation := parameters.get("rate_correlation"):
        lines.append(_correlation(correlation))
    facts = {"Model": "\n".join(lines), "Back-test": "\n".join(map(_back_test, parameters.get("back_tests", ())))}
    return {topic: fact for topic, fact in facts.items() if fact}


def _model_lines(model: Mapping[str, Any]) -> Iterator[str]:
    yield _temperature_law(model)
    if model["starved_c"]:
        starved = ", ".join(f"{celsius:g} °C" for celsius in model["starved_c"])
        yield f"{starved} kept out of the line, as starved of oxygen"
    for name, shape in model["shapes"].items():
        if shape["fitted"]:
            yield _shape(name, shape)
    if model.get("speed_up_in_bound"):
        yield "the readings hint that ageing speeds up late, which only the bounds heed"


def _temperature_law(model: Mapping[str, Any]) -> str:
    odds = model["bend_odds"]
    if model["temperature_law"] == "two-processes":
        law = "two processes, of about {high_kj_mol:.0f} kJ/mol above {crossover_c:.0f} °C and {low_kj_mol:.0f} below"
        return f"{law.format_map(model['bend'])} (odds {_odds(odds)} over a straight line)"
    if odds <= 1 / _CLEAR_ODDS:
        law = f"a straight Arrhenius line where tested (odds {_odds(1 / odds)} over two processes)"
    elif odds < _CLEAR_ODDS:
        law = f"a straight Arrhenius line; the readings cannot tell it from two processes (odds {_odds(1 / odds)})"
    else:
        law = f"between a straight Arrhenius line and two processes (odds {_odds(1 / odds)})"
    if odds > 1 / _CLEAR_ODDS and model["bend_weight"] >= _HEEDED:
        return f"{law}\nthe life gives a bend {model['bend_weight'] * 100:.0f} % of the weight"
    if model["bend_weight_in_bound"] >= _HEEDED:
        return f"{law}\nthe readings hint at a bend, which only the bounds heed"
    return law


def _shape(name: str, shape: Mapping[str, Any]) -> str:
    odds = f"(odds {_odds(shape['odds'])})"
    if name == "relaxation":
        if shape["odds"] < _CLEAR_ODDS:
            return "early physical relaxation is allowed for, but not clearly seen"
        return f"early physical relaxation, {100 * shape['per_decade']:.1f} % for each tenfold time {odds}"
    return f"ageing speeds up late {odds}" if name == "speed_up" else f"each specimen ages in random steps {odds}"


def _odds(odds: float) -> str:
    if odds < 1:
        return f"1:{round(1 / odds, 1):g}"
    if odds > _HIGHEST_ODDS_SHOWN:
        return f"over {_HIGHEST_ODDS_SHOWN}:1"
    return f"{round(odds, 1 if odds < 10 else 0):g}:1"


def _correlation(correlation: Mapping[str, Any]) -> str:
    first, second = map(label_of, correlation["properties"])
    return (
        f"a seal's rates of {first} and {second} correlate by {correlation['estimate']:z.2f}; the bounds take "
        f"{correlation['lower']:z.2f}"
    )


def _back_test(test: Mapping[str, Any]) -> str:
    predicted_d, measured_d, low_d, high_d = (test[key] for key in ("predicted_d", "measured_d", "low_d", "high_d"))
    celsius = f"{test['temperature_c']:g} °C"
    if not predicted_d or not measured_d:
        return f"none could be made at {celsius}"
    source, own = ("ovens", "the reference group") if test["reference"] else ("hotter tests", "its own readings")
    text = f"at {celsius} the {source} predict {_span(predicted_d)}, {own} {_span(measured_d)}"
    if low_d is None or high_d is None:
        return text
    if low_d <= measured_d <= high_d:
        return f"{text}: within error"
    return f"{text}: {'shorter' if measured_d < low_d else 'longer'} than error explains"


def _span(days: float) -> str:
    return f"{days:.3g} days" if 0.01 <= days < _DAYS_A_YEAR else years(days / _DAYS_A_YEAR)
