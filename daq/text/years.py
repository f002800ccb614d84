"""Lives in words."""

from analysis.rounding import round_down
from daq.text.message import Message

_DAYS_A_YEAR = 365


def years_in_words(years: float, *, is_bound: bool = False, brief: bool = False) -> Message:
    """Gives a life in years, or in days if it is short. A lower bound is rounded down.

    `brief` keeps three digits at most, so that a required life reads as it was written: "1 year", "100 days".
    """
    days = years * _DAYS_A_YEAR
    if brief:
        in_days = years < 1
        form = ".3g"
    elif days < 0.01:
        return Message("life.about-zero")
    elif years < 0.1:
        in_days = True
        form = ".2g"
    else:
        in_days = False
        form = ".0f" if years >= 100 else ".2f"
    number = days if in_days else years
    number = round_down(number, form) if is_bound else float(format(number, form))
    figure = f"{number:g}" if brief else f"{number:,{form}}"
    if figure == "1":
        return Message("life.one-day") if in_days else Message("life.one-year")
    return Message("life.days", figure=figure) if in_days else Message("life.years", figure=figure)
