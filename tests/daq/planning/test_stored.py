"""A stored estimate keeps the codes of its warnings and advice."""

import json
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from analysis import Caution, Estimate
from analysis.estimate import Verdict
from analysis.messages import Message as AnalysisMessage
from config.examples import find_plan
from config.setup import check_plan
from daq.services.estimation.advice import Advice
from daq.services.estimation.findings import Findings
from daq.services.estimation.life import SIMULATED
from daq.services.estimation.stored import stored_advice, stored_findings, to_stored, warning_message
from daq.store.records import EstimateRecord
from daq.text.message import Message, verbatim
from daq.text.years import years_in_words

TOO_SMALL = AnalysisMessage("analysis.stop-plan-too-small", temperatures=3, inspections=8)
ESTIMATE = Estimate("mixed", 8.0, 5.0, warnings=(SIMULATED, Caution.of("not-yet", TOO_SMALL), Caution("x", "No code.")))
ADVICE = Advice(Verdict.CANNOT_SHOW, Message("stopping.plan-too-small", why=TOO_SMALL), 10.0, 4.0, 9)


def stored_estimate(record):
    return stored_findings(record, check_plan(find_plan("nbr-two-parameter"))).estimate


def record_of(data):
    return EstimateRecord(at=datetime.now(UTC), readings=0, basis="", estimate=json.loads(json.dumps(data)))


def test_warnings_and_advice_come_back_with_their_codes_and_parameters():
    record = record_of(to_stored(Findings({"NBR": ESTIMATE}), ADVICE))
    assert stored_estimate(record) == ESTIMATE
    assert [warning_message(warning) for warning in stored_estimate(record).warnings] == [
        Message("estimation.simulated"),
        Message.of(TOO_SMALL),
        verbatim("No code."),
    ]
    assert stored_advice(record) == ADVICE


def test_the_public_json_has_only_the_english():
    record = record_of(to_stored(Findings({"NBR": ESTIMATE}), ADVICE))
    assert stored_estimate(record).to_dict()["warnings"][1] == {"code": "not-yet", "message": str(TOO_SMALL)}
    assert stored_advice(record).to_dict() == {
        "verdict": "cannot-show",
        "message": f"The plan is too small: {TOO_SMALL}.",
        "required_years": 10.0,
        "lower_years": 4.0,
        "inspections": 9,
        "guarded_years": None,
        "is_guarded": False,
        "slope_reserve": None,
    }


@pytest.mark.parametrize("source", [{}, {"source": {"code": "of-another-release", "params": {}}}])
def test_the_english_stands_in_for_a_code_that_is_missing_or_unknown(source):
    warnings = [{"code": "voided", "message": "As it was stored.", **source}]
    record = record_of({**ESTIMATE.to_dict(), "warnings": warnings, "advice": {**ADVICE.to_dict(), **source}})
    assert warning_message(stored_estimate(record).warnings[0]) == verbatim("As it was stored.")
    assert stored_advice(record) == replace(ADVICE, message=verbatim(str(ADVICE.message)))


@pytest.mark.parametrize(
    ("years", "words"),
    [(1, "1 year"), (5, "5 years"), (100 / 365, "100 days"), (1 / 365, "1 day"), (1000, "1000 years")],
)
def test_a_required_life_reads_as_it_was_written(years, words):
    assert str(years_in_words(years, brief=True)) == words
