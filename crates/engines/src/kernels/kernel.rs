//! What a kernel does with its starts, and the memory that it keeps between them.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard};

use fearless_simd::Level;
use num_bigint::BigInt;

use crate::classes::cube::{Cube, OuterSigning};
use crate::classes::function::Verdict;

/// For each value of the function, the weighted number of classes that have it.
pub type Values = BTreeMap<BigInt, u128>;

/// Takes the place of a start, a choice of the inner signs, and a verdict other than "fails".
pub type Visit<'a> = &'a mut dyn FnMut(usize, u64, Verdict) -> ControlFlow<()>;

pub trait Kernel: Send + Sync {
    fn cube(&self) -> &Cube;

    /// Modelled seconds for one start.
    fn cost(&self) -> f64;

    /// Starts are best given in multiples of this.
    fn batch(&self) -> u64 {
        1
    }

    fn tally(&self, level: Level, starts: &[OuterSigning]) -> Values;

    /// Frees the working memory that is kept between starts.
    fn release(&self) {}

    /// Visits the classes that do not fail the function's criterion, start by start and in increasing order.
    fn select(&self, _: Level, _: &[OuterSigning], _: Visit) -> ControlFlow<()> {
        unreachable!("a kernel that only counts is never offered for a list")
    }
}

/// Working memory, kept between units because fresh pages cost as much as the work on them.
pub struct Pool<T>(Mutex<Vec<T>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Pool<T> {
    fn spares(&self) -> MutexGuard<'_, Vec<T>> {
        self.0.lock().expect("nothing panics under this lock")
    }

    pub fn clear(&self) {
        self.spares().clear();
    }

    pub fn spare(&self) -> Option<T> {
        self.spares().pop()
    }

    pub fn with<R>(&self, make: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let mut memory = self.spare().unwrap_or_else(make);
        let result = work(&mut memory);
        self.put(memory);
        result
    }

    pub fn put(&self, memory: T) {
        self.spares().push(memory);
    }
}

/// Weighted numbers of classes with each verdict. All that are not added fail.
#[derive(Default)]
pub struct Votes([u128; 3]);

impl Votes {
    pub fn add(&mut self, verdict: Verdict, classes: u128) {
        self.0[verdict as usize] += classes;
    }

    pub fn values(self, cube: &Cube, starts: &[OuterSigning]) -> Values {
        let total = starts.iter().map(|start| start.weight).sum::<u128>() << cube.inner;
        let [_, holding, undecided] = self.0;
        Values::from([
            (Verdict::Fails.into(), total - holding - undecided),
            (Verdict::Holds.into(), holding),
            (Verdict::Undecided.into(), undecided),
        ])
    }
}
