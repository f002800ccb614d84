"""A refusal that the user can answer with an option."""

import re
from typing import NamedTuple

from config.errors import InputError
from daq.text.message import Message

_LONGEST_NAME = 60
_UNSAFE = re.compile(r"""["`$\\]|!.|%\w+%""")  # between double quotes, in a shell of Windows or Unix


class Answer(NamedTuple):
    """One thing that may be the case, and the options that say so, as they are to be typed."""

    meaning: Message
    options: str


class Question(InputError):
    """Something in a file that can be read in several ways. Its message lists the answers."""

    def __init__(self, problem: Message, *answers: Answer) -> None:
        advice = [Message("import.answer", meaning=meaning, options=options) for meaning, options in answers]
        super().__init__(Message("import.sentences", sentences=[problem, *advice]))
        self.answers = answers


def can_be_typed(name: str) -> bool:
    """Whether a header or label reaches an option unchanged when it is pasted into a shell between double quotes."""
    return 0 < len(name) <= _LONGEST_NAME and name.isprintable() and not _UNSAFE.search(name)
