"""Whether some numbers were worked out from their neighbours."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum, auto
from itertools import pairwise
from statistics import correlation, fmean, median, pstdev, variance
from typing import NamedTuple

_MOST_BETWEEN = 5  # other summaries, between one and the readings that it is made of
_MOST_NEIGHBOURS = 30
_MOST_MISSES = 0.1
# The odds against a coincidence that are asked for. They are longer where nothing but the numbers speaks for it.
_ODDS_IF_ODD = math.log(300)
_ODDS_IF_ALIKE = math.log(100_000)
_IRREGULAR = 0.2
_SMALL = 0.25


class Kind(StrEnum):
    """What a summary is of its neighbours."""

    MEAN = auto()
    MEDIAN = auto()
    SCATTER = auto()
    EXTREME = auto()
    SUM = auto()
    SMALL = auto()  # as a scatter is, beside a mean
    UNLIKE = auto()
    CONSTANT = auto()  # such as a limit or a count


class Place(NamedTuple):
    """One of the numbers at one temperature and time."""

    line: Sequence[float]
    at: int


def resolution_of(values: Iterable[float]) -> float:
    """Gives the step to which numbers were rounded."""
    distinct = list(set(values))[:500]
    steps = (10.0**-digits for digits in range(7))
    return next((step for step in steps if all(abs(v / step - round(v / step)) < 1e-4 for v in distinct)), 1e-7)


def summary_kind(places: Sequence[Place], *, is_odd: bool, may_be_constant: bool) -> Kind | None:
    """Says what the numbers at these places are, if they are no readings. `is_odd` if their label stands out."""
    own = [line[at] for line, at in places]
    usual_step = resolution_of(value for line, at in places for value in line[: max(at, 2)])
    step = max(resolution_of(own), usual_step)
    others = {round(median([*line[:at], *line[at + 1 :]]) / usual_step / 5) for line, at in places}
    if may_be_constant and len(set(own)) == 1 and len(others) >= (3 if is_odd else 6):
        return Kind.CONSTANT
    return _by_formula(places, step, is_odd) or (_by_behaviour(places, step, is_odd) if may_be_constant else None)


def _by_behaviour(places: Sequence[Place], step: float, is_odd: bool) -> Kind | None:
    """Finds numbers that no specimen would give, whatever they were worked out from."""
    pairs = [(line[at], line[:at]) for line, at in places if at and any(line[:at])]
    if len(pairs) < 6:
        return None
    own = [value for value, _ in pairs]
    means = [median(before) for _, before in pairs]
    if fmean(abs(value) < _SMALL * abs(mean) for value, mean in zip(own, means, strict=True)) >= 0.8:
        return Kind.SMALL
    if not is_odd or len(set(own)) == 1 or len(set(means)) < 6:
        return None
    rises = fmean(later > earlier for earlier, later in pairwise(means))
    if abs(rises - 0.5) > 0.2 and correlation(own, means) < 0.4 and pstdev(means) > 10 * step:
        return Kind.UNLIKE  # the others age, and it does not
    numbered = [(value, before) for value, before in pairs if len(before) > 1 and max(before) > min(before)]
    if len(numbered) < 6:
        return None
    beyond = max(fmean(value > max(run) for value, run in numbered), fmean(value < min(run) for value, run in numbered))
    strays = sum((value - fmean(run)) ** 2 for value, run in numbered) / sum(variance(run) for _, run in numbered)
    is_rounded_mean = resolution_of(own) > 5 * resolution_of(means) and all(
        abs(v - fmean(run)) <= 0.51 * step for v, run in pairs
    )
    return Kind.UNLIKE if beyond >= 0.9 or strays < 0.25 or is_rounded_mean else None


def _by_formula(places: Sequence[Place], step: float, is_odd: bool) -> Kind | None:
    odds: dict[tuple[Kind, object], float] = defaultdict(float)
    hits: Counter[tuple[Kind, object]] = Counter()
    tried = 0
    for place in places:
        found = dict(_matches(place, step, is_odd))
        tried += max(place.at, is_odd * (len(place.line) - place.at - 1)) > 1
        hits.update(found.keys())
        for rule, spread in found.items():
            odds[rule] += math.log(max(spread / (2 * step), 1))
        if tried >= 4 and 2 * max(hits.values(), default=0) < tried:
            return None
    needed = _ODDS_IF_ODD if is_odd else _ODDS_IF_ALIKE
    rules = [rule for rule in hits if hits[rule] >= max((1 - _MOST_MISSES) * tried, 3) and odds[rule] >= needed]
    kind = min((kind for kind, _ in rules), key=list(Kind).index, default=None)
    return kind if kind not in (Kind.MEAN, Kind.MEDIAN) or is_odd or _is_irregular(places, step) else None


def _matches(place: Place, step: float, is_odd: bool) -> Iterator[tuple[tuple[Kind, object], float]]:
    """Gives each rule by which the number follows from a run of its neighbours, with the spread of that run."""
    line, at = place
    sides = [line[:at][::-1], line[at + 1 :]] if is_odd else [line[:at][::-1]]
    for side, nearest_first in enumerate(sides):
        for between in range(min(_MOST_BETWEEN + 1, len(nearest_first) - 1)):
            rest = nearest_first[between:]
            for count in {*range(2, min(len(rest), _MOST_NEIGHBOURS) + 1), len(rest)}:
                run = rest[:count]
                extents = ["any"] if is_odd else [count, *["all"] * (count == len(rest))]
                for formula, (kind, value, slack) in enumerate(_statistics(run, is_odd)):
                    if abs(value - line[at]) <= 1.001 * step * slack:
                        for extent in extents:
                            yield (kind, (formula, side, between, extent)), max(run) - min(run)


def _statistics(run: Sequence[float], with_extremes: bool) -> Iterator[tuple[Kind, float, float]]:
    """Gives each statistic, with how many steps of rounding it may be off."""
    count = len(run)
    mean = sum(run) / count
    squares = sum((value - mean) ** 2 for value in run)
    deviation = math.sqrt(squares / (count - 1))
    yield Kind.MEAN, mean, 1
    for scatter in (deviation, math.sqrt(squares / count), deviation / math.sqrt(count), deviation**2):
        yield Kind.SCATTER, scatter, 1
    yield Kind.SCATTER, max(run) - min(run), 1.5
    for whole in (1, 100):
        yield Kind.SCATTER, whole * deviation / abs(mean or 1), 0.5 + min(0.5 * whole / abs(mean or 1), 50)
    yield Kind.CONSTANT, count, 0
    yield Kind.SUM, sum(run), count / 2
    yield Kind.MEDIAN, median(run), 0.5
    if with_extremes:
        yield Kind.EXTREME, min(run), 0
        yield Kind.EXTREME, max(run), 0


def _is_irregular(places: Sequence[Place], step: float) -> bool:
    """Whether the first reading strays from the mean by amounts that vary. A steady gap could be a coincidence."""
    pairs = [(line[0] - line[at], line[at]) for line, at in places if line[at]]
    if len(pairs) < 3:
        return False
    gaps = [gap for gap, _ in pairs]
    share = sum(gap * mean for gap, mean in pairs) / sum(mean**2 for _, mean in pairs)
    least = max(_IRREGULAR * abs(fmean(gaps)), 0.6 * step)  # rounding alone varies them by less
    return min(pstdev(gaps), pstdev(gap - share * mean for gap, mean in pairs)) > least
