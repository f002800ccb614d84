"""Readings at one temperature and time are pooled only if they are alike."""

import pytest

from tests.daq.importer.lab import lines, write
from tests.daq.importer.scattered import KEYS, PLACES, SET, Outcome, readings, sets

USUAL = {}
ALIKE = {"seed": 1}
WORSE = {"seed": 1, "factor": 1.6}
UNKNOWN = "Resepti"  # in no list of the importer's


def labelled(header, levels):
    rows = (
        (*place, level, 3 * at + number, value)
        for place in PLACES
        for at, (level, own) in enumerate(levels.items())
        for number, value in enumerate(sets(*place, **own), 1)
    )
    return lines(f"{KEYS},{header},Specimen,{SET}", *rows)


def unlabelled(count):
    rows = ((*p, value) for p in PLACES for own in (USUAL, WORSE) for value in sets(*p, count=count, **own))
    return lines(f"{KEYS},{SET}", *rows)


def test_a_column_whose_levels_are_alike_is_pooled(tmp_path):
    outcome = Outcome(write(tmp_path, labelled(UNKNOWN, {"punainen": USUAL, "musta": ALIKE})))
    assert (outcome.readings, outcome.warnings) == (sorted(readings() + readings(**ALIKE)), [])


def test_a_column_whose_levels_differ_names_materials(tmp_path):
    outcome = Outcome(write(tmp_path, labelled(UNKNOWN, {"punainen": USUAL, "musta": WORSE})))
    assert outcome.materials == {"punainen": readings(), "musta": readings(**WORSE)}
    assert outcome.warnings == ["materials-inferred"]


def test_levels_of_unnamed_specimens_keep_all_their_readings(tmp_path):
    levels = {"red": USUAL, "black": WORSE}
    rows = (
        (*place, level, value) for place in PLACES for level, own in levels.items() for value in sets(*place, **own)
    )
    outcome = Outcome(write(tmp_path, lines(f"{KEYS},Colour,{SET}", *rows)))
    assert outcome.materials == {"red": readings(), "black": readings(**WORSE)}


def test_levels_that_differ_are_pooled_at_the_users_word_but_not_in_silence(tmp_path):
    outcome = Outcome(write(tmp_path, labelled(UNKNOWN, {"punainen": USUAL, "musta": WORSE})), "--parallel specimens")
    assert (outcome.readings, outcome.warnings) == (sorted(readings() + readings(**WORSE)), ["pooled-levels"])


def test_materials_in_the_names_of_specimens(tmp_path):
    levels = {"vanha": USUAL, "uusi": WORSE}
    rows = (
        (*place, f"{level} {number}", value)
        for place in PLACES
        for level, own in levels.items()
        for number, value in enumerate(sets(*place, **own), 1)
    )
    outcome = Outcome(write(tmp_path, lines(f"{KEYS},Specimen,{SET}", *rows)))
    assert outcome.materials == {"vanha": readings(), "uusi": readings(**WORSE)}


@pytest.mark.parametrize("header", ["Recovery", UNKNOWN])
@pytest.mark.parametrize("later", [ALIKE, {"seed": 1, "factor": 0.8}], ids=["alike", "recovered"])
def test_two_recovery_times_are_asked_about(tmp_path, header, later):
    asked = Outcome(write(tmp_path, labelled(header, {"30 min": USUAL, "24 h": later})))
    assert asked.answering("ignore=24 h").readings == readings()
    assert asked.answering("ignore=30 min").readings == readings(**later)
    assert asked.answering("materials").materials == {"30 min": readings(), "24 h": readings(**later)}
    assert asked.answering("specimens").readings == sorted(readings() + readings(**later))


def test_two_sets_of_unlabelled_readings_are_asked_about(tmp_path):
    pooled = Outcome(write(tmp_path, unlabelled(3))).answering("--parallel specimens")
    assert (pooled.readings, pooled.warnings) == (sorted(readings() + readings(**WORSE)), ["pooled-levels"])


def test_materials_that_nothing_labels_cannot_be_told_apart(tmp_path):
    path = write(tmp_path, unlabelled(3))
    assert "--parallel materials" not in Outcome(path).question
    assert Outcome(path, "--parallel materials").question == Outcome(path).question


def test_two_single_readings_that_differ_are_warned_of(tmp_path):
    assert Outcome(write(tmp_path, unlabelled(1))).warnings == ["pooled-levels"]


def test_of_two_readings_far_apart_the_first_may_be_kept(tmp_path):
    rows = ((*place, *sets(*place, count=1, factor=factor)) for place in PLACES for factor in (1, 0.4))
    asked = Outcome(write(tmp_path, lines(f"{KEYS},{SET}", *rows)))
    assert asked.answering("--parallel first").readings == readings(count=1)


def test_one_population_of_unlabelled_readings_is_read_without_a_word(tmp_path):
    outcome = Outcome(write(tmp_path, lines(f"{KEYS},{SET}", *readings(count=6))))
    assert (outcome.readings, outcome.warnings) == (readings(count=6), [])


def test_two_untitled_blocks_over_the_same_ground_are_asked_about(tmp_path):
    header = f"{KEYS},{SET}"
    asked = Outcome(write(tmp_path, lines(header, *readings(), "", "Jatkuu", header, *readings(**ALIKE))))
    assert asked.answering("specimens").readings == sorted(readings() + readings(**ALIKE))
    assert asked.answering("ignore=50-").readings == readings()
    assert asked.answering("ignore=2-").readings == readings(**ALIKE)
