"""Settling the order of day, month and year from all the dates of a column."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from config.errors import InputError
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.dates.spelling import ORDERS, Day, days_meant, split_stamp
from daq.services.importer.import_log import ImportLog
from daq.services.importer.questions import Answer, Question
from daq.text.message import Message

Days = NDArray[np.float64]
Place = Callable[[int], Message]
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_STORED = re.compile(r"\d{4}-\d\d-\d\dT?")
_CLOCK_CHANGE_D = 0.05
_YEAR_D = 365


@dataclass(frozen=True, eq=False)
class Dates:
    """A column's dates, read in one order."""

    order: str  # empty where they can be read in one way only
    days: Days  # since 1970, by the clock of the first
    are_months: bool = False
    have_years: bool = True
    were_swapped: bool = False  # by a spreadsheet, and are put right here

    @property
    def span(self) -> Message:
        return Message("dates.span", first=self.spelt(self.days.min()), last=self.spelt(self.days.max()))

    @property
    def how_read(self) -> Message:
        """Shows the span, with the order where the spelling leaves that open."""
        if not self.order:
            return self.span
        if self.were_swapped:
            return Message("dates.span-swapped", span=self.span)
        return Message("dates.span-in-order", span=self.span, order=_in_words(self.order))

    def spelt(self, days: float) -> str:
        moment = _EPOCH + timedelta(seconds=round(days * 86400))
        form = "%Y-%m" if self.are_months else "%Y-%m-%d" if self.have_years else "%m-%d"
        return moment.strftime(form + " %H:%M" * bool(days % 1))


def _in_words(order: str) -> Message:
    return {"dmy": Message("dates.dmy"), "mdy": Message("dates.mdy"), "ymd": Message("dates.ymd")}[order]


def possible_dates(texts: Sequence[str], place: Place) -> list[Dates]:
    """Reads the texts in each order in which all of them are dates. Refuses them if there is none."""
    numbers: dict[str, int] = {}  # of the different days, so that each is read once
    which, times = [], []
    first_zone = None
    for text in texts:
        day, clock = split_stamp(text)
        which.append(numbers.setdefault(day, len(numbers)))
        time = clock.time if clock else 0.0
        if clock and clock.zone is not None:
            first_zone = clock.zone if first_zone is None else first_zone
            time -= clock.zone - first_zone
        times.append(time)
    meant = _months_with_short_years(list(numbers)) or [days_meant(day) for day in numbers]
    valid = {order: [each[order] for each in meant] for order in ORDERS if all(order in each for each in meant)}
    if not valid:
        likeliest = max(ORDERS, key=lambda order: sum(order in each for each in meant))
        at = which.index(next(at for at, each in enumerate(meant) if likeliest not in each))
        problem = Message("import.not-a-date", place=place(at), cell=quoted(texts[at].removesuffix("?")))
        raise InputError(
            Message("dates.mixed", place=place(at), cell=quoted(texts[at])) if meant[which[at]] else problem
        )

    def read(order: str, days: list[Day]) -> Dates:
        if odd := [at for at, day in enumerate(days) if (day.year is None) != (days[0].year is None)]:
            at = which.index(odd[0])
            raise InputError(Message("dates.mixed", place=place(at), cell=quoted(texts[at])))
        are_months = all(day.day is None for day in days)
        return Dates(order, _counted(days)[which] + times, are_months, days[0].year is not None)

    for order, days in valid.items():
        if order != "ymd" and (typed := _as_typed(list(numbers), days)):
            return [replace(read(order, typed), were_swapped=True), read("ymd", days)]
    if len(valid) == len(ORDERS) and valid["dmy"] == valid["mdy"] == valid["ymd"]:
        return [read("", valid["ymd"])]
    return [read(order, days) for order, days in valid.items()]


def _months_with_short_years(texts: list[str]) -> list[dict[str, Day]]:
    """Reads Jan-23, Feb-23 as months of 2023. Jan-23, Jan-24 are days."""
    if not all(re.fullmatch(r"[^\W\d]+\.?[-/ ']+\d\d", text) for text in texts):
        return []
    meant = [days_meant("1 " + text).get("dmy") for text in texts]
    months = [day._replace(day=None) for day in meant if day]
    if len(months) < len(texts) or any(one.month == other.month for one, other in pairwise(months)):
        return []
    return [dict.fromkeys(ORDERS, month) for month in months]


