"""The temperature record: what the chambers did, where the log is silent, and what was counted."""

from datetime import UTC, datetime, timedelta

import numpy as np

from config.group import Group
from daq.faces.report.axes import Axis, Floats, calendar_axis, linear_axis
from daq.faces.report.chart import BLUE, GREY, RED, Chart, Pen
from daq.faces.report.log_summary import MOST_EXCURSIONS, ChamberLog, Envelope, LogSummary
from daq.faces.report.page import Block, Charts, Section, Table, tables_or, when
from daq.faces.report.room import mean_humidity, room_blocks
from daq.faces.wording.status import CYCLE_HEADINGS, cycle_rows
from daq.rules import descriptions
from daq.rules.ageing import age_now
from daq.rules.timeline import Timeline
from daq.store.kinds import EventType
from daq.store.records import Event, Temperature
from daq.store.store import Store
from daq.text import formats

_MOST_GAPS = 100
_DRAWABLE_S = (1e6, 3e10)  # from 1970 to 2920, whatever a wrong clock has stored; Windows knows no more


def temperature_section(store: Store, timeline: Timeline, summary: LogSummary, now: datetime) -> Section:
    of_the_room = room_blocks(store, timeline, now)
    if not summary.chambers:
        return Section("Temperature record", of_the_room or ["No temperature has been logged."])
    plan = timeline.plan
    gaps = store.where(Event, Event.event_type == EventType.GAP)
    blocks: list[Block] = [_cycles(timeline) if plan.cycles else _ageing(timeline, summary, now)]
    charts = []
    # Chambers not yet used have one chart where the others have two, so they come last.
    for name in sorted(dict.fromkeys([*plan.queues, *summary.chambers]), key=lambda name: not timeline.stays_in[name]):
        if log := summary.chambers.get(name):
            charts += _chamber_charts(store, timeline, name, log, [gap for gap in gaps if gap.chamber == name])
    note = "Each chamber's trace spans the lowest and highest sample, so no peak is smoothed away."
    if not plan.cycles:
        note += " How far it was off the plan is shown while specimens were inside."
    blocks.append(Charts(charts, note))
    beyond = f"±{plan.stability.tolerance_k:g} K"
    blocks += tables_or(f"With specimens inside, no sample lay outside {beyond}.", _excursions(summary, beyond))
    blocks += tables_or("No gap in the log is on record.", _gaps(gaps))
    if timeline.doubted_spans:
        blocks.append(_doubted(timeline, now))
    return Section("Temperature record", [*blocks, *of_the_room])


def _doubted(timeline: Timeline, now: datetime) -> Table:
    spans = [(since, name, until or now) for name, spans in timeline.doubted_spans.items() for since, until in spans]
    rows = [[when(since), name, formats.span(max(until - since, timedelta()))] for since, name, until in sorted(spans)]
    note = "Their samples are in the export, but in neither the charts nor the ageing time. The alarms say why."
    return Table(["From", "Chamber", "For"], rows[-_MOST_GAPS:], "Times when a sensor was not believed", note)


def _ageing(timeline: Timeline, summary: LogSummary, now: datetime) -> Table:
    rows = []
    for group in timeline.plan.oven_groups:
        if stays := timeline.stays[group.name]:
            inside = sum(((stay.ended or now) - stay.began for stay in stays), timedelta())
            samples = summary.groups[group.name]
            logged = ["no sample", "-"]
            if samples.count:
                logged = [
                    f"{samples.lowest_c:.1f} to {samples.highest_c:.1f}",
                    f"{samples.outside:,} of {samples.count:,}",
                ]
            aged = formats.span(age_now(timeline, group, now))
            humidity = [mean_humidity(timeline, group)] if timeline.plan.is_humid else []
            rows.append([group.name, f"{group.high_c:g}", *logged, formats.span(inside), aged, *humidity])
    headings = ["Group", "Plan, °C", "Logged, °C", "Samples outside", "In the chamber", "Counts as"]
    headings += ["Mean humidity (plan), %"] if timeline.plan.is_humid else []
    note = (
        "Time in the chamber counts as the time at the planned temperature that would age a seal as much, taking "
        f"{timeline.plan.estimate.energy_kj_per_mol:g} kJ/mol, and with any correction by amendment."
    )
    return Table(headings, rows, note=note, figures=True)


def _cycles(timeline: Timeline) -> Table:
    rows = []
    for name, counted, *measured in cycle_rows(timeline):
        cycles = [cycle for stay in timeline.stays[name] for cycle in stay.cycles]
        assumed = sum(c.counts and c.assumed for c in cycles)
        failed = sum(not c.counts for c in cycles)
        rows.append([name, counted, str(assumed), str(failed), *measured])
    note = (
        "A cycle counts if it became both hot and cold. Those assumed fell in gaps of the log, and are among the "
        "counted. Temperatures, rates and holds are medians over the logged cycles."
    )
    headings = ["Group", "Cycles counted", "Assumed", "Not counted", *CYCLE_HEADINGS[2:]]
    return Table(headings, rows, note=note, figures=True)


