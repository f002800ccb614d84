"""Two properties of the same seals: how their rates go together, and the share of seals that pass neither limit."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from analysis._arrays import Floats, Labels, first_by, label, mean_by
from analysis._mixed.bound import LifeModel

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_STRONGEST = 0.95
_LEAST_DOF = 4
_LEAST_RELIABILITY = 0.25  # of a specimen's measured rate; with less, the noise would be scaled up into a correlation


class RateCorrelation(NamedTuple):
    """The correlation of the specimens' true rates, and its one-sided lower bound."""

    estimate: float
    lower: float
    specimens: int


def correlate_rates(first: LifeModel, second: LifeModel, confidence: float) -> RateCorrelation | None:
    """Return None unless enough specimens were read for both properties, and both show scatter in their rates."""
    if not all(model.data.specimen is not None and model.fit.variance("rate") for model in (first, second)):
        return None
    (names, groups, rates, known), (other_names, _, other_rates, other_known) = map(_own_rates, (first, second))
    _, own, other = np.intersect1d(names, other_names, return_indices=True)
    group = label(groups[own])
    dof = len(own) - len(np.unique(group))
    if dof < _LEAST_DOF:
        return None
    x, y = (each - mean_by(group, each)[group] for each in (rates[own], other_rates[other]))
    seen = float(x @ y / np.sqrt((x @ x) * (y @ y)))
    # Gauge noise dilutes the correlation, by as much as it is a part of each measured rate.
    dilution = math.sqrt(max(float(known[own].mean() * other_known[other].mean()), _LEAST_RELIABILITY**2))
    if not abs(seen) <= 1:
        return None
    lower = math.tanh(math.atanh(np.clip(seen, -0.999, 0.999)) - ndtri(confidence) / math.sqrt(dof - 2))
    estimate, lower = np.clip([seen / dilution, lower / dilution], -_STRONGEST, _STRONGEST).tolist()
    return RateCorrelation(estimate, lower, len(own))


def _own_rates(model: LifeModel) -> tuple[NDArray[np.str_], Labels, Floats, Floats]:
    """Return each specimen's name and group, the rate that its readings tell, and the share of it that they can."""
    data = model.data
    fit = model.fit
    assert data.specimen is not None
    rows = first_by(data.unit)
    keys = zip(*(column[rows].tolist() for column in (data.temperature_c, data.batch, data.specimen)), strict=True)
    names = np.array([repr(key) for key in keys])
    rates, known = fit.linear.effects_of_specimens(fit.design.growth(fit.path), fit.variance("rate"))
    return names, data.group[rows], -rates, known


def share_surviving(scores: Sequence[Floats], correlation: float) -> Floats:
    """Return the share within every limit, from each one's share as a normal score. Only the first two correlate."""
    shares = np.prod([ndtr(each) for each in scores[:2]], axis=0)
    if correlation and len(scores) > 1:
        # Plackett's identity, integrated from no correlation to this one.
        first, second = (np.asarray(each)[..., None] for each in scores[:2])
        half = math.asin(correlation) / 2
        angles = half * (_NODES + 1)
        density = np.exp(-(first**2 + second**2 - 2 * first * second * np.sin(angles)) / (2 * np.cos(angles) ** 2))
        shares = shares + half * (density @ _WEIGHTS) / (2 * math.pi)
    return np.asarray(np.clip(shares, 0, 1) * np.prod([ndtr(each) for each in scores[2:]], axis=0))
