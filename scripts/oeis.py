"""Derives terms of the OEIS from the tables of the study, and compares them with the published ones.

    python3 scripts/oeis.py results tests/data/oeis.txt > results/oeis.csv

results/records.md says how each sequence follows. A term that differs gives exit status 1.
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from crosscheck import read

# A sequence, an index, the term and the config that it comes from.
Term = tuple[str, int, int, str]


def from_counts(results: Path) -> Iterator[Term]:
    for config in ("all-ones", "all-ones-12", "complete-bipartite", "k10-10"):
        for row in read(results / config / "results.csv"):
            n, count = int(row["n"]), int(row["count"])
            if row["property"] == "singular" and row["family"] == "all-ones":
                yield "A118990", n, count, config
                yield "A086906", n - 1, count // 2**n, config
            elif row["property"] == "singular":
                yield "A057982", n // 2, count, config
    for row in read(results / "positive-definite" / "terms.csv"):
        yield "A114601", int(row["n"]), int(row["matrices"]), "positive-definite"
        yield (
            "A086215",
            int(row["n"]),
            int(row["unsymmetric_matrices"]),
            "positive-definite",
        )


def from_distributions(results: Path) -> Iterator[Term]:
    tables: defaultdict[tuple[str, str, int], Counter[int]] = defaultdict(Counter)
    configs = {}
    for config in ("all-ones", "determinants"):
        for row in read(results / config / "histograms.csv"):
            kind = row["diagonal"] if row["family"] == "all-ones" else "square"
            key = kind, row["statistic"], int(row["n"])
            tables[key][int(row["value"])] = int(row["count"])
            configs[key] = config
    for (kind, statistic, n), config in configs.items():
        counts, side = tables[kind, statistic, n], n // 2
        if kind == "signed":
            yield "A118994", n, sum(counts[v] for v in counts if v > 0), config
            yield "A118987", n, len(counts), config
            # A matrix with no +1 on its diagonal is the negative of one with a fixed diagonal.
            fixed = tables["fixed", statistic, n]
            values = sum(counts[v] > fixed[(-1) ** n * v] for v in counts)
            yield "A118985", n - 1, values, "determinants"
        elif statistic == "rank":
            for rank, count in counts.items():
                yield "A064231", side * (side - 1) // 2 + rank // 2, count, config
        elif kind == "square" and side >= 3:
            count = counts[(-1) ** side * 4 ** (side - 1)]
            yield "A086264", side - 1, count // 4**side, config


def main(results: Path, source: Path) -> int:
    published: dict[tuple[str, int], int] = {}
    for line in source.read_text(encoding="utf-8").splitlines():
        sequence, first, *terms = line.split()
        published |= {
            (sequence, n): int(term) for n, term in enumerate(terms, int(first))
        }
    print("sequence,index,term,config,status")
    wrong = False
    for sequence, n, term, config in sorted(
        [*from_counts(results), *from_distributions(results)]
    ):
        known = published.get((sequence, n))
        status = (
            "extends" if known is None else "confirms" if known == term else "DIFFERS"
        )
        wrong |= status == "DIFFERS"
        print(sequence, n, term, config, status, sep=",")
    return int(wrong)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(main(*map(Path, sys.argv[1:])))
