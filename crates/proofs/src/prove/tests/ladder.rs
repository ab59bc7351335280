//! The rungs for one large matrix, against dense exact arithmetic and against known spectra.

use std::cmp::Ordering;

use super::*;
use crate::prove::routes::REFINED;
use crate::testing::subdivided;

/// A matrix that is too large or too long for dense arithmetic to be tried first.
fn awkward(rng: &mut ChaCha8Rng) -> Matrix {
    let n = rng.random_range(12..26);
    let m = n + rng.random_range(0..n);
    let support = [graph, bipartite, looped][rng.random_range(0..3)](rng, n, m);
    let support = subdivided(rng, &support, 14);
    match rng.random_range(0..3) {
        0 => weighted(rng, &support, 1000, 7),
        1 => scaled(
            &weighted(rng, &support, 1, 1),
            &BigRational::new(1024.into(), 3.into()),
        ),
        _ => weighted(rng, &support, 1, 1),
    }
}

#[test]
fn rank_determinant_and_inertia_are_those_of_dense_arithmetic() {
    cases("ladder", 60, |rng| {
        let (matrix, budget) = (awkward(rng), &mut Budget::unlimited());
        let expected = plain::inertia(&matrix);
        assert_eq!(inertia(&matrix, budget), Ok(expected), "{matrix:?}");
        assert_eq!(rank(&matrix, budget), Ok(expected.rank()), "{matrix:?}");
        assert_eq!(
            determinant(&matrix, budget),
            Ok(plain::determinant(&matrix)),
            "{matrix:?}"
        );
    });
}

#[test]
fn a_matrix_ties_with_its_own_value_and_with_nothing_near_it() {
    cases("own value", 24, |rng| {
        let (matrix, budget) = (awkward(rng), &mut Budget::unlimited());
        let sides = [Sides::Upper, Sides::Lower, Sides::Both][rng.random_range(0..3)];
        let own = value(&matrix, sides, budget).unwrap();
        let hair = BigRational::new(1.into(), BigInt::from(10).pow(rng.random_range(3..60)));
        let one = BigRational::from(BigInt::from(1));
        for (factor, expected) in [
            (&one - &hair, Ordering::Greater),
            (&one + &hair, Ordering::Less),
            (one, Ordering::Equal),
        ] {
            assert_eq!(
                compare(&matrix, sides, &own.times(&factor), budget),
                Ok(expected),
                "{matrix:?}"
            );
        }
    });
}

/// A centre with `legs` paths of one `length`.
fn spider(legs: usize, length: usize) -> Matrix {
    let parent = |v: usize| v.saturating_sub(legs);
    Matrix::from_edges(
        1 + legs * length,
        (1..=legs * length).map(|v| (parent(v), v)),
    )
    .unwrap()
}

#[test]
fn ties_on_trees_take_steps_in_proportion_to_their_size() {
    // With k legs of length 3, the largest eigenvalue has λ⁴ − (k + 2)λ² + k = 0.
    for (tree, text) in [
        (spider(999, 1), "sqrt(999)"),
        (spider(800, 2), "sqrt(801)"),
        (spider(300, 3), "sqrt(151+sqrt(22501))"),
    ] {
        for (strict, expected) in [(false, true), (true, false)] {
            let criterion = Criterion::Within(Threshold {
                strict,
                ..Threshold::at_most(real(text), Sides::Both)
            });
            let budget = &mut Budget(200_000 * tree.order() as u64);
            assert_eq!(holds(&tree, &criterion, budget), Ok(expected), "{text}");
        }
    }
}

#[test]
fn long_paths_and_even_weights_are_eliminated_in_closed_form() {
    let n = 3001;
    let cycle = Matrix::from_integers(n, (0..n).map(|v| (v, (v + 1) % n, 2))).unwrap();
    let budget = &mut Budget(5000 * n as u64);
    assert_eq!(
        determinant(&cycle, budget),
        Ok((BigInt::from(2) << n).into())
    );
    let path = spider(1, n - 1);
    assert_eq!(
        inertia(&path, budget).map(|inertia| (inertia.positive, inertia.zero)),
        Ok((n / 2, 1))
    );
}

#[test]
fn rescaling_rows_keeps_every_verdict_and_restores_small_entries() {
    cases("rescaled", 100, |rng| {
        let support = graph(rng, 6, 9);
        let entries = support
            .edges()
            .map(|(u, v)| (u, v, 1))
            .chain((0..6).map(|v| (v, v, 2)));
        let matrix = Matrix::from_integers(6, entries).unwrap();
        let factors = [(); 6].map(|()| {
            BigRational::from(BigInt::from(10)).pow([0, 0, -7, 30][rng.random_range(0..4)])
        });
        let entries = matrix
            .edges()
            .map(|(u, v)| (u, v, matrix.entry(u, v) * &factors[u] * &factors[v]));
        let threshold = Threshold::at_most(Real::zero(), Sides::Lower);
        assert_eq!(
            rescaled(&Matrix::from_entries(6, entries).unwrap(), &threshold),
            (matrix, threshold)
        );
    });
}

#[test]
fn shortening_paths_with_unrelated_weights_does_not_lengthen_the_determinant() {
    cases("unrelated weights", 1, |rng| {
        let links = (0..200)
            .map(|v| (v, (v + 1) % 200))
            .chain((1..25).map(|v| (v * 4, 200 - v * 3)));
        let matrix = weighted(rng, &Matrix::from_edges(200, links).unwrap(), 999_999, 1);
        let found = determinant(&matrix, &mut Budget(100_000_000)).unwrap();
        let modulo =
            crate::algebra::echelon::sparse::Echelon::of(&matrix, 10_007, &mut Budget::unlimited());
        assert_eq!(
            crate::algebra::modular::residue(found.numer(), 10_007),
            modulo.unwrap().determinant()
        );
    });
}

#[test]
fn a_threshold_that_makes_a_rounded_pivot_zero_is_decided() {
    // The first gap in fixed point is 2^-63 here, and it raises this t to the diagonal exactly.
    let n = 150;
    let loops = Matrix::from_edges(n, (0..n).map(|v| (v, v))).unwrap();
    let t = BigRational::new((BigInt::from(1) << 63) - 1, BigInt::from(1) << 63);
    let (t, steering) = (Real::from(t), vec![(REFINED.name, false)]);
    crate::coverage::logged(steering, &|| {
        let found = compare(&loops, Sides::Upper, &t, &mut Budget(1 << 24));
        assert_eq!(found, Ok(Ordering::Greater));
    });
}
