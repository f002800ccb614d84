"""What a console says or asks in answer to a line."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from daq.faces.console.questions import Question


@dataclass(frozen=True)
class Reply:
    """What came of a line. One that is not `good` is shown as a warning."""

    text: str
    good: bool = True


@dataclass(frozen=True)
class FollowUp:
    """A question that the next line answers, whatever else is due."""

    question: Question
    act: Callable[[str], "Outcome"]


Outcome = Reply | FollowUp | None


def with_words(words: str, heading: str, instruction: str, act: Callable[[str], Outcome]) -> Outcome:
    """Acts on the words that came with a command, or else asks for some."""
    if words.strip():
        return act(words)
    return FollowUp(Question(heading, instruction, "Type a few words"), act)


def is_no(line: str) -> bool:
    return line.lower() in ("n", "no", "cancel")


def is_a_reason(line: str) -> bool:
    """Whether it is more than a keypress or a value that was meant for another question."""
    letters = [character for character in line if character.isalpha()]
    has_a_word = len(letters) > 1 or any(unicodedata.east_asian_width(letter) == "W" for letter in letters)
    return has_a_word and not is_no(line) and not re.fullmatch(r"yes|[\d.,\s]+[a-zµ]{1,3}", line.lower())
