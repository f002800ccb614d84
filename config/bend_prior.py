"""The prior on a bend in the Arrhenius line, as a plan and a command's options write it."""

import re
from collections.abc import Callable
from contextlib import suppress

from config import quantities
from config.fields import parse_within
from config.messages import Message

# A dash parts two ends only after something, so that "-10 °C" keeps its sign.
_BETWEEN_ENDS = re.compile(r"\.{2,}|\bto\b|[~;]|, |(?<=[\d%cfk]) ?-")


def parse_chance(written: object) -> float:
    """Returns a share from 0 to 1, written as 0.8 or "80 %"."""
    share = None
    if isinstance(written, str | int | float) and not isinstance(written, bool):
        text = quantities.fold(str(written))
        with suppress(ValueError):
            share = quantities.FRACTION.parse(text) if text.endswith(("%", "t")) else float(text.replace(",", "."))
    if share is None or not 0 <= share <= 1:
        raise ValueError(Message("config.needs-share"))
    return share


def parse_slope_ratio(written: object) -> tuple[float, float]:
    return _ends(written, parse_chance, '"40 % to 85 %"')


def parse_crossover(written: object) -> tuple[float, float]:
    return _ends(
        written, lambda end: parse_within(quantities.TEMPERATURE_C, end, "-80 °C", "400 °C"), '"30 °C to 90 °C"'
    )


def _ends(written: object, parse: Callable[[object], float], example: str) -> tuple[float, float]:
    """Returns the lowest and the highest of a list or of "A to B". One value stands for both."""
    if isinstance(written, str):
        written = _BETWEEN_ENDS.split(quantities.fold(written))
    ends = written if isinstance(written, list | tuple) else [written]
    if len(ends) not in (1, 2):
        raise ValueError(Message("config.needs-one-or-two-ends", example=example))
    values = [parse(end) for end in ends]
    return min(values), max(values)
