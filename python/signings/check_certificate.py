#!/usr/bin/env python3
"""Checks certificates about the signings of symmetric matrices, in exact arithmetic.

Usage: check_certificate.py FILE. It prints each theorem that it has checked. The exit status is 0
if all hold, 1 if the file is refused, and 2 if all hold but some answer in it has no certificate.

A signing multiplies each entry a_uv = a_vu by +1 or -1, except on a diagonal that is "fixed".
A side s is +1 or -1, and a signing A is within t if sA has no eigenvalue above t on any side asked.
"""

import gzip
import json
import re
import sys
from collections.abc import Iterator
from fractions import Fraction
from math import isqrt, lcm
from typing import Any

Entries = list[tuple[int, int, int]]
SIDES = {"upper": [1], "lower": [-1], "both": [1, -1]}
VALUES = {"upper": "lambda_max", "lower": "-lambda_min", "both": "spectral radius"}


def need(condition: object, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


def index(value: Any, count: int) -> int:
    need(type(value) is int and 0 <= value < count, "an index is out of range")
    return int(value)


def fraction(text: str) -> Fraction:
    need(re.fullmatch(r"-?[0-9]+(/[0-9]+)?", text), "a number is not of the form p/q")
    return Fraction(text)


def sign(a: int, b: int, q: int) -> int:
    """The sign of a + b√q. It is that of a|a| + b|b|q, because y|y| rises with y."""
    y = a * abs(a) + b * abs(b) * q
    return (y > 0) - (y < 0)


def definiteness(rows: list[list[int]], b: int, q: int) -> int:
    """For the symmetric matrix rows + b√q·I: 1 if definite, 0 if only semidefinite, else -1.

    This is Bareiss's elimination on pairs (x, y) = x + y√q, whose divisions are exact."""
    a, b = (b * isqrt(q), 0) if isqrt(q) ** 2 == q else (0, b)
    m = [[(x, 0) for x in row[:i]] + [(row[i] + a, b)] for i, row in enumerate(rows)]
    c, d, result = 1, 0, 1  # c + d√q is the pivot before.
    while m:
        *column, (e, f) = m.pop()
        if sign(e, f, q) <= 0:
            if any(pair != (0, 0) for pair in [*column, (e, f)]):
                return -1
            result = 0
            continue
        norm = c * c - d * d * q
        for row, (g, h) in zip(m, column):
            for j, ((x, y), (k, l)) in enumerate(zip(row, column)):
                x, y = (x * e - g * k + (y * f - h * l) * q, x * f + y * e - g * l - h * k)
                row[j] = (x * c - y * d * q) // norm, (y * c - x * d) // norm
        c, d = e, f
    return result


def check_tree(head: Any, entries: Entries, b: int, q: int, lines: Iterator[Any]) -> None:
    """Every signing misses the bound b√q. Switching at a vertex keeps all eigenvalues, and some
    switching gives any forest the factor +1. So the tree has to cover only the other factors."""
    factor = [int(u == v and head["diagonal"] == "fixed") for u, v, _ in entries]
    parent: dict[int, int] = {}
    for e in head["forest"]:
        u, v, _ = entries[index(e, len(entries))]
        while u in parent or v in parent:
            u, v = parent.get(u, u), parent.get(v, v)
        need(u != v, "the forest has a cycle")
        parent[v], factor[e] = u, 1
    at: dict[int, list[tuple[int, int, int]]] = {}
    for e, (u, v, a) in enumerate(entries):
        at.setdefault(u, []).append((e, v, a if u == v else 2 * a))
    path: list[int] = []
    for line in lines:
        if "split" in line:
            path.append(index(line["split"], len(entries)))
            need(factor[path[-1]] == 0, "this entry already has a factor")
            factor[path[-1]] = 1
            continue
        side, x = line["side"], {index(v, head["n"]): y for v, y in line["vector"]}
        need(type(side) is int and side in SIDES[head["sides"]], "this side is not asked")
        need(all(type(y) is int for y in x.values()), "the vector is not of integers")
        form, norm = 0, sum(y * y for y in x.values())
        for u, y in x.items():
            for e, v, a in at.get(u, ()):
                term = a * y * x.get(v, 0)
                form += side * factor[e] * term if factor[e] else -abs(term)
        # By Rayleigh, s·xᵀAx > t·xᵀx shows that sA has an eigenvalue above t.
        least = 0 if head["strict"] else 1
        need(norm and sign(form, -b * norm, q) >= least, "the vector proves nothing")
        while path and factor[path[-1]] == -1:
            factor[path.pop()] = 0
        if not path:
            return
        factor[path[-1]] = -1
    need(False, "the tree is not complete")


def check(head: Any, lines: Iterator[Any]) -> str:
    """Checks one certificate, and gives its theorem."""
    n, claim, diagonal = index(head["n"], 2**63), head["claim"], head["diagonal"]
    need(diagonal in ("fixed", "signed"), "the diagonal is neither fixed nor signed")
    given = [(index(u, n), index(v, n), fraction(a)) for u, v, a in head["entries"]]
    need(len({(u, v) for u, v, _ in given if u <= v}) == len(given), "an entry repeats or has u > v")
    unit = lcm(*(a.denominator for _, _, a in given))
    listed = " ".join(f"{u}-{v}" + f":{a}" * (a != 1) for u, v, a in given)
    text = f"Let A be the symmetric matrix of order {n}, with a {diagonal} diagonal, whose entries are 0 but for {listed or 'none'} (u-v is 1, and u-v:a is a)."

    def signed(scale: int) -> list[list[int]]:
        need(n <= 5000, "the order is too large for dense arithmetic")
        negative, rows = ({index(e, len(given)) for e in head["negative"]}, [[0] * n for _ in range(n)])
        for e, (u, v, a) in enumerate(given):
            need(e not in negative or u != v or diagonal == "signed", "a fixed entry is negated")
            rows[u][v] = rows[v][u] = int(a * scale) * (-1 if e in negative else 1)
        return rows

    def within(b: int, square: Fraction, strict: bool) -> None:
        scale = unit * square.denominator
        for side in SIDES[head["sides"]]:
            found = definiteness(signed(-side * scale), b, int(square * scale**2))
            need(found >= strict, "the signing is not within its bound")

    if claim == "none-invertible":
        inside = {index(v, n) for v in head["independent"]}
        beside = {w for u, v, _ in given for z, w in ((u, v), (v, u)) if z in inside}
        need(len(beside) < len(inside), "the set has too many neighbours")
        return f"{text} The {len(inside)} rows {sorted(inside)} use only {len(beside)} columns, so every signing is singular."
    if "negative" in head:
        negated = " ".join("{}-{}".format(*given[index(e, len(given))]) for e in head["negative"])
        text += f" Let B be A with these entries negated: {negated or 'none'}."
    if claim in ("invertible", "singular"):
        rows = signed(unit)  # B is invertible exactly when B² is definite.
        squared = [[sum(x * y for x, y in zip(r, s)) for s in rows] for r in rows]
        need(definiteness(squared, 0, 0) == (claim == "invertible"), f"it is not {claim}")
        return f"{text} Then B is {claim}."
    b, square, strict = (head["bound"]["sign"], fraction(head["bound"]["square"]), head["strict"])
    need(type(b) is int and abs(b) <= 1 and square >= 0 and type(strict) is bool, "the bound is malformed")
    root = Fraction(isqrt(square.numerator), isqrt(square.denominator))
    t = f"{b * root}" if root * root == square or b == 0 else f"{'-' * (b < 0)}sqrt({square})"
    bounded = f"{VALUES[head['sides']]} {'<' if strict else '<='} {t}"
    if claim == "within":
        within(b, square, strict)
        return f"{text} Then B has {bounded}."
    need(claim == "none-within", "the claim is unknown")
    scale = unit * square.denominator
    check_tree(head, [(u, v, int(a * scale)) for u, v, a in given], b, int(square * scale**2), lines)
    if "upper" not in head:
        return f"{text} Then no signing of A has {bounded}."
    upper = fraction(head["upper"])
    within(-1 if upper < 0 else 1, upper * upper, False)
    return f"{text} Then no signing of A has {bounded}, and B has {VALUES[head['sides']]} <= {upper}."


def main(path: str) -> int:
    number, checked, lacking = 0, 0, 0

    def read() -> Iterator[Any]:
        nonlocal number
        with (gzip.open if path.endswith(".gz") else open)(path, "rb") as file:
            for number, line in enumerate(file, 1):
                yield json.loads(line)

    try:
        for head in (lines := read()):
            need(head["certificate"] == 1, "this is no certificate of version 1")
            if head["claim"] == "nothing":
                lacking += 1
                print(f"Line {number} claims nothing.")
            else:
                checked += 1
                print("Theorem.", check(head, lines))
        need(checked + lacking, "the file is empty")
    except Exception as error:  # noqa: BLE001 - whatever went wrong, nothing is proved.
        print(f"REFUSED: {path}, line {number}: {type(error).__name__}: {error}", file=sys.stderr)
        return 1
    print(f"Certificates checked: {checked}. Answers without one: {lacking}.")
    return 2 if lacking else 0


if __name__ == "__main__":
    getattr(sys, "set_int_max_str_digits", int)(0)
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
