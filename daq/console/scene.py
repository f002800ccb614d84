"""Everything that the full screen shows, gathered away from the thread that draws it."""

from dataclasses import dataclass, field

from rich.table import Table
from rich.text import Text

from analysis import Estimate
from daq.campaign import procedure
from daq.campaign.measurements import Measurements, Ring
from daq.console.questions import Question
from daq.console.session import Turn
from daq.console.ticker import in_brief
from daq.console.troubles import troubles_at
from daq.inspection.desk import Desk
from daq.inspection.prompts import Check, Doubt, GroupDoubt, Late, Measure, Prompt, Task, Wait
from daq.status import LastReading, last_readings
from daq.store.records import EstimateRecord
from daq.views import wording

GOOD = "#8ae234"  # the terminal's own green is hard to read on this background
_MOST_GROUPS = 4
_GLUE = "\N{NO-BREAK SPACE}"


@dataclass(frozen=True)
class Scene:
    turn: int
    question: Question
    clock: str = ""
    groups: Table | str = ""
    troubles: list[str] = field(default_factory=list)
    estimate: str = ""
    left: tuple[str, str] = ("", "")  # a caption, and what stands under it in large type
    right: tuple[str, str] = ("", "")
    points: str = ""
    specimens: Text = field(default_factory=Text)
    progress: tuple[int, int] | None = None
    doubtful: bool = False
    idle: bool = False


def scene_of(desk: Desk, turn: Turn) -> Scene:
    prompt, record = turn.prompt, desk.campaign.store.latest(EstimateRecord)
    left, right, points = _in_large_type(desk, turn)
    measuring = prompt if isinstance(prompt, Measure | Check | Doubt | GroupDoubt) else None
    return Scene(
        turn=turn.number,
        question=turn.question or _while_waiting(turn),
        clock=wording.local_time(turn.agenda.now),
        groups=_groups(desk, turn),
        troubles=troubles_at(desk),
        estimate=in_brief(Estimate.from_dict(record.estimate)) if record else "",
        left=left,
        right=right,
        points=points and f"So far:  {points}",
        specimens=_specimens(desk, turn),
        progress=turn.view.progress(measuring.group, measuring.inspection) if measuring else None,
        doubtful=isinstance(prompt, Doubt | GroupDoubt | Late)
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
    coming = f"Group {wait.group.name}: {wording.outlook(wait, turn.agenda.now)}." if wait else ""
    return Question("Nothing to do now", coming, "")


def _in_large_type(desk: Desk, turn: Turn) -> tuple[tuple[str, str], tuple[str, str], str]:
    prompt, nothing = turn.prompt, ("", "")
    if isinstance(prompt, Measure | Doubt):
        ring = prompt.ring
        taken = sorted(desk.measurements.rings[ring].items())
        points = "  ".join(f"{each.value:.{2 if ring.quantity == 'thickness' else 1}f}" for _, each in taken)
        if isinstance(prompt, Doubt):
            return ("Specimen", ring.specimen), nothing, points
        needed = desk.timeline.plan.points[prompt.quantity]
        return ("Specimen", ring.specimen), (f"Point, of {needed}", str(prompt.point)), points
    if isinstance(prompt, Task):
        return ("Group", prompt.group.name), nothing, ""
    if turn.question is None and (wait := _soonest(turn)) and wait.step.due_at:
        minutes, seconds = divmod(int((wait.step.due_at - turn.agenda.now).total_seconds()), 60)
        return ("Next step in", f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"), nothing, ""
    return nothing, nothing, ""


def _specimens(desk: Desk, turn: Turn) -> Text:
    """Each one that is done, with its set or retention and its last. None is shown sooner, to lead the hand."""
    prompt = turn.prompt
    if isinstance(prompt, Measure | Doubt):
        in_hand, quantity = prompt.ring.specimen, prompt.ring.quantity
    elif isinstance(prompt, GroupDoubt):
        in_hand, quantity = None, prompt.quantity
    elif isinstance(prompt, Task) and prompt.step.follows_measuring:
        in_hand, quantity = None, next(iter(desk.timeline.plan.points))
    else:
        return Text()
    marks = []
    for number, name in enumerate(desk.timeline.plan.specimens_of(prompt.group), start=1):
        ring = Ring(name, prompt.inspection, quantity)
        if ring in desk.measurements.values:
            marks.append(Text.assemble((f"{number}:", "bold"), (_result(desk.measurements, ring), GOOD)))
        elif name == in_hand:
            marks.append(Text(f"{_GLUE}{number}{_GLUE}", "bold reverse"))
        elif name not in desk.timeline.withdrawn:
            marks.append(Text(f"{number}{_GLUE}(taken)" if name in turn.view.with_colleagues else f"{number}"))
    title = (
        quantity if prompt.inspection == procedure.BASELINE else f"{wording.CHANGE_NAMES[quantity]} in % (last time)"
    )
    return Text(f"{title.capitalize()}:  ") + Text("  ").join(marks)


def _result(measurements: Measurements, ring: Ring) -> str:
    change, before = measurements.change(ring), measurements.last_change(ring)
    if change is None:
        return f"{_GLUE}✓"
    return f"{_GLUE}{100 * change:z.1f}" + ("" if before is None else f"{_GLUE}({100 * before:z.1f})")


def _groups(desk: Desk, turn: Turn) -> Table:
    """The most pressing, each with the chamber that is working for it."""
    agenda, timeline = turn.agenda, desk.timeline
    waits = sorted(agenda.waits, key=lambda w: (w.step.waits_for_turn, w.step.due_at or agenda.now))
    items: list[Prompt | Wait] = [*agenda.prompts, *waits]
    temperatures = last_readings(desk.campaign, timeline, agenda.now)
    table = Table.grid(padding=(0, 2), expand=True)
    table.add_column(no_wrap=True, max_width=12)
    table.add_column(no_wrap=True, max_width=26)
    table.add_column(no_wrap=True, ratio=1)
    shown = items if len(items) <= _MOST_GROUPS else items[: _MOST_GROUPS - 1]
    for item in shown:
        chamber = procedure.whereabouts(timeline, item.group) if item.group else ""
        in_use = item.group and procedure.tenant(timeline, chamber) == item.group
        table.add_row(
            Text(item.group.name if item.group else "", "bold"),
            Text(f"{chamber} {_temperature(temperatures.get(chamber))}" if in_use else ""),
            Text(wording.outlook(item, agenda.now), "" if isinstance(item, Wait) else "bold yellow"),
        )
    if len(shown) < len(items):
        table.add_row("", "", Text(f"and {len(items) - len(shown)} more; `sealbench status` shows all", "dim"))
    return table


def _temperature(reading: LastReading | None) -> str:
    if reading is None:
        return ""
    return "no reading" if reading.is_old else "doubted" if reading.is_doubted else f"{reading.temperature_c:.1f} °C"
