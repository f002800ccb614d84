"""The temperature record of the room in which reference groups age."""

from datetime import datetime, timedelta

from config.bench import ROOM
from config.group import Group
from daq.faces.report.axes import calendar_axis, linear_axis
from daq.faces.report.chart import BLUE, Chart, Pen
from daq.faces.report.page import Block, Charts, Table
from daq.rules.ageing import age_now, humidity_until
from daq.rules.exposure import LoggedSample
from daq.rules.room import nominal_c
from daq.rules.timeline import Timeline
from daq.services.campaign.room_log import room_samples
from daq.store.store import Store
from daq.text import formats

_MOST_MARKS = 200
_MOST_STRETCHES = 500
_MARGIN = timedelta(hours=1)


def room_blocks(store: Store, timeline: Timeline, now: datetime) -> list[Block]:
    """Gives a table of the reference groups that have begun to age, and a chart of their room."""
    plan = timeline.plan
    groups = [group for group in plan.reference_groups if timeline.stays[group.name]]
    if not groups:
        return []
    samples = room_samples(store, timeline)
    headings = ["Reference group", "Plan, °C", "Room, °C", "Readings", "In the room", "Counts as"]
    headings += ["Mean humidity (plan), %"] if plan.is_humid else []
    note = (
        "The room is not controlled. Its time counts as the time at the planned temperature that would age a seal as "
        f"much, taking {plan.estimate.energy_kj_per_mol:g} kJ/mol, from each inspection back to the one before. "
        "Between two readings more than a day apart, the colder one counts."
    )
    table = Table(headings, [_row(timeline, group, samples, now) for group in groups], note=note, figures=True)
    return [table, Charts([_chart(timeline, samples)])] if samples else [table]


def mean_humidity(timeline: Timeline, group: Group) -> str:
    mean = humidity_until(timeline, group, len(timeline.stays[group.name])).mean_percent
    return f"{'-' if mean is None else format(mean, '.1f')} ({group.humidity_percent:g})"


def _row(timeline: Timeline, group: Group, samples: list[LoggedSample], now: datetime) -> list[str]:
    stays = timeline.stays[group.name]
    since, until = stays[0].began - _MARGIN, (stays[-1].ended or now) + _MARGIN
    read_c = [each.temperature_c for each in samples if since <= each.at <= until]
    inside = sum(((stay.ended or now) - stay.began + timedelta(seconds=stay.imported_s) for stay in stays), timedelta())
    return [
        group.name,
        f"{group.high_c:g}",
        f"{min(read_c):.1f} to {max(read_c):.1f}" if read_c else "not measured",
        f"{len(read_c):,}",
        formats.span(inside),
        formats.span(age_now(timeline, group, now)),
        *([mean_humidity(timeline, group)] if timeline.plan.is_humid else []),
    ]


def _chart(timeline: Timeline, samples: list[LoggedSample]) -> Chart:
    planned_c = nominal_c(timeline.plan)
    celsius = [each.temperature_c for each in samples]
    times_s = [each.at.timestamp() for each in samples]
    x = calendar_axis(samples[0].at - _MARGIN, samples[-1].at + _MARGIN)
    chart = Chart(ROOM, x, linear_axis("°C", celsius, planned_c - 2, planned_c + 2), short=True)
    chart.level(planned_c, "planned")
    if len(samples) <= _MOST_MARKS:
        chart.marks(times_s, celsius, Pen(BLUE))
        return chart
    step = len(samples) // _MOST_STRETCHES + 1
    stretches = [celsius[first : first + step] for first in range(0, len(celsius), step)]
    chart.band(times_s[::step], list(map(min, stretches)), list(map(max, stretches)), BLUE, style="envelope")
    return chart
