//! What is proved so far of the eigenvalues around a threshold.

use super::deflation::Deflation;
use crate::algebra::real::Real;

/// Eigenvalues of `side`·A that are proved to lie above, at and below t. There may be more of each.
pub struct Count<'a> {
    pub side: f64,
    pub t: &'a Real,
    pub above: usize,
    pub at: Option<usize>,
    pub below: usize,
    /// The longest gap beyond doubles that was tried, and the longest in fixed point.
    pub reached: u64,
    pub factored: u64,
    /// Whether few eigenvalues may be above t, and a deflation is yet to be tried.
    pub may_deflate: bool,
    pub deflation: Option<Deflation>,
}

impl<'a> Count<'a> {
    pub fn new(side: f64, t: &'a Real, may_deflate: bool) -> Self {
        Self {
            side,
            t,
            above: 0,
            at: None,
            below: 0,
            reached: 0,
            factored: 0,
            may_deflate,
            deflation: None,
        }
    }

    /// The number of coordinates that t has as a radical, or else 1.
    pub fn degree(&self) -> u64 {
        self.t.as_radical().map_or(1, |(_, t)| t.len() as u64)
    }

    pub fn is_complete(&self, order: usize) -> bool {
        self.above + self.at.unwrap_or(0) + self.below == order
    }
}
