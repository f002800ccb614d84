"""How well a straight line through the hotter ovens foretells the coolest, and all the ovens a reference group."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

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
    tests = []
    for celsius in [*np.unique(design.group_c[design.is_reference]), *(sound_c[:1] if len(sound_c) > 2 else ())]:
        own = design.group_c == celsius
        moves, excess, sd = _held_out(fit, own, tolerance_k, starved_c)
        heat = design.group_scaled_inverse_k[own][:1]
        (line,), (gradient,) = log_lives(fit, replace(target, scaled_inverse_k=heat, scaled_inverse_k_by_slope=heat))
        shifts = np.array([0, excess, _TWO_SIDED_95 * sd, -_TWO_SIDED_95 * sd])
        days = np.exp(line + gradient @ moves + fit.path.alpha * gradient[LOG_DAMAGE] * shifts)
        tests.append(BackTest(float(celsius), bool(design.is_reference[own].any()), *days.tolist()))
    return tests


def slow_references(fit: Fit, tolerance_k: float, starved_c: Floats) -> list[int]:
    """Return the reference groups that lag the ovens, or else another reference group, by more than errors explain."""
    design = fit.design
    groups = np.arange(design.groups)
    references = groups[design.is_reference].tolist()
    behind = design.is_reference & (fit.path.shifts < 0)
    if len(references) < 2 and not behind.any():
        return []
    # Judged at the pace of the line, since at its own a group that hardly moves says next to nothing of its pace.
    path = replace(fit.path, shifts=np.where(behind, 0, fit.path.shifts))
    on_the_line = replace(fit, path=path, linear=design.linearise(path, fit.variances))
    paces = {group: _held_out(on_the_line, groups == group, tolerance_k, starved_c)[1:] for group in references}

    def lags(group: int, other: int) -> bool:
        # A cooler group may outpace the line by more, as far as ageing might not slow at all in between.
        warmer = max(design.group_scaled_inverse_k[group] - design.group_scaled_inverse_k[other], 0)
        lead = paces[other][0] - paces[group][0] - fit.path.slope * warmer
        return bool(lead > _TWO_SIDED_95 * math.hypot(paces[group][1], paces[other][1]))

    of_the_ovens = [group for group, (excess, sd) in paces.items() if excess < -_TWO_SIDED_95 * sd]
    return of_the_ovens or [group for group in references if any(lags(group, other) for other in references)]


def _held_out(fit: Fit, own: NDArray[np.bool_], tolerance_k: float, starved_c: Floats) -> tuple[Floats, float, float]:
    """Return the fixed effects' moves without some groups, how far those outpace that line in ln t, and its sd."""
    design = fit.design
    ovens = design.oven_columns
    information, pull = fit.linear.absorb_from(ovens.stop)
    mixing = np.eye(ovens.stop, ovens.stop + 1)
    mixing[ovens, -1] = own / design.oven_loading / design.looseness

    oven_sd = math.hypot(fit.path.slope * math.hypot(oven_floor_k(tolerance_k), EXCESS_SCALE_K), hidden_shift_sd(fit))
    left_out = (design.is_reference | np.isin(design.group_c, starved_c)) & ~own
    scales = np.concatenate([design.scales, np.where(left_out, _FREE_SD, oven_sd) / design.looseness, [_FREE_SD]])
    random = np.append(1 - design.free, np.ones(design.groups + 1))
    _, (effects,), (covariance,) = solve_at_scales(mixing.T @ information @ mixing, pull @ mixing, scales[None], random)
    return effects[:FIXED] - fit.path.with_priors, effects[-1], math.sqrt(covariance[-1, -1])
