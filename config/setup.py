"""A plan and a bench, checked each by itself and against each other."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from pydantic import BaseModel, ValidationError

from config.bench import Bench, Chamber, ChamberRange, HandGauge, Instrument
from config.document import Document, Place, refuse_errors, suggest
from config.group import Cycle, Surroundings
from config.messages import Coded, Message, alternatives, message_of, shortened
from config.plan import Plan, estimate_errors
from config.plan_rules import plan_errors
from config.properties import FORCE, OTHER_GAUGE, THICKNESS, Property, usual_property


class DriverFacts(Protocol):
    """What checking a bench needs to know of a driver."""

    @property
    def wired(self) -> bool: ...
    @property
    def takes_humidity(self) -> bool: ...
    @property
    def Options(self) -> type[BaseModel]: ...


_Driver = TypeVar("_Driver", bound=DriverFacts)
DesignCheck = Callable[[Plan], Iterable[tuple[Place, Coded]]]  # what the statistics ask of a new plan
Catalog = Mapping[str, Mapping[str, DriverFacts]]  # by kind of instrument, then by name


@dataclass(frozen=True)
class Setup:
    """A plan and a bench that have passed their checks, with the texts that they were read from."""

    plan: Plan
    bench: Bench
    plan_text: str
    bench_text: str


def check_plan(document: Document, design_errors: DesignCheck | None = None) -> Plan:
    """Returns the plan, checked without a bench, or raises one InputError that lists every error."""
    plan = _validate_plan(document, Surroundings(), design_errors)
    refuse_errors(document)
    assert plan is not None
    return plan


def check_setup(
    plan_file: Document,
    bench_file: Document,
    catalog: Catalog,
    why_not_cycle: Callable[[str, Cycle], Coded | str | None],
    *,
    under_way: bool = False,
    design_errors: DesignCheck | None = None,
) -> Setup:
    """Returns the checked plan and bench, or raises one InputError that lists every error of both files.

    `why_not_cycle` takes a driver's name.
    A plan that is `under_way` may have been amended, so whether a chamber is still needed is not judged here.
    """
    bench = bench_file.validate(Bench)
    chambers = _tables(bench_file.data, "chambers")
    gauges = _tables(bench_file.data, "gauges")
    cells = _tables(bench_file.data, "load_cells")
    for name, table in chambers.items():
        _check_driver(bench_file, ("chambers", name), table, Chamber, catalog["chamber"])
    wired = {name: driver for name, driver in catalog["force"].items() if driver.wired}
    for name, table in cells.items():
        _check_driver(bench_file, ("load_cells", name), table, Instrument, wired)
    if (thermometer := _tables(bench_file.data, "room").get("thermometer")) is not None:
        _check_driver(bench_file, ("room", "thermometer"), thermometer, Instrument, thermometer_drivers(catalog))

    surroundings = Surroundings(
        {name: _range_of(table) for name, table in chambers.items()},
        lambda chamber, cycle: why_not_cycle(str(chambers[chamber].get("driver")).strip(), cycle),
        may_lack_chambers=under_way,
    )
    plan = _validate_plan(plan_file, surroundings, design_errors)
    for name, table in gauges.items():
        _check_gauge(bench_file, name, table, plan, catalog)
    if plan and bench_file.data is not None:
        _check_equipment(bench_file, plan)
        _check_humidity_control(bench_file, plan, catalog["chamber"])
    if bench:
        _check_lines(bench_file, bench)
    refuse_errors(plan_file, bench_file)
    assert plan is not None and bench is not None
    return Setup(plan, bench, plan_file.text, bench_file.text)


def _validate_plan(file: Document, surroundings: Surroundings, design_errors: DesignCheck | None) -> Plan | None:
    plan = file.validate(Plan, surroundings)
    errors = plan_errors(plan) if plan else []
    for place, error in dict.fromkeys(errors):
        file.add_error(place, error)
    if errors:
        return None
    if plan and not file.stored:
        for key, message in estimate_errors(plan):
            file.add_error(("estimate", key), message)
        for place, error in design_errors(plan) if design_errors else ():
            file.add_error(place, error)
    return plan


def gauged_properties(plan: Plan | None) -> dict[str, Property]:
    """Gives the properties for which a bench may have a gauge. Thickness and force are always among them."""
    usual = {name: usual_property(name) for name in (THICKNESS, FORCE)}
    return usual | {name: each for name, each in (plan.properties if plan else {}).items() if each.gauge == name}


def thermometer_drivers(catalog: Mapping[str, Mapping[str, _Driver]]) -> dict[str, _Driver]:
    """Gives the wired chambers' drivers. A generic one is taken as a gauge, since a thermometer has no setpoint."""
    return {name: catalog[OTHER_GAUGE].get(name, each) for name, each in catalog["chamber"].items() if each.wired}


