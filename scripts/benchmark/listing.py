"""Classes up to switching and isomorphism, against nauty's canonical form of each 2-lift."""

import random
import shutil
from pathlib import Path

from harness import Bench, BenchmarkError, Timing

# A family, and its classes by Burnside's lemma or from OEIS A002854.
SYMMETRIC = {
    "hypercube:d=4": 560,
    "circulant:n=20,jumps=[1,4]": None,
    "generalized-petersen:n=24,k=5": None,
    "complete-bipartite:a=6,b=6": None,
    "complete:n=9": 2038,
    "complete:n=10": 33120,
}
# Connected signed graphs of each order (Stanić), and the seconds allowed.
CONNECTED = {7: (42065, 5), 8: (4880753, 120)}
LIFTS = 1000
# Dense nauty, sparse nauty and Traces.
MODES = ("-q", "-qS", "-qt")


def run(bench: Bench) -> None:
    for family, known in SYMMETRIC.items():
        against_labelg(bench, family, known)
    for order, (known, seconds) in CONNECTED.items():
        if order == 7 or not bench.quick:
            graphs = bench.scratch / f"connected-{order}.g6"
            graphs.write_text(bench.time(nauty("geng"), "-cq", order).output)
            timing = lines(bench, graphs)
            label = f"connected graphs of order {order}, one thread"
            bench.check(f"{label}: classes", int(timing.output) - 1, known)
            bench.at_most(f"{label}: time", timing.wall, seconds)
            bench.note(f"{label}: peak memory", timing.megabytes, "MB")


def nauty(tool: str) -> str:
    if found := shutil.which(tool) or shutil.which(f"nauty-{tool}"):
        return found
    raise BenchmarkError(f"`{tool}` is missing; the benchmark needs nauty")


def lines(bench: Bench, graphs: Path) -> Timing:
    """Lists the classes of the graphs in a file, and keeps only the number of lines."""
    script = '"$0" enumerate "$1" --up-to isomorphism --threads 1 | wc -l'
    return bench.time("bash", "-o", "pipefail", "-c", script, bench.binary, graphs)


def against_labelg(bench: Bench, family: str, known: int | None) -> None:
    """The peer's time is that of labelg's fastest mode on random classes, times their number."""
    graph = bench.generate(family)
    own = bench.signings("enumerate", graph, "--up-to", "isomorphism", repeat_for=0.5)
    order, edges = decode(graph.read_text().strip())
    rows = own.rows
    total = sum(int(row["signings"]) for row in rows)
    bench.check(f"{family}: sizes add up", total, 2 ** len(edges))
    if known:
        bench.check(f"{family}: classes", len(rows), known)

    step = len(rows) // LIFTS + 1
    listed = [negative_edges(row["negative_edges"]) for row in rows[::step]]
    forms = set(labelg(bench, lifts(bench, order, edges, listed), "-qt").output.split())
    bench.check(f"{family}: labelg tells the rows apart", len(forms), len(listed))

    draw = random.Random(1)
    signings = [{e for e in edges if draw.getrandbits(1)} for _ in range(LIFTS)]
    path = lifts(bench, order, edges, signings)
    each = min(labelg(bench, path, mode).wall for mode in MODES) / LIFTS
    classes = 2 ** (len(edges) - order + 1)
    bench.note(f"{family}: time for {len(rows):,} classes", own.wall, "s")
    bench.at_least(f"{family}: over labelg", each * classes / own.wall, 100)


Edge = tuple[int, int]


def negative_edges(cell: str) -> set[Edge]:
    pairs = (pair.strip("()").split(",") for pair in cell.split())
    return {(int(u), int(v)) for u, v in pairs}


def lifts(
    bench: Bench, order: int, edges: list[Edge], signings: list[set[Edge]]
) -> Path:
    """Vertex v lifts to 2v and 2v + 1. A third vertex marks the fibre by its degree, 2."""
    fibres = [(v, 2 * order + v // 2) for v in range(2 * order)]
    path = bench.scratch / "lifts.g6"
    with path.open("w") as file:
        for negative in signings:
            lifted = [
                (2 * u + sheet, 2 * v + (sheet ^ ((u, v) in negative)))
                for u, v in edges
                for sheet in (0, 1)
            ]
            print(encode(3 * order, lifted + fibres), file=file)
    return path


def labelg(bench: Bench, path: Path, mode: str) -> Timing:
    return bench.time(nauty("labelg"), mode, path)


def decode(graph6: str) -> tuple[int, list[Edge]]:
    """For at most 62 vertices."""
    order = ord(graph6[0]) - 63
    bits = "".join(f"{ord(c) - 63:06b}" for c in graph6[1:])
    pairs = [(u, v) for v in range(order) for u in range(v)]
    return order, [pair for pair, bit in zip(pairs, bits, strict=False) if bit == "1"]


def encode(order: int, edges: list[Edge]) -> str:
    """graph6, for edges whose lesser end comes first."""
    body = [0] * -(-order * (order - 1) // 12)
    for u, v in edges:
        word, bit = divmod(v * (v - 1) // 2 + u, 6)
        body[word] |= 32 >> bit
    head = [order] if order < 63 else [63, order >> 12, order >> 6 & 63, order & 63]
    return "".join(chr(63 + word) for word in head + body)
