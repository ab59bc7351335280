//! Ties between components whose covers have equal or nearly equal radii.

use std::cmp::Ordering;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::shape::Shapes;
use super::*;
use crate::coverage::logged;
use crate::graph::Forest;
use crate::prove::{Criterion, holds, plain, routes};
use crate::testing::{all_signings, cases, relabelled};

/// A cycle with a tail. Its first edge is on the cycle.
fn tadpole(cycle: usize, order: usize) -> Matrix {
    Matrix::from_edges(
        order,
        (1..order).map(|v| (v - 1, v)).chain([(0, cycle - 1)]),
    )
    .unwrap()
}

/// A cycle with a leaf on every vertex, whose largest eigenvalue is 1 + √2.
fn sun(n: usize) -> Matrix {
    Matrix::from_edges(2 * n, (0..n).flat_map(|v| [(v, (v + 1) % n), (v, n + v)])).unwrap()
}

fn union(parts: &[&Matrix]) -> Matrix {
    let (mut entries, mut n) = (Vec::new(), 0);
    for part in parts {
        entries.extend(part.edges().map(|(u, v)| (n + u, n + v, part.entry(u, v))));
        n += part.order();
    }
    Matrix::from_entries(n, entries).unwrap()
}

/// A tree, perhaps with one more edge and some loops.
fn thin(rng: &mut ChaCha8Rng, most: usize) -> Matrix {
    let n = rng.random_range(1..=most);
    let mut edges = Vec::from_iter((1..n).map(|v| (rng.random_range(0..v), v)));
    edges.extend((n > 2 && rng.random()).then_some((0, n - 1)));
    edges.extend((0..n).filter(|_| rng.random_ratio(1, 8)).map(|v| (v, v)));
    edges.sort_unstable();
    edges.dedup();
    let weight = |(u, v)| {
        (
            u,
            v,
            if rng.random_ratio(1, 6) {
                2 - 3 * i64::from(u == v)
            } else {
                1
            },
        )
    };
    Matrix::from_integers(n, Vec::from_iter(edges.into_iter().map(weight))).unwrap()
}

#[test]
fn thin_matrices_compare_as_their_exact_eigenvalues() {
    let mut unlike_ties = 0;
    cases("thin", 1500, |rng| {
        let (a, b, budget) = (thin(rng, 6), thin(rng, 6), &mut Budget::unlimited());
        let [x, y] = [&a, &b].map(|own| shifted::value(own, Sides::Upper, budget).unwrap());
        let expected = x.compare(&y, budget).unwrap();
        // Wide ends leave more to the estimates.
        let ends = [-9, 9].map(|end| BigInt::from(end).into());
        let ends = if rng.random_ratio(1, 10) {
            ends
        } else {
            y.interval(0)
        };
        assert_eq!(
            perron::compare(&a, &b, &ends, budget),
            Ok(expected),
            "{a:?} {b:?}"
        );
        let shapes = &mut Shapes::default();
        assert_eq!(shapes.of(&a), shapes.of(&relabelled(rng, &a)), "{a:?}");
        let is_alike = shapes.of(&a) == shapes.of(&b);
        unlike_ties +=
            usize::from(expected == Ordering::Equal && !is_alike && x.as_surd().is_none());
    });
    assert!(unlike_ties > 0, "{unlike_ties}");
}

