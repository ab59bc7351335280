"""The checker accepts what the program writes, and nothing whose claim is false by brute force."""

import copy
import itertools
import json
import random
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import signings
from signings import check_certificate as checker

TRIANGLE = """\
{"certificate":1,"claim":"none-within","n":3,"entries":[[0,1,"1"],[0,2,"1"],[1,2,"1"]],"diagonal":"fixed","sides":"both","bound":{"sign":1,"square":"3"},"strict":false,"forest":[0,1]}
{"split":2}
{"side":1,"vector":[[0,1],[1,1],[2,1]]}
{"side":-1,"vector":[[0,1],[1,-1],[2,-1]]}
"""


def accepts(path, lines=None):
    if lines is not None:
        path.write_text("".join(json.dumps(line) + "\n" for line in lines))
    return checker.main(str(path)) == 0


def is_true(head):
    """By brute force in doubles. The entries are so small that a gap below 1e-11 is a tie."""

    def signed(negative):
        rows = np.zeros((head["n"], head["n"]))
        for e, (u, v, a) in enumerate(head["entries"]):
            rows[u, v] = rows[v, u] = Fraction(a) * (-1 if e in negative else 1)
        return np.linalg.eigvalsh(rows)

    def meets(values, t, strict):
        gap = max(max(side * values) for side in checker.SIDES[head["sides"]]) - t
        return gap < (-1e-11 if strict else 1e-11)

    free = [
        e
        for e, (u, v, _) in enumerate(head["entries"])
        if u != v or head["diagonal"] == "signed"
    ]
    every = (
        signed(set(own))
        for k in range(len(free) + 1)
        for own in itertools.combinations(free, k)
    )
    if head["claim"] == "none-invertible":
        return all(min(abs(values)) < 1e-11 for values in every)
    if not set(head.get("negative", [])) <= set(free):
        return False
    own = signed(set(head.get("negative", [])))
    if head["claim"] in ("invertible", "singular"):
        return (min(abs(own)) > 1e-11) == (head["claim"] == "invertible")
    t = head["bound"]["sign"] * float(Fraction(head["bound"]["square"])) ** 0.5
    if head["claim"] == "within":
        return meets(own, t, head["strict"])
    is_attained = "upper" not in head or meets(
        own, float(Fraction(head["upper"])), False
    )
    return is_attained and not any(meets(values, t, head["strict"]) for values in every)


def mutated(rng, lines):
    lines = copy.deepcopy(lines)
    head, at, other = lines[0], rng.randrange(len(lines)), rng.randrange(len(lines))
    size = len(head["entries"])
    match rng.randrange(10):
        case 0:
            del lines[at]
        case 1:
            lines.insert(at, lines[other])
        case 2:
            lines[at], lines[other] = lines[other], lines[at]
        case 3 if "vector" in lines[at]:
            lines[at]["side"] *= rng.choice([1, -1])
            rng.choice(lines[at]["vector"])[rng.randrange(2)] = rng.randint(-3, 3)
        case 3 if "split" in lines[at]:
            lines[at]["split"] = rng.randint(-1, size)
        case 4 if "bound" in head:
            factor = rng.choice([Fraction(1, 2), Fraction(9, 10), Fraction(11, 10), 2])
            square = Fraction(head["bound"]["square"]) * factor + rng.randrange(2)
            head["bound"] = {"sign": rng.choice([1, 1, -1]), "square": str(square)}
        case 5:
            key = rng.choice(
                [key for key in ("forest", "negative", "independent") if key in head]
            )
            head[key] = sorted(set(head[key]) ^ {rng.randrange(size + 1)})
        case 6 if size:
            rng.choice(head["entries"])[2] = str(Fraction(rng.randint(-3, 3), 2))
        case 7 if size:
            rng.choice(head["entries"])[rng.randrange(2)] = rng.randrange(head["n"])
        case 8:
            head["diagonal"], head["strict"] = (
                rng.choice(["fixed", "signed"]),
                rng.random() < 0.5,
            )
        case _:
            head["sides"] = rng.choice(list(checker.SIDES))
            if rng.random() < 0.3:
                head["claim"] = rng.choice(
                    ["within", "none-within", "invertible", "singular"]
                )
    return lines


def any_matrix(rng):
    n, weights = rng.randint(2, 5), rng.choice([[1], [1, -1], [1, -2, Fraction(3, 2)]])
    pairs = [(u, v) for u in range(n) for v in range(u + (rng.random() < 0.7), n)]
    rows = np.zeros((n, n))
    for u, v in rng.sample(pairs, min(len(pairs), rng.randint(1, 7))):
        rows[u, v] = rows[v, u] = rng.choice(weights)
    return rows


