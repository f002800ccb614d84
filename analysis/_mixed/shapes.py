"""Choosing the shape in time: a plain power, or one with the departures that the readings ask for."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from analysis._arrays import Floats
from analysis._finding import NoLifeError
from analysis._mixed.fit import Fit, fit_model, settle
from analysis._mixed.model import ONSET_SD, RELAXATION_SD, MixedDesign
from analysis._mixed.path import Shape
from analysis._mixed.reml import regularised

# The odds at which a departure is taken on. Relaxation is the rule in rubber, and the others are exceptions.
_ODDS_NEEDED = {Shape.RELAXATION: 3.0, Shape.SPEED_UP: 20.0, Shape.INCREMENTS: 20.0}
_SPEED_UP_HINTED = 3.0  # odds, from which the bounds allow for it
_INCREMENTS_SD = 0.1  # of the prior on their size, as a share of the most damage that was seen
_ONSETS = np.linspace(-3, 3, 5)  # in ln, from the usual one
MOST_ODDS = 1e6


class ShapedFit(NamedTuple):
    """The fit, and for each departure that could be judged the odds that the readings give for it."""

    fit: Fit
    odds: dict[Shape, float]
    sped_up: Fit | None  # the fit with a speed-up that is likely, but too weakly shown to be taken on


def fit_shapes(design: MixedDesign, alpha: float | None, start: float | None, tolerance_k: float) -> ShapedFit:
    """Take on departures one at a time, the clearest first. A reference group always has its relaxation."""
    fit = fit_model(design, alpha, start, tolerance_k)
    applies = {Shape.RELAXATION: design.can_relax, Shape.SPEED_UP: True, Shape.INCREMENTS: design.can_walk}
    untried = [shape for shape in Shape if applies[shape]]
    odds: dict[Shape, float] = {}
    while untried:
        log_odds = {shape: _log_odds(fit, shape) for shape in untried}
        odds |= {shape: _bounded_odds(each) for shape, each in log_odds.items()}
        wanted = [shape for shape in untried if odds[shape] >= _ODDS_NEEDED[shape]]
        if design.is_reference.any() and Shape.RELAXATION in untried:
            wanted = [Shape.RELAXATION]
        if not wanted:
            break
        # Increments can mimic a wrong mean path, so they come last.
        shape = max(wanted, key=lambda each: (each is not Shape.INCREMENTS, log_odds[each]))
        untried.remove(shape)
        fit = _with_shape(fit, shape, tolerance_k) or fit  # if it fails, `checks` finds that the curve fits poorly
    is_hinted = Shape.SPEED_UP in untried and odds[Shape.SPEED_UP] >= _SPEED_UP_HINTED
    return ShapedFit(fit, odds, _with_shape(fit, Shape.SPEED_UP, tolerance_k) if is_hinted else None)


def _bounded_odds(log_odds: float) -> float:
    return math.exp(np.clip(np.nan_to_num(log_odds), -math.log(MOST_ODDS), math.log(MOST_ODDS)))


def _with_shape(fit: Fit, shape: Shape, tolerance_k: float) -> Fit | None:
    """Return None if the readings do not settle on the new curve, or leave its α or slope unknown."""
    design = fit.design.with_shape(shape)
    path = fit.path
    if shape is Shape.RELAXATION and _log_odds(fit, shape) >= math.log(_ODDS_NEEDED[shape]):
        path = replace(path, onset=_ONSETS[_log_odds_by_onset(fit).argmax()])
    try:
        shaped = settle(design, path, _variances_for(design, fit), tolerance_k)
    except (NoLifeError, np.linalg.LinAlgError):
        return None
    return shaped if shaped.path.slope > 0 and shaped.knows_alpha else None


def _variances_for(design: MixedDesign, fit: Fit) -> Floats:
    return np.array([fit.variance(name) for name in design.term_names])


def _log_odds(fit: Fit, shape: Shape) -> float:
    """Return ln of the Bayes factor of a departure, from the equations as they stand."""
    if shape is Shape.RELAXATION:
        return float(np.logaddexp.reduce(_log_odds_by_onset(fit)))
    if shape is Shape.SPEED_UP:
        column = -(fit.design.power(fit.path)[:, None] ** 3)
        return float(_half_normal_log_odds(*fit.linear.left_to(column), fit.design.speed_up_sd)[0])
    return float(_half_normal_log_odds(*_left_to_increments(fit), _INCREMENTS_SD**2 * fit.design.fall))


def _log_odds_by_onset(fit: Fit) -> Floats:
    """Return each onset's part of the odds for relaxation. An early and a late one can look quite unlike."""
    columns = np.column_stack([-replace(fit.path, onset=onset).relaxed(fit.design.time_d)[1] for onset in _ONSETS])
    prior = np.exp(-((_ONSETS / ONSET_SD) ** 2) / 2)
    return np.asarray(_half_normal_log_odds(*fit.linear.left_to(columns), RELAXATION_SD) + np.log(prior / prior.sum()))


def _half_normal_log_odds(pull: Floats, information: Floats, prior_sd: float) -> Floats:
    sd = 1 / np.sqrt(np.maximum(information, 0) + prior_sd**-2)
    return np.asarray(np.log(2 * sd / prior_sd) + (pull * sd) ** 2 / 2 + log_ndtr(pull * sd))


def _left_to_increments(fit: Fit) -> tuple[Floats, Floats]:
    """Return the score of the increments' variance at 0, and the information that the other variances leave to it."""
    design = fit.design.with_shape(Shape.INCREMENTS)
    variances = _variances_for(design, fit)
    gradient, information = design.linearise(fit.path, variances).variance_equations()
    own = design.term_names.index("increments")
    others = variances > 0
    taken = np.linalg.solve(regularised(information[np.ix_(others, others)]), information[own, others])
    return gradient[own], information[own, own] - taken @ information[own, others]
