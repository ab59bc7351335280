//! The least and the greatest frustration index.

use super::scan::{self, Scan};
use crate::budget::Budget;
use crate::classes::cost::STEP;
use crate::classes::frustration::most;
use crate::classes::function::ClassFunction;
use crate::graph::{Diagonal, Matrix};
use crate::solve::effort::Effort;
use crate::solve::objective::Direction;

/// A signing, two bounds on its index, and whether it is proved best.
pub fn best(
    matrix: &Matrix,
    towards: Direction,
    diagonal: Diagonal,
    effort: &Effort,
) -> (Vec<bool>, [usize; 2], bool) {
    if towards == Direction::Least {
        let positive = matrix.made_positive(diagonal == Diagonal::Signed);
        let edges = 0..matrix.size();
        let index = edges
            .clone()
            .filter(|&edge| positive.is_negative(edge))
            .count();
        let negative = edges.map(|edge| positive.is_negative(edge) != matrix.is_negative(edge));
        return (negative.collect(), [index; 2], true);
    }
    let mut by_symmetry = |block: &Matrix, budget: &mut Budget| {
        let function = &ClassFunction::Frustration;
        let units = scan::units(block, Diagonal::Signed, function, budget.0)?;
        budget.charge((units.cost() / STEP) as u64);
        Scan::new(units, function, towards)?.signing(block, function)
    };
    let (budget, rng) = (&mut effort.budget(), &mut effort.stream());
    let most = most(matrix, diagonal, budget, rng, &mut by_symmetry);
    let high = if most.is_exact { most.low } else { most.high };
    (most.negative, [most.low, high], most.low == most.high)
}
