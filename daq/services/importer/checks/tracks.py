"""Following one label, or one place, through the lines of parallel readings, to see whether it is a summary."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from daq.services.importer.checks.arithmetic import Kind, Place, summary_kind
from daq.services.importer.layout.headings import shape_of
from daq.services.importer.layout.vocabulary import FACTOR, POLYMER
from daq.text.message import Message

LINES_LOOKED_AT = 60
_ITEMS_LOOKED_AT = 1000
LAST_PLACES = 6
GUESSED = (Kind.SMALL, Kind.UNLIKE)
_NAMED = re.compile(f"[#@]$|^#|{POLYMER.pattern}|{FACTOR.pattern}")
_Subject = TypeVar("_Subject")


class Item(NamedTuple, Generic[_Subject]):
    value: float
    label: str
    subject: _Subject


def summaries_in(lines: Sequence[Sequence[Item[_Subject]]]) -> Iterator[tuple[Kind, bool, list[_Subject]]]:
    """Follows each odd label, and each of the last places, through the lines."""
    places: dict[str | int, list[Place]] = defaultdict(list)
    may_be_constant = {}
    every = max(len(lines) // LINES_LOOKED_AT, min(sum(map(len, lines)) // _ITEMS_LOOKED_AT, len(lines) // 8)) + 1
    for line in lines[::every]:
        values = [item.value for item in line]
        for track, at, stands_alone in _tracks(line):
            places[track].append(Place(values, at))
            may_be_constant[track] = stands_alone
    for track, own in places.items():
        is_odd = isinstance(track, str)
        kind = summary_kind(own, is_odd=is_odd, may_be_constant=may_be_constant[track]) if len(own) > 2 else None
        # Another material, or a specimen with a name of its own, may behave unlike the rest too.
        is_named = is_odd and (len(own) < 0.6 * len(lines[::every]) or _NAMED.search(str(track).rpartition(" ")[0]))
        if kind and not (kind in GUESSED and is_named):
            # In a line of another length, the same place may hold a reading.
            lengths = {len(place.line) for place in own}
            alike = [line for line in lines if is_odd or len(line) in lengths]
            yield kind, is_odd, [line[at].subject for line in alike for each, at, _ in _tracks(line) if each == track]


def _tracks(line: Sequence[Item[_Subject]]) -> Iterator[tuple[str | int, int, bool]]:
    """Gives the items that may be summaries: each with its odd label or its place from the end, and its index."""
    shapes = [shape_of(item.label) for item in line]
    counts = Counter(shapes)
    repeats = Counter(item.label for item in line)
    usual, count = max(counts.items(), key=lambda pair: (bool(pair[0]) and pair[1] > 1, pair[1]))
    for at, shape in enumerate(shapes):
        # Labels that many readings share, or resemble, are those of another material.
        is_single = not shape or counts[shape] == 1 or (repeats[line[at].label] == 1 and 2 * counts[shape] < count)
        if shape != usual and is_single and (count > 1 or len(line) == 2):
            yield f"{shape} {shapes[:at].count(shape)}", at, True
        elif len(line) - at <= LAST_PLACES and at:
            yield len(line) - at, at, not shape or count == 1


def reason_for(kind: Kind) -> Message:
    return {
        Kind.MEAN: Message("import.is-mean"),
        Kind.MEDIAN: Message("import.is-median"),
        Kind.SCATTER: Message("import.is-scatter"),
        Kind.EXTREME: Message("import.is-extreme"),
        Kind.SUM: Message("import.is-sum"),
        Kind.SMALL: Message("import.is-too-small"),
        Kind.UNLIKE: Message("import.is-unlike-specimen"),
        Kind.CONSTANT: Message("import.is-constant"),
    }[kind]
