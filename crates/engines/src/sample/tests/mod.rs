//! Sampling at its limits, and Lanczos's verdicts against proved ones.

mod distribution;

use num_rational::BigRational;
use rand::{Rng, RngExt};

use super::lanczos::Lanczos;
use super::*;
use crate::graph::Diagonal;
use crate::prove::{Bound, Certifier, Property, Query, Sides, Threshold};
use crate::simd::test_levels;
use crate::testing::{
    any_criterion, any_matrix, bipartite, cases, eigenvalues, graph, looped, weighted,
};

fn bound(text: &str) -> Bound {
    text.parse().unwrap()
}

#[test]
fn a_hub_and_many_components_take_linear_time() {
    let n = 20_001;
    let star = Matrix::from_edges(n, (1..n).map(|v| (0, v))).unwrap();
    let squares =
        Matrix::from_edges(n - 1, (0..n - 1).map(|v| (v, v / 4 * 4 + (v + 1) % 4))).unwrap();
    let hits = |matrix, question: Result<Question>| {
        sample(matrix, &question.unwrap(), &Design::new(8))
            .unwrap()
            .hits
    };
    assert_eq!(
        hits(
            &star,
            Question::with_bound(Property::Radius, bound("141.43"))
        ),
        8
    );
    assert_eq!(
        hits(
            &star,
            Question::with_bound(Property::Radius, bound("141.42"))
        ),
        0
    );
    assert_eq!(hits(&squares, Question::new(Property::Singular)), 8);
    assert_eq!(hits(&squares, Question::new(Property::Ramanujan)), 8);
}

#[test]
fn a_proof_too_large_for_memory_points_to_lanczos() {
    cases("too large", 1, |rng| {
        let matrix =
            Matrix::from_edges(50_000, crate::testing::matchings(rng, 50_000, 24)).unwrap();
        let error = sample(
            &matrix,
            &Question::new(Property::Ramanujan).unwrap(),
            &Design::new(1),
        )
        .unwrap_err();
        assert!(error.to_string().contains("--lanczos"), "{error}");
    });
}

#[test]
fn lanczos_agrees_on_small_matrices_with_their_ties() {
    cases("lanczos", 1000, |rng| {
        let (matrix, criterion) = (any_matrix(rng, 9, 16), any_criterion(rng));
        let (diagonal, level) = (Diagonal::Signed, crate::simd::level());
        if let Some(threshold) = criterion.threshold().cloned() {
            let words: Vec<u64> = (0..matrix.size()).map(|_| rng.next_u64()).collect();
            let certifier = Certifier::new(
                &matrix,
                &Query {
                    criterion,
                    diagonal,
                },
                level,
            )
            .unwrap();
            assert_eq!(
                Lanczos::new(&matrix, &threshold, diagonal, level).holding(&words, 0xfff),
                certifier.verdicts(&words, 0xfff).holding(),
                "{threshold:?} {matrix:?}"
            );
        }
    });
}

#[test]
fn lanczos_agrees_on_rows_of_one_length() {
    cases("circulants", 12, |rng| {
        let n = 2 * rng.random_range(8..40);
        let jumps = [[1, n / 2, 0], [1, 3, 0], [1, 4, 0], [1, 4, n / 2]][rng.random_range(0..4)];
        let links = (0..n).flat_map(|v| jumps.map(|jump| (v, (v + jump) % n)));
        let links = links
            .filter(|(u, v)| u != v)
            .map(|(u, v)| (u.min(v), u.max(v)));
        let support = Matrix::from_edges(n, std::collections::BTreeSet::from_iter(links)).unwrap();
        for matrix in [weighted(rng, &support, 3, 2), support] {
            let words: Vec<u64> = (0..matrix.size()).map(|_| rng.next_u64()).collect();
            let values = (0..8)
                .map(|at| eigenvalues(&matrix.signed(&crate::prove::signing(&words, at)))[n - 1]);
            let values = Vec::from_iter(values);
            let t = values[0] + 1e-7;
            let expected: u64 = (0..8).map(|at| u64::from(values[at] <= t) << at).sum();
            let threshold =
                Threshold::at_most(BigRational::from_float(t).unwrap().into(), Sides::Upper);
            for level in test_levels() {
                let lanczos = Lanczos::new(&matrix, &threshold, Diagonal::Signed, level);
                assert_eq!(lanczos.holding(&words, 0xff), expected, "{matrix:?}");
            }
        }
    });
}

#[test]
fn lanczos_decides_a_hair_from_the_extreme_eigenvalues() {
    cases("hair", 10, |rng| {
        let n = rng.random_range(5..19usize).pow(2);
        let support = [graph, bipartite, looped][rng.random_range(0..3)](rng, n, 5 * n / 2);
        let matrix = weighted(rng, &support, 3, 2);
        let values = eigenvalues(&matrix);
        for (value, sides) in [
            (values[n - 1], Sides::Upper),
            (values[n - 1].max(-values[0]), Sides::Both),
        ] {
            for (factor, expected) in [(1.1, 1), (1.0 + 1e-9, 1), (1.0 - 1e-9, 0)] {
                let threshold = Threshold::at_most(
                    BigRational::from_float(value * factor).unwrap().into(),
                    sides,
                );
                for level in test_levels() {
                    let lanczos = Lanczos::new(&matrix, &threshold, Diagonal::Signed, level);
                    assert_eq!(lanczos.holding(&vec![0; matrix.size()], 1), expected);
                }
            }
        }
    });
}
