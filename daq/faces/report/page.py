"""The parts of a report, and the HTML that they make."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined

from daq.faces.report.chart import Chart
from daq.faces.report.verdict import Verdict


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    note: str = ""
    figures: bool = False  # all columns but the first hold numbers


@dataclass(frozen=True)
class Facts:
    by_topic: Mapping[str, str]


@dataclass(frozen=True)
class Charts:
    charts: Sequence[Chart]
    note: str = ""


@dataclass(frozen=True)
class Listing:
    title: str
    text: str


Block = str | Table | Facts | Charts | Listing


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    name: str
    summary: str
    simulated: bool
    verdict: Verdict
    sections: Sequence[Section]
    standing: str = ""  # why the result is not final
    alarms: Sequence[str] = ()
    advice: str = ""
    made_at: datetime = field(default_factory=lambda: datetime.now(UTC))


def html_of(report: Report) -> str:
    return render("report.html", report=report)


def render(template: str, **values: object) -> str:
    return _templates().get_template(template).render(values)


def when(moment: datetime) -> str:
    return moment.astimezone().strftime("%Y-%m-%d %H:%M")


def tables_or(otherwise: str, *tables: Table) -> list[Block]:
    """Those that have rows, or else a sentence."""
    return [table for table in tables if table.rows] or [otherwise]


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("daq.faces.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"when": when, "kind": lambda block: type(block).__name__}
    templates.globals["version"] = version("sealbench")
    return templates
