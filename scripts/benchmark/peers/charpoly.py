"""`charpoly.py GRAPH` prints the seconds for one random signing of a graph in graph6 or sparse6:
FLINT's characteristic polynomial, and NumPy's eigvalsh on a stack."""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import flint
import networkx as nx
import numpy as np

SIGNINGS = 500


def fastest(work: Callable[[], object]) -> float:
    times = []
    for _ in range(12):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times) / SIGNINGS


def main() -> None:
    code = Path(sys.argv[1]).read_bytes().strip()
    read = nx.from_sparse6_bytes if code.startswith(b":") else nx.from_graph6_bytes
    matrix = nx.to_numpy_array(read(code))
    signs = np.triu(np.random.default_rng(1).choice([-1, 1], (SIGNINGS, *matrix.shape)))
    stack = (signs + signs.transpose(0, 2, 1)) * matrix
    exact = [flint.fmpz_mat(own.astype(int).tolist()) for own in stack]
    polynomial = fastest(lambda: [own.charpoly() for own in exact])
    print(polynomial, fastest(lambda: np.linalg.eigvalsh(stack)))


if __name__ == "__main__":
    main()
