//! Settles an eigenvalue bound for all signings at once, where row sums are too rough for that.
//!
//! - No signing has a larger eigenvalue than the matrix with every sign at its worst (Perron and
//!   Frobenius). If that meets the bound, all do.
//! - No signing has a smaller one than a principal submatrix (interlacing). If an induced tree,
//!   which has one class, misses the bound, all do. So they do if every class of a small ball does.

use std::collections::VecDeque;

use crate::budget::Budget;
use crate::classes::cost;
use crate::classes::draw::random_signs;
use crate::graph::{Adjacency, Diagonal, Matrix};
use crate::kernels::schur::walk_plan::{fails_on_every_class, is_worth_a_probe};
use crate::kernels::subject::Subject;
use crate::prove::{self, Criterion, Gauge, Rounded, Sides, Threshold};
use crate::random::stream;
use crate::routes;

/// The orders of the balls that are searched.
const BALLS: [usize; 6] = [8, 16, 32, 48, 96, 192];

/// The most seconds for one ball. Under a loose bound its walk meets a leaf at once.
const BALL_SECONDS: f64 = 0.005;

/// The most random signings that [`is_crowded`] draws.
const DRAWS: usize = 64;

/// It stops after so many if none has even met a bound that is wider by this share.
const FIRST_DRAWS: (usize, f64) = (6, 0.03);

/// Whether a test costs little beside the `stake`: the seconds that the classes would otherwise take.
fn pays(matrix: &Matrix, stake: f64) -> bool {
    routes::SETTLING.is_taken(stake >= 1e-3 && stake >= 10.0 * cost::ladder(matrix))
}

/// The bound on the largest eigenvalue, the sides to hold to it, and a budget for that.
fn upper(
    subject: &Subject,
    threshold: &Threshold,
    stake: f64,
) -> (Threshold, &'static [f64], Budget) {
    let upper = Threshold {
        sides: Sides::Upper,
        ..threshold.detached()
    };
    // Where no loop keeps its sign, both sides have the same extremes.
    let has_fixed_loops = subject.diagonal == Diagonal::Fixed && subject.matrix.loops() > 0;
    let sides = threshold.sides.signs();
    let budget = Budget(cost::steps((stake / 10.0).clamp(1e-4, 2.0)));
    (
        upper,
        if has_fixed_loops { sides } else { &sides[..1] },
        budget,
    )
}

/// Whether every class is cheaply seen to meet the `threshold`.
pub fn all_hold(subject: &Subject, threshold: &Threshold, stake: f64) -> bool {
    if !pays(&subject.matrix, stake) || !routes::WORST_SIGNING.is_chosen(true) {
        return false;
    }
    let (upper, sides, mut budget) = upper(subject, threshold, stake);
    let criterion = Criterion::Within(upper.clone());
    let all_hold = sides.iter().all(|&side| {
        let worst = extreme(&subject.matrix, subject.diagonal, side, 1.0);
        !seems_above(&worst, &upper) && prove::holds(&worst, &criterion, &mut budget) == Ok(true)
    });
    all_hold && routes::WORST_SIGNING.proved(true)
}

/// Whether every class is cheaply seen to miss it.
pub fn all_fail(subject: &Subject, threshold: &Threshold, stake: f64) -> bool {
    let matrix = &subject.matrix;
    if !pays(matrix, stake) {
        return false;
    }
    let (upper, sides, mut budget) = upper(subject, threshold, stake);
    let (adjacency, criterion) = (Adjacency::new(matrix), Criterion::Within(upper));
    let tree = matrix.induced(&around_the_heaviest(matrix, &adjacency, true));
    let fails = |&side: &f64| {
        let best = extreme(&tree, subject.diagonal, side, -1.0);
        prove::holds(&best, &criterion, &mut budget) == Ok(false)
    };
    if routes::INDUCED_TREE.is_chosen(true) && sides.iter().any(fails) {
        return !routes::INDUCED_TREE.proved(false);
    }
    // The walk of a small matrix finds as much by itself.
    if !routes::BALL.is_chosen(matrix.order() > 64 && is_worth_a_probe(matrix, stake)) {
        return false;
    }
    let near = around_the_heaviest(matrix, &adjacency, false);
    let steps = cost::steps((stake / 100.0).clamp(1e-4, BALL_SECONDS)) as i64;
    let mut balls = BALLS.into_iter().map_while(|size| {
        let ball = matrix.induced(near.get(..size)?);
        fails_on_every_class(&ball, subject.diagonal, &threshold.detached(), steps)
    });
    balls.any(|fails| fails) && !routes::BALL.proved(false)
}

/// Whether seeded random signings show that more than a `share` of the classes meet the `threshold`.
/// Where fewer do, about one matrix in 100,000 passes. This only spares a search for a cheaper method.
pub fn is_crowded(subject: &Subject, threshold: &Threshold, share: f64) -> bool {
    let (matrix, odds) = (&subject.matrix, -libm::log2(share * DRAWS as f64 / 2.0));
    let mut needed = (17.0 / odds.max(1.0)).ceil().max(1.0) as usize;
    let rounded = Rounded::new(matrix, threshold.sides);
    let Some(gauge) = (odds > 1.0).then(|| Gauge::new(&rounded)).flatten() else {
        return false;
    };
    let signable = Vec::from_iter(subject.diagonal.signable_edges(matrix));
    let ([t, _], rng) = (rounded.doubles(&threshold.t), &mut stream(0, &[b"crowd"]));
    // A tie is no witness.
    let t = t - 1e-9 * rounded.reach();
    let mut is_near = false;
    for draw in 0..DRAWS {
        let negative = random_signs(matrix, &signable, rng);
        let holds = gauge.seems_below(&negative, t);
        needed -= usize::from(holds);
        is_near = is_near || holds || gauge.seems_below(&negative, t + FIRST_DRAWS.1 * t.abs());
        if needed == 0 || !is_near && draw + 1 == FIRST_DRAWS.0 {
            break;
        }
    }
    needed == 0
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
