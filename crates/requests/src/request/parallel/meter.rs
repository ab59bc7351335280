//! Counters that the workers feed and a display reads, and the flag that tells them to give up.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::ordered::map_in_order;
use crate::error::{Error, Result};

/// Progress, with costs in modelled microseconds.
#[derive(Default)]
pub struct Meter {
    rows: AtomicU64,
    planned_rows: AtomicU64,
    /// Zero while unknown.
    total_rows: AtomicU64,
    units: AtomicU64,
    cost: AtomicU64,
    restored_cost: AtomicU64,
    planned_cost: AtomicU64,
    stopped: AtomicBool,
}

/// A meter at one moment.
#[derive(Debug, Clone, Copy, Default)]
pub struct Reading {
    pub rows: u64,
    pub total_rows: Option<u64>,
    pub units: u64,
    /// Cost paid by this process.
    pub fresh: f64,
    /// Cost paid by this process and earlier ones.
    pub done: f64,
    /// Rows not yet planned count as average ones, and as nothing if their number is unknown.
    pub total: f64,
}

impl Meter {
    pub fn expect(&self, total_rows: u64) {
        self.total_rows.store(total_rows, Relaxed);
    }

    pub fn plan(&self, rows: u64, cost: u64) {
        self.planned_rows.fetch_add(rows, Relaxed);
        self.planned_cost.fetch_add(cost, Relaxed);
    }

    pub fn advance(&self, cost: u64, units: u64) {
        if cost | units != 0 {
            self.cost.fetch_add(cost, Relaxed);
            self.units.fetch_add(units, Relaxed);
        }
    }

    /// Credits work that an earlier process did.
    pub fn restore(&self, cost: u64) {
        if cost != 0 {
            self.restored_cost.fetch_add(cost, Relaxed);
        }
    }

    pub fn finish_rows(&self, rows: u64) {
        self.rows.fetch_add(rows, Relaxed);
    }

    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }

    /// Fails once the work is called off, since what was under way is then incomplete.
    pub fn check(&self) -> Result<()> {
        if self.is_stopped() {
            Err(Error::failure("stopped"))
        } else {
            Ok(())
        }
    }

    /// [`map_in_order`] that calls off the work under way when it ends in an error.
    pub fn map_in_order<T: Send, U: Send>(
        &self,
        inputs: impl IntoIterator<Item = Result<T>>,
        work: impl Fn(T) -> Result<U> + Sync,
        mut consume: impl FnMut(U) -> Result<()> + Send,
    ) -> Result<()> {
        map_in_order(
            inputs,
            |input| Ok(work(input)),
            |result| result.and_then(&mut consume).inspect_err(|_| self.stop()),
        )
    }

    pub fn read(&self) -> Reading {
        let get = |counter: &AtomicU64| counter.load(Relaxed) as f64;
        let scale = (get(&self.total_rows) / get(&self.planned_rows).max(1.0)).max(1.0);
        Reading {
            rows: self.rows.load(Relaxed),
            total_rows: Some(self.total_rows.load(Relaxed)).filter(|&rows| rows > 0),
            units: self.units.load(Relaxed),
            fresh: get(&self.cost),
            done: get(&self.cost) + get(&self.restored_cost),
            total: get(&self.planned_cost) * scale,
        }
    }
}
