"""Makes the graphs of the study that nauty does not, in graph6.

graphs.py ring D N      The ring of copies of K_{D,D} less an edge that has N vertices.
graphs.py hang D        Each piece on standard input, with a star on each of its free places.
graphs.py ramanujan D   The Ramanujan ones among connected D-regular bipartite graphs.
"""

import sys
from itertools import pairwise

from crosscheck import decode
from flint import fmpz_mat

# For each vertex, its neighbours of lower number, which is how graph6 holds a graph.
Graph = list[list[int]]


def read(line: str) -> Graph:
    given = decode(line.strip())
    graph: Graph = [[] for _ in range(given.n)]
    for edge in given.edges:
        graph[max(edge)].append(min(edge))
    return graph


def write(graph: Graph) -> None:
    n = len(graph)
    head = [n] if n <= 62 else [63, n >> 12, n >> 6 & 63, n & 63]
    letters = bytearray(-(-n * (n - 1) // 12))
    for v, lower in enumerate(graph):
        for u in lower:
            letter, bit = divmod(v * (v - 1) // 2 + u, 6)
            letters[letter] |= 32 >> bit
    print((bytes(head) + letters).translate(bytes(range(63, 256)) + bytes(63)).decode())


def ring(d: int, n: int) -> Graph:
    graph: Graph = []
    for first in range(0, n, 2 * d):
        graph += [[first - 1] if first else [], *([] for _ in range(d - 1))]
        graph += [list(range(first + (i == d - 1), first + d)) for i in range(d)]
    graph[-1].append(0)
    return graph


def hung(piece: Graph, d: int) -> Graph:
    graph = list(piece)
    ends = [u for lower in piece for u in lower]
    for v, lower in enumerate(piece):
        for _ in range(d - len(lower) - ends.count(v)):
            graph += [[v], *[[len(graph)]] * (d - 1)]
    return graph


def is_ramanujan(graph: Graph, d: int) -> bool:
    """Whether only ±d are beyond the bound. For real roots, Descartes' rule of signs is exact."""
    n = len(graph)
    a, shift = fmpz_mat(n, n), fmpz_mat(n, n)
    for v, lower in enumerate(graph):
        shift[v, v] = 4 * (d - 1)
        for u in lower:
            a[u, v] = a[v, u] = 1
    signs = [c > 0 for c in (a * a - shift).charpoly().coeffs() if c != 0]
    return sum(x != y for x, y in pairwise(signs)) == 2


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["ring", degree, order] if int(order) % (2 * int(degree)) == 0:
            write(ring(int(degree), int(order)))
        case ["hang", degree]:
            for core in map(read, sys.stdin):
                if len(whole := hung(core, int(degree))) > len(core):
                    write(whole)
        case ["ramanujan", degree]:
            for text in sys.stdin:
                if is_ramanujan(read(text), int(degree)):
                    print(text, end="")
        case _:
            sys.exit(__doc__)
