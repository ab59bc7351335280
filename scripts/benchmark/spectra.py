"""Spectra and inertias of all classes, against FLINT and NumPy's eigvalsh."""

import sys

from harness import HERE, Bench


def run(bench: Bench) -> None:
    for family in ("regular:n=30,d=3", "regular:n=15,d=4"):
        for seed in (1,) if bench.quick else (1, 2):
            graph = bench.generate(f"{family},connected=true", seed)
            peer = bench.time(sys.executable, HERE / "peers/charpoly.py", graph)
            flint, eigvalsh = map(float, peer.output.split())
            for command, seconds, target in (
                ("distribution spectrum", flint, 30),
                ("distribution inertia", eigvalsh, 300),
                ("enumerate --spectrum", flint + eigvalsh, 3),
            ):
                timing = bench.signings(*command.split(), graph, repeat_for=1.5)
                ours, label = timing.wall / 2**16, f"{family} seed {seed}, {command}"
                bench.note(f"{label}: per class", ours * 1e6, "us")
                bench.at_least(f"{label}: against its peer", seconds / ours, target)
    timing = bench.signings("distribution", "spectrum", "--family", "complete:n=11")
    bench.at_most(f"K_11: {len(timing.rows):,} spectra", timing.wall, 10)
    bench.check("K_11: signings", sum(int(row["count"]) for row in timing.rows), 2**55)
