//! Limits on work and memory. Work is counted in *steps*, each modelled on a nanosecond of one core.
//! No clock is read, so a limit stops the same computations on every machine.

use crate::stop;

/// The most memory that one proof may take: 2 GiB.
pub const MAX_BYTES: u64 = 1 << 31;

/// What one fact about a small matrix may take even when the budget is spent.
pub const SMALL_STEPS: u64 = 50_000_000;

/// The steps that are left.
#[derive(Debug)]
pub struct Budget(pub u64);

/// The work is out of reach: it needs more steps or more memory than it may have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Spent;

impl Budget {
    /// A budget that only memory limits.
    pub fn unlimited() -> Self {
        Self(u64::MAX)
    }

    /// Pays for work about to be done. A refusal costs nothing, so cheaper work can still follow.
    #[inline]
    pub fn pay(&mut self, steps: u64) -> Result<(), Spent> {
        self.0 = self.0.checked_sub(steps).ok_or(Spent)?;
        stop::check_before(steps);
        Ok(())
    }

    /// Accounts for work already done.
    #[inline]
    pub fn charge(&mut self, steps: u64) {
        self.0 = self.0.saturating_sub(steps);
        stop::check();
    }

    /// A fair share for the next of `count` tasks. Most need little of theirs, so it is generous.
    pub fn share(&self, count: usize) -> u64 {
        self.0 / count.clamp(1, 4) as u64
    }

    /// Runs `work` on what is left, or on `steps` if that is more. For small work that users expect
    /// to be done whatever their budget.
    pub fn lend_at_least<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let lent = steps.max(self.0);
        let mut part = Self(lent);
        let result = work(&mut part);
        self.charge(lent - part.0);
        result
    }

    /// Runs `work` on at most `steps` of this budget.
    pub fn lend<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let lent = steps.min(self.0);
        let mut part = Self(lent);
        let result = work(&mut part);
        self.0 -= lent - part.0;
        result
    }
}

/// `n³`, for cost models.
pub fn cube(n: usize) -> u64 {
    (n as u64).saturating_pow(3)
}

/// The steps of `count` multiplications or divisions of integers with this many bits.
pub fn big_steps(count: u64, bits: u64) -> u64 {
    let words = bits / 64 + 1;
    count.saturating_mul(words.saturating_mul(words + 8).saturating_add(60))
}

/// Refuses to hold `count` things of `bytes` each, before any of them is allocated.
pub fn room_for(count: u64, bytes: u64) -> Result<(), Spent> {
    (count.saturating_mul(bytes) <= MAX_BYTES)
        .then_some(())
        .ok_or(Spent)
}
