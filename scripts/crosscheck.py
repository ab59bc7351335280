"""Rechecks a seeded sample of the rows of finished runs with python-flint. It shares no code with
the crate: it reads graph6 and sparse6 itself, and takes every verdict from FLINT's exact
determinant or characteristic polynomial.

An exact row with few switching classes is counted again and must agree to the unit. Any other row
is sampled afresh and must agree statistically, which finds only gross errors.

    python3 scripts/crosscheck.py results/*/ --published tests/data/published.csv
"""

import argparse
import csv
import itertools
import math
import random
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from flint import fmpz_mat

Row = dict[str, str]
Edge = tuple[int, int]
Verdict = Callable[[fmpz_mat], bool]

# A correct row fails the statistical check at most this often.
FALSE_ALARM = 1e-9


@dataclass
class Graph:
    n: int
    edges: list[Edge]

    def signed(self, negative: set[Edge]) -> fmpz_mat:
        matrix = fmpz_mat(self.n, self.n)
        for u, v in self.edges:
            matrix[u, v] = matrix[v, u] = -1 if (u, v) in negative else 1
        return matrix

    def signable(self, diagonal: str) -> list[Edge]:
        return [(u, v) for u, v in self.edges if u != v or diagonal == "signed"]

    def free(self, diagonal: str) -> list[Edge]:
        """The signable edges outside a spanning forest. Their signs name the switching classes."""
        tree = list(range(self.n))
        outside = []
        for u, v in self.signable(diagonal):
            if tree[u] == tree[v]:
                outside.append((u, v))
            else:
                tree = [tree[u] if name == tree[v] else name for name in tree]
        return outside

    def classes(self, diagonal: str) -> Iterator[fmpz_mat]:
        free = self.free(diagonal)
        for signs in itertools.product((False, True), repeat=len(free)):
            yield self.signed(set(itertools.compress(free, signs)))


def decode(code: str) -> Graph:
    """graph6 or sparse6, on fewer than 258,048 vertices."""
    bits = "".join(f"{ord(letter) - 63:06b}" for letter in code.removeprefix(":"))
    n, bits = (
        (int(bits[6:24], 2), bits[24:])
        if bits[:6] == "111111"
        else (int(bits[:6], 2), bits[6:])
    )
    if not code.startswith(":"):
        pairs = ((u, v) for v in range(n) for u in range(v))
        return Graph(n, [pair for pair, bit in zip(pairs, bits) if bit == "1"])
    width, v, edges = (n - 1).bit_length(), 0, []
    for at in range(0, len(bits) - width, width + 1):
        v += int(bits[at])
        u = int("0" + bits[at + 1 : at + 1 + width], 2)
        if u > v:
            v = u
        elif v < n:
            edges.append((u, v))
    return Graph(n, edges)


def signed_square(bound: str) -> Fraction:
    """t|t| for a bound t such as 5/2 or -2*sqrt(2)."""
    parts = re.fullmatch(r"'?(-?)([\d./]*)\*?(?:sqrt\(([\d./]+)\))?(?:/(\d+))?", bound)
    if not parts:
        raise ValueError(f"cannot read the bound {bound}")
    sign, factor, radicand, divisor = parts.groups()
    square = (Fraction(factor or 1) / int(divisor or 1)) ** 2 * Fraction(radicand or 1)
    return -square if sign else square


def is_at_most(matrix: fmpz_mat, square: Fraction, *, strict: bool = False) -> bool:
    """Whether no eigenvalue exceeds the t with t|t| = square, or if `strict` reaches it.

    The characteristic polynomial has real roots, so that is so exactly when none of its
    derivatives is negative at t. Each is even + odd·t there, and x|x| is increasing.
    """
    # Scaled by the denominator, t has a whole square.
    whole = square.numerator * square.denominator
    polynomial = (matrix * square.denominator).charpoly()
    while polynomial.degree() > 0:
        terms = polynomial.coeffs()
        even, odd = (type(polynomial)(terms[start::2])(abs(whole)) for start in (0, 1))
        value = even * abs(even) + odd * abs(odd) * whole
        if value < 0 or (strict and value == 0):
            return False
        polynomial = polynomial.derivative()
    return True


