"""How long `analyse` takes on 50,000 readings, and how it meets files at and past its limits with 1 GB of memory.

python -m tests.benchmarks.table_speed [WORD]

Runs the cases whose names hold WORD. Times are of the CPU, since the program waits for nothing else.
"""

import os
import re
import subprocess
import sys
import zipfile
from datetime import datetime, timedelta
from functools import partial
from itertools import chain, cycle, product, repeat

import numpy as np

from daq.services.importer.cells import sheet
from daq.services.importer.cells.cache import MAX_DIFFERENT_CELLS
from daq.services.importer.cells.ods import MAX_UNPACKED_ODS_BYTES
from daq.services.importer.cells.xls import MAX_XLS_BYTES
from tests.benchmarks.measuring import SEALBENCH, judged, scratch
from tests.daq.importer.lab import MEANS
from tests.daq.importer.spreadsheets import WRITERS, Shown, ods_cell, write_xlsx

MOST_S = 5
CAP_KB = 1_000_000
OVENS = (70, 80, 90, 100)
HEADER = ("Temperature (°C)", "Time (d)", "Compression set (%)")
MINUTES_A_YEAR = 525_600


def readings(specimens, times):
    """Set in per cent by oven, specimen and time."""
    rng = np.random.default_rng(1)
    days = np.round(np.linspace(1, 100, times), 2 if times < 5000 else 4)
    rates = 0.01 * 1.5 ** np.arange(4)[:, None, None] * rng.lognormal(0, 0.05, (4, specimens, 1))
    kept = 0.99 * np.exp(-rates * days**0.6) + rng.normal(0, 0.003, (4, specimens, times))
    return days.tolist(), np.round(100 * (1 - kept), 2).tolist()


def long(specimens, times, named=True):
    days, values = readings(specimens, times)
    yield (*HEADER, "Specimen")[: 3 + named]
    for oven, time, specimen in product(range(4), range(times), range(specimens)):
        yield (OVENS[oven], days[time], values[oven][specimen][time], f"S{oven}-{specimen}")[: 3 + named]


def wide(specimens, times):
    days, values = readings(specimens, times)
    yield (HEADER[2],)
    yield (HEADER[0], "Specimen", *(f"{day:g} d" for day in days))
    for oven, specimen in product(range(4), range(specimens)):
        yield (OVENS[oven], f"S{oven}-{specimen}", *values[oven][specimen])


def write_text(path, sheets, cell="{}", between=",", start=""):
    with path.open("w", encoding="utf-8") as file:
        for row in chain(*sheets.values()):
            file.write(start + between.join(map(cell.format, row)) + "\n")
    return path


def write_page(path, sheets):
    return write_text(path, {"": chain([("",)], *sheets.values())}, "<td>{}", "", "<table><tr>")


def write_raw_xlsx(path, sheets, strings=()):
    """Streams rows of numbers, as XlsxWriter would be too slow to. Rows and strings may be given as their XML."""
    (rows,) = sheets.values()
    with zipfile.ZipFile(write_xlsx(path, {"Data": [("text",)]})) as archive:
        parts = {name: [archive.read(name).decode()] for name in archive.namelist()}
    cells = (row if isinstance(row, str) else "".join(f"<c><v>{each}</v></c>" for each in row) for row in rows)
    xml = (f'<row r="{number}">{each}</row>' for number, each in enumerate(cells, 1))
    parts["xl/worksheets/sheet1.xml"] = chain(["<worksheet><sheetData>"], xml, ["</sheetData></worksheet>"])
    parts["xl/sharedStrings.xml"] = chain(["<sst>"], (f"<si><t>{each}</t></si>" for each in strings), ["</sst>"])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, pieces in parts.items():
            with archive.open(name, "w") as part:
                for piece in pieces:
                    part.write(piece.encode())
    return path


WRITE = WRITERS | {"csv": write_text, "txt": partial(write_text, cell="{:>20}", between=" "), "htm": write_page}
WRITE_NUMBERS = WRITE | {"xlsx": write_raw_xlsx}
SHAPES = {
    "long, 5,000 specimens": (partial(long, 1250, 10), WRITE),
    "long, 20 specimens": (partial(long, 5, 2500), ("csv", "xlsx")),
    "long, 400 specimens": (partial(long, 100, 125), ("csv", "xlsx")),
    "long, 16,664 specimens": (partial(long, 4166, 3), ("csv",)),
    "long, unnamed specimens": (partial(long, 500, 25, named=False), ("csv", "xlsx")),
    "long, means": (partial(long, 1, 12_500, named=False), ("csv",)),
    "wide, 2,000 specimens": (partial(wide, 500, 25), ("csv", "xlsx")),
}


