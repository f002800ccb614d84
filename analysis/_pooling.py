"""Tests of whether lots share one ageing curve: an analysis of covariance, first on slopes and then on levels."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import fdtrc

from analysis._arrays import Floats, count
from analysis._mixed.alternatives import hidden_shift_sd
from analysis._mixed.bound import LifeModel
from analysis._mixed.fit import Fit, oven_floor_k
from analysis._mixed.joint import JointModel
from analysis._mixed.model import MixedDesign
from analysis._mixed.path import ALPHA, FIXED, HUMIDITY, LOG_DAMAGE, SLOPE, START
from analysis.comparisons import PoolingTest


def compare_curves(name: str, models: Sequence[LifeModel], tolerance_k: float) -> PoolingTest:
    """Test the lots' fits of one property against each other.

    Ovens are given the least error allowed, and lots in one oven none of their own, so that doubt goes against pooling.
    """
    fits = [model.fit for model in models]
    oven_sds_k = np.array([oven_floor_k(tolerance_k)])
    _, moves, covariances = JointModel(models).solve(oven_sds_k, [hidden_shift_sd(fit) for fit in fits])
    described = [_at_centre_of(model, fits[0].design) for model in models]
    values = np.array([value for value, _ in described])
    jacobian = np.einsum("lm,lij->limj", np.eye(len(fits)), [each for _, each in described]).reshape(values.size, -1)
    values += (jacobian @ moves[0]).reshape(values.shape)
    return analyse_covariance(name, values, jacobian @ covariances[0] @ jacobian.T, sum(map(_residual_dof, fits)))


def analyse_covariance(name: str, values: Floats, covariance: Floats, dof: int) -> PoolingTest:
    """Test for equal slopes, and then for equal levels given those, both against the error of the full model.

    `values` has a row for each lot, with its level first and its slopes after. `covariance` is that of all of them.
    """
    lots, parameters = values.shape

    def wald(columns: Floats) -> float:
        contrast = np.kron(np.diff(np.eye(lots), axis=0), columns)
        differences = contrast @ values.ravel()
        return float(differences @ np.linalg.solve(contrast @ covariance @ contrast.T, differences))

    of_slopes = wald(np.eye(parameters)[1:])
    slope_dof = (lots - 1) * (parameters - 1)
    slope_f = of_slopes / slope_dof
    level_f = max(wald(np.eye(parameters)) - of_slopes, 0) / (lots - 1)
    return PoolingTest(
        name, slope_f, float(fdtrc(slope_dof, dof, slope_f)), level_f, float(fdtrc(lots - 1, dof, level_f))
    )


def _at_centre_of(model: LifeModel, reference: MixedDesign) -> tuple[Floats, Floats]:
    """Return a curve's level, ln of its steepness, α and its stress slopes at one point, and their Jacobian.

    The data fix the level and steepness at their centre whatever α is, so these are nearly linear where the fitted
    start and damage are not.
    """
    design = model.fit.design
    path = model.fit.path
    step = model.data.transform.step or 1.0
    effects = np.eye(FIXED)
    hotter = float(design.scaled_inverse_k(np.array(reference.centre_inverse_k)))
    damper = design.storage_humidity - reference.storage_humidity
    age = reference.centre_log_time - design.centre_log_time + path.slope * hotter + path.humidity_slope * damper
    log_damage = path.log_damage + path.alpha * age
    by_age = hotter * effects[SLOPE] + damper * effects[HUMIDITY]
    by_effects = effects[LOG_DAMAGE] + age * effects[ALPHA] + path.alpha * by_age
    damage = math.exp(log_damage)
    rows = [
        (step * (path.start - damage), step * (effects[START] - damage * by_effects)),
        (log_damage + math.log(path.alpha * abs(step)), by_effects + effects[ALPHA] / path.alpha),
        (path.slope / design.centre_inverse_k**2, effects[SLOPE] / design.centre_inverse_k**2),
    ]
    if design.free[ALPHA]:
        rows.append((path.alpha, effects[ALPHA]))
    if design.stress:
        rows.append((path.humidity_slope, effects[HUMIDITY]))
    return np.array([value for value, _ in rows]), np.array([gradient for _, gradient in rows])


def _residual_dof(fit: Fit) -> int:
    return fit.design.scatter_dof or count(fit.design.inspection) - int(fit.design.free.sum())
