"""The options that `analyse` shares with other commands, most of which say how a lab's table is to be read."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from config.errors import InputError

TABLE_HELP = "CSV, TSV, xlsx, xls or ods."


def option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


Spacer = Annotated[str | None, option("LENGTH", "Squeezed height, for raw thickness: 1.85mm.")]
Quantity = Annotated[
    str | None, option("NAME", "What a wide table holds: set, retention, thickness, force or another name.")
]
Units = Annotated[list[str] | None, option("NAME=UNIT", "A unit that the file leaves out: time=h, set=%. Repeatable.")]
Columns = Annotated[
    list[str] | None,
    option("ROLE=HEADER", "What a column holds, by header or letter: time=Tiempo, ignore=F. Repeatable."),
]
Rows = Annotated[
    list[str] | None,
    option("ROLE=LABEL", "What rows hold, by label or number: ignore=Spec, specimen=S, set=12-15. Repeatable."),
]
Parallel = Annotated[
    str | None, option("WHAT", "materials or specimens: what unlike parallel readings are. first: read only the first.")
]
Missing = Annotated[
    list[str] | None, option("TEXT", "What stands for no reading: 0, broken; none if zeros are readings. Repeatable.")
]
Dates = Annotated[str | None, option("ORDER", "dmy, mdy or ymd: the order of day, month and year.")]
Start = Annotated[str | None, option("DATE", "When ageing began, for a table with dates: 2025-03-31.")]
AnswersFile = Annotated[Path | None, option("FILE", "Read as --save-answers saved it. Typed options overrule that.")]
Sheet = Annotated[str | None, option("NAME", "Which sheet of a workbook.")]
DecimalMark = Annotated[str | None, option("MARK", "comma or point, where 1,234 could be either.")]
Encoding = Annotated[str | None, option("NAME", "Such as cp1250, if headers come out garbled.")]
Cord = Annotated[str | None, option("LENGTH", "Nominal thickness, such as 2.5mm.")]
Age = Annotated[str | None, option("TIME", "Give the life left in seals that have been stored this long: 8y.")]
History = Annotated[Path | None, option("FILE", "Give the life left after these logged temperatures.")]
BendChance = Annotated[str | None, option("SHARE", "Guarded bound: the chance of a second process (80%).")]
BendSlopeRatio = Annotated[str | None, option("RANGE", "Guarded bound: its share of the slope (0.4..0.85).")]
BendCrossover = Annotated[
    str | None, option("RANGE", "Guarded bound: where it takes over, such as 30C..90C (the 70 K above storage).")
]


def column_pairs(texts: list[str] | None) -> list[tuple[str, str]]:
    return _pairs("--column", texts, "time=Tiempo")


def row_pairs(texts: list[str] | None) -> list[tuple[str, str]]:
    return _pairs("--row", texts, "ignore=Spec")


def unit_pairs(texts: list[str] | None) -> list[tuple[str, str]]:
    return _pairs("--unit", texts, "time=h", split=str.rpartition)


def _pairs(
    flag: str, texts: list[str] | None, example: str, split: Callable[[str, str], tuple[str, str, str]] = str.partition
) -> list[tuple[str, str]]:
    """Splits each text at the "=" that is not in a header or label, which may have its own."""
    pairs = []
    for text in texts or ():
        name, _, value = (part.strip() for part in split(text, "="))
        if not name or not value:
            raise InputError(f"{flag} {text}: write it like {flag} {example}.")
        pairs.append((name, value))
    return pairs
