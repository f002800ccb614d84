"""Standards differ on which of h0, h1 and h2 is the spacer, so the numbers decide."""

import pytest

from tests.daq.importer.lab import lines, write
from tests.daq.importer.scattered import KEYS, Outcome, readings

SPACER = 9.38


def heights(headers, order):
    rows = []
    for at, (celsius, days, per_cent) in enumerate(readings()):
        first = 12.45 + at % 7 / 50
        known = {"first": first, "spacer": SPACER, "aged": first - per_cent / 100 * (first - SPACER)}
        rows.append((celsius, days, *(round(known[name], 6) for name in order.split())))
    return lines((KEYS, *(f"{header} (mm)" for header in headers.split())), *rows)


@pytest.mark.parametrize(
    ("headers", "order", "options"),
    [
        ("h0 h1 h2", "first spacer aged", ""),
        ("h0 h1 h2", "first aged spacer", ""),
        ("h0 h1 h2", "first spacer aged", f"--spacer {SPACER}mm"),
        ("h0 h1 hs", "first aged spacer", ""),
        ("h2 h1 h0", "aged spacer first", ""),
        ("h0 h1", "first aged", f"--spacer {SPACER}mm"),
        ("h0 h2", "first aged", f"--spacer {SPACER}mm"),
    ],
)
def test_set_is_worked_out_from_the_right_heights(tmp_path, headers, order, options):
    outcome = Outcome(write(tmp_path, heights(headers, order)), options)
    assert (outcome.readings, outcome.warnings) == (readings(), [])


def test_two_heights_need_a_spacer(tmp_path):
    assert "--spacer" in Outcome(write(tmp_path, heights("h0 h1", "first aged"))).question
