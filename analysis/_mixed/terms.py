"""The random terms of a linear mixed model, and the inverse of the covariance within each specimen."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis._arrays import Floats, Labels, sum_by


@dataclass(frozen=True)
class Term:
    """A random term: one draw for each label, times `loading`. No labels means a draw for each reading."""

    loading: Floats
    labels: Labels | None = None
    columns: slice | None = None  # where a term shared between specimens stands in the design

    def covary(self, vector: Floats) -> Floats:
        """Return the term's covariance at unit variance, times `vector`."""
        if self.labels is None:
            return self.loading**2 * vector
        return self.loading * sum_by(self.labels, self.loading * vector)[self.labels]


@dataclass(frozen=True)
class Walk:
    """A random term that adds a draw of variance `steps` at each of a specimen's readings, and keeps them all.

    Readings are sorted by specimen and time. `first` is, for each reading, the index of its specimen's first.
    """

    steps: Floats
    first: Labels

    def covary(self, vector: Floats) -> Floats:
        """Return the term's covariance at unit variance, times `vector`."""
        return self.sums_so_far(self.steps * self.sums_to_come(vector[:, None])[:, 0])

    def sums_so_far(self, vector: Floats) -> Floats:
        running = np.cumsum(vector)
        return np.asarray(running - (running - vector)[self.first])

    def sums_to_come(self, columns: Floats) -> Floats:
        """Return each reading's entry plus those of its specimen's later readings."""
        running = np.cumsum(columns.T, axis=1)
        to_come = running.take(self._last, axis=1)
        to_come -= running
        to_come += columns.T
        return np.asarray(to_come.T)

    @cached_property
    def _last(self) -> Labels:
        return np.searchsorted(self.first, self.first, side="right") - 1


class WithinSpecimens:
    """The inverse of the covariance that the terms within specimens give, at a cost linear in the readings.

    Noise is diagonal, and with a walk its differences are tridiagonal. Each other term is a rank-one update.
    """

    def __init__(self, terms: Sequence[Term | Walk], variances: Floats, unit: Labels, starts: Labels) -> None:
        self._sizes = np.bincount(unit)
        self._starts = starts
        noise = np.zeros(len(unit))
        walked = None
        for term, variance in zip(terms, variances, strict=True):
            if isinstance(term, Walk):
                walked = variance * term.steps if variance > 0 else None
            elif term.labels is None:
                noise += variance * term.loading**2
        self.noise_weights = 1 / noise
        self._differences = None if walked is None else _Differences(noise, walked, starts)
        self._downdates: list[Floats] = []
        for term, variance in zip(terms, variances, strict=True):
            if isinstance(term, Term) and term.labels is not None and not term.columns and variance > 0:
                weighted = self.weigh_vector(term.loading)
                shrink = np.sqrt(variance / (1 + variance * sum_by(unit, term.loading * weighted)))
                self._downdates.append(weighted * shrink[unit])

    def weigh(self, columns: Floats) -> Floats:
        """Return the inverse times each column."""
        weighted = self._differences.weigh(columns) if self._differences else self.noise_weights[:, None] * columns
        for downdate in self._downdates:
            shared = np.add.reduceat(downdate * columns.T, self._starts, axis=1).repeat(self._sizes, axis=1)
            shared *= downdate
            weighted -= shared.T
        return weighted

    def weigh_vector(self, vector: Floats) -> Floats:
        return self.weigh(vector[:, None])[:, 0]

    def diagonal(self) -> Floats:
        whole = self._differences.diagonal() if self._differences else self.noise_weights
        return np.asarray(whole - sum(downdate**2 for downdate in self._downdates))

    def trace_with(self, walk: Walk) -> float:
        """Return the trace of the inverse times the walk's covariance at unit variance."""
        if self._differences:
            whole = walk.steps @ self._differences.inverse_diagonal
        else:
            whole = self.noise_weights @ walk.sums_so_far(walk.steps)
        return float(whole - sum(walk.steps @ walk.sums_to_come(each[:, None])[:, 0] ** 2 for each in self._downdates))


class _Differences:
    """The inverse of the covariance of noise and a walk, through that of each reading's change from the last."""

    def __init__(self, noise: Floats, walked: Floats, starts: Labels) -> None:
        from scipy.linalg.lapack import dpttrf  # slow to import, and seldom needed

        self._joined = np.ones(len(noise))
        self._joined[starts] = 0
        self._joined = self._joined[1:]  # whether each reading and the next are of one specimen
        beside = -noise[:-1] * self._joined
        along = noise + walked - np.append(0, beside)
        self._pivots, self._multipliers, _ = dpttrf(along, beside)
        from_the_end = dpttrf(along[::-1], beside[::-1])[0][::-1]
        self.inverse_diagonal: Floats = 1 / (self._pivots + from_the_end - along)

    def weigh(self, columns: Floats) -> Floats:
        from scipy.linalg.lapack import dpttrs

        changes = columns.copy(order="F")
        changes[1:] -= self._joined[:, None] * columns[:-1]
        weighted = np.asarray(dpttrs(self._pivots, self._multipliers, changes, overwrite_b=True)[0])
        weighted[:-1] -= self._joined[:, None] * weighted[1:]
        return weighted

    def diagonal(self) -> Floats:
        of_the_next = self._joined * self.inverse_diagonal[1:] * (1 + 2 * self._multipliers)
        return np.asarray(self.inverse_diagonal + np.append(of_the_next, 0))
