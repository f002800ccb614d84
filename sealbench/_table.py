"""A lab's own table, read and estimated as `sealbench analyse` does it."""

from collections.abc import Iterable, Mapping
from datetime import date
from os import PathLike
from pathlib import Path

from analysis import Caution, Change, Climate, Estimate, Lives, Relative, Series
from config.errors import InputError
from daq.faces.explain.files import write_explanation
from daq.faces.explain.grid import explanation_of
from daq.faces.wording.import_log import facts_in_words
from daq.services.analyse.answers.fitting import Given
from daq.services.analyse.estimate import estimate_study
from daq.services.analyse.options import parse_hints, parse_question
from daq.services.analyse.reading import Reading
from daq.services.importer.limits import parse_limit
from daq.services.importer.study import Study
from sealbench._keywords import pairs_of, texts_of
from sealbench._materials import estimate_of

_Limits = str | Iterable[str] | Mapping[str, str | float | Iterable[str | float]]


class Table:
    """The readings or lives in a lab's file, from `read_table`. Print it to check how the file was understood."""

    def __init__(self, study: Study) -> None:
        self._study = study

    @property
    def materials(self) -> list[str]:
        """The names of its materials or lots. Empty unless it has several."""
        return [name for name in self._study.materials if name]

    @property
    def series(self) -> list[Series]:
        """The readings of each property that has a limit. Raises InputError if there are several materials."""
        return list(self._study.only_material.series)

    @property
    def limits(self) -> dict[str, float | Relative | Change]:
        """The strictest limit of each series, by its name and in its scale."""
        return self._study.only_material.limits

    @property
    def lives(self) -> list[Lives]:
        """The lives of each property. Empty for a table of readings."""
        return list(self._study.lives)

    @property
    def warnings(self) -> list[Caution]:
        """The warnings about the file. Each estimate of the table repeats them."""
        return [*self._study.carried.marks, *self._study.warnings]

    def estimate(
        self,
        at: str | float | None = None,
        *,
        climate: str | PathLike[str] | Climate | None = None,
        method: str | None = None,
        reliability: str | float | None = None,
        confidence: str | float | None = None,
        alpha: str | float | None = None,
        alpha_rule: str | None = None,
        tolerance: str | float | None = None,
        distribution: str | None = None,
        power_parameters: int | None = None,
        swing: str | float | None = None,
        period: str | float | None = None,
        path: str | None = None,
        control: str | PathLike[str] | None = None,
        humidity: str | float | None = None,
        material: str | None = None,
        bend_chance: str | float | None = None,
        bend_slope_ratio: str | tuple[float, float] | None = None,
        bend_crossover: str | tuple[float, float] | None = None,
        required_life: str | float | None = None,
        age: str | float | None = None,
        history: str | PathLike[str] | Climate | None = None,
    ) -> Estimate:
        """Estimates the life at a storage temperature ("25 °C" or 25), or in a climate.

        The keywords are the options of `sealbench analyse`. A plain number is in °C, K, hours or per cent, and for
        `required_life` and `age` in years. Of several materials it gives the one named, or else that with the lowest
        bound. A wrong option raises InputError; too little data gives an estimate without a life, whose warnings say
        why.
        """
        question = parse_question(
            self._study.hints,
            at=at,
            climate=climate if climate is None or isinstance(climate, Climate) else Path(climate),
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
            control=None if control is None else Path(control),
            humidity=humidity,
            bend_chance=bend_chance,
            bend_slope_ratio=bend_slope_ratio,
            bend_crossover=bend_crossover,
            required_life=required_life,
            age=age,
            history=history if history is None or isinstance(history, Climate) else Path(history),
        )
        return estimate_of(estimate_study(self._study, question).findings, material)

    def explain(self, path: str | PathLike[str]) -> None:
        """Writes the table back to an .xlsx or .html file, with each cell coloured by its role."""
        write_explanation(Path(path), explanation_of(self._study.log))

    def __str__(self) -> str:
        facts = [f"{heading:<12} {text}" for heading, text in facts_in_words(self._study.log.facts).items()]
        return "\n".join([*facts, *(f"! {warning.message}" for warning in self.warnings)])

    def __repr__(self) -> str:
        return f"<sealbench.Table {str(self._study.path)!r}>"


def read_table(
    file: str | PathLike[str],
    limits: _Limits = (),
    *,
    cord: str | float | None = None,
    spacer: str | float | None = None,
    quantity: str | None = None,
    units: Mapping[str, str] | None = None,
    columns: Mapping[str, str | Iterable[str]] | None = None,
    rows: Mapping[str, str | int | Iterable[str | int]] | None = None,
    parallel: str | None = None,
    missing: str | float | Iterable[str | float] = (),
    dates: str | None = None,
    start: str | date | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    material: str | Iterable[str] = (),
    answers: str | PathLike[str] | None = None,
    explain: str | PathLike[str] | None = None,
) -> Table:
    """Reads the properties that `limits` name from a text file or workbook. A table of lives needs no limit.

    `limits` is "set=30%", a list of such, or {"set": "30%"}. The keywords are the options of `sealbench analyse`, and
    a plain number is in mm. A file that is unreadable or ambiguous raises InputError; `explain` is written even then.
    """
    hints = parse_hints(
        columns=pairs_of(columns or {}),
        rows=pairs_of(rows or {}),
        parallel=parallel,
        missing=texts_of(missing),
        dates=dates,
        start=None if start is None else str(start),
        units=(units or {}).items(),
        quantity=quantity,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        cord=cord,
        spacer=spacer,
        materials=texts_of(material),
    )
    texts = [f"{name}={level}" for name, level in pairs_of(limits)] if isinstance(limits, Mapping) else texts_of(limits)
    reading = Reading(Path(file), Given.of(hints, None if answers is None else Path(answers)))
    try:
        table = Table(reading.study([parse_limit(text) for text in texts]))
    except InputError as error:
        if explain is not None and reading.log.account.sheets:
            write_explanation(Path(explain), explanation_of(reading.log, str(error)))
        raise
    if explain is not None:
        table.explain(explain)
    return table
