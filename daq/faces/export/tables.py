"""A table of an export, whatever kind of file it goes into, and the two that hold raw records."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import func, select

from config.bench import ROOM
from daq.rules import room
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.measurements import Measurements
from daq.store.records import Reading, Record, Retraction, Temperature

Value = str | float | date | None


@dataclass(frozen=True)
class ExportTable:
    """A sheet or CSV file to be written. Its rows may be read from the database as they are needed, and only once."""

    name: str
    headers: Sequence[str]
    rows: Iterable[Sequence[Value]]
    count: int


def readings_table(campaign: Campaign) -> ExportTable:
    """Gives a row for each reading, retracted or not, with its raw bytes."""
    columns = {
        "time_utc": Reading.at,
        "group": Reading.group_name,
        "specimen": Reading.specimen,
        "inspection": Reading.inspection,
        "quantity": Reading.quantity,
        "point": Reading.point,
        "value": Reading.value,
        "unit": Reading.unit,
        "raw": Reading.raw,
        "typed": Reading.typed,
        "instrument": Reading.instrument,
        "serial": Reading.serial,
        "calibrated": Reading.calibrated_on,
        "operator": Reading.operator,
        "retracted_utc": Retraction.at,
        "retracted_by": Retraction.operator,
        "retraction_reason": Retraction.reason,
    }
    count, head = _extent(campaign, Reading)
    query = select(Reading.id, Retraction.id, Reading.source, *columns.values()).outerjoin_from(Reading, Retraction)
    query = query.where(Reading.id <= head).order_by(Reading.id)
    measurements = Measurements(campaign.store, campaign.setup.plan)
    true_time = campaign.store.redating.true_time

    def rows() -> Iterator[list[Value]]:
        for reading_id, retraction_id, source, *row in map(list, campaign.store.stream(query)):
            cells = dict(zip(columns, row, strict=True))
            cells["time_utc"] = true_time(Reading, reading_id, cells["time_utc"])
            if retraction_id:
                cells["retracted_utc"] = true_time(Retraction, retraction_id, cells["retracted_utc"])
            elif void := measurements.voided_by.get(reading_id):
                cells |= {
                    "retracted_utc": void.at,
                    "retracted_by": void.operator,
                    "retraction_reason": str(void.details),
                }
            key = measurements.key_of_reading(reading_id)
            counts_for = [key.specimen, key.inspection] if key else [None, None]
            yield [*map(_plain, cells.values()), yes_or_no(campaign.simulated), *counts_for, source]

    return ExportTable(
        "Readings",
        [*columns, "simulated", "counts_for_specimen", "counts_for_inspection", "imported_from"],
        rows(),
        count,
    )


def temperatures_table(campaign: Campaign) -> ExportTable:
    """Gives a row for each sample of the temperature log, and then for those of the room's imported logs."""
    columns = {
        "time_utc": Temperature.at,
        "chamber": Temperature.chamber,
        "temperature_C": Temperature.temperature_c,
        "setpoint_C": Temperature.setpoint_c,
        "typed_by": Temperature.operator,
    }
    humidity = {"humidity_pct": Temperature.humidity_percent} if campaign.setup.plan.is_humid else {}
    count, head = _extent(campaign, Temperature)
    query = (
        select(Temperature.id, *columns.values(), *humidity.values())
        .where(Temperature.id <= head)
        .order_by(Temperature.id)
    )
    simulated = yes_or_no(campaign.simulated)
    timeline = campaign.timeline()
    imported = list(room.imported_samples(timeline))

    def rows() -> Iterator[Sequence[Value]]:
        for sample_id, stamp, chamber, celsius, setpoint_c, typed_by, *percent in map(
            list, campaign.store.stream(query)
        ):
            at = campaign.store.redating.true_time(Temperature, sample_id, stamp)
            is_disbelieved = chamber == ROOM and not typed_by and not room.is_believed(timeline.plan, celsius)
            doubted = yes_or_no(is_disbelieved or timeline.is_doubted(chamber, at))
            yield at, chamber, celsius, setpoint_c, typed_by, simulated, doubted, *percent
        for each in imported:
            yield each.at, ROOM, each.temperature_c, None, None, simulated, yes_or_no(False), *[None] * len(humidity)

    return ExportTable("Temperatures", [*columns, "simulated", "doubted", *humidity], rows(), count + len(imported))


def _extent(campaign: Campaign, kind: type[Record]) -> tuple[int, int]:
    """Counts the records so far, and gives the id of the last. The runner may be adding more."""
    (row,) = campaign.store.rows(select(func.count().label("records"), func.max(kind.id).label("head")))
    return row.records, row.head or 0


def _plain(value: Value | bytes) -> Value:
    if isinstance(value, bytes):
        return f'"{value.decode("latin-1").encode("unicode_escape").decode()}"'  # quoted, or +003.49 becomes 3.49
    return yes_or_no(value) if isinstance(value, bool) else value


def yes_or_no(fact: bool) -> str:
    return "yes" if fact else "no"
