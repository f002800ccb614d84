"""`sealbench analyse`: a life from a lab's own tables."""

import json
import sys
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from config.errors import InputError
from daq.cli.table_options import (
    TABLE_HELP,
    Age,
    AnswersFile,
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
from daq.cli.table_outputs import Outputs, tables_and_explanation

if TYPE_CHECKING:
    from collections.abc import Callable

    from daq.services.analyse.answers.fitting import Given
    from daq.services.analyse.estimate import StudyResult
    from daq.services.analyse.options import Question
    from daq.services.importer.limits import TypedLimit


def analyse(
    files: Annotated[list[str] | None, typer.Argument(metavar="FILE", help=TABLE_HELP, show_default=False)] = None,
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
    explain: Annotated[
        Path | None,
        option("FILE", "Also write the table, coloured by each cell's role: .xlsx or .html. Alone, FILE is the table."),
    ] = None,
    answers: AnswersFile = None,
    save_answers: Annotated[
        Path | None, option("FILE", "Save the options from --cord to --encoding, for next time: answers.toml.")
    ] = None,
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
    from daq.services.analyse.answers.fitting import Fit, Given
    from daq.services.analyse.options import parse_hints, parse_question
    from daq.services.importer.import_log import ImportLog
    from daq.services.importer.limits import parse_limit

    tables, explanation = tables_and_explanation(files or [], explain)
    climate_logs = ImportLog(), ImportLog()
    outputs = Outputs(report, explanation, save_answers, as_json, climate_logs)
    outputs.check(tables)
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
    climate_file = Path(climate) if climate else None
    given = Given.of(hints, answers, [climate_file, history])
    ask = partial(
        parse_question,
        Fit(given, None).hints,
        at=at,
        climate=climate_file,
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
        logs=climate_logs,
    )
    limits = [parse_limit(text) for text in limit or ()]
    # With --explain a table is worth reading even if the other options are refused.
    question = cache(ask)
    if not explanation:
        question()
    succeeded = [_analyse_table(table, limits, given, question, outputs) for table in tables]
    if not all(succeeded):
        raise typer.Exit(2)


def _analyse_table(
    table: Path, limits: "list[TypedLimit]", given: "Given", question: "Callable[[], Question]", outputs: Outputs
) -> bool:
    """Prints one table's result, or why it has none, and writes the files about it. Says whether it has a result."""
    from daq.services.analyse.estimate import estimate_study
    from daq.services.analyse.reading import Reading

    reading = Reading(table, given)
    written: list[str] = []
    try:
        study = reading.study(limits)
        written += outputs.write_answers(reading.fit, table)
        result = estimate_study(study, question())
        written += outputs.write_report(result)
    except InputError as error:
        print(*reading.before_a_refusal, error, sep="\n", file=sys.stderr)
        written += outputs.write_explanation(reading.log, str(error))
        for line in () if outputs.as_json else written or _tip(error, outputs):
            print(line, file=sys.stderr)
        return False
    _show(result, outputs.as_json)
    written += outputs.write_explanation(reading.log, "")
    for line in () if outputs.as_json else written:
        print(line)
    return True


def _tip(error: InputError, outputs: Outputs) -> list[str]:
    from daq.services.importer.questions import Question

    if not isinstance(error, Question) or outputs.answers:
        return []
    return ["(Tip, not an answer: `--explain` shows the cells in colour, and `--save-answers` keeps your answers.)"]


def _show(result: "StudyResult", as_json: bool) -> None:
    from daq.faces.terminal.analyse import result_view
    from daq.faces.terminal.output import terminal

    if as_json:
        for estimate in result.to_dicts():
            print(json.dumps(estimate, allow_nan=False))
    else:
        terminal().print(result_view(result))
