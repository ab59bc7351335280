"""Proved sampling, per sample, against one library call for each sample."""

import random
from pathlib import Path

from harness import GRAPHS, Bench, Timing, ramanujan_peers

LARGE = GRAPHS / "bipartite3-1000.s6"

# For each property: its peer, its target on the large graph, and the samples that fill a second.
CASES = {
    "ramanujan": ("dpotrf", 8, 10_000),
    "invertible": ("flint", 2_000, 50_000),
}

SMALL = ["regular:n=28,d=4", "regular:n=40,d=7", "regular-bipartite:n=60,d=3"]


def run(bench: Bench) -> None:
    at_1000 = {prop: against_peer(bench, LARGE.name, LARGE, prop) for prop in CASES}
    for name in ("bipartite3-60.g6", "regular4-28.g6"):
        seconds = sample(bench, GRAPHS / name, "invertible", 1_000_000).wall / 1e6
        ratio = bench.peer("bareiss", GRAPHS / name, seconds=0.2).seconds / seconds
        bench.note(f"{name} invertible: per sample", seconds * 1e9, "ns")
        bench.note(f"{name} invertible: against bareiss", ratio, "x")
    for family in SMALL:
        small(bench, family)
    if bench.quick:
        return
    for prop in CASES:
        against_peer(bench, "another of its kind", cubic(bench, 1_000), prop)
    larger = cubic(bench, 10_000)
    for prop, samples in (("ramanujan", 12), ("invertible", 200)):
        seconds = measure(bench, f"10,000 vertices {prop}", larger, prop, samples)
        bench.note(
            f"10,000 vertices {prop}: against 1,000", seconds / at_1000[prop], "x"
        )
    mostly_singular(bench)


def small(bench: Bench, family: str, samples: int = 500_000) -> None:
    """Times all in turn, six times, and keeps the best of each."""
    graph = bench.generate(f"{family},connected=true", 2)
    ours, theirs = 1.0, dict.fromkeys(ramanujan_peers(), 1.0)
    for _ in range(6):
        timing = sample(bench, graph, "ramanujan", samples)
        ours = min(ours, timing.wall / samples)
        rates = {peer: bench.peer(peer, graph, timing.wall) for peer in theirs}
        theirs = {peer: min(theirs[peer], rates[peer].seconds) for peer in theirs}
    bench.note(f"{family} ramanujan: per sample", ours * 1e9, "ns")
    for peer, rate in rates.items():
        bench.note(f"{family} ramanujan: {peer}", theirs[peer] * 1e9, "ns")
        gap = abs(rate.hits / rate.calls - float(timing.rows[0]["fraction"]))
        bench.check(f"{family} ramanujan: {peer}'s fraction", gap < 0.02, True)
    ratio = min(theirs.values()) / ours
    bench.at_least(f"{family} ramanujan: against the fastest", ratio, 2)


def cubic(bench: Bench, order: int) -> Path:
    return bench.generate(f"regular-bipartite:n={order},d=3")


def sample(bench: Bench, graph: Path, prop: str, samples: int, *flags: str) -> Timing:
    return bench.signings(
        "sample", graph, "--property", prop, "--samples", samples, *flags
    )


def measure(
    bench: Bench, label: str, graph: Path, prop: str, samples: int, *flags: str
) -> float:
    """Reports time and memory, and returns seconds per sample, start-up included."""
    timing = sample(bench, graph, prop, samples, *flags)
    bench.note(f"{label}: per sample", timing.wall / samples * 1e3, "ms")
    bench.note(f"{label}: peak memory", timing.megabytes, "MB")
    return timing.wall / samples


def against_peer(bench: Bench, name: str, graph: Path, prop: str) -> float:
    """Times both sides twice in turn, keeps the better of each, and returns ours."""
    peer, target, samples = CASES[prop]
    rounds = [
        (sample(bench, graph, prop, samples), bench.peer(peer, graph)) for _ in range(2)
    ]
    ours = min(timing.wall for timing, _ in rounds) / samples
    theirs = min(rate.seconds for _, rate in rounds)
    row = rounds[0][0].rows[0]
    label = f"{name} {prop}"
    bench.note(f"{label}: per sample", ours * 1e6, "us")
    bench.note(f"{label}: {peer}", theirs * 1e6, "us")
    bench.at_least(f"{label}: against {peer}", theirs / ours, target)
    bench.check(f"{label}: certified", row["certified"], "true")
    if (graph, prop) == (LARGE, "ramanujan"):
        # Four standard deviations of the difference from the LAPACK run in graphs/README.md.
        is_near = abs(float(row["fraction"]) - 26_616 / 30_000) < 0.015
        bench.check(f"{label}: fraction near LAPACK's", is_near, True)
    return ours


def mostly_singular(bench: Bench) -> None:
    """Both graphs have perfect matchings, so no verdict comes from structure alone."""
    squares = bench.generate("c4-union:k=2500")
    for name, graph in (("twins", with_twins(bench)), ("4-cycles", squares)):
        timing = sample(bench, graph, "singular", 100)
        label = f"10,000 vertices with {name}, singular"
        bench.note(f"{label}: fraction", float(timing.rows[0]["fraction"]))
        bench.note(f"{label}: per sample", timing.wall / 100 * 1e3, "ms")


def with_twins(bench: Bench, side: int = 5_000, pairs: int = 20) -> Path:
    """Three random matchings, and pairs of equal rows that each cancel in 1 of 4 signings."""
    chance = random.Random(1)
    matchings = [chance.sample(range(side), side) for _ in range(3)]
    rows = [{matching[row] for matching in matchings} for row in range(side)]
    for row in range(0, 2 * pairs, 2):
        shared = {matchings[0][row], matchings[0][row + 1], matchings[1][row]}
        rows[row] = rows[row + 1] = shared
    lines = [f"{side + v + 1} {u + 1}\n" for u, row in enumerate(rows) for v in row]
    path = bench.scratch / "twins.mtx"
    header = "%%MatrixMarket matrix coordinate pattern symmetric"
    path.write_text(f"{header}\n{2 * side} {2 * side} {len(lines)}\n{''.join(lines)}")
    return path
