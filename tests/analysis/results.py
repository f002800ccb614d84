"""Short ways into an `Estimate`."""

import pytest
from pytest import approx

# A socket that an earlier test left open is reported in whichever test the garbage is collected.
FAIL_ON_WARNINGS = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")


def codes(estimate):
    return {warning.code for warning in estimate.warnings}


def details(estimate):
    """What was found for the only property."""
    (found,) = estimate.parameters["properties"].values()
    return found


def by_group(estimate, key):
    return [group[key] for group in details(estimate)["groups"]]


def by_limit(estimate, key):
    return [row[key] for row in details(estimate)["table"]]


def rounds_to(figures, decimals):
    return approx(figures, abs=0.501 * 10**-decimals)
