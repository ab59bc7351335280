//! Proved verdicts on signings of one matrix, which is analysed once.

use std::sync::{Mutex, PoisonError};

use fearless_simd::Level;

use super::checker::Verdicts;
use super::criterion::{Criterion, Query};
use super::definite::{Definiteness, Layouts};
use super::singular::Invertibility;
use crate::algebra::lanes::Lanes;
use crate::error::Result;
use crate::graph::Matrix;

/// How many signings are expected where that is not known.
pub const SOME_SIGNINGS: u64 = 16;

/// Decides one criterion for any signing of one matrix, large and sparse or not.
pub struct Certifier {
    test: Test,
    level: Level,
    /// Idle buffers: on a large matrix, allocating one costs a good part of a verdict.
    buffers: Mutex<Vec<Vec<Lanes>>>,
}

enum Test {
    Invertible(Invertibility),
    Singular(Invertibility),
    Within(Definiteness),
}

impl Certifier {
    /// Fails where the factorisation would not fit in memory.
    pub fn new(matrix: &Matrix, query: &Query, level: Level) -> Result<Self> {
        Self::expecting(matrix, query, level, SOME_SIGNINGS)
    }

    /// The same for about so many `signings`, which repay a longer analysis.
    pub fn expecting(matrix: &Matrix, query: &Query, level: Level, signings: u64) -> Result<Self> {
        let test = match &query.criterion {
            Criterion::Invertible => Test::Invertible(Invertibility::new(matrix)?),
            Criterion::Singular => Test::Singular(Invertibility::new(matrix)?),
            Criterion::Within(threshold) => {
                let layouts = &mut Layouts::new(signings);
                Test::Within(Definiteness::new(
                    matrix,
                    threshold,
                    query.diagonal,
                    layouts,
                )?)
            }
        };
        Ok(Self {
            test,
            level,
            buffers: Mutex::default(),
        })
    }

    /// The verdicts on the signings in the mask `wanted`. Bit j of `words[e]` negates edge e in
    /// signing j. Four signings together cost as much as one.
    pub fn verdicts(&self, words: &[u64], wanted: u64) -> Verdicts {
        self.session(|verdicts| verdicts(words, wanted))
    }

    /// Lends `work` a [`Self::verdicts`] that shares nothing with other threads between its calls.
    pub fn session<T>(&self, work: impl FnOnce(&mut dyn FnMut(&[u64], u64) -> Verdicts) -> T) -> T {
        let idle = || self.buffers.lock().unwrap_or_else(PoisonError::into_inner);
        let mut buffer = idle().pop().unwrap_or_default();
        let result = work(&mut |words, wanted| match &self.test {
            Test::Invertible(test) => {
                Verdicts::of_determinants((test, false), self.level, words, wanted, &mut buffer)
            }
            Test::Singular(test) => {
                Verdicts::of_determinants((test, true), self.level, words, wanted, &mut buffer)
            }
            Test::Within(test) => test.verdicts(self.level, words, wanted, &mut buffer),
        });
        idle().push(buffer);
        result
    }
}
