"""A lower bound is shown rounded down, and a life rounded to the nearest."""

from types import SimpleNamespace

import numpy as np
import pytest

from analysis import Estimate
from analysis.stopping import Look
from config.document import Document
from config.setup import check_plan
from daq.faces.report.verdict import verdict_of
from daq.faces.terminal import demo
from daq.faces.terminal.estimate import comparison_view, estimate_view
from daq.faces.terminal.output import terminal
from daq.faces.terminal.rehearsal import rehearsal_view
from daq.faces.wording.estimate import bound_years, headline
from daq.services.estimation import stopping
from daq.services.estimation.findings import Findings
from daq.services.planning.bounds import Bounds
from daq.services.planning.changes import cost_of
from daq.services.planning.rehearsal import Option, Rehearsal
from daq.simulated.trial import assume
from tests.daq.rehearsal import small_plan

ROW = {"limit": 0.3, "life_years": 7.999, "lower_years": 4.999}
ESTIMATE = Estimate("mixed", 7.999, 4.999, {"properties": {"set": {**ROW, "table": [ROW]}}})


def printed(view):
    screen = terminal()
    with screen.capture() as capture:
        screen.print(view)
    return " ".join(capture.get().split())


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (4.999, "4.99 years"),
        (0.29, "0.29 years"),
        (np.float64(5), "5.00 years"),
        (99.999, "99.99 years"),
        (1234.9, "1,234 years"),
        (0.0999, "36 days"),
        (9.99 / 365, "9.9 days"),
        (0.0199 / 365, "0.019 days"),
        (0, "about zero"),
    ],
)
def test_a_bound_is_rounded_down_in_every_unit(value, shown):
    assert bound_years(value) == shown


VIEWS = {
    "headline": headline,
    "in full": estimate_view,
    "by method": lambda estimate: comparison_view([estimate]),
    "demo": lambda estimate: demo.verdict(Findings({"NBR": estimate}), {"NBR": 9}),
    "progress": lambda estimate: demo._brief(Findings({"NBR": estimate})),
    "report": lambda estimate: str(verdict_of(estimate, 25, {}).in_brief),
}


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_rounds_the_bound_down(view):
    text = printed(VIEWS[view](ESTIMATE))
    assert "4.99 years" in text and "8.00 years" in text
    assert "5.00" not in text


def test_the_advice_does_not_round_a_bound_up_to_the_required_life():
    (grounds,) = stopping._grounds(Look(ESTIMATE, is_last=False), 5, 8)
    assert "is 4.99 years." in str(grounds)


def test_a_rehearsal_rounds_its_bounds_down():
    plan = check_plan(Document("plan", small_plan()))
    option = Option(SimpleNamespace(title="Longer"), Bounds(np.full(10, 0.5999), None), False, cost_of(plan))
    bounds = Bounds(np.full(10, 0.4999), None)
    text = printed(
        rehearsal_view(Rehearsal(plan, plan, assume(plan, life_years=10), 1, bounds, None, option.cost, [option], None))
    )
    for words in ("about 49 %", "That is 4.99 years", "gave 49 % to 49 %", "as it is 49 %", "Longer 59 %"):
        assert words in text
