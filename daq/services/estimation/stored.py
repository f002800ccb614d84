"""An estimate and its advice as an `EstimateRecord` holds them, so that reading a campaign's status takes no fit.

The form is that of `--json`, with a `source` beside each English `message`: its code and parameters. Where there is
no source that this release knows, as in the records of earlier releases, the English stands in.
"""

from dataclasses import replace
from typing import Any

from analysis import Caution, Estimate
from analysis.estimate import Verdict
from daq.services.estimation.advice import Advice
from daq.store.records import EstimateRecord
from daq.text.message import Message, verbatim

BASIS_MARK = "2:"  # a stored estimate without it is of release 0.1.0, and may rest on that release's faults


def to_stored(estimate: Estimate, advice: Advice | None) -> dict[str, Any]:
    """Gives the value for `EstimateRecord.estimate`."""
    data = estimate.to_dict()
    for item, warning in zip(data["warnings"], estimate.warnings, strict=True):
        if warning.source:
            item["source"] = Message.of(warning.source).to_data()
    if advice:
        data["advice"] = {**advice.to_dict(), "source": advice.message.to_data()}
    return data


def stored_estimate(record: EstimateRecord) -> Estimate:
    """Rebuilds the record's estimate, with the sources of its warnings."""
    warnings = tuple(
        Caution(item["code"], item["message"], Message.from_data(item.get("source")))
        for item in record.estimate["warnings"]
    )
    return replace(Estimate.from_dict(record.estimate), warnings=warnings)


def stored_advice(record: EstimateRecord | None) -> Advice | None:
    """Rebuilds the record's advice. Gives None if there is no record, or its plan required no life."""
    data = record.estimate.get("advice") if record else None
    if not data:
        return None
    message = Message.from_data(data.get("source")) or verbatim(data["message"])
    return Advice(Verdict(data["verdict"]), message, data["required_years"], data["lower_years"], data["inspections"])


def warning_message(warning: Caution) -> Message:
    """Gives a warning's words: its source, or its English where only that was kept."""
    return Message.of(warning.source) if warning.source else verbatim(warning.message)