def _as_typed(texts: list[str], days: list[Day]) -> list[Day]:
    """Undoes what Excel does to foreign dates: it swaps day and month where it can, and leaves the others as text."""
    stored = [bool(_STORED.fullmatch(text)) for text in texts]
    if all(stored) or any(own != ((day.day or 99) <= 12) for own, day in zip(stored, days, strict=True)):
        return []
    if any(len(days_meant(text)) == len(ORDERS) for text, own in zip(texts, stored, strict=True) if not own):
        return []
    typed = [Day(day.year, day.day or 1, day.month) if own else day for own, day in zip(stored, days, strict=True)]
    return typed if typed != days else []


def _counted(days: list[Day]) -> Days:
    """Counts days since 1970. Dates without a year run on into the next where they jump back by most of one."""
    turns = [0]
    for one, other in pairwise(days):
        turns.append(turns[-1] + round((one.month - other.month) / 13))
    leap = next((turn for turn, day in zip(turns, days, strict=True) if day[1:] == (2, 29)), None)
    years = [2001 + turn - min(turns) if leap is None else 2004 + turn - leap for turn in turns]
    return np.array([float(_on_or_before(day, year)) for day, year in zip(days, years, strict=True)])


def _on_or_before(day: Day, year: int) -> int:
    try:
        return day.since_1970(year)
    except ValueError:  # a second 29 February without a year
        return day._replace(day=28).since_1970(2001)


def regular(possible: list[Dates]) -> list[Dates]:
    """Keeps the readings of a log's dates that are not clearly less regular than another."""
    if len(possible) == 1 or len(possible[0].days) == 1:
        return possible
    turns = [_turns(dates.days) for dates in possible]
    possible = [dates for dates, own in zip(possible, turns, strict=True) if own <= 3 * min(turns)]
    covered = [_covered(dates.days) for dates in possible]
    if max(covered) > 0.75 and len(possible[0].days) > 4:
        possible = [dates for dates, own in zip(possible, covered, strict=True) if own > 0.6 * max(covered)]
    return [dates for dates in possible if not _is_yearly(dates)] or possible


def _turns(days: Days) -> int:
    """Counts the steps that go against the way the dates run, but for the hour that a clock is put back."""
    steps = np.diff(days)
    return int(min((steps > _CLOCK_CHANGE_D).sum(), (steps < -_CLOCK_CHANGE_D).sum()))


def _covered(days: Days) -> float:
    """Gives the share of the span that steps of about the usual length cover."""
    steps = np.diff(np.unique(days))
    return float(np.minimum(steps, 1.5 * np.median(steps)).sum() / steps.sum()) if len(steps) else 1.0


def _is_yearly(dates: Dates) -> bool:
    """Whether the dates are years apart, as when a day is taken for a year. Annual means are dated at New Year."""
    days = np.unique(np.floor(dates.days))
    at_new_year = all(dates.spelt(day).endswith(("01-01", "12-31")) for day in days[:3])
    return len(days) > 1 and np.median(np.diff(days)) >= _YEAR_D and not at_new_year


def settle(
    possible: list[Dates],
    plausible: list[Dates],
    asked: str | None,
    agree: Callable[[Days, Days], bool],
    place: Place,
    texts: Sequence[str],
    log: ImportLog,
) -> Dates:
    """Gives the reading that the user asked for, or the one that is plausible. Asks if several are, and disagree."""
    first, *others = plausible
    chosen = next((dates for dates in possible if dates.order == asked), None)
    differing = [dates for dates in others if not agree(first.days, dates.days)]
    if not chosen and differing:
        at = int(np.argmax(first.days != differing[0].days))
        answers = [
            Answer(Message("dates.they-run", span=dates.how_read), f"--dates {dates.order}") for dates in plausible
        ]
        raise Question(Message("dates.which-order", place=place(at), cell=quoted(texts[at])), *answers)
    # One option serves the readings and the climate, whose dates may be written differently.
    if asked and first.order and not chosen:
        log.warn("date-order", Message("dates.order-impossible", place=place(0), order=asked, span=first.how_read))
    elif chosen and not any(agree(chosen.days, dates.days) for dates in plausible):
        log.warn("date-order", Message("dates.order-unlikely", place=place(0), used=chosen.span, span=first.how_read))
    return chosen or first
