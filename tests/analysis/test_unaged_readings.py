"""Raw readings at time 0, and limits that the readings move away from."""

import numpy as np
import pytest

from analysis import Change, Relative, Series, estimate_life

OVENS = (90, 100, 110, 120)
PUBLISHED = ("kinetic", "pseudo-life", "power-law", "superposition")
SPECIMENS = {"a": 0.9, "b": 1.0, "c": 1.1}


def kept(celsius, days, pace):
    """A quick first loss of 2 %, then steady ageing with a little scatter."""
    return 0.98 * np.exp(-pace * 0.01 * 1.5 ** ((celsius - 90) / 10) * days**0.75) + 0.001 * np.sin(
        celsius * days * pace
    )


AGED = [
    (c, d, name, kept(c, d, pace)) for c in OVENS for d in (2, 4, 8, 16, 24, 32) for name, pace in SPECIMENS.items()
]
UNAGED = {
    "in a room": [(23, 0, "control", 1.0)],
    "under one oven": [(120, 0, "control", 1.0)],
    "for each specimen": [(c, 0, name, 1.0) for c in OVENS for name in SPECIMENS],
    "with scatter": [(23, 0, name, 1 + (pace - 1) / 10) for name, pace in SPECIMENS.items()],
}
BY_OVEN = [(c, 0, "", share) for c, share in zip(OVENS, (1.002, 0.998, 1.001, 0.999), strict=True)]
SUDDEN = [(c, d, "", 0.97 * share) for c, d, name, share in AGED if name == "b"]  # a first loss of 5 %


def elongation(share):
    return 400 * share


def hardness(share):
    return 60 + 80 * (1 - share)


def estimate(rows, reading, limit, method, named=True):
    celsius, days, names, shares = zip(*rows, strict=True)
    series = Series("x", "raw", celsius, days, reading(np.array(shares)), names if named else None)
    return estimate_life([series], {"x": limit}, 40, method=method, alpha=0.75)


@pytest.mark.parametrize("method", PUBLISHED)
@pytest.mark.parametrize(("reading", "limit"), [(elongation, 300), (hardness, 75)])
def test_unaged_readings_do_not_move_a_published_methods_life(method, reading, limit):
    without = estimate(AGED, reading, limit, method).life_years
    assert without > 0
    for unaged in UNAGED.values():
        assert estimate(AGED + unaged, reading, limit, method).life_years == pytest.approx(without)


@pytest.mark.parametrize("method", PUBLISHED)
@pytest.mark.parametrize(("reading", "limit", "level"), [(elongation, Relative(0.75), 300), (hardness, Change(15), 75)])
def test_a_relative_limit_counts_from_the_unaged_readings(method, reading, limit, level):
    life_years = estimate(AGED + UNAGED["for each specimen"], reading, limit, method).life_years
    assert life_years == pytest.approx(estimate(AGED, reading, level, method).life_years)


def test_one_control_gives_one_mixed_life_whichever_ovens_it_is_listed_under():
    means = [row for row in AGED if row[2] == "b"]
    in_a_room, *others = (
        estimate(means + [(c, 0, "", 1.0) for c in listed], elongation, 300, "mixed", named=False).life_years
        for listed in ([23], [120], OVENS)
    )
    assert in_a_room > 0
    assert others == pytest.approx([in_a_room] * 2)


@pytest.mark.parametrize("method", ["mixed", *PUBLISHED])
@pytest.mark.parametrize(
    ("reading", "limit", "told", "cured"),
    [
        (hardness, 15, "rise from 60, away from the limit of 15. If a seal fails when it has risen by 15", Change(15)),
        (hardness, Relative(0.2), "with its sign: +20%", Relative(1.2)),
        (elongation, 500, "fall from 400, away from the limit of 500", 300),
        (hardness, Change(-15), "move steadily away from the limit", Change(15)),
    ],
)
def test_readings_that_move_away_from_the_limit_are_told_so(method, reading, limit, told, cured):
    rows = AGED + UNAGED["in a room"]
    refused = estimate(rows, reading, limit, method)
    assert refused.life_years is None
    assert told in str(refused.warnings[0].message)
    assert estimate(rows, reading, cured, method).life_years > 0


@pytest.mark.parametrize("limit", [200, Relative(0.5)])
def test_unaged_readings_off_the_curve_do_not_lengthen_a_mixed_life(limit):
    without = estimate(SUDDEN, elongation, 200, "mixed", named=False)
    found = estimate(SUDDEN + BY_OVEN, elongation, limit, "mixed", named=False)
    assert (found.life_years, found.lower_years) == pytest.approx((without.life_years, without.lower_years))
    assert "unaged-off-curve" in [warning.code for warning in found.warnings]


def test_unaged_readings_on_the_curve_stay_in_a_mixed_fit():
    steady = [(c, d, name, share / 0.98) for c, d, name, share in AGED if name == "b"]
    found = estimate(steady + BY_OVEN, elongation, 200, "mixed", named=False)
    assert found.life_years != estimate(steady, elongation, 200, "mixed", named=False).life_years
    assert "unaged-off-curve" not in [warning.code for warning in found.warnings]


@pytest.mark.parametrize("method", ["kinetic", "pseudo-life"])
@pytest.mark.parametrize(("first_share", "is_off"), [(0.98, False), (1.0, True)])
def test_unaged_readings_stay_in_a_published_fit_unless_they_lie_off_its_curves(method, first_share, is_off):
    unaged = [(c, d, name, first_share) for c, d, name, _ in UNAGED["for each specimen"]]
    found, without = (estimate(rows, elongation, 300, method) for rows in (AGED + unaged, AGED))
    assert ("unaged-off-curve" in [warning.code for warning in found.warnings]) == is_off
    assert (found.life_years == pytest.approx(without.life_years)) == is_off
