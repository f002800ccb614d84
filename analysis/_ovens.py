"""Which groups share an oven, and so its error."""

import numpy as np
from numpy.typing import NDArray

from analysis._arrays import Floats, Labels, count, first_by, label


def pool_by_oven(batch: Labels, place: Labels, aged: NDArray[np.bool_]) -> Labels:
    """Label alike the batches that met in a place (an oven at one setting), directly or through one that moved."""
    leaders = list(range(count(batch)))

    def leader_of(member: int) -> int:
        while leaders[member] != member:
            leaders[member] = leaders[leaders[member]]
            member = leaders[member]
        return member

    # A reading at time 0 has been in no oven, whatever stands beside it.
    rows = np.flatnonzero(aged)
    visits = rows[first_by(label(batch[rows], place[rows]))]
    first_in: dict[int, int] = {}
    for visitor, where in zip(batch[visits].tolist(), place[visits].tolist(), strict=True):
        first = first_in.setdefault(where, visitor)
        leaders[leader_of(visitor)] = leader_of(first)
    pools = np.array([leader_of(member) for member in range(len(leaders))], dtype=np.intp)
    return label(pools[batch])


def shared_errors(group: Labels, oven: NDArray[np.str_], aged: NDArray[np.bool_]) -> Floats | None:
    """Return a root of the correlation between the groups' errors, if each oven is off by as much at every setting.

    None where that is no worse than independent errors: no oven served two settings, or one oven served them all and
    so cannot tilt the Arrhenius line.
    """
    ovens = label(oven[aged])
    shares = np.zeros((count(group), count(ovens)))
    np.add.at(shares, (group[aged], ovens), 1)
    if count(ovens) < 2 or np.count_nonzero(shares, axis=0).max() < 2:
        return None
    # Rows of length 1, so that a group in two ovens gets no credit for their errors cancelling.
    shares /= np.maximum(np.linalg.norm(shares, axis=1, keepdims=True), 1)
    variances, directions = np.linalg.eigh(shares @ shares.T)
    return np.asarray(directions * np.sqrt(np.maximum(variances, 0)))
