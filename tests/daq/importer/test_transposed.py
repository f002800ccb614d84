"""Tables whose headers stand in the first column."""

import pytest

from tests.daq.importer.lab import TEMPERATURES, lines, write
from tests.daq.importer.scattered import DAYS, PLACES, SET, Outcome, mean, readings, sets


def across(celsius, at=0):
    return [sets(celsius, days)[at] for days in DAYS]


def for_each_oven(rows):
    return lines(*(row for celsius in TEMPERATURES for row in rows(celsius)))


CONDITIONS = [("Temperature (°C)", *(celsius for celsius, _ in PLACES)), ("Time (d)", *(days for _, days in PLACES))]
SPECIMENS = [(f"Specimen {at + 1}", *(sets(*place)[at] for place in PLACES)) for at in range(3)]
ONE_EACH = {
    "a column for each reading": lines(*CONDITIONS, (SET, *(sets(*place)[0] for place in PLACES))),
    "a row for each oven": lines(SET, ("Time (d)", *DAYS), *((f"{c} °C", *across(c)) for c in TEMPERATURES)),
    "pairs under titles": for_each_oven(lambda c: [f"{c} °C", ("Time (d)", *DAYS), (SET, *across(c))]),
    "pairs after ovens": for_each_oven(lambda c: [(f"{c} °C", "Time (d)", *DAYS), ("", SET, *across(c))]),
    "pairs with another property": for_each_oven(
        lambda c: [f"{c} °C", ("Time (d)", *DAYS), (SET, *across(c)), ("Hardness (Shore A)", 70, 71, 73, 74, 77)]
    ),
}
THREE_EACH = {
    "a row for each specimen": lines(SET, *CONDITIONS, *SPECIMENS),
    "with a mean": lines(SET, *CONDITIONS, *SPECIMENS, ("Keskiarvo", *(mean(sets(*place)) for place in PLACES))),
}


@pytest.mark.parametrize(("name", "count"), [*((name, 1) for name in ONE_EACH), *((name, 3) for name in THREE_EACH)])
def test_a_transposed_table_gives_its_readings(tmp_path, name, count):
    outcome = Outcome(write(tmp_path, (ONE_EACH | THREE_EACH)[name]))
    assert (outcome.readings, outcome.warnings) == (readings(count=count), [])


def test_each_pair_of_rows_has_its_own_times(tmp_path):
    times = {70: (14, 28, 56, 112), 85: (7, 14, 28, 56), 100: (1, 3, 7, 14)}
    text = for_each_oven(lambda c: [f"{c} °C", ("Time (d)", *times[c]), (SET, *(sets(c, d)[0] for d in times[c]))])
    assert Outcome(write(tmp_path, text)).readings == readings([(c, d) for c in times for d in times[c]], count=1)
