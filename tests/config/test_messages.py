import ast
import pickle
import re
from dataclasses import dataclass
from pathlib import Path
from string import Formatter

import pytest
from pydantic import BaseModel, field_validator

import config
from config.document import Document, refuse_errors
from config.english import ENGLISH
from config.errors import InputError
from config.messages import Message, message_of
from config.quantities import LENGTH_MM
from config.setup import check_plan
from tests.config.test_setup import BENCH, PLAN, changed, check


@dataclass
class Foreign:
    """Another package's message."""

    code: str
    params: dict

    def __str__(self):
        return "the oven is full"


def calls():
    for file in Path(config.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
                yield node.func.id, node


def codes_in(message):
    nested = (codes_in(value) for value in message.params.values() if isinstance(value, Message))
    return {message.code}.union(*nested)


def test_each_call_fits_the_catalogue_and_each_entry_is_used():
    used = set()
    for call in (call for name, call in calls() if name == "Message"):
        (code,) = map(ast.literal_eval, call.args)
        fields = {field for _, field, _, _ in Formatter().parse(ENGLISH[code]) if field is not None}
        assert {keyword.arg for keyword in call.keywords} == fields, code
        assert re.fullmatch(r"config\.[a-z-]+", code)
        used.add(code)
    assert used == set(ENGLISH)


def test_no_refusal_is_a_plain_string():
    texts = [call.args[0] for name, call in calls() if name in ("ValueError", "InputError")]
    assert texts
    assert [ast.unparse(text) for text in texts if isinstance(text, ast.Constant | ast.JoinedStr)] == []


def test_an_input_error_gives_its_message_of_any_kind():
    assert InputError("a {b}").message == Message("config.plain", text="a {b}")
    assert str(InputError("a {b}").message) == "a {b}"
    foreign = Foreign("oven.full", {})
    assert InputError(foreign).message is foreign
    error = InputError(Message("config.error-in-file", file="plan", error=foreign))
    assert str(error) == "plan: the oven is full"
    assert pickle.loads(pickle.dumps(error)).message == error.args[0]


def test_a_refused_quantity_carries_its_message():
    with pytest.raises(ValueError, match="is not a length; write one number with mm, µm, cm or in") as refused:
        LENGTH_MM.parse("3 N")
    assert message_of(refused.value).code == "config.quantity-wrong-unit"


def test_another_packages_message_passes_through_a_validator():
    foreign = Foreign("oven.full", {})

    class Options(BaseModel):
        shelf: int

        @field_validator("shelf")
        @classmethod
        def _refuse(cls, shelf):
            raise ValueError(foreign)

    document = Document("", "")
    document.validate_part(Options, {"shelf": 1}, ())
    with pytest.raises(InputError) as refused:
        refuse_errors(document)
    assert refused.value.message == Message("config.error-at-key", key="shelf", error=foreign)


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ('parity = "mark"', "needs-one-of", "should be 'none', 'even' or 'odd'"),
        ("data_bits = 9", "needs-one-of", "should be 7 or 8"),
        ("dtr = []", "needs-true-or-false", "needs true or false"),
        ("address = 0", "needs-at-least", "should be greater than or equal to 1"),
        ("address = 1.5", "needs-whole-number", "needs a whole number"),
        (f'serial = "{"x" * 41}"', "needs-name", "of 1 to 40 characters on one line"),
        ('timeout = "1 h"', "out-of-range", "give 0.05 s to 30 s"),
    ],
)
def test_a_refusal_is_coded_throughout(line, code, words):
    with pytest.raises(InputError) as refused:
        check(bench=changed(BENCH, "address = 1", line))
    assert codes_in(refused.value.message) >= {"config.error-at-line", f"config.{code}"}
    assert "config.plain" not in codes_in(refused.value.message)
    assert str(refused.value).endswith(words)


def test_a_long_list_or_name_is_cut_short_but_keeps_the_advice():
    times = ", ".join(f'"{hours} h"' for hours in range(500, 0, -1))
    plan = re.sub(r"inspections = \[.*?\]", f"inspections = [{times}]", PLAN, count=1, flags=re.DOTALL)
    with pytest.raises(InputError, match=r"499 h follows 500 h, .* and 459 more\); list ageing times") as listing:
        check_plan(Document("plan", plan))
    with pytest.raises(InputError, match="choose from") as naming:
        check(bench=changed(BENCH, "watlow-f4", "x" * 50_000))
    assert max(len(str(listing.value)), len(str(naming.value))) < 1100


@pytest.mark.parametrize(
    ("plan", "bench", "words"),
    [
        (re.sub(r"inspections = \[.*?\]", "inspections = []", PLAN, flags=re.DOTALL), BENCH, "needs 1 to 500 ageing"),
        ("groups = []\n" + PLAN.partition("[[groups]]")[0], BENCH, "groups: needs 1 to 60 groups"),
        (PLAN, changed(BENCH, '"120 °C"', '"20 °C"'), "max_temperature: is not above min_temperature; swap them"),
    ],
    ids=["inspections", "groups", "range"],
)
def test_shared_validators_say_what_their_own_key_needs(plan, bench, words):
    with pytest.raises(InputError, match=words):
        check(plan, bench)
