"""A TOML file under validation, which gathers every fault with its line."""

import difflib
import re
import tomllib
from collections import Counter
from collections.abc import Collection, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from config.errors import InputError
from config.textfile import read_text
from config.toml_limits import MAX_KEY_PARTS, first_excess

Place = tuple[str | int, ...]
Model = TypeVar("Model", bound=BaseModel)

_MAX_BYTES = 256_000
_MAX_FAULTS_SHOWN = 50
_MAX_KEY_SHOWN, _MAX_MESSAGE_SHOWN = 100, 1000
_HEADER = re.compile(r"\s*(\[\[?)([^\[\]]+)\]\]?\s*(?:#.*)?$")
_KEY = re.compile(r"""\s*["']?([^="'#\s]+)["']?\s*=""")
_NEEDS = {
    "model_type": "a table of keys, under a [heading] or in { braces }",
    "dict_type": "a table of keys, under a [heading] or in { braces }",
    "tuple_type": "a list, in [square brackets] or as repeated [[headings]]",
    "string_type": "text in quotes",
    "bool_parsing": "true or false",
    "int_parsing": "a whole number",
}


class Document:
    def __init__(self, name: str, text: str, *, stored: bool = False) -> None:
        """`stored` marks the plan of a campaign that has begun, which rules added since then must not lock out."""
        self.name, self.text, self.stored = name, text, stored
        self._faults: list[tuple[int, str]] = []
        self.data = self._parse()

    @classmethod
    def read(cls, path: Path, *, stored: bool = False) -> "Document":
        return cls(str(path), read_text(path, max_bytes=_MAX_BYTES), stored=stored)

    @property
    def faults(self) -> list[str]:
        return [message for _, message in sorted(self._faults, key=lambda fault: fault[0])]

    def validate(self, model: type[Model], context: object = None) -> Model | None:
        return None if self.data is None else self.validate_part(model, self.data, (), context)

    def validate_part(
        self, model: type[Model], data: object, at: Place, context: object = None, other_keys: Collection[str] = ()
    ) -> Model | None:
        try:
            return model.model_validate(data, context=context)
        except ValidationError as invalid:
            for error in invalid.errors():
                place = tuple(part for part in error["loc"] if part != "[key]")
                self.add_fault((*at, *place), _explain(error, [*_keys_beside(model, place), *other_keys]))
            return None

    def add_fault(self, place: Place, message: str) -> None:
        line = self._line_of(place)
        path = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
        where = f"{self.name}, line {line}" if line else self.name
        parts = where, _shortened(path, _MAX_KEY_SHOWN), _shortened(message, _MAX_MESSAGE_SHOWN)
        self._faults.append((line, ": ".join(filter(None, parts))))

    def _parse(self) -> dict[str, Any] | None:
        # Text pasted from a word processor or typed with a Chinese keyboard has spaces that TOML does not know.
        text = re.sub("[\u00a0\u202f\u3000]", " ", self.text)
        if excess := first_excess(text):
            line, message = excess
            self._faults.append((line, f"{self.name}, line {line}: {message}"))
            return None
        try:
            return tomllib.loads(text)
        except ValueError as error:
            self._faults.append((0, self._explain_syntax(error)))
            return None

    def _explain_syntax(self, error: Exception) -> str:
        found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error))
        if not found:
            return f"{self.name}: {_shortened(str(error), _MAX_MESSAGE_SHOWN)}; look for a missing quote or bracket"
        line = self.text.split("\n")[int(found[2]) - 1].strip()
        if re.search("[“”‘’，＝【】［］]", line.partition("#")[0]):
            cure = 'use plain keyboard marks (" , = [ ]), not curly or full-width ones'
        elif "\\" in line:
            cure = "put text that has a backslash in 'single quotes'"
        elif re.search("twice|overwrite", found[1]):
            cure = "this is given twice; remove one"
        else:
            cure = 'write key = value, with text and quantities in quotes ("90 °C") and commas between list items'
        return f"{self.name}, line {found[2]}: cannot read `{line[:80]}`: {cure}"

    def _line_of(self, place: Place) -> int:
        """The line of the key, or of the nearest heading above it."""
        lines = self._lines
        return next((lines[place[:n]] for n in range(len(place), 0, -1) if place[:n] in lines), 0)

    @cached_property
    def _lines(self) -> dict[Place, int]:
        """Where each heading and key stands. tomllib keeps no positions."""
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


def refuse_faults(*documents: Document) -> None:
    faults = [fault for document in documents for fault in document.faults]
    if len(faults) == 1:
        raise InputError(faults[0])
    if faults:
        shown = "".join(f"\n  {fault}" for fault in faults[:_MAX_FAULTS_SHOWN])
        more = f"\n  and {len(faults) - _MAX_FAULTS_SHOWN} more" if len(faults) > _MAX_FAULTS_SHOWN else ""
        raise InputError(f"{len(faults)} faults to mend:{shown}{more}")


def suggest(written: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(written.lower(), known, n=1)
    return f'did you mean "{close[0]}"?' if close else f"choose from {', '.join(known)}"


def _shortened(text: str, most: int) -> str:
    """Without its middle if it is too long, since a cure stands at the end."""
    return text if len(text) <= most else f"{text[: most // 2]}...{text[-most // 2 :]}"


def _explain(error: Mapping[str, Any], known_keys: Collection[str]) -> str:
    match error["type"]:
        case "extra_forbidden":
            return f"unknown key; {suggest(str(error['loc'][-1]), known_keys)}"
        case "missing":
            return "is missing; add it"
        case "value_error":
            return str(error["ctx"]["error"])
        case kind if kind in _NEEDS:
            return f"needs {_NEEDS[kind]}"
        case _:
            return str(error["msg"]).replace("Input should", "should").replace("Tuple should", "should")


def _keys_beside(model: type[BaseModel], place: Place) -> list[str]:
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
