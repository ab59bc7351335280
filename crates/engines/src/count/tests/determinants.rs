//! The kernels that decide determinants without a circuit, against the one that has it.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::forced::{Planner, any_diagonal, check_kernel, distribution_plan, outcome};
use crate::count::{Engine, Plan};
use crate::coverage::logged;
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Property, Question, Statistic};
use crate::route::{Outcome::Taken, Route};
use crate::routes;
use crate::simd::test_levels;
use crate::testing::{any_matrix, bipartite, cases, graph, looped, relabelled, weighted};

fn invertible(matrix: &Matrix, diagonal: Diagonal) -> impl Fn(Engine) -> Plan {
    let question = Question::new(Property::Invertible)
        .unwrap()
        .with_diagonal(diagonal);
    move |engine| Plan::count(matrix, &question.pose(matrix).unwrap(), engine)
}

/// Says whether the kernel took any factor.
fn check(matrix: &Matrix, plan: Planner, kernel: Route) -> bool {
    let expected = std::sync::OnceLock::new();
    logged(vec![(routes::DETERMINANTS.name, true)], &|| {
        expected.get_or_init(|| outcome(plan(Engine::NoSymmetry)));
    });
    check_kernel(matrix, plan, kernel, expected.wait()).contains(&(kernel.name, Taken))
}

#[test]
fn the_dyadic_kernel_equals_the_circuit_in_both_words() {
    let mut taken = 0;
    cases("dyadic", 60, |rng| {
        let n = rng.random_range(5..15);
        let m = n + rng.random_range(2..13);
        let support = [graph, graph, bipartite, looped][rng.random_range(0..4)](rng, n, m);
        let matrix = match rng.random_range(0..4) {
            0 => weighted(rng, &support, 3, 1),
            // Odd entries of two sizes leave singular classes, and determinants beyond 32 bits.
            1 => support.reweighted(
                (0..support.size())
                    .map(|_| [7, 9][rng.random_range(0..9) / 8].into())
                    .collect(),
                1.into(),
            ),
            _ => support,
        };
        let diagonal = any_diagonal(rng);
        taken += usize::from(check(
            &matrix,
            &invertible(&matrix, diagonal),
            routes::DYADIC,
        ));
        for statistic in [Statistic::Determinant, Statistic::Rank] {
            let plan = |engine| distribution_plan(&matrix, statistic, diagonal, engine);
            taken += usize::from(check(&matrix, &plan, routes::DYADIC));
        }
    });
    assert!(taken > 60, "{taken}");
}

/// A dense matrix of order 7 or a bipartite one, with some more vertices that are twins.
fn with_twins(rng: &mut ChaCha8Rng) -> Matrix {
    let (count, own) = match rng.random_range(0..4) {
        0 => (3, [0, 0]),
        1 => (2, [0, 0]),
        _ => (2, [rng.random_range(0..3), rng.random_range(1..3)]),
    };
    let rest = if own == [0, 0] {
        // The twins make the two sides equal.
        let (n, rows) = (12 - count, 6 - count);
        let pairs = (0..6 * rows).map(|pair| (pair % 6, 6 + pair / 6));
        Matrix::from_edges(n, pairs.filter(|&(u, v)| v == 6 || u == 0 || rng.random())).unwrap()
    } else {
        let n = rng.random_range(6..8);
        looped(rng, n, n + 4)
    };
    let (n, weights) = (
        rest.order(),
        [0; 6].map(|_| 1 + i64::from(rng.random_ratio(1, 6))),
    );
    let mut entries = Vec::from_iter(rest.edges().map(|(u, v)| (u, v, 1)));
    for twin in n..n + count {
        entries.extend((0..6).map(|v| (v, twin, weights[v])));
        entries.push((twin, twin, own[0]));
    }
    entries.push((n, n + 1, own[1]));
    relabelled(rng, &Matrix::from_integers(n + count, entries).unwrap())
}

#[test]
fn the_kernel_for_twins_equals_the_circuit() {
    let mut taken = 0;
    cases("twins", 50, |rng| {
        let matrix = with_twins(rng);
        taken += usize::from(check(
            &matrix,
            &invertible(&matrix, any_diagonal(rng)),
            routes::TWINS,
        ));
    });
    assert!(taken > 15, "{taken}");
}

#[test]
fn the_terms_of_a_small_graph_give_the_count_of_the_reference() {
    cases("terms", 300, |rng| {
        let matrix = any_matrix(rng, 12, 16);
        let plan = invertible(&matrix, any_diagonal(rng));
        let expected = outcome(plan(Engine::Reference));
        for level in test_levels() {
            let job = plan(Engine::Auto).prepare_on(level).unwrap();
            assert_eq!(job.complete().unwrap(), expected, "{matrix:?}");
        }
    });
}
