//! Verdicts in floating point on one signing at a time, for a factor too large for the lanes.
//!
//! A factorisation in fronts proves tI − σA definite, in single precision where it can. A vector x
//! proves it not semidefinite, once xᵀ(tI − σA)x < 0 is checked as in `filter`. The vector comes from
//! a pivot that fails, or from Lanczos's iteration, which goes first where it is far cheaper.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use fearless_simd::Level;
use rand::RngExt;

use crate::algebra::cholesky::fronts::Factoriser;
use crate::algebra::lanczos::ritz;
use crate::algebra::lanes::{TINY_DOUBLE, dot};
use crate::algebra::real::Real;
use crate::graph::{Adjacency, Matrix};
use crate::prove::rounded::Rounded;
use crate::random::stream;

/// At the Ramanujan bound, about this share of the signings fails on each side.
const FAILING: f64 = 0.15;

/// The steps of Lanczos's iteration that improve the vector from a pivot.
const REPAIR_STEPS: usize = 24;

pub struct Large {
    factoriser: Arc<Factoriser>,
    adjacency: Adjacency,
    /// For each edge, its number in the whole matrix, its ends and its entry.
    edges: Vec<(u32, [u32; 2], f64)>,
    ends: [f64; 2],
    sides: &'static [f64],
    /// Rises when single precision decides, and falls when it does not. Below zero it is given up.
    credit: AtomicI64,
}

impl Large {
    pub fn new(rounded: &Rounded, edges: &[u32], t: &Real, factoriser: Arc<Factoriser>) -> Self {
        let matrix: &Matrix = rounded.matrix;
        let edges = matrix.edges().zip(edges).zip(&rounded.weights);
        Self {
            credit: AtomicI64::new(if factoriser.suits_singles() { 6 } else { -1 }),
            factoriser,
            adjacency: rounded.adjacency.clone(),
            edges: edges
                .map(|(((u, v), &edge), &entry)| (edge, [u as u32, v as u32], entry))
                .collect(),
            ends: rounded.doubles(t),
            sides: rounded.sides.signs(),
        }
    }

    /// The verdict on one signing of a block. `None` if an eigenvalue is too near the bound.
    pub fn holds(&self, level: Level, words: &[u64], signing: usize) -> Option<bool> {
        let sign = |edge: u32| 1.0 - 2.0 * (words[edge as usize] >> signing & 1) as f64;
        let entries = Vec::from_iter(
            self.edges
                .iter()
                .map(|&(edge, _, entry)| sign(edge) * entry),
        );
        // The outer eigenvalues of an expander lie about n^(-2/3) apart.
        let n = self.adjacency.order();
        let steps = 10 * libm::cbrt(n as f64) as usize;
        let searched = || {
            let mut rng = stream(0, &[b"large"]);
            let start = Vec::from_iter((0..n).map(|_| rng.random::<f64>() - 0.5));
            self.is_refuted_from(&entries, self.sides, &start, steps)
        };
        let spared = FAILING * (2 * self.sides.len() - 1) as f64 * self.factoriser.plan.seconds;
        let searches_first =
            0.4e-9 * ((steps as u64 * ritz::cost(n, entries.len())) as f64) < spared;
        if searches_first && searched() {
            return Some(false);
        }
        let mut is_open = false;
        for side in self.sides {
            match self.is_definite(level, &entries, side) {
                Some(false) => return Some(false),
                verdict => is_open |= verdict.is_none(),
            }
        }
        match is_open {
            true => (!searches_first && searched()).then_some(false),
            false => Some(true),
        }
    }

    fn is_definite(&self, level: Level, entries: &[f64], side: &f64) -> Option<bool> {
        let (t, negated) = (
            self.ends[0],
            Vec::from_iter(entries.iter().map(|entry| -side * entry)),
        );
        let verdict = |proof: Result<(), Vec<f64>>| match proof {
            Ok(()) => Some(true),
            Err(x) => {
                let repaired =
                    || self.is_refuted_from(entries, std::slice::from_ref(side), &x, REPAIR_STEPS);
                (self.is_negative_at(entries, *side, &x) || repaired()).then_some(false)
            }
        };
        if self.credit.load(Relaxed) >= 0 {
            let quick = verdict(self.factoriser.in_singles(level, t, &negated));
            self.credit
                .fetch_add(if quick.is_some() { 1 } else { -1 }, Relaxed);
            if quick.is_some() {
                return quick;
            }
        }
        verdict(self.factoriser.in_doubles(level, t, &negated))
    }

    fn is_refuted_from(&self, entries: &[f64], sides: &[f64], start: &[f64], steps: usize) -> bool {
        let found = ritz::above(
            &self.adjacency,
            entries,
            (sides, self.ends[1]),
            start,
            steps,
        );
        found.is_some_and(|ritz| self.is_negative_at(entries, ritz.side, &ritz.vector))
    }

    /// Whether xᵀ(tI − side·A)x is proved negative. An overflow compares as false.
    fn is_negative_at(&self, entries: &[f64], side: f64, x: &[f64]) -> bool {
        let (norm, t) = (dot(x, x), self.ends[1]);
        let (mut form, mut size) = (norm * t, norm * t.abs());
        for (&(_, [u, v], _), entry) in self.edges.iter().zip(entries) {
            let term =
                side * entry * x[u as usize] * x[v as usize] * if u == v { 1.0 } else { 2.0 };
            (form, size) = (form - term, size + term.abs());
        }
        let slack = f64::EPSILON * (x.len() + entries.len() + 12) as f64;
        form + size * slack + norm * TINY_DOUBLE < 0.0 && norm > 1e-100
    }
}
