//! The greatest spectral radius or largest eigenvalue over all signings, which needs no search.
//!
//! xᵀAx only grows when x and the entries that take signs are made positive. So that signing has the
//! greatest largest eigenvalue, and the one that makes them negative has the least smallest.

use num_rational::BigRational;
use num_traits::Zero;

use super::exact;
use crate::graph::{Diagonal, Matrix, Part};
use crate::prove::{Enclosure, Sides, enclose};
use crate::solve::effort::Effort;

/// The signing, its value, and whether that is proved greatest.
pub fn greatest(
    matrix: &Matrix,
    sides: Sides,
    diagonal: Diagonal,
    effort: &Effort,
) -> (Vec<bool>, Enclosure, bool) {
    let (mut budget, mut rng) = (effort.checking_budget(matrix), effort.stream());
    let mut aligned = |is_negative: bool| {
        let mut negative = vec![false; matrix.size()];
        for edge in diagonal.signable_edges(matrix) {
            negative[edge] = matrix.is_negative(edge) != is_negative;
        }
        let parts = Part::distinct(&matrix.signed(&negative));
        let values = parts
            .iter()
            .zip((1..=parts.len()).rev())
            .map(|((part, _), left)| {
                budget.lend(budget.share(left) / 2, |budget| {
                    enclose(part, sides, &mut rng, budget)
                })
            });
        let value = values.reduce(Enclosure::max).unwrap_or(Enclosure {
            low: BigRational::zero(),
            high: BigRational::zero(),
        });
        (negative, value)
    };
    let first = aligned(false);
    let has_negative_loop = (0..matrix.size()).any(|e| matrix.is_loop(e) && matrix.is_negative(e));
    if sides != Sides::Both || diagonal == Diagonal::Signed || !has_negative_loop {
        return (first.0, first.1, true);
    }
    let mut both = [first, aligned(true)];
    let mut optimal = both[0].1.low >= both[1].1.high;
    if both[1].1.low >= both[0].1.high {
        both.swap(0, 1);
        optimal = true;
    } else if !optimal {
        let [a, b] = both
            .each_ref()
            .map(|own| exact::largest(&matrix.signed(&own.0), sides, &mut budget));
        let order = a.and_then(|a| a.compare(&b?, &mut budget));
        both.swap(0, usize::from(order.is_ok_and(|order| order.is_lt())));
        optimal = order.is_ok();
    }
    let [(negative, value), _] = both;
    (negative, value, optimal)
}
