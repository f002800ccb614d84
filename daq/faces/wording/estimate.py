"""An estimate in words and tables."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from analysis import Caution, Climate, Estimate, Storage, StorageCycle
from config.properties import label_of
from daq.services.estimation.stored import warning_message
from daq.text.years import years_in_words

LevelNames = Mapping[tuple[str, float], str]

_METHOD_NAMES = {
    "mixed": "mixed-effects Arrhenius model",
    "kinetic": "kinetic Arrhenius model",
    "pseudo-life": "pseudo-lives of single specimens",
    "power-law": "power-law degradation model",
    "superposition": "time-temperature superposition",
    "coffin-manson": "Coffin-Manson model",
}
_HUMIDITY_LAWS = {
    "asap": "life goes as exp(−{humidity_exponent:.3g} × humidity in %) (ASAP law)",
    "peck": "life goes as humidity to the power of −{humidity_exponent:.3g} (Peck's law)",
    "logit": "life goes as H/(100 − H) to the power of −{humidity_exponent:.3g} (logit law)",
}
_SHARES = ("set", "retention", "force")
# For the methods that fit each temperature on its own: the key, heading and format of each figure.
_GROUP_FIGURES = {
    "kinetic": [("B", "B", "{:.4f}"), ("K", "K (t in days)", "{:#.4g}"), ("r", "r", "{:.4f}")],
    "pseudo-life": [
        ("mean_d", "Mean life (days)", "{:,.3f}"),
        ("sd_d", "SD (days)", "{:,.3f}"),
        ("shapiro_w", "Shapiro-Wilk W", "{:.3f}"),
    ],
    "power-law": [("y0", "y0", "{:.4f}"), ("K", "K", "{:#.3g}"), ("b", "b", "{:.3f}")],
}


class Figures(NamedTuple):
    """A table with names in its first column and numbers in the rest, for a terminal or a report."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


class LifeRow(NamedTuple):
    """A life and its bounds in years, with the name of what they are for."""

    name: str
    life: float | None
    lower: float | None
    guarded: float | None


def life_row(name: str, estimate: Estimate) -> LifeRow:
    return LifeRow(name, estimate.life_years, estimate.lower_years, estimate.guarded_years)


def years(value: float) -> str:
    """Gives a life in years, or in days where hundredths of a year would say too little."""
    return str(years_in_words(value))


def bound_years(value: float) -> str:
    """Gives a lower bound as `years` does, but rounded down."""
    return str(years_in_words(value, is_bound=True))


def method_name(method: str) -> str:
    """Names a method in words, followed by the name that plans and `--method` use."""
    return f"{_METHOD_NAMES[method]} ({method})" if method in _METHOD_NAMES else method


def warning_text(warning: Caution) -> str:
    return str(warning_message(warning))


def headline(estimate: Estimate) -> str:
    """Gives the life, its bounds and the method in one line. Two bounds imply the method, and leave no room for it."""
    if estimate.life_years is None:
        return f"Life: {why_none(estimate)} ({estimate.method})"
    if estimate.lower_years is not None and estimate.guarded_years is not None:
        lower, guarded = bound_years(estimate.lower_years), bound_years(estimate.guarded_years)
        return f"Life {years(estimate.life_years)}, lower bound {lower}, guarded {guarded}"
    bound = "no lower bound"
    if estimate.lower_years is not None:
        bound = f"{per_cent(estimate.confidence)} lower bound {bound_years(estimate.lower_years)}"
    return f"Life {years(estimate.life_years)}, {bound} ({estimate.method})"


def groups_figures(estimate: Estimate) -> list[Figures]:
    """Tabulates the fit at each temperature, a table for each property, for checking against a calculation by hand."""
    figures = _GROUP_FIGURES.get(estimate.method, [])
    return [
        Figures(
            [f"Fit of {name}", *(heading for _, heading, _ in figures)],
            [
                [f"{group['temperature_c']:g} °C", *(_figure(group.get(key), form) for key, _, form in figures)]
                for group in found["groups"]
            ],
        )
        for name, found in estimate.parameters.get("properties", {}).items()
        if figures and found.get("groups")
    ]


def comparison_figures(estimates: Sequence[Estimate]) -> Figures:
    """Tabulates several methods' answers to one question, the chosen method first."""
    asked = max(estimate.reliability for estimate in estimates)
    rows = [
        life_row(each.method + (" (half of the seals)" if each.reliability != asked else ""), each)
        for each in estimates
    ]
    return lives_figures("By method", rows)


def awaits_data(estimate: Estimate) -> bool:
    """Whether an estimate with no life lacks only more readings."""
    return not estimate.warnings or any(warning.code in ("not-yet", "no-trend") for warning in estimate.warnings)


def why_none(estimate: Estimate) -> str:
    """Gives the words that stand in the place of a missing life."""
    return "not yet" if awaits_data(estimate) else "none from these data"