#[test]
fn an_enclosed_radius_gives_the_verdicts_of_the_exact_one() {
    let mut counts = [0; 2];
    cases("enclosed", 150, |rng| {
        let (a, b) = (thin(rng, 4), thin(rng, 3));
        let copy = relabelled(rng, &a);
        let whole = union(&[&a, if rng.random() { &b } else { &copy }]);
        let diagonal = [Diagonal::Signed, Diagonal::Fixed][rng.random_range(0..2)];
        let sides = [Sides::Upper, Sides::Lower, Sides::Both][rng.random_range(0..3)];
        let strictly = |threshold| {
            Criterion::Within(Threshold {
                strict: true,
                ..threshold
            })
        };
        if !is_amenable(&whole, diagonal) {
            return;
        }
        let exact = strictly(threshold(&whole, sides, diagonal).detached());
        let signings = Vec::from_iter(all_signings(&whole, diagonal));
        let signed = &signings[rng.random_range(0..signings.len())];
        let expected = plain::holds(signed, &exact);
        for is_exact in [false, true] {
            let steering = [
                (routes::EXACT_RADIUS.name, is_exact),
                (routes::GLANCE.name, rng.random()),
            ];
            logged(steering.to_vec(), &|| {
                let named = strictly(threshold(&whole, sides, diagonal));
                let found = holds(signed, &named, &mut Budget::unlimited());
                assert_eq!(found, expected, "{signed:?} {sides:?} {diagonal}");
            });
        }
        counts[usize::from(expected.unwrap())] += 1;
    });
    assert!(counts[0] > 15 && counts[1] > 15, "{counts:?}");
}

#[test]
fn large_components_of_equal_order_or_radius_are_told_apart() {
    let broom = |n: usize| {
        Matrix::from_edges(n, (1..n).map(|v| (if v <= 3 { 0 } else { v - 1 }, v))).unwrap()
    };
    // A path that forks at both ends has the largest eigenvalue 2, as a cycle has.
    let forked = Matrix::from_edges(
        300,
        (1..298).map(|v| (v - 1, v)).chain([(1, 298), (296, 299)]),
    )
    .unwrap();
    // Two vertices with weights have the largest eigenvalue of a sun, and another shape.
    let weighted = Matrix::from_integers(2, [(0, 0, 2), (0, 1, 1)]).unwrap();
    cases("arrangements", 1, |rng| {
        let long = tadpole(4, 200);
        // Each pair, and whether each of the two attains the bound when it is positive.
        for (pair, attain) in [
            ([long.clone(), tadpole(200, 200)], [true, false]),
            ([long.clone(), relabelled(rng, &long)], [true, true]),
            ([long.clone(), tadpole(4, 201)], [false, true]),
            ([sun(150), sun(4)], [true, true]),
            ([sun(150), weighted.clone()], [true, true]),
            ([broom(300), broom(301)], [false, true]),
            ([forked.clone(), tadpole(250, 250)], [true, true]),
        ] {
            let whole = union(&[&pair[0], &pair[1]]);
            let own = Threshold {
                strict: true,
                ..threshold(&whole, Sides::Both, Diagonal::Fixed)
            };
            for (part, attains) in pair.iter().zip(attain) {
                let verdict = |signed| shifted::within(signed, &own, &mut Budget(1 << 28));
                assert_eq!(verdict(part), Ok(!attains), "{attain:?}");
                let closing = Forest::new(part).contains.into_iter().map(|own| !own);
                let unbalanced = part.signed(&Vec::from_iter(closing));
                assert_eq!(
                    verdict(&unbalanced),
                    Ok(!attains || part.size() - part.loops() == part.order())
                );
            }
        }
    });
}

#[test]
fn a_fixed_diagonal_can_keep_a_tree_from_its_bound() {
    let matrix = Matrix::from_integers(2, [(0, 0, -1), (0, 1, 1), (1, 1, -1)]).unwrap();
    for (sides, expected) in [
        (Sides::Upper, true),
        (Sides::Lower, false),
        (Sides::Both, false),
    ] {
        for (matrix, expected) in [
            (&matrix, expected),
            (&matrix.negated(), sides == Sides::Lower),
        ] {
            let own = Threshold {
                strict: true,
                ..threshold(matrix, sides, Diagonal::Fixed)
            };
            assert!(
                own.settled(matrix, Diagonal::Fixed)
                    .is_none_or(|verdict| verdict == expected)
            );
            assert_eq!(
                holds(matrix, &Criterion::Within(own), &mut Budget::unlimited()),
                Ok(expected)
            );
        }
    }
}