def _check_gauge(file: Document, name: str, table: Mapping[str, Any], plan: Plan | None, catalog: Catalog) -> None:
    known = gauged_properties(plan)
    measured = known.get(name)
    if measured is None:
        if plan:  # else the plan's own errors come first
            file.add_error(("gauges", name), Message("config.no-such-property", suggestion=suggest(name, known)))
        return
    _check_driver(file, ("gauges", name), table, HandGauge, catalog[measured.gauge_kind])
    for key in table.keys() & {"reference", "reference_tolerance"}:
        try:
            if measured.dimension.parse(table[key]) <= 0:
                raise ValueError(Message("config.not-above-zero"))
        except ValueError as error:
            file.add_error(("gauges", name, key), message_of(error))


def _check_equipment(file: Document, plan: Plan) -> None:
    if not plan.rig:
        # Any other property is typed, unless the bench has a gauge for it.
        for quantity in (plan.properties.keys() & {THICKNESS, FORCE}) - _tables(file.data, "gauges").keys():
            file.add_error(("gauges", quantity), Message("config.gauge-missing", quantity=quantity))
        return
    for group in plan.groups:
        for specimen in plan.specimens_of(group):
            if specimen not in _tables(file.data, "load_cells"):
                file.add_error(("load_cells", specimen), Message("config.load-cell-missing"))
        if _tables(file.data, "chambers").get(group.chamber, {}).get("driver") == "manual":
            file.add_error(("chambers", group.chamber), Message("config.rig-chamber-manual"))


def _check_humidity_control(file: Document, plan: Plan, drivers: Mapping[str, DriverFacts]) -> None:
    able = [name for name, driver in drivers.items() if driver.takes_humidity]
    for name, table in _tables(file.data, "chambers").items():
        driver = str(table.get("driver")).strip()
        if plan.is_humid and name in plan.queues and driver in drivers and driver not in able:
            error = Message("config.no-humidity-control", driver=driver, drivers=alternatives(*able))
            file.add_error(("chambers", name, "driver"), error)


def _tables(data: Mapping[str, Any] | None, key: str) -> dict[str, dict[str, Any]]:
    section = (data or {}).get(key)
    return {name: t for name, t in section.items() if isinstance(t, dict)} if isinstance(section, dict) else {}


def _keys_of(model: type[BaseModel]) -> list[str]:
    return [field.alias or name for name, field in model.model_fields.items()]


def _range_of(table: Mapping[str, Any]) -> ChamberRange | None:
    try:
        return ChamberRange.model_validate({key: table[key] for key in _keys_of(ChamberRange) if key in table})
    except ValidationError:
        return None  # reported with the rest of that chamber


def _check_driver(
    file: Document, at: Place, table: Mapping[str, Any], model: type[Instrument], drivers: Mapping[str, DriverFacts]
) -> None:
    name = table.get("driver")
    if not isinstance(name, str):
        return
    driver = drivers.get(name.strip())
    if driver is None:
        file.add_error(
            (*at, "driver"), Message("config.no-such-driver", name=shortened(name), suggestion=suggest(name, drivers))
        )
        return
    if driver.wired and len(table.keys() & {"port", "visa", "tcp"}) != 1:
        file.add_error(at, Message("config.needs-one-connection"))
    if table.get("trigger") == "button" and not getattr(driver, "has_button", False):
        file.add_error((*at, "trigger"), Message("config.no-button", driver=name.strip()))
    common = _keys_of(model)
    options = {key: value for key, value in table.items() if key not in common}
    file.validate_part(driver.Options, options, at, other_keys=common)


def _check_lines(file: Document, bench: Bench) -> None:
    """Checks that instruments which share a line each have their own address on it, and the same settings."""
    first_on_line: dict[str, tuple[str, str]] = {}
    owners: dict[str, tuple[str, str]] = {}
    for heading, table in bench.instruments.items():
        if table.address is None:
            continue
        first = first_on_line.setdefault(table.address.lower(), heading)
        owner = owners.setdefault(table.place, heading)
        if owner != heading:
            file.add_error(heading, Message("config.address-taken", port=table.address, other=".".join(owner)))
        elif table.line_settings != bench.instruments[first].line_settings:
            file.add_error(heading, Message("config.line-settings-differ", port=table.address, other=".".join(first)))
        elif (heading[0] == "gauges") != (first[0] == "gauges"):
            file.add_error(heading, Message("config.line-shared-with-console", port=table.address))
