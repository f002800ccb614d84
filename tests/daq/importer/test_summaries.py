"""Means, scatters, limits and counts are known by their numbers, whatever they are called."""

from statistics import stdev

import pytest

from tests.daq.importer.lab import TEMPERATURES, lines, write
from tests.daq.importer.scattered import DAYS, KEYS, PLACES, SET, Outcome, mean, readings, sets

SUMMARIES = {
    "mean": mean,
    "scatter": lambda values: round(stdev(values), 2),
    "limit": lambda values: 30,
    "count": len,
}
WORD = "Tulos"  # in no list of the importer's


def with_row(label, extra, names=("S1", "S2", "S3")):
    rows = (
        (*place, name, value)
        for place in PLACES
        for name, value in zip((*names, label), (*sets(*place), extra(place)), strict=True)
    )
    return lines(f"{KEYS},Specimen,{SET}", *rows)


def with_column(label, extra):
    return lines(SET, f"{KEYS},1,2,3,{label}", *((*place, *sets(*place), extra(place)) for place in PLACES))


def of_specimens(kind):
    return lambda place: SUMMARIES[kind](sets(*place))


def fourth(place):
    return sets(*place, count=4)[3]


@pytest.mark.parametrize("label", [WORD, ""], ids=["unknown label", "no label"])
@pytest.mark.parametrize("kind", SUMMARIES)
@pytest.mark.parametrize("table", [with_row, with_column])
def test_a_summary_is_no_specimen(tmp_path, table, kind, label):
    assert Outcome(write(tmp_path, table(label, of_specimens(kind)))).readings == readings()


@pytest.mark.parametrize("kind", ["mean", "scatter"])
@pytest.mark.parametrize(("table", "label"), [(with_row, "S4"), (with_column, "4")])
def test_a_summary_that_is_labelled_like_a_specimen_is_left_out_with_a_warning(tmp_path, table, label, kind):
    outcome = Outcome(write(tmp_path, table(label, of_specimens(kind))))
    assert (outcome.readings, outcome.warnings) == (readings(), ["summary-inferred"])


@pytest.mark.parametrize(("table", "label"), [(with_row, "S4"), (with_row, WORD), (with_column, "4")])
def test_a_specimen_like_the_others_is_read(tmp_path, table, label):
    outcome = Outcome(write(tmp_path, table(label, fourth)))
    assert (outcome.readings, outcome.warnings) == (readings(count=4), [])


def test_a_specimen_that_is_now_and_then_the_mean_by_chance_is_read(tmp_path):
    def value(place):
        return mean(sets(*place)) if place[1] == 7 else fourth(place)

    expected = sorted([*readings(), *((*place, value(place)) for place in PLACES)])
    assert Outcome(write(tmp_path, with_row("S4", value))).readings == expected


def test_the_user_may_say_that_a_row_is_a_specimen_after_all(tmp_path):
    outcome = Outcome(write(tmp_path, with_row("S4", of_specimens("mean"))), "--row specimen=S4")
    assert outcome.readings == sorted([*readings(), *((*place, mean(sets(*place))) for place in PLACES)])


def test_several_summaries_below_specimens_with_times_across(tmp_path):
    rows = []
    for celsius in TEMPERATURES:
        columns = [sets(celsius, days) for days in DAYS]
        rows += [(celsius, f"S{at + 1}", *(values[at] for values in columns)) for at in range(3)]
        for label, kind in {"Keskiarvo": "mean", "Hajonta": "scatter", "Raja": "limit"}.items():
            rows.append(("", label, *map(SUMMARIES[kind], columns)))
    text = lines(SET, ("Temperature (°C)", "Specimen", *(f"{days} d" for days in DAYS)), *rows)
    assert Outcome(write(tmp_path, text)).readings == readings()


def test_a_block_of_means_below_the_specimens_is_not_read_again(tmp_path):
    singles = [f"{KEYS},Specimen,{SET}", *((*p, f"S{at}", v) for p in PLACES for at, v in enumerate(sets(*p), 1))]
    means = ["", WORD, f"{KEYS},{SET}", *((*place, mean(sets(*place))) for place in PLACES)]
    assert Outcome(write(tmp_path, lines(*singles, *means))).readings == readings()


def test_means_alone_are_the_readings(tmp_path):
    rows = ((*place, mean(sets(*place)), round(stdev(sets(*place)), 2), 3) for place in PLACES)
    outcome = Outcome(write(tmp_path, lines(SET, f"{KEYS},Mean,SD,n", *rows)))
    assert outcome.readings == [(*place, mean(sets(*place))) for place in PLACES]
