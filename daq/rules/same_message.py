"""Whether two messages say the same, so that nothing is recorded or raised twice."""

from datetime import datetime, timedelta

from daq.store.records import WordedRecord
from daq.text.message import Message

_SHOWN_IN_HOURS_FROM_MIN = 48 * 60


def same_message(one: Message, other: Message) -> bool:
    """Tells whether both have the same code, and the same parameters as far as a reader would see."""
    return _rounded(one) == _rounded(other)


def record_says(record: WordedRecord, message: Message) -> bool:
    """Tells whether a record holds this message.

    This is the one place where the runner compares English, since a record of release 0.1.0 has nothing else.
    """
    if record.message:
        return same_message(record.message, message)
    return str(record.details) == str(message)


def _rounded(value: object) -> object:
    match value:
        case Message():
            return value.code, {name: _rounded(parameter) for name, parameter in value.params.items()}
        case tuple():
            return [_rounded(each) for each in value]
        case datetime():
            return value.replace(second=0, microsecond=0)
        case timedelta():
            minutes = round(value / timedelta(minutes=1))
            return minutes if minutes < _SHOWN_IN_HOURS_FROM_MIN else 60 * round(minutes / 60)
        case int() | float():
            return f"{value:g}"  # as digits, so that NaN equals itself
    return value
