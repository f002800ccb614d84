"""What a console says or asks in answer to a line."""

from collections.abc import Callable
from dataclasses import dataclass

from daq.console.questions import Question


@dataclass(frozen=True)
class Reply:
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
