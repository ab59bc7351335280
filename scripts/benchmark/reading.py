"""Reading each format, at two sizes ten times apart, and drawing large random graphs."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import ROOT, Bench, Timing, build

RELEASE = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release"
# A prime that scatters the lines, so that no reader finds its edges sorted.
STRIDE = 7_368_787

# For each format: its header, and its line for an edge.
FORMATS: dict[str, tuple[str, Callable[[int, int], str]]] = {
    "edge list": ("", lambda u, v: f"{u} {v}\n"),
    "edge list with names": ("from,to\n", lambda u, v: f"v{u},v{v}\n"),
    "Matrix Market with signs": (
        "%%MatrixMarket matrix coordinate integer symmetric\n{n} {n} {m}\n",
        lambda u, v: f"{u} {v} {u % 2 * 2 - 1}\n",
    ),
    "Pajek": ("*Vertices {n}\n*Edges\n", lambda u, v: f"{u} {v}\n"),
    "DIMACS": ("p edge {n} {m}\n", lambda u, v: f"e {u} {v}\n"),
}
# For the wordy formats, at a tenth of the size: the opening, a node, an edge, the closing.
NETWORKS = {
    "GraphML": (
        "<graphml><graph>\n",
        '<node id="{}"/>\n',
        '<edge source="{}" target="{}"/>\n',
        "</graph></graphml>\n",
    ),
    "GML": ("graph [\n", "node [ id {} ]\n", "edge [ source {} target {} ]\n", "]\n"),
}


def run(bench: Bench) -> None:
    build_reader()
    sizes = (10**5, 10**6) if bench.quick else (10**6, 10**7)
    path = bench.scratch / "reading.txt"
    largest = {}
    for name, (header, line) in FORMATS.items():
        timings = []
        for m in sizes:
            with path.open("w") as file:
                file.write(header.format(n=m // 5, m=m))
                file.writelines(line(u, v) for u, v in circulant(m))
            timings.append(read(bench, name, path, m))
        growth(bench, name, timings)
        largest[name] = timings[-1].wall
    ratio = largest["edge list with names"] / largest["edge list"]
    bench.note("edge list: time with names over time with numbers", ratio, "x")
    for name, (opening, node, edge, closing) in NETWORKS.items():
        timings = []
        for m in (size // 10 for size in sizes):
            with path.open("w") as file:
                file.write(opening)
                file.writelines(node.format(v + 1) for v in range(m // 5))
                file.writelines(edge.format(u, v) for u, v in circulant(m))
                file.write(closing)
            timings.append(read(bench, name, path, m))
        growth(bench, name, timings)
    graphs = [(bench.generate(f"gnm:n={m // 5},m={m}"), m) for m in sizes]
    growth(bench, "sparse6", [read(bench, "sparse6", graph, m) for graph, m in graphs])

    path.write_text("HCpdehw\n" * 10**6)
    timing = bench.time(RELEASE / "examples/read", path)
    bench.note("graph6: 1,000,000 graphs on 9 vertices", timing.wall, "s")
    bench.at_most("graph6: peak memory", timing.megabytes, 20, "MB")

    n = sizes[0]
    for family in f"regular:n={n},d=3", f"regular:n={n},d=7", f"gnp:n={n},p=20/{n}":
        bench.note(family, bench.signings("generate", "--family", family).wall, "s")


def build_reader() -> None:
    """Builds examples/read.rs, which does nothing but read."""
    build(["cargo", "build", "--release", "--locked", "--example", "read"], "Rust")


def circulant(m: int) -> Iterator[tuple[int, int]]:
    """The edges of a 10-regular graph, numbered from 1."""
    n = m // 5
    for index in range(m):
        u, jump = divmod(index * STRIDE % m, 5)
        yield u + 1, (u + 7**jump) % n + 1


def read(bench: Bench, name: str, path: Path, m: int) -> Timing:
    timing = bench.time(RELEASE / "examples/read", path)
    bench.note(f"{name}: {m:,} edges", timing.wall, "s")
    if (found := int(timing.rows[0]["edges"])) != m:
        bench.check(f"{name}: edges", found, m)
    return timing


def growth(bench: Bench, name: str, timings: list[Timing]) -> None:
    small, large = timings
    label = f"{name}: time at ten times the size"
    bench.at_most(label, large.wall / small.wall, 20, "x")
    bench.note(f"{name}: peak memory", large.megabytes, "MB")
