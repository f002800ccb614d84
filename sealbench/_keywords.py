"""Keywords as the options that would be typed."""

from collections.abc import Iterable, Mapping


def pairs_of(mapping: Mapping[str, object]) -> list[tuple[str, str]]:
    """Pairs each key with its value, or with each of its values."""
    return [(key, text) for key, values in mapping.items() for text in texts_of(values)]


def texts_of(values: object) -> list[str]:
    """Gives one value, or each of several, as it would be typed."""
    if isinstance(values, Iterable) and not isinstance(values, str):
        return [str(value) for value in values]
    return [str(values)]
