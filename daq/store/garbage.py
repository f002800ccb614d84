"""Detects stored values that no release ever wrote. SQLite lets any column hold anything."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from operator import itemgetter
from pathlib import Path
from typing import Any

from sqlalchemy import Column, Dialect, Double, Enum, Executable, Integer, Row, Select, String

from daq.store.errors import cause_of, damaged
from daq.store.records import Record
from daq.text.message import Message

_LONGEST_QUOTE = 80


def _number(value: Any) -> Any:
    if isinstance(value, (str, bytes)):
        raise ValueError(Message("store.not-a-number", value=repr(value)[:_LONGEST_QUOTE]))
    return value


def _text(value: Any) -> Any:
    if isinstance(value, bytes):
        raise ValueError(Message("store.not-text", value=repr(value)[:_LONGEST_QUOTE]))
    return value


class _CheckedDouble(Double[float]):
    def result_processor(self, dialect: Dialect, coltype: object) -> Callable[[Any], Any]:
        return _number


class _CheckedInteger(Integer):
    def result_processor(self, dialect: Dialect, coltype: object) -> Callable[[Any], Any]:
        return _number


class _CheckedString(String):
    def result_processor(self, dialect: Dialect, coltype: object) -> Callable[[Any], Any]:
        return _text


# An Enum is a String, and would otherwise lose its own check.
CHECKED_TYPES: dict[Any, Any] = {Double: _CheckedDouble, Integer: _CheckedInteger, String: _CheckedString, Enum: Enum}


@contextmanager
def decoding(place: Path | str) -> Iterator[None]:
    """Reports a row that cannot be decoded as damage. Wrap only the fetching, or a bug would be taken for damage."""
    try:
        yield
    except (LookupError, ValueError, TypeError, OverflowError) as error:
        raise damaged(place, Message("store.unreadable-record", cause=cause_of(error))) from error


def complete_rows(query: Executable, rows: Iterable[Row[Any]]) -> Iterator[Row[Any]]:
    """Yields the rows, and raises ValueError at one that lacks a value, as those on a partly wiped page do."""
    columns = list(query.selected_columns) if isinstance(query, Select) else []
    # Only of the first column's table, since an outer join leaves the others empty.
    table = getattr(columns[0], "table", None) if columns else None
    needed = [n for n, c in enumerate(columns) if isinstance(c, Column) and c.table is table and not c.nullable]
    for row in rows:
        if None in row and any(row[n] is None for n in needed):
            raise ValueError(Message("store.value-missing"))
        yield row


def refuse_incomplete(records: Iterable[Record]) -> None:
    """Raises ValueError at a record that lacks a value."""
    for record in records:
        if None in _needed_values(type(record))(vars(record)):
            raise ValueError(Message("store.value-missing-in", table=record.__tablename__))


@cache
def _needed_values(kind: type[Record]) -> Callable[[dict[str, Any]], tuple[Any, ...]]:
    return itemgetter(*(name for name, column in kind.__mapper__.columns.items() if not column.nullable))
