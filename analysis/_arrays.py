"""Array types, and sums over labelled sets of readings."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Labels = NDArray[np.intp]  # 0, 1, 2... with none skipped


def label(*keys: NDArray[np.generic]) -> Labels:
    """Return one label for each distinct combination of the keys, in sorted order."""
    labels = np.zeros(len(keys[0]), dtype=np.intp)
    for key in keys:
        distinct, rank = np.unique(key, return_inverse=True)
        labels = np.unique(labels * len(distinct) + rank, return_inverse=True)[1] if labels.any() else rank
    return labels


def count(labels: Labels) -> int:
    return int(labels.max(initial=-1)) + 1


def sum_by(labels: Labels, values: Floats) -> Floats:
    return np.asarray(np.bincount(labels, values), dtype=np.float64)


def mean_by(labels: Labels, values: Floats) -> Floats:
    return sum_by(labels, values) / np.bincount(labels)


def sd_by(labels: Labels, values: Floats) -> Floats:
    """Return sample standard deviations; 0 for a label with one value."""
    squares = sum_by(labels, (values - mean_by(labels, values)[labels]) ** 2)
    return np.sqrt(squares / np.maximum(np.bincount(labels) - 1, 1))


def first_by(labels: Labels) -> Labels:
    """Return the index at which each label first occurs."""
    return np.unique(labels, return_index=True)[1]
