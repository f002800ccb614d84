"""The work of `sealbench analyse`: each file read, estimated and shown."""

import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rich.rule import Rule
from rich.text import Text

from analysis import (
    Caution,
    Climate,
    Estimate,
    Storage,
    StorageCycle,
    compare_methods,
    estimate_from_lives,
    estimate_life,
)
from config.errors import InputError
from daq.faces.terminal.estimate import comparison_view, estimate_view, facts_view, groups_views
from daq.faces.terminal.output import terminal
from daq.faces.wording.estimate import storage_in_words
from daq.services.importer.climate import read_climate
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog
from daq.services.importer.limits import TypedLimit
from daq.services.importer.study import Study, read_study

_FOR_CYCLES = "coffin-manson"
_FOR_LIVES = "pseudo-life"
_LIVES_OPTIONS = ("reliability", "confidence", "distribution")
_FIRST_TOPICS = ("File", "Temperature", "Low", "Period", "Time", "Group", "Oven", "Specimen")
_LAST_TOPICS = ("Readings", "Left out", "Not used", "Climate")


@dataclass(frozen=True)
class Question:
    """What is asked of every file."""

    limits: Sequence[TypedLimit]
    hints: Hints
    method: str | None
    options: dict[str, Any]  # for the method; only those that the user gave
    stored: float | Path  # a temperature in °C, or a climate file
    swing_k: float | None
    period_h: float | None
    control: Path | None


def analyse_files(files: Sequence[Path], asked: Question, as_json: bool, report: Path | None = None) -> bool:
    """Prints each file's estimate, or why it has none. False if any file could not be used."""
    stored: float | Climate
    if isinstance(asked.stored, Path):
        stored, about_storage = read_climate(asked.stored, asked.hints)
    else:
        stored = asked.stored
        about_storage = ImportLog()
    console = terminal()
    all_used = True
    for path in files:
        try:
            study = read_study(path, asked.limits, asked.hints)
            question = _with_settings(asked, study.carried.settings)
            method = _method(path, study, question)
            storage = _storage(path, study, method, question, stored)
            estimate, others = _estimates(path, study, storage, method, question, compare=bool(report or not as_json))
        except InputError as error:
            print(error, file=sys.stderr)
            all_used = False
            continue
        about_input = (Caution(*warning) for warning in (*study.log.warnings, *about_storage.warnings))
        estimate = replace(
            estimate, warnings=(*study.carried.marks, *estimate.warnings, *study.carried.warnings, *about_input)
        )
        facts = _facts(study, about_storage, storage)
        if report:
            from daq.faces.report.study import write_study_report

            write_study_report(report, path, study, storage, [estimate, *others], facts)
        if as_json:
            print(json.dumps({"file": str(path), **estimate.to_dict()}, allow_nan=False))
            continue
        console.print(
            Rule(Text(f"[SIMULATED] {path.name}" if study.carried.marks else path.name), align="left", style="dim")
        )
        console.print(facts_view(facts), "")
        console.print(estimate_view(estimate, study.level_names), "")
        for view in groups_views(estimate):
            console.print(view, "")
        if others:
            console.print(comparison_view([estimate, *others]), "")
        if report:
            print(f"The report is in {report.absolute()}")
    return all_used


def _with_settings(asked: Question, settings: dict[str, Any]) -> Question:
    """An export's settings stand in for the options that were not given."""
    own = dict(settings)
    if (asked.method or own.get("method")) == _FOR_CYCLES:
        own.pop("alpha", None)  # a plan's α is of time, and here the option means that of frequency
    method, swing_k, period_h = (own.pop(key, None) for key in ("method", "swing_k", "period_h"))
    return replace(
        asked,
        method=asked.method or method,
        swing_k=asked.swing_k or swing_k,
        period_h=asked.period_h or period_h,
        options=own | asked.options,
    )


def _method(path: Path, study: Study, question: Question) -> str:
    if study.lives and question.method not in (None, _FOR_LIVES):
        raise InputError(f"{path}: is a table of lives, which only {_FOR_LIVES} can use. Leave --method out.")
    if question.method == _FOR_CYCLES and not study.is_cycled:
        raise InputError(
            f"{path}: is at constant temperatures, and {_FOR_CYCLES} is for cycles. Leave --method out, or give "
            "each cycle in the columns high_C, low_C and cycle_h."
        )
    return question.method or (_FOR_LIVES if study.lives else _FOR_CYCLES if study.is_cycled else "mixed")


def _storage(path: Path, study: Study, method: str, question: Question, stored: float | Climate) -> Storage:
    if method == _FOR_CYCLES:
        if isinstance(stored, Climate) or question.swing_k is None:
            raise InputError(
                f"{path}: for temperature cycles, give the high temperature in storage and how far it falls each "
                "day, as in --at 25C --swing 10K."
            )
        return StorageCycle(stored, question.swing_k, question.period_h or 24.0)
    if question.swing_k is not None and not study.is_cycled:
        raise InputError(
            f"{path}: is at constant temperatures, and --swing is for cycles. Use --at alone, or --climate."
        )
    return stored


def _estimates(
    path: Path, study: Study, storage: Storage, method: str, question: Question, compare: bool
) -> tuple[Estimate, list[Estimate]]:
    """The estimate by `method`, and those by the other methods that apply."""
    options = dict(question.options)
    hints = question.hints
    if hints.cord_mm and hints.spacer_mm:
        options |= {"cord_mm": hints.cord_mm, "spacer_mm": hints.spacer_mm}
    if method == _FOR_CYCLES and "alpha" in options:
        options["frequency_exponent"] = options.pop("alpha")  # the α of that method
    if question.control:
        options["control"] = read_study(question.control, question.limits, hints).series
    options["table"] = {name: levels[1:] for name, levels in study.levels.items()}
    asked = (study.series, {name: levels[0] for name, levels in study.levels.items()}, storage)
    try:
        if study.lives:
            options = {key: value for key, value in options.items() if key in _LIVES_OPTIONS}
            return estimate_from_lives(study.lives, storage, **options), []
        estimate = estimate_life(*asked, method=method, **options)
        # Where the chosen method withholds a life, another's number would only tempt.
        compare = compare and estimate.life_years is not None
        return estimate, compare_methods(*asked, method=method, **options) if compare else []
    except ValueError as error:
        raise InputError(f"{path}: {error}.") from None


def _facts(study: Study, about_storage: ImportLog, storage: Storage) -> dict[str, str]:
    known = study.log.facts | about_storage.facts
    order = [*_FIRST_TOPICS, *(topic for topic in known if topic not in _LAST_TOPICS), *_LAST_TOPICS]
    facts = {topic: "; ".join(known[topic]) for topic in order if topic in known}
    if not isinstance(storage, Climate):
        facts["Stored"] = storage_in_words(storage)
    return facts