@pytest.mark.filterwarnings("ignore::signings.SigningsWarning")
def test_true_claims_are_accepted_and_changed_ones_only_if_true(tmp_path):
    rng, path, claims, refused = random.Random(1), tmp_path / "c.jsonl", set(), 0
    for _ in range(300):
        matrix, diagonal = any_matrix(rng), rng.choice(["fixed", "signed"])
        asked = rng.choice(
            ["invertible", "singular", "psd", "bounded", "radius", "radius", "minimize"]
        )
        if asked == "minimize":
            objective = rng.choice(["radius", "largest"])
            signings.minimize(matrix, objective, diagonal=diagonal, certificate=path)
        else:
            options = {}
            if asked in ("bounded", "radius"):
                options["bound"] = rng.choice(
                    ["-1", "1", "sqrt(2)", "sqrt(3)", "2", "1+sqrt(2)", "3"]
                )
            if asked not in ("invertible", "singular"):
                options["strict"] = rng.random() < 0.4
            signings.find(matrix, asked, diagonal=diagonal, certificate=path, **options)
        lines = [json.loads(line) for line in path.read_text().splitlines()]
        claims.add(lines[0]["claim"])
        if lines[0]["claim"] == "nothing":
            assert checker.main(str(path)) == 2
            assert asked in ("invertible", "singular") or options["strict"], lines
            continue
        assert accepts(path), lines
        for _ in range(25):
            changed = mutated(rng, lines)
            if not accepts(path, changed):
                refused += 1
            elif changed != lines and "1000000000" not in json.dumps(
                changed[0].get("bound")
            ):
                assert all(is_true(line) for line in changed if "claim" in line), (
                    changed
                )
    assert len(claims) == 6 and refused > 2000


def test_the_example_of_the_manual_gives_its_theorem_in_words(tmp_path):
    (tmp_path / "t.jsonl").write_text(TRIANGLE)
    command = [sys.executable, "-I", "-S", checker.__file__, tmp_path / "t.jsonl"]
    printed = subprocess.run(
        command, capture_output=True, encoding="utf-8", check=True
    ).stdout
    assert "0-1 0-2 1-2" in printed and "no signing of A has spectral radius" in printed


@pytest.mark.parametrize(
    "text",
    [
        "",
        "\0",
        "[" * 100_000,
        TRIANGLE[:-20],
        TRIANGLE + '{"split":0}\n',
        TRIANGLE.replace('"3"', '"4"'),
        TRIANGLE.replace('"3"', '"3e999999999"'),
        TRIANGLE.replace("[0,1]}", "[0,1,2]}"),
        TRIANGLE.replace("[[0,1],[1,1],[2,1]]", "[[0,1.0],[1,1],[2,1]]"),
        TRIANGLE.replace("[[0,1],[1,1],[2,1]]", "[[0,0]]").replace("false", "true"),
        TRIANGLE.replace('{"split":2}\n', '{"split":2}\n' * 100_000),
    ],
    ids=itertools.count(),
)
def test_malformed_files_are_refused_with_their_line(tmp_path, capsys, text):
    (tmp_path / "t.jsonl").write_text(text)
    assert checker.main(str(tmp_path / "t.jsonl")) == 1
    assert "line" in capsys.readouterr().err


def test_a_very_deep_tree_is_checked(tmp_path):
    n = 3000
    loops = [[v, v, "1"] for v in range(n)]
    head = json.loads(TRIANGLE.splitlines()[0]) | {
        "n": n,
        "entries": loops,
        "diagonal": "signed",
    }
    head |= {"bound": {"sign": 1, "square": "1/4"}, "forest": []}
    splits = [{"split": e} for e in range(n)]
    leaves = [{"side": 1, "vector": [[0, 1]]}] * n + [{"side": -1, "vector": [[0, 1]]}]
    assert accepts(tmp_path / "t.jsonl", [head, *splits, *leaves])
    assert not accepts(tmp_path / "t.jsonl", [head, *splits, *leaves[1:]])


def test_a_census_gets_one_compressed_file(tmp_path, capsys):
    graphs = ["C~", "IheA@GUAo", "EFz_"]
    signings.find(
        graphs,
        "radius",
        bound="sqrt(5)",
        strict=False,
        certificate=tmp_path / "c.jsonl.gz",
    )
    assert accepts(tmp_path / "c.jsonl.gz")
    assert capsys.readouterr().out.count("Theorem.") == len(graphs)
