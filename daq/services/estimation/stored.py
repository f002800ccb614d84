"""An estimate and its advice as an `EstimateRecord` holds them, so that reading a campaign's status takes no fit.

The form is that of `--json`, with a `source` beside each English `message`: its code and parameters. Where there is
no source that this release knows, as in the records of earlier releases, the English stands in.
"""

from __future__ import annotations

from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from analysis import Caution, Estimate
from analysis.comparisons import LifeRatio
from analysis.estimate import Verdict
from daq.services.estimation.advice import Advice
from daq.services.estimation.findings import Findings, LotsFinding
from daq.text.message import Message, verbatim

if TYPE_CHECKING:  # `analyse` needs this module, and would wait for SQLAlchemy
    from config.plan import Plan
    from daq.store.records import EstimateRecord

BASIS_MARK = "2:"  # a stored estimate without it is of release 0.1.0, and may rest on that release's faults


def to_stored(findings: Findings, advice: Advice | None) -> dict[str, Any]:
    """Gives the value for `EstimateRecord.estimate`: the governing estimate, and any others beside it."""
    several = findings.to_dict(_with_its_source)
    data: dict[str, Any] = several.pop("estimate")
    if len(findings.estimates) > 1:
        data = {**data, **several}
    if advice:
        data["advice"] = {**advice.to_dict(), "source": advice.message.to_data()}
    return data


def stored_findings(record: EstimateRecord, plan: Plan) -> Findings:
    """Rebuilds all that a record holds."""
    data = record.estimate
    if "estimates" not in data:
        return Findings({next(iter(plan.materials)): _estimate_from(data)})
    return Findings(
        {each["material"]: _estimate_from(each) for each in data["estimates"]},
        tuple(replace(LifeRatio.from_dict(each), warnings=_warnings_from(each)) for each in data["ratios"]),
        tuple(
            LotsFinding(
                each["compound"],
                tuple(each["lots"]),
                each["worst"],
                _estimate_from(each["estimate"]),
                _caution_from(each["reason"]),
            )
            for each in data["lots"]
        ),
    )


def stored_advice(record: EstimateRecord | None) -> Advice | None:
    """Rebuilds the record's advice. Gives None if there is no record, or its plan required no life."""
    data = record.estimate.get("advice") if record else None
    if not data:
        return None
    message = Message.from_data(data.get("source")) or verbatim(data["message"])
    figures = {each.name: data[each.name] for each in fields(Advice) if each.name in data}
    return replace(Advice(**figures), verdict=Verdict(data["verdict"]), message=message)


def warning_message(warning: Caution) -> Message:
    """Gives a warning's words: its source, or its English where only that was kept."""
    return Message.of(warning.source) if warning.source else verbatim(warning.message)


def _with_its_source(warning: Caution) -> dict[str, Any]:
    source = {"source": Message.of(warning.source).to_data()} if warning.source else {}
    return {**warning.to_dict(), **source}


def _estimate_from(data: dict[str, Any]) -> Estimate:
    return replace(Estimate.from_dict(data), warnings=_warnings_from(data))


def _warnings_from(data: dict[str, Any]) -> tuple[Caution, ...]:
    return tuple(map(_caution_from, data["warnings"]))


def _caution_from(data: dict[str, Any]) -> Caution:
    return Caution(data["code"], data["message"], Message.from_data(data.get("source")))
