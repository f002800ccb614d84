"""A stored number as Excel's cell format shows it: per cent, with a unit, or as a date or duration."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from daq.services.importer.cells.sheet import Cell, Number
from daq.services.importer.cells.units import is_unit

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|([^\x00-\x7f])')
# Chinese, Japanese and Korean Excel have built-in formats of their own for dates and times.
_EAST_ASIAN_DATES = {*range(27, 37), *range(50, 59)}


def built_in_format(number: int) -> str:
    return "yyyy-mm-dd" if number in _EAST_ASIAN_DATES else BUILTIN_FORMATS.get(number, "General")


def formatted(value: float, number_format: str, counts_from_1904: bool) -> Cell:
    if shown := _factor_and_unit(number_format):
        return Number(value * shown[0], shown[1])
    epoch = MAC_EPOCH if counts_from_1904 else WINDOWS_EPOCH
    try:
        return time_cell(from_excel(value, epoch, _is_duration(number_format)))
    except (OverflowError, ValueError):
        return "#VALUE!"


def time_cell(value: datetime | date | time | timedelta) -> Cell:
    return Number(value / timedelta(hours=1), "h") if isinstance(value, timedelta) else value.isoformat()


_is_duration = lru_cache(maxsize=1024)(is_timedelta_format)


@lru_cache(maxsize=1024)
def _factor_and_unit(number_format: str) -> tuple[int, str] | None:
    """Gives None for a date or time. 0.0% multiplies by 100, but 0.0"%" only adds the sign."""
    if is_date_format(number_format):
        return None
    first = number_format.split(";")[0]
    if "%" in _LITERAL.sub("", first):
        return 100, "%"
    literal = "".join("".join(groups) for groups in _LITERAL.findall(first)).strip()
    return 1, literal if is_unit(literal) else ""
