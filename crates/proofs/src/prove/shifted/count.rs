//! What is proved so far of the eigenvalues around a threshold.

use crate::algebra::real::Real;

/// Eigenvalues of `side`·A that are proved to lie above, at and below t. There may be more of each.
pub struct Count<'a> {
    pub side: f64,
    pub t: &'a Real,
    pub above: usize,
    pub at: Option<usize>,
    pub below: usize,
}

impl<'a> Count<'a> {
    pub fn new(side: f64, t: &'a Real) -> Self {
        Self {
            side,
            t,
            above: 0,
            at: None,
            below: 0,
        }
    }

    pub fn is_complete(&self, order: usize) -> bool {
        self.above + self.at.unwrap_or(0) + self.below == order
    }
}
