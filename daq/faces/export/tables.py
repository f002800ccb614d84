"""The three tables of an export, whatever kind of file they go into."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import func, select

from analysis import StorageCycle
from daq.rules.ageing import age_at
from daq.rules.procedure import BASELINE
from daq.rules.results import MeasurementKey, result_of
from daq.rules.timeline import Timeline
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.measurements import Measurements
from daq.services.estimation import life
from daq.services.estimation.exposure_warnings import exposure_cautions
from daq.services.estimation.series import extremes_of, oven_before
from daq.services.importer.cells.exported import RESULTS_SHEET, SETTINGS_COLUMN
from daq.services.importer.exported import settings_cell, warnings_cell
from daq.store.kinds import AmendmentType
from daq.store.records import Reading, Record, Retraction, Temperature

Value = str | float | date | None

_HOUR = timedelta(hours=1)
_DECIMALS = 12  # fewer than a spreadsheet keeps, and enough to give the same estimate
_HEADERS = {
    "thickness": ("compression_set_pct", "thickness_mm", "baseline_thickness_mm"),
    "force": ("force_retention_pct", "force_N", "baseline_force_N"),
}


@dataclass(frozen=True)
class ExportTable:
    """A sheet or CSV file to be written. Its rows may be read from the database as they are needed, and only once."""

    name: str
    headers: Sequence[str]
    rows: Iterable[Sequence[Value]]
    count: int


def results_table(campaign: Campaign) -> ExportTable:
    """Gives a row for each specimen at each inspection. Excluded specimens are there too, and marked."""
    values = Measurements(campaign.store, campaign.setup.plan).values
    timeline = campaign.timeline()
    plan = timeline.plan
    question = life.options_of(plan, next(iter(plan.materials)))
    storage = question["storage"]
    cycled = isinstance(storage, StorageCycle)
    settings = settings_cell(question | ({"swing_k": storage.swing_k, "period_h": storage.period_h} if cycled else {}))
    warnings = warnings_cell(exposure_cautions(timeline)) or None
    rows = [
        [*row, _yes(campaign.simulated), settings, warnings if number == 0 else None, oven]
        for number, (*row, oven) in enumerate(_results(timeline, values))
    ]
    # New columns go at the end, for programs that read by position.
    headers = [
        *("group", "specimen", "inspection"),
        *(("high_C", "low_C", "cycle_h") if cycled else ("temperature_C",)),
        "time_h",
        *(header for quantity in plan.points for header in _HEADERS[quantity]),
        *("excluded", "simulated", SETTINGS_COLUMN, "warnings", "oven"),
    ]
    return ExportTable(RESULTS_SHEET, headers, rows, len(rows))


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
    query = select(Reading.id, Retraction.id, *columns.values()).outerjoin_from(Reading, Retraction)
    query = query.where(Reading.id <= head).order_by(Reading.id)
    measurements = Measurements(campaign.store, campaign.setup.plan)
    true_time = campaign.store.redating.true_time

    def rows() -> Iterator[list[Value]]:
        for reading_id, retraction_id, *row in map(list, campaign.store.stream(query)):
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
            yield [*map(_plain, cells.values()), _yes(campaign.simulated), *counts_for]

    return ExportTable(
        "Readings", [*columns, "simulated", "counts_for_specimen", "counts_for_inspection"], rows(), count
    )


def temperatures_table(campaign: Campaign) -> ExportTable:
    """Gives a row for each sample of the temperature log."""
    columns = {
        "time_utc": Temperature.at,
        "chamber": Temperature.chamber,
        "temperature_C": Temperature.temperature_c,
        "setpoint_C": Temperature.setpoint_c,
        "typed_by": Temperature.operator,
    }
    count, head = _extent(campaign, Temperature)
    query = select(Temperature.id, *columns.values()).where(Temperature.id <= head).order_by(Temperature.id)
    simulated = _yes(campaign.simulated)
    timeline = campaign.timeline()

    def rows() -> Iterator[Sequence[Value]]:
        for sample_id, stamp, chamber, *rest in map(list, campaign.store.stream(query)):
            at = campaign.store.redating.true_time(Temperature, sample_id, stamp)
            yield at, chamber, *rest, simulated, _yes(timeline.is_doubted(chamber, at))

    return ExportTable("Temperatures", [*columns, "simulated", "doubted"], rows(), count)


def _extent(campaign: Campaign, kind: type[Record]) -> tuple[int, int]:
    """Counts the records so far, and gives the id of the last. The runner may be adding more."""
    (row,) = campaign.store.rows(select(func.count().label("records"), func.max(kind.id).label("head")))
    return row.records, row.head or 0


def _results(timeline: Timeline, values: dict[MeasurementKey, float]) -> Iterator[list[Value]]:
    plan = timeline.plan
    for group in plan.groups:
        low_c, high_c = extremes_of(timeline, group)
        condition = [high_c, low_c, group.cycle.period / _HOUR] if group.cycle else [high_c]
        for inspection in range(1, len(timeline.stays[group.name]) + 1):
            hours = round(age_at(timeline, group, inspection) / _HOUR, _DECIMALS)
            oven = oven_before(timeline, group, inspection)
            for specimen in plan.specimens_of(group):
                figures: list[Value] = []
                for quantity in plan.points:
                    new, now = (values.get(MeasurementKey(specimen, when, quantity)) for when in (BASELINE, inspection))
                    result = result_of(plan, values, MeasurementKey(specimen, inspection, quantity))
                    if new is None or now is None or result is None:
                        figures += [None] * 3
                    else:
                        own = (100 * result, now, new)
                        figures += [round(figure, _DECIMALS) for figure in own]
                if any(figure is not None for figure in figures):
                    excluded = (
                        specimen in timeline.withdrawn and timeline.withdrawn[specimen].change is AmendmentType.EXCLUDE
                    )
                    yield [group.name, specimen, inspection, *condition, hours, *figures, _yes(excluded), oven]


def _plain(value: Value | bytes) -> Value:
    if isinstance(value, bytes):
        return f'"{value.decode("latin-1").encode("unicode_escape").decode()}"'  # quoted, or +003.49 becomes 3.49
    return _yes(value) if isinstance(value, bool) else value


def _yes(fact: bool) -> str:
    return "yes" if fact else "no"
