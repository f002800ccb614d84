"""The options of `analyse`, checked. Each is text as it is typed, or a plain number in the program's own unit."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from analysis import METHODS, Climate
from config.bend_prior import parse_chance, parse_crossover, parse_slope_ratio
from config.errors import InputError
from config.fields import parse_within
from config.messages import message_of
from config.quantities import DIFFERENCE_K, DURATION_S, LENGTH_MM, TEMPERATURE_C, Dimension, fold
from daq.services.analyse.past import read_past
from daq.services.estimation.remaining import Past
from daq.services.importer.climate import read_climate
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog
from daq.services.importer.layout.vocabulary import Role
from daq.text.message import Message

Given = str | float | None
GivenRange = Given | tuple[str | float, str | float]

_Value = TypeVar("_Value")
DECIMAL_MARKS = {"comma": ",", "point": "."}
_STORAGE_RANGE_C = (-100, 600)


@dataclass(frozen=True)
class Question:
    """What is asked of a table: the life in which storage, and by which method."""

    stored: float | Climate  # a number is a temperature in °C
    climate_log: ImportLog  # empty without a climate file
    method: str | None
    options: dict[str, Any]  # for the method; only those that the user gave
    swing_k: float | None
    period_h: float | None
    control: Path | None
    humidity_percent: float | None = None  # in storage
    bend_prior: dict[str, Any] = field(default_factory=dict)  # the parts of a `BendPrior` that the user gave
    required_years: float | None = None
    past: Past | None = None  # of the seals whose remaining life is asked for
    history_log: ImportLog = field(default_factory=ImportLog)


def parse_hints(
    *,
    columns: Iterable[tuple[str, str]] = (),
    rows: Iterable[tuple[str, str]] = (),
    parallel: str | None = None,
    missing: Iterable[str] = (),
    dates: str | None = None,
    start: str | None = None,
    units: Iterable[tuple[str, str]] = (),
    quantity: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    cord: Given = None,
    spacer: Given = None,
    materials: Iterable[str] = (),
) -> Hints:
    """Checks the options for reading a file.

    `columns` pairs a role with a header, `rows` a role with a label, and `units` a name with a unit.
    """
    hints = Hints(
        roles={header: _choice("--column", role, list(Role)) for role, header in columns},
        rows={label: _row_role(role, label) for role, label in rows},
        parallel=parallel and _choice("--parallel", parallel, ("materials", "specimens", "first")),
        missing=_missing(missing),
        date_order=dates and _choice("--dates", dates, ("dmy", "mdy", "ymd")),
        start=start and start.strip(),
        units={name.lower(): unit for name, unit in units},
        quantity=quantity,
        sheet=sheet,
        decimal_mark=decimal and DECIMAL_MARKS[_choice("--decimal", decimal, DECIMAL_MARKS)],
        encoding=encoding,
        cord_mm=_positive("--cord", cord, LENGTH_MM, "mm"),
        spacer_mm=_positive("--spacer", spacer, LENGTH_MM, "mm"),
        materials=tuple(materials),
    )
    if hints.cord_mm and hints.spacer_mm and hints.spacer_mm >= hints.cord_mm:
        raise InputError(Message("analyse.spacer-too-thick", spacer=spacer, cord=cord))
    return hints


def _row_role(role: str, label: str) -> str:
    """Gives the role of rows. It may be any quantity's name, so only the wrong order can be refused here."""
    if label in (Role.IGNORED, Role.SPECIMEN) and role.lower() not in list(Role):
        raise InputError(Message("analyse.row-reversed", role=label, label=role))
    return role.lower()


def _missing(texts: Iterable[str]) -> tuple[str, ...]:
    marks = tuple(dict.fromkeys("none" if text.strip().lower() == "none" else text.strip() for text in texts))
    if "" in marks:
        raise InputError(Message("analyse.missing-is-empty"))
    if "none" in marks and "0" in marks:
        raise InputError(Message("analyse.zeros-both-ways"))
    return marks


def parse_question(
    hints: Hints,
    *,
    at: Given = None,
    climate: Path | Climate | None = None,
    method: str | None = None,
    reliability: Given = None,
    confidence: Given = None,
    alpha: Given = None,
    alpha_rule: str | None = None,
    tolerance: Given = None,
    distribution: str | None = None,
    power_parameters: int | None = None,
    swing: Given = None,
    period: Given = None,
    path: str | None = None,
    control: Path | None = None,
    humidity: Given = None,
    bend_chance: Given = None,
    bend_slope_ratio: GivenRange = None,
    bend_crossover: GivenRange = None,
    required_life: Given = None,
    age: Given = None,
    history: Path | Climate | None = None,
    logs: tuple[ImportLog, ImportLog] | None = None,
) -> Question:
    """Checks the options for estimating, and reads any climate and history with `hints`, each into one of `logs`."""
    climate_log, history_log = logs or (ImportLog(), ImportLog())
    if isinstance(tolerance, str):
        tolerance = tolerance.lstrip("±")
    options = {
        "reliability": _probability("--reliability", reliability),
        "confidence": _probability("--confidence", confidence),
        "alpha": _number("--alpha", alpha),
        "alpha_rule": alpha_rule and alpha_rule.lower(),
        "tolerance_k": _quantity("--tolerance", tolerance, DIFFERENCE_K, "K"),
        "distribution": distribution and distribution.lower(),
        "power_parameters": power_parameters,
        "path": path and path.lower(),
    }
    period_s = _positive("--period", period, DURATION_S, "h")
    stored = _storage(at, climate, hints, climate_log)
    past = parse_past(age, history, hints, history_log)
    return Question(
        stored=stored,
        climate_log=climate_log,
        method=method and _choice("--method", method, METHODS),
        options={key: value for key, value in options.items() if value is not None},
        swing_k=_positive("--swing", swing, DIFFERENCE_K, "K"),
        period_h=period_s and period_s / 3600,
        control=control,
        humidity_percent=_humidity(humidity),
        bend_prior=_bend_prior(bend_chance, bend_slope_ratio, bend_crossover),
        required_years=_checked("--required-life", required_life, _years),
        past=past,
        history_log=history_log,
    )


