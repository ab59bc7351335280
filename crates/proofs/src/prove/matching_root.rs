//! The largest root of the matching polynomial, exactly.
//!
//! The matching polynomial is the mean of det(xI − A) over all signings (Godsil and Gutman): the sum,
//! over the matchings, of the product of −w² for each edge and x − a for each vertex left over, where a
//! is the fixed diagonal. Its roots are real (Heilmann and Lieb). It is summed a vertex at a time,
//! for each set of later vertices that are already matched, so its cost is exponential in the frontier.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::cover;
use super::sides::Sides;
use super::threshold::{Origin, Peak, Threshold};
use crate::algebra::polynomial::Polynomial;
use crate::algebra::real::Real;
use crate::budget::{Budget, Spent, room_for};
use crate::error::{Error, Result};
use crate::graph::order::frontier::{greedy_order, narrow_order};
use crate::graph::{Adjacency, Diagonal, Forest, Matrix};

/// About a minute.
const MAX_STEPS: u64 = 60_000_000_000;

/// No larger matrix with a cycle could be paid for, so none is even ordered.
const MAX_ORDER: usize = 3000;

/// The claim that the value of a signing is at most the largest matching root.
pub fn threshold(whole: &Matrix, sides: Sides, diagonal: Diagonal) -> Result<Threshold> {
    // A forest has one switching class, and is its own cover.
    if Forest::new(whole).size() == whole.size() {
        return Ok(cover::threshold(whole, sides, diagonal));
    }
    let budget = &mut Budget(MAX_STEPS);
    let parts = cover::positive_parts(whole, diagonal);
    let is_tree = |part: &Matrix| part.size() < part.order();
    let root = cover::largest(&parts, &is_tree, &mut |part| {
        if is_tree(part) {
            return Some(cover::top(part, diagonal));
        }
        let root = Real::largest_root(&polynomial(part, diagonal, budget).ok()?, budget).ok()?;
        Some(root.times(&BigRational::new(BigInt::one(), part.denominator().clone())))
    });
    let (t, winners) = root.ok_or_else(|| {
        Error::input(format!(
            "the matching polynomial of this graph on {} vertices would take more than a minute or 2 GiB, \
             as its cost grows exponentially; the bound `cover` is slightly larger, and works at any size",
            whole.order()
        ))
    })?;
    let peak = if winners.iter().all(|&at| is_tree(&parts[at])) {
        Peak::Tree
    } else {
        Peak::Unknown
    };
    Ok(Threshold {
        origin: Origin::Matching(peak),
        ..Threshold::at_most(t, sides)
    })
}

/// The matching polynomial of the matrix of numerators.
pub fn polynomial(
    matrix: &Matrix,
    diagonal: Diagonal,
    budget: &mut Budget,
) -> Result<Polynomial, Spent> {
    let n = matrix.order();
    let adjacency = Adjacency::new(matrix);
    let order = match n {
        ..=128 => narrow_order(&adjacency, 1 << (n / 12).min(6)),
        129..=MAX_ORDER => greedy_order(
            &adjacency,
            &[],
            &mut crate::random::stream(0, &[b"matching"]),
        ),
        _ => return Err(Spent),
    };
    let matrix = &matrix.induced(&order);
    let adjacency = Adjacency::new(matrix);
    pay(matrix, &adjacency, budget)?;
    // Each set of matched later vertices, in decreasing order, has its coefficients from x^turn down.
    // The sums are exact, so the order of the sets does not matter.
    let mut sums = HashMap::from([(Vec::new(), vec![BigInt::one()])]);
    for v in 0..n {
        let mut next: HashMap<Vec<u32>, Vec<BigInt>> = HashMap::new();
        let mut add = |matched: Vec<u32>, terms: &[BigInt], factor: &BigInt, lower: usize| {
            let sum = next
                .entry(matched)
                .or_insert_with(|| vec![BigInt::zero(); v + 2]);
            for (sum, term) in sum[lower..]
                .iter_mut()
                .zip(terms)
                .filter(|(_, term)| !term.is_zero())
            {
                *sum += term * factor;
            }
        };
        for (mut matched, terms) in sums {
            crate::stop::check();
            if matched.pop_if(|last| *last == v as u32).is_some() {
                add(matched, &terms, &BigInt::one(), 1);
                continue;
            }
            for (u, edge) in adjacency.arcs(v).filter(|&(u, _)| u >= v) {
                let place = matched.partition_point(|&other| other > u as u32);
                if u > v && matched.get(place) != Some(&(u as u32)) {
                    let more = [&matched[..place], &[u as u32], &matched[place..]].concat();
                    add(more, &terms, &-matrix.numerator(edge).pow(2), 1);
                } else if u == v && diagonal == Diagonal::Fixed {
                    add(matched.clone(), &terms, &-matrix.numerator(edge), 1);
                }
            }
            add(matched, &terms, &BigInt::one(), 0);
        }
        sums = next;
    }
    Ok(Polynomial(
        sums.into_values().next().expect("the empty set is left"),
    ))
}

/// Pays beforehand for the sum, in the order of the vertices, and checks that the root is in reach.
fn pay(matrix: &Matrix, adjacency: &Adjacency, budget: &mut Budget) -> Result<(), Spent> {
    let (n, entry) = (matrix.order(), matrix.largest_numerator().bits());
    let words = n as u64 * (entry + u64::from(matrix.max_degree().max(1).ilog2()) / 2) / 64 + 1;
    let (mut reached, mut width, mut steps) = (vec![false; n], 0u64, 0u64);
    for v in 0..n {
        let later = adjacency.neighbours(v).filter(|&u| u > v);
        // The sets have at most one member for each earlier vertex.
        let sizes = (0..=width.min(v as u64)).scan(1.0, |count, k| {
            Some(std::mem::replace(
                count,
                *count * (width - k) as f64 / (k + 1) as f64,
            ))
        });
        let coefficients = (sizes.sum::<f64>() * (v + 2) as f64) as u64;
        room_for(coefficients, 2 * (48 + 4 * words))?;
        steps = steps.saturating_add(
            coefficients * (later.clone().count() as u64 + 1) * (20 + words * (entry / 32 + 1)),
        );
        width -= u64::from(reached[v]);
        width += later
            .filter(|&u| !std::mem::replace(&mut reached[u], true))
            .count() as u64;
    }
    let bisection = 15 * (n * n) as u64 * (60 + 5 * words);
    budget.pay(steps)?;
    (bisection <= budget.0).then_some(()).ok_or(Spent)
}
