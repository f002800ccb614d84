"""Putting a code and its parameters into words.

A template is a `str.format` string, or a pair of them for a `count` of one and of any other number. Besides
Python's own formats it may use these:

    a time       {at} Tue 06 May 08:00, {at:date} with the year
    a duration   {wait} to the unit that matters, {wait:exact} as a plan writes it
    a fraction   {loss:share} 12.3 %
    a list       {names} with commas, {names:and}, {names:or}, {parts:clauses}, {parts:sentences}, {parts:lines}
"""

from collections.abc import Mapping
from datetime import datetime, timedelta
from functools import cache
from string import Formatter
from typing import Any

from config.quantities import format_duration
from daq.text import formats

Template = str | tuple[str, str]

_OTHER_PACKAGES = ("analysis", "config", "drivers", "simulators")
_SEPARATORS = {"": ", ", "clauses": "; ", "sentences": " ", "lines": "\n"}


def render(code: str, params: Mapping[str, Any]) -> str:
    package = code.partition(".")[0]
    template = _catalogue(package if package in _OTHER_PACKAGES else "daq.text")[code]
    if isinstance(template, tuple):
        template = template[params["count"] != 1]
    return _MessageFormatter().vformat(template, (), params)


def can_render(code: str, params: Mapping[str, Any]) -> bool:
    """Whether the code is known, and these parameters fit its template."""
    try:
        render(code, params)
    except (LookupError, TypeError, ValueError, OverflowError):
        return False
    return True


@cache
def _catalogue(package: str) -> Mapping[str, Template]:
    # Not `import_module`, which beside a user's config.py would find that (see sealbench/_imports.py).
    catalogue: Mapping[str, Template] = __import__(f"{package}.english", fromlist=["ENGLISH"]).ENGLISH
    return catalogue


class _MessageFormatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        match value, format_spec:
            case datetime(), "":
                return formats.local_time(value)
            case datetime(), "date":
                return formats.local_date_and_time(value)
            case timedelta(), "":
                return formats.span(value)
            case timedelta(), "exact":
                return format_duration(value)
            case _, "share":
                return formats.share(value)
            case tuple(), _:
                return _joined([self.format_field(each, "") for each in value], format_spec)
        return format(value, format_spec)


def _joined(items: list[str], how: str) -> str:
    if how not in ("and", "or"):
        return _SEPARATORS[how].join(items)
    if len(items) < 2:
        return "".join(items)
    return render(f"list.{how}", {"others": ", ".join(items[:-1]), "last": items[-1]})
