"""Whole commands on many small graphs, against a loop over the classes of each."""

import statistics

from harness import Bench

# A name, the arguments of geng, a property and its peer.
CASES = [
    ("cubic graphs on 18 vertices", "-c -d3 -D3 18", "ramanujan", "dpotrf"),
    ("9 vertices, 16 to 18 edges", "-c 9 16:18", "invertible", "bareiss"),
    ("4-regular graphs on 13 vertices", "-c -d4 -D4 13", "ramanujan", "dpotrf"),
    ("10 vertices, 14 edges", "-c -d2 10 14:14", "invertible", "bareiss"),
]

# The peer is timed on so many of the graphs.
PEER_GRAPHS = 40


def run(bench: Bench) -> None:
    for number, (name, arguments, prop, peer) in enumerate(CASES):
        census = bench.geng(*arguments.split())
        timing = bench.signings("count", "--property", prop, stdin=census, repeat_for=3)
        rows = timing.rows
        loops = []
        for row in rows[:: len(rows) // PEER_GRAPHS]:
            graph = bench.scratch / "one.g6"
            graph.write_text(row["graph"] + "\n")
            rate = bench.peer(peer, graph, seconds=0.02)
            loops.append(rate.seconds * 2 ** int(row["cycle_rank"]))
        ours, theirs = timing.wall / len(rows), statistics.mean(loops)
        bench.note(f"{name}, {prop}: per graph", ours * 1e6, "us")
        bench.note(f"{name}, {prop}: {peer} loop", theirs * 1e6, "us")
        # The other two show how far the ratio depends on the number of classes.
        if number < 2:
            bench.at_least(f"{name}, {prop}: against {peer}", theirs / ours, 40)
        else:
            bench.note(f"{name}, {prop}: against {peer}", theirs / ours, "x")
