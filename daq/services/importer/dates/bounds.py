"""What marks the start and the end of ageing in a table of readings: columns, a title or the user."""

import re
from itertools import combinations
from typing import NamedTuple

from config.errors import InputError
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.dates import words
from daq.services.importer.dates.fields import DateField, dates_beside, sample
from daq.services.importer.dates.spelling import ORDERS, days_meant, is_date, split_stamp, text_of
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import fold
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.questions import Answer, Question
from daq.text.message import Message

_MOST_WORDS_OF_A_DATE = 6
_LONGEST_TITLE = 300
_BEGAN = re.compile(
    r"start|beg[aiu]n|\bdate in\b|\bin(?:to)? (?:the )?ovens?\b|\b(?:put in|loaded|placed|since|aged from)\b"
    r"|einlager|eingelager|debut|放入|入箱|投入|开始|開始|起始|시작"
)


class Bounds(NamedTuple):
    """The dates between which specimens aged. Without `first`, they began at one start."""

    first: DateField | None
    last: DateField
    are_named: bool = True  # if not, the dates themselves must show which of the two is the earlier


def bounds_of(table: Table, column: Column, fields: list[DateField], has_start: bool) -> Bounds | None:
    """Picks the dates in and out that belong to a column of readings. Gives None if no date is about ageing."""
    by_kind: dict[str, list[DateField]] = {"in": [], "out": [], "measured": [], "unrelated": [], "": []}
    for each in fields:
        by_kind[_kind(each)].append(each)
    ins, outs, plain = (dates_beside(table, by_kind[kind], column) for kind in ("in", "out", ""))
    ins = [each for each in ins if _has_role(each, Role.DATE_IN)] or ins
    outs = [each for each in outs if _has_role(each, Role.DATE_OUT)] or outs
    if not (ins or outs or has_start) and len(plain) == 1 and len(set(sample(table, plain[0].main))) == 1:
        outs = dates_beside(table, by_kind["measured"], column)
    if not ins and not has_start and len(outs) < 2 and len(pair := [*plain, *outs]) == 2:
        return Bounds(pair[0], pair[1], are_named=False)
    ends = outs or plain or dates_beside(table, by_kind["measured"], column)
    if len(ends) == 1 and len(ins) <= 1:
        return Bounds(ins[0] if ins else None, ends[0])
    if not ins and not ends:
        return None
    if not ends and len(ins) == 1:
        raise InputError(Message("dates.no-date-out", place=table.place(), header=quoted(ins[0].header)))
    raise which_dates(table, [*ins, *([] if ins else [each for each in plain if each not in ends]), *ends], has_start)


def which_dates(table: Table, fields: list[DateField], has_start: bool) -> Question:
    """Asks which of several dates bound the ageing."""
    answers = [
        Answer(
            Message("dates.aged-between", first=quoted(first.header), last=quoted(last.header)),
            f"--column date-in={table.reference(first.main)} --column date-out={table.reference(last.main)}",
        )
        for first, last in combinations(fields[:4], 2)
    ]
    answers += [
        Answer(Message("dates.aged-until", last=quoted(last.header)), f"--column date-out={table.reference(last.main)}")
        for last in (fields[:4] if has_start else ())
    ]
    headers = [quoted(each.header) for each in fields[:8]]
    return Question(Message("dates.which-columns", place=table.place(), headers=headers), *answers)


def _has_role(dates: DateField, role: Role) -> bool:
    return any(column.role is role for column in dates.columns)


def _kind(dates: DateField) -> str:
    header = fold(dates.main.heading.text)
    if _has_role(dates, Role.DATE_IN) or _has_role(dates, Role.DATE_OUT):
        return "in" if _has_role(dates, Role.DATE_IN) else "out"
    kinds = {"unrelated": words.UNRELATED, "measured": words.MEASURED, "out": words.TAKEN_OUT, "in": words.PUT_IN}
    header = re.sub(r"\b(in)to\b|\bto (?=oven|chamber)", r"\1 ", header)
    return next((kind for kind, pattern in kinds.items() if pattern.search(header)), "")


def stated_start(table: Table) -> str:
    """Gives the start of ageing as the user or the nearest title writes it, or an empty text."""
    if start := (table.hints.start or "").strip():
        days = days_meant(split_stamp(start)[0])
        if not any(day.year and day.day for day in days.values()):
            raise InputError(Message("dates.bad-start", start=quoted(start)))
        return start
    for rows in (table.titles, table.opening):
        titles = (" ".join(map(text_of, row.filled()))[:_LONGEST_TITLE] for row in rows)
        starts = {start for title in titles for start in _starts_in(title)}
        if starts:
            return starts.pop() if len(starts) == 1 else ""
    return ""


def _starts_in(title: str) -> list[str]:
    """Finds each whole date that follows a word such as "started"."""
    title = fold(title)
    starts = []
    for word in _BEGAN.finditer(title):
        if words.UNRELATED.search(" ".join(title[: word.start()].split()[-1:])):
            continue
        after = [part for part in re.split(r"[ ;=()]+|(?<=\D):|(?<=[日期始间])(?=\d{4})", title[word.end() :]) if part]
        for skipped in range(min(len(after), _MOST_WORDS_OF_A_DATE)):
            if words.TAKEN_OUT.search(after[skipped]) or words.UNRELATED.search(after[skipped]):
                break
            runs = (" ".join(after[skipped : skipped + size]) for size in range(_MOST_WORDS_OF_A_DATE, 0, -1))
            if start := next((run.rstrip(".,") for run in runs if _is_whole_date(run.rstrip(".,"))), ""):
                starts.append(start)
                break
    return starts


def _is_whole_date(text: str) -> bool:
    if not is_date(text) or (text.isdigit() and len(text) < 8):
        return False
    days = days_meant(split_stamp(text)[0])
    return any(order in days and days[order].year and days[order].day for order in ORDERS)