def storage_in_words(storage: Storage, humidity_percent: float | None = None) -> str:
    if humidity_percent is not None:
        return f"{storage_in_words(storage)}, at {humidity_percent:g} % humidity"
    if isinstance(storage, StorageCycle):
        return f"at {storage.high_c:g} °C, falling by {storage.swing_k:g} K once in {storage.period_h:g} h"
    if isinstance(storage, Climate):
        coldest = min(storage.temperature_c)
        warmest = max(storage.temperature_c)
        days = sum(storage.duration_d)
        return f"in a climate of {coldest:.4g} to {warmest:.4g} °C that repeats every {days:.4g} days"
    return f"at {storage:g} °C"


def share_of_seals(estimate: Estimate) -> str:
    return "half of the seals" if estimate.reliability == 0.5 else f"{per_cent(estimate.reliability)} of the seals"


def per_cent(fraction: float) -> str:
    return f"{fraction * 100:.6g} %"


def _figure(value: float | None, form: str) -> str:
    return "none" if value is None else form.format(value)


def _governing(parameters: Mapping[str, Any]) -> Mapping[str, Any]:
    """Gives what was found for the property that fails first."""
    found: Mapping[str, Any] = parameters.get("properties", {}).get(parameters.get("governing"), {})
    return found


def fit_in_words(parameters: Mapping[str, Any]) -> str:
    """Gives the main fitted parameters, one to a line."""
    known = {**_governing(parameters), **parameters}
    wordings = {"alpha": "time exponent α = {alpha:.3g}"}
    if "storage_cycles" in known:
        wordings = {
            "path": "{path} path of " + known.get("path_of", "").removesuffix("_mm"),
            "alpha": "frequency exponent α = {alpha:.3g}",
            "beta": "swing exponent β = {beta:.3g}",
        }
    elif (line := known.get("ln_k_line", {})).get("r") is not None:
        wordings["B"] = "mean B = {B:.4f}"
        wordings["ln_k_line"] = "ln K = {intercept:.3f} {slope_k:+.0f}/T, r = {r:.4f}".format_map(line)
    known.setdefault("activation_energy_of", "life")
    wordings |= {
        "activation_energy_kj_mol": "activation energy of {activation_energy_of} {activation_energy_kj_mol:.1f} kJ/mol",
        "humidity_law": _HUMIDITY_LAWS.get(known.get("humidity_law", ""), ""),
        "thermal_index_c": "thermal index {thermal_index_c:.1f} °C (where the life is 100,000 h)",
    }
    lines = [text.format_map(known) for key, text in wordings.items() if known.get(key) is not None]
    if lines and len(parameters.get("properties", ())) > 1 and "governing" in parameters:
        lines.insert(0, f"for {label_of(parameters['governing'])}, which fails first:")
    return "\n".join(lines)


def limit_rows(estimate: Estimate, level_names: LevelNames) -> list[LifeRow]:
    """Gives the name, the life and the bounds for each limit of each property."""
    rows = []
    for name, found in estimate.parameters.get("properties", {}).items():
        for row in (found, *found.get("table", ())):
            level = row.get("limit")
            if level is None:
                words = next((words for (own, _), words in level_names.items() if own == name), name)
            elif row.get("change"):
                words = f"{name} {level:+g}"
            elif row.get("relative"):
                words = f"{name} {per_cent(level)} of initial"
            else:
                words = f"{name} {per_cent(level)}" if name in _SHARES else f"{name} {level:g}"
            figures = row["life_years"], row["lower_years"], row.get("guarded_years")
            rows.append(LifeRow(level_names.get((name, level), words), *figures))
    return rows


def lives_figures(heading: str, rows: Sequence[LifeRow]) -> Figures:
    headings = [
        heading,
        "Life",
        "Lower bound",
        *(["Guarded bound"] if any(row.guarded is not None for row in rows) else []),
    ]
    cells = [
        [
            name,
            "none" if life is None else years(life),
            *("none" if each is None else bound_years(each) for each in (lower, guarded)),
        ]
        for name, life, lower, guarded in rows
    ]
    return Figures(headings, [row[: len(headings)] for row in cells])


def cycles_figures(estimate: Estimate) -> Figures | None:
    """Tabulates the fit of each test cycle. Gives None for a test at constant temperatures."""
    if "storage_cycles" not in (governing := _governing(estimate.parameters)):
        return None
    groups = governing["groups"]
    path = governing["path"]
    controlled = any("faster_than_constant" in group for group in groups)
    headings = ["Test cycle", "Cycles to failure", "R²", *(["Against constant heat"] if controlled else [])]
    rows = [
        [
            f"{group['low_c']:g} to {group['high_c']:g} °C, {group['period_h']:g} h",
            _figure(group.get("cycles_to_failure"), "{:,.0f}"),
            _figure(group["paths"][path]["r_squared"], "{:.2f}"),
            _figure(group.get("faster_than_constant"), "{:.2f} times as fast"),
        ][: len(headings)]
        for group in groups
    ]
    return Figures(headings, rows)
