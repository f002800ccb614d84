"""Everything that the full screen shows, gathered away from the thread that draws it."""

from dataclasses import dataclass, field
from itertools import groupby

from rich.table import Table
from rich.text import Text

from config.bench import ROOM
from config.plan import Plan
from config.properties import Property
from daq.faces.console.questions import Question
from daq.faces.console.session import Turn
from daq.faces.console.ticker import in_brief
from daq.faces.console.warnings import BenchWarning, warnings_at
from daq.faces.wording.status import climate_of
from daq.rules import procedure
from daq.rules.results import MeasurementKey
from daq.services.estimation.stored import stored_findings
from daq.services.inspection import instructions
from daq.services.inspection.prompts import Check, Late, Measure, Prompt, SuspectGroup, SuspectReading, Task, Wait
from daq.services.inspection.recorder import InspectionRecorder
from daq.services.status import LastReading, last_readings
from daq.store.records import EstimateRecord
from daq.text import formats

GOOD = "#8ae234"  # the terminal's own green is hard to read on this background
_MOST_GROUPS = 4
_MOST_SPECIMENS = 20
_NBSP = "\N{NO-BREAK SPACE}"


@dataclass(frozen=True)
class ScreenState:
    """The contents of the full screen at one moment."""

    turn: int
    question: Question
    clock: str = ""
    groups: Table | str = ""
    warnings: list[BenchWarning] = field(default_factory=list)
    estimate: str = ""
    left: tuple[str, str] = ("", "")  # a caption, and what stands under it in large type
    right: tuple[str, str] = ("", "")
    points: str = ""
    specimens: Text = field(default_factory=Text)
    progress: tuple[int, int] | None = None
    needs_attention: bool = False
    idle: bool = False


def screen_state_of(recorder: InspectionRecorder, turn: Turn) -> ScreenState:
    prompt = turn.prompt
    record = recorder.campaign.store.latest(EstimateRecord)
    left, right, points = _in_large_type(recorder, turn)
    measuring = prompt if isinstance(prompt, Measure | Check | SuspectReading | SuspectGroup) else None
    return ScreenState(
        turn=turn.number,
        question=turn.question or _while_waiting(turn),
        clock=formats.local_time(turn.agenda.now),
        groups=_groups(recorder, turn),
        warnings=warnings_at(recorder),
        estimate=in_brief(stored_findings(record, recorder.timeline.plan)) if record else "",
        left=left,
        right=right,
        points=points and f"So far:  {points}",
        specimens=_specimens(recorder, turn),
        progress=turn.state.progress(measuring.group, measuring.inspection) if measuring else None,
        needs_attention=isinstance(prompt, SuspectReading | SuspectGroup | Late)
        or (isinstance(prompt, Check) and prompt.failed_at is not None),
        idle=turn.question is None,
    )


def _soonest(turn: Turn) -> Wait | None:
    now = turn.agenda.now
    coming = [wait for wait in turn.agenda.waits if wait.step.due_at and wait.step.due_at > now]
    return min(coming, key=lambda wait: wait.step.due_at or now, default=None)


def _while_waiting(turn: Turn) -> Question:
    if turn.agenda.all_done:
        return Question("Every inspection is done", "`sealbench report` writes the report.", "F10 closes")
    wait = _soonest(turn) or next(iter(turn.agenda.waits), None)
    coming = f"Group {wait.group.name}: {instructions.outlook(wait, turn.agenda.now)}." if wait else ""
    return Question("Nothing to do now", coming, "")


