//! What a kernel or a method is given.

use super::trial::Trial;
use crate::classes::cycle_space::rank;
use crate::classes::function::ClassFunction;
use crate::classes::symmetry::orbits::Acted;
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Criterion, Sides, Threshold};

/// A connected matrix that is positive where it takes signs, and what is asked of its classes.
#[derive(Clone)]
pub struct Subject {
    pub matrix: Matrix,
    pub diagonal: Diagonal,
    pub function: ClassFunction,
    /// The number of free signs.
    pub rank: usize,
    pub trial: Trial,
    /// Whether the classes are to be listed, so that none may stand for another.
    pub listed: bool,
    /// The sets of twins, once symmetry has been sought.
    pub twins: Vec<u128>,
}

impl Subject {
    pub fn new(matrix: Matrix, diagonal: Diagonal, function: ClassFunction, listed: bool) -> Self {
        Self {
            rank: rank(&matrix, diagonal),
            trial: Trial::guess(&matrix, &function),
            matrix,
            diagonal,
            function,
            listed,
            twins: Vec::new(),
        }
    }

    /// The same matrix, held to one edge of its bins.
    pub fn at(&self, edge: &Threshold) -> Self {
        let function = ClassFunction::Meets(Criterion::Within(edge.clone()));
        Self::new(self.matrix.clone(), self.diagonal, function, false)
    }

    pub fn acted(&self) -> Acted<'_> {
        Acted {
            matrix: &self.matrix,
            diagonal: self.diagonal,
            mirrored: self.ignores_negation(),
        }
    }

    /// Whether A and −A always have the same value, and both are signings.
    pub fn ignores_negation(&self) -> bool {
        !self.listed
            && (self.diagonal == Diagonal::Signed || self.matrix.loops() == 0)
            && match &self.function {
                ClassFunction::Meets(Criterion::Within(threshold)) => {
                    threshold.sides == Sides::Both
                }
                ClassFunction::Bin(bins) => bins.sides == Sides::Both,
                ClassFunction::Determinant => self.matrix.order().is_multiple_of(2),
                ClassFunction::Meets(_) | ClassFunction::Rank => true,
                ClassFunction::Inertia | ClassFunction::Spectrum(_) => false,
            }
    }
}
