"""The Python package, against a loop of numpy.linalg.eigvalsh over switching classes.

It needs `pip install . networkx numpy` in the environment that runs the benchmark.
"""

import importlib.util
import json
import sys

from harness import HERE, Bench, BenchmarkError


def run(bench: Bench) -> None:
    if not all(map(importlib.util.find_spec, ["signings", "networkx", "numpy"])):
        raise BenchmarkError("this section needs `pip install . networkx numpy`")
    flags = ["--quick"] if bench.quick else []
    timing = bench.time(sys.executable, HERE / "peers/eigvalsh.py", *flags)
    found = json.loads(timing.output)
    for name, case in found["counts"].items():
        bench.check(f"{name}: Ramanujan signings", case["ours"], case["theirs"])
        bench.note(f"{name}: our call", 1e3 * case["call"], "ms")
        bench.note(f"{name}: against the loop", case["loop"] / case["call"], "x")
        bench.note(
            f"{name}: against one stacked call", case["stack"] / case["call"], "x"
        )
    for form, seconds in found["overheads"].items():
        label = f"the Petersen graph as {form}: a call beyond its count"
        bench.at_most(label, 1e6 * seconds, 100, "µs")
