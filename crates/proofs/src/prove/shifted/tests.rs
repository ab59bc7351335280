//! Ties and near ties, on products of graphs whose extreme eigenvalues are known.

use std::cmp::Ordering::{Equal, Greater, Less};

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::deflation::Deflation;
use super::*;
use crate::coverage::logged;
use crate::route::{Outcome, Route, Steering};
use crate::testing::{any_matrix, cases, matchings, real};

/// Paths by their order, with their largest eigenvalue.
const PATHS: [(usize, &str); 6] = [
    (1, "0"),
    (3, "sqrt(2)"),
    (4, "(1+sqrt(5))/2"),
    (5, "sqrt(3)"),
    (7, "sqrt(2+sqrt(2))"),
    (11, "(sqrt(2)+sqrt(6))/2"),
];

/// The Cartesian product with a path, whose eigenvalues are the sums of theirs.
fn times_path(matrix: &Matrix, length: usize) -> Matrix {
    let n = matrix.order();
    let layer = |k: usize| {
        matrix
            .edges()
            .map(move |(u, v)| (k * n + u, k * n + v, matrix.entry(u, v)))
    };
    let rails = (n..n * length).map(|v| (v - n, v, BigRational::one()));
    Matrix::from_entries(n * length, (0..length).flat_map(layer).chain(rails)).unwrap()
}

/// A random regular graph with odd cycles: a cycle through all vertices, and matchings.
fn regular(rng: &mut ChaCha8Rng, n: usize, degree: usize) -> Matrix {
    let place = |v: usize| v / 2 + v % 2 * (n / 2);
    loop {
        let chords = matchings(rng, n, degree - 2)
            .into_iter()
            .map(|(u, v)| (place(u), place(v)));
        match Matrix::from_edges(n, (0..n).map(|v| (v, (v + 1) % n)).chain(chords)) {
            Ok(graph) if 2 * graph.size() == n * degree => return graph,
            _ => {}
        }
    }
}

/// The line graph. Its least eigenvalue is −2, once for nearly each independent cycle.
fn line_graph(graph: &Matrix) -> Matrix {
    let ends = Vec::from_iter(graph.edges());
    let meet = |&(e, f): &(usize, usize)| {
        let ((a, b), (c, d)) = (ends[e], ends[f]);
        a == c || a == d || b == c || b == d
    };
    let pairs = (0..ends.len()).flat_map(|e| (0..e).map(move |f| (e, f)));
    Matrix::from_edges(ends.len(), pairs.filter(meet)).unwrap()
}

/// Leaves only this way to find a tie.
fn only(route: Route) -> Steering {
    let ways = [
        routes::PLAIN,
        routes::PLAIN_AFTER_ALL,
        routes::FIELD,
        routes::MULTIPLICITY,
        routes::REFINED,
    ];
    let ways = ways.into_iter().chain([routes::EARLY_GAP]);
    ways.map(|way| (way.name, way == route)).collect()
}

/// The value is `text`, and differs from what is 10^-digits away.
fn check_around(matrix: &Matrix, sides: Sides, text: &str, digits: &[u32], steps: u64) {
    let near = |digits| {
        [
            (format!("{text}-1e-{digits}"), Greater),
            (format!("{text}+1e-{digits}"), Less),
        ]
    };
    for (text, expected) in digits.iter().flat_map(near).chain([(text.into(), Equal)]) {
        let found = compare(matrix, sides, &real(&text), &mut Budget(steps));
        assert_eq!(found, Ok(expected), "{text} on {sides:?}");
    }
}

#[test]
fn each_way_finds_ties_at_radicals_of_any_multiplicity() {
    cases("products", 1, |rng| {
        let cubic = regular(rng, 6, 3);
        for (length, top) in PATHS {
            let (simple, multiple) = (
                times_path(&cubic, length),
                times_path(&line_graph(&cubic), length),
            );
            let (three, two) = (format!("3+{top}"), format!("2+{top}"));
            for route in [routes::MULTIPLICITY, routes::REFINED] {
                let log = logged(only(route), &|| {
                    check_around(&simple, Sides::Both, &three, &[13, 60], u64::MAX);
                    check_around(&simple.negated(), Sides::Lower, &three, &[], u64::MAX);
                    check_around(&multiple, Sides::Lower, &two, &[30], u64::MAX);
                });
                let was = |route: Route| log.contains(&(route.name, Outcome::Taken));
                assert!(
                    was(route) && was(routes::SEPARATION) == (route == routes::REFINED),
                    "{log:?}"
                );
            }
        }
    });
}