def parse_past(age: Given, history: Path | Climate | None, hints: Hints, log: ImportLog) -> Past | None:
    """Checks the options for a remaining life, and reads the history with `hints` if a file is named."""
    return read_past(_checked("--age", age, _years), history, hints, log)


def _bend_prior(chance: Given, slope_ratio: GivenRange, crossover: GivenRange) -> dict[str, Any]:
    if crossover is not None and not isinstance(crossover, str):
        ends = crossover if isinstance(crossover, tuple | list) else [crossover]
        crossover = " to ".join(end if isinstance(end, str) else f"{end} °C" for end in ends)
    parts = {
        "chance": _checked("--bend-chance", chance, parse_chance),
        "slope_ratio": _checked("--bend-slope-ratio", slope_ratio, parse_slope_ratio),
        "crossover_c": _checked("--bend-crossover", crossover, parse_crossover),
    }
    return {name: value for name, value in parts.items() if value is not None}


def _years(given: object) -> float:
    written = given if isinstance(given, str) else f"{given} years"
    return parse_within(DURATION_S, written, "1 d", "200 years") / DURATION_S.parse("1 year")


def _checked(option: str, given: object, parse: Callable[[object], _Value]) -> _Value | None:
    try:
        return None if given is None else parse(given)
    except ValueError as error:
        raise InputError(Message("analyse.refused", subject=option, why=message_of(error))) from None


def _storage(at: Given, climate: Path | Climate | None, hints: Hints, log: ImportLog) -> float | Climate:
    if at is not None and climate is not None:
        raise InputError(Message("analyse.at-and-climate"))
    if isinstance(climate, Climate):
        return climate
    if climate:
        return read_climate(climate, hints, log)
    at_c = _quantity("--at", at, TEMPERATURE_C, "°C")
    if at_c is None:
        raise InputError(Message("analyse.no-storage"))
    if not _STORAGE_RANGE_C[0] <= at_c <= _STORAGE_RANGE_C[1]:
        raise InputError(Message("analyse.impossible-storage", given=at, celsius=at_c))
    return at_c


def _choice(option: str, text: str, choices: Collection[str]) -> str:
    if text.lower() not in choices:
        raise InputError(Message("analyse.not-a-choice", option=option, given=text, choices=list(map(str, choices))))
    return text.lower()


def _quantity(option: str, given: Given, dimension: Dimension, unit_of_number: str) -> float | None:
    """Parses a quantity. Text must name its unit, and a plain number is in `unit_of_number`."""
    written = given if given is None or isinstance(given, str) else f"{given} {unit_of_number}"
    return _checked(option, written, dimension.parse)


def _positive(option: str, given: Given, dimension: Dimension, unit_of_number: str) -> float | None:
    value = _quantity(option, given, dimension, unit_of_number)
    if value is not None and value <= 0:
        raise InputError(Message("analyse.not-positive", option=option, given=given))
    return value


def _number(option: str, given: Given) -> float | None:
    try:
        return None if given is None else float(str(given).replace(",", "."))
    except ValueError:
        raise InputError(Message("analyse.not-a-number", option=option, given=str(given))) from None


def _humidity(given: Given) -> float | None:
    if given is None:
        return None
    text = re.sub(r"\s*r\.?h\.?$", "", fold(str(given)))
    in_per_cent = text.endswith(("%", "pct"))
    percent = _number("--humidity", text.removesuffix("%").removesuffix("pct")) or 0.0
    # 0.5 could be a half, or half of one per cent.
    if not 0 <= percent <= 100 or (0 < percent <= 1 and not in_per_cent):
        raise InputError(Message("analyse.not-a-humidity", given=given))
    return percent


def _probability(option: str, given: Given) -> float | None:
    if given is None:
        return None
    text = str(given).strip()
    whole = 100 if text.endswith("%") else 1
    value = (_number(option, text.removesuffix("%")) or 0) / whole
    if not 0 < value < 1:
        raise InputError(Message("analyse.not-a-probability", option=option, given=given))
    return value
