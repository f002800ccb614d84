"""The results of an export: a row for each specimen at each inspection, in the form that `analyse` reads."""

from collections.abc import Iterator
from datetime import timedelta

from analysis import StorageCycle
from config.group import Group
from config.plan import Plan
from config.properties import FORCE, SPACER, THICKNESS, Property
from daq.faces.export.tables import ExportTable, Value, yes_or_no
from daq.rules.ageing import age_at, humidity_at
from daq.rules.procedure import BASELINE
from daq.rules.results import MeasurementKey, Values, result_of, spacer_of
from daq.rules.stored_seals import StoredResult, stored_results
from daq.rules.timeline import Timeline
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.measurements import Measurements
from daq.services.estimation import life
from daq.services.estimation.series import extremes_of, oven_before
from daq.services.importer.cells.exported import RESULTS_SHEET, SETTINGS_COLUMN
from daq.services.importer.exported import level_header, settings_cell, warnings_cell
from daq.store.kinds import AmendmentType

_HOUR = timedelta(hours=1)
_DECIMALS = 12  # fewer than a spreadsheet keeps, and enough to give the same estimate
_HEADERS = {
    THICKNESS: ("compression_set_pct", "thickness_mm", "baseline_thickness_mm"),
    FORCE: ("force_retention_pct", "force_N", "baseline_force_N"),
}


def results_table(campaign: Campaign) -> ExportTable:
    """Gives the results. Excluded specimens are there too, and marked.

    The original values of a property other than thickness and force are rows of their own, at inspection 0.
    """
    values = Measurements(campaign.store, campaign.setup.plan).values
    timeline = campaign.timeline()
    plan = timeline.plan
    # New columns go at the end, for programs that read by position.
    headers = [
        *("group", "specimen", "inspection"),
        *(("high_C", "low_C", "cycle_h") if plan.cycles else ("temperature_C",)),
        "time_h",
        *(header for measured in plan.properties.values() for header in _headers_of(measured)),
        *("excluded", "simulated", SETTINGS_COLUMN, "warnings", "oven"),
        *(("material", "compound") if len(plan.materials) > 1 else ()),
        *(("humidity_pct",) if plan.is_humid else ()),
        *(("spacer_mm",) if plan.specimens.own_spacers else ()),
    ]
    alike = {"simulated": yes_or_no(campaign.simulated), SETTINGS_COLUMN: _settings(plan)}
    rows = [row for group in plan.groups for row in _rows_of(timeline, values, group)]
    cells = [{**row, **alike} for row in (*rows, *(_stored_row(plan, each) for each in stored_results(timeline)))]
    if cells:
        cells[0]["warnings"] = warnings_cell(life.campaign_cautions(timeline)) or None
    return ExportTable(RESULTS_SHEET, headers, [[row.get(header) for header in headers] for row in cells], len(cells))


def _headers_of(measured: Property) -> tuple[str, ...]:
    if measured.name == SPACER:
        return ()
    return _HEADERS.get(measured.name) or (level_header(measured.name, measured.unit),)


def _settings(plan: Plan) -> str:
    first, *others = (life.options_of(plan, material) for material in plan.materials)
    settings = {key: value for key, value in first.items() if all(other[key] == value for other in others)}
    if isinstance(storage := first["storage"], StorageCycle):
        settings |= {"swing_k": storage.swing_k, "period_h": storage.period_h}
    if plan.is_humid:
        settings["humidity_tolerance"] = plan.stability.tolerance_percent
    return settings_cell(
        settings | {"bend_prior": plan.estimate.bend_prior, "required_years": plan.estimate.required_years}
    )


def _rows_of(timeline: Timeline, values: Values, group: Group) -> Iterator[dict[str, Value]]:
    plan = timeline.plan
    low_c, high_c = extremes_of(timeline, group)
    for inspection in range(len(timeline.stays[group.name]) + 1):
        ageing: dict[str, Value] = {
            "group": group.name,
            "inspection": inspection,
            "temperature_C": high_c,
            "high_C": high_c,
            "low_C": low_c,
            "cycle_h": group.cycle.period / _HOUR if group.cycle else None,
            "time_h": round(age_at(timeline, group, inspection) / _HOUR, _DECIMALS),
            "oven": oven_before(timeline, group, inspection),
            "humidity_pct": humidity_at(timeline, group, inspection),
        }
        for name in plan.specimens_at(group, inspection):
            if figures := _figures(plan, values, name, inspection):
                removal = timeline.withdrawn.get(name)
                yield {
                    **ageing,
                    **figures,
                    "specimen": name,
                    "excluded": yes_or_no(removal is not None and removal.change is AmendmentType.EXCLUDE),
                    "material": plan.specimen(name).material,
                    "compound": plan.material_of(name).compound,
                    "spacer_mm": spacer_of(plan, values, name),
                }


def _stored_row(plan: Plan, stored: StoredResult) -> dict[str, Value]:
    measured = plan.properties[stored.quantity]
    return {
        "group": stored.store,
        "oven": stored.store,
        "specimen": stored.specimen,
        "temperature_C": stored.temperature_c,
        "humidity_pct": stored.humidity_percent,
        "time_h": round(24 * stored.time_d, _DECIMALS),
        _headers_of(measured)[0]: round(stored.value * (1 if measured.result == "level" else 100), _DECIMALS),
        "excluded": yes_or_no(False),
        "material": stored.material,
        "compound": plan.materials[stored.material].compound,
    }


def _figures(plan: Plan, values: Values, specimen: str, inspection: int) -> dict[str, float]:
    figures: dict[str, float] = {}
    for measured in plan.properties.values():
        key = MeasurementKey(specimen, inspection, measured.name)
        result = result_of(plan, values, key)
        own: tuple[float, ...] = ()
        if measured.result == "level" and key in values:
            own = (values[key],)
        elif result is not None:
            own = 100 * result, values[key], values[key._replace(inspection=BASELINE)]
        figures |= {header: round(each, _DECIMALS) for header, each in zip(_headers_of(measured), own, strict=False)}
    return figures
