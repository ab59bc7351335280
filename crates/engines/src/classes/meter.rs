//! Counts the work that the engines really do, so that tests can hold it to the cost model without
//! a clock. Outside tests it does nothing.

use crate::budget::Budget;

#[cfg(test)]
thread_local! {
    static SECONDS: std::cell::Cell<Option<f64>> = const { std::cell::Cell::new(None) };
}

/// Adds some counted operations, each at its modelled `seconds`, if this thread is measured.
#[inline(always)]
pub fn record(seconds: impl FnOnce() -> f64) {
    #[cfg(test)]
    if let Some(before) = SECONDS.get() {
        SECONDS.set(Some(before + seconds()));
    }
    #[cfg(not(test))]
    let _ = seconds;
}

/// Runs a proof that has no limit but memory, and records its steps.
pub fn unlimited<T>(proof: impl FnOnce(&mut Budget) -> T) -> T {
    let mut budget = Budget::unlimited();
    let result = proof(&mut budget);
    record(|| super::cost::STEP * (u64::MAX - budget.0) as f64);
    result
}

/// The result of `work`, and all that it recorded on this thread.
#[cfg(test)]
pub fn measure<T>(work: impl FnOnce() -> T) -> (T, f64) {
    SECONDS.set(Some(0.0));
    (work(), SECONDS.take().expect("measurements do not nest"))
}
