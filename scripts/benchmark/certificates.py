"""Certificates of minima: their cost beside the search, their size, and the time to check them."""

import sys

from harness import ROOT, Bench

# A family, and the most kilobytes or seconds of checking that it should take.
CASES = [("circulant:n=30,jumps=[1,2]", 100, None), ("regular:n=50,d=3", None, 60)]


def run(bench: Bench) -> None:
    file = bench.scratch / "certificate.jsonl.gz"
    for family, kilobytes, seconds in CASES:
        command = ("minimize", "--family", family)
        search = bench.signings(*command, repeat_for=0.2)
        written = bench.signings(*command, "--certificate", file, repeat_for=0.2)
        bench.at_most(f"{family}: over the search", written.wall / search.wall, 20, "x")
        checked = bench.time(
            sys.executable, ROOT / "scripts/check_certificate.py", file
        )
        figures = [
            ("size", file.stat().st_size / 1e3, kilobytes, "kB"),
            ("checking", checked.wall, seconds, "s"),
        ]
        for name, value, target, unit in figures:
            if target is None:
                bench.note(f"{family}: {name}", value, unit)
            else:
                bench.at_most(f"{family}: {name}", value, target, unit)
