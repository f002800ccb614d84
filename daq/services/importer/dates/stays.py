"""Adding up a specimen's successive stays in an oven."""

from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import NamedTuple

from config.errors import InputError
from daq.services.importer.cells.sheet import Sheet
from daq.services.importer.import_log import ImportLog, Topic
from daq.text.message import Message

_LONG_WEEKEND_D = 4


class Stay(NamedTuple):
    """The dates in and out of one row, in days since 1970."""

    row: int
    series: Hashable
    began: float
    ended: float


def by_series(stays: Sequence[Stay]) -> list[list[Stay]]:
    """Gives the longest stay from each date in, for each series and in the order of time."""
    longest: dict[Hashable, dict[float, Stay]] = {}
    for stay in sorted(stays, key=lambda stay: (stay.began, stay.ended)):
        if stay.ended > stay.began:
            longest.setdefault(stay.series, {})[stay.began] = stay
    return [list(own.values()) for own in longest.values()]


def fill_their_time(stays: Sequence[Stay]) -> bool:
    """Tells dates in and out from dates out and measured, between which little of the test's time passes."""
    series = by_series(stays)
    inside = sum(stay.ended - stay.began for own in series for stay in own)
    whole = sum(max(stay.ended for stay in own) - own[0].began for own in series)
    if all(len(own) == 1 for own in series):  # each specimen is measured once
        whole = len(series) * (max(stay.ended for stay in stays) - min(stay.began for stay in stays)) / 4
    return 2 * inside > whole


def ages_after(stays: Sequence[Stay], sheet: Sheet, log: ImportLog) -> dict[int, float]:
    """Gives the age at the end of each stay, by its row. Stays that overlap are those of different specimens."""
    before: dict[tuple[Hashable, float], float] = {}
    series = by_series(stays)
    overlapping = [later for own in series for earlier, later in pairwise(own) if later.began < earlier.ended]
    different = {stay[1:] for stay in stays if stay.ended > stay.began}
    together = len(different) - sum(map(len, series))  # put in with another, and taken out before it
    if 2 * (len(overlapping) + together) <= len(different) - len(series):
        if overlapping:
            raise InputError(Message("dates.stays-overlap", place=sheet.place(overlapping[0].row)))
        for own in series:
            total = 0.0
            for earlier, later in pairwise(own):
                log.note(Topic.TIME, Message("dates.stays-added"))
                total += earlier.ended - earlier.began
                before[later.series, later.began] = total
                if (pause := later.began - earlier.ended) > _LONG_WEEKEND_D and not _has_warned(log):
                    log.warn("long-pause", Message("dates.long-pause", place=sheet.place(later.row), days=pause))
    return {stay.row: before.get((stay.series, stay.began), 0.0) + stay.ended - stay.began for stay in stays}


def _has_warned(log: ImportLog) -> bool:
    return any(code == "long-pause" for code, _ in log.warnings)
