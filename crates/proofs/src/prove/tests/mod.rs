//! The fast verdicts against the plain exact ones.

mod bounds;
mod determinants;
mod ladder;
mod lanczos;
mod routes;
mod spectra;

use num_bigint::BigInt;
use num_rational::BigRational;

use rand::{Rng, RngExt};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::algebra::real::Real;
use crate::budget::Budget;
use crate::graph::{Diagonal, Matrix};
use crate::integer::ones;
use crate::simd::test_levels;
use crate::testing::{
    any_criterion, any_matrix, bipartite, cases, eigenvalues, graph, looped, matchings, real,
    relabelled, weighted,
};

fn at_most(t: Real, sides: Sides) -> Criterion {
    Criterion::Within(Threshold::at_most(t, sides))
}

fn plainly(signed: &Matrix, criterion: &Criterion) -> bool {
    plain::holds(signed, criterion).unwrap()
}

/// The verdict on a matrix as it is signed, on which the certifier and the ladder must agree.
fn decided(signed: &Matrix, criterion: &Criterion) -> bool {
    let verdict = certified(
        signed,
        criterion,
        Diagonal::Fixed,
        &vec![0; signed.size()],
        1,
    ) == 1;
    assert_eq!(
        holds(signed, criterion, &mut Budget::unlimited()),
        Ok(verdict)
    );
    verdict
}

fn random_words(rng: &mut ChaCha8Rng, matrix: &Matrix, diagonal: Diagonal) -> Vec<u64> {
    let mut words = vec![0; matrix.size()];
    diagonal
        .signable_edges(matrix)
        .for_each(|edge| words[edge] = rng.next_u64());
    words
}

fn those(wanted: u64, holds: impl Fn(usize) -> bool) -> u64 {
    ones(wanted)
        .map(|sample| u64::from(holds(sample)) << sample)
        .sum()
}

/// The certifier's verdicts, which must be the same on every level.
fn certified(
    matrix: &Matrix,
    criterion: &Criterion,
    diagonal: Diagonal,
    words: &[u64],
    wanted: u64,
) -> u64 {
    let query = Query {
        criterion: criterion.clone(),
        diagonal,
    };
    let on = |level| {
        Certifier::new(matrix, &query, level)
            .unwrap()
            .verdicts(words, wanted)
    };
    let verdicts: Vec<Verdicts> = test_levels().into_iter().map(on).collect();
    assert!(
        verdicts
            .iter()
            .all(|&each| each == verdicts[0] && each.undecided() == 0),
        "{verdicts:?}"
    );
    verdicts[0].holding()
}

/// Checks the `wanted` of 64 random signings against plain arithmetic, and counts those that hold.
fn check(rng: &mut ChaCha8Rng, matrix: &Matrix, criterion: &Criterion, wanted: u64) -> u32 {
    let diagonal = if rng.random() {
        Diagonal::Signed
    } else {
        Diagonal::Fixed
    };
    let words = random_words(rng, matrix, diagonal);
    let expected = those(wanted, |sample| {
        plainly(&matrix.signed(&signing(&words, sample)), criterion)
    });
    assert_eq!(
        certified(matrix, criterion, diagonal, &words, wanted),
        expected,
        "{criterion:?} {diagonal} {matrix:?}"
    );
    expected.count_ones()
}

fn scaled(matrix: &Matrix, factor: &BigRational) -> Matrix {
    Matrix::from_entries(
        matrix.order(),
        matrix
            .edges()
            .map(|(u, v)| (u, v, matrix.entry(u, v) * factor)),
    )
    .unwrap()
}

#[test]
fn small_matrices_get_the_plain_verdicts() {
    let mut mixed = 0;
    cases("certifier", 2500, |rng| {
        let (matrix, criterion) = (any_matrix(rng, 9, 16), any_criterion(rng));
        let wanted = rng.next_u64() & rng.next_u64();
        mixed +=
            u32::from((1..wanted.count_ones()).contains(&check(rng, &matrix, &criterion, wanted)));
    });
    assert!(mixed > 250, "{mixed}");
}

#[test]
fn full_diagonals_get_the_plain_verdicts() {
    cases("diagonals", 1500, |rng| {
        let n = rng.random_range(1..4);
        let support = looped(rng, n, 6);
        let (matrix, criterion) = (weighted(rng, &support, 3, 2), any_criterion(rng));
        check(rng, &matrix, &criterion, 0xf);
    });
}

#[test]
fn huge_and_tiny_entries_change_no_verdict() {
    cases("scaled", 200, |rng| {
        let factor = BigRational::from(BigInt::from(7))
            .pow([-400, -20, 20, 30, 400][rng.random_range(0..5)]);
        let (matrix, criterion) = (any_matrix(rng, 6, 10), any_criterion(rng));
        let words = random_words(rng, &matrix, Diagonal::Signed);
        let rescaled = match &criterion {
            Criterion::Within(threshold) => Criterion::Within(threshold.times(&factor)),
            other => other.clone(),
        };
        assert_eq!(
            certified(
                &scaled(&matrix, &factor),
                &rescaled,
                Diagonal::Signed,
                &words,
                0xff
            ),
            certified(&matrix, &criterion, Diagonal::Signed, &words, 0xff)
        );
    });
}

#[test]
fn entries_of_very_different_sizes_get_the_plain_verdicts() {
    cases("graded", 150, |rng| {
        let support = looped(rng, 5, 9);
        let entries = support.edges().map(|(u, v)| {
            (
                u,
                v,
                BigRational::from(BigInt::from(2))
                    .pow([0, 0, 0, -26, -53, -540, -1100][rng.random_range(0..7)]),
            )
        });
        let matrix = Matrix::from_entries(5, entries).unwrap();
        let criterion = any_criterion(rng);
        check(rng, &matrix, &criterion, 0xf);
    });
}
