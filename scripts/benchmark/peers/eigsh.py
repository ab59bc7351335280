"""Times SciPy's `eigsh` on random signings of a graph in sparse6: is the spectral radius within 2√(Δ−1)?

Usage: eigsh.py FILE SAMPLES. Prints the samples, those that seem to hold, and their seconds.
"""

import sys
import time

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh


def main(path: str, samples: int) -> None:
    graph = nx.read_sparse6(path)
    upper = sparse.triu(nx.to_scipy_sparse_array(graph, dtype=float), format="csr")
    bound = 2 * (max(degree for _, degree in graph.degree) - 1) ** 0.5
    # A bipartite graph needs one end of the spectrum. This accuracy is the least that tells most
    # signings apart, since the radius varies by about n^(-2/3).
    which = "LA" if nx.is_bipartite(graph) else "LM"
    tolerance = len(graph) ** (-2 / 3) / 10
    chance, hits, seconds = np.random.default_rng(1), 0, 0.0
    for _ in range(samples):
        upper.data = chance.choice([-1.0, 1.0], upper.nnz)
        signed = (upper + upper.T).tocsr()
        start = time.perf_counter()
        values = eigsh(signed, 1, which=which, tol=tolerance, return_eigenvectors=False)
        seconds += time.perf_counter() - start
        hits += abs(values[0]) <= bound
    print(samples, hits, seconds)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
