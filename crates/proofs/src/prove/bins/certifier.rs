//! Proved bins for signings of one matrix, which is analysed once.

use std::sync::{Mutex, OnceLock, PoisonError};

use fearless_simd::Level;

use super::edges::Bins;
use super::locator::{Block, Locator};
use crate::algebra::lanes::Lanes;
use crate::algebra::real::Real;
use crate::error::Result;
use crate::graph::{Diagonal, Matrix};
use crate::prove::certifier::SOME_SIGNINGS;
use crate::prove::checker::Verdicts;
use crate::prove::cost;
use crate::prove::criterion::Criterion;
use crate::prove::definite::{Definiteness, Layouts};
use crate::prove::sides::Sides;
use crate::prove::threshold::Threshold;

pub struct BinCertifier {
    matrix: Matrix,
    diagonal: Diagonal,
    bins: Bins,
    locator: Locator,
    /// For each threshold, made when it is first asked.
    tests: Vec<OnceLock<Option<Definiteness>>>,
    layouts: Mutex<Layouts>,
    level: Level,
    /// Idle buffers, which all thresholds share.
    buffers: Mutex<Vec<Vec<Lanes>>>,
}

impl BinCertifier {
    pub fn new(matrix: &Matrix, bins: &Bins, diagonal: Diagonal, level: Level) -> Self {
        Self {
            matrix: matrix.clone(),
            diagonal,
            bins: bins.clone(),
            locator: Locator::new(matrix, bins, level),
            tests: bins.thresholds.iter().map(|_| OnceLock::new()).collect(),
            layouts: Layouts::new(SOME_SIGNINGS).into(),
            level,
            buffers: Mutex::default(),
        }
    }

    /// Prepares for about so many `signings`, which repay a longer analysis.
    pub fn expecting(self, signings: u64) -> Self {
        let layouts = Layouts::new(signings).into();
        Self { layouts, ..self }
    }

    /// Modelled seconds for one of many signings: the estimate, and a verdict or two.
    pub fn rate(matrix: &Matrix) -> f64 {
        let (n, m) = (matrix.order() as f64, matrix.size() as f64);
        let bound = Criterion::Within(Threshold::at_most(Real::zero(), Sides::Both));
        1e-9 * (300.0 + 5.0 * libm::cbrt(n) * (n + m)) + 1.5 * cost::verdict(matrix, &bound)
    }

    /// Fails where the factorisation would not fit in memory.
    pub fn check(&self) -> Result<()> {
        let middle = self.tests.len() / 2;
        if middle < self.tests.len() {
            let test = self.test(middle)?;
            self.tests[middle].get_or_init(|| Some(test));
        }
        Ok(())
    }

    fn test(&self, edge: usize) -> Result<Definiteness> {
        let mut layouts = self.layouts.lock().unwrap_or_else(PoisonError::into_inner);
        Definiteness::new(
            &self.matrix,
            &self.bins.thresholds[edge],
            self.diagonal,
            &mut layouts,
        )
    }

    /// The place of each signing in turn, or `None` where its proof would not fit in memory.
    pub fn places(&self, blocks: &[Block]) -> Vec<Option<usize>> {
        let idle = || self.buffers.lock().unwrap_or_else(PoisonError::into_inner);
        let mut buffer = idle().pop().unwrap_or_default();
        let ask = |edge: usize, words: &[u64], wanted, buffer: &mut Vec<Lanes>| match self.tests
            [edge]
            .get_or_init(|| self.test(edge).ok())
        {
            Some(test) => test.verdicts(self.level, words, wanted, buffer),
            None => Verdicts::withheld(wanted),
        };
        let places = self.locator.places(blocks, &mut buffer, ask);
        idle().push(buffer);
        places
    }
}