def _in_large_type(recorder: InspectionRecorder, turn: Turn) -> tuple[tuple[str, str], tuple[str, str], str]:
    prompt = turn.prompt
    nothing = ("", "")
    if isinstance(prompt, Measure | SuspectReading):
        key = prompt.key
        taken = sorted(recorder.measurements.points[key].items())
        points = "  ".join(
            f"{each.value:.{recorder.timeline.plan.properties[key.quantity].decimals}f}" for _, each in taken
        )
        if isinstance(prompt, SuspectReading):
            return ("Specimen", key.specimen), nothing, points
        needed = recorder.timeline.plan.points[prompt.quantity]
        return ("Specimen", key.specimen), (f"Point, of {needed}", str(prompt.point)), points
    if isinstance(prompt, Task):
        return ("Group", prompt.group.name), nothing, ""
    if turn.question is None and (wait := _soonest(turn)) and wait.step.due_at:
        minutes, seconds = divmod(int((wait.step.due_at - turn.agenda.now).total_seconds()), 60)
        return ("Next step in", f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"), nothing, ""
    return nothing, nothing, ""


def _specimens(recorder: InspectionRecorder, turn: Turn) -> Text:
    """Lists the group's specimens, each finished one with its result and its previous one.

    The previous one is not shown sooner, since it could bias the operator.
    """
    prompt = turn.prompt
    if isinstance(prompt, Measure | SuspectReading):
        in_hand = prompt.key.specimen
        quantity = prompt.key.quantity
    elif isinstance(prompt, SuspectGroup):
        in_hand = None
        quantity = prompt.quantity
    elif isinstance(prompt, Task) and prompt.step.follows_measuring:
        in_hand = None
        quantity = next(iter(recorder.timeline.plan.points))
    else:
        return Text()
    plan = recorder.timeline.plan
    measured = plan.properties[quantity]
    names = [name for name, each in plan.measured_at(prompt.group, prompt.inspection) if each is measured]
    lines = []
    for material, own in groupby(_near(plan, names, in_hand), lambda name: plan.specimen(name).material):
        marks = (_mark(recorder, turn, MeasurementKey(name, prompt.inspection, quantity), in_hand) for name in own)
        label = [Text(material, "italic")] if len(plan.materials) > 1 else []
        lines.append(Text("  ").join([*label, *filter(None, marks)]))
    has_last_time = prompt.inspection != procedure.BASELINE and not plan.fresh
    return Text(f"{_title(measured, prompt.inspection)}{' (last time)' if has_last_time else ''}:  ") + Text("  ").join(
        lines
    )


def _near(plan: Plan, names: list[str], in_hand: str | None) -> list[str]:
    """Gives the specimens to list. Of a long row of fresh ones, that is the batch in hand."""
    if in_hand is None or len(names) <= _MOST_SPECIMENS:
        return names
    return [name for name in names if plan.specimen(name).batch == plan.specimen(in_hand).batch]


def _mark(recorder: InspectionRecorder, turn: Turn, key: MeasurementKey, in_hand: str | None) -> Text | None:
    number = key.specimen.rpartition("-")[2]
    if key in recorder.measurements.values:
        return Text.assemble((f"{number}:", "bold"), (_result(recorder, key), GOOD))
    if key.specimen == in_hand:
        return Text(f"{_NBSP}{number}{_NBSP}", "bold reverse")
    if key.specimen in recorder.timeline.withdrawn:
        return None
    return Text(f"{number}{_NBSP}(taken)" if key.specimen in turn.state.with_colleagues else number)


def _title(measured: Property, inspection: int) -> str:
    if inspection == procedure.BASELINE:
        return measured.label.capitalize()
    if measured.result == "level":
        return f"{measured.label.capitalize()} in {measured.unit}"
    return f"{measured.result.capitalize()} in %"


def _result(recorder: InspectionRecorder, key: MeasurementKey) -> str:
    measured = recorder.timeline.plan.properties[key.quantity]
    now = recorder.measurements.change(key)
    before = recorder.measurements.last_change(key)
    if now is None:
        return f"{_NBSP}✓"
    return f"{_NBSP}{_figure(measured, now)}" + ("" if before is None else f"{_NBSP}({_figure(measured, before)})")


def _figure(measured: Property, result: float) -> str:
    return f"{result:z.{measured.decimals}f}" if measured.result == "level" else f"{100 * result:z.1f}"


def _groups(recorder: InspectionRecorder, turn: Turn) -> Table:
    """Tabulates the most pressing groups, each with its chamber's temperature and what is next."""
    agenda = turn.agenda
    timeline = recorder.timeline
    waits = sorted(agenda.waits, key=lambda w: (w.step.waits_for_turn, w.step.due_at or agenda.now))
    items: list[Prompt | Wait] = [*agenda.prompts, *waits]
    temperatures = last_readings(recorder.campaign, timeline, agenda.now)
    table = Table.grid(padding=(0, 2), expand=True)
    table.add_column(no_wrap=True, max_width=12)
    table.add_column(no_wrap=True, max_width=26)
    table.add_column(no_wrap=True, ratio=1)
    shown = items if len(items) <= _MOST_GROUPS else items[: _MOST_GROUPS - 1]
    for item in shown:
        chamber = procedure.current_chamber(timeline, item.group) if item.group else ""
        in_use = item.group and procedure.has_its_turn(timeline, item.group)
        reading = temperatures.get(chamber)
        if chamber == ROOM and reading and reading.is_old:
            reading = None  # it is read only now and then
        table.add_row(
            Text(item.group.name if item.group else "", "bold"),
            Text(f"{chamber} {_temperature(reading)}" if in_use else ""),
            Text(str(instructions.outlook(item, agenda.now)), "" if isinstance(item, Wait) else "bold yellow"),
        )
    if len(shown) < len(items):
        table.add_row("", "", Text(f"and {len(items) - len(shown)} more; `sealbench status` shows all", "dim"))
    return table


def _temperature(reading: LastReading | None) -> str:
    if reading is None:
        return ""
    if reading.is_old:
        return "no reading"
    return "doubted" if reading.is_doubted else climate_of(reading)
