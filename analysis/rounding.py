"""Rounding a lower bound for people. To the nearest, it would claim more than the data hold."""

import decimal


def round_down(value: float, form: str) -> float:
    """Return the largest number up to `value` that the format `form`, such as ".2f" or ".3g", shows exactly."""
    # From the shortest digits that give this float, so that 0.29 does not become 0.28.
    digits = decimal.Decimal(repr(float(value)))
    with decimal.localcontext(rounding=decimal.ROUND_FLOOR):
        return float(format(digits, form))
