"""From a table that has been read, and a question, to its estimate."""

from dataclasses import dataclass, replace
from typing import Any

from analysis import BendPrior, Climate, Estimate, Humidity, Storage, StorageCycle, estimate_from_lives
from config.errors import InputError
from config.messages import message_of
from daq.services.analyse.options import Question
from daq.services.analyse.past import check_past_suits
from daq.services.estimation.comparing import MaterialData, compare
from daq.services.estimation.disagreement import with_disagreement
from daq.services.estimation.findings import Findings
from daq.services.estimation.remaining import pasts_in_reference, with_remaining
from daq.services.estimation.requirement import with_requirement
from daq.services.importer.import_log import Facts
from daq.services.importer.study import Study, read_study
from daq.text.message import Message

_FOR_CYCLES = "coffin-manson"
_FOR_LIVES = "pseudo-life"
_LIVES_OPTIONS = ("reliability", "confidence", "distribution")


@dataclass(frozen=True)
class StudyResult:
    """A table's estimates, with all that is shown beside them."""

    study: Study
    storage: Storage
    humidity_percent: float | None  # in storage
    findings: Findings  # with the warnings about the files among each estimate's own
    others: dict[str, list[Estimate]]  # of each material by the other methods that apply
    facts: Facts  # how the table and the climate file were understood

    def to_dicts(self) -> list[dict[str, Any]]:
        """Gives the objects that `analyse --json` prints, one for each material."""
        findings = self.findings
        each = (findings.of_material(name) if name else own.to_dict() for name, own in findings.estimates.items())
        return [{"file": str(self.study.path), **data} for data in each]


def estimate_study(study: Study, asked: Question) -> StudyResult:
    """Estimates each material's life. Raises InputError for a question that does not suit the table."""
    question = _with_settings(asked, study.carried.settings)
    method = _method(study, question)
    storage = _storage(study, method, question)
    check_past_suits(question.past, storage)
    options = {"storage": storage, "method": method, **_options(study, method, question)}
    data = {
        name: MaterialData(each.series, each.limits, {**options, "table": {k: v[1:] for k, v in each.levels.items()}})
        for name, each in study.materials.items()
    }
    others: dict[str, list[Estimate]] = {name: [] for name in data}
    try:
        findings = _of_lives(study, storage, options) if study.lives else compare(data, study.lots)
        if not study.lives:
            others = {name: own.by_other_methods(findings.estimates[name]) for name, own in data.items()}
    except ValueError as error:
        raise InputError(Message("analyse.refused", subject=study.path, why=message_of(error))) from None

    def answered(material: str | None, estimate: Estimate) -> Estimate:
        stored = [] if material is None else pasts_in_reference(estimate, data[material].series)
        estimate = with_remaining(estimate, storage, [question.past, *stored] if question.past else stored)
        return with_requirement(estimate, question.required_years)

    logs = question.climate_log, question.history_log
    of_files = (*study.warnings, *(caution for log in logs for caution in log.cautions()))
    findings = with_disagreement(findings, others).changed(answered).with_cautions(tuple(study.carried.marks), of_files)
    facts = study.log.facts | question.climate_log.facts | question.history_log.facts
    return StudyResult(study, storage, question.humidity_percent, findings, others, facts)


def _with_settings(asked: Question, settings: dict[str, Any]) -> Question:
    """Fills in the options that were not given from an export's settings."""
    options = dict(settings)
    own_method = options.pop("method", None)
    own_swing_k = options.pop("swing_k", None)
    own_period_h = options.pop("period_h", None)
    own_prior = options.pop("bend_prior", {})
    own_required_years = options.pop("required_years", None)
    method = asked.method or own_method
    if method == _FOR_CYCLES:
        options.pop("alpha", None)  # a plan's α is of time, and here the option means that of frequency
    return replace(
        asked,
        method=method,
        swing_k=asked.swing_k or own_swing_k,
        period_h=asked.period_h or own_period_h,
        options=options | asked.options,
        bend_prior=own_prior | asked.bend_prior,
        required_years=asked.required_years or own_required_years,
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
    options["bend_prior"] = BendPrior(**question.bend_prior)
    hints = study.hints
    if hints.cord_mm and hints.spacer_mm:
        options |= {"cord_mm": hints.cord_mm, "spacer_mm": hints.spacer_mm}
    if method == _FOR_CYCLES and "alpha" in options:
        options["frequency_exponent"] = options.pop("alpha")  # the α of that method
    if question.control:
        options["control"] = read_study(question.control, study.typed_limits, hints).only_material.series
    humidity_tolerance = options.pop("humidity_tolerance", Humidity.tolerance_percent)
    if study.is_humid and question.humidity_percent is None:
        raise InputError(Message("analyse.needs-humidity", path=study.path))
    if question.humidity_percent is not None:
        if not study.is_humid:
            raise InputError(Message("analyse.humidity-not-tested", path=study.path))
        options["humidity"] = Humidity(question.humidity_percent, tolerance_percent=humidity_tolerance)
    return options


def _of_lives(study: Study, storage: Storage, options: dict[str, Any]) -> Findings:
    own = {key: value for key, value in options.items() if key in _LIVES_OPTIONS}
    return Findings({"": estimate_from_lives(study.lives, storage, **own)})
