"""The columns that label a table's rows, and those of the lab's bookkeeping."""

from collections.abc import Callable
from typing import NamedTuple

from tests.daq.importer.generated.files import Number, text_of
from tests.daq.importer.generated.labels import Header


class Margin(NamedTuple):
    header: Header
    cell: Callable  # of a row's labels, among them its number as "row"
    axes: tuple = ()  # those that it shows, if it may be named once for its rows


def left_margins(labels, down):
    c, margins = labels.choices, []
    if "row number" in c.bookkeeping:
        margins.append(Margin(Header(labels.words["row number"]), lambda at: Number(at["row"], 0)))
    for axis in down:
        if c.condition_cell and axis in ("temperature", "time"):
            if axis == "time":
                margins.append(Margin(Header(labels.words["condition"]), labels.condition, ("temperature", "time")))
        elif axis == "time" and c.time_as != "elapsed":
            margins += _times(labels)
        elif c.factor_in == "specimen names" and c.specimens > 1 and axis in ("factor", "specimen"):
            if axis == "specimen":
                margins.append(Margin(labels.header("factor"), lambda at: _sample_name(labels, at)))
        elif axis != "specimen" or _has_specimen_labels(c):
            margins.append(_axis(labels, axis))
    return margins


def right_margins(labels):
    words, remarks = labels.words, labels.words["remarks"].split(",")

    def visit(at):
        """A number that changes from one inspection to the next."""
        return at.get("time", at["row"]) * 7 % 11

    def rack(at):
        specimen = at.get("specimen")
        return Number(at.get("temperature", 0) % 7 * 2 + (specimen // 2 if isinstance(specimen, int) else 0) + 1, 0)

    margins = {
        "date": Margin(Header(words["date"]), labels.date_out),
        "operator": Margin(Header(words["operator"]), lambda at: ("JM", "KL", "AB")[visit(at) % 3]),
        "rack": Margin(Header(words["rack"]), rack),
        "room temperature": Margin(Header(words["room temperature"], "°C"), lambda at: Number(21.5 + visit(at) / 5, 1)),
        "remark": Margin(Header(words["remark"]), lambda at: "" if at["row"] % 4 else remarks[at["row"] % 3]),
    }
    if labels.choices.time_as.startswith("dates"):
        del margins["date"]
    return [margins[name] for name in labels.choices.bookkeeping.split(", ") if name in margins]


def _has_specimen_labels(c):
    has_summary_labels = c.summary != "none" and c.summary_words != "none" and c.summary_in != "own columns"
    return c.specimen_names != "none" or has_summary_labels


def _axis(labels, axis):
    header = labels.header(axis)
    if labels.choices.units == "cells" and header.unit:
        return Margin(Header(header.name), lambda at: labels.tag(axis, at), (axis,))
    return Margin(header, lambda at: labels.cell(axis, at), (axis,))


def _sample_name(labels, at):
    specimen = text_of(labels.cell("specimen", at), labels.choices)
    return specimen and f"{labels.cell('factor', at)}{' ' if isinstance(at['specimen'], str) else '-'}{specimen}"


def _times(labels):
    words, schedules, time = labels.words, labels.experiment.schedules, ("time",)

    def interval(at):
        schedule = schedules[at.get("temperature", min(schedules))]
        return Number(at["time"] - max((each for each in schedule if each < at["time"]), default=0), 0)

    if labels.choices.time_as == "dates from a start":
        return [Margin(Header(words["date"]), labels.date_out, time)]
    if labels.choices.time_as == "dates in and out":
        return [
            Margin(Header(words["date in"]), labels.date_in, time),
            Margin(Header(words["date out"]), labels.date_out, time),
        ]
    unit = labels.header("time").unit
    return [
        Margin(Header(words["interval"], unit), interval, time),
        Margin(Header(words["total"], unit), lambda at: labels.cell("time", at), time),
    ]
