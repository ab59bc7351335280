//! The oracle: one plain exact decision for each switching class, in O(2^r n³), and no other reduction.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};

use super::starts::Subject;
use crate::algebra::characteristic;
use crate::algebra::real::Real;
use crate::classes::cost::{STEP, power_of_two};
use crate::classes::cycle_space::free_edges;
use crate::classes::digest::Digest;
use crate::classes::function::{ClassFunction, UNDECIDED};
use crate::graph::Matrix;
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

pub struct Classes {
    matrix: Matrix,
    function: ClassFunction,
    free: Vec<usize>,
}

impl Classes {
    pub fn new(subject: &Subject) -> Self {
        Self {
            matrix: subject.matrix.clone(),
            function: subject.function.clone(),
            free: free_edges(&subject.matrix, subject.diagonal),
        }
    }

    pub fn units(&self) -> u64 {
        1 << self.free.len().saturating_sub(UNIT_BITS)
    }

    pub fn digest(&self, digest: &mut Digest) {
        digest.bytes(&self.matrix.fingerprint());
        digest.list(&self.free);
        digest.add(self.units().into());
    }

    pub fn tally(&self, unit: u64) -> Vec<(BigInt, BigUint)> {
        let mut values = BTreeMap::<_, BigUint>::new();
        let bits = self.free.len().min(UNIT_BITS);
        let mut negative = vec![false; self.matrix.size()];
        for class in unit << bits..(unit + 1) << bits {
            for (bit, &edge) in self.free.iter().enumerate() {
                negative[edge] = class >> bit & 1 == 1;
            }
            let value = self.function.plainly(&self.matrix.signed(&negative));
            *values.entry(value.unwrap_or(UNDECIDED.into())).or_default() += 1u32;
        }
        values.into_iter().collect()
    }
}
