"""From a table that has been read, and a question, to its estimate."""

from dataclasses import dataclass, replace
from typing import Any

from analysis import Climate, Estimate, Storage, StorageCycle, compare_methods, estimate_from_lives, estimate_life
from config.errors import InputError
from config.messages import message_of
from daq.services.analyse.options import Question
from daq.services.importer.import_log import Facts
from daq.services.importer.study import Study, read_study
from daq.text.message import Message

_FOR_CYCLES = "coffin-manson"
_FOR_LIVES = "pseudo-life"
_LIVES_OPTIONS = ("reliability", "confidence", "distribution")


@dataclass(frozen=True)
class StudyResult:
    """A table's estimate, with all that is shown beside it."""

    study: Study
    storage: Storage
    estimate: Estimate  # with the warnings about the files among its own
    others: list[Estimate]  # by the other methods that apply, if they were asked for
    facts: Facts  # how the table and the climate file were understood

    def to_dict(self) -> dict[str, Any]:
        """Gives the object that `analyse --json` prints."""
        return {"file": str(self.study.path), **self.estimate.to_dict()}


def estimate_study(study: Study, asked: Question, *, compare: bool = False) -> StudyResult:
    """Estimates the life, and with `compare` by the other methods too. Raises InputError for an unfit question."""
    question = _with_settings(asked, study.carried.settings)
    method = _method(study, question)
    storage = _storage(study, method, question)
    estimate, others = _estimates(study, storage, method, _options(study, method, question), compare)
    warnings = (*study.carried.marks, *estimate.warnings, *study.warnings, *question.climate_log.cautions())
    facts = study.log.facts | question.climate_log.facts
    return StudyResult(study, storage, replace(estimate, warnings=warnings), others, facts)


def _with_settings(asked: Question, settings: dict[str, Any]) -> Question:
    """Fills in the options that were not given from an export's settings."""
    options = dict(settings)
    own_method = options.pop("method", None)
    own_swing_k = options.pop("swing_k", None)
    own_period_h = options.pop("period_h", None)
    method = asked.method or own_method
    if method == _FOR_CYCLES:
        options.pop("alpha", None)  # a plan's α is of time, and here the option means that of frequency
    return replace(
        asked,
        method=method,
        swing_k=asked.swing_k or own_swing_k,
        period_h=asked.period_h or own_period_h,
        options=options | asked.options,
    )


def _method(study: Study, question: Question) -> str:
    if study.lives:
        if question.method not in (None, _FOR_LIVES):
            raise InputError(Message("analyse.method-not-for-lives", path=study.path, method=_FOR_LIVES))
        return _FOR_LIVES
    if question.method == _FOR_CYCLES and not study.is_cycled:
        raise InputError(Message("analyse.method-needs-cycles", path=study.path, method=_FOR_CYCLES))
    return question.method or (_FOR_CYCLES if study.is_cycled else "mixed")


def _storage(study: Study, method: str, question: Question) -> Storage:
    if method == _FOR_CYCLES:
        if isinstance(question.stored, Climate) or question.swing_k is None:
            raise InputError(Message("analyse.cycles-need-swing", path=study.path))
        return StorageCycle(question.stored, question.swing_k, question.period_h or 24.0)
    if question.swing_k is not None and not study.is_cycled:
        raise InputError(Message("analyse.swing-needs-cycles", path=study.path))
    return question.stored


def _options(study: Study, method: str, question: Question) -> dict[str, Any]:
    """Gives the keyword options for `analysis`."""
    options = dict(question.options)
    hints = study.hints
    if hints.cord_mm and hints.spacer_mm:
        options |= {"cord_mm": hints.cord_mm, "spacer_mm": hints.spacer_mm}
    if method == _FOR_CYCLES and "alpha" in options:
        options["frequency_exponent"] = options.pop("alpha")  # the α of that method
    if question.control:
        options["control"] = read_study(question.control, study.typed_limits, hints).series
    options["table"] = {name: levels[1:] for name, levels in study.levels.items()}
    return options


def _estimates(
    study: Study, storage: Storage, method: str, options: dict[str, Any], compare: bool
) -> tuple[Estimate, list[Estimate]]:
    """Gives the estimate by `method`, and those by the other methods that apply."""
    try:
        if study.lives:
            options = {key: value for key, value in options.items() if key in _LIVES_OPTIONS}
            return estimate_from_lives(study.lives, storage, **options), []
        estimate = estimate_life(study.series, study.limits, storage, method=method, **options)
        # Where the chosen method withholds a life, another's number would only tempt.
        if not compare or estimate.life_years is None:
            return estimate, []
        return estimate, compare_methods(study.series, study.limits, storage, method=method, **options)
    except ValueError as error:
        raise InputError(Message("analyse.refused", subject=study.path, why=message_of(error))) from None
