"""Proves that two cubic graphs have no signing with spectral radius at most 2√2.

    python3 scripts/bilu_linial.py

The first is that of Zhiqiang Xu (arXiv:2609.15591), whose construction the second extends.
results/README.md has the argument. Every number below is an integer multiple of 1/ONE, and is
rounded to the side that favours the signing. No product reaches 2^63.
"""

import sys
from dataclasses import dataclass
from functools import cache
from math import isqrt

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]
ONE = 2**28
BOUND = isqrt(8 * ONE**2) + 1

# Branch 0 is empty. Each step makes the next branch: it hangs two earlier ones on a fork or on a
# triangle, and then doubles the result on a fork so many times. The last branch is the seed.
Recipe = list[tuple[str, int, int, int]]
XU: Recipe = [("fork", 0, 0, 62), ("triangle", 1, 1, 0), ("fork", 2, 1, 0)]
SMALLER: Recipe = [
    ("fork", 0, 0, 22),
    ("fork", 1, 1, 9),
    ("triangle", 2, 2, 0),
    ("triangle", 1, 1, 0),
    ("fork", 1, 4, 2),
    ("fork", 5, 4, 3),
    ("fork", 6, 4, 4),
    ("fork", 7, 3, 1),
    ("fork", 8, 8, 2),
    ("fork", 9, 3, 0),
    ("fork", 8, 10, 2),
    ("fork", 11, 10, 2),
    ("fork", 12, 10, 0),
    ("fork", 13, 12, 0),
]
COPIES = 1_460_000


@dataclass(frozen=True)
class Branch:
    """A rooted graph. If rI − A and rI + A are definite for a signing A of it, then the root's
    entries in their inverses are at least those in some column of `pairs`."""

    vertices: int
    free_places: int
    pairs: Numbers


def thinned(pairs: Numbers) -> Numbers:
    """Replaces groups of pairs by their least entries. That is safe however they are grouped."""
    least = np.full((2, 3 * ONE // 256 + 1), 4 * ONE)
    for side in (0, 1):
        np.minimum.at(least[side], pairs[0] // 256, pairs[side])
    before = np.minimum.accumulate(np.append(4 * ONE, least[1, :-1]))
    least = least[:, least[1] < before]
    if least.size == 0:
        return least
    # The pairs with the least sum matter most, and so get the smallest groups.
    excess = least.sum(0) - least.sum(0).min() + ONE // 200
    group = np.cumsum(np.diff(least[0], prepend=0) / excess) // 0.005
    return np.minimum.reduceat(least, np.flatnonzero(np.diff(group, prepend=-1)), 1)


def joined(shape: str, x: Branch, y: Branch, r: int) -> Branch:
    """Hangs x and y on a new root, or on the two other corners of a triangle at the root."""
    p, q = r - x.pairs[:, :, None], r - y.pairs[:, None, :]
    if shape == "fork":
        pivots = (p + q - r).reshape(2, -1)
    else:
        minor = -(-p * q // ONE) - ONE
        definite = ((p > 0) & (minor > 0)).all(0)
        sums, minor = (p + q)[:, definite], minor[:, definite]
        # A triangle is positive in one of A and −A, and negative in the other.
        twist = np.array([[2 * ONE], [-2 * ONE]])
        pivots = np.hstack([r - (sums + t) * ONE // minor for t in (twist, -twist)])
    pairs = np.minimum(ONE**2 // pivots[:, (pivots > 0).all(0)], 3 * ONE)
    vertices = x.vertices + y.vertices + (1 if shape == "fork" else 3)
    return Branch(vertices, x.free_places + y.free_places, thinned(pairs))


def grown(recipe: Recipe, r: int = BOUND) -> Branch:
    branches = [Branch(0, 1, np.zeros((2, 1), np.int64))]
    for shape, i, j, doublings in recipe:
        branch = joined(shape, branches[i], branches[j], r)
        for _ in range(doublings):
            branch = joined("fork", branch, branch, r)
        branches.append(branch)
    return branches[-1]


def is_refuted(seed: Branch, copies: int, r: int = BOUND) -> bool:
    """Whether every signing is proved to have a spectral radius of at least r ≤ 3, if forks join
    these copies of the seed as evenly as they can, and the last has three arms."""

    @cache
    def least_sum(count: int) -> int:
        if count == 1:
            return int(seed.pairs.sum(0).min(initial=2 * r))
        pivots = 2 * r - least_sum(count // 2) - least_sum(count - count // 2)
        return 4 * ONE**2 // pivots if pivots > 0 else 2 * r

    return sum(least_sum((copies + k) // 3) for k in range(3)) >= 2 * r


def cubic_order(seed: Branch, copies: int) -> int:
    """A new vertex fills three free places. A subdivided K_4 fills one, and K_4 less an edge two."""
    triples, rest = divmod(copies * seed.free_places, 3)
    return copies * (seed.vertices + 1) - 2 + triples + (0, 5, 4)[rest]


def main() -> int:
    xu, smaller = grown(XU), grown(SMALLER)
    low = grown([("fork", 0, 0, 30), *XU[1:]])
    tree = grown([("fork", i, j, doublings) for _, i, j, doublings in SMALLER])
    wrong = 0
    for name, seed, copies, expected in [
        ("Xu's graph", xu, 3 * 2**61, True),
        ("The smaller graph", smaller, COPIES, True),
        ("Control: Xu's with half the seeds", xu, 3 * 2**60, False),
        ("Control: Xu's with trees of height 30", low, 3 * 2**61, False),
        ("Control: the smaller with half the seeds", smaller, COPIES // 2, False),
        ("Control: the smaller with no triangle", tree, COPIES, False),
    ]:
        refuted = is_refuted(seed, copies)
        verdict = "no signing is Ramanujan" if refuted else "nothing is proved"
        print(f"{name}, on {cubic_order(seed, copies)} vertices: {verdict}.")
        wrong += refuted != expected
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
