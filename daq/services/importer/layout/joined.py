"""A header that strings several labels together, as "70 °C Set (%) Specimen 2" does, taken apart."""

import re
from collections.abc import Iterator
from functools import lru_cache

from daq.services.importer.cells.units import FORCE_N, LENGTH_MM, looks_like_unit
from daq.services.importer.layout.captions import names_quantity, unbracketed
from daq.services.importer.layout.headings import Heading, fold, parse_heading
from daq.services.importer.layout.vocabulary import FACTOR, LOST_FORCE, NUMBERING, RECOVERY, STANDARD, Role

_TOKEN = re.compile(r"(?:[(\[（][^()\[\]（）]*[)\]）]|\S)+")
_MOST_TOKENS = 16
_LONGEST_LABEL = 5  # tokens, as in "(70 ± 2) deg C"
_TAKES_A_LETTER = ("shore", "method", "type", "irhd")


@lru_cache(maxsize=4096)
def taken_apart(text: str) -> tuple[Heading, ...]:
    """Gives the labels that a header is made of, or the header alone."""
    whole = parse_heading(text)
    tokens = _TOKEN.findall(text)
    if not 1 < len(tokens) <= _MOST_TOKENS or not whole.rest or STANDARD.search(fold(text)):
        return (whole,)
    is_recovery_time = RECOVERY.match(whole.rest) and not whole.role and whole.dimension is not LENGTH_MM
    if not whole.states_condition and (whole.role is Role.SPECIMEN or is_recovery_time):
        return (whole,)
    parts = [part for run, is_condition in _runs(tokens) for part in ([run] if is_condition else _of_run(run))]
    headings = [parse_heading(" ".join(part)) for part in parts]
    words = [each for each in headings if not each.is_label]
    # Words on both sides of a condition are one phrase, unless one side is a quantity by itself.
    if (
        len(headings) == 1
        or (len(words) > 1 and not any(map(_is_quantity, words)))
        or (whole.role and not _is_quantity(whole) and not whole.is_label)
    ):
        return (whole,)
    if whole.role and _is_quantity(whole) and not any(map(_is_quantity, words)):
        return (whole,)
    return tuple(parse_heading(f"#{each.text}") if each.number else each for each in headings)


def _is_quantity(heading: Heading) -> bool:
    return names_quantity(heading) or bool(LOST_FORCE.fullmatch(heading.name))


def _runs(tokens: list[str]) -> Iterator[tuple[list[str], bool]]:
    """Divides the tokens into conditions, such as "70 °C", and the runs between those."""
    start = at = 0
    while at < len(tokens):
        spans = (tokens[at : at + size] for size in range(min(_LONGEST_LABEL, len(tokens) - at), 0, -1))
        found = next((span for span in spans if _is_condition(span)), None)
        if found:
            if start < at:
                yield tokens[start:at], False
            yield found, True
            start = at + len(found)
        at += len(found) if found else 1
    if start < len(tokens):
        yield tokens[start:], False


def _is_condition(tokens: list[str]) -> bool:
    heading = parse_heading(" ".join(tokens))
    is_one = (heading.temperature_c is None) != (heading.time_d is None) or len(tokens) == 1
    is_word = not any(map(str.isdigit, heading.text))  # such as "Initial", which may begin "Initial thickness"
    return heading.states_condition and is_one and not heading.rest and not heading.names and not is_word


def _of_run(tokens: list[str]) -> list[list[str]]:
    labels: list[list[str]] = []
    while size := next((size for size in (3, 2, 1) if size <= len(tokens) and _ends_in_label(tokens, size)), 0):
        labels.insert(0, tokens[-size:])
        tokens = tokens[:-size]
    unit_at = next((at for at, token in enumerate(tokens[:-1]) if _ends_in_unit(token)), None)
    if unit_at is not None and _takes_a_letter(tokens[unit_at]) and len(tokens[unit_at + 1]) == 1:
        unit_at = unit_at + 1 if unit_at + 2 < len(tokens) else None
    if unit_at is not None and _is_quantity(parse_heading(" ".join(tokens[: unit_at + 1]))):
        labels.insert(0, tokens[unit_at + 1 :])
        tokens = tokens[: unit_at + 1]
    if not parse_heading(" ".join(tokens)).role:
        for at in range(1, len(tokens)):
            before, after = (parse_heading(" ".join(each)) for each in (tokens[:at], tokens[at:]))
            is_name = before.names or FACTOR.search(before.rest) or re.fullmatch(r"[^-]*\d\w*(?:-\w+)*", before.rest)
            if (
                is_name
                and "-" not in tokens[at - 1 : at + 1]
                and (after.role or _is_quantity(parse_heading(tokens[at])))
                and _is_quantity(after)
            ):
                return [tokens[:at], tokens[at:], *labels]
    return [tokens, *labels] if tokens else labels


def _takes_a_letter(word: str) -> bool:
    return fold(word).rpartition(" ")[2].rpartition("/")[2] in _TAKES_A_LETTER


def _ends_in_unit(token: str) -> bool:
    unit = re.search(r"[(\[（]([^()\[\]（）]+)[)\]）]$|/([^/]+)$", token)
    return unit is not None and looks_like_unit(unbracketed(unit[0]))


def _ends_in_label(tokens: list[str], size: int) -> bool:
    """Whether the last tokens number a specimen or a point, or name a statistic."""
    label = parse_heading(" ".join(tokens[-size:]))
    if not label.is_label or label.time_d == 0 or label.text[0] in "([（" or (label.names and size < len(tokens)):
        return False
    first = parse_heading(tokens[-size])
    if size > 1 and label.statistic:
        is_apart = (first.is_label and not first.statistic) or _ends_in_unit(first.text)
        return not is_apart and not any(map(str.isdigit, label.text))
    if size > 1:
        is_introduced = first.role in (Role.SPECIMEN, Role.POINT, Role.GROUP) or NUMBERING.fullmatch(first.name)
        return size == 2 and not first.is_label and bool(is_introduced) and parse_heading(tokens[-1]).is_label
    return len(tokens) > 1 and _stands_alone(label, parse_heading(" ".join(tokens[:-1])), tokens[-2])


def _stands_alone(label: Heading, before: Heading, word: str) -> bool:
    """Tells the C of "Set C" from the unit of "Force N", the A of "Shore A" and the 903 of "IRM 903"."""
    if label.statistic:
        return True
    if _takes_a_letter(word):
        return False
    if looks_like_unit(label.text):
        is_force = before.role in (Role.FORCE, Role.FIRST_FORCE) and FORCE_N.conversion(label.text)
        is_letter = len(label.text) == 1 and label.text.isalpha()
        return (
            is_letter
            and (bool(before.unit or (before.role and not is_force)) or _ends_in_unit(word))
            and _is_quantity(before)
        )
    is_name = word.isalpha() and not _is_quantity(before) and not parse_heading(word).is_label
    return not is_name and bool(label.name or re.search(r"\d", label.text))
