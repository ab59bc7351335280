//! Distributions against brute force, against counts, and against what is known of them.

use num_bigint::BigUint;
use num_rational::BigRational;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::forced::{any_diagonal, check_kernel, check_kernels, outcome};
use crate::classes::testing::{any_quantity, tabulated};
use crate::count::{Engine, Outcome, Plan, count, distribution, frequencies};
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Bound, Property, Quantity, Question, Statistic, Value};
use crate::routes;
use crate::testing::{
    all_signings, any_matrix, bipartite, cases, graph, looped, subdivided, weighted,
};

const BINNED: [Statistic; 3] = [Statistic::Largest, Statistic::Smallest, Statistic::Radius];

fn plan(matrix: &Matrix, quantity: &Quantity, engine: Engine) -> Plan {
    Plan::frequencies(matrix, quantity, engine).unwrap()
}

fn complete(n: usize) -> Matrix {
    Matrix::from_edges(n, (0..n).flat_map(|v| (0..v).map(move |u| (u, v)))).unwrap()
}

fn cycles(n: usize, copies: usize) -> Matrix {
    Matrix::from_edges(
        n * copies,
        (0..n * copies).map(|v| (v, v / n * n + (v + 1) % n)),
    )
    .unwrap()
}

fn binned(statistic: Statistic, edges: &str) -> Quantity {
    let edges = edges.split(' ').map(|edge| edge.parse().unwrap());
    Quantity::new(statistic).with_bins(edges.collect()).unwrap()
}

fn counts(rows: &[(Value, BigUint)]) -> Vec<BigUint> {
    rows.iter().map(|(_, count)| count.clone()).collect()
}

fn edges(rows: &[(Value, BigUint)]) -> Vec<Bound> {
    let high = |(value, _): &(Value, _)| match value {
        Value::Bin { high, .. } => high.clone(),
        _ => None,
    };
    rows.iter().filter_map(high).collect()
}

#[test]
fn every_statistic_equals_brute_force() {
    cases("frequencies", 40, |rng| {
        let matrix = any_matrix(rng, 7, 7);
        for statistic in Statistic::ALL.into_iter().filter(|_| matrix.order() > 0) {
            let quantity = any_quantity(rng, statistic);
            let expected = tabulated(all_signings(&matrix, quantity.diagonal()), &quantity);
            let expected = Vec::from_iter(expected.into_iter().map(|(value, n)| (value, n.into())));
            for engine in [Engine::Auto, Engine::Reference] {
                let found = outcome(plan(&matrix, &quantity, engine));
                assert_eq!(
                    found,
                    Outcome::Frequencies(expected.iter().cloned().collect()),
                    "{matrix:?} {quantity:?}"
                );
            }
        }
    });
}

fn check_the_kernel(name: &str, count: u64, signs: usize) {
    cases(name, count, |rng| {
        let n = rng.random_range(5..14);
        let support = [graph, bipartite, looped][rng.random_range(0..3)](rng, n, n + signs - 1);
        let matrix = match rng.random_range(0..4) {
            0 => weighted(rng, &support, 3, 2),
            1 => subdivided(rng, &support, 6),
            _ => support,
        };
        let statistic = BINNED[rng.random_range(0..3)];
        let quantity = match rng.random() {
            true => any_quantity(rng, statistic),
            false => Quantity::new(statistic).with_diagonal(any_diagonal(rng)),
        };
        check_kernels(&matrix, &|engine| plan(&matrix, &quantity, engine));
    });
}

#[test]
fn the_kernel_for_bins_equals_the_reference_on_every_level() {
    check_the_kernel("some bins", 16, 6);
}

#[test]
#[ignore = "second tier"]
fn the_kernel_for_bins_equals_the_reference_on_larger_matrices() {
    check_the_kernel("more bins", 16, 9);
}

fn check_against_counts(matrix: &Matrix, quantity: &Quantity) {
    let rows = frequencies(matrix, quantity).unwrap();
    let property = match quantity.statistic() {
        Statistic::Radius => Property::Radius,
        _ => Property::Bounded,
    };
    let mut below = BigUint::ZERO;
    for (edge, own) in edges(&rows).iter().zip(counts(&rows)) {
        let question = Question::from_options(property, Some(edge), None).unwrap();
        below += own;
        assert_eq!(
            below,
            count(matrix, &question).unwrap().count,
            "{edge} {matrix:?}"
        );
    }
}

