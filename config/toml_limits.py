"""Limits on the shape of a TOML text, checked before it is parsed.

The parser needs time and memory that grow with the square of a key's parts, and recurses into every bracket.
"""

import re

from config.messages import Message

MAX_KEY_PARTS = 16
MAX_NESTING = 16
MAX_WORD_LENGTH = 100  # of a number, or of a key without quotes

# Text in quotes may lack its closing mark, so that no part of the file is scanned twice.
_TOKEN = re.compile(
    r"""
    (?P<text>
        "{3} (?: [^"\\] | \\. | "(?!"") )*+ "{0,5}
      | '{3} (?: [^'] | '(?!'') )*+ '{0,5}
      | " (?: [^"\\\n] | \\[^\n] )*+ "?
      | ' [^'\n]*+ '?
      | \# [^\n]*+
    )
    | (?P<word> [A-Za-z0-9_+-]++ )
    | (?P<mark> [.=,\n\[\]{}] )
    """,
    re.VERBOSE | re.DOTALL,
)


def first_excess(text: str) -> tuple[int, Message] | None:
    """Returns the line on which a limit is first passed, with a message, or None if the text is within them all."""
    depth = 0
    dots = 0
    for token in _TOKEN.finditer(text):
        mark = token["mark"]
        if mark == ".":
            dots += 1
        elif mark:
            dots = 0
            depth += (mark in "[{") - (mark in "]}")
        if message := _excess(depth, dots + 1, len(token["word"] or "")):
            return text.count("\n", 0, token.start()) + 1, message
    return None


def _excess(depth: int, key_parts: int, word_length: int) -> Message | None:
    if depth > MAX_NESTING:
        return Message("config.nested-too-deeply", most=MAX_NESTING)
    if key_parts > MAX_KEY_PARTS:
        return Message("config.too-many-key-parts", most=MAX_KEY_PARTS)
    if word_length > MAX_WORD_LENGTH:
        return Message("config.word-too-long", most=MAX_WORD_LENGTH)
    return None
