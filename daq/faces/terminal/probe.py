"""The ports, and what each instrument answered, for `sealbench probe`."""

from collections.abc import Sequence

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from daq.faces.terminal.output import plain_table
from daq.services.probe.bench_probe import Outcome, ProbeResult
from daq.services.probe.inventory import PortList
from daq.text.formats import titled
from drivers.links.adapters import USB_PREFIX

_MARKS = {Outcome.OK: ("ok", "green"), Outcome.FAILED: ("FAILED", "bold red"), Outcome.TYPED: ("typed", "dim")}


def ports_view(found: PortList) -> RenderableType:
    return Group(Text("Serial ports", style="bold"), Padding(_ports_table(found), (0, 0, 1, 2), expand=False))


def results_heading(simulated: bool) -> Text:
    return Text(titled("Instruments", simulated), style="bold")


def result_view(result: ProbeResult) -> RenderableType:
    mark, style = _MARKS[result.outcome]
    table = Table.grid(padding=(0, 2))
    table.add_column(width=8)
    table.add_column(overflow="fold")
    table.add_row(Text(f"  {mark}", style=style), Text("\n".join(map(str, [result.title, *result.details]))))
    return table


def summary_line(results: Sequence[ProbeResult], simulated: bool) -> str:
    """Says how many instruments answered, and what to do next."""
    wired = sum(result.outcome is not Outcome.TYPED for result in results)
    answered = sum(result.outcome is Outcome.OK for result in results)
    line = f"{answered} of {wired} answered."
    if not wired:
        line = "No instrument of this bench has a cable."
    elif simulated and not answered:
        line += " Is `sealbench simulate` running on this folder?"
    elif not simulated and answered == wired:
        line += " Compare each value with the instrument's display."
    return titled(line, simulated)


def transcript_preface(results: Sequence[ProbeResult], simulated: bool) -> list[str]:
    """Returns the summary and the results as plain lines."""
    lines = [f"{result.outcome}: {result.title}: {' | '.join(map(str, result.details))}" for result in results]
    return [summary_line(results, simulated), *lines]


def _ports_table(found: PortList) -> RenderableType:
    if found.error:
        return Text(str(found.error))
    if not found.ports:
        return Text("None found. A USB adapter may need its maker's driver.")
    rows = [
        (port.name, f"{USB_PREFIX}{port.serial_number}" if port.serial_number else "", port.description)
        for port in found.ports
    ]
    return plain_table(("Port", "Lasting name", "Description"), rows)
