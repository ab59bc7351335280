"""The frustration index beside SciPy's milp, its bounds, and its distribution."""

import random
import sys
from pathlib import Path

from harness import HERE, Bench

# Each has a family and the share of its edges that is negative. The first three are quick.
BESIDE_MILP = [
    ("regular:n=120,d=3", 0.5),
    ("grid:a=10,b=10", 0.5),
    ("complete:n=14", 0.5),
    ("regular:n=180,d=3", 0.5),
    ("regular:n=80,d=4", 0.5),
    ("grid:a=16,b=60", 0.5),
    ("complete:n=20", 0.5),
    ("complete:n=36", 0.5),
    ("gnm:n=300,m=900", 0.1),
]
ALONE = ["grid:a=100,b=100", "complete:n=56"]
BOUNDED = [("gnm:n=20000,m=100000", 0.5), ("gnm:n=20000,m=100000", 0.05)]
# With the largest index, where it is published (OEIS A005311).
DISTRIBUTIONS = [
    ("regular:n=58,d=3", None),
    ("gnm:n=16,m=45", None),
    ("complete-bipartite:a=7,b=7", "16"),
]
MILP_SECONDS = 60


def run(bench: Bench) -> None:
    for family, share in BESIDE_MILP[:3] if bench.quick else BESIDE_MILP:
        beside_milp(bench, family, share)
    if bench.quick:
        return
    for family in ALONE:
        timing = bench.signings("frustration", signed(bench, family, 0.5))
        bench.at_most(family, timing.wall, 30)
        bench.check(f"{family}: proved", timing.rows[0]["optimal"], "true")
    for family, share in BOUNDED:
        timing = bench.signings("frustration", signed(bench, family, share))
        low, high = (int(timing.rows[0][f"frustration_{e}"]) for e in ("low", "high"))
        bench.at_most(f"{family}, {share:.0%} negative: bounds", timing.wall, 10)
        bench.note(f"{family}, {share:.0%} negative: lower over upper", low / high)
    for family, largest in DISTRIBUTIONS:
        timing = bench.signings("distribution", "frustration", "--family", family)
        bench.at_most(f"{family}: distribution", timing.wall, 60)
        if largest:
            bench.check(f"{family}: largest index", timing.rows[-1]["value"], largest)


def signed(bench: Bench, family: str, share: float) -> Path:
    """An edge list with random signs, switched and renumbered at random."""
    whole = bench.scratch / "all-edges.edges"
    listing = ("enumerate", "--family", family, "--limit", 1, "--columns", "n")
    timing = bench.signings(*listing, "--output", whole, "--output-format", "edges")
    rng, n = random.Random(1), int(timing.rows[0]["n"])
    names, sides = rng.sample(range(n), n), rng.choices((1, -1), k=n)
    lines = []
    for words in map(str.split, whole.read_text().splitlines()):
        if len(words) > 1 and words[0].isdigit():
            u, v = int(words[0]), int(words[1])
            sign = sides[u] * sides[v] * (-1 if rng.random() < share else 1)
            lines.append(f"{names[u]} {names[v]} {sign}\n")
    whole.unlink()
    path = bench.scratch / "signed.edges"
    path.write_text("".join(lines))
    return path


def beside_milp(bench: Bench, family: str, share: float) -> None:
    """Our time includes starting and reading, and that of milp does not."""
    graph, label = signed(bench, family, share), f"{family}, {share:.0%} negative"
    ours = bench.signings("frustration", graph, repeat_for=0.2)
    peer = bench.time(
        sys.executable, HERE / "peers/xor_program.py", graph, MILP_SECONDS
    )
    seconds, low, high = map(float, peer.output.split())
    index, stopped = int(ours.rows[0]["frustration_high"]), ", stopped" * (low < high)
    bench.at_most(label, ours.wall, 30)
    bench.at_least(f"{label}: faster than milp{stopped}", seconds / ours.wall, 10)
    found = (ours.rows[0]["optimal"], low <= index <= high)
    bench.check(f"{label}: proved, and agrees", found, ("true", True))
