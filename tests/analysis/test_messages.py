import ast
import json
import pickle
from pathlib import Path
from string import Formatter

import numpy as np
import pytest

import analysis
from analysis import Caution, Estimate, estimate_life
from analysis.english import ENGLISH
from analysis.messages import Message
from tests.analysis.campaigns import campaign, rows_of

SERIES = campaign(np.random.default_rng(1))


def test_the_calls_and_the_catalogue_have_the_same_codes_and_fields():
    files = Path(analysis.__file__).parent.rglob("*.py")
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))]
    calls = [node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == "Message"]
    used = {(call.args[0].value, frozenset(keyword.arg for keyword in call.keywords)) for call in calls}
    assert used == {
        (code, frozenset(field for _, field, _, _ in Formatter().parse(text) if field))
        for code, text in ENGLISH.items()
    }


def test_a_warning_keeps_its_source_out_of_comparisons_and_json():
    estimate = estimate_life([SERIES], {"set": 0.31}, 15)
    (warning,) = estimate.warnings
    assert warning.source == Message("analysis.far-in-temperature", gap_k=35)
    assert warning == Caution(warning.code, warning.message)
    assert estimate.to_dict()["warnings"] == [{"code": "far-in-temperature", "message": warning.message}]
    assert Estimate.from_dict(estimate.to_dict()) == estimate


def test_nested_parameters_are_plain_data():
    force = rows_of(campaign(np.random.default_rng(1), name="force"), slice(9))
    source = estimate_life([SERIES, force], {"set": 0.31, "force": 0.8}, 25).warnings[0].source
    stored = json.loads(json.dumps(source, default=vars))
    assert stored["params"]["names"] == "force"
    assert stored["params"]["message"]["params"]["have"]["params"] == {"inspections": 6, "temperature_c": 50}
    assert pickle.loads(pickle.dumps(source)) == source


def test_an_error_carries_its_message():
    with pytest.raises(ValueError, match=r"^set: the limit must be a fraction between 0 and 1, not 31$") as raised:
        estimate_life([SERIES], {"set": 31}, 25)
    assert raised.value.args == (Message("analysis.limit-not-a-fraction", name="set", limit=31),)
