"""Ramanujan samples by --lanczos, against the faster of CHOLMOD and SciPy's eigsh."""

import sys

from harness import HERE, Bench

# A family, our samples, those of eigsh, and whether CHOLMOD's factor is within reach.
CASES = [
    ("regular-bipartite:n=10000,d=3", 400, 10, True),
    ("regular:n=10000,d=4", 200, 10, True),
    ("regular-bipartite:n=100000,d=3", 32, 2, False),
]
LONG_CASES = [("regular-bipartite:n=1000000,d=3", 4, 0, False)]


def run(bench: Bench) -> None:
    for family, samples, calls, factors in CASES + ([] if bench.quick else LONG_CASES):
        graph = bench.generate(family)
        asked = ("--property", "ramanujan", "--samples", samples, "--lanczos")
        timing = bench.signings("sample", graph, *asked)
        ours = timing.wall / samples
        bench.note(f"{family}: per sample", ours * 1e3, "ms")
        bench.at_most(f"{family}: peak memory", timing.megabytes, 500, "MB")
        bench.check(f"{family}: undecided", timing.rows[0]["undecided"], "0")
        if not calls:
            continue
        output = bench.time(
            sys.executable, HERE / "peers/eigsh.py", graph, calls
        ).output
        peers = {"eigsh": float(output.split()[2]) / calls}
        if factors:
            peers["CHOLMOD"] = bench.peer("cholmod", graph, seconds=1).seconds
        for name, seconds in peers.items():
            bench.note(f"{family}: {name}", seconds * 1e3, "ms")
        bench.at_least(f"{family}: against the faster", min(peers.values()) / ours, 30)
