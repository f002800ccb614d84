"""The tables. A change here needs a migration."""

from datetime import UTC, date, datetime
from enum import StrEnum
from typing import Any, ClassVar

from sqlalchemy import JSON, DateTime, Dialect, Double, Enum, ForeignKey, Index, TypeDecorator, UniqueConstraint
from sqlalchemy.orm import DeclarativeBase, Mapped, MappedAsDataclass, mapped_column

from daq.store.kinds import Action, AlarmChange, AlarmType, AmendmentType, EventType, NoteType
from daq.text.message import Message, verbatim


class UtcTime(TypeDecorator[datetime]):
    """SQLite drops a time's offset without a word, so only UTC goes in."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value and value.utcoffset() is None:
            raise ValueError(f"{value} has no time zone")
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


class StoredMessage(TypeDecorator[Message]):
    """A message as JSON. One that this release cannot put into words is read as none."""

    impl = JSON(none_as_null=True)
    cache_ok = True

    def process_bind_param(self, value: Message | None, dialect: Dialect) -> object:
        return value and value.to_data()

    def process_result_value(self, value: object, dialect: Dialect) -> Message | None:
        return None if value is None else Message.from_data(value)


def _as_text(kind: type[StrEnum]) -> Enum:
    return Enum(kind, native_enum=False, length=32, values_callable=lambda members: [m.value for m in members])


class Base(MappedAsDataclass, DeclarativeBase, kw_only=True):
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        datetime: UtcTime,
        float: Double,
        dict[str, Any]: JSON,
        **{kind: _as_text(kind) for kind in (Action, AlarmChange, AmendmentType, AlarmType, EventType, NoteType)},
    }


class Record(Base, kw_only=True):
    """A row that is only ever appended, with its id and its time."""

    __abstract__ = True

    id: Mapped[int] = mapped_column(primary_key=True, default=None, sort_order=-2)
    at: Mapped[datetime] = mapped_column(sort_order=-1)


class WordedRecord(Record, kw_only=True):
    """A record with words in it: a person's own, or a message of the program's.

    A message is stored in English too, for other programs and for a later release that no longer knows its code.
    """

    __abstract__ = True
    _english_column: ClassVar[str]

    message: Mapped[Message | None] = mapped_column(StoredMessage, default=None, sort_order=1)

    def __post_init__(self) -> None:
        if self.message:
            setattr(self, self._english_column, str(self.message))

    @property
    def details(self) -> Message:
        """Its words, whoever wrote them."""
        return self.message or verbatim(getattr(self, self._english_column) or "")


class Origin(Record, kw_only=True):
    """One row, written when the database is made."""

    __tablename__ = "origin"

    simulated: Mapped[bool]
    sealbench_version: Mapped[str]


class SetupRecord(Record, kw_only=True):
    """The plan and bench in force from this time on."""

    __tablename__ = "setups"

    plan: Mapped[str]
    bench: Mapped[str]
    by_runner: Mapped[bool]  # a console on another PC has a bench file of its own


class Step(Record, kw_only=True):
    """One step of an inspection, done. Inspection 0 is the baseline."""

    __tablename__ = "steps"
    __table_args__ = (UniqueConstraint("group_name", "inspection", "action", "attempt", name="step_once"),)

    group_name: Mapped[str]
    inspection: Mapped[int]
    action: Mapped[Action]
    chamber: Mapped[str]
    attempt: Mapped[int] = mapped_column(default=1)  # one more each time that it is done again after an undo
    due_at: Mapped[datetime | None] = mapped_column(default=None)
    operator: Mapped[str | None] = mapped_column(default=None)


class Reading(Record, kw_only=True):
    """One point on one specimen, with the instrument and the person that it came from."""

    __tablename__ = "readings"
    __table_args__ = (UniqueConstraint("specimen", "inspection", "quantity", "point", "attempt", name="reading_once"),)

    group_name: Mapped[str]
    inspection: Mapped[int]
    specimen: Mapped[str]
    quantity: Mapped[str]
    point: Mapped[int]
    attempt: Mapped[int]
    value: Mapped[float]
    unit: Mapped[str]
    raw: Mapped[bytes]  # as the gauge sent it, or as it was typed
    typed: Mapped[bool]
    instrument: Mapped[str]
    serial: Mapped[str | None]
    calibrated_on: Mapped[date | None]
    operator: Mapped[str]
    source: Mapped[str | None] = mapped_column(default=None)  # the file, row and column, if it was imported


class Retraction(WordedRecord, kw_only=True):
    """A reading that no longer counts. The reading itself stays."""

    __tablename__ = "retractions"
    _english_column = "reason"

    reading_id: Mapped[int] = mapped_column(ForeignKey("readings.id"), unique=True)
    operator: Mapped[str]
    reason: Mapped[str] = mapped_column(default="")


class Temperature(Record, kw_only=True):
    """One sample of a chamber's log."""

    __tablename__ = "temperatures"
    __table_args__ = (Index("temperatures_by_chamber", "chamber", "id"),)

    chamber: Mapped[str]
    temperature_c: Mapped[float]
    setpoint_c: Mapped[float]
    elapsed_s: Mapped[float | None] = mapped_column(default=None)  # since the last one, by a clock that cannot be set
    position_s: Mapped[float | None] = mapped_column(default=None)  # into the cycle, while our profile runs
    operator: Mapped[str | None] = mapped_column(default=None)  # who typed it, for an oven without a cable
    humidity_percent: Mapped[float | None] = mapped_column(default=None)  # relative, where it is a stress


