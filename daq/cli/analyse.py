"""`sealbench analyse`: a life from a lab's own tables."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from config.errors import InputError
from daq.cli.table_options import (
    Age,
    BendChance,
    BendCrossover,
    BendSlopeRatio,
    Columns,
    Cord,
    Dates,
    DecimalMark,
    Encoding,
    History,
    Missing,
    Parallel,
    Quantity,
    Rows,
    Sheet,
    Spacer,
    Start,
    Units,
    column_pairs,
    option,
    row_pairs,
    unit_pairs,
)

if TYPE_CHECKING:
    from daq.services.analyse.estimate import StudyResult


def analyse(
    files: Annotated[list[str], typer.Argument(metavar="FILE", help="CSV, TSV or xlsx.")],
    limit: Annotated[
        list[str] | None,
        option(
            "NAME=VALUE", "When a seal has failed: set=31%, force=80%, hardness=+15, or another header. Repeatable."
        ),
    ] = None,
    at: Annotated[str | None, option("TEMP", "Storage temperature, such as 25C.")] = None,
    climate: Annotated[str | None, option("FILE", "Seasons or a temperature log, instead of --at.")] = None,
    humidity: Annotated[str | None, option("SHARE", "Storage humidity, for a table with humidities: 50%.")] = None,
    material: Annotated[list[str] | None, option("NAME", "Only this of a table's materials. Repeatable.")] = None,
    method: Annotated[
        str | None, option("NAME", "mixed (default), kinetic, pseudo-life, power-law, coffin-manson, superposition.")
    ] = None,
    reliability: Annotated[str | None, option("R", "Share of seals that must last (0.5).")] = None,
    confidence: Annotated[str | None, option("C", "Of the one-sided lower bound (0.95).")] = None,
    required_life: Annotated[str | None, option("TIME", "Say whether the bounds meet this life: 10y.")] = None,
    age: Age = None,
    history: History = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="One JSON object a file or material, and nothing else.")
    ] = False,
    report: Annotated[Path | None, option("FILE", "Also write an HTML report, to print and sign.")] = None,
    cord: Cord = None,
    spacer: Spacer = None,
    quantity: Quantity = None,
    unit: Units = None,
    column: Columns = None,
    row: Rows = None,
    parallel: Parallel = None,
    missing: Missing = None,
    dates: Dates = None,
    start: Start = None,
    sheet: Sheet = None,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    alpha: Annotated[
        str | None, option("NUMBER", "Fix α: the time exponent, or for cycles the frequency exponent.")
    ] = None,
    alpha_rule: Annotated[str | None, option("RULE", "kinetic: pooled (default) or separate.")] = None,
    tolerance: Annotated[str | None, option("DIFF", "mixed: how far an oven may be off (1K).")] = None,
    bend_chance: BendChance = None,
    bend_slope_ratio: BendSlopeRatio = None,
    bend_crossover: BendCrossover = None,
    distribution: Annotated[str | None, option("NAME", "pseudo-life: normal (default), lognormal, weibull.")] = None,
    power_parameters: Annotated[int | None, option("N", "power-law: 3 (default) or 4.")] = None,
    swing: Annotated[str | None, option("DIFF", "Cycles: how far storage falls below --at: 10K.")] = None,
    period: Annotated[str | None, option("TIME", "Cycles: length of the storage cycle (24h).")] = None,
    path: Annotated[str | None, option("NAME", "Cycles: exponential (default), logarithmic, linear.")] = None,
    control: Annotated[str | None, option("FILE", "Cycles: constant ageing to compare with.")] = None,
) -> None:
    """Estimate storage life from a lab's own tables, each file on its own.

    \b
    Example:
      sealbench analyse results.xlsx --at 25C --limit set=30%
    """
    from daq.services.analyse.estimate import estimate_study
    from daq.services.analyse.options import parse_hints, parse_question
    from daq.services.importer.limits import parse_limit
    from daq.services.importer.study import read_study

    if report:
        from daq.faces.output import check_report_path

        if len(files) > 1:
            raise InputError("--report is for one table at a time. Run the command once for each file.")
        check_report_path(report)
    hints = parse_hints(
        columns=column_pairs(column),
        rows=row_pairs(row),
        parallel=parallel,
        missing=missing or (),
        dates=dates,
        start=start,
        units=unit_pairs(unit),
        quantity=quantity,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        cord=cord,
        spacer=spacer,
        materials=material or (),
    )
    question = parse_question(
        hints,
        at=at,
        climate=Path(climate) if climate else None,
        method=method,
        reliability=reliability,
        confidence=confidence,
        alpha=alpha,
        alpha_rule=alpha_rule,
        tolerance=tolerance,
        distribution=distribution,
        power_parameters=power_parameters,
        swing=swing,
        period=period,
        path=path,
        control=Path(control) if control else None,
        humidity=humidity,
        bend_chance=bend_chance,
        bend_slope_ratio=bend_slope_ratio,
        bend_crossover=bend_crossover,
        required_life=required_life,
        age=age,
        history=history,
    )
    limits = [parse_limit(text) for text in limit or ()]
    any_failed = False
    for name in files:
        try:
            study = read_study(Path(name), limits, hints)
            result = estimate_study(study, question)
        except InputError as error:
            print(error, file=sys.stderr)
            any_failed = True
        else:
            _show(result, as_json, report)
    if any_failed:
        raise typer.Exit(2)


def _show(result: "StudyResult", as_json: bool, report: Path | None) -> None:
    """Prints one file's result, having written its report if one is wanted."""
    from daq.faces.terminal.analyse import result_view
    from daq.faces.terminal.output import terminal

    if report:
        from daq.faces.report.study import write_study_report

        write_study_report(report, result)
    if as_json:
        for estimate in result.to_dicts():
            print(json.dumps(estimate, allow_nan=False))
        return
    terminal().print(result_view(result))
    if report:
        print(f"The report is in {report.absolute()}")
