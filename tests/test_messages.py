"""Every message in the code has its English, and every line of English is used."""

import ast
import json
import math
from collections import Counter
from datetime import UTC, date, datetime, timedelta
from functools import cache
from importlib import import_module
from string import Formatter

import pytest

from daq.store.kinds import EventType
from daq.store.records import Event
from daq.text.english import retired
from daq.text.message import Message, verbatim
from tests.source import source_files

NOON = datetime(2031, 5, 6, 12, tzinfo=UTC)


@cache
def english():
    """Each code with its template, as often as a catalogue has it."""
    modules = [
        ".".join(file.with_suffix("").parts) for file in source_files() if "english" in file.with_suffix("").parts
    ]
    catalogues = [import_module(name).ENGLISH for name in modules if not name.endswith("__init__")]
    return [entry for catalogue in catalogues for entry in catalogue.items()]


@cache
def calls():
    found = []
    for file, text in source_files().items():
        if "Message(" in text and file.name not in ("message.py", "messages.py"):
            nodes = (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call))
            found += [(f"{file}:{node.lineno}", node) for node in nodes if getattr(node.func, "id", "") == "Message"]
    return found


def fields_of(template):
    forms = template if isinstance(template, tuple) else (template,)
    fields = {field for form in forms for _, field, _, _ in Formatter().parse(form) if field is not None}
    return fields | ({"count"} if isinstance(template, tuple) else set())


def test_each_message_has_a_literal_code_and_the_parameters_of_its_english():
    templates, wrong = dict(english()), []
    for place, call in calls():
        code = getattr(call.args[0], "value", None) if len(call.args) == 1 else None
        if code not in templates or fields_of(templates[code]) != {keyword.arg for keyword in call.keywords}:
            wrong.append((place, code))
    assert calls() and wrong == []


def test_each_code_is_in_one_catalogue_once_and_is_used():
    code_outside = "".join(text for file, text in source_files().items() if "english" not in file.with_suffix("").parts)
    counts = Counter(code for code, _ in english())
    assert [code for code, count in counts.items() if count > 1] == []
    unused = {code for code in counts if f'"{code}"' not in code_outside and not code.startswith("list.")}
    assert unused == set(retired.ENGLISH)


def test_no_parameter_is_english_in_disguise():
    def is_english(node):
        if isinstance(node, ast.IfExp):
            return is_english(node.body) or is_english(node.orelse)
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        text = "".join(part.value for part in parts if isinstance(part, ast.Constant) and isinstance(part.value, str))
        return sum(word.isalpha() and len(word) > 1 for word in text.split()) > 1 and "sealbench" not in text

    assert [place for place, call in calls() if any(is_english(keyword.value) for keyword in call.keywords)] == []


@pytest.mark.parametrize(
    "text", [1.5, None, "{braces}", NOON, date(2031, 5, 6), timedelta(hours=2), math.inf, ["a", verbatim("b")]]
)
def test_a_message_comes_back_from_strict_json_as_it_was(text):
    message = Message("news.alarm-raised", what=Message("verbatim", text=text))
    assert Message.from_data(json.loads(json.dumps(message.to_data(), allow_nan=False))) == message


@pytest.mark.parametrize(
    "data",
    [
        {"code": "of-a-later-release", "params": {}},
        {"code": "event.set", "params": {"celsius": "hot", "group": "A"}},
        {"code": "event.fault", "params": {"what": {"code": "gone", "params": {}}}},
        {"code": "event.fault", "params": []},
        {"time": "noon"},
        7,
    ],
)
def test_a_stored_message_that_cannot_be_put_into_words_gives_way_to_its_english(data):
    event = Event(at=NOON, event_type=EventType.FAULT, detail="as it was stored", message=Message.from_data(data))
    assert str(event.details) == "as it was stored"


def test_one_and_many_have_their_own_wordings():
    assert [str(Message("event.cycling", count=count)) for count in (1, 2)] == ["running 1 cycle", "running 2 cycles"]