#[test]
fn bins_add_up_to_counts() {
    cases("cumulative", 2, |rng: &mut ChaCha8Rng| {
        check_against_counts(&graph(rng, 16, 29), &Quantity::new(Statistic::Largest));
        check_against_counts(&graph(rng, 9, 21), &Quantity::new(Statistic::Radius));
    });
    check_against_counts(
        &complete(7),
        &binned(Statistic::Largest, "2 sqrt(7) 3 1+sqrt(8) 4 5 6"),
    );
}

#[test]
#[ignore = "second tier"]
fn the_kernel_for_bins_equals_a_count_for_each_edge() {
    cases("many classes", 1, |rng| {
        for (matrix, statistic) in [
            (graph(rng, 24, 46), Statistic::Smallest),
            (graph(rng, 13, 35), Statistic::Radius),
        ] {
            let planner = |engine| plan(&matrix, &Quantity::new(statistic), engine);
            let steering = [(routes::EDGE_COUNTS.name, true)].into();
            let expected = std::sync::OnceLock::new();
            crate::coverage::logged(steering, &|| {
                let counted = planner(Engine::NoSymmetry);
                assert!(counted.describe().contains("a count for each edge"));
                expected.get_or_init(|| outcome(counted));
            });
            check_kernel(&matrix, &planner, routes::SCHUR, expected.wait());
        }
    });
}

#[test]
fn low_edges_are_counted_by_pruned_walks() {
    let arcs = (0..32usize).flat_map(|v| (0..5).map(move |bit| (v, v ^ 1 << bit)));
    let cube = Matrix::from_edges(32, arcs.filter(|(u, v)| u < v)).unwrap();
    let plan = plan(
        &cube,
        &binned(Statistic::Radius, "2 sqrt(5) 5"),
        Engine::NoSymmetry,
    );
    assert!(plan.describe().contains("a count for each edge"));
    let Outcome::Frequencies(rows) = outcome(plan) else {
        panic!("a distribution gives rows");
    };
    let rows = rows.into_rows();
    // Huang's signing is the one class whose square is 5I.
    let [class, all] = [31usize, 80].map(|signs| BigUint::from(1u32) << signs);
    assert_eq!(
        counts(&rows),
        [0u32.into(), class.clone(), all - class, 0u32.into()]
    );
}

#[test]
fn the_numbers_of_spectra_are_those_of_the_table() {
    let rows = include_str!("../../../../../tests/data/spectra.csv")
        .lines()
        .skip(1);
    let mut checked = 0;
    for row in rows {
        // A name may hold commas.
        let cells = Vec::from_iter(row.split(','));
        let cells = &cells[cells.len() - 12..];
        // In graph6, a byte gives the order, and each later byte six pairs.
        let (n, bytes) = (
            cells[1].as_bytes()[0] as usize - 63,
            &cells[1].as_bytes()[1..],
        );
        let pairs = complete(n);
        let is_edge = |&(u, v): &(usize, usize)| {
            let place = v * (v - 1) / 2 + u;
            (bytes[place / 6] - 63) >> (5 - place % 6) & 1 == 1
        };
        let matrix = Matrix::from_edges(n, pairs.edges().filter(is_edge)).unwrap();
        if let Some(expected) = cells[4]
            .parse::<usize>()
            .ok()
            .filter(|_| matrix.size() < n + 6 || n == 8)
        {
            let found = frequencies(&matrix, &Quantity::new(Statistic::Spectrum)).unwrap();
            assert_eq!(found.len(), expected, "{cells:?}");
            checked += 1;
        }
    }
    assert!(checked > 100);
}

/// Adds the terms of the matchings that use the edges from `first` on, and none of the `used` vertices.
fn add_matchings(
    matrix: &Matrix,
    first: usize,
    used: u32,
    term: BigRational,
    sum: &mut [BigRational],
) {
    for (edge, (u, v)) in matrix.edges().enumerate().skip(first) {
        if used >> u & 1 == 0 && used >> v & 1 == 0 && u != v {
            let longer = -&term * matrix.weight(edge).pow(2);
            add_matchings(matrix, edge + 1, used | 1 << u | 1 << v, longer, sum);
        }
    }
    sum[used.count_ones() as usize] += term;
}

