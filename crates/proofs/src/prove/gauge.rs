//! Measures the value of one signing after another, by Cholesky's factorisation in doubles.
//!
//! Its verdicts are proved by [`Rounded::slack`], and are the same on every CPU, so a search may
//! steer by them.

use std::cmp::Ordering;

use super::rounded::Rounded;
use crate::algebra::cholesky::single::Cholesky;

/// A larger factor is better left to the lanes.
const MAX_SLOTS: usize = 1 << 24;

/// About how many factorisations [`Gauge::enclose`] takes.
const ENCLOSING_TESTS: u64 = 58;

pub struct Gauge<'a> {
    rounded: &'a Rounded<'a>,
    cholesky: Cholesky,
    /// The steps of one test, over all sides.
    pub steps: u64,
}

impl<'a> Gauge<'a> {
    /// `None` if the factor is too large.
    pub fn new(rounded: &'a Rounded<'a>) -> Option<Self> {
        let cholesky = Cholesky::new(rounded.matrix, &[], MAX_SLOTS)?;
        let steps = cholesky.steps() * rounded.sides.signs().len() as u64;
        Some(Self {
            rounded,
            cholesky,
            steps,
        })
    }

    /// The steps of [`Gauge::enclose`].
    pub fn enclosing_steps(&self) -> u64 {
        ENCLOSING_TESTS.saturating_mul(self.steps)
    }

    /// Whether every pivot is positive, with each diagonal entry moved by `shift` times its slack.
    fn succeeds(&self, weights: &[f64], t: f64, shift: f64) -> bool {
        self.rounded.sides.signs().iter().all(|side| {
            let entries = weights.iter().map(|weight| -side * weight);
            let mut slots = self.cholesky.fill(0.0, entries, |&entry| {
                t + shift * self.rounded.slack(t, entry)
            });
            self.cholesky.has_positive_pivots(&mut slots, 0)
        })
    }

    /// Whether the value is below `t`, unproved.
    pub fn seems_below(&self, negative: &[bool], t: f64) -> bool {
        self.succeeds(&self.rounded.signed_weights(negative), t, 0.0)
    }

    /// Whether the principal submatrix on `vertices` is proved to have a value below a positive `t`.
    pub fn is_below_on(&self, negative: &[bool], vertices: &[usize], t: f64) -> bool {
        let mut inside = vec![false; self.rounded.order()];
        vertices.iter().for_each(|&v| inside[v] = true);
        let weights = self
            .rounded
            .signed_weights(negative)
            .into_iter()
            .zip(self.rounded.matrix.edges());
        let kept =
            weights.map(|(weight, (u, v))| if inside[u] && inside[v] { weight } else { 0.0 });
        self.succeeds(&Vec::from_iter(kept), t, -1.0)
    }

    /// Whether the value is proved to exceed `t`.
    pub fn is_above(&self, negative: &[bool], t: f64) -> bool {
        !self.succeeds(&self.rounded.signed_weights(negative), t, 1.0)
    }

    /// The value against all of an interval, or `None` if doubles prove neither order.
    pub fn compare(&self, negative: &[bool], [low, high]: [f64; 2]) -> Option<Ordering> {
        let weights = &self.rounded.signed_weights(negative);
        if self.succeeds(weights, low, -1.0) {
            Some(Ordering::Less)
        } else {
            (!self.succeeds(weights, high, 1.0)).then_some(Ordering::Greater)
        }
    }

    /// An unproved upper estimate of a value that lies in `low..high`, by bisection.
    pub fn estimate(&self, negative: &[bool], mut low: f64, mut high: f64, halvings: u64) -> f64 {
        for _ in 0..halvings {
            let middle = (low + high) / 2.0;
            *if self.seems_below(negative, middle) {
                &mut high
            } else {
                &mut low
            } = middle;
        }
        high
    }

    /// Two close doubles that the value is proved to lie strictly between.
    pub fn enclose(&self, negative: &[bool]) -> [f64; 2] {
        let reach = self.rounded.reach();
        let value = self.estimate(negative, -reach, reach, ENCLOSING_TESTS - 8);
        [(-1.0, Ordering::Greater), (1.0, Ordering::Less)].map(|(direction, wanted)| {
            let first = 2.0 * self.rounded.slack(value, 0.0) + reach * 4e-15;
            let gaps = std::iter::successors(Some(first), |gap| Some(4.0 * gap));
            let mut ends = gaps.map(|gap| value + direction * gap);
            ends.find(|&end| self.compare(negative, [end; 2]) == Some(wanted))
                .expect("a wide enough gap is proved")
        })
    }
}
