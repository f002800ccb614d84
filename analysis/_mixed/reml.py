"""One step of restricted maximum likelihood (REML) for a linear mixed model, at a cost linear in the readings.

No covariance matrix of the readings is formed. `terms` inverts those within a specimen, and the few terms shared
between specimens are columns beside the fixed effects, as in Henderson's mixed-model equations.
"""

from collections.abc import Sequence

import numpy as np

from analysis._arrays import Floats, Labels, count
from analysis._mixed.blocks import Blocks
from analysis._mixed.terms import Term, Walk, WithinSpecimens


def scaled_inverse_root(information: Floats, scales: Floats, random: Floats) -> Floats:
    """Return L with L·Lᵀ the covariance of the effects, for one set of `scales` or a stack of them.

    A column where `random` is 1 has a prior of sd `scales`, and a scale of 0 pins it. A free column has 0 and 1.
    """
    scaled = information * scales[..., :, None] * scales[..., None, :] + np.diag(random)
    return np.asarray(scales[..., :, None] * np.swapaxes(np.linalg.inv(np.linalg.cholesky(scaled)), -1, -2))


def solve_at_scales(information: Floats, pull: Floats, scales: Floats, random: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the restricted log-likelihood, the effects and their covariance, for each row of `scales`."""
    roots = scaled_inverse_root(information, scales, random)
    whitened = pull @ roots
    pivots = np.where(scales > 0, np.diagonal(roots, axis1=1, axis2=2) / scales, 1)
    log_likelihood = np.sum(np.log(pivots) + whitened**2 / 2, axis=1)
    return log_likelihood, np.einsum("gij,gj->gi", roots, whitened), roots @ np.swapaxes(roots, 1, 2)


class LinearModel:
    """The equations at given variances. Readings are sorted by specimen, and `starts` is where each one's begin.

    `design` is packed by `blocks`. `scales` and `random` are those of the first columns, which are the path's, as in
    `scaled_inverse_root`.
    """

    def __init__(
        self,
        blocks: Blocks,
        design: Floats,
        response: Floats,
        scales: Floats,
        random: Floats,
        terms: Sequence[Term | Walk],
        variances: Floats,
        unit: Labels,
        starts: Labels,
    ) -> None:
        self.terms = terms
        self._starts = starts
        self._blocks = blocks
        shared = blocks.width - len(scales)
        self.scales = np.append(scales, np.zeros(shared))
        self.random = np.append(random, np.ones(shared))
        for term, variance in zip(terms, variances, strict=True):
            if isinstance(term, Term) and term.columns:
                self.scales[term.columns] = np.sqrt(variance)
        self._within = WithinSpecimens(terms, variances, unit, starts)

        self._weighted = self._within.weigh(design)
        self.information = blocks.inner(design, self._weighted)
        self.pull = blocks.transposed_times(self._weighted, response)
        self._root = scaled_inverse_root(self.information, self.scales, self.random)
        self.covariance = self._root @ self._root.T
        self.effects = self.covariance @ self.pull
        self._whitened = blocks.whitened(self._weighted, self._root)
        self._residual = self._within.weigh_vector(response) - blocks.times(self._weighted, self.effects)

    def influence_on(self, effects: slice) -> Floats:
        """Return how far each reading moves each of these effects."""
        return self._blocks.times(self._weighted, self.covariance[:, effects])

    def variance_equations(self) -> tuple[Floats, Floats]:
        """Return the gradient of the restricted likelihood in the variances, and its average information."""
        working = np.array([term.covary(self._residual) for term in self.terms]).T
        diagonal = self._projection_diagonal()
        traces = np.array([self._trace(term, diagonal) for term in self.terms])
        return (self._residual @ working - traces) / 2, working.T @ self._project(working) / 2

    def expected_information(self) -> Floats:
        """Return roughly the information on each variance that readings would give, where there are none to ask.

        Each term counts as if its draws were all equally well known, and as if it could be told from the others.
        """
        diagonal = self._projection_diagonal()
        draws = [len(diagonal) if isinstance(t, Walk) or t.labels is None else count(t.labels) for t in self.terms]
        return np.diag(np.array([self._trace(term, diagonal) for term in self.terms]) ** 2 / draws / 2)

    def absorb_from(self, column: int) -> tuple[Floats, Floats]:
        """Return the information and pull of the columns before `column`, with the other effects integrated out."""
        kept = slice(column)
        rest = slice(column, None)
        root = scaled_inverse_root(self.information[rest, rest], self.scales[rest], self.random[rest])
        absorbed = self.information[kept, rest] @ root
        information = self.information[kept, kept] - absorbed @ absorbed.T
        return information, self.pull[kept] - absorbed @ (self.pull[rest] @ root)

    def score_test(self, columns: Floats) -> float:
        """Return the χ² statistic for adding `columns` as fixed effects."""
        pull = self._residual @ columns
        return float(pull @ np.linalg.pinv(columns.T @ self._project(columns), rtol=1e-9, hermitian=True) @ pull)

    def left_to(self, columns: Floats) -> tuple[Floats, Floats]:
        """Return the pull and the information that the fitted effects leave to each of `columns`, added alone."""
        return self._residual @ columns, np.einsum("ij,ij->j", columns, self._project(columns))

    def effects_of_specimens(self, loading: Floats, variance: float) -> tuple[Floats, Floats]:
        """Return each specimen's predicted draw of a term, and the share of the term's variance that this explains."""
        known = variance * np.add.reduceat(loading * self._within.weigh_vector(loading), self._starts)
        return variance * np.add.reduceat(loading * self._residual, self._starts), known

    def surprises(self) -> Floats:
        """Return how far each reading lies from what all the others predict for it, in standard deviations."""
        return self._residual / np.sqrt(np.maximum(self._projection_diagonal(), 1e-6 * self._within.noise_weights))

    def _projection_diagonal(self) -> Floats:
        return np.asarray(self._within.diagonal() - np.einsum("ij,ij->i", self._whitened, self._whitened))

    def _trace(self, term: Term | Walk, projection_diagonal: Floats) -> float:
        if isinstance(term, Walk):
            whole = self._within.trace_with(term)
            explained = np.sqrt(term.steps)[:, None] * term.sums_to_come(self._whitened)
        elif term.labels is None:
            return float(term.loading**2 @ projection_diagonal)
        elif term.columns:
            whole = self.information.diagonal()[term.columns].sum()
            explained = self.information[term.columns] @ self._root
        else:
            whole = float(term.loading @ self._within.weigh_vector(term.loading))
            explained = np.add.reduceat(term.loading * self._whitened.T, self._starts, axis=1)
        return float(whole - np.einsum("ij,ij->", explained, explained))

    def _project(self, columns: Floats) -> Floats:
        pulls = self._root.T @ self._blocks.transposed_times(self._weighted, columns)
        return self._within.weigh(columns) - self._blocks.times(self._weighted, self._root @ pulls)


def regularised(information: Floats) -> Floats:
    """Keeps the information invertible where two terms cannot be told apart."""
    return information + np.diag(1e-6 * information.diagonal() + 1e-200)


def variance_step(gradient: Floats, information: Floats, least: Floats) -> Floats:
    """Return the Newton step that is at least `least` in every variance, by an active-set search."""
    information = regularised(information)
    held = (least >= 0) & (gradient <= 0)
    step = least.copy()
    for _ in range(2 * len(gradient)):
        equations = np.where(held[:, None], np.diag(information.diagonal()), information)
        step = np.linalg.solve(equations, np.where(held, information.diagonal() * least, gradient)).astype(np.float64)
        breach = np.where(held, 0, (least - step) * np.sqrt(information.diagonal()))
        wish = np.where(held, (gradient - information @ step) / np.sqrt(information.diagonal()), 0)
        if breach.max() > 0:
            held[breach.argmax()] = True
        elif wish.max() > 1e-6:
            held[wish.argmax()] = False
        else:
            break
    return np.where(held, least, np.maximum(step, least))
