"""Counts the positive definite matrices with 2 on the diagonal and 0 or ±1 elsewhere, by order.

    python3 scripts/definite.py results/positive-definite/results.csv

The table must have every connected graph of each order once, with the number of its signings whose
eigenvalues are all below 2. A graph on n vertices has n!/|Aut| labellings, and a matrix is definite
exactly when the block of each component is.
"""

import csv
import sys
from collections import Counter
from math import comb, factorial

import igraph
import networkx


def labellings(code: str) -> int:
    graph = networkx.from_graph6_bytes(code.encode())
    symmetries = igraph.Graph(len(graph), list(graph.edges)).count_automorphisms()
    return factorial(len(graph)) // int(symmetries)


def main(path: str) -> None:
    supports: Counter[int] = Counter()
    connected: Counter[int] = Counter()
    with open(path, newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["count"] != "0":
                supports[int(row["n"])] += 1
                connected[int(row["n"])] += int(row["count"]) * labellings(row["graph"])
    print("n,connected_graphs,connected_matrices,matrices")
    totals = [1]
    for n in range(1, max(connected) + 1):
        # The component of the first row has some k rows.
        sizes = range(1, n + 1)
        totals.append(
            sum(comb(n - 1, k - 1) * connected[k] * totals[n - k] for k in sizes)
        )
        print(n, supports[n], connected[n], totals[n], sep=",")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
