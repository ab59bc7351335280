//! A bound on eigenvalues, as a claim that some matrices are positive semidefinite.

use std::cmp::Ordering;

use num_rational::BigRational;

use super::magnitudes::{ceiling, floor};
use super::sides::Sides;
use crate::algebra::real::Real;
use crate::budget::Budget;
use crate::graph::{Diagonal, Forest, Matrix};

/// The claim that the value on `sides` is at most `t`, or below it if `strict`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Threshold {
    pub t: Real,
    pub sides: Sides,
    pub strict: bool,
    pub origin: Origin,
}

/// What is known of a threshold beyond its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Given,
    /// It is at least the spectral radius of each component's universal cover, in which the
    /// diagonal is as given.
    Cover(Diagonal, Peak),
    /// It is at least the spectral radius of each component that is a tree without loops.
    Matching(Peak),
}

/// What is known to attain the threshold. This settles ties that are too large for arithmetic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Peak {
    Unknown,
    /// Some component is a tree that attains it, on the threshold's sides, under every signing.
    Tree,
}

impl Threshold {
    pub fn at_most(t: Real, sides: Sides) -> Self {
        Self {
            t,
            sides,
            strict: false,
            origin: Origin::Given,
        }
    }

    pub fn below(t: Real, sides: Sides) -> Self {
        Self {
            strict: true,
            ..Self::at_most(t, sides)
        }
    }

    /// The same claim for the matrix times a positive `factor`.
    pub fn times(&self, factor: &BigRational) -> Self {
        Self {
            t: self.t.times(factor),
            ..*self
        }
    }

    /// The same claim, for asking of any matrix and not only of the whole or its components.
    pub fn detached(&self) -> Self {
        Self {
            origin: Origin::Given,
            ..self.clone()
        }
    }

    /// The verdict, given how the value compares with `t`.
    pub fn admits(&self, value: Ordering) -> bool {
        value.is_lt() || value.is_eq() && !self.strict
    }

    /// The verdict on every signing at once, where the magnitudes of the entries give it.
    ///
    /// For a component, "fails" means that the whole matrix does.
    pub fn settled(&self, matrix: &Matrix, diagonal: Diagonal) -> Option<bool> {
        if matrix.order() == 0 {
            return Some(true);
        }
        let is_within = match self.origin {
            Origin::Cover(_, Peak::Tree) | Origin::Matching(Peak::Tree) if self.strict => {
                return Some(false);
            }
            _ if self.strict => false,
            Origin::Given => false,
            Origin::Cover(diagonal, _) => is_amenable(matrix, diagonal),
            Origin::Matching(_) => Forest::new(matrix).size() == matrix.size(),
        };
        if is_within {
            return Some(true);
        }
        let verdict = |value: Real| {
            let order = self.t.compare(&value, &mut Budget::unlimited()).ok()?;
            Some(self.admits(order.reverse()))
        };
        let always = verdict(ceiling(matrix, self.sides, diagonal).into()).filter(|&holds| holds);
        always.or_else(|| verdict(floor(matrix, self.sides, diagonal)).filter(|&holds| !holds))
    }

    /// Whether the threshold's origin shows that a signed component meets it.
    ///
    /// With at most one cycle, its cover has the largest eigenvalue of its positive version, which a
    /// signing attains only if it is balanced.
    pub fn holds_by_balance(&self, signed: &Matrix) -> bool {
        let Origin::Cover(diagonal, _) = self.origin else {
            return false;
        };
        if signed.size() > signed.order() + signed.loops() || !is_amenable(signed, diagonal) {
            return false;
        }
        let forest = Forest::new(signed);
        let attains = |&side: &f64| forest.is_balanced_with(signed, side, diagonal);
        !self.strict || forest.components.len() == 1 && !self.sides.signs().iter().any(attains)
    }
}

/// Whether no component has two cycles, where a loop that takes a sign is half of one. The spectral
/// radius of the cover is then that of the matrix with all signs positive, which no signing exceeds.
pub fn is_amenable(matrix: &Matrix, diagonal: Diagonal) -> bool {
    let mut arcs = vec![0; matrix.order()];
    for (u, v) in diagonal
        .signable_edges(matrix)
        .map(|edge| matrix.edge(edge))
    {
        arcs[u] += 2 - usize::from(u == v);
    }
    let is_thin = |vertices: &Vec<usize>| {
        vertices.iter().map(|&v| arcs[v]).sum::<usize>() <= 2 * vertices.len()
    };
    Forest::new(matrix).components.iter().all(is_thin)
}
