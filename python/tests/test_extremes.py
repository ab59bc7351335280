"""Canonical forms, own lifts, Laplacians and extremes."""

import itertools

import numpy
import pytest

import signings

GRID = signings.Family("grid", a=3, b=4)


def test_the_exact_value_counts_the_optimal_signings() -> None:
    best = signings.minimize(GRID)
    assert best.value_exact is not None
    assert signings.count(GRID, "radius", bound=best.value_exact).count > 0
    assert not signings.count(GRID, "radius", bound=best.value_exact, strict=True).count


def test_a_form_is_a_graph_and_a_signing_has_a_lift() -> None:
    best = signings.minimize(GRID)
    form = signings.canonical(best)
    assert signings.canonical(form.canonical).canonical == form.canonical
    assert form.sign_symmetric
    assert form.canonical != signings.canonical(GRID).canonical
    parts = signings.spectrum(GRID).eigenvalues + signings.spectrum(best).eigenvalues
    lifted = signings.spectrum(signings.lift(best, own_signs=True))
    assert sorted(lifted.eigenvalues) == pytest.approx(sorted(parts))
    assert signings.lift(best, 1, own_signs=True).n == 48


def test_the_determinants_of_laplacians_are_those_of_numpy() -> None:
    graph = signings.Graph(signings.Family("complete", n=5))
    determinants = []
    for signs in itertools.product([False, True], repeat=graph.m):
        signed = graph.negated(itertools.compress(graph.edges, signs)).to_numpy()
        determinants.append(round(numpy.linalg.det(4 * numpy.eye(5) - signed)))
    table = signings.distribution(graph, "determinant", matrix="laplacian")
    assert table.counts == {x: determinants.count(x) for x in determinants}
    best = signings.maximize(graph, "determinant", matrix="laplacian")
    assert (best.value, best.optimal, best.matrix) == (
        max(determinants),
        True,
        "laplacian",
    )
    assert signings.inspect(best, matrix="laplacian").determinant == best.value
    with pytest.raises(ValueError, match='matrix="laplacian" does not go with `raman'):
        signings.count(graph, "ramanujan", matrix="laplacian")


def test_the_frustration_index_comes_with_its_switching() -> None:
    petersen = signings.Family("petersen")
    classes = list(signings.enumerate(petersen, up_to="isomorphism", frustration=True))
    assert sorted(own.frustration for own in classes) == [0, 1, 2, 2, 3, 3]
    for own, found in zip(classes, signings.frustration(classes), strict=True):
        assert len(own.negative_edges) == own.frustration == found.frustration_low
        assert found.optimal
    found = signings.frustration(-numpy.ones((5, 5), dtype=int))
    assert (found.frustration_high, len(found.switched)) == (4 + 5, 2)
    assert signings.inspect(found).negative_entries == len(found.frustrated_edges) == 9
