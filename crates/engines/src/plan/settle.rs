//! Settles an eigenvalue bound for all signings at once, where row sums are too rough for that.
//!
//! - No signing has a larger eigenvalue than the matrix with every sign at its worst (Perron and
//!   Frobenius). If that meets the bound, all do.
//! - No signing has a smaller one than a principal submatrix (interlacing). If an induced tree,
//!   which has one class, misses the bound, all do. So they do if every class of a small ball does.

use std::collections::VecDeque;

use crate::budget::Budget;
use crate::classes::cost;
use crate::graph::{Adjacency, Diagonal, Matrix};
use crate::kernels::schur::walk_plan::{fails_on_every_class, is_worth_a_probe};
use crate::kernels::starts::Subject;
use crate::prove::{self, Criterion, Rounded, Sides, Threshold};

/// The orders of the balls that are searched.
const BALLS: [usize; 6] = [8, 16, 32, 48, 96, 192];

/// The most seconds for one ball. Under a loose bound its walk meets a leaf at once.
const BALL_SECONDS: f64 = 0.005;

/// The verdict on every class, if it comes at a small part of the `stake`: the seconds that the
/// classes would otherwise take.
pub fn verdict(subject: &Subject, stake: f64) -> Option<bool> {
    let (matrix, threshold) = (&subject.matrix, subject.function.threshold()?.detached());
    if stake < 1e-3 || stake < 10.0 * cost::ladder(matrix) {
        return None;
    }
    let budget = &mut Budget(cost::steps((stake / 10.0).min(2.0)));
    let upper = Threshold {
        sides: Sides::Upper,
        ..threshold.clone()
    };
    let (sides, criterion) = (threshold.sides.signs(), Criterion::Within(upper.clone()));
    // Where no loop keeps its sign, both sides have the same extremes.
    let has_fixed_loops = subject.diagonal == Diagonal::Fixed && matrix.loops() > 0;
    let sides = if has_fixed_loops { sides } else { &sides[..1] };
    let mut holds = |matrix: &Matrix| prove::holds(matrix, &criterion, budget).ok();

    let worst = |&side: &f64| extreme(matrix, subject.diagonal, side, 1.0);
    let mut worst = sides.iter().map(worst);
    if worst.all(|worst| !seems_above(&worst, &upper) && holds(&worst) == Some(true)) {
        return Some(true);
    }
    let adjacency = Adjacency::new(matrix);
    let tree = matrix.induced(&around_the_heaviest(matrix, &adjacency, true));
    let mut best = sides
        .iter()
        .map(|&side| extreme(&tree, subject.diagonal, side, -1.0));
    if best.any(|best| holds(&best) == Some(false)) {
        return Some(false);
    }
    // The walk of a small matrix finds as much by itself.
    if matrix.order() <= 64 || !is_worth_a_probe(matrix, stake) {
        return None;
    }
    let near = around_the_heaviest(matrix, &adjacency, false);
    let steps = cost::steps((stake / 100.0).min(BALL_SECONDS)) as i64;
    let mut balls = BALLS.into_iter().map_while(|size| {
        let ball = matrix.induced(near.get(..size)?);
        fails_on_every_class(&ball, subject.diagonal, &threshold, steps)
    });
    balls.any(|fails| fails).then_some(false)
}

/// Whether every class meets an eigenvalue bound, at any price.
pub fn holds_on_all(subject: &Subject) -> Option<bool> {
    let (threshold, criterion) = (subject.function.threshold()?, subject.function.criterion()?);
    threshold.sides.signs().iter().try_fold(true, |all, &side| {
        let worst = extreme(&subject.matrix, subject.diagonal, side, 1.0);
        let signing = if side < 0.0 { worst.negated() } else { worst };
        Some(all && prove::holds(&signing, criterion, &mut Budget::unlimited()).ok()?)
    })
}

/// `side` times the matrix, made positive off the diagonal. Loops that take signs get `loop_sign`.
fn extreme(matrix: &Matrix, diagonal: Diagonal, side: f64, loop_sign: f64) -> Matrix {
    let negated = |edge| match (matrix.is_loop(edge), diagonal) {
        (true, Diagonal::Fixed) => side < 0.0,
        (true, Diagonal::Signed) => matrix.is_negative(edge) != (loop_sign < 0.0),
        (false, _) => matrix.is_negative(edge),
    };
    matrix.signed(&Vec::from_iter((0..matrix.size()).map(negated)))
}

/// Whether a few steps of the power method put the largest eigenvalue well above the
/// bound. It only spares a factorisation that would prove nothing.
fn seems_above(matrix: &Matrix, threshold: &Threshold) -> bool {
    let rounded = Rounded::new(matrix, Sides::Upper);
    let ([_, t], reach) = (rounded.doubles(&threshold.t), rounded.reach());
    let mut x = vec![1.0; matrix.order()];
    for _ in 0..12 {
        let row = |v: usize| {
            rounded
                .adjacency
                .arcs(v)
                .map(|(u, edge)| rounded.weights[edge] * x[u])
                .sum()
        };
        let image: Vec<f64> = (0..x.len()).map(row).collect();
        let excess: f64 = x
            .iter()
            .zip(&image)
            .map(|(x, y)| x * (y - (t + 1e-9 * reach) * x))
            .sum();
        if excess > 0.0 {
            return true;
        }
        x.iter_mut()
            .zip(image)
            .for_each(|(x, y)| *x = (*x + y / reach) / 2.0);
    }
    false
}

/// The vertices breadth first from the heaviest row, or only as many as induce a tree.
fn around_the_heaviest(matrix: &Matrix, adjacency: &Adjacency, as_tree: bool) -> Vec<usize> {
    let weight = |&v: &usize| {
        let bits = adjacency
            .arcs(v)
            .filter(|&(u, _)| u != v)
            .map(|(_, edge)| matrix.bits(edge));
        (bits.max(), adjacency.degree(v))
    };
    let mut waiting = VecDeque::from_iter((0..matrix.order()).max_by_key(weight));
    let (mut chosen, mut links) = (Vec::new(), vec![0; matrix.order()]);
    waiting.iter().for_each(|&root| links[root] = 1);
    while let Some(v) = waiting.pop_front() {
        if as_tree && links[v] > 1 {
            continue;
        }
        chosen.push(v);
        for u in adjacency.neighbours(v) {
            links[u] += 1;
            waiting.extend((links[u] == 1).then_some(u));
        }
    }
    chosen
}
