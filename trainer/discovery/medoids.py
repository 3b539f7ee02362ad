"""k-medoids: groups of things of which only the distances are known."""

from collections.abc import Callable

import numpy as np

from ..methods.host.matching import Ints, Reals

#: The distances between two arrays of indices, in the shape that they broadcast to.
Distances = Callable[[Ints, Ints], Reals]

_MOST_ROUNDS = 5

#: A large group's medoid is judged against this many of its members.
_MOST_JUDGES = 24


def k_medoids(between: Distances, count: int, k: int, seed: int) -> tuple[Ints, Ints]:
    """Up to `k` medoids among `count` things, and the group of each thing."""
    rng, everything = np.random.default_rng(seed), np.arange(count)
    medoids, rows = [], []
    nearest = np.ones(count)
    # As in k-means++, each next medoid is likely to lie far from the others.
    while len(medoids) < k and nearest.any():
        medoids.append(int(rng.choice(count, p=nearest**2 / (nearest**2).sum())))
        rows.append(between(np.array(medoids[-1:]), everything))
        nearest = np.minimum(nearest, rows[-1]) if len(rows) > 1 else rows[0]
    chosen, table = np.array(medoids), np.array(rows)
    for _ in range(_MOST_ROUNDS):
        groups, before = table.argmin(axis=0), chosen.copy()
        for group in np.unique(groups):
            members = np.flatnonzero(groups == group)
            judges = members[:: -(-len(members) // _MOST_JUDGES)]
            chosen[group] = members[between(members[:, None], judges).sum(axis=1).argmin()]
        moved = chosen != before
        if not moved.any():
            break
        table[moved] = between(chosen[moved, None], everything)
    used, groups = np.unique(table.argmin(axis=0), return_inverse=True)
    return chosen[used], groups
