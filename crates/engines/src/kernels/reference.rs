//! The oracle: one plain exact decision for each switching class, in O(2^r n³), and no other reduction.

use num_bigint::{BigInt, BigUint};

use super::subject::Subject;
use super::units::Units;
use crate::algebra::characteristic;
use crate::algebra::real::Real;
use crate::classes::cost::{STEP, power_of_two};
use crate::classes::cycle_space::free_edges;
use crate::classes::digest::Digest;
use crate::classes::function::{ClassFunction, UNDECIDED};
use crate::prove::plain;

const UNIT_BITS: usize = 8;

/// Modelled seconds for all classes. Infinite where a dense matrix would not fit in memory.
pub fn cost(subject: &Subject) -> f64 {
    let (matrix, zero) = (&subject.matrix, Real::zero());
    let steps = match &subject.function {
        ClassFunction::Spectrum(_) => characteristic::steps(matrix),
        ClassFunction::Bin(bins) => {
            let dearest = bins
                .thresholds
                .iter()
                .map(|edge| plain::steps(matrix, &edge.t))
                .max();
            let verdicts = 1 + bins.thresholds.len().max(1).ilog2();
            dearest.unwrap_or(0).saturating_mul(verdicts.into())
        }
        function => plain::steps(
            matrix,
            function.threshold().map_or(&zero, |threshold| &threshold.t),
        ),
    };
    match steps {
        u64::MAX => f64::INFINITY,
        steps => STEP * steps as f64 * power_of_two(subject.rank),
    }
}

pub struct Reference {
    subject: Subject,
    free: Vec<usize>,
}

impl Reference {
    pub fn new(subject: &Subject) -> Self {
        Self {
            subject: subject.clone(),
            free: free_edges(&subject.matrix, subject.diagonal),
        }
    }
}

impl Units for Reference {
    fn count(&self) -> u128 {
        1 << self.free.len().saturating_sub(UNIT_BITS)
    }

    fn cost(&self) -> f64 {
        cost(&self.subject)
    }

    fn digest(&self, digest: &mut Digest) {
        digest.bytes(&self.subject.matrix.fingerprint());
        digest.list(&self.free);
        digest.add(self.count());
    }

    fn tally(&self, unit: u128) -> Vec<(BigInt, BigUint)> {
        let Subject {
            matrix, function, ..
        } = &self.subject;
        let (bits, mut negative) = (self.free.len().min(UNIT_BITS), vec![false; matrix.size()]);
        let one = |class: u128| {
            for (bit, &edge) in self.free.iter().enumerate() {
                negative[edge] = class >> bit & 1 == 1;
            }
            let value = function.plainly(&matrix.signed(&negative));
            (value.unwrap_or(UNDECIDED.into()), 1u32.into())
        };
        (unit << bits..(unit + 1) << bits).map(one).collect()
    }
}
