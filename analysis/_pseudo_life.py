"""`pseudo-life`: a curve for each specimen, solved for the limit.

L. Wang, Gu and Pan (2019), doi:10.7643/issn.1672-9242.2019.11.016.
"""

import math
from dataclasses import replace

import numpy as np

from analysis import _cautions
from analysis._arrays import Floats, Labels, count, first_by, label, mean_by, sum_by
from analysis._degradation import DegradationData
from analysis._finding import NoLifeError, PropertyFinding
from analysis._kinetic import ALPHA_STEPS
from analysis._life_distribution import find_distribution
from analysis._request import EstimateRequest
from analysis.estimate import Caution
from analysis.messages import Message
from analysis.readings import FailureLimit

_MIN_READINGS = 3
_MOST_LEFT_OUT = 0.2


def pseudo_life(data: DegradationData, levels: list[FailureLimit], request: EstimateRequest) -> PropertyFinding:
    if data.sampling != "repeated":
        raise NoLifeError("wrong-method", Message("analysis.pseudo-life-needs-specimens"))
    visits = data.unit[first_by(label(data.unit, data.time_d))]
    specimens = count(data.unit)
    data = data.where(np.bincount(visits)[data.unit] >= _MIN_READINGS)
    if not len(data.value):
        raise NoLifeError("not-yet", Message("analysis.too-few-for-each-specimen", needed=_MIN_READINGS))
    alpha = request.alpha
    cautions = []
    if alpha is None:
        alpha = float(ALPHA_STEPS[np.argmin([_fit_specimens(data, step)[2] for step in ALPHA_STEPS])])
        cautions += _cautions.check_alpha(alpha, ALPHA_STEPS[0], ALPHA_STEPS[-1])
    starts, rates, _ = _fit_specimens(data, alpha)
    first = first_by(data.unit)
    initials = _initial_levels(data, first, starts)

    def lives_d(limit: FailureLimit) -> Floats:
        room = starts - np.array([data.transform.threshold(limit, initial) for initial in initials])
        lives = np.where((room > 0) & (rates > 0), room / rates, np.nan) ** (1 / alpha)
        return np.where((lives > 1e-30) & (lives < 1e30), lives, np.nan)

    def find(limit: FailureLimit) -> PropertyFinding:
        lives = lives_d(limit)
        known = ~np.isnan(lives)
        if known.mean() < 1 - _MOST_LEFT_OUT:
            message = Message("analysis.specimens-miss-limit", specimens=int(np.sum(~known)))
            raise NoLifeError("limit-not-crossed", message)
        return find_distribution(data.temperature_c[first][known], lives[known], request)

    def table_row(limit: FailureLimit) -> tuple[float, float]:
        try:
            found = find(limit)
        except NoLifeError:
            return math.nan, math.nan
        return found.life_d[0], found.lower_d[0]

    finding = find(levels[0])
    lives = lives_d(levels[0])
    life_d, lower_d = np.array([(finding.life_d[0], finding.lower_d[0]), *map(table_row, levels[1:])]).T
    known = ~np.isnan(lives)
    left_out = int(specimens - known.sum())
    if left_out:
        message = Message("analysis.specimens-left-out", left_out=left_out, specimens=specimens)
        cautions.append(Caution.of("readings-left-out", message))
    group = label(data.group[first][known])
    typical_d = np.exp(mean_by(group, np.log(lives[known])))
    tested_d = np.zeros(count(data.unit))
    np.maximum.at(tested_d, data.unit, data.time_d)
    cautions += _cautions.check_time_reach(typical_d, mean_by(group, tested_d[known]))
    described = [
        {"specimen": None if data.specimen is None else data.specimen[row], "temperature_c": data.temperature_c[row]}
        | {**data.transform.describe(start), "K": rate, "life_d": life}
        for row, start, rate, life in zip(first, starts, rates, lives, strict=True)
    ]
    return replace(
        finding.with_more({"alpha": alpha, "specimens": described}, cautions), life_d=life_d, lower_d=lower_d
    )


def _initial_levels(data: DegradationData, first: Labels, starts: Floats) -> list[float]:
    """Return where each specimen's line starts, or its level at time 0 if that was kept off the line."""
    if data.fits_unaged or data.unaged is None:
        return list(starts)
    measured = dict(zip(_identities(data.unaged), data.unaged.level, strict=True))
    identities = _identities(data)
    return [measured.get(identities[row], start) for row, start in zip(first, starts, strict=True)]


def _identities(data: DegradationData) -> list[tuple[object, ...]]:
    names = () if data.specimen is None else (data.specimen.tolist(),)
    return list(zip(data.temperature_c.tolist(), data.batch.tolist(), *names, strict=True))


def _fit_specimens(data: DegradationData, alpha: float) -> tuple[Floats, Floats, float]:
    """Return each specimen's a and b in ln P = a − b·t^α, and the squared error of them all."""
    unit = data.unit
    age = data.time_d**alpha
    mean_age = mean_by(unit, age)
    mean_level = mean_by(unit, data.level)
    age = age - mean_age[unit]
    level = data.level - mean_level[unit]
    rates = -sum_by(unit, age * level) / sum_by(unit, age**2)
    return mean_level + rates * mean_age, rates, float(np.sum((level + rates[unit] * age) ** 2))
