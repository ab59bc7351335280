"""Checks that a file of certificates gives a Ramanujan signing of every graph in a list.

    python3 scripts/check_sweep.py GRAPHS.g6 CERTIFICATES.jsonl.gz

The graphs must be regular, of one degree d and one order up to 62. This is far faster than
check_certificate.py, which it calls for near ties. For a signing A, floating point proposes an
integer matrix L. If 2^44·(4(d − 1)·I − A²) − LLᵀ is diagonally dominant, in exact integers, then
4(d − 1)·I − A² is a sum of two semidefinite matrices.
"""

import gzip
import json
import sys
from itertools import islice

import numpy as np
from check_certificate import check, index, need
from numpy.typing import NDArray

Numbers = NDArray[np.int64]
BATCH = 250


def adjacency(lines: list[bytes]) -> Numbers:
    letters = np.array([list(line.strip()) for line in lines], np.uint8) - 63
    n = int(letters[0, 0])
    need(0 < n <= 62 and (letters[:, 0] == n).all(), "the orders differ or exceed 62")
    bits = np.unpackbits(letters[:, 1:, None], axis=2)[:, :, 2:].reshape(len(lines), -1)
    lower = np.zeros((len(lines), n, n), np.int64)
    lower[:, np.tri(n, k=-1, dtype=bool)] = bits[:, : n * (n - 1) // 2]
    return lower + lower.mT


def is_plainly_semidefinite(matrices: Numbers) -> NDArray[np.bool_]:
    """For orders up to 62 and entries below 2^8, no sum here reaches 2^63."""
    n = matrices.shape[1]
    lowered, factor = matrices - np.eye(n) / 2**15, np.zeros(matrices.shape)
    for k in range(n):
        column = lowered[:, k:, k] - np.matvec(factor[:, k:, :k], factor[:, k, :k])
        pivot = np.sqrt(np.maximum(column[:, :1], 2.0**-30))
        factor[:, k:, k] = np.clip(column / pivot, -8, 8)
    whole = np.rint(factor * 2**22).astype(np.int64)
    rest = matrices * 2**44 - whole @ whole.mT
    return np.asarray((2 * rest.diagonal(0, 1, 2) >= np.abs(rest).sum(2)).all(1))


def check_batch(graphs: list[bytes], lines: list[bytes]) -> int:
    """Gives the number of near ties."""
    need(len(graphs) == len(lines), "the two files differ in length")
    a = adjacency(graphs)
    count, n, d = len(a), a.shape[1], int(a[0, 0].sum())
    need(d >= 2 and (a.sum(2) == d).all(), "a graph is not regular of this degree")
    square = 4 * (d - 1)
    claim = {
        "certificate": 1,
        "claim": "within",
        "n": n,
        "sides": "both",
        "strict": False,
    }
    claim["bound"] = {"sign": 1, "square": str(square)}
    which, us, vs = (each.reshape(count, -1) for each in np.nonzero(np.triu(a)))
    heads, signs = list(map(json.loads, lines)), np.ones_like(us)
    for head, row, *ends in zip(heads, signs, us.tolist(), vs.tolist()):
        need(claim.items() <= head.items(), "a certificate claims something else")
        need(
            head["entries"] == [[u, v, "1"] for u, v in zip(*ends)], "the graphs differ"
        )
        row[[index(e, len(row)) for e in head["negative"]]] = -1
    a[which, us, vs] = a[which, vs, us] = signs
    near = np.flatnonzero(
        ~is_plainly_semidefinite(square * np.eye(n, dtype=np.int64) - a @ a)
    )
    for place in near:
        check(heads[place], iter(()))
    return len(near)


def main(listed: str, path: str) -> None:
    total = near = 0
    opened = gzip.open if path.endswith(".gz") else open
    try:
        with open(listed, "rb") as graphs, opened(path, "rb") as lines:
            files = filter(bytes.strip, graphs), filter(bytes.strip, lines)
            while any(batch := [list(islice(file, BATCH)) for file in files]):
                near += check_batch(*batch)
                total += len(batch[0])
        need(total, "the files are empty")
    except Exception as error:  # noqa: BLE001 - whatever went wrong, nothing is proved.
        where = f"{listed} and {path}, graphs {total + 1} to {total + BATCH}"
        sys.exit(f"REFUSED: {where}: {type(error).__name__}: {error}")
    print(
        f"Theorem. Each of the {total} graphs has a Ramanujan signing. Near ties: {near}."
    )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
