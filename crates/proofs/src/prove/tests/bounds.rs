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

/// The disjoint union.
fn union(a: &Matrix, b: &Matrix) -> Matrix {
    let entries = |matrix: &Matrix, by: usize| {
        Vec::from_iter(
            matrix
                .edges()
                .map(|(u, v)| (u + by, v + by, matrix.entry(u, v))),
        )
    };
    Matrix::from_entries(
        a.order() + b.order(),
        [entries(a, 0), entries(b, a.order())].concat(),
    )
    .unwrap()
}

#[test]
fn a_large_component_that_sets_the_bound_ties_with_it() {
    // A path with five more leaves at one end, and the same with a square at the other.
    let broom = || (1..400).map(|v| (if v <= 6 { 0 } else { v - 1 }, v));
    let tree = Matrix::from_edges(400, broom()).unwrap();
    let looped = Matrix::from_edges(400, broom().chain([(0, 0)])).unwrap();
    let cyclic = Matrix::from_edges(400, broom().chain([(396, 399)])).unwrap();
    let triangle = Matrix::from_edges(3, [(0, 1), (1, 2), (0, 2)]).unwrap();
    for (large, bound, attains_unbalanced) in [
        (&tree, "cover", true),
        (&tree, "matching", true),
        (&looped, "cover", true),
        (&cyclic, "cover", false),
    ] {
        let whole = union(&triangle, large);
        let question = Question::with_bound(Property::Radius, bound.parse().unwrap()).unwrap();
        let last_negated = Vec::from_iter((1..=whole.size()).map(|edge| edge == whole.size()));
        for strict in [false, true] {
            let query = question.clone().with_strict(strict).pose(&whole).unwrap();
            let verdict = |signed| holds(signed, &query.criterion, &mut Budget(1 << 24));
            let unbalanced = whole.signed(&last_negated);
            assert_eq!(verdict(&whole), Ok(!strict), "{bound}");
            assert_eq!(
                verdict(&unbalanced),
                Ok(!strict || !attains_unbalanced),
                "{bound}"
            );
        }
    }
}

#[test]
fn what_is_known_of_a_named_bound_agrees_with_its_value() {
    let mut decided = 0;
    cases("origins", 150, |rng| {
        let whole = union(&any_matrix(rng, 4, 4), &any_matrix(rng, 4, 4));
        let diagonal = [Diagonal::Signed, Diagonal::Fixed][rng.random_range(0..2)];
        let sides = [Sides::Upper, Sides::Both][rng.random_range(0..2)];
        let named = match rng.random() {
            true => cover::threshold(&whole, sides, diagonal),
            false => matching_root::threshold(&whole, sides, diagonal).unwrap(),
        };
        let threshold = Threshold {
            strict: rng.random(),
            ..named
        };
        let settled = threshold.settled(&whole, diagonal);
        let (plain, named) = (
            Criterion::Within(threshold.detached()),
            Criterion::Within(threshold),
        );
        let count = 1 << diagonal.signable_edges(&whole).count();
        let signed = all_signings(&whole, diagonal)
            .nth(rng.random_range(0..count))
            .unwrap();
        if let Ok(expected) = plain::holds(&signed, &plain) {
            decided += usize::from(settled.is_some());
            assert!(
                settled.is_none_or(|verdict| verdict == expected),
                "{whole:?}"
            );
            assert_eq!(
                holds(&signed, &named, &mut Budget::unlimited()),
                Ok(expected),
                "{signed:?}"
            );
        }
    });
    assert!(decided > 50, "{decided}");
}

#[test]
fn the_cover_is_enclosed_closely_where_a_hub_is_far_from_every_cycle() {
    // A path with six leaves at one end, and two triangles at the other.
    let links = (1..18).map(|v| (if v <= 7 { 0 } else { v - 1 }, v));
    let matrix = Matrix::from_edges(18, links.chain([(11, 13), (15, 17)])).unwrap();
    let t = cover::threshold(&matrix, Sides::Both, Diagonal::Fixed).t;
    for (stage, limit) in [1e-11, 1e-19].into_iter().enumerate() {
        let [low, high] = t.interval(stage);
        let width = (high - low).to_f64().unwrap();
        assert!(width < limit, "{width}");
    }
}

#[test]
fn the_cover_is_enclosed_closely_where_a_step_lands_on_a_singular_system() {
    let rows: [&[usize]; 6] = [
        &[3, 4, 5, 6, 7],
        &[4, 5, 6, 7],
        &[6],
        &[6, 7],
        &[5, 6, 7],
        &[7],
    ];
    let links = rows
        .iter()
        .enumerate()
        .flat_map(|(u, row)| row.iter().map(move |&v| (u, v)));
    let matrix = Matrix::from_edges(8, links.chain([(6, 7)])).unwrap();
    let ends = cover::threshold(&matrix, Sides::Both, Diagonal::Fixed)
        .t
        .interval(0);
    let [low, high] = ends.map(|end| end.to_f64().unwrap());
    assert!(
        3.92 < low && high < 3.93 && high - low < 1e-11,
        "{low} {high}"
    );
}

#[test]
fn the_cover_is_enclosed_closely_where_cycles_are_long() {
    cases("long cycles", 12, |rng| {
        let core = Matrix::from_edges(4, [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3)]).unwrap();
        let long = crate::testing::subdivided(rng, &core, 90);
        let n = long.order();
        let leaves = Vec::from_iter((n..n + 40).map(|v| (rng.random_range(0..v), v)));
        let matrix = Matrix::from_edges(n + 40, long.edges().chain(leaves)).unwrap();
        let [low, high] = cover::threshold(&matrix, Sides::Both, Diagonal::Fixed)
            .t
            .interval(0);
        let width = (high - low).to_f64().unwrap();
        assert!(width < 1e-7, "{width} for {matrix:?}");
    });
}
