"""`sealbench analyse`: a life from a lab's own tables."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any

import typer

from config.errors import InputError
from config.quantities import DIFFERENCE_K, DURATION_S, LENGTH_MM, TEMPERATURE_C, Dimension

_DECIMAL_MARKS = {"comma": ",", "point": "."}


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


def analyse(
    files: Annotated[list[str], typer.Argument(metavar="FILE", help="CSV, TSV or xlsx.")],
    limit: Annotated[
        list[str] | None,
        _option("NAME=VALUE", "When a seal has failed: set=31%, force=80%, or another header. Repeatable."),
    ] = None,
    at: Annotated[str | None, _option("TEMP", "Storage temperature, such as 25C.")] = None,
    climate: Annotated[str | None, _option("FILE", "Seasons or a temperature log, instead of --at.")] = None,
    method: Annotated[
        str | None, _option("NAME", "mixed (default), kinetic, pseudo-life, power-law, coffin-manson, superposition.")
    ] = None,
    reliability: Annotated[str | None, _option("R", "Share of seals that must last (0.5).")] = None,
    confidence: Annotated[str | None, _option("C", "Of the one-sided lower bound (0.95).")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="One JSON object a file, and nothing else.")] = False,
    report: Annotated[Path | None, _option("FILE", "Also write an HTML report, to print and sign.")] = None,
    cord: Annotated[str | None, _option("LENGTH", "Nominal thickness, such as 2.5mm.")] = None,
    spacer: Annotated[str | None, _option("LENGTH", "Squeezed height, for raw thickness: 1.85mm.")] = None,
    quantity: Annotated[
        str | None, _option("NAME", "What a wide table holds: set, retention, thickness, force or another name.")
    ] = None,
    unit: Annotated[
        list[str] | None, _option("NAME=UNIT", "A unit that the file leaves out: time=h, set=%. Repeatable.")
    ] = None,
    column: Annotated[
        list[str] | None, _option("ROLE=HEADER", "What a column holds: time=Tiempo, specimen=Ring. Repeatable.")
    ] = None,
    sheet: Annotated[str | None, _option("NAME", "Which sheet of a workbook.")] = None,
    decimal: Annotated[str | None, _option("MARK", "comma or point, where 1,234 could be either.")] = None,
    encoding: Annotated[str | None, _option("NAME", "Such as cp1250, if headers come out garbled.")] = None,
    alpha: Annotated[
        str | None, _option("NUMBER", "Fix α: the time exponent, or for cycles the frequency exponent.")
    ] = None,
    alpha_rule: Annotated[str | None, _option("RULE", "kinetic: pooled (default) or separate.")] = None,
    tolerance: Annotated[str | None, _option("DIFF", "mixed: how far an oven may be off (1K).")] = None,
    distribution: Annotated[str | None, _option("NAME", "pseudo-life: normal (default), lognormal, weibull.")] = None,
    power_parameters: Annotated[int | None, _option("N", "power-law: 3 (default) or 4.")] = None,
    swing: Annotated[str | None, _option("DIFF", "Cycles: how far storage falls below --at: 10K.")] = None,
    period: Annotated[str | None, _option("TIME", "Cycles: length of the storage cycle (24h).")] = None,
    path: Annotated[str | None, _option("NAME", "Cycles: exponential (default), logarithmic, linear.")] = None,
    control: Annotated[str | None, _option("FILE", "Cycles: constant ageing to compare with.")] = None,
) -> None:
    """Estimate storage life from a lab's own tables, each file on its own.

    \b
    Example:
      sealbench analyse results.xlsx --at 25C --limit set=30%
    """
    from analysis import METHODS
    from daq.cli.analyse_command import Question, analyse_files
    from daq.services.importer.hints import Hints
    from daq.services.importer.layout.vocabulary import Role
    from daq.services.importer.limits import parse_limit

    if report:
        from daq.faces.output import check_report_path

        if len(files) > 1:
            raise InputError("--report is for one table at a time. Run the command once for each file.")
        check_report_path(report)
    stored = _storage(at, climate)
    hints = Hints(
        roles={
            header: _choice("--column", role, list(Role)) for role, header in _pairs("--column", column, "time=Tiempo")
        },
        units={name.lower(): value for name, value in _pairs("--unit", unit, "time=h")},
        quantity=quantity,
        sheet=sheet,
        decimal_mark=decimal and _DECIMAL_MARKS[_choice("--decimal", decimal, _DECIMAL_MARKS)],
        encoding=encoding,
        cord_mm=_positive("--cord", cord, LENGTH_MM),
        spacer_mm=_positive("--spacer", spacer, LENGTH_MM),
    )
    if hints.cord_mm and hints.spacer_mm and hints.spacer_mm >= hints.cord_mm:
        raise InputError(f"--spacer {spacer} must be thinner than --cord {cord}.")
    options = {
        "reliability": _probability("--reliability", reliability),
        "confidence": _probability("--confidence", confidence),
        "alpha": _number("--alpha", alpha),
        "alpha_rule": alpha_rule and alpha_rule.lower(),
        "tolerance_k": _quantity("--tolerance", tolerance and tolerance.lstrip("±"), DIFFERENCE_K),
        "distribution": distribution and distribution.lower(),
        "power_parameters": power_parameters,
        "path": path and path.lower(),
    }
    period_s = _positive("--period", period, DURATION_S)
    question = Question(
        limits=[parse_limit(text) for text in limit or ()],
        hints=hints,
        method=method and _choice("--method", method, METHODS),
        options={key: value for key, value in options.items() if value is not None},
        stored=stored,
        swing_k=_positive("--swing", swing, DIFFERENCE_K),
        period_h=period_s and period_s / 3600,
        control=Path(control) if control else None,
    )
    if not analyse_files([Path(name) for name in files], question, as_json, report):
        raise typer.Exit(2)


def _pairs(option: str, texts: list[str] | None, example: str) -> list[tuple[str, str]]:
    pairs = []
    for text in texts or ():
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f"{option} {text}: write it like {option} {example}.")
        pairs.append((name, value))
    return pairs


def _choice(option: str, text: str, choices: Collection[str]) -> str:
    if text.lower() not in choices:
        raise InputError(f'{option}: "{text}" is not one of {", ".join(choices)}.')
    return text.lower()


def _quantity(option: str, text: str | None, dimension: Dimension) -> float | None:
    try:
        return None if text is None else dimension.parse(text)
    except ValueError as error:
        raise InputError(f"{option}: {error}.") from None


def _positive(option: str, text: str | None, dimension: Dimension) -> float | None:
    value = _quantity(option, text, dimension)
    if value is not None and value <= 0:
        raise InputError(f"{option} {text}: must be above zero.")
    return value


def _storage(at: str | None, climate: str | None) -> float | Path:
    if at is not None and climate is not None:
        raise InputError("Give --at or --climate, not both.")
    if climate:
        return Path(climate)
    at_c = _quantity("--at", at, TEMPERATURE_C)
    if at_c is None:
        raise InputError("Say how the seals are stored, as in --at 25C or --climate FILE.")
    if not -100 <= at_c <= 600:
        raise InputError(f"--at {at}: {at_c:g} °C cannot be right. Check the number and its unit.")
    return at_c


def _number(option: str, text: str | None) -> float | None:
    try:
        return None if text is None else float(text.replace(",", "."))
    except ValueError:
        raise InputError(f'{option}: "{text}" is not a number. Write it like 0.75.') from None


def _probability(option: str, text: str | None) -> float | None:
    if text is None:
        return None
    number = text.strip().removesuffix("%")
    value = (_number(option, number) or 0) / (1 if number == text.strip() else 100)
    if not 0 < value < 1:
        raise InputError(f"{option} {text}: must lie between 0 and 1. Write it like 0.9 or 90%.")
    return value
