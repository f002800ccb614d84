"""A TOML file under validation, which gathers every error with its line."""

import difflib
import re
import tomllib
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from config.errors import InputError
from config.messages import Coded, Message, listed, shortened
from config.pydantic_errors import explain
from config.textfile import read_text
from config.toml_limits import MAX_KEY_PARTS, first_excess

Place = tuple[str | int, ...]
Model = TypeVar("Model", bound=BaseModel)

_MAX_BYTES = 256_000
_MAX_ERRORS_SHOWN = 50
_MAX_DETAIL_SHOWN = 1000
_HEADER = re.compile(r"\s*(\[\[?)([^\[\]]+)\]\]?\s*(?:#.*)?$")
_KEY = re.compile(r"""\s*["']?([^="'#\s]+)["']?\s*=""")


class Document:
    """A parsed TOML file, and the errors found in it so far. `data` is None if it could not be parsed."""

    def __init__(self, name: str, text: str, *, stored: bool = False) -> None:
        """`stored` marks the plan of a campaign that has begun, which rules added since then must not lock out."""
        self.name = name
        self.text = text
        self.stored = stored
        self._errors: list[tuple[int, Coded]] = []
        self.data = self._parse()

    @classmethod
    def read(cls, path: Path, *, stored: bool = False) -> "Document":
        return cls(str(path), read_text(path, max_bytes=_MAX_BYTES), stored=stored)

    @property
    def errors(self) -> list[Coded]:
        """The errors found so far, in the order of their lines."""
        return [message for _, message in sorted(self._errors, key=lambda error: error[0])]

    def validate(self, model: type[Model], context: object = None) -> Model | None:
        """Returns the whole file as a `model`, or records its errors and returns None."""
        return None if self.data is None else self.validate_part(model, self.data, (), context)

    def validate_part(
        self, model: type[Model], data: object, at: Place, context: object = None, other_keys: Collection[str] = ()
    ) -> Model | None:
        """Validates the table at one place. `other_keys` are also suggested for a misspelt key."""
        try:
            return model.model_validate(data, context=context)
        except ValidationError as invalid:
            for error in invalid.errors():
                place = tuple(part for part in error["loc"] if part != "[key]")
                if error["type"] == "extra_forbidden":
                    suggestion = suggest(str(error["loc"][-1]), [*_keys_beside(model, place), *other_keys])
                    self.add_error((*at, *place), Message("config.unknown-key", suggestion=suggestion))
                else:
                    self.add_error((*at, *place), explain(error))
            return None

    def add_error(self, place: Place, message: Coded) -> None:
        """Records an error of the key or table at `place`."""
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
        if key:
            message = Message("config.error-at-key", key=shortened(key), error=message)
        self._record(self._line_of(place), message)

    def _record(self, line: int, message: Coded) -> None:
        """Records an error with the file's name and the line, which is 0 if unknown."""
        if line:
            message = Message("config.error-at-line", file=self.name, line=line, error=message)
        elif self.name:
            message = Message("config.error-in-file", file=self.name, error=message)
        self._errors.append((line, message))

    def _parse(self) -> dict[str, Any] | None:
        # Text pasted from a word processor or typed with a Chinese keyboard has spaces that TOML does not know.
        text = re.sub("[\u00a0\u202f\u3000]", " ", self.text)
        if excess := first_excess(text):
            self._record(*excess)
            return None
        try:
            return tomllib.loads(text)
        except ValueError as error:
            self._record(*self._explain_syntax(error))
            return None

    def _explain_syntax(self, error: Exception) -> tuple[int, Message]:
        """Returns the line of a syntax error and its message. tomllib gives its place and kind only as text."""
        found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error))
        if not found:
            return 0, Message("config.syntax-unfinished", detail=shortened(str(error), _MAX_DETAIL_SHOWN))
        number = int(found[2])
        line = self.text.split("\n")[number - 1].strip()
        if re.search("[“”‘’，＝【】［］]", line.partition("#")[0]):
            return number, Message("config.syntax-curly-marks", text=line[:80])
        if "\\" in line:
            return number, Message("config.syntax-backslash", text=line[:80])
        if re.search("twice|overwrite", found[1]):
            return number, Message("config.syntax-given-twice", text=line[:80])
        return number, Message("config.syntax", text=line[:80])

    def _line_of(self, place: Place) -> int:
        """Returns the line of the key, or of the nearest heading above it, or else 0."""
        lines = self._lines
        return next((lines[place[:n]] for n in range(len(place), 0, -1) if place[:n] in lines), 0)

    @cached_property
    def _lines(self) -> dict[Place, int]:
        """The line of each heading and key, since tomllib keeps no positions."""
        lines: dict[Place, int] = {}
        repeats: Counter[Place] = Counter()
        table: Place = ()
        for number, line in enumerate(self.text.split("\n"), start=1):
            if header := _HEADER.match(line):
                table = ()
                for part in header[2].split(".", MAX_KEY_PARTS):  # a line of quoted text may look like a heading
                    if repeats[table]:
                        table += (repeats[table] - 1,)
                    table += (part.strip(" \"'"),)
                if header[1] == "[[":
                    repeats[table] += 1
                    table += (repeats[table] - 1,)
                lines[table] = number
            elif key := _KEY.match(line):
                lines[(*table, key[1])] = number
        return lines


def refuse_errors(*documents: Document) -> None:
    """Raises one InputError that lists the errors of all the documents, if there are any."""
    errors = [error for document in documents for error in document.errors]
    if not errors:
        return
    if len(errors) == 1:
        raise InputError(errors[0])
    shown = _one_to_a_line(errors[:_MAX_ERRORS_SHOWN])
    more = len(errors) - _MAX_ERRORS_SHOWN
    if more > 0:
        raise InputError(Message("config.errors-and-more", count=len(errors), errors=shown, more=more))
    raise InputError(Message("config.errors", count=len(errors), errors=shown))


def suggest(written: str, known: Collection[str]) -> Message:
    """Returns a clause that offers the known name closest to what was written, or else all of them."""
    close = difflib.get_close_matches(written.lower(), known, n=1)
    if close:
        return Message("config.did-you-mean", name=shortened(close[0]))
    return Message("config.choose-from", names=listed([shortened(name) for name in known]))


def _one_to_a_line(errors: Sequence[Coded]) -> Coded:
    if len(errors) == 1:
        return errors[0]
    half = len(errors) // 2
    return Message("config.error-lines", first=_one_to_a_line(errors[:half]), second=_one_to_a_line(errors[half:]))


def _keys_beside(model: type[BaseModel], place: Place) -> list[str]:
    """Returns the keys that the table holding `place` accepts."""
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    if len(place) <= 1:
        return list(fields)
    if place[0] not in fields:  # an index or a name in a collection of this model
        return _keys_beside(model, place[1:])
    annotation = fields[str(place[0])].annotation
    for inner in (annotation, *get_args(annotation)):
        if isinstance(inner, type) and issubclass(inner, BaseModel):
            return _keys_beside(inner, place[1:])
    return []
