"""Laws of temperature: the straight line, and pairs of processes of which the slower-rising rules when it is cool."""

import numpy as np

from analysis._arrays import Floats, label, mean_by, sum_by
from analysis._arrhenius import ZERO_C_K, StorageSpells, inverse_kelvin
from analysis._mixed.fit import Fit
from analysis.readings import BendPrior

_EACH = 40  # candidates, spread evenly over slope ratio and crossover
_ACROSS = (np.arange(_EACH) + 0.5) / _EACH
_LATTICE = (np.arange(_EACH) * 11 % _EACH + 0.5) / _EACH
# The rates of two processes add. Of the bends that can be seen, every so many is sharper, and nearly a kink.
# A reference group measures the pace in storage, so there the bends must reach far enough not to hold it back.
_AMONG_OVENS = (0.3, 0.85), 5
_DOWN_TO_A_REFERENCE = (0.15, 0.8), 2
_KINK_SHARPNESS = 4.0
_CROSSOVER_SPAN_K = 70.0
_CLIMATE_NODES = 24

LINE, SEEN, UNSEEN = slice(0, 1), slice(1, 1 + _EACH), slice(1 + _EACH, 1 + 2 * _EACH)


def crossovers_c(prior: BendPrior, spells: StorageSpells) -> tuple[float, float]:
    """Return the range of crossovers that the prior stands for in this storage."""
    return prior.crossover_c or (spells.effective_c, spells.effective_c + _CROSSOVER_SPAN_K)


class TemperatureLaws:
    """The `LINE`, bends among the temperatures tested (`SEEN`), and those of the prior (`UNSEEN`).

    Each is scaled so that the straight line through the ovens is the fitted one, and is given as its offset from that.
    """

    def __init__(self, fit: Fit, prior: BendPrior, spells: StorageSpells) -> None:
        design = self._design = fit.design
        self._slope = fit.path.slope
        tested_c = design.group_c[design.group_tested_d > 0]
        seen_c = _spread((tested_c.min(), tested_c.max()), _ACROSS)
        seen_ratios, kink_every = _DOWN_TO_A_REFERENCE if design.is_reference.any() else _AMONG_OVENS
        self.ratio = np.concatenate([[1.0], _spread(seen_ratios, _LATTICE), _spread(prior.slope_ratio, _LATTICE)])
        self._crossover = design.scaled_inverse_k(
            inverse_kelvin(np.concatenate([seen_c[:1], seen_c, _spread(crossovers_c(prior, spells), _ACROSS)]))
        )
        self._sharpness = np.ones((len(self.ratio), 1))
        self._sharpness[SEEN][kink_every // 2 :: kink_every] = _KINK_SHARPNESS

        ovens = np.unique(design.group_scaled_inverse_k[design.is_oven])
        self._centre = ovens.mean()
        contrast = (ovens - self._centre) / np.sum((ovens - self._centre) ** 2)
        self.high_slope = np.full(len(self.ratio), self._slope)
        for _ in range(6):
            self.high_slope *= self._slope / np.maximum(self._log_rates(ovens) @ contrast, self._slope / 2)
        self._level = self._log_rates(ovens).mean(axis=1, keepdims=True)
        self.in_storage = self._offsets_in(spells)

    @property
    def crossover_c(self) -> Floats:
        centre = self._design.centre_inverse_k
        return 1 / (centre - self._crossover * centre**2) - ZERO_C_K

    def offsets(self, scaled_inverse_k: Floats) -> Floats:
        """Return ln of how much faster than on the line a seal ages, with a row for each law."""
        offsets = self._log_rates(scaled_inverse_k) - self._level - self._slope * (scaled_inverse_k - self._centre)
        offsets[LINE] = 0
        return np.asarray(offsets)

    def _offsets_in(self, spells: StorageSpells) -> Floats:
        """Return each law's offset for storage, whose spells count by the damage that they do."""
        heat = self._design.scaled_inverse_k(spells.inverse_k)
        shares = spells.damage_shares(self._slope / self._design.centre_inverse_k**2)
        if len(heat) > _CLIMATE_NODES:
            node = label(np.round((heat - heat.min()) / max(np.ptp(heat), 1e-9) * _CLIMATE_NODES))
            heat, shares = mean_by(node, heat), sum_by(node, shares)
        return np.asarray(np.log(np.exp(self.offsets(heat)) @ shares))

    def _log_rates(self, scaled_inverse_k: Floats) -> Floats:
        high = self._sharpness * self.high_slope[:, None] * (scaled_inverse_k - self._crossover[:, None])
        return np.asarray(np.logaddexp(high, self.ratio[:, None] * high) / self._sharpness)


def _spread(ends: tuple[float, float], shares: Floats) -> Floats:
    return ends[0] + (ends[1] - ends[0]) * shares
