"""Counts the positive definite matrices with 2 on the diagonal and 0 or ±1 elsewhere, by order.
It also counts the matrices M of 0 and ±1, symmetric or not, for which M + Mᵀ is such a matrix.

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


def assembled(connected: Counter[int], ways: int) -> list[int]:
    """All matrices of each order, if a zero above the diagonal can arise in so many ways."""
    totals = [1]
    for n in range(1, max(connected) + 1):
        # The component of the first row has some k rows.
        totals.append(
            sum(
                comb(n - 1, k - 1)
                * connected[k]
                * ways ** (k * (n - k))
                * totals[n - k]
                for k in range(1, n + 1)
            )
        )
    return totals


def main(path: str) -> None:
    supports: Counter[int] = Counter()
    connected: Counter[int] = Counter()
    unsymmetric: Counter[int] = Counter()
    with open(path, newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["count"] != "0":
                n, m = int(row["n"]), int(row["m"])
                matrices = int(row["count"]) * labellings(row["graph"])
                supports[n] += 1
                connected[n] += matrices
                # Two numbers from 0 and ±1 add up to 1 or to −1 in two ways, and to 0 in three.
                unsymmetric[n] += matrices * 2**m * 3 ** (comb(n, 2) - m)
    print("n,connected_graphs,connected_matrices,matrices,unsymmetric_matrices")
    totals = assembled(connected, 1), assembled(unsymmetric, 3)
    for n in sorted(connected):
        print(n, supports[n], connected[n], totals[0][n], totals[1][n], sep=",")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
