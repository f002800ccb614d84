"""How a campaign's estimate moved as its readings came in."""

from datetime import UTC, datetime

import numpy as np
from sqlalchemy import select

from daq.faces.report.axes import calendar_axis
from daq.faces.report.chart import INK, Chart, Pen
from daq.faces.report.evidence import Evidence, draw_life, life_axis
from daq.faces.report.page import Charts, Section
from daq.store.records import EstimateRecord
from daq.store.store import Store

_BRIEFEST = 1 / 300  # of the plot's width; an estimate replaced sooner is of an inspection half done


def history_sections(store: Store, evidence: Evidence, now: datetime, *, of_several: bool) -> list[Section]:
    current = evidence.estimate
    if current.life_years is None:
        return []
    figures = (EstimateRecord.estimate[key].as_float() for key in ("life_years", "lower_years", "guarded_years"))
    stored = store.rows(select(EstimateRecord.id, EstimateRecord.at, *figures).order_by(EstimateRecord.id))
    dated = [(store.redating.true_time(EstimateRecord, row.id, row.at), *row[2:]) for row in stored]
    moments, *lives = zip(*dated, (now, current.life_years, current.lower_years, current.guarded_years), strict=True)
    times_s = np.maximum.accumulate([moment.timestamp() for moment in moments])  # the clock may have been set back
    best, lower, guarded = np.array(lives, dtype=float)
    first_s, last_s = times_s[np.isfinite(best)][[0, -1]]
    shown = (times_s >= first_s) & (np.diff(times_s, append=np.inf) >= _BRIEFEST * (last_s - first_s))
    times_s = times_s[shown]
    best, lower, guarded = best[shown], lower[shown], guarded[shown]
    margin_s = (last_s - first_s) / 30
    x = calendar_axis(*(datetime.fromtimestamp(end_s, UTC) for end_s in (first_s - margin_s, last_s + margin_s)))
    chart = Chart("The life as it was estimated at the time", x, life_axis(best, np.append(lower, guarded)))
    steps_s = np.append(np.repeat(times_s, 2)[1:], last_s)  # each estimate holds until the next
    draw_life(chart, steps_s, np.repeat(best, 2), np.repeat(lower, 2), np.repeat(guarded, 2), evidence.bound_name)
    chart.marks([last_s] * 3, [best[-1], lower[-1], guarded[-1]], Pen(INK), "the result")
    note = "Before the lines begin, and where they break, the data gave no life."
    if of_several:
        note += " They are of the material that had the lowest bound at the time."
    return [Section("How the estimate developed", [Charts([chart], note)])]
