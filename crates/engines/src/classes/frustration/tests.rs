use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::distances::{Distances, tally};
use super::graph::Graph;
use super::*;
use crate::budget::Budget;
use crate::coverage::{Shape, logged, meet_every_route};
use crate::graph::{Diagonal, Forest, Matrix};
use crate::random::stream;
use crate::route::{Asked, Outcome};
use crate::testing::{any_matrix, cases, graph, matchings, relabelled, subdivided, weighted};

fn signed(rng: &mut ChaCha8Rng, matrix: &Matrix, share: f64) -> Matrix {
    matrix.signed(&Vec::from_iter(
        (0..matrix.size()).map(|_| rng.random_bool(share)),
    ))
}

/// The bounds, after a check that the switching attains the upper one.
fn bounds(matrix: &Matrix, steps: u64) -> (usize, usize) {
    let Switching {
        switched,
        low,
        high,
    } = least(matrix, &mut Budget(steps), &mut stream(1, &[]));
    let is_left = |&(edge, (u, v)): &(usize, (usize, usize))| {
        matrix.is_negative(edge) ^ switched[u] ^ switched[v]
    };
    assert_eq!(matrix.edges().enumerate().filter(is_left).count(), high);
    (low, high)
}

/// For each index the number of classes, from every switching of one signing of each.
fn plain_counts(matrix: &Matrix) -> [u64; 128] {
    let (forest, mut counts) = (Forest::new(matrix), [0; 128]);
    let free = Vec::from_iter((0..matrix.size()).filter(|&edge| !forest.contains[edge]));
    for class in 0..1u32 << free.len() {
        let mut negative = vec![false; matrix.size()];
        crate::integer::ones(class).for_each(|bit| negative[free[bit]] = true);
        counts[plain_index(&matrix.signed(&negative)).unwrap()] += 1;
    }
    counts
}

fn counts(matrix: &Matrix) -> [u64; 128] {
    let (distances, mut table, mut counts) =
        (Distances::new(matrix).unwrap(), Vec::new(), [0; 128]);
    for coset in 0..1 << distances.outer {
        distances.fill(crate::simd::level(), coset, &mut table);
        tally(&table, &mut counts);
    }
    counts
}

/// A triangulation, made by splitting faces and flipping edges, with some of its edges kept.
fn planar(rng: &mut ChaCha8Rng, n: usize, kept: f64) -> Matrix {
    let mut faces = vec![[0, 1, 2], [0, 2, 1]];
    for v in 3..n {
        let [a, b, c] = faces.swap_remove(rng.random_range(0..faces.len()));
        faces.extend([[a, b, v], [b, c, v], [c, a, v]]);
    }
    for _ in 0..3 * n {
        let own = rng.random_range(0..faces.len());
        faces[own].rotate_left(rng.random_range(0..3));
        let [a, b, c] = faces[own];
        let has = |face: &[usize; 3], u, v| face.contains(&u) && face.contains(&v);
        let other = (0..faces.len())
            .find(|&at| at != own && has(&faces[at], a, b))
            .unwrap();
        let d = faces[other].iter().sum::<usize>() - a - b;
        if !faces.iter().any(|face| has(face, c, d)) {
            (faces[own], faces[other]) = ([c, a, d], [d, b, c]);
        }
    }
    let arcs = faces.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    let edges = Vec::from_iter(arcs.filter(|(u, v)| u < v && rng.random_bool(kept)));
    relabelled(rng, &Matrix::from_edges(n, edges).unwrap())
}

fn complete(n: usize) -> Matrix {
    Matrix::from_edges(n, (0..n).flat_map(|u| (0..u).map(move |v| (u, v)))).unwrap()
}

#[test]
fn every_route_agrees_with_all_switchings() {
    for shape in Shape::ALL {
        let kind = format!("frustration, {shape:?}");
        meet_every_route(
            routes::ALL,
            (Asked::Frustration, &kind),
            &|_, _| false,
            &mut |rng, coverage| {
                let (n, share) = (rng.random_range(7..13), rng.random_range(0.1..0.9));
                let m = rng.random_range(n + 2..4 * n);
                let matrix = shape.draw(rng, n, m);
                let matrix = signed(rng, &matrix, share);
                let small = shape.draw(rng, 6, 9);
                let (index, plain) = (plain_index(&matrix).unwrap(), plain_counts(&small));
                coverage.steer(&|| {
                    let (low, high) = bounds(&matrix, 10_000_000);
                    assert!(low <= index && index <= high, "{matrix:?}");
                    assert_eq!(counts(&small), plain, "{small:?}");
                    let found = most(
                        &small,
                        Diagonal::Signed,
                        &mut Budget(2_000_000),
                        &mut stream(1, &[]),
                        &mut |_, _| None,
                    );
                    let own = plain_index(&small.signed(&found.negative)).unwrap();
                    assert!(
                        found.low <= own && (found.low == own || !found.is_exact),
                        "{small:?}"
                    );
                    assert!(
                        plain[found.high + 1..].iter().all(|&count| count == 0),
                        "{small:?}"
                    );
                });
            },
        );
    }
}

