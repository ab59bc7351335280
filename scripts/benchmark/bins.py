"""Twenty bins of an extreme eigenvalue, exact and sampled, against one count or estimate."""

from pathlib import Path

from harness import GRAPHS, Argument, Bench

TARGET = 3

# For each degree, nineteen edges across the values, one of which is the Ramanujan bound.
EDGES = {
    3: [f"{2.60 + 0.02 * k:.2f}" for k in range(18)],
    4: [f"{2.90 + 0.05 * k:.2f}" for k in range(18)],
}

COUNTED = {
    "regular:n=30,d=3": 3,
    "regular:n=20,d=4": 4,
    "regular:n=48,d=3": 3,
    "regular:n=26,d=4": 4,
}
STORED = {"bipartite3-60.g6": 3, "regular4-28.g6": 4}

# The number of samples of each cubic family. Their bins are the default ones.
SAMPLED = {
    "regular:n=30,d=3": 1_000_000,
    "regular:n=100,d=3": 100_000,
    "regular:n=1000,d=3": 4_000,
    "regular-bipartite:n=1000,d=3": 4_000,
}


def run(bench: Bench) -> None:
    for family, degree in COUNTED.items():
        counted(bench, family, bench.generate(f"{family},connected=true"), degree)
    for name, degree in ({} if bench.quick else STORED).items():
        counted(bench, name, GRAPHS / name, degree)
    for family, samples in SAMPLED.items():
        graph = bench.generate(f"{family},connected=true")
        label = f"{family}, {samples:,} samples"
        compare(bench, label, 3, ["sample", graph, "--samples", samples], [])


def counted(bench: Bench, label: str, graph: Path, degree: int) -> None:
    bound = 2 * (degree - 1) ** 0.5
    edges = EDGES[degree].copy()
    edges.insert(sum(float(edge) < bound for edge in edges), ramanujan(degree))
    compare(bench, label, degree, ["count", graph], ["--bins", f"[{','.join(edges)}]"])


def ramanujan(degree: int) -> str:
    return f"2*sqrt({degree - 1})"


def compare(
    bench: Bench, label: str, degree: int, single: list[Argument], bins: list[Argument]
) -> None:
    """Times a command for `ramanujan` and the distribution of the radius on the same input."""
    one = bench.signings(*single, "--property", "ramanujan", repeat_for=0.5)
    many = bench.signings("distribution", "radius", *single[1:], *bins, repeat_for=0.5)
    last = [row["high"] for row in many.rows].index(ramanujan(degree))
    within = sum(int(row["count"]) for row in many.rows[: last + 1])
    bench.check(f"{label}: within the bound", within, int(one.rows[0]["count"]))
    ratio = many.wall / one.wall
    bench.at_most(f"{label}: {len(many.rows)} bins against one", ratio, TARGET, "x")
