"""How well a straight line through the hotter ovens foretells the coolest, and all the ovens a reference group."""

import math
from dataclasses import replace

import numpy as np

from analysis._arrays import Floats
from analysis._back_test import BackTest
from analysis._mixed.alternatives import EXCESS_SCALE_K, hidden_shift_sd
from analysis._mixed.fit import Fit, oven_floor_k
from analysis._mixed.lives import Targets, log_lives
from analysis._mixed.path import FIXED, LOG_DAMAGE
from analysis._mixed.reml import solve_at_scales

_FREE_SD = 10.0  # in ln t: as good as no prior
_TWO_SIDED_95 = 1.96


def back_tests(fit: Fit, target: Targets, tolerance_k: float, starved_c: Floats) -> list[BackTest]:
    """Test each reference temperature and the coolest oven. `target` is the median life to the limit."""
    design = fit.design
    sound_c = np.setdiff1d(design.group_c[design.is_oven], starved_c)
    held_out_c = [*np.unique(design.group_c[design.is_reference]), *(sound_c[:1] if len(sound_c) > 2 else ())]
    return [_held_out(fit, target, tolerance_k, celsius, starved_c) for celsius in held_out_c]


def _held_out(fit: Fit, target: Targets, tolerance_k: float, celsius: float, starved_c: Floats) -> BackTest:
    design = fit.design
    ovens = design.oven_columns
    information, pull = fit.linear.absorb_from(ovens.stop)
    own = design.group_c == celsius
    mixing = np.eye(ovens.stop, ovens.stop + 1)
    mixing[ovens, -1] = own / design.oven_loading / design.looseness

    oven_sd = math.hypot(fit.path.slope * math.hypot(oven_floor_k(tolerance_k), EXCESS_SCALE_K), hidden_shift_sd(fit))
    left_out = (design.is_reference | np.isin(design.group_c, starved_c)) & ~own
    scales = np.concatenate([design.scales, np.where(left_out, _FREE_SD, oven_sd) / design.looseness, [_FREE_SD]])
    random = np.append(1 - design.free, np.ones(design.groups + 1))
    _, (effects,), (covariance,) = solve_at_scales(mixing.T @ information @ mixing, pull @ mixing, scales[None], random)

    heat = design.group_scaled_inverse_k[own][:1]
    (log_life,), (gradient,) = log_lives(fit, replace(target, scaled_inverse_k=heat, scaled_inverse_k_by_slope=heat))
    predicted = log_life + gradient @ (effects[:FIXED] - fit.path.with_priors)
    by_shift = fit.path.alpha * gradient[LOG_DAMAGE]
    spread = _TWO_SIDED_95 * abs(by_shift) * math.sqrt(covariance[-1, -1])
    days = np.exp(predicted + np.array([0, by_shift * effects[-1], -spread, spread]))
    return BackTest(float(celsius), bool(design.is_reference[own][0]), *days.tolist())
