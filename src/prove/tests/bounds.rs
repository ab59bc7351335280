//! The two thresholds of Marcus, Spielman and Srivastava.

use num_traits::{Signed, ToPrimitive};

use super::*;
use crate::algebra::characteristic::characteristic;
use crate::algebra::real::STAGES;
use crate::testing::all_signings;

#[test]
fn the_matching_polynomial_is_the_mean_characteristic_polynomial() {
    cases("matching polynomial", 150, |rng| {
        let (matrix, diagonal) = (
            any_matrix(rng, 6, 7),
            [Diagonal::Signed, Diagonal::Fixed][rng.random_range(0..2)],
        );
        let (mut sums, mut count) = (vec![BigInt::ZERO; matrix.order() + 1], 0);
        for signed in all_signings(&matrix, diagonal) {
            sums.iter_mut()
                .zip(characteristic(&signed).0)
                .for_each(|(sum, c)| *sum += c);
            count += 1;
        }
        let found = matching_root::polynomial(&matrix, diagonal, &mut Budget::unlimited()).unwrap();
        assert_eq!(
            Vec::from_iter(found.0.iter().map(|c| c * count)),
            sums,
            "{matrix:?}"
        );
    });
}

#[test]
fn some_signing_is_below_the_matching_root_and_that_is_below_the_cover() {
    cases("interlacing families", 120, |rng| {
        let (matrix, diagonal) = (
            any_matrix(rng, 5, 7),
            [Diagonal::Signed, Diagonal::Fixed][rng.random_range(0..2)],
        );
        let matching = matching_root::threshold(&matrix, Sides::Upper, diagonal).unwrap();
        let cover = cover::threshold(&matrix, Sides::Upper, diagonal);
        assert!(
            matching.t.interval(0)[0] <= cover.t.interval(0)[1],
            "{matrix:?}"
        );
        let criterion = Criterion::Within(matching);
        assert!(
            all_signings(&matrix, diagonal).any(|signed| plainly(&signed, &criterion)),
            "{matrix:?}"
        );
    });
}

#[test]
fn the_cover_of_a_corona_is_enclosed_at_every_stage() {
    // A pendant vertex at each vertex of a cubic graph turns ρ = √8 into the root of x − 1/x = ρ.
    let links = (0..4).flat_map(|v| (0..v).map(move |u| (u, v)).chain([(v, v + 4)]));
    let t = cover::threshold(
        &Matrix::from_edges(8, links).unwrap(),
        Sides::Both,
        Diagonal::Fixed,
    )
    .t;
    let [below, above] = real("sqrt(2)+sqrt(3)")
        .ends(&1.into(), 300)
        .map(|end| BigRational::new(end, BigInt::from(1) << 300));
    for (stage, bits) in STAGES.into_iter().enumerate() {
        let [low, high] = t.interval(stage);
        assert!(low <= below && above <= high);
        assert!(
            (high - low).abs() * (BigInt::from(1) << (bits - 3)) < BigInt::from(1).into(),
            "{bits}"
        );
    }
}

#[test]
fn the_cover_of_a_random_matrix_is_enclosed_closely_and_is_that_of_its_lifts() {
    cases("cover", 40, |rng| {
        let n = rng.random_range(5..60);
        let m = n + rng.random_range(2..n);
        let support = [graph, bipartite][rng.random_range(0..2)](rng, n, m);
        let largest = rng.random_range(1..4);
        let matrix = weighted(rng, &support, largest, 1);
        let crossed = matrix.edges().flat_map(|(u, v)| {
            let across = n * rng.random_range(0..2);
            [(u, v + across), (u + n, v + n - across)].map(|(a, b)| (a, b, matrix.entry(u, v)))
        });
        let lift = Matrix::from_entries(2 * n, crossed).unwrap();
        let [own, lifted] = [&matrix, &lift].map(|matrix| {
            cover::threshold(matrix, Sides::Both, Diagonal::Fixed)
                .t
                .interval(0)
        });
        assert!(own[0] <= lifted[1] && lifted[0] <= own[1], "{matrix:?}");
        let width = (&own[1] - &own[0]).to_f64().unwrap();
        assert!(width < 1e-9, "{width} for {matrix:?}");
    });
}
