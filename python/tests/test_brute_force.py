"""Every verb against NumPy on all signings of small integer matrices.

The eigenvalues of such a matrix are equal to a bound or much further from it than
SLACK, so here doubles decide.
"""

from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import signings

SLACK = 1e-9


def random_matrix(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(3, 6)
    upper = np.triu(rng.choice([0, 0, 1, 1, 1, -1, 2], (n, n)))
    upper[2:, 2:] -= np.diag(np.diag(upper)[2:])
    return upper + np.triu(upper, 1).T


def all_signings(matrix, diagonal):
    places = np.argwhere(np.triu(matrix, int(diagonal == "fixed")))
    signs = np.array(list(product([1, -1], repeat=len(places))))
    signed = np.repeat(matrix[None], len(signs), axis=0)
    for (u, v), own in zip(places, signs.T, strict=True):
        signed[:, u, v] = signed[:, v, u] = own * matrix[u, v]
    return signed


def holding(signed, name, bound, strict):
    values = np.linalg.eigvalsh(signed)
    degree = np.count_nonzero(signed[0], axis=0).max()
    ramanujan = 2 * np.sqrt(degree - 1) if degree > 1 else degree
    slack = -SLACK if strict else SLACK
    return {
        "invertible": abs(values).min(1) > SLACK,
        "singular": abs(values).min(1) <= SLACK,
        "psd": -values[:, 0] <= slack,
        "bounded": values[:, -1] <= (bound or 0) + slack,
        "radius": abs(values).max(1) <= (bound or 0) + slack,
        "ramanujan": abs(values).max(1) <= ramanujan + slack,
        "ramanujan-upper": values[:, -1] <= ramanujan + slack,
    }[name]


QUESTIONS = [
    ("invertible", None, False),
    ("singular", None, False),
    ("psd", None, False),
    ("bounded", 2, False),
    ("bounded", 2, True),
    ("radius", 3, True),
    ("ramanujan", None, False),
    ("ramanujan-upper", None, True),
]
cases = pytest.mark.parametrize(
    ("matrix", "diagonal"),
    [(random_matrix(seed), ["signed", "fixed"][seed % 2]) for seed in range(10)],
)


@cases
@pytest.mark.filterwarnings("ignore:.*a graph without weights")
def test_counts_lists_and_findings(matrix, diagonal):
    signed = all_signings(matrix, diagonal)
    for name, bound, strict in QUESTIONS:
        asked = {"bound": bound, "strict": strict, "diagonal": diagonal}
        holds = holding(signed, name, bound, strict)
        result = signings.count(matrix, name, **asked)
        assert (result.count, result.total) == (holds.sum(), len(holds))
        assert result.fraction == Fraction(int(holds.sum()), len(holds))
        for up_to in ("switching", "isomorphism"):
            classes = signings.enumerate(matrix, name, up_to=up_to, **asked)
            assert sum(own.signings for own in classes) == holds.sum()
        finding = signings.find(matrix, name, **asked)
        assert bool(finding) == holds.any()
        if finding:
            assert (signed[holds] == finding.to_numpy()).all((1, 2)).any()


@cases
def test_every_signing_is_listed_once(matrix, diagonal):
    listed = signings.enumerate(matrix, up_to="nothing", diagonal=diagonal)
    expected = all_signings(matrix, diagonal).tolist()
    assert sorted(own.to_numpy().tolist() for own in listed) == sorted(expected)


@cases
def test_distributions(matrix, diagonal):
    signed = all_signings(matrix, diagonal)
    values = np.linalg.eigvalsh(signed)
    signs = [values > SLACK, values < -SLACK, abs(values) <= SLACK]
    expected = {
        "determinant": np.linalg.det(signed).round().astype(int).tolist(),
        "rank": np.linalg.matrix_rank(signed).tolist(),
        "inertia": zip(*(own.sum(1).tolist() for own in signs), strict=True),
        "spectrum": (tuple(np.poly(own).round().astype(int)) for own in values),
    }
    for name, each in expected.items():
        found = signings.distribution(matrix, name, diagonal=diagonal)
        assert found.counts == Counter(each)
    extremes = {
        "largest": values[:, -1],
        "smallest": values[:, 0],
        "radius": abs(values).max(1),
    }
    for name, each in extremes.items():
        for bins in (None, [-2, 2, 2.5, "2*sqrt(2)"]):
            found = signings.distribution(matrix, name, bins=bins, diagonal=diagonal)
            for row in found:
                inside = (row.low + SLACK < each) & (each <= row.high + SLACK)
                assert row.count == inside.sum()
            assert sum(row.count for row in found) == found.total == len(signed)


@cases
def test_minima_spectra_and_inspections(matrix, diagonal):
    values = np.linalg.eigvalsh(all_signings(matrix, diagonal))
    for objective, each in [("radius", abs(values).max(1)), ("largest", values[:, -1])]:
        best = signings.minimize(matrix, objective, diagonal=diagonal)
        assert best.optimal and best.value == pytest.approx(each.min())
    own = np.linalg.eigvalsh(best.to_numpy())
    assert signings.spectrum(best).eigenvalues == pytest.approx(own[::-1], abs=1e-8)
    facts = signings.inspect(best, bound=2, strict=True)
    assert facts.determinant == round(own.prod())
    assert facts.inertia.negative == (own < -SLACK).sum()
    assert facts.largest_low - SLACK <= own[-1] <= facts.largest_high + SLACK
    assert (facts.bounded, facts.psd) == (own[-1] < 2 - SLACK, own[0] > SLACK)


def test_biased_samples_hold_the_true_probability():
    # A square is invertible where an odd number of its four signs are negative.
    estimate = signings.sample("Cl", "invertible", 4000, negative=0.1, confidence=0.999)
    assert estimate.negative == Fraction(1, 10)
    assert estimate.ci_low < (1 - 0.8**4) / 2 < estimate.ci_high < 0.4


def test_a_lift_covers_its_graph_and_is_ramanujan():
    base = signings.Graph.from_edges(product("abc", "xyz"))
    lifted = signings.lift(base, 3)
    covered = Counter(frozenset((u, v)) for (u, _), (v, _) in lifted.edges)
    assert covered == {frozenset(edge): 8 for edge in base.edges}
    assert np.linalg.eigvalsh(lifted.to_numpy())[-2] <= np.sqrt(8) + SLACK