#[test]
fn each_exact_method_proves_the_index_and_any_budget_bounds_it() {
    cases("frustration", 150, |rng| {
        let (matrix, share) = (any_matrix(rng, 12, 40), rng.random());
        let count = rng.random_range(0..3).min(matrix.size());
        let matrix = subdivided(rng, &matrix, count);
        let matrix = signed(rng, &matrix, share);
        let index = plain_index(&matrix).unwrap();
        assert_eq!(bounds(&matrix, 1 << 30), (index, index), "{matrix:?}");
        for method in ["ELIMINATION", "DOLLS"] {
            let others = ["SMALL_BLOCK", "PLANAR", "ELIMINATION", "DOLLS"];
            let steering = Vec::from_iter(others.map(|name| (name, name == method)));
            logged(steering, &|| {
                assert_eq!(bounds(&matrix, 1 << 30), (index, index), "{matrix:?}")
            });
        }
        for steps in [0, 3000, 30_000] {
            let (low, high) = bounds(&matrix, steps);
            assert!(
                low <= index && index <= high && (low == 0) == (high == 0),
                "{matrix:?}"
            );
        }
    });
}

#[test]
fn planar_graphs_are_embedded_and_matched_as_elimination_has_it() {
    cases("planar", 120, |rng| {
        let (n, kept, share) = (
            rng.random_range(4..90),
            rng.random_range(0.55..1.2),
            rng.random(),
        );
        let matrix = planar(rng, n, f64::min(kept, 1.0));
        let matrix = signed(rng, &matrix, share);
        for (block, _) in blocks(&matrix) {
            assert!(embedding::faces(&Graph::of(&block)).is_some(), "{block:?}");
        }
        let (low, high) = bounds(&matrix, 1 << 30);
        assert_eq!(low, high);
        let steering = vec![("PLANAR", false), ("ELIMINATION", true)];
        logged(steering, &|| {
            assert_eq!(bounds(&matrix, 1 << 30), (low, high), "{matrix:?}")
        });
    });
    // Any embedding that is given is held to Euler's formula.
    let mut verdicts = [0; 2];
    cases("nearly planar", 600, |rng| {
        let n = rng.random_range(6..30);
        let m = n + rng.random_range(3..12);
        for (block, _) in blocks(&graph(rng, n, m)) {
            let is_planar = |block: &Matrix| embedding::faces(&Graph::of(block)).is_some();
            assert_eq!(is_planar(&block), is_planar(&relabelled(rng, &block)));
            verdicts[usize::from(is_planar(&block))] += 1;
        }
    });
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn the_methods_agree_beyond_brute_force() {
    cases("wide tables", 6, |rng| {
        let matrix = graph(rng, 34, 120);
        let matrix = weighted(rng, &matrix, 3, 2);
        let (low, high) = bounds(&matrix, 1 << 32);
        assert_eq!(low, high);
        for (method, other) in [("ELIMINATION", "DOLLS"), ("DOLLS", "ELIMINATION")] {
            let check = || assert_eq!(bounds(&matrix, 1 << 32), (low, high));
            let log = logged(vec![(method, true), (other, false)], &check);
            assert!(log.contains(&(method, Outcome::Taken)));
        }
    });
}

#[test]
fn the_bounds_meet_on_large_graphs_that_are_nearly_balanced() {
    let rng = &mut stream(1, &[b"planted"]);
    let mut edges = Vec::from_iter(
        matchings(rng, 1000, 6)
            .into_iter()
            .map(|(u, v)| (u.min(v), u.max(v))),
    );
    edges.sort_unstable();
    edges.dedup();
    for (matrix, planted) in [
        (Matrix::from_edges(1000, edges).unwrap(), 60),
        (complete(70), 700),
    ] {
        let mut negative = Vec::from_iter((0..matrix.size()).map(|edge| edge < planted));
        negative.shuffle(rng);
        let sides = Vec::from_iter((0..matrix.order()).map(|_| rng.random::<bool>()));
        (negative.iter_mut().zip(matrix.edges()))
            .for_each(|(own, (u, v))| *own ^= sides[u] ^ sides[v]);
        assert_eq!(
            bounds(&matrix.signed(&negative), 1 << 32),
            (planted, planted)
        );
    }
}

#[test]
fn the_negative_complete_graph_is_the_most_frustrated() {
    for n in [3, 4, 9, 40, 41] {
        let (index, rng) = ((n - 1) * (n - 1) / 4, &mut stream(1, &[]));
        assert_eq!(bounds(&complete(n).negated(), 1 << 32), (index, index));
        let found = most(
            &complete(n),
            Diagonal::Signed,
            &mut Budget(1 << 34),
            rng,
            &mut |_, _| None,
        );
        assert_eq!((found.low, found.high), (index, index));
    }
}

#[test]
fn the_largest_index_is_that_of_all_signings() {
    cases("most", 60, |rng| {
        let (matrix, diagonal) = (
            any_matrix(rng, 7, 10),
            [Diagonal::Signed, Diagonal::Fixed][rng.random_range(0..2)],
        );
        let index = |signed: Matrix| plain_index(&signed).unwrap();
        let largest = crate::testing::all_signings(&matrix, diagonal)
            .map(index)
            .max()
            .unwrap();
        let found = most(&matrix, diagonal, &mut Budget(1 << 30), rng, &mut |_, _| {
            None
        });
        assert_eq!(
            [found.low, found.high, index(matrix.signed(&found.negative))],
            [largest; 3],
            "{matrix:?}"
        );
        let is_fixed = |edge| diagonal == Diagonal::Fixed && matrix.is_loop(edge);
        assert!((0..matrix.size()).all(|edge| !(is_fixed(edge) && found.negative[edge])));
    });
}