#[test]
fn the_mean_polynomial_is_the_matching_polynomial() {
    cases("mean", 12, |rng| {
        let matrix = any_matrix(rng, 12, 15);
        let mut expected = vec![BigRational::default(); matrix.order() + 1];
        let total = num_bigint::BigInt::from(1) << matrix.size();
        add_matchings(&matrix, 0, 0, total.into(), &mut expected);
        let mut sum = vec![BigRational::default(); matrix.order() + 1];
        for (value, count) in frequencies(&matrix, &Quantity::new(Statistic::Spectrum)).unwrap() {
            let Value::Polynomial(coefficients) = value else {
                panic!("{value} is no polynomial");
            };
            for (sum, coefficient) in sum.iter_mut().zip(coefficients) {
                *sum += coefficient * num_bigint::BigInt::from(count.clone());
            }
        }
        assert_eq!(sum, expected, "{matrix:?}");
    });
}

#[test]
fn copies_and_long_paths_are_easy() {
    let triangles = frequencies(&cycles(3, 12), &Quantity::new(Statistic::Spectrum)).unwrap();
    assert_eq!(triangles.len(), 13);
    assert_eq!(triangles[6].1, BigUint::from(924u32) << 24);

    let (cycle, half) = (cycles(1001, 1), BigUint::from(1u32) << 1000usize);
    let inertias = frequencies(&cycle, &Quantity::new(Statistic::Inertia)).unwrap();
    let texts = Vec::from_iter(inertias.iter().map(|(value, _)| value.to_string()));
    assert_eq!(texts, ["500 501 0", "501 500 0"]);
    let smallest = frequencies(&cycle, &binned(Statistic::Smallest, "-2 -1.99")).unwrap();
    assert_eq!(counts(&smallest), [half.clone(), half, 0u32.into()]);
}

#[test]
fn chosen_edges_are_short_and_spread_over_the_values() {
    let rows = frequencies(&complete(7), &Quantity::new(Statistic::Radius)).unwrap();
    let texts = Vec::from_iter(edges(&rows).iter().map(Bound::as_typed));
    assert!(texts.contains(&"2*sqrt(5)".into()), "{texts:?}");
    assert_eq!(
        texts.iter().filter(|text| text.len() > 3).count(),
        1,
        "{texts:?}"
    );
    assert!(
        counts(&rows)
            .iter()
            .filter(|&count| *count > BigUint::ZERO)
            .count()
            >= 6
    );

    let unit: BigRational = format!("1/1{}", "0".repeat(400)).parse().unwrap();
    let tiny =
        Matrix::from_entries(7, complete(7).edges().map(|(u, v)| (u, v, unit.clone()))).unwrap();
    let scaled = frequencies(&tiny, &Quantity::new(Statistic::Radius)).unwrap();
    assert!(
        counts(&scaled)
            .iter()
            .filter(|&count| *count > BigUint::ZERO)
            .count()
            >= 6
    );
    assert!(
        edges(&scaled)
            .iter()
            .all(|edge| edge.as_typed().ends_with("e-400"))
    );
}

#[test]
fn what_cannot_be_tabulated_is_refused() {
    let refusal = |matrix: &Matrix, statistic| {
        frequencies(matrix, &Quantity::new(statistic))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(&complete(0), Statistic::Radius).contains("no eigenvalues"));
    assert!(refusal(&complete(20), Statistic::Inertia).contains("--samples"));
    assert!(refusal(&cycles(50_000, 1), Statistic::Spectrum).contains("too long"));
    cases("variety", 1, |rng| {
        assert!(refusal(&graph(rng, 14, 42), Statistic::Spectrum).contains("distinct values"));
    });
    assert!(distribution(&complete(3), Statistic::Spectrum, Diagonal::Signed).is_err());
    for edges in [&["2", "sqrt(4)"][..], &["cover"], &[]] {
        let edges = edges.iter().map(|edge| edge.parse().unwrap());
        assert!(
            Quantity::new(Statistic::Radius)
                .with_bins(edges.collect())
                .is_err()
        );
    }
}
