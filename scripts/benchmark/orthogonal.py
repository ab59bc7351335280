"""Signings with orthogonal rows in renumbered products, and the least radius of a long circulant."""

import random
from pathlib import Path

from harness import Bench

# The sides of a complete bipartite graph, and the dimension of the cube that multiplies it.
PRODUCTS = [(1, 8), (1, 11), (4, 4), (4, 8), (8, 4)]


def run(bench: Bench) -> None:
    for side, dimension in PRODUCTS:
        graph, label = (
            product(bench, side, dimension),
            f"K_{side},{side} with the {dimension}-cube",
        )
        found = bench.signings(
            "find", "radius", "--bound", f"sqrt({side + dimension})", graph
        )
        bench.at_most(f"{label}: find", found.wall, 5)
        bench.check(f"{label}: answer", found.rows[0]["answer"], "yes")
        best = bench.signings("minimize", graph)
        bench.at_most(f"{label}: minimize", best.wall, 5)
        bench.check(f"{label}: proved", best.rows[0]["optimal"], "true")
    best = bench.signings("minimize", "--family", "circulant:n=128,jumps=[1,2]")
    proved = ", proved" * (best.rows[0]["optimal"] == "true")
    bench.note(f"C_128(1,2): minimize{proved}", best.wall, "s")
    bench.at_most("C_128(1,2): value", float(best.rows[0]["value_high"]), 2.8, "")


def product(bench: Bench, side: int, dimension: int) -> Path:
    order, size = 2 * side, 1 << dimension
    names = random.Random(1).sample(range(order * size), order * size)
    edges = [
        (order * w + u, order * w + side + v)
        for w in range(size)
        for u in range(side)
        for v in range(side)
    ]
    edges += [
        (order * w + u, order * (w | 1 << bit) + u)
        for w in range(size)
        for u in range(order)
        for bit in range(dimension)
        if not w >> bit & 1
    ]
    path = bench.scratch / "product.edges"
    path.write_text(
        "".join(f"{u} {v}\n" for u, v in sorted((names[u], names[v]) for u, v in edges))
    )
    return path
