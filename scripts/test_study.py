"""The scripts of the study, against brute force and against wrong input. The program is $SIGNINGS."""

import csv
import gzip
import itertools
import json
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import bilu_linial
import networkx as nx
import numpy as np
import pytest
from check_sweep import is_plainly_semidefinite

ROOT = Path(__file__).parents[1]
RESULTS = ROOT / "results"


def script(name, *arguments, given=None):
    command = [sys.executable, ROOT / "scripts" / name, *map(str, arguments)]
    return subprocess.run(
        command, input=given, capture_output=True, encoding="utf-8", check=False
    )


def program(*arguments, given=None):
    command = [os.environ["SIGNINGS"], *map(str, arguments)]
    return subprocess.run(
        command, input=given, capture_output=True, text=True, check=True
    ).stdout


def graph6(graph):
    return nx.to_graph6_bytes(graph, header=False).decode()


def hang(shape, *branches):
    """The root of a branch is its vertex 0."""
    graph = nx.complete_graph(3 if shape == "triangle" else 1)
    for place, branch in enumerate(branches, 1):
        root, graph = len(graph), nx.disjoint_union(graph, branch)
        if branch:
            graph.add_edge(place if shape == "triangle" else 0, root)
    return graph


def built(recipe):
    branches = [nx.Graph()]
    for shape, i, j, doublings in recipe:
        branch = hang(shape, branches[i], branches[j])
        for _ in range(doublings):
            branch = hang("fork", branch, branch)
        branches.append(branch)
    return branches[-1]


RECIPES = [
    [("fork", 0, 0, 2), ("triangle", 1, 1, 0), ("fork", 2, 1, 0)],
    [("triangle", 0, 0, 1), ("triangle", 1, 0, 0), ("fork", 2, 1, 0)],
    [
        ("triangle", 0, 0, 0),
        ("triangle", 1, 1, 0),
        ("triangle", 2, 1, 0),
        ("fork", 3, 2, 0),
    ],
]


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_pairs_of_a_branch_are_just_below_those_of_its_signings(recipe):
    graph, seed = built(recipe), bilu_linial.grown(recipe)
    assert seed.vertices == len(graph)
    assert seed.free_places == 3 * len(graph) - 2 * graph.size() - 1
    r, pairs, found = (
        bilu_linial.BOUND / bilu_linial.ONE,
        seed.pairs.T / bilu_linial.ONE,
        [],
    )
    cycles = nx.cycle_basis(graph)
    for signs in itertools.product([1, -1], repeat=len(cycles)):
        a = nx.to_numpy_array(graph, range(len(graph)))
        for (u, v, _), sign in zip(cycles, signs):
            a[u, v] = a[v, u] = sign
        found.append(
            [np.linalg.inv(r * np.eye(len(a)) - side * a)[0, 0] for side in (1, -1)]
        )
    gaps = np.array(found)[:, None] - pairs
    assert (gaps >= 0).all(2).any(1).all()
    assert (abs(gaps) < 1e-3).all(2).any(0).all()


@pytest.mark.parametrize(("recipe", "arms"), list(zip(RECIPES, [2, 1, 1])))
def test_the_argument_is_sharp_on_graphs_that_can_be_searched(recipe, arms):
    arm = hang("fork", *[built(recipe)] * 2) if arms == 2 else built(recipe)
    whole, copies = graph6(hang("fork", arm, arm, arm)), 3 * arms
    table = program("minimize", "--columns", "value_low,optimal", given=whole)
    least, optimal = table.split()[1].split(",")
    assert optimal == "true"
    for shift, expected in [(1e-6, False), (-0.02, True)]:
        r = int((float(least) + shift) * bilu_linial.ONE)
        assert (
            bilu_linial.is_refuted(bilu_linial.grown(recipe, r), copies, r) == expected
        )


