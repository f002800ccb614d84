"""A small made-up ageing test, and ways to read it back."""

import math

import pytest

from daq.services.importer.climate import read_climate
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog
from daq.services.importer.limits import parse_limit
from daq.services.importer.study import read_study

TEMPERATURES = (70, 85, 100)
DAYS = (7, 14, 28, 49)
SPECIMENS = (1, 2, 3)


def true_set(celsius, days, specimen=2):
    rate = 0.02 * 2 ** ((celsius - 70) / 15) * (0.9 + 0.05 * specimen)
    return round(1 - math.exp(-rate * math.sqrt(days)), 4)


MEANS = [(celsius, days, true_set(celsius, days)) for celsius in TEMPERATURES for days in DAYS]
EACH = [(c, d, s, true_set(c, d, s)) for c in TEMPERATURES for d in DAYS for s in SPECIMENS]


def lines(*rows, delimiter=","):
    return "".join((row if isinstance(row, str) else delimiter.join(map(str, row))) + "\n" for row in rows)


def write(folder, content, encoding="utf-8", name="lab.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def study_of(path, *limits, **hints):
    return read_study(path, [parse_limit(text) for text in limits or ["set=30%"]], Hints(**hints))


def assert_holds(study, expected, specimens=0):
    """The study's one series has these (°C, days, ..., set) readings, in any order."""
    (series,) = study.only_material.series
    values = series.value if series.scale == "loss" else [1 - value for value in series.value]
    read = sorted(zip(series.temperature_c, series.time_d, values, strict=True))
    wanted = sorted((row[0], row[1], row[-1]) for row in expected)
    assert [number for row in read for number in row] == pytest.approx([n for row in wanted for n in row], abs=1e-7)
    assert len(set(zip(series.temperature_c, series.specimen or (), strict=False))) == specimens


def codes(study):
    return [code for code, _ in study.log.warnings]


def climate_and_log(path, hints):
    log = ImportLog()
    return read_climate(path, hints, log), log
