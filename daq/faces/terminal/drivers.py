"""The drivers, for people and for programs."""

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from drivers.catalog import catalog
from drivers.cycling import Cycler
from drivers.roles import AnyInstrument, Gauge

_HEADINGS = {"chamber": "Chambers", "thickness": "Thickness gauges", "force": "Force gauges"}


def _cycles(driver: type[AnyInstrument]) -> bool:
    return issubclass(driver, Cycler)


def _has_button(driver: type[AnyInstrument]) -> bool:
    return issubclass(driver, Gauge) and driver.has_button


def driver_facts() -> list[dict[str, object]]:
    return [
        {
            "name": name,
            "kind": kind,
            "models": str(driver.models),
            "evidence": str(driver.evidence),
            "cycles": _cycles(driver),
            "button": _has_button(driver),
        }
        for kind, drivers in catalog().items()
        for name, driver in drivers.items()
    ]


def drivers_view() -> RenderableType:
    parts: list[RenderableType] = []
    name_width = max(len(name) for drivers in catalog().values() for name in drivers)
    for kind, drivers in catalog().items():
        table = Table.grid(padding=(0, 2))
        table.add_column(width=name_width + 2)
        table.add_column(overflow="fold")
        for name, driver in drivers.items():
            ability = " (runs cycles)" if _cycles(driver) else " (button too)" if _has_button(driver) else ""
            about = Text.assemble(
                f"{driver.models}{ability}\n", (f"Evidence: {driver.evidence or 'none given'}", "dim")
            )
            table.add_row(Text(f"  {name}"), about)
        parts += [Text(_HEADINGS[kind], style="bold"), table, Text()]
    return Group(*parts, Text("No built-in driver has met real hardware. Check yours with `sealbench probe`."))
