//! Chooses the edges of bins from the matrix alone.
//!
//! A few seeded signings show where the values lie. The edges are the multiples of 1, 2 or 5 times a
//! power of ten that cover a little more than that, and the Ramanujan bound of a graph if it is near.
//! The estimates are the same on every CPU, and so the edges are.

use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::{Signed, Zero};

use super::draw::Signs;
use crate::algebra::decimal::tens;
use crate::algebra::real::Real;
use crate::budget::Budget;
use crate::graph::{Diagonal, Matrix};
use crate::integer::ones;
use crate::prove::{Bound, Estimator, Group, Rounded, Sides};

/// The most steps from the first edge to the last, before those are rounded outwards.
const MAX_STEPS: i32 = 18;

/// The estimates are multiples of the largest row sum over this.
const GRID: usize = 1 << 18;

/// The range is at least this share of the largest magnitude in it.
const LEAST_RANGE: f64 = 0.002;

/// For a matrix with a row, each of whose signs is `negative` with this probability.
pub fn chosen(
    matrix: &Matrix,
    sides: Sides,
    diagonal: Diagonal,
    negative: Ratio<u64>,
) -> Vec<Bound> {
    if matrix.size() == 0 {
        return vec![decimal(BigInt::ZERO, 0)];
    }
    let rounded = Rounded::new(matrix, sides);
    let signs = Signs::new(matrix, diagonal, 0).with_probability(negative);
    let [low, high] = range(&rounded, &signs, sides).map(|end| rounded.to_exact(end));
    let (digit, power) = step(&((&high - &low) / BigInt::from(MAX_STEPS)));
    let step = scaled(digit.into(), power);
    let (first, last) = ((low / &step).floor(), (high / &step).ceil());
    let multiples = std::iter::successors(Some(first.to_integer()), |k| Some(k + 1));
    let multiples = multiples.take_while(|k| k <= last.numer());
    let mut edges = Vec::from_iter(multiples.map(|k| decimal(k * digit, power)));

    if let Some(bound) = ramanujan(matrix, sides) {
        let is_below = |x: &Real| {
            let order = bound
                .number()
                .map(|t| x.compare(t, &mut Budget::unlimited()));
            order.is_some_and(|order| order.is_ok_and(|order| order.is_lt()))
        };
        let [before, after] = [&first + &first - &last, &last + &last - &first].map(|k| k * &step);
        if is_below(&before.into()) && !is_below(&after.into()) && !edges.contains(&bound) {
            let place = edges.partition_point(|edge| edge.number().is_some_and(is_below));
            edges.insert(place, bound);
        }
    }
    edges
}

/// Where nearly all values lie, in units of the largest entry.
fn range(rounded: &Rounded, signs: &Signs, sides: Sides) -> [f64; 2] {
    let (estimator, reach) = (Estimator::new(rounded, 10.0), rounded.reach());
    let point = |place: usize| reach * (place as f64 / GRID as f64 - 1.0);
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    let draws = (1 << 17) / (rounded.order() + rounded.matrix.size()) as u64;
    signs.for_each_block(0..draws.clamp(8, 64), |words, wanted| {
        Group::each(words, wanted, |group, lanes| {
            crate::stop::check();
            let (places, _) =
                estimator.guess(crate::simd::level(), group, (2 * GRID, &point), None);
            for value in ones(lanes).map(|lane| point(places[lane])) {
                (low, high) = (low.min(value), high.max(value));
            }
            0
        });
    });
    // Fewer draws see less of the tails.
    let spare = (high - low) * if draws < 32 { 0.5 } else { 0.2 };
    let spare = spare.max(LEAST_RANGE / 2.0 * low.abs().max(high.abs()).max(1.0));
    match sides {
        Sides::Lower => [-high - spare, -low + spare],
        _ => [low - spare, high + spare],
    }
}

/// The least of the numbers 1, 2 and 5 times a power of ten that is not below a positive one.
fn step(least: &BigRational) -> (i32, i64) {
    let bits = least.numer().bits() as i64 - least.denom().bits() as i64;
    let powers = (bits as f64 * std::f64::consts::LOG10_2) as i64 - 2..;
    let mut steps = powers.flat_map(|power| [1, 2, 5].map(|digit| (digit, power)));
    let step = steps.find(|&(digit, power)| scaled(digit.into(), power) >= *least);
    step.expect("the powers of ten have no end")
}

fn scaled(digits: BigInt, power: i64) -> BigRational {
    tens(power) * digits
}

/// `digits` times a power of ten, written as a person would.
fn decimal(mut digits: BigInt, mut power: i64) -> Bound {
    while !digits.is_zero() && (&digits % 10i32).is_zero() {
        (digits, power) = (digits / 10, power + 1);
    }
    let (sign, figures) = (
        if digits.is_negative() { "-" } else { "" },
        digits.abs().to_string(),
    );
    let pointed = |figures: &str, places: usize| {
        let padded = format!("{figures:0>width$}", width = places + 1);
        let (whole, fraction) = padded.split_at(padded.len() - places);
        [sign, whole, if places > 0 { "." } else { "" }, fraction].concat()
    };
    let leading = power + figures.len() as i64 - 1;
    let text = match (leading, power) {
        _ if digits.is_zero() => "0".into(),
        (-5..9, ..0) => pointed(&figures, -power as usize),
        (-5..9, _) => pointed(&(figures + &"0".repeat(power as usize)), 0),
        _ => format!("{}e{leading}", pointed(&figures, figures.len() - 1)),
    };
    text.parse()
        .unwrap_or_else(|_| scaled(digits, power).into())
}

/// 2√(Δ−1) on the side that is asked, for a graph with a degree above 1.
fn ramanujan(matrix: &Matrix, sides: Sides) -> Option<Bound> {
    let square = matrix
        .max_degree()
        .checked_sub(1)
        .filter(|&square| square > 0)?;
    let sign = if sides == Sides::Lower { "-" } else { "" };
    let text = match square.isqrt() {
        root if root * root == square => format!("{sign}{}", 2 * root),
        _ => format!("{sign}2*sqrt({square})"),
    };
    text.parse().ok().filter(|_| matrix.is_graph())
}
