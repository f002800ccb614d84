"""The small language in which a bench describes requests and replies.

Neither regular expressions nor format strings are taken from a bench: the first can hang, and the second reach into
objects. What is compiled here never backtracks.
"""

import re
from dataclasses import dataclass
from decimal import Decimal

from drivers.messages import Message

_MAX_LENGTH = 200
_FIELD = re.compile(r"(\{\{|\}\}|\{[^{}]*\}|[{}])")
_WILDCARDS = {
    "{value}": rb"([+-]?+ *+(?>[0-9]{1,12}(?:\.[0-9]{0,12})?|\.[0-9]{1,12})(?:[eE][+-]?[0-9]{1,2})?+)(?![0-9])",
    "{char}": rb".",
    "{spaces}": rb" *+",
}
_PICTURE = re.compile(r"\{value:(\+?)(0{1,9})(?:\.(0{1,4}))?\}")


def literal(written: object) -> bytes:
    """Encodes text from a bench with one byte for each character, so that "\\u0002" is STX."""
    if not isinstance(written, str) or not 0 < len(written) <= _MAX_LENGTH:
        raise ValueError(Message("drivers.pattern.needs-text", max_length=_MAX_LENGTH))
    if re.search(r"\\[rn]|<CR>|<LF>", written):
        raise ValueError(Message("drivers.pattern.bad-line-ending"))
    try:
        return written.encode("latin-1")
    except UnicodeEncodeError as error:
        raise ValueError(Message("drivers.pattern.not-one-byte", character=written[error.start])) from None


def _pieces(written: object) -> list[str]:
    """Splits text from a bench into plain text and {fields}, in order. A doubled brace is text."""
    return [piece for piece in _FIELD.split(literal(written).decode("latin-1")) if piece]


def _text_of(piece: str) -> bytes | None:
    """Returns the bytes of a piece of plain text, or None for a field."""
    if piece in ("{{", "}}"):
        return piece[0].encode()
    return None if piece[0] in "{}" else piece.encode("latin-1")


def pattern(written: object) -> re.Pattern[bytes]:
    """Compiles a bench's description of a reply into a regular expression."""
    pieces = _pieces(written)
    compiled = b""
    for piece, following in zip(pieces, [*pieces[1:], None], strict=True):
        if text := _text_of(piece):
            compiled += re.escape(text)
        elif piece in _WILDCARDS:
            compiled += _WILDCARDS[piece]
        elif piece != "{text}":
            raise ValueError(Message("drivers.pattern.unknown-field", field=piece))
        elif following is None:
            compiled += rb".*+"
        elif stop := _text_of(following):
            compiled += b"[^" + re.escape(stop[:1]) + b"]*+"
        else:
            raise ValueError(Message("drivers.pattern.text-without-end"))
    return re.compile(compiled, re.DOTALL)


def value_pattern(written: object) -> re.Pattern[bytes]:
    """Compiles the description of a reply that must have exactly one {value}."""
    compiled = pattern(written)
    if compiled.groups != 1:
        raise ValueError(Message("drivers.pattern.needs-value"))
    return compiled


@dataclass(frozen=True)
class Template:
    """A request with a number in it, whose form is given by a picture such as +000.0."""

    before: bytes
    after: bytes
    signed: bool
    integer_digits: int
    decimals: int

    def filled(self, number: Decimal) -> bytes:
        plus = "+" if self.signed else ""
        sign = "-" if number < 0 else plus
        width = self.integer_digits
        if self.decimals:
            width += 1 + self.decimals
        return self.before + f"{sign}{abs(number):0{width}.{self.decimals}f}".encode() + self.after


def template(written: object) -> Template:
    """Parses a bench's description of a request that carries a number."""
    pieces = _pieces(written)
    texts = [_text_of(piece) for piece in pieces]
    picture = _PICTURE.fullmatch(pieces[texts.index(None)]) if texts.count(None) == 1 else None
    if not picture:
        raise ValueError(Message("drivers.pattern.needs-number-format"))
    at = texts.index(None)
    before = b"".join(filter(None, texts[:at]))
    after = b"".join(filter(None, texts[at:]))
    return Template(before, after, bool(picture[1]), len(picture[2]), len(picture[3] or ""))
