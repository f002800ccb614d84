"""Pydantic's validation errors as our own messages."""

import re
from collections.abc import Mapping
from typing import Any

from config.messages import Coded, Message, alternatives, coded, message_of

# Pydantic gives the allowed values only within a phrase of its own.
_VALUE = re.compile(r"""'[^']*'|"[^"]*"|-?\d[\d.]*|True|False|None""")


def explain(details: Mapping[str, Any]) -> Coded:
    """Returns the message for one entry of `ValidationError.errors()`.

    A kind of check that is not listed here, such as a plug-in driver may use, keeps pydantic's own text.
    """
    match details["type"], details.get("ctx"):
        case "value_error", {"error": error}:
            return message_of(error)
        case "missing", _:
            return Message("config.missing")
        case "model_type" | "dict_type", _:
            return Message("config.needs-table")
        case "tuple_type" | "list_type", _:
            return Message("config.needs-list")
        case "string_type", _:
            return Message("config.needs-text")
        case "bool_parsing" | "bool_type", _:
            return Message("config.needs-true-or-false")
        case "int_parsing" | "int_type" | "int_from_float" | "int_parsing_size", _:
            return Message("config.needs-whole-number")
        case "float_parsing" | "float_type", _:
            return Message("config.needs-number")
        case "finite_number", _:
            return Message("config.needs-finite-number")
        case "greater_than", {"gt": int() | float() as limit}:
            return Message("config.needs-more-than", limit=limit)
        case "greater_than_equal", {"ge": int() | float() as limit}:
            return Message("config.needs-at-least", limit=limit)
        case "less_than", {"lt": int() | float() as limit}:
            return Message("config.needs-less-than", limit=limit)
        case "less_than_equal", {"le": int() | float() as limit}:
            return Message("config.needs-at-most", limit=limit)
        case "too_short", {"min_length": least}:
            return Message("config.too-few-entries", least=least)
        case "too_long", {"max_length": most}:
            return Message("config.too-many-entries", most=most)
        case "string_too_short", {"min_length": least}:
            return Message("config.too-few-characters", least=least)
        case "string_too_long", {"max_length": most}:
            return Message("config.too-many-characters", most=most)
        case "string_pattern_mismatch", {"pattern": pattern}:
            return Message("config.needs-pattern", pattern=pattern)
        case "literal_error" | "enum", {"expected": expected} if _VALUE.search(expected):
            return Message("config.needs-one-of", choices=alternatives(*_VALUE.findall(expected)))
        case _:
            return coded(details["msg"])
