"""Proved Ramanujan samples of large sparse graphs, against CHOLMOD."""

from harness import Bench

# A family, the least ratio, and the samples that take about a second or the fewest that are fair.
CASES = [
    ("regular-bipartite:n=1000,d=3", 10, 8000),
    ("regular:n=1000,d=3", 10, 4000),
    ("regular:n=1000,d=7", 10, 600),
    ("regular:n=2000,d=3", 3, 800),
    ("regular:n=2000,d=7", 3, 120),
    ("regular:n=2400,d=5", 3, 120),
    ("regular:n=5000,d=3", 3, 120),
    ("regular-bipartite:n=8000,d=4", 3, 24),
    ("regular-bipartite:n=12000,d=3", 3, 32),
]
LONG_CASES = [
    ("regular:n=20000,d=3", 3, 16),
    ("regular-bipartite:n=20000,d=7", 3, 8),
]

# Setting a graph up may cost so many samples.
SET_UP = 5


def run(bench: Bench) -> None:
    tiny = ("sample", "--family", "petersen", "--samples", 1)
    idle = bench.signings(*tiny, "--property", "ramanujan", repeat_for=0.2).wall
    for family, target, samples in CASES + ([] if bench.quick else LONG_CASES):
        graph = bench.generate(family, seed=2)
        command = ("sample", graph, "--property", "ramanujan", "--samples")
        first = bench.signings(*command, 1, repeat_for=0.2)
        timing = bench.signings(*command, samples + 1, repeat_for=1.5)
        ours = (timing.wall - first.wall) / samples
        peer = bench.peer("cholmod", graph, seconds=min(10, 1.5 * timing.wall))
        bench.note(f"{family}: per sample", ours * 1e3, "ms")
        bench.note(f"{family}: CHOLMOD", peer.seconds * 1e3, "ms")
        bench.at_least(f"{family}: against CHOLMOD", peer.seconds / ours, target)
        set_up = max(0, (first.wall - idle) / ours - 1)
        bench.at_most(f"{family}: set-up", set_up, SET_UP, "samples")
        bench.note(f"{family}: peak memory", timing.megabytes, "MB")
        row = timing.rows[0]
        bench.check(f"{family}: certified", row["certified"], "true")
        # Both fractions are sampled, so they may differ by four standard deviations.
        spread = 2 * (1 / samples + 1 / peer.calls) ** 0.5
        if abs(peer.hits / peer.calls - float(row["fraction"])) > spread:
            found = peer.hits / peer.calls
            bench.check(f"{family}: CHOLMOD's fraction", found, row["fraction"])