def _chamber_charts(store: Store, timeline: Timeline, name: str, log: ChamberLog, gaps: list[Event]) -> list[Chart]:
    envelope = log.temperature
    tolerance_k = timeline.plan.stability.tolerance_k
    logged_s = envelope.times_s[~np.isnan(envelope.low)]
    x = calendar_axis(_moment(logged_s[0] - envelope.width_s), _moment(logged_s[-1] + envelope.width_s))
    gaps_s = np.array([[(gap.since or gap.at).timestamp(), gap.at.timestamp()] for gap in gaps]).reshape(-1, 2)
    spans = timeline.doubted_spans.get(name, ())
    doubted_s = np.array([[since.timestamp(), until.timestamp() if until else x.high] for since, until in spans])
    gaps_s = np.vstack([gaps_s, doubted_s.reshape(-1, 2)])
    whole = _envelope_chart(name, x, linear_axis("°C", envelope.low - 2, envelope.high + 2), envelope, gaps_s, gaps_s)
    excursions = log.excursions
    whole.marks([each.worst_s for each in excursions], [each.worst_c for each in excursions], Pen(RED), "excursion")
    stays = timeline.stays_in[name]
    if not stays:
        return [whole]
    if (group := timeline.plan.group(stays[-1].group_name)).cycle:
        return [whole, *_one_cycle(store, timeline, name, group)]
    # Groups may be in it side by side, so it is empty only from the latest end so far.
    ends = np.maximum.accumulate([stay.ended.timestamp() if stay.ended else x.high for stay in stays])
    empty_s = np.column_stack([ends, [*(stay.began.timestamp() for stay in stays[1:]), x.high]])
    y = linear_axis("K", log.deviation.low, log.deviation.high, -1.3 * tolerance_k, 1.3 * tolerance_k)
    title = f"{name}: off the plan"
    close = _envelope_chart(title, x, y, log.deviation, gaps_s, np.vstack([gaps_s, empty_s]))
    close.level(tolerance_k, "tolerance")
    close.level(-tolerance_k)
    return [whole, close, *_humidity_charts(timeline, name, x, log.humidity, gaps_s)]


def _humidity_charts(timeline: Timeline, chamber: str, x: Axis, logged: Envelope, gaps_s: Floats) -> list[Chart]:
    if np.isnan(logged.low).all():
        return []
    groups = (timeline.plan.group(stay.group_name) for stay in timeline.stays_in[chamber])
    tolerance = timeline.plan.stability.tolerance_percent
    edges = sorted({(group.humidity_percent or 0) + side for group in groups for side in (-tolerance, tolerance)})
    y = linear_axis("%", logged.low, logged.high, edges[0] - 2, edges[-1] + 2)
    chart = _envelope_chart(f"{chamber}: relative humidity", x, y, logged, gaps_s, gaps_s)
    for edge in edges:
        chart.level(edge, "tolerance" if edge == edges[0] else "")
    return [chart]


def _envelope_chart(title: str, x: Axis, y: Axis, envelope: Envelope, gaps_s: Floats, breaks_s: Floats) -> Chart:
    """Draws the lowest and highest samples as a band, broken only within `breaks_s`.

    Other empty stretches are bridged, since samples may be further apart than a stretch is wide.
    """
    times_s = envelope.times_s
    drawn = ~np.isnan(envelope.low)
    for first, end in np.searchsorted(times_s, breaks_s):
        drawn[first:end] = True
    chart = Chart(title, x, y, short=True)
    chart.spans(gaps_s[:, 0], gaps_s[:, 1], GREY, "not logged, or doubted")
    chart.band(times_s[drawn], envelope.low[drawn], envelope.high[drawn], BLUE, style="envelope")
    return chart


def _one_cycle(store: Store, timeline: Timeline, chamber: str, group: Group) -> list[Chart]:
    """Draws the group's latest cycle that was logged from end to end, if there is one."""
    stays = (stay for stay in timeline.stays_in[chamber] if stay.group_name == group.name)
    pairs = [pair for stay in stays for pair in zip(stay.cycles, stay.cycles[1:], strict=False) if pair[1].hot_s]
    if not pairs or not group.cycle:
        return []
    before, latest = pairs[-1]
    between = Temperature.id.between(before.last_temperature_id, latest.last_temperature_id)
    samples = store.where(Temperature, Temperature.chamber == chamber, between)
    minutes = [(sample.at - samples[0].at) / timedelta(minutes=1) for sample in samples]
    celsius = [sample.temperature_c for sample in samples]
    y = linear_axis("°C", celsius, group.cycle.low_c, group.high_c)
    chart = Chart(f"{chamber}: its latest logged cycle", linear_axis("minutes", minutes), y, short=True)
    chart.level(group.cycle.low_c)
    chart.level(group.high_c, "planned")
    chart.line(minutes, celsius, BLUE)
    return [chart]


def _excursions(summary: LogSummary, beyond: str) -> Table:
    found = [(each, name) for name, log in summary.chambers.items() for each in log.excursions]
    rows = [
        [
            when(_moment(each.first_s)),
            name,
            each.group,
            formats.span(timedelta(seconds=each.last_s - each.first_s)) if each.last_s > each.first_s else "one sample",
            f"{each.worst_c:.1f} °C, {each.off_k:.1f} K off",
        ]
        for each, name in sorted(found, key=lambda pair: pair[0].first_s)
    ]
    total = sum(log.excursion_count for log in summary.chambers.values())
    note = f"There were {total:,}. These are the {MOST_EXCURSIONS} worst of each chamber." if total > len(rows) else ""
    return Table(["From", "Chamber", "Group", "Logged for", "At worst"], rows, f"Excursions beyond {beyond}", note)


def _gaps(gaps: list[Event]) -> Table:
    longest = sorted(gaps, key=lambda gap: (gap.since or gap.at) - gap.at)[:_MOST_GAPS]
    rows = [
        [when(gap.since or gap.at), gap.chamber or "", str(descriptions.describe_chamber_event(gap))] for gap in longest
    ]
    note = f"There were {len(gaps):,}. These are the longest." if len(gaps) > len(rows) else ""
    return Table(["From", "Chamber", "What was assumed"], sorted(rows), "Gaps in the log", note)


def _moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(min(max(seconds, _DRAWABLE_S[0]), _DRAWABLE_S[1]), UTC)