class Exposure(Record, kw_only=True):
    """What the temperature log says of one stay in a chamber, from that stay's last such record up to this one."""

    __tablename__ = "exposures"

    chamber: Mapped[str]
    group_name: Mapped[str]
    stay: Mapped[int]  # the inspection that it follows
    surplus_s: Mapped[float]  # equivalent time at the nominal temperature, less the time on the clock
    logged_s: Mapped[float]  # the part that lay in no gap
    last_temperature_id: Mapped[int]
    doubted_s: Mapped[float | None] = mapped_column(default=None)  # left out; None from 0.1.0, which believed all
    # If set, it runs from the stay's start, replaces the earlier ones, and allows for this many corrections.
    restates: Mapped[int | None] = mapped_column(default=None)
    # Where humidity is a stress: the equivalent time for which it is known, its mean, and the part out of tolerance.
    humid_s: Mapped[float | None] = mapped_column(default=None)
    humidity_percent: Mapped[float | None] = mapped_column(default=None)
    humidity_off_s: Mapped[float | None] = mapped_column(default=None)


class CycleRecord(Record, kw_only=True):
    """One temperature cycle, at its end. A figure is None where the log does not show it."""

    __tablename__ = "cycles"

    chamber: Mapped[str]
    group_name: Mapped[str]
    stay: Mapped[int]
    counts: Mapped[bool]  # it became both hot and cold
    assumed: Mapped[bool]  # from the controller's program, since the log has a gap
    high_c: Mapped[float | None] = mapped_column(default=None)
    low_c: Mapped[float | None] = mapped_column(default=None)
    up_k_per_min: Mapped[float | None] = mapped_column(default=None)
    down_k_per_min: Mapped[float | None] = mapped_column(default=None)
    hot_s: Mapped[float | None] = mapped_column(default=None)
    cold_s: Mapped[float | None] = mapped_column(default=None)
    last_temperature_id: Mapped[int]  # the sample that showed it to be over


class Event(WordedRecord, kw_only=True):
    """Something that befell the campaign, or one of its chambers."""

    __tablename__ = "events"
    _english_column = "detail"

    event_type: Mapped[EventType] = mapped_column("happening")
    chamber: Mapped[str | None] = mapped_column(default=None)
    group_name: Mapped[str | None] = mapped_column(default=None)
    since: Mapped[datetime | None] = mapped_column(default=None)
    value: Mapped[float | None] = mapped_column(default=None)
    detail: Mapped[str | None] = mapped_column(default=None)
    operator: Mapped[str | None] = mapped_column(default=None)


class AlarmRecord(WordedRecord, kw_only=True):
    """One change of an alarm: raised, acknowledged, updated or cleared."""

    __tablename__ = "alarms"
    _english_column = "detail"

    alarm_type: Mapped[AlarmType] = mapped_column("danger")
    subject: Mapped[str]
    change: Mapped[AlarmChange]
    detail: Mapped[str] = mapped_column(default="")
    operator: Mapped[str | None] = mapped_column(default=None)


class Delivery(Record, kw_only=True):
    """A message that reached its server."""

    __tablename__ = "deliveries"

    message: Mapped[str]  # its key
    channel: Mapped[str]  # the name of the environment variable, never the address in it


class Amendment(WordedRecord, kw_only=True):
    """A change to the running plan, or a correction of other records, with who made it and why."""

    __tablename__ = "amendments"
    _english_column = "reason"

    change: Mapped[AmendmentType]
    group_name: Mapped[str]  # empty if it concerns the whole campaign
    inspection: Mapped[int | None] = mapped_column(default=None)
    seconds: Mapped[float | None] = mapped_column(default=None)
    name: Mapped[str | None] = mapped_column(default=None)  # of the specimen, or of the new chamber
    facts: Mapped[dict[str, Any] | None] = mapped_column(default=None)  # whatever else this kind of change needs
    operator: Mapped[str]
    reason: Mapped[str] = mapped_column(default="")


class Note(WordedRecord, kw_only=True):
    """What an operator wrote, checked or overrode at the bench."""

    __tablename__ = "notes"
    _english_column = "doubt"

    note_type: Mapped[NoteType] = mapped_column("remark")
    group_name: Mapped[str | None] = mapped_column(default=None)
    inspection: Mapped[int | None] = mapped_column(default=None)
    specimen: Mapped[str | None] = mapped_column(default=None)
    quantity: Mapped[str | None] = mapped_column(default=None)
    value: Mapped[float | None] = mapped_column(default=None)
    reading_id: Mapped[int | None] = mapped_column(ForeignKey("readings.id"), default=None)
    doubt: Mapped[str | None] = mapped_column(default=None)  # what sealbench objected to
    text: Mapped[str] = mapped_column(default="")
    operator: Mapped[str]
    facts: Mapped[dict[str, Any] | None] = mapped_column(default=None)  # whatever else this kind of remark needs


class EstimateRecord(Record, kw_only=True):
    """The life estimate as it stood at one time."""

    __tablename__ = "estimates"

    readings: Mapped[int]  # how many counted at the time
    basis: Mapped[str]  # a digest of all that went into it
    estimate: Mapped[dict[str, Any]]


class Presence(Base, kw_only=True):
    """Not a record: who has hold of what just now, and when they last showed life by the real clock."""

    __tablename__ = "presence"

    holder: Mapped[str] = mapped_column(primary_key=True)
    specimen: Mapped[str | None] = mapped_column(unique=True)
    at: Mapped[datetime]
