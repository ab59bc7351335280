"""Sage's own graphs, matrices and numbers."""

from fractions import Fraction

import networkx as nx
import pytest
from passagemath_graphs import QQ, DiGraph, Graph, Integer, graphs
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.real_mpfr import RR

import signings


def test_named_graphs_and_sage_numbers():
    petersen = graphs.PetersenGraph()
    assert signings.count(petersen, "ramanujan", threads=Integer(2)).count == 31744
    bounds = [QQ((5, 2)), RR(2.5), Integer(3)]
    found = signings.count(petersen, "radius", bound=bounds)
    assert [own.count for own in found] == [1024, 1024, 32768]
    assert signings.count(petersen, "radius", bound=QQ((5, 2))) == found[0]
    estimate = signings.sample(petersen, "psd", Integer(10), confidence=RR(0.9))
    assert (estimate.total, estimate.confidence) == (10, 0.9)
    assert signings.Graph(signings.Family("cycle", n=Integer(4))).graph6 == "Cl"


def test_a_signing_comes_back_on_the_same_vertices():
    cube = graphs.CubeGraph(3)
    best = signings.minimize(cube)
    assert all(cube.has_edge(*edge) for edge in best.negative_edges)
    signed = best.to_sage()
    assert signed.weighted_adjacency_matrix() ** 2 == 3
    assert signings.Graph(signed) == best.signed


def test_labels_loops_and_vertices_that_do_not_sort():
    edges = [("a", 1, QQ((1, 3))), (1, (2,), None), (1, 1, Integer(-2))]
    graph = Graph(edges, loops=True)
    own = signings.Graph(graph)
    assert sorted(own.weights.values()) == [-2, Fraction(1, 3), 1]
    assert own.to_sage().edge_label("a", 1) == QQ((1, 3))
    assert set(signings.Graph(graph, weight=None).weights.values()) == {1}
    labelled = Graph([(0, 1, {"sign": -1})])
    assert signings.Graph(labelled) == signings.Graph(nx.Graph([(0, 1, {"sign": -1})]))


def test_matrices():
    assert signings.inspect(matrix(QQ, [[1, "1/2"], ["1/2", 0]])).determinant == -0.25
    assert (
        signings.count(graphs.CycleGraph(4).adjacency_matrix(), "invertible").count == 8
    )


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (DiGraph([(0, 1)]), "directed"),
        (Graph([(0, 1), (0, 1)], multiedges=True), "multigraph"),
        (Graph([(0, 1, "red")]), "weight=None"),
        (matrix(Zmod(4), [[1]]), "not real"),
    ],
)
def test_refusals(graph, cause):
    with pytest.raises(ValueError, match=cause):
        signings.count(graph, "invertible")
