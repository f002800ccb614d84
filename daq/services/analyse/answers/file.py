"""A file of saved answers, in TOML."""

import re
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from config.document import Document, refuse_errors
from config.errors import InputError
from config.fields import Table
from daq.services.analyse.options import DECIMAL_MARKS, parse_hints
from daq.services.importer.cells.sheet import printable
from daq.services.importer.hints import Hints
from daq.services.importer.layout.given_rows import ROW_NUMBERS
from daq.text.message import Message

FORMAT = 1
_FORMAT_KEY = "sealbench_answers"
_MOST_BYTES = 250_000  # just under what a Document reads


def _as_typed(written: object) -> object:
    """Takes a number or date that lacks its quotes as the text that was meant."""
    return written if isinstance(written, bool | list | dict) else str(written).strip()


def _as_list(written: object) -> object:
    return written if isinstance(written, list | tuple) else [written]


_Text = Annotated[str, BeforeValidator(_as_typed)]
_Texts = Annotated[tuple[_Text, ...], BeforeValidator(_as_list)]


class ColumnAnswer(Table):
    """What a column holds. One that was given by its letter applies only under the same header."""

    role: _Text
    letter: Annotated[str, Field(pattern="^[A-Z]{1,3}$")] | None = None
    header: _Text
    after: _Texts | None = None  # the headers to its left, where its own is empty or repeated

    @property
    def key(self) -> str:
        """Its key in `Hints.roles`."""
        return self.letter or self.header

    @property
    def may_be_a_letter(self) -> bool:
        """Whether its key would name a column by position in a table that has no such header."""
        return re.fullmatch("[A-Z]{1,2}", self.key) is not None


class RowAnswer(Table):
    """What rows hold: those with a label, or the one with this whole text, which was given by its number."""

    role: Annotated[_Text, Field(min_length=1)]
    label: _Text | None = None
    text: _Text | None = None

    @model_validator(mode="after")
    def _names_rows_by_their_words(self) -> Self:
        if bool(self.label) == bool(self.text) or ROW_NUMBERS.fullmatch(self.key):
            raise ValueError(Message("answers.needs-label"))
        return self

    @property
    def key(self) -> str:
        """Its key in `Hints.rows`."""
        return self.label or self.text or ""


class Answers(Table):
    """The options for reading a table, each under its name on the command line."""

    sealbench_answers: int = FORMAT
    quantity: _Text | None = None
    sheet: _Text | None = None
    decimal: _Text | None = None
    encoding: _Text | None = None
    cord: _Text | None = None
    spacer: _Text | None = None
    parallel: _Text | None = None
    missing: _Texts = ()
    dates: _Text | None = None
    start: _Text | None = None
    units: dict[str, _Text] = Field(default_factory=dict)
    columns: tuple[ColumnAnswer, ...] = ()
    rows: tuple[RowAnswer, ...] = ()

    @classmethod
    def of(cls, hints: Hints) -> Self:
        """Gives the answers in `hints` but for those on columns and rows, which depend on a table."""
        return cls.model_construct(
            quantity=hints.quantity,
            sheet=hints.sheet,
            decimal=next((name for name, mark in DECIMAL_MARKS.items() if mark == hints.decimal_mark), None),
            encoding=hints.encoding,
            cord=f"{hints.cord_mm:.12g}mm" if hints.cord_mm else None,
            spacer=f"{hints.spacer_mm:.12g}mm" if hints.spacer_mm else None,
            parallel=hints.parallel,
            missing=hints.missing,
            dates=hints.date_order,
            start=hints.start,
            units=dict(hints.units),
        )

    @property
    def settings(self) -> dict[str, Any]:
        """Those of its options that are given once."""
        return {name: value for name, value in self if isinstance(value, str) and value}

    def to_hints(self) -> Hints:
        return parse_hints(
            columns=[(each.role, each.key) for each in self.columns],
            rows=[(each.role, each.key) for each in self.rows],
            units=self.units.items(),
            missing=self.missing,
            **self.settings,
        )


def read_answers(path: Path) -> Answers:
    document = Document.read(path)
    if document.data is not None and _FORMAT_KEY not in document.data:
        raise InputError(Message("answers.not-answers", path=path))
    if document.data and str(document.data[_FORMAT_KEY]) != str(FORMAT):
        raise InputError(Message("answers.other-format", path=path, known=FORMAT))
    answers = document.validate(Answers)
    refuse_errors(document)
    assert answers is not None
    try:
        answers.to_hints()
    except InputError as error:
        raise InputError(Message("answers.in-file", path=path, error=error.message)) from None
    return answers


def holds_answers(path: Path) -> bool:
    try:
        return _FORMAT_KEY in (Document.read(path).data or {})
    except InputError:
        return False


def answers_text(answers: Answers, table: Path) -> str:
    """Writes out the answers that were given about a table. Raises InputError if they could not be read again."""
    lines = [*_comment(Message("answers.heading", table=printable(table.name))), f"{_FORMAT_KEY} = {FORMAT}", ""]
    lines += _pairs(answers.settings | {"missing": answers.missing or None})
    if answers.units:
        lines += ["", "[units]", *_pairs(answers.units)]
    for name, entries, about in (
        ("columns", answers.columns, Message("answers.about-columns")),
        ("rows", answers.rows, Message("answers.about-rows")),
    ):
        for at, entry in enumerate(entries):
            lines += ["", *([] if at else _comment(about)), f"[[{name}]]", *_pairs(dict(entry))]
    text = re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip() + "\n"
    if len(text.encode()) + text.count("\n") > _MOST_BYTES:  # Windows adds a byte to each line
        raise InputError(Message("answers.too-many", table=table, most=_MOST_BYTES))
    return text


def _comment(message: Message) -> list[str]:
    return [f"# {line}" for line in str(message).split("\n")]


def _pairs(values: dict[str, Any]) -> list[str]:
    given = {key: value for key, value in values.items() if value is not None}
    return [f"{key if re.fullmatch('[a-z]+', key) else _toml(key)} = {_toml(value)}" for key, value in given.items()]


def _toml(value: str | tuple[str, ...]) -> str:
    """Quotes text. Unusual spaces are escaped too, since a Document would make plain ones of them."""
    if isinstance(value, tuple):
        return f"[{', '.join(map(_toml, value))}]"
    escaped = value.encode(errors="replace").decode().replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(char if char.isprintable() else f"\\U{ord(char):08X}" for char in escaped) + '"'
