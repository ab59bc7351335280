"""Exact counts, per switching class, against one library call for each class."""

import csv
import math
from pathlib import Path

from harness import GRAPHS, Bench, PeerRate, Timing, ramanujan_peers

# For each property: its peers, of which the fastest counts, and the target.
PEERS = {"invertible": ["flint", "bareiss"], "ramanujan": ramanujan_peers()}
TARGETS = {"invertible": 10_000, "ramanujan": 1_000}

# Fresh graphs of the same kinds as the stored ones, with the properties to time on them.
OTHERS = {
    "regular-bipartite:n=60,d=3": ["invertible", "ramanujan"],
    "regular-bipartite:n=30,d=4": ["invertible", "ramanujan"],
    "regular:n=28,d=4": ["invertible", "ramanujan"],
    "gnm:n=14,m=43": ["invertible"],
}


def run(bench: Bench) -> None:
    peak = 0.0
    with (GRAPHS / "benchmark-counts.csv").open(newline="") as table:
        for known in csv.DictReader(table):
            name = known["file"]
            for prop in PEERS:
                if expected := known[f"{prop}_classes"]:
                    timing = compare(bench, name, GRAPHS / name, prop)
                    row = timing.rows[0]
                    found = int(row["count"]) * int(known["classes"])
                    right = int(expected) * int(row["total"])
                    bench.check(f"{name} {prop}: count", found, right)
                    shared = in_parallel(bench, name, GRAPHS / name, timing)
                    peak = max(peak, timing.megabytes, shared)
    for family, properties in ({} if bench.quick else OTHERS).items():
        for seed in (1, 2):
            graph = bench.generate(f"{family},connected=true", seed)
            for prop in properties:
                timing = compare(bench, f"{family} seed {seed}", graph, prop)
                peak = max(peak, timing.megabytes)
    bench.at_most("peak memory", peak, 500, "MB")


def count(bench: Bench, graph: Path, prop: str, threads: int) -> Timing:
    arguments = ("count", graph, "--property", prop)
    return bench.signings(*arguments, threads=threads, repeat_for=1.5)


def compare(bench: Bench, name: str, graph: Path, prop: str) -> Timing:
    """Times a whole count of a connected graph, start-up and planning included."""
    timing = count(bench, graph, prop, threads=1)
    row = timing.rows[0]
    seconds = timing.wall / 2 ** (int(row["m"]) - int(row["n"]) + 1)
    rates = {peer: bench.peer(peer, graph, seconds=0.3) for peer in PEERS[prop]}
    best = min(rates, key=lambda peer: rates[peer].seconds)
    label = f"{name} {prop}"
    bench.note(f"{label}: per class", seconds * 1e9, "ns")
    for peer, rate in rates.items():
        bench.note(f"{label}: {peer}", rate.seconds * 1e9, "ns")
        if not agrees(rate, float(row["fraction"])):
            found = rate.hits / rate.calls
            bench.check(f"{label}: {peer}'s fraction", found, row["fraction"])
    bench.at_least(
        f"{label}: against {best}", rates[best].seconds / seconds, TARGETS[prop]
    )
    return timing


def agrees(rate: PeerRate, fraction: float) -> bool:
    """Whether the peer's hits lie within six standard deviations of the exact fraction."""
    mean = rate.calls * fraction
    return abs(rate.hits - mean) <= 6 * math.sqrt(mean * (1 - fraction)) + 1


def in_parallel(bench: Bench, name: str, graph: Path, alone: Timing) -> float:
    """Repeats a count on two threads, and returns its peak memory."""
    prop = alone.rows[0]["property"]
    shared = count(bench, graph, prop, threads=2)
    bench.check(
        f"{name} {prop}: same table on two threads", shared.output, alone.output
    )
    bench.at_least(
        f"{name} {prop}: two threads against one", alone.wall / shared.wall, 1.8
    )
    return shared.megabytes