#[test]
fn a_multiplicity_from_a_rank_is_that_of_plain_arithmetic() {
    let mut ties = 0;
    cases("multiplicity", 400, |rng| {
        let (length, top) = PATHS[rng.random_range(0..5)];
        let (matrix, budget) = (
            times_path(&any_matrix(rng, 3, 4), length),
            &mut Budget::unlimited(),
        );
        let t = real(&format!("{}/2+{top}", rng.random_range(-2..5)));
        let side = if rng.random() { 1.0 } else { -1.0 };
        let own = if side < 0.0 {
            matrix.negated()
        } else {
            matrix.clone()
        };
        let expected = plain::inertia_at(&own, &t, budget).unwrap().zero;
        let factor = Factor::new(&matrix, Sides::Both, budget).unwrap();
        let found = factor.multiplicity(&Count::new(side, &t, false), budget);
        assert_eq!(found, Some(expected), "{matrix:?} {t:?}");
        ties += usize::from(expected > 0);
    });
    assert!(ties > 40, "{ties}");
}

#[test]
fn refinement_counts_as_plain_arithmetic_does_anywhere_in_the_spectrum() {
    let mut ties = 0;
    cases("deflation", 300, |rng| {
        let (length, top) = PATHS[rng.random_range(0..3)];
        let (matrix, budget) = (
            times_path(&any_matrix(rng, 5, 7), length),
            &mut Budget::unlimited(),
        );
        let hair = ["", "", "+1e-9", "-1e-25", "+1e-50"][rng.random_range(0..5)];
        let t = real(&format!("{}+{top}{hair}", rng.random_range(-1..3)));
        let scale = BigRational::from(BigInt::from(7)).pow([0, 0, -3, 40][rng.random_range(0..4)]);
        let expected = plain::inertia_at(&matrix, &t, budget).unwrap();
        let (matrix, t) = (matrix.negated().times(&scale), t.times(&scale));
        let factor = Factor::new(&matrix, Sides::Both, budget).unwrap();
        let Some(mut deflation) = Deflation::new(&factor, -1.0, &t) else {
            return;
        };
        for gap in [64, 1500] {
            let parted = deflation.refine(&factor, &t, gap, budget).unwrap();
            assert!(parted.gap >= gap, "{} for {gap}", parted.gap);
            assert!(parted.above <= expected.positive && parted.below <= expected.negative);
            let is_whole = (parted.above, parted.below) == (expected.positive, expected.negative);
            assert!(is_whole || gap == 64, "{matrix:?} {t:?}");
        }
        ties += usize::from(expected.zero > 0);
    });
    assert!(ties > 15, "{ties}");
}

#[test]
fn no_other_eigenvalue_is_within_the_separation() {
    // A path with a heavy loop at one end has an eigenvalue about 9^-2n below 9 + 1/9.
    for n in [2, 10, 40] {
        let links = (1..n).map(|v| (v - 1, v, 9));
        let matrix = Matrix::from_integers(n, links.chain([(0, 0, 81)])).unwrap();
        let bits = real("82").separation(&matrix).unwrap();
        let t =
            BigRational::from(BigInt::from(82)) - BigRational::new(1.into(), BigInt::one() << bits);
        let budget = &mut Budget::unlimited();
        assert_eq!(
            plain::compare(&matrix, Sides::Upper, &t.into(), budget),
            Ok(Less)
        );
        assert!(bits < 12 * n as u64, "{bits}");
    }
}

/// A step stands for a nanosecond.
const SECONDS: u64 = 1_000_000_000;

#[test]
fn a_near_tie_on_a_large_graph_takes_few_factorisations() {
    cases("near ties", 1, |rng| {
        let graph = regular(rng, 1000, 4);
        check_around(&graph, Sides::Upper, "4", &[11, 300], SECONDS / 4);
        check_around(&graph.negated(), Sides::Both, "4", &[40], SECONDS / 4);
    });
}

#[test]
fn an_irrational_tie_on_a_large_graph_is_quick() {
    cases("irrational ties", 1, |rng| {
        for (length, top) in &PATHS[1..5] {
            let product = times_path(&regular(rng, 300 / length * 2, 3), *length);
            check_around(&product, Sides::Upper, &format!("3+{top}"), &[], SECONDS);
        }
        let lines = times_path(&line_graph(&regular(rng, 130, 3)), 3);
        check_around(&lines, Sides::Lower, "2+sqrt(2)", &[], SECONDS);
    });
}
