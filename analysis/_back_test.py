"""A back-test: the life at the coolest temperature, as the hotter ones foretell it and as it was measured."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from analysis._arrays import Floats, first_by, label, mean_by
from analysis._arrhenius import inverse_kelvin


class BackTest(NamedTuple):
    """Median days to the limit. `low_d` and `high_d` span 95 % of what errors of ovens and readings would explain."""

    temperature_c: float
    reference: bool
    predicted_d: float
    measured_d: float
    low_d: float = math.nan
    high_d: float = math.nan


def tested_lives_d(found: Mapping[str, Any]) -> tuple[Floats, Floats]:
    """Return the temperatures and lives through which a method drew its Arrhenius line."""
    if "tested" in found:
        pairs = list(zip(found["tested"]["temperature_c"], found["tested"]["life_d"], strict=True))
    else:
        lives = ((group, group["lives_d"] if "lives_d" in group else [group["life_d"]]) for group in found["groups"])
        pairs = [(group["temperature_c"], life_d) for group, lives_d in lives for life_d in lives_d]
    temperature_c, life_d = np.array(pairs, dtype=np.float64).T
    return temperature_c, life_d


def back_test_of_lives(found: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return the back-test of a method that gives a life at each temperature, or none if it has too few."""
    temperature_c, life_d = tested_lives_d(found)
    known = (life_d > 0) & np.isfinite(life_d)
    setting = label(temperature_c[known])
    tested_c = temperature_c[known][first_by(setting)]
    if len(tested_c) < 3:
        return []
    log_lives = mean_by(setting, np.log(life_d[known]))
    inverse_k = inverse_kelvin(tested_c) - inverse_kelvin(tested_c[0])
    hotter = inverse_k[1:] - inverse_k[1:].mean()
    predicted = log_lives[1:].mean() - hotter @ log_lives[1:] / (hotter @ hotter) * inverse_k[1:].mean()
    return [BackTest(tested_c[0], False, *np.exp([predicted, log_lives[0]]))._asdict()]
