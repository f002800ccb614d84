"""The list of drivers."""

from collections.abc import Sequence
from itertools import groupby

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from daq.services.probe.inventory import DriverInfo

_HEADINGS = {
    "chamber": "Chambers",
    "thickness": "Thickness gauges",
    "force": "Force gauges",
    "property": "Gauges for any other property",
}


def drivers_view(drivers: Sequence[DriverInfo]) -> RenderableType:
    parts: list[RenderableType] = []
    name_width = max(len(driver.name) for driver in drivers)
    for kind, of_that_kind in groupby(drivers, lambda driver: driver.kind):
        table = Table.grid(padding=(0, 2))
        table.add_column(width=name_width + 2)
        table.add_column(overflow="fold")
        for driver in of_that_kind:
            evidence = f"Evidence: {driver.evidence}" if driver.evidence else "Evidence: none given"
            table.add_row(Text(f"  {driver.name}"), Text.assemble(f"{_models(driver)}\n", (evidence, "dim")))
        parts += [Text(_HEADINGS[kind], style="bold"), table, Text()]
    return Group(*parts, Text("No built-in driver has met real hardware. Check yours with `sealbench probe`."))


def _models(driver: DriverInfo) -> str:
    if driver.cycles:
        return f"{driver.models} (runs cycles)"
    if driver.button:
        return f"{driver.models} (button too)"
    return driver.models
