//! Verdicts in floating point on one signing at a time, for a factor too large for the lanes.
//!
//! A factorisation in fronts proves tI − σA definite, in single precision where it can. A vector x
//! proves it not semidefinite, once xᵀ(tI − σA)x < 0 is checked as in `filter`. The vector comes from
//! a pivot that fails, or from Lanczos's iteration, which goes first where it is far cheaper.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use fearless_simd::Level;

use crate::algebra::cholesky::fronts::{Factoriser, Proof};
use crate::algebra::lanes::{LANES, Lanes, TINY_DOUBLE, dot};
use crate::algebra::real::Real;
use crate::graph::Adjacency;
use crate::integer::ones;
use crate::prove::estimator::Estimator;
use crate::prove::group::{Group, Verdicts};
use crate::prove::rounded::Rounded;

/// At the Ramanujan bound, Lanczos's iteration refutes about this share of the signings on each side.
const REFUTED: f64 = 0.14;
const EFFORT: f64 = 9.0;

/// The passes of Gauss and Seidel that may improve the vector from a pivot.
const SWEEPS: usize = 6;

pub struct Large {
    factoriser: Arc<Factoriser>,
    estimator: Estimator,
    adjacency: Adjacency,
    /// For each edge, its number in the whole matrix and its entry.
    edges: Vec<(u32, f64)>,
    ends: [f64; 2],
    sides: &'static [f64],
    /// Rises when single precision decides, and falls when it does not. Below zero it is given up.
    credit: AtomicI64,
}

impl Large {
    pub fn new(rounded: &Rounded, edges: &[u32], t: &Real, factoriser: Arc<Factoriser>) -> Self {
        Self {
            credit: AtomicI64::new(if factoriser.suits_singles() { 6 } else { -1 }),
            factoriser,
            estimator: Estimator::new(rounded, EFFORT),
            adjacency: rounded.adjacency.clone(),
            edges: edges
                .iter()
                .copied()
                .zip(rounded.weights.iter().copied())
                .collect(),
            ends: rounded.doubles(t),
            sides: rounded.sides.signs(),
        }
    }

    /// A signing is left undecided if an eigenvalue is too near the bound.
    pub fn verdicts(
        &self,
        level: Level,
        words: &[u64],
        wanted: u64,
        buffer: &mut Vec<Lanes>,
    ) -> Verdicts {
        let words = &Vec::from_iter(self.edges.iter().map(|&(edge, _)| words[edge as usize]));
        // A signing that fails on its second side would cost two factorisations.
        let spared = REFUTED * (2 * self.sides.len() - 1) as f64 * self.factoriser.plan.seconds;
        let mut refuted = |wanted: u64, worth: f64| {
            Group::<LANES>::each(words, wanted, |group, lanes| {
                if worth * f64::from(lanes.count_ones()) < self.estimator.seconds() {
                    return 0;
                }
                let (places, proved) =
                    self.estimator
                        .exceeded(level, group, (1, &|_| self.ends[1]), Some(buffer));
                lanes
                    & proved
                    & (0..LANES)
                        .map(|lane| (places[lane] as u64) << lane)
                        .sum::<u64>()
            })
        };
        let mut verdicts = Verdicts::default();
        for signing in ones(wanted & !refuted(wanted, spared)) {
            match self.holds(level, words, signing) {
                Some(holds) => verdicts.holding |= u64::from(holds) << signing,
                None => verdicts.undecided |= 1 << signing,
            }
        }
        // A tie in a leading submatrix stops a factorisation, even if the whole fails.
        verdicts.undecided &= !refuted(verdicts.undecided, f64::INFINITY);
        verdicts
    }

    fn holds(&self, level: Level, words: &[u64], signing: usize) -> Option<bool> {
        let mut verdict = Some(true);
        for side in self.sides {
            let entry = |(&(_, entry), word): (&(u32, f64), &u64)| {
                side * entry * (2.0 * (word >> signing & 1) as f64 - 1.0)
            };
            match self.is_definite(
                level,
                &Vec::from_iter(self.edges.iter().zip(words).map(entry)),
            ) {
                Some(false) => return Some(false),
                own => verdict = verdict.and(own),
            }
        }
        verdict
    }

    /// For tI + B, where B has these `entries`. False means that it is not even semidefinite.
    fn is_definite(&self, level: Level, entries: &[f64]) -> Option<bool> {
        let verdict = |proof: Proof| {
            proof.map_or_else(
                |x| self.refutes(entries, x).then_some(false),
                |()| Some(true),
            )
        };
        if self.credit.load(Relaxed) >= 0 {
            let quick = verdict(self.factoriser.in_singles(level, self.ends[0], entries));
            self.credit
                .fetch_add(if quick.is_some() { 1 } else { -1 }, Relaxed);
            if quick.is_some() {
                return quick;
            }
        }
        verdict(self.factoriser.in_doubles(level, self.ends[0], entries))
    }

    /// Whether xᵀ(tI + B)x is proved negative, at once or after some passes that lower it.
    fn refutes(&self, entries: &[f64], mut x: Vec<f64>) -> bool {
        let t = self.ends[1];
        let slack = f64::EPSILON * (x.len() + 2 * entries.len() + 12) as f64;
        for _ in 0..=SWEEPS {
            let norm = dot(&x, &x);
            let (mut form, mut size) = (norm * t, norm * t.abs());
            for v in 0..x.len() {
                for term in self
                    .adjacency
                    .arcs(v)
                    .map(|(u, edge)| entries[edge] * x[u] * x[v])
                {
                    (form, size) = (form + term, size + term.abs());
                }
            }
            // An overflow compares as false.
            if form + size * slack + (norm + 1.0) * TINY_DOUBLE < 0.0 {
                return true;
            }
            for v in 0..x.len() {
                let (mut diagonal, mut rest) = (t, 0.0);
                for (u, edge) in self.adjacency.arcs(v) {
                    *if u == v { &mut diagonal } else { &mut rest } +=
                        entries[edge] * if u == v { 1.0 } else { x[u] };
                }
                x[v] = -rest / diagonal;
            }
        }
        false
    }
}
