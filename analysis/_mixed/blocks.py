"""A tall matrix whose rows fall into blocks, each of which is 0 in most columns.

A group's readings touch only their own oven and inspections. Storing just those makes a large fit several times faster.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analysis._arrays import Floats, Labels, count
from analysis._mixed.terms import Term, Walk

_FEWEST_ENTRIES = 100_000  # below this, a loop over blocks costs more than the zeros do


@dataclass(frozen=True)
class Blocks:
    """Which rows and columns each block has. A packed matrix holds in each row only the columns of its block."""

    width: int
    packed_width: int
    parts: list[tuple[slice | Labels, Labels]]  # rows, and their columns in rising order
    places: list[Labels]  # where each row keeps its entry, for each term that specimens share

    @classmethod
    def of(cls, block: Labels, leading: int, terms: Iterable[Term | Walk], width: int) -> "Blocks":
        """Each row has the first `leading` columns, and one more for each shared term."""
        shared = [term.columns.start + term.labels for term in _shared(terms) if term.columns]
        if len(block) * width < _FEWEST_ENTRIES:
            return cls(width, width, [(slice(None), np.arange(width))], shared)
        parts: list[tuple[slice | Labels, Labels]] = []
        places = [np.empty_like(column) for column in shared]
        for rows in (np.flatnonzero(block == each) for each in range(count(block))):
            columns = np.unique(np.concatenate([np.arange(leading), *(column[rows] for column in shared)]))
            for place, column in zip(places, shared, strict=True):
                place[rows] = np.searchsorted(columns, column[rows])
            is_one_run = rows[-1] - rows[0] + 1 == len(rows)
            parts.append((slice(rows[0], rows[-1] + 1) if is_one_run else rows, columns))
        return cls(width, max(len(columns) for _, columns in parts), parts, places)

    def fill(self, packed: Floats, terms: Iterable[Term | Walk]) -> None:
        """Enter the loadings of the shared terms."""
        for place, term in zip(self.places, _shared(terms), strict=True):
            packed[np.arange(len(packed)), place] = term.loading

    def times(self, packed: Floats, right: Floats) -> Floats:
        product = np.empty((len(packed), *right.shape[1:]), order="F")
        for rows, columns in self.parts:
            product[rows] = packed[rows, : len(columns)] @ right[columns]
        return product

    def transposed_times(self, packed: Floats, right: Floats) -> Floats:
        product = np.zeros((self.width, *right.shape[1:]))
        for rows, columns in self.parts:
            product[columns] += packed[rows, : len(columns)].T @ right[rows]
        return product

    def inner(self, left: Floats, right: Floats) -> Floats:
        """Return leftᵀ·right, for two packed matrices."""
        product = np.zeros((self.width, self.width))
        for rows, columns in self.parts:
            product[columns[:, None], columns] += left[rows, : len(columns)].T @ right[rows, : len(columns)]
        return product

    def whitened(self, packed: Floats, root: Floats) -> Floats:
        """Return packed·root, turned within each block so that it stays narrow. Sums of its rows keep their lengths."""
        if len(self.parts) == 1:
            return self.times(packed, root)
        product = np.zeros_like(packed)
        for rows, columns in self.parts:
            narrow_root = np.linalg.qr(root[columns].T).R
            product[rows, : len(columns)] = (narrow_root @ packed[rows, : len(columns)].T).T
        return product


def _shared(terms: Iterable[Term | Walk]) -> list[Term]:
    return [term for term in terms if isinstance(term, Term) and term.columns]
