"""How a file was understood, kept so that the user can check it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

_MOST_LISTED = 8


@dataclass
class ImportLog:
    facts: dict[str, list[str]] = field(default_factory=dict)  # by topic
    warnings: list[tuple[str, str]] = field(default_factory=list)  # code and message, to go with the estimate's own
    used_headers: set[str] = field(default_factory=set)

    def use(self, header: str) -> None:
        self.used_headers.add(header)

    def tell(self, topic: str, fact: str) -> None:
        if fact not in self.facts.setdefault(topic, []):
            self.facts[topic].append(fact)

    def warn(self, code: str, message: str) -> None:
        if (code, message) not in self.warnings:
            self.warnings.append((code, message))


def listed(items: Iterable[object]) -> str:
    """The first few different items, with a count of the rest."""
    texts = list(dict.fromkeys(map(str, items)))
    rest = f" and {len(texts) - _MOST_LISTED:,} more" if len(texts) > _MOST_LISTED else ""
    return ", ".join(texts[:_MOST_LISTED]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def rows_listed(numbers: Iterable[int]) -> str:
    different = sorted(set(numbers))
    return f"row{'s' if len(different) > 1 else ''} {listed(different)}"
