"""The made-up ageing test with the scatter of real specimens, and the command's way of reading it back."""

import random
import shlex
from statistics import fmean

import pytest

from tests.daq.importer.generated.release import analyse
from tests.daq.importer.generated.user import advised_options
from tests.daq.importer.lab import TEMPERATURES, true_set

DAYS = (3, 7, 14, 28, 49)
PLACES = [(celsius, days) for celsius in TEMPERATURES for days in DAYS]
KEYS = "Temperature (°C),Time (d)"
SET = "Compression set (%)"


def sets(celsius, days, count=3, factor=1.0, seed=0):
    """The set of each specimen, in per cent."""
    rng = random.Random(f"{celsius} {days} {seed}")
    return [round(100 * factor * true_set(celsius, days) * rng.gauss(1, 0.03), 2) for _ in range(count)]


def mean(values):
    return round(fmean(values), 2)


def readings(places=PLACES, **options):
    return sorted((celsius, days, value) for celsius, days in places for value in sets(celsius, days, **options))


class Outcome:
    """What `analyse` makes of a file with these options, typed as in a shell."""

    def __init__(self, path, options=""):
        self._path, self._options = path, options
        limit = [] if "--limit" in options else ["--limit", "set=30%"]
        self._result = analyse([str(path), *limit, *shlex.split(options)])

    @property
    def materials(self):
        """Each material's readings as °C, days and per cent."""
        assert "materials" in self._result, self._result
        return {
            name: sorted((celsius, days, round(100 * value, 2)) for celsius, days, value, _ in rows if days)
            for name, rows in self._result["materials"].items()
        }

    @property
    def readings(self):
        (only,) = self.materials.values()
        return only

    @property
    def warnings(self):
        assert "warnings" in self._result, self._result
        return [warning.partition(":")[0] for warning in self._result["warnings"]]

    @property
    def question(self):
        assert "question" in self._result, self._result.get("warnings", self._result)
        return self._result["question"]

    def answering(self, words):
        """Runs the command again with the one answer in its question that has these words, exactly as printed."""
        offered = [shlex.join(options) for options in advised_options(self.question, {})]
        chosen = [options for options in offered if words in options]
        if len(chosen) != 1:
            pytest.fail(f"{words!r} is not in one of {offered}: {self.question}")
        return Outcome(self._path, f"{self._options} {chosen[0]}")