def verdict_of(row: Row, graph: Graph) -> Verdict:
    name, strict = row["property"], row.get("strict") == "true"
    if name in ("invertible", "singular"):
        return lambda matrix: bool(matrix.det() == 0) == (name == "singular")
    if name == "psd":
        return lambda matrix: is_at_most(-matrix, Fraction(0), strict=strict)
    if name.startswith("ramanujan"):
        degree = max(
            Counter(v for edge in graph.edges for v in set(edge)).values(), default=0
        )
        square = Fraction(4 * (degree - 1) if degree > 1 else degree)
    elif row["bound"] in ("cover", "matching"):
        # These are not worked out again. The table's decimal is moved a little, to settle ties.
        step = Fraction(-1 if strict else 1, 10**10)
        square = (Fraction(row["bound_value"]) + step) ** 2
    else:
        square = signed_square(row["bound"])
    sides = (1, -1) if name in ("ramanujan", "radius") else (1,)
    return lambda matrix: all(
        is_at_most(matrix * side, square, strict=strict) for side in sides
    )


def is_plausible(hits: int, draws: int, fraction: float) -> bool:
    """Whether Chernoff's bound leaves so many hits a chance of a quarter of FALSE_ALARM."""
    pairs = [(hits, fraction), (draws - hits, 1 - fraction)]
    if any(seen > 0 and chance == 0 for seen, chance in pairs):
        return False
    surprise = sum(
        seen * math.log(seen / draws / chance) for seen, chance in pairs if seen > 0
    )
    return surprise <= math.log(4 / FALSE_ALARM)


