"""A fit's linearised equations, solved under every account of why its groups stray from the straight line."""

import math

import numpy as np
from scipy.special import log_ndtr

from analysis._arrays import Floats, Labels
from analysis._mixed.bends import LINE, SEEN, TemperatureLaws
from analysis._mixed.fit import Fit, oven_floor_k
from analysis._mixed.model import RELAXATION_SD
from analysis._mixed.path import FIXED, LAG, RELAXATION, Shape
from analysis._mixed.reml import scaled_inverse_root

# The prior on an oven's error beyond its tolerance is a half Student t. docs/methods.md gives the reasons.
EXCESS_SCALE_K = 0.4
EXCESS_DOF = 1
# Group means hide the scatter of their specimens, which acts as a further error in the group's rate.
_HIDDEN_RATE_SD = 0.05
EXCESS_GRID = np.geomspace(0.04, 73, 13)
EXCESS_LOG_PRIOR = np.log(EXCESS_GRID) - (EXCESS_DOF + 1) / 2 * np.log1p(EXCESS_GRID**2 / EXCESS_DOF)

_STARVED_SD = 0.7  # of the half-normal prior on how far ln(pace) falls short
_SOUND_OVENS = 3  # temperatures that must be left
_MOST_STARVED = 2
_LEAST_LOG_WEIGHT = -600.0  # so that no prior is left with nothing to weigh


def hidden_shift_sd(fit: Fit) -> float:
    """Return the sd in ln t that is allowed for the specimens behind group means, or 0 for other readings."""
    return _HIDDEN_RATE_SD / fit.path.alpha if fit.design.sampling == "means" else 0.0


