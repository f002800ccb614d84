"""How a file was understood, kept so that the user can check it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import NamedTuple

from analysis import Caution
from daq.services.importer.account import Account
from daq.text.message import Message

_MOST_LISTED = 8


class Topic(StrEnum):
    """What a fact in the log is about."""

    FILE = auto()
    SETTINGS = auto()
    TEMPERATURE = auto()
    HUMIDITY = auto()
    MATERIAL = auto()
    LOW = auto()
    PERIOD = auto()
    TIME = auto()
    GROUP = auto()
    OVEN = auto()
    SPECIMEN = auto()
    SET = auto()
    RETENTION = auto()
    THICKNESS = auto()
    FORCE = auto()
    PROPERTY = auto()
    BASELINE = auto()
    SPACER = auto()
    POINTS = auto()
    LIVES = auto()
    READINGS = auto()
    LEFT_OUT = auto()
    NOT_USED = auto()
    CLIMATE = auto()
    HISTORY = auto()


Facts = dict[Topic, list[Message]]


class FileWarning(NamedTuple):
    """A warning about a file, which goes with the estimate's own. Its `code` is public, as theirs are."""

    code: str
    message: Message


@dataclass
class ImportLog:
    """What the importer decided, left out or warned of in one file."""

    facts: Facts = field(default_factory=dict)
    warnings: list[FileWarning] = field(default_factory=list)
    used_headers: set[str] = field(default_factory=set)
    account: Account = field(default_factory=Account)

    def use(self, header: str) -> None:
        """Marks a column as read, so that it is not listed among those not used."""
        self.used_headers.add(header)

    def note(self, topic: Topic, fact: Message) -> None:
        """Adds a fact, unless it is there already."""
        if fact not in self.facts.setdefault(topic, []):
            self.facts[topic].append(fact)

    def warn(self, code: str, message: Message) -> None:
        """Adds a warning, unless it is there already."""
        if (code, message) not in self.warnings:
            self.warnings.append(FileWarning(code, message))

    def warn_once(self, code: str, message: Message) -> None:
        """Adds a warning, unless there is one with its code already."""
        if all(known != code for known, _ in self.warnings):
            self.warn(code, message)

    def cautions(self) -> list[Caution]:
        """Gives the warnings in the form that an estimate holds."""
        return [Caution.of(code, message) for code, message in self.warnings]


def listed(items: Iterable[Message | str | int]) -> Message:
    """Lists the first few different items, with a count of the rest."""
    different = list(dict.fromkeys(items))
    more = len(different) - _MOST_LISTED
    if more > 0:
        return Message("import.list-and-more", items=different[:_MOST_LISTED], more=more)
    return Message("import.list", items=different)


def rows_listed(numbers: Iterable[int]) -> Message:
    """Lists row numbers in order, as in "rows 3, 5"."""
    different = sorted(set(numbers))
    return Message("import.rows", count=len(different), rows=listed(different))


def celsius_listed(temperatures: Iterable[float]) -> Message:
    """Lists temperatures from the lowest, without their unit."""
    return listed(f"{celsius:g}" for celsius in sorted(temperatures))
