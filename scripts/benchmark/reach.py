"""Reach: counts by symmetry, growth with size, and many small graphs."""

import csv

from harness import ROOT, Bench, Timing

SINGULAR = ("--property", "singular", "--diagonal", "signed")
RAMANUJAN = ("--property", "ramanujan")

# A statistic, a family, its order, and the most seconds.
DISTRIBUTIONS = [
    ("rank", "complete-bipartite:a=8,b=8", 16, 60),
    ("determinant", "complete-bipartite:a=9,b=9", 18, 600),
    ("determinant", "all-ones:n=11", 11, 600),
]

# The counts after the records. Each is estimated from one shard in so many.
NEXT_TERMS = {
    "K_{11,11}": ("singular", 'family = "complete-bipartite"\na = 11\nb = 11', 25_000),
    "all-ones, n = 13": ("singular", 'family = "all-ones"\nn = 13', 25_000),
    "K_14": ("ramanujan", 'family = "complete"\nn = 14', 25_000),
    "K_{10,10}": ("ramanujan", 'family = "complete-bipartite"\na = 10\nb = 10', 2_000),
}


def run(bench: Bench) -> None:
    sign_matrices(bench)
    symmetric_matrices(bench)
    for family in ("complete-bipartite:a=8,b=8", "complete:n=11"):
        show(bench, f"{family} ramanujan", count(bench, family, *RAMANUJAN))
    distributions(bench)
    growth(bench)
    small_graphs(bench)
    if not bench.quick:
        next_terms(bench)


def count(bench: Bench, family: str, *flags: str) -> Timing:
    return bench.signings("count", "--family", family, *flags, threads=None)


def show(bench: Bench, label: str, timing: Timing) -> None:
    bench.note(f"{label} = {timing.rows[0]['count']}", timing.wall, "s")
    bench.at_most("  peak memory", timing.megabytes, 500, "MB")


def sign_matrices(bench: Bench) -> None:
    with (ROOT / "tests/data/published.csv").open(newline="") as table:
        published = {row["family"]: row["count"] for row in csv.DictReader(table)}
    for n, seconds in ((7, 10), (8, 10), (9, 600)):
        family = f"complete-bipartite:a={n},b={n}"
        timing = count(bench, family, *SINGULAR)
        bench.check(f"{family}: count", timing.rows[0]["count"], published[family])
        bench.at_most(f"{family} singular", timing.wall, seconds)
        bench.at_most("  peak memory", timing.megabytes, 500, "MB")


def symmetric_matrices(bench: Bench) -> None:
    for n in range(8, 11 if bench.quick else 12):
        family = f"all-ones:n={n}"
        timing = count(bench, family, *SINGULAR)
        show(bench, f"{family} singular", timing)
        if n <= 9:
            plain = count(bench, family, *SINGULAR, "--engine", "no-symmetry")
            bench.check(f"{family}: without symmetry", plain.output, timing.output)
            bench.note("  without symmetry", plain.wall, "s")


def distributions(bench: Bench) -> None:
    """On one thread. The singular signings must be those that `count` finds."""
    for statistic, family, order, seconds in DISTRIBUTIONS[
        : 2 if bench.quick else None
    ]:
        timing = bench.signings("distribution", statistic, "--family", family)
        bench.at_most(f"{family}: distribution {statistic}", timing.wall, seconds)
        counts = {int(row["value"]): int(row["count"]) for row in timing.rows}
        singular = (
            counts[0]
            if statistic == "determinant"
            else sum(counts.values()) - counts[order]
        )
        expected = int(count(bench, family, *SINGULAR).rows[0]["count"])
        bench.check(f"{family}: singular", singular, expected)


def growth(bench: Bench) -> None:
    """The time for 16 times the classes, and for ten times the graphs."""
    for prop in ("invertible", "ramanujan"):
        small, large = (
            bench.signings("count", bench.generate(family), "--property", prop)
            for family in (f"regular-bipartite:n={n},d=4" for n in (26, 30))
        )
        bench.note(
            f"{prop}: time at 16 times the classes", large.wall / small.wall, "x"
        )
    family = ("--family", "gnp:n=8,p=0.5", "--property", "invertible")
    few, many = (
        bench.signings("count", *family, "--instances", graphs)
        for graphs in (5_000, 50_000)
    )
    bench.note("time at ten times the graphs", many.wall / few.wall, "x")
    bench.at_most(
        "memory at ten times the graphs", many.megabytes / few.megabytes, 1.5, "x"
    )


def small_graphs(bench: Bench) -> None:
    graphs = bench.geng("9")
    timing = bench.signings("count", graphs, "--property", "invertible", threads=None)
    bench.check("graphs on 9 vertices", len(timing.rows), 274_668)
    bench.at_most("all graphs on 9 vertices, invertible", timing.wall, 60)
    bench.at_most("  peak memory", timing.megabytes, 500, "MB")

    config = bench.scratch / "nine.toml"
    config.write_text(
        f'properties = "invertible"\n[[graphs]]\nfile = "{graphs.name}"\n'
    )
    planning = bench.signings("run", config, "--dry-run", threads=None).user
    bench.at_most(
        "  reading and planning, over the rest",
        planning / (timing.user - planning),
        1,
        "x",
    )


def next_terms(bench: Bench) -> None:
    """Every shard pays for the same start, so two of different sizes separate the costs."""
    for name, (prop, block, shards) in NEXT_TERMS.items():
        config = bench.scratch / "next.toml"
        head = f'properties = "{prop}"\nmethod = "exact"\ndiagonal = "signed"'
        config.write_text(f"{head}\n[[graphs]]\n{block}\n")
        seconds = []
        for count in (shards, 4 * shards):
            out = bench.scratch / "next"
            flags = ("--shard", f"1/{count}", "--out", out, "--force")
            seconds.append(bench.signings("run", config, *flags, threads=None).user)
        whole = (seconds[0] - seconds[1]) * shards * 4 / 3
        bench.note(f"{name}, {prop}", whole / 3600, "core-hours")