class Alternatives:
    """Arrays are indexed by relaxation (none, some, with a lag), starved temperatures, size of oven error, and law.

    `weights` are likelihoods, times the prior of the oven error. `shared` is a root of the correlation between the
    groups' errors. Without it they are independent.
    """

    def __init__(self, fit: Fit, laws: TemperatureLaws, tolerance_k: float, shared: Floats | None = None) -> None:
        self.fit = fit
        design = fit.design
        self.starvable_c = np.unique(design.group_c[design.is_oven])[_SOUND_OVENS:][::-1][:_MOST_STARVED]
        starved = range(FIXED, FIXED + len(self.starvable_c))
        # The effects that cannot be negative, and the alternatives that have them.
        self._one_sided: dict[int, tuple[slice, slice]] = {RELAXATION: np.s_[1:, :], LAG: np.s_[2:, :]}
        self._one_sided |= {at: np.s_[:, 1 + at - FIXED :] for at in starved}

        information, pulls, settled, squares = self._equations(laws, shared)
        scales = self._scales(len(information), tolerance_k)
        roots = scaled_inverse_root(information, scales, np.append(1 - design.free, np.ones(len(information) - FIXED)))
        whitened = pulls @ roots
        pivots = np.where(scales > 0, np.diagonal(roots, axis1=-2, axis2=-1) / scales, 1)
        without_misfit = np.log(pivots).sum(axis=-1) + EXCESS_LOG_PRIOR
        log_weights = without_misfit[..., None] + settled + _squares(whitened) / 2

        wanted = np.concatenate([roots[..., :FIXED, :], roots[..., design.oven_columns.stop :, :]], axis=-2)
        self._effects = whitened @ np.swapaxes(wanted, -1, -2)
        self._covariances = wanted @ np.swapaxes(wanted, -1, -2)
        for at, where in self._one_sided.items():
            scores = self._effects[where][..., at] / np.sqrt(self._covariances[where][..., at, at, None])
            log_weights[where] += math.log(2) + log_ndtr(scores)
        self.weights: Floats = np.exp(np.maximum(log_weights - log_weights.max(), _LEAST_LOG_WEIGHT))

        fitted = int(Shape.RELAXATION in design.shapes)
        misfits = squares - _squares(whitened[fitted][..., SEEN, :] - whitened[fitted][..., LINE, :])
        errors = np.exp(without_misfit[fitted] - without_misfit[fitted].max(axis=1, keepdims=True))
        # By starved temperatures, the odds for a bend that readings exactly on the line would give. 1 if none shows.
        self.odds_if_straight: Floats = np.sum(errors * np.exp(-misfits / 2).mean(axis=-1), axis=1) / errors.sum(axis=1)

    def moments(self, which: tuple[Labels, ...]) -> tuple[Floats, Floats]:
        """Return the moves of the fixed effects from the fit, and their covariance, in some alternatives."""
        effects = self._effects[which]
        covariances = self._covariances[which[:-1]]
        # An effect that cannot be negative leaves a normal that is cut off, for which one of like moments stands in.
        for at in self._one_sided:
            rows = np.flatnonzero(covariances[:, at, at] > 0)
            if not len(rows):
                continue
            sd = np.sqrt(covariances[rows, at, at])
            score = effects[rows, at] / sd
            lift = np.exp(-(score**2) / 2 - log_ndtr(score)) / math.sqrt(2 * math.pi)
            along = covariances[rows, at] / sd[:, None]
            effects[rows] += along * lift[:, None]
            covariances[rows] -= (np.clip(lift * (lift + score), 0, 1)[:, None] * along)[:, :, None] * along[:, None, :]
        return effects[:, :FIXED] - self.fit.path.with_priors, covariances[:, :FIXED, :FIXED]

    def move_on_the_line(self) -> Floats:
        """Return the mean move of the fixed effects with oven error alone."""
        weights = self.weights[0, 0, :, 0]
        return np.asarray(weights @ self._effects[0, 0, :, 0, :FIXED] / weights.sum() - self.fit.path.with_priors)

    def _equations(self, laws: TemperatureLaws, shared: Floats | None) -> tuple[Floats, Floats, Floats, Floats]:
        """Return the information, each law's pull and own part of the likelihood, and each seen bend's sum of squares.

        The effects are the fixed ones, the ovens' errors, and how far each starved temperature and those above lag.
        """
        design = self.fit.design
        path = self.fit.path
        ovens = design.oven_columns
        information, pull = self.fit.linear.absorb_from(ovens.stop)
        per_shift = 1 / (design.oven_loading * design.looseness)

        offsets = laws.offsets(design.group_scaled_inverse_k)
        # A reference group may have barely moved, and its readings are linear in its damage, not in ln t.
        by_damage = path.shifts + np.expm1(path.alpha * (offsets - path.shifts)) / path.alpha
        offsets = np.where(design.is_reference, by_damage, offsets) * per_shift
        taken = offsets @ information[ovens]
        settled = offsets @ pull[ovens] - np.sum(taken[:, ovens] * offsets, axis=1) / 2
        apart = offsets[SEEN] - offsets[LINE]
        squares = np.sum(apart @ information[ovens, ovens] * apart, axis=1)

        mixing = np.eye(ovens.stop, ovens.stop + len(self.starvable_c))
        mixing[ovens, ovens] = (np.eye(design.groups) if shared is None else shared) / design.looseness[:, None]
        mixing[ovens, ovens.stop :] = (design.group_c[:, None] >= self.starvable_c) * -per_shift[:, None]
        return mixing.T @ information @ mixing, (pull - taken) @ mixing, settled, squares

    def _scales(self, effects: int, tolerance_k: float) -> Floats:
        """Return the sd of each effect's prior in each alternative, as `scaled_inverse_root` takes them."""
        design = self.fit.design
        slope = self.fit.path.slope
        starvable = len(self.starvable_c)
        scales = np.zeros((1 + design.can_relax + bool(design.scales[LAG]), 1 + starvable, len(EXCESS_GRID), effects))
        scales[..., :FIXED] = design.scales
        scales[0, ..., RELAXATION] = 0
        scales[1:, ..., RELAXATION] = RELAXATION_SD
        scales[:2, ..., LAG] = 0
        excess = EXCESS_GRID * math.hypot(EXCESS_SCALE_K * slope, hidden_shift_sd(self.fit))
        scales[..., design.oven_columns] = np.hypot(oven_floor_k(tolerance_k) * slope, excess)[:, None]
        scales[..., design.oven_columns.stop :] = _STARVED_SD * np.tri(1 + starvable, starvable, -1)[:, None]
        return scales


def _squares(vectors: Floats) -> Floats:
    return np.asarray(np.einsum("...i,...i->...", vectors, vectors))