class Checker:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.random = random.Random(options.seed)
        self.tally: Counter[str] = Counter()

    def expect(self, is_right: bool, what: str, row: Row) -> None:
        if not is_right:
            self.tally["wrong"] += 1
            place = f"{row['family']}{row['file']} {row['parameters']} {row['instance']}{row['line']}"
            print(f"WRONG {what}: {place} {row.get('property') or row['statistic']}")

    def is_countable(self, graph: Graph, row: Row) -> bool:
        return len(graph.free(row["diagonal"])) <= int(self.options.free_signs)

    def results(self, rows: list[Row]) -> None:
        """Checks some rows of each kind, so that a run's many samples cannot crowd out its counts."""
        rows = [
            row
            for row in rows
            if row["graph"] and int(row["n"]) <= self.options.vertices
        ]
        self.random.shuffle(rows)
        done: Counter[bool] = Counter()
        for row in rows[: 200 * self.options.rows]:
            graph = decode(row["graph"])
            is_countable = row["method"] == "exact" and self.is_countable(graph, row)
            if done[is_countable] < self.options.rows:
                done[is_countable] += 1
                self.columns(row, graph)
                (self.recount if is_countable else self.resample)(row, graph)

    def columns(self, row: Row, graph: Graph) -> None:
        n, m, count, total = (
            graph.n,
            len(graph.edges),
            int(row["count"]),
            int(row["total"]),
        )
        self.expect((n, m) == (int(row["n"]), int(row["m"])), "size", row)
        error = abs(Fraction(row["fraction"]) * total - count)
        self.expect(error * 10**6 <= count, "fraction", row)
        if row["method"] == "exact":
            self.expect(
                total == 2 ** len(graph.signable(row["diagonal"])), "total", row
            )
            holds = count * 2**n * math.factorial(n) >= 2**m
            self.expect(
                row["bound_holds"] in ("", str(holds).lower()), "bound_holds", row
            )

    def recount(self, row: Row, graph: Graph) -> None:
        verdicts = list(map(verdict_of(row, graph), graph.classes(row["diagonal"])))
        stated = Fraction(int(row["count"]), int(row["total"]))
        self.expect(stated == Fraction(sum(verdicts), len(verdicts)), "count", row)
        self.tally["counted again"] += 1

    def resample(self, row: Row, graph: Graph) -> None:
        holds, draws = verdict_of(row, graph), self.options.samples
        edges = graph.signable(row["diagonal"])
        signings = (
            {edge for edge in edges if self.random.getrandbits(1)} for _ in range(draws)
        )
        samples = [(sum(holds(graph.signed(negative)) for negative in signings), draws)]
        count, total = int(row["count"]), int(row["total"])
        if row["method"] == "sample":
            # The pooled fraction is the likeliest, so it fits two honest samples nearly as well as the true one.
            samples.append((count, total))
            count, total = count + samples[0][0], total + draws
        self.expect(
            all(is_plausible(*sample, count / total) for sample in samples),
            "sample",
            row,
        )
        self.tally["sampled afresh"] += 1

    def histograms(self, rows: list[Row]) -> None:
        columns = (
            "block",
            "parameters",
            "instance",
            "file",
            "line",
            "statistic",
            "graph",
        )
        groups = [
            list(group)
            for _, group in itertools.groupby(
                rows, lambda row: [row[c] for c in columns]
            )
        ]
        groups = [
            g
            for g in groups
            if g[0]["graph"] and self.is_countable(decode(g[0]["graph"]), g[0])
        ]
        for group in self.random.sample(groups, min(len(groups), self.options.rows)):
            row, graph = group[0], decode(group[0]["graph"])
            measure = (
                fmpz_mat.det if row["statistic"] == "determinant" else fmpz_mat.rank
            )
            classes = Counter(
                int(measure(matrix)) for matrix in graph.classes(row["diagonal"])
            )
            weight = 2 ** len(graph.signable(row["diagonal"])) // classes.total()
            stated = {int(entry["value"]): int(entry["count"]) for entry in group}
            self.expect(
                stated == {value: k * weight for value, k in classes.items()},
                "histogram",
                row,
            )
            self.tally["histograms counted again"] += 1

    def published(
        self, entries: list[Row], results: list[Row], histograms: list[Row]
    ) -> None:
        for entry in entries:
            is_histogram = entry["what"].startswith("positive determinant")
            rows = [
                row
                for row in (histograms if is_histogram else results)
                if f"{row['family']}:{row['parameters']}" == entry["family"]
                and (row["diagonal"] == "signed" or "diagonal" not in entry["what"])
            ]
            if is_histogram:
                rows = [
                    row
                    for row in rows
                    if row["statistic"] == "determinant" and int(row["value"]) > 0
                ]
                counts = [sum(int(row["count"]) for row in rows)] if rows else []
            else:
                rows = [
                    row
                    for row in rows
                    if (row["property"], row["method"]) == ("singular", "exact")
                ]
                counts = [int(row["count"]) for row in rows]
            for count, row in zip(counts, rows):
                self.expect(count == int(entry["count"]), entry["sequence"], row)
                self.tally["published values"] += 1


def read(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path, metavar="DIR")
    parser.add_argument(
        "--published", type=Path, metavar="CSV", help="also compare with these values"
    )
    for flag, default, meaning in [
        ("--seed", 1, "chooses the rows and the fresh signings"),
        ("--rows", 10, "of each kind, from each table"),
        ("--free-signs", 12, "most signs to enumerate"),
        ("--samples", 300, "fresh signings for a row too large to count"),
        ("--vertices", 48, "rows of larger graphs are passed over"),
    ]:
        parser.add_argument(
            flag, type=int, default=default, help=f"{meaning} [{default}]"
        )
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)
    csv.field_size_limit(2**31 - 1)
    published = read(options.published) if options.published else []
    is_sound = True
    for folder in options.folders:
        paths = [folder / f"{name}.csv" for name in ("results", "least", "histograms")]
        results, least, histograms = (
            read(path) if path.exists() else [] for path in paths
        )
        is_excerpted = (folder / "summary.csv").exists() and not paths[0].exists()
        is_search = (folder / "optima.csv").exists() and not results
        if (is_excerpted or is_search) and not least and not histograms:
            print(f"{folder}: no counts", flush=True)
            continue
        checker = Checker(options)
        checker.results(results)
        checker.results(least)
        checker.histograms(histograms)
        checker.published(published, results, histograms)
        findings = ", ".join(
            f"{count} {what}" for what, count in sorted(checker.tally.items())
        )
        print(f"{folder}: {findings or 'no row could be checked'}", flush=True)
        is_sound &= bool(findings) and not checker.tally["wrong"]
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