def test_thinning_leaves_a_pair_below_each_of_many():
    rng, one = np.random.default_rng(1), bilu_linial.ONE
    first = rng.integers(one // 2, one // 2 + one // 100, 5000)
    pairs = np.array([first, one - first + rng.integers(0, 1000, 5000)])
    kept = bilu_linial.thinned(pairs)
    assert 100 < kept.shape[1] < 1000
    assert (kept[:, None, :] <= pairs[:, :, None]).all(0).any(1).all()


def test_both_counterexamples_stand_and_all_controls_fail():
    done = script("bilu_linial.py")
    assert done.returncode == 0
    lines = done.stdout.splitlines()
    assert f"on {24 * 2**123 + 6 * 2**61 - 2} vertices: no signing" in lines[0]
    assert lines[1].split()[4] in (RESULTS / "README.md").read_text(encoding="utf-8")


def test_no_indefinite_matrix_is_plainly_semidefinite():
    halves = np.random.default_rng(1).integers(-1, 2, (3000, 6, 6))
    matrices = halves + halves.mT + 5 * np.eye(6, dtype=np.int64)
    least = np.linalg.eigvalsh(matrices)[:, 0]
    clear = abs(least) > 1e-3
    assert 100 < (least > 0).sum() < 2900
    assert (is_plainly_semidefinite(matrices) == (least > 0))[clear].all()


def test_a_sweep_is_refused_if_a_graph_or_a_signing_is_wrong(tmp_path):
    listed, path = tmp_path / "cubic.g6", tmp_path / "cubic.jsonl"
    listed.write_text(
        program("generate", "--family", "regular:n=12,d=3", "--instances", 300)
    )
    program("find", "ramanujan", listed, "--certificate", path)
    assert "Each of the 300 graphs" in script("check_sweep.py", listed, path).stdout
    *others, last = path.read_text().splitlines()
    head = json.loads(last)
    for ending, complaint in [
        ([], "differ in length"),
        ([last, last], "differ in length"),
        (others[:1], "the graphs differ"),
        ([json.dumps(head | {"negative": []})], "not within its bound"),
        ([json.dumps(head | {"sides": "upper"})], "claims something else"),
    ]:
        path.write_text("\n".join(others + ending))
        done = script("check_sweep.py", listed, path)
        assert done.returncode == 1 and complaint in done.stderr


@pytest.mark.parametrize(("d", "share"), [(3, Fraction(7, 8)), (4, Fraction(15, 16))])
def test_the_best_piece_has_its_share_and_lies_in_its_ring(d, share):
    piece = nx.complete_bipartite_graph(d, d)
    piece.remove_edge(0, d)
    hung = script("graphs.py", "hang", d, given=graph6(piece)).stdout
    table = program("count", "-p", "ramanujan", "--columns", "count,total", given=hung)
    assert Fraction(*map(int, table.split()[1].split(","))) == share
    ring = nx.from_graph6_bytes(
        script("graphs.py", "ring", d, 6 * d).stdout.strip().encode()
    )
    assert nx.is_bipartite(ring) and {degree for _, degree in ring.degree} == {d}
    within = nx.isomorphism.GraphMatcher(
        ring, nx.from_graph6_bytes(hung.strip().encode())
    )
    assert within.subgraph_is_isomorphic()


def test_a_prism_is_a_ramanujan_graph_up_to_fifteen_rungs():
    # Its second eigenvalue is 1 + 2·cos(2π/k), which passes 2√2 between k = 15 and 16.
    prisms = [graph6(nx.circular_ladder_graph(k)) for k in (4, 14, 16, 30)]
    assert script("graphs.py", "ramanujan", 3, given="".join(prisms)).stdout == "".join(
        prisms[:2]
    )


def test_the_shipped_terms_and_figure_follow_from_the_tables(tmp_path):
    published = ROOT / "tests/data/oeis.txt"
    done = script("oeis.py", RESULTS, published)
    assert (done.returncode, done.stdout) == (0, (RESULTS / "oeis.csv").read_text())
    (tmp_path / "wrong.txt").write_text(published.read_text().replace(" 214", " 215"))
    assert script("oeis.py", RESULTS, tmp_path / "wrong.txt").returncode == 1
    figure = (RESULTS / "figure-decay.svg").read_text(encoding="utf-8")
    assert script("decay.py", RESULTS).stdout == figure


def test_the_shipped_certificates_prove_the_shipped_minima():
    path = RESULTS / "circulants/small.jsonl.gz"
    assert script("check_certificate.py", path).returncode == 0
    with gzip.open(path, "rt") as file:
        heads = [json.loads(line) for line in file if "claim" in line]
    with (RESULTS / "circulants/optima.csv").open() as file:
        rows = {int(row["n"]): row for row in csv.DictReader(file)}
    assert len(heads) > 20
    for head in heads:
        n, row = head["n"], rows[head["n"]]
        assert (
            nx.Graph(edge[:2] for edge in head["entries"]).edges
            == nx.circulant_graph(n, [1, 2]).edges
        )
        assert (
            Fraction(head["bound"]["square"])
            >= (Fraction(row["value_low"]) - Fraction("1e-8")) ** 2
        )
        assert Fraction(head["upper"]) == Fraction(row["value_high"])
