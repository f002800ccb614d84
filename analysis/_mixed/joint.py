"""The linearised equations of several fits, joined by the errors of the chambers that they shared.

Each fit keeps its own curve and variances. A group's shift is its chamber's error, which every fit in that chamber
feels through its own slope, plus a shift of its own: its place in the oven, or a misfit of its Arrhenius line.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import accumulate, pairwise

import numpy as np

from analysis._arrays import Floats
from analysis._mixed.bound import LifeModel
from analysis._mixed.fit import humidity_sd_percent
from analysis._mixed.path import FIXED
from analysis._mixed.reml import solve_at_scales


class JointModel:
    """The effects are, in order: each fit's fixed ones, its groups' own shifts, and the chambers' errors."""

    def __init__(self, models: Sequence[LifeModel], one_error_an_oven: bool = False) -> None:
        """Join the fits. With `one_error_an_oven`, an oven is off by as much at each of its settings."""
        self._fits = [model.fit for model in models]
        visits = [_visits(model, index, one_error_an_oven) for index, model in enumerate(models)]
        places = list(dict.fromkeys(place for each in visits for _, place in each))
        self.shared_places = len(set.intersection(*({place for _, place in each} for each in visits)))

        designs = [fit.design for fit in self._fits]
        humid = any(design.stress for design in designs)
        widths = [FIXED] * len(designs) + [design.groups for design in designs]
        edges = list(accumulate([*widths, len(places), len(places) if humid else 0], initial=0))
        *blocks, self._temperature, self._humidity = (slice(*pair) for pair in pairwise(edges))
        self._fixed = blocks[: len(models)]
        self._own = blocks[len(models) :]

        self._information = np.zeros((edges[-1], edges[-1]))
        self._pull = np.zeros(edges[-1])
        for index, fit in enumerate(self._fits):
            mixing = self._mixing(index, _shares(visits[index], fit.design.groups, places))
            information, pull = fit.linear.absorb_from(len(mixing))
            self._information += mixing.T @ information @ mixing
            self._pull += pull @ mixing

    def solve(self, oven_sds_k: Floats, own_sds: Sequence[float]) -> tuple[Floats, Floats, Floats]:
        """Return the log-likelihood, and the moves and covariance of all fixed effects, at each sd of the ovens.

        `own_sds` has, for each fit, the sd in ln t of its groups' own shifts.
        """
        scales = np.zeros((len(oven_sds_k), len(self._pull)))
        random = np.ones(len(self._pull))
        for fit, fixed, own, own_sd in zip(self._fits, self._fixed, self._own, own_sds, strict=True):
            scales[:, fixed] = fit.design.scales
            random[fixed] = 1 - fit.design.free
            scales[:, own] = own_sd
        scales[:, self._temperature] = oven_sds_k[:, None]
        scales[:, self._humidity] = max(humidity_sd_percent(fit.design) for fit in self._fits)
        log_likelihood, effects, covariances = solve_at_scales(self._information, self._pull, scales, random)
        wanted = slice(self._fixed[-1].stop)
        moves = effects[:, wanted] - np.concatenate([fit.path.with_priors for fit in self._fits])
        return log_likelihood, moves, covariances[:, wanted, wanted]

    def _mixing(self, index: int, shares: Floats) -> Floats:
        """Return the matrix that turns the joint effects into one fit's fixed, oven and humidity effects."""
        design = self._fits[index].design
        path = self._fits[index].path
        mixing = np.zeros((design.humidity_columns.stop, len(self._pull)))
        mixing[:FIXED, self._fixed[index]] = np.eye(FIXED)
        mixing[design.oven_columns, self._own[index]] = np.eye(design.groups)
        mixing[design.oven_columns, self._temperature] = path.slope * shares
        mixing[design.oven_columns] /= design.looseness[:, None]
        if design.stress:
            mixing[design.humidity_columns, self._humidity] = path.humidity_slope * shares
        return mixing


def _visits(model: LifeModel, index: int, one_error_an_oven: bool) -> Counter[tuple[int, Hashable]]:
    """Count the aged readings of each group in each place. Only ovens or groups of the same name are one place."""
    data = model.data
    names = data.batch if data.oven is None else data.oven
    is_named = names.dtype.kind == "U"
    humidity = np.full(len(names), -1.0) if data.humidity_percent is None else data.humidity_percent
    columns = (data.group, names, data.temperature_c, humidity)
    visits: Counter[tuple[int, Hashable]] = Counter()
    for group, name, *setting in zip(*(column[data.time_d > 0].tolist() for column in columns), strict=True):
        oven = name if is_named else index
        place = oven if one_error_an_oven and data.oven is not None else (oven, *setting)
        visits[group, place] += 1
    return visits


def _shares(visits: Counter[tuple[int, Hashable]], groups: int, places: list[Hashable]) -> Floats:
    """Return a row of length 1 for each group, so that one in two ovens gets no credit for their errors cancelling."""
    shares = np.zeros((groups, len(places)))
    for (group, place), readings in visits.items():
        shares[group, places.index(place)] = readings
    return np.asarray(shares / np.maximum(np.linalg.norm(shares, axis=1, keepdims=True), 1))
