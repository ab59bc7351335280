use rand::RngExt;

use super::*;
use crate::prove::plain;

use crate::testing::{cases, graph, looped};

fn cycle(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).map(move |v| (v, (v + 1) % n))
}

fn complete_bipartite(d: usize) -> Matrix {
    Matrix::from_edges(2 * d, (0..d * d).map(|pair| (pair / d, d + pair % d))).unwrap()
}

/// det(A − xI).
fn characteristic(matrix: &Matrix, x: usize) -> num_rational::BigRational {
    let n = matrix.order();
    let pairs = (0..n).flat_map(|u| (u..n).map(move |v| (u, v)));
    let entries = pairs.map(|(u, v)| {
        (
            u,
            v,
            matrix.entry(u, v) - num_bigint::BigInt::from(if u == v { x } else { 0 }),
        )
    });
    plain::determinant(&Matrix::from_entries(n, entries).unwrap())
}

#[test]
fn the_spectrum_of_a_lift_is_the_old_one_joined_with_the_signed_one() {
    cases("lift spectrum", 40, |rng| {
        let (n, m) = (rng.random_range(1..7), rng.random_range(0..14));
        let base = looped(rng, n, m);
        let negative: Vec<bool> = base.edges().map(|_| rng.random()).collect();
        let signed = base.signed(&negative);
        let lifted = two_lift(&signed).unwrap();
        // Polynomials of degree 2n that agree at 2n + 1 points are equal.
        for x in 0..=2 * n {
            assert_eq!(
                characteristic(&lifted, x),
                characteristic(&base, x) * characteristic(&signed, x)
            );
        }
    });
}

#[test]
fn complete_bipartite_graphs_lift_to_simple_bipartite_ramanujan_graphs() {
    for d in 3..=7 {
        let lifted = lift(&complete_bipartite(d), 3, 1).unwrap();
        let forest = Forest::new(&lifted);
        assert!(lifted.is_simple_graph() && forest.bipartite && forest.components.len() == 1);
        assert_eq!(lifted.degrees(), vec![d; 16 * d]);
        let values = crate::testing::eigenvalues(&lifted);
        assert!(values[16 * d - 2] <= 2.0 * ((d - 1) as f64).sqrt() + 1e-12);
    }
}

#[test]
fn any_graph_gains_no_eigenvalue_beyond_the_bound() {
    cases("lift any", 60, |rng| {
        let (n, m) = (rng.random_range(0..8), rng.random_range(0..16));
        let base = graph(rng, n, m);
        let lifted = lift(&base, 2, rng.random()).unwrap();
        let t = crate::prove::ramanujan_bound(base.max_degree());
        let minus_t = t.negated();
        let beyond = |matrix| {
            let at =
                |t| plain::inertia_at(matrix, t, &mut crate::budget::Budget::unlimited()).unwrap();
            at(&t).positive + at(&minus_t).negative
        };
        assert_eq!((lifted.order(), beyond(&lifted)), (4 * n, beyond(&base)));
    });
}

#[test]
fn cycles_stay_connected_and_components_are_signed_one_by_one() {
    let triangle = Matrix::from_edges(3, cycle(3)).unwrap();
    assert_eq!(
        Forest::new(&lift(&triangle, 10, 1).unwrap())
            .components
            .len(),
        1
    );
    let k33 = complete_bipartite(3);
    let copies =
        (0..500).flat_map(|copy| k33.edges().map(move |(u, v)| (u + 6 * copy, v + 6 * copy)));
    let lifted = lift(&Matrix::from_edges(3000, copies).unwrap(), 1, 1).unwrap();
    assert_eq!(Forest::new(&lifted).components.len(), 500);
}

#[test]
fn the_seed_alone_chooses_the_lift() {
    let [first, again, other] =
        [1, 1, 2].map(|seed| lift(&complete_bipartite(3), 3, seed).unwrap());
    assert_eq!(first, again);
    assert_ne!(first, other);
}

#[test]
fn refusals_give_the_reason() {
    // With its loops fixed, this has an eigenvalue of at least 1 + 2cos(π/12) > 2√2.
    let stubborn = Matrix::from_edges(12, cycle(12).chain((0..12).map(|v| (v, v)))).unwrap();
    for (base, steps, reason) in [
        (stubborn, 1, "step 1: none of 4096"),
        (
            Matrix::from_integers(2, [(0, 1, -1)]).unwrap(),
            1,
            "an entry -1",
        ),
        (complete_bipartite(3), 20, "allows about 14"),
        (Matrix::from_edges(0, []).unwrap(), u32::MAX, "too many"),
    ] {
        let error = lift(&base, steps, 1).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}