def year_of_minutes(kind, channels):
    start = datetime.fromisoformat("2023-01-01")
    yield ("Date and time", "Temperature (°C)", "RH (%)", "Dew point", "Battery", "No.")[: 1 + channels]
    for minute in range(MINUTES_A_YEAR):
        moment = start + timedelta(minutes=minute)
        stamp = Shown(moment) if kind == "ods" else str(moment)
        yield (stamp, 20 + minute % 97 / 10, 40 + minute % 31, 9 + minute % 7, 3.6, minute)[: 1 + channels]


def different_numbers(rows, columns):
    return (range(row * columns, (row + 1) * columns) for row in range(rows))


def table_with_spare_columns(columns, cells):
    """A table with as many different cells as are allowed, in Chinese, which takes the most memory."""
    yield (*HEADER[:2], "Set", *(f"x{at}" for at in range(columns - 3)))
    for row, spare in zip(cycle(MEANS), different_numbers(cells // columns - 1, columns - 3)):
        yield (*row, *(f"温{each:x}" if each < MAX_DIFFERENT_CELLS - 1000 else 1 for each in spare))


def points(columns):
    """Eight points for each of 50,000 readings."""
    header, *rows = long(500, 25)
    yield (*header, "Point", *(f"x{at}" for at in range(columns - 5)))
    for at, (row, point) in enumerate(product(rows, range(1, 9))):
        yield (*row, point, *(f"温{at:x}-{spare}" if spare < 4 else 1 for spare in range(columns - 5)))


def past_the_limits():
    """Gives the name, the kind of file, what writes it, and the words of its refusal."""

    def rows_of(kind, make):
        return lambda path: WRITE_NUMBERS[kind](path, {"Data": make()})

    def repeated(attribute, count):
        row = f"<table:table-row>{ods_cell(1)}</table:table-row>"
        element = {"rows": "<table:table-row", "columns": "<table:table-cell"}[attribute]
        return [row.replace(element, f'{element} table:number-{attribute}-repeated="{count}"')]

    columns = sheet.MAX_COLUMNS
    for kind in ("csv", "xlsx", "ods", "htm"):
        yield "rows", kind, rows_of(kind, lambda: repeat((1, 2), sheet.MAX_ROWS + 1)), "rows"
        yield "columns", kind, rows_of(kind, lambda: [range(columns + 1)] * 3), "columns"
        yield "cells", kind, rows_of(kind, lambda: repeat([1] * 100, sheet.MAX_CELLS // 100 + 1)), "more than"
        yield "one giant cell", kind, rows_of(kind, lambda: [("1" * 45_000_000, 2)]), "characters"
        yield "one giant row", kind, rows_of(kind, lambda: [[1] * 2_500_000]), "columns"
        yield "one wide row in many", kind, rows_of(kind, lambda: [[1] * columns, *[(1, 2)] * 200_000]), "cells"
    for kind, write in WRITERS.items():
        many = {f"S{at}": [(1,)] for at in range(3000)}
        yield "3,000 sheets", kind, partial(write, sheets=many), "sheets"
    yield "different values", "csv", rows_of("csv", lambda: different_numbers(40_000, 100)), "different values"
    yield "bytes", "csv", lambda path: path.write_bytes(b"1,2\n" * (sheet.MAX_FILE_BYTES // 4 + 1)), "bytes"
    yield "bytes", "xls", lambda path: path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(MAX_XLS_BYTES)), "bytes"
    yield "cells", "txt", lambda path: path.write_text(("1 " * 100 + "\n") * (sheet.MAX_CELLS // 99)), "cells"
    yield "one giant row", "txt", lambda path: path.write_text("1 " * 20_000_000), "columns"
    yield "cells", "xls", rows_of("xls", lambda: ([*[None] * 255, 1] for _ in range(65_000))), "cells"
    blank = " " * 100_000
    yield "unpacked", "xlsx", rows_of("xlsx", lambda: repeat(blank, sheet.MAX_UNPACKED_BYTES // len(blank))), "unpacks"
    yield "unpacked", "ods", rows_of("ods", lambda: repeat(blank, MAX_UNPACKED_ODS_BYTES // len(blank))), "unpacks"
    yield "repeated rows", "ods", rows_of("ods", lambda: repeated("rows", 10**9)), "rows"
    yield "repeated columns", "ods", rows_of("ods", lambda: repeated("columns", 10**9)), "columns"
    yield "a far cell", "xlsx", rows_of("xlsx", lambda: ['<c r="XFD1"><v>1</v></c>']), "columns"
    strings = partial(write_raw_xlsx, sheets={"": [(1,)]}, strings=repeat("a", sheet.MAX_CELLS + 1))
    yield "shared strings", "xlsx", strings, "more than"
    for count in (51_000, 100_000, 390_000, 580_000):
        for name, make in (("long", long), ("unnamed", partial(long, named=False)), ("wide", wide)):
            yield f"{count:,} readings, {name}", "csv", rows_of("csv", partial(make, count // 100, 25)), "readings"
    yield (
        "readings in 13 columns",
        "csv",
        rows_of("csv", lambda: table_with_spare_columns(13, sheet.MAX_CELLS)),
        "readings",
    )


def inside_the_limits():
    """Files that must be read, or refused for what they hold and not for want of memory."""
    most = sheet.MAX_CELLS
    for kind, columns, cells in (("csv", 100, most), ("txt", 9, 2_000_000), ("htm", 100, 3_500_000)):
        yield (
            f"{cells:,} cells in {columns} columns",
            kind,
            partial(WRITE[kind], sheets={"": table_with_spare_columns(columns, cells)}),
        )
    for columns in (5, 12):
        yield f"400,000 points in {columns} columns", "csv", partial(write_text, sheets={"": points(columns)})
    for kind, cells in (("xlsx", MAX_DIFFERENT_CELLS), ("ods", MAX_DIFFERENT_CELLS), ("xls", 1_200_000)):
        yield (
            f"{cells:,} cells",
            kind,
            partial(WRITE_NUMBERS[kind], sheets={"Data": different_numbers(cells // 20, 20)}),
        )
    strings = (f"{at}温" for at in range(MAX_DIFFERENT_CELLS - 1))
    yield "shared strings", "xlsx", partial(write_raw_xlsx, sheets={"": [(1,)]}, strings=strings)


def run(*arguments):
    """The exit status, the message, and the CPU seconds and peak megabytes of `analyse` under the cap."""
    command = [
        "sh",
        "-c",
        f'ulimit -v {CAP_KB}; exec "$@"',
        "sh",
        *SEALBENCH,
        "analyse",
        *arguments,
        "--limit",
        "set=30%",
    ]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        message = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return process.returncode, message, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def cases():
    """Gives the name, the kind of file, what writes it, the most seconds, and a test of the outcome."""

    def has_life(status, _):
        return status == 0

    def survives(status, message):
        return status in (0, 2) and not re.search(
            r"[Mm]emory|than [\d,]+ (rows|columns|cells|bytes|different)", message
        )

    for name, (rows, kinds) in SHAPES.items():
        for kind in kinds:
            yield f"50,000 readings, {name}", kind, partial(WRITE[kind], sheets={"Data": rows()}), MOST_S, has_life
    for name, kind, write, words in past_the_limits():
        yield (
            f"past the limit, {name}",
            kind,
            write,
            MOST_S,
            lambda status, said, words=words: status == 2 and words in said,
        )
    for name, kind, write in inside_the_limits():
        yield f"inside the limit, {name}", kind, write, None, survives
    for kind, channels in (("csv", 5), ("txt", 2), ("xlsx", 2), ("ods", 2)):
        write = partial(WRITE[kind], sheets={"Log": year_of_minutes(kind, channels)})
        yield f"a year's log, {channels} channels", kind, write, None, has_life


def main(word=""):
    missed = False
    with scratch() as folder:
        table = write_text(folder / "means.csv", {"": [(*HEADER[:2], "Set"), *MEANS]})
        for name, kind, write, most_s, is_right in cases():
            if word not in (name := f"{name}, {kind}"):
                continue
            path = folder / f"case.{kind}"
            write(path)
            status, message, seconds, megabytes = run(
                *([table, "--climate", path] if "log" in name else [path, "--at", "25C"])
            )
            if most_s:
                missed |= judged(name, seconds, "s", most_s)
            else:
                print(f"{name}: {seconds:.1f} s, {megabytes:.0f} MB", flush=True)
            if not is_right(status, message):
                missed = True
                print(f"  WRONG: exit status {status}, {message.strip()[-200:]}", flush=True)
            path.unlink()
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
