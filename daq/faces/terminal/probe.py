"""`sealbench probe`."""

import platform
from importlib.metadata import version
from pathlib import Path

from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from config.errors import InputError
from daq.faces.terminal.output import plain_table
from daq.services.campaign.folder import Folder
from daq.services.probe.findings import Finding, examine
from daq.services.probe.transcript import Transcript
from daq.text.formats import titled
from drivers.catalog import plugin_faults
from drivers.errors import LinkDown
from drivers.links.adapters import USB_PREFIX, serial_ports

_TRANSCRIPT_HEADING = "Wire transcript of sealbench"
_MARKS = {"ok": ("ok", "green"), "failed": ("FAILED", "bold red"), "typed": ("typed", "dim")}


def probe_bench(folder: Folder, screen: Console, transcript_file: Path | None) -> bool:
    """Whether every instrument with a cable answered."""
    # First, since the ports' names are needed before there is a bench.
    screen.print(Text("Serial ports", style="bold"), Padding(_ports_view(), (0, 0, 1, 2), expand=False))
    for fault in plugin_faults():
        screen.print(fault, style="yellow")
    setup = folder.read_setup()
    if transcript_file:
        _refuse_to_overwrite(transcript_file)
    simulated = setup.bench.simulation is not None
    screen.print(titled("Instruments", simulated), style="bold")
    transcript = Transcript()
    findings = []
    for finding in examine(setup.bench, transcript.tap, runner_at_work=not simulated and folder.is_held_by("runner")):
        findings.append(finding)
        screen.print(_finding_view(finding))
    summary = titled(_summary(findings, simulated), simulated)
    screen.print(f"\n{summary}")
    if transcript_file:
        _save(transcript_file, transcript, findings, summary)
        screen.print(f"The transcript is in {transcript_file}.")
    return all(finding.verdict != "failed" for finding in findings)


def _ports_view() -> RenderableType:
    try:
        ports = serial_ports()
    except LinkDown as error:
        return Text(str(error))
    rows = [
        (port.name, f"{USB_PREFIX}{port.serial_number}" if port.serial_number else "", port.description)
        for port in ports
    ]
    if not rows:
        return Text("None found. A USB adapter may need its maker's driver.")
    return plain_table(("Port", "Lasting name", "Description"), rows)


def _finding_view(finding: Finding) -> RenderableType:
    mark, style = _MARKS[finding.verdict]
    table = Table.grid(padding=(0, 2))
    table.add_column(width=8)
    table.add_column(overflow="fold")
    table.add_row(Text(f"  {mark}", style=style), Text("\n".join([finding.title, *finding.details])))
    return table


def _summary(findings: list[Finding], simulated: bool) -> str:
    verdicts = [finding.verdict for finding in findings if finding.verdict != "typed"]
    if not verdicts:
        return "No instrument of this bench has a cable."
    count = f"{verdicts.count('ok')} of {len(verdicts)} answered."
    if simulated:
        return count if "ok" in verdicts else f"{count} Is `sealbench simulate` running on this folder?"
    return count if "failed" in verdicts else f"{count} Compare each value with the instrument's display."


def _refuse_to_overwrite(file: Path) -> None:
    """Only an earlier transcript is replaced: a slip of the hand must not cost the database."""
    try:
        with file.open("rb") as existing:
            start = existing.read(len(_TRANSCRIPT_HEADING))
    except OSError:
        return  # if it cannot be written either, saving says so
    if start not in (b"", _TRANSCRIPT_HEADING.encode()):
        raise InputError(f"{file}: exists already, and is not a transcript. Give another name.")


def _save(file: Path, transcript: Transcript, findings: list[Finding], summary: str) -> None:
    lines = [
        f"{_TRANSCRIPT_HEADING} {version('sealbench')} on {platform.platform()}",
        summary,
        *(f"{finding.verdict}: {finding.title}: {' | '.join(finding.details)}" for finding in findings),
        "",
        *transcript.lines(),
    ]
    try:
        file.write_text("\n".join(lines) + "\n", encoding="utf-8")
    except OSError as error:
        raise InputError(f"{file}: cannot be written ({error.strerror}). Give another name.") from None
