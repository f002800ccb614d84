"""The options `--age` and `--history`, checked."""

from pathlib import Path

from analysis import Climate, Storage, StorageCycle
from config.errors import InputError
from daq.services.estimation.remaining import Past
from daq.services.importer.climate import read_history
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog
from daq.text.message import Message
from daq.text.years import years_in_words

_DAYS_A_YEAR = 365
_ROUGHLY = 1.02  # an age is typed in round figures


def read_past(age_years: float | None, history: Path | Climate | None, hints: Hints, log: ImportLog) -> Past | None:
    """Gives what the seals have been through, or None if that was not asked."""
    age_d = age_years and age_years * _DAYS_A_YEAR
    if history is None:
        return None if age_d is None else Past("age", age_d)
    spells, gaps = (history, []) if isinstance(history, Climate) else read_history(history, hints, log)
    logged_d = sum(spells.duration_d)
    if age_d is not None and logged_d > _ROUGHLY * age_d:
        age, logged = (years_in_words(days / _DAYS_A_YEAR, brief=True) for days in (age_d, logged_d))
        raise InputError(Message("analyse.history-longer-than-age", age=age, logged=logged))
    return Past("history", max(age_d or 0.0, logged_d), spells, gaps)


def check_past_suits(past: Past | None, storage: Storage) -> None:
    if past and past.history and isinstance(storage, StorageCycle):
        raise InputError(Message("analyse.history-with-cycles"))
