//! Lists the first 2^120 classes of a matrix that has more, which no reader will outlast. They differ
//! in their first free signs, and the other signs are seeded random ones.

use std::ops::ControlFlow;

use fearless_simd::Level;
use num_bigint::{BigInt, BigUint};
use rand::RngExt;

use super::judge::{BLOCK, Judge};
use super::subject::Subject;
use super::units::{Member, Units};
use crate::classes::cube::scattered;
use crate::classes::cycle_space::{MAX_RANK, free_edges};
use crate::classes::digest::Digest;
use crate::classes::function::Verdict;
use crate::graph::Matrix;
use crate::integer::ones;
use crate::prove::signing;
use crate::random::stream;

pub struct Endless {
    matrix: Matrix,
    free: Vec<usize>,
    /// How many of the free signs are counted through.
    signs: usize,
    judge: Judge,
    level: Level,
}

impl Endless {
    pub fn new(subject: &Subject, level: Level) -> Self {
        let criterion = subject
            .function
            .criterion()
            .expect("a list has a criterion");
        Self {
            matrix: subject.matrix.clone(),
            free: free_edges(&subject.matrix, subject.diagonal),
            signs: subject.rank.min(MAX_RANK),
            judge: Judge::new(criterion, subject.diagonal),
            level,
        }
    }
}

impl Units for Endless {
    fn count(&self) -> u128 {
        (1u128 << self.signs).div_ceil(BLOCK as u128)
    }

    fn cost(&self) -> f64 {
        f64::INFINITY
    }

    fn tally(&self, _: u128) -> Vec<(BigInt, BigUint)> {
        unreachable!("a count without end is refused")
    }

    fn digest(&self, _: &mut Digest) {}

    fn select(
        &self,
        unit: u128,
        visit: &mut dyn FnMut(Member) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut words = vec![0; self.matrix.size()];
        let mut rng = stream(0, &[b"endless", &unit.to_le_bytes()]);
        self.free[self.signs..]
            .iter()
            .for_each(|&edge| words[edge] = rng.random());
        let count = (1u128 << self.signs).min(BLOCK as u128) as usize;
        for place in 0..count {
            let class = scattered(unit * BLOCK as u128 + place as u128) % (1 << self.signs);
            ones(class).for_each(|bit| words[self.free[bit]] |= 1 << place);
        }
        let verdicts = self.judge.block(self.level, &self.matrix, &words, count);
        for (place, verdict) in verdicts.into_iter().enumerate() {
            if verdict != Verdict::Fails {
                visit(Member {
                    negative: &signing(&words, place),
                    decided: verdict == Verdict::Holds,
                })?;
            }
        }
        ControlFlow::Continue(())
    }
}
