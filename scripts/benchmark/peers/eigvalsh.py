"""Counts Ramanujan signings in NumPy and by signings on one thread, and prints the times."""

import json
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

import signings

SLACK = 1e-9
STACK = 4096


def timed(call: Callable[[], Any], repeat_for: float = 0.3) -> tuple[float, Any]:
    """The median seconds of the calls started within `repeat_for`, and their result."""
    times: list[float] = []
    while sum(times) < repeat_for:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return sorted(times)[len(times) // 2], result


def by_numpy(graph: Any, stacked: bool) -> int:
    """One signing of each switching class: those that are positive on a spanning tree."""
    matrix, tree = nx.to_numpy_array(graph), nx.minimum_spanning_tree(graph)
    u, v = np.array([edge for edge in graph.edges if not tree.has_edge(*edge)]).T
    bound, good = 2 * np.sqrt(matrix.sum(0).max() - 1) + SLACK, 0
    for first in range(0, 1 << len(u), STACK):
        classes = np.arange(first, min(first + STACK, 1 << len(u)))
        signs = 1 - 2 * (classes[:, None] >> np.arange(len(u)) & 1)
        if stacked:
            stack = np.repeat(matrix[None], len(signs), axis=0)
            stack[:, u, v] = stack[:, v, u] = signs
            good += int((abs(np.linalg.eigvalsh(stack)).max(1) <= bound).sum())
            continue
        for own in signs:
            matrix[u, v] = matrix[v, u] = own
            values = np.linalg.eigvalsh(matrix)
            good += bool(-bound <= values[0] and values[-1] <= bound)
    return good << (len(graph) - 1)


def compare(graph: Any) -> dict[str, float]:
    call, ours = timed(lambda: signings.count(graph, "ramanujan", threads=1).count)
    loop, theirs = timed(lambda: by_numpy(graph, stacked=False))
    stack, _ = timed(lambda: by_numpy(graph, stacked=True))
    return {"call": call, "loop": loop, "stack": stack, "ours": ours, "theirs": theirs}


def main() -> None:
    petersen = nx.petersen_graph()
    graphs = {"Petersen, 2^6 classes": petersen}
    for n in (10,) if "--quick" in sys.argv else (10, 14, 18):
        graphs[f"4-regular on {n}, 2^{n + 1} classes"] = nx.random_regular_graph(
            4, n, 1
        )
    forms = {
        "a networkx graph": petersen,
        "an array": nx.to_numpy_array(petersen),
        "graph6": signings.Graph(petersen).graph6,
    }
    # The degrees settle this question, so nearly all of the time is that of the call.
    trivial = partial(signings.count, property="radius", bound=3)
    overheads = {name: timed(partial(trivial, form))[0] for name, form in forms.items()}
    counts = {name: compare(graph) for name, graph in graphs.items()}
    print(json.dumps({"counts": counts, "overheads": overheads}))


if __name__ == "__main__":
    main()
