"""Determinants and ranks of sparse graphs with odd cycles, and counts that are mostly set-up."""

from harness import Bench, Timing
from kernels import compare, in_parallel

INVERTIBLE = ("count", "--property", "invertible")


def run(bench: Bench) -> None:
    growth(bench)
    ranks(bench)
    for seed in (1, 2, 3):
        name = f"regular:n=24,d=4 seed {seed}"
        graph = bench.generate("regular:n=24,d=4", seed)
        in_parallel(bench, name, graph, compare(bench, name, graph, "invertible"))


def counted(bench: Bench, family: str, seed: int) -> Timing:
    """The first graph from this seed on that parity does not settle at once."""
    while True:
        timing = bench.signings(*INVERTIBLE, bench.generate(family, seed))
        if timing.rows[0]["count"] != timing.rows[0]["total"]:
            return timing
        seed += 1


def growth(bench: Bench) -> None:
    """A cubic graph has as many classes as a 4-regular one of half its order."""
    cases = [(48, 1), (56, 1)] + ([] if bench.quick else [(64, 15), (64, 17), (68, 1)])
    for order, seed in cases:
        cubic = counted(bench, f"regular:n={order},d=3", seed)
        quartic = counted(bench, f"regular:n={order // 2},d=4", seed)
        label = f"cubic, {order} vertices, seed {seed}"
        bench.note(
            f"{label}: per class", cubic.wall / 2 ** (order // 2 + 1) * 1e9, "ns"
        )
        bench.note(f"{label}: peak memory", cubic.megabytes, "MB")
        bench.at_most(f"{label}: against 4-regular", cubic.wall / quartic.wall, 4, "x")


def ranks(bench: Bench) -> None:
    families = ["regular:n=24,d=4", "regular:n=44,d=3", "regular-bipartite:n=24,d=4"]
    cases = [(family, seed) for family in families for seed in (1, 2)]
    for family, seed in [*cases, ("grid:a=6,b=6", 1)]:
        graph = bench.generate(family, seed)
        rank, determinant = (
            bench.signings("distribution", statistic, graph, repeat_for=0.3).wall
            for statistic in ("rank", "determinant")
        )
        label = f"{family} seed {seed}: rank against determinant"
        bench.at_most(label, rank / determinant, 4, "x")
