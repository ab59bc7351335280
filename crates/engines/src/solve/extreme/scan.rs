//! The extreme value over all classes of a connected matrix, by the methods of a distribution, and
//! a signing that has it.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rayon::prelude::*;

use super::subcube;
use crate::classes::cost::STEP;
use crate::classes::function::{ClassFunction, UNDECIDED};
use crate::graph::{Diagonal, Matrix};
use crate::kernels::subject::Subject;
use crate::kernels::units::Units;
use crate::plan::engine::Engine;
use crate::plan::planner::plan;
use crate::solve::objective::Direction;

/// No signing of the matrix goes beyond `value`, and a class of `unit` has it up to its sign.
pub struct Scan {
    units: Box<dyn Units>,
    unit: u128,
    pub value: BigInt,
}

/// The units for a matrix that is positive where it takes signs, if they take at most so many steps.
pub fn units(
    matrix: &Matrix,
    diagonal: Diagonal,
    function: &ClassFunction,
    steps: u64,
) -> Option<Box<dyn Units>> {
    let subject = Subject::new(matrix.clone(), diagonal, function.clone(), false);
    let seconds = steps as f64 * STEP;
    let factor = plan(subject, Engine::Auto, seconds).ok()?;
    let units = (factor.offer.cost <= seconds).then(|| factor.build(crate::simd::level()))?;
    // A kernel may have declined the matrix.
    Some(units).filter(|units| units.cost() <= 2.0 * seconds)
}

impl Scan {
    /// The first unit with the extreme magnitude. `None` if some class has no value.
    pub fn new(
        units: Box<dyn Units>,
        function: &ClassFunction,
        towards: Direction,
    ) -> Option<Self> {
        let may_be_undecided = *function != ClassFunction::Determinant;
        let key = |unit: u128, value: BigInt| (towards.cost(value.abs()), unit, value);
        let extreme = |unit: u64| {
            crate::stop::check();
            let mut best = None;
            for (value, classes) in units.tally(unit.into()) {
                if classes.is_zero() {
                    continue;
                } else if may_be_undecided && value == UNDECIDED.into() {
                    return None;
                }
                best = best.into_iter().chain([key(unit.into(), value)]).min();
            }
            Some(best)
        };
        let all = (0..u64::try_from(units.count()).ok()?).into_par_iter();
        let best =
            (all.map(extreme)).try_reduce(|| None, |a, b| Some(a.into_iter().chain(b).min()));
        let (_, unit, value) = best??;
        Some(Self { units, unit, value })
    }

    /// A signing that very probably has the value. It takes a few seconds at most.
    pub fn signing(&self, matrix: &Matrix, function: &ClassFunction) -> Option<Vec<bool>> {
        let (negative, open) = self.units.narrow(self.unit, &self.value)?;
        match open.is_empty() {
            true => Some(negative),
            false => subcube::search(matrix, negative, open, function, &self.value),
        }
    }
}
