"""The parts of a report, and the HTML that they make."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from daq.faces.report.chart import Chart
from daq.faces.report.verdict import Verdict


@dataclass(frozen=True)
class Table:
    """Rows of text under headings."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    note: str = ""
    figures: bool = False  # all columns but the first hold numbers


@dataclass(frozen=True)
class Facts:
    """A list of topics, each with one line of text."""

    by_topic: Mapping[str, str]


@dataclass(frozen=True)
class Charts:
    """Charts side by side, with one note."""

    charts: Sequence[Chart]
    note: str = ""


@dataclass(frozen=True)
class Listing:
    """Text that is shown as it was written, in a fixed-width font."""

    title: str
    text: str


Block = str | Table | Facts | Charts | Listing


@dataclass(frozen=True)
class Section:
    """A titled part of a report."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    """All that a report shows, as text, tables and charts."""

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
    return templates().get_template("report.html").render(report=report)


def when(moment: datetime) -> str:
    return moment.astimezone().strftime("%Y-%m-%d %H:%M")


def tables_or(otherwise: str, *tables: Table) -> list[Block]:
    """Gives the tables that have rows, or the sentence `otherwise` if none has."""
    return [table for table in tables if table.rows] or [otherwise]


@cache
def templates(*packages: str) -> Environment:
    """Gives the report's templates, together with those of other packages that extend them."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package) for package in (*packages, "daq.faces.report")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"when": when, "kind": lambda block: type(block).__name__}
    environment.globals["version"] = version("sealbench")
    return environment
